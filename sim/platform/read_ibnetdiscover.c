/* The output of ibnetdiscover(8), plain or with -p. Lines of any other form are progress, warnings or headings. */
#include "platform/infiniband_devices_to_network.h"

#include "base/text.h"

#include <string.h>

/* Switch 36 "S-0008f10500200b50"  # "description" enhanced port 0 lid 9 lmc 0 */
#define DEVICE_LINE \
  "^(Switch|Ca|Hca|Rt)\\s+\\d+\\s+\"([^\"]+)\"\\s*(?:#\\s*\"(.*)\"(?:[^\"]*lid (\\d+))?[^\"]*|#[^\"]*)?$"
enum { DEVICE_KIND = 1, DEVICE_ID, DEVICE_DESCRIPTION, DEVICE_LID };
/* [1](guid)  "S-0008f10500200b50"[4]  # lid 72 lmc 0 "description" lid 9 4xDDR. A switch's lacks the first GUID and
 * LID. */
#define PORT_LINE                                                                                        \
  "^\\[(\\d{1,4})\\](?:\\(([0-9a-f]+)\\))?[^\"]*\"([^\"]+)\"\\[(\\d{1,4})\\](?:[^#\"]*#\\s*lid (\\d+))?" \
  "(?:.*\\s(\\d+)x(\\w+)(?:\\s[^\"]*)?$)?"
enum { PORT_NUMBER = 1, PORT_GUID, PORT_REMOTE, PORT_REMOTE_NUMBER, PORT_LID, PORT_LANES, PORT_SPEED };
/* SW 58 36 0x00066a00e3006b6f 4x QDR - CA 3 1 0x00117500006f6a66 ( 'description' - 'description' ) */
#define END "(SW|CA|RT)\\s+(\\d+)\\s+(\\d{1,4})\\s+0x([0-9a-f]+)\\s+"
#define PAIR_LINE "^" END "(\\S+)\\s+(\\S+)\\s+(?|-\\s+" END "\\(\\s*'(.*?)' - '.*'\\s*\\)|()()()()'(.*)')$"
enum { END_KIND, END_LID, END_NUMBER, END_GUID };
enum { PAIR_NEAR = 1, PAIR_LANES = 5, PAIR_SPEED, PAIR_FAR, PAIR_DESCRIPTION = 11 };
/* What begins like this must be one of the above. */
#define DATA_LINE "^(\\[\\d|(Switch|Ca|Hca|Rt|SW|CA|RT)\\s+\\d)"

typedef struct {
  Subnet *subnet;
  GRegex *device_line, *port_line, *pair_line, *data_line;
  SubnetDevice *current;
  PortAddress address; /* of that device */
  const char *system;  /* of the device that comes next */
} Reader;

static bool recognise(const char *text)
{
  return g_regex_match_simple(
      "^\\s*((Switch|Ca|Hca)\\s+\\d+\\s+\"|(SW|CA)\\s+\\d+\\s+\\d+\\s+0x|vendid=0x|DR path slid|"
      "# Topology file: generated)",
      text, G_REGEX_MULTILINE, 0);
}

static int32_t number_in(const char *text)
{
  return (int32_t)MIN(g_ascii_strtoull(text, NULL, 10), INT32_MAX);
}

static DeviceKind kind_of(const char *word)
{
  return *word == 'S' ? DEVICE_SWITCH : (*word == 'R' ? DEVICE_ROUTER : DEVICE_ADAPTER);
}

static PortAddress address_of(GStrv end)
{
  return (PortAddress){g_ascii_strtoull(end[END_GUID], NULL, 16), number_in(end[END_LID]), number_in(end[END_NUMBER])};
}

static bool read_pair(Subnet *subnet, GStrv groups, GError **error)
{
  const PortAddress near = address_of(groups + PAIR_NEAR), far = address_of(groups + PAIR_FAR);
  SubnetDevice *device = subnet_define_by_port(subnet, kind_of(groups[PAIR_NEAR]), near, groups[PAIR_DESCRIPTION]);
  return !*groups[PAIR_FAR] ||
         subnet_add_port(subnet, device,
                         (SubnetPort){near, far.number,
                                      subnet_device_by_guid(subnet, kind_of(groups[PAIR_FAR]), far.guid),
                                      .bandwidth = subnet_bandwidth(groups[PAIR_LANES], groups[PAIR_SPEED])},
                         error);
}

static bool read_device(Reader *reader, GStrv groups, GError **error)
{
  Subnet *subnet = reader->subnet;
  SubnetDevice *device = reader->current = subnet_device(subnet, groups[DEVICE_ID]);
  if (device->description)
    return BAD_INPUT(error, "%s:%d: %s is defined on line %d already", subnet->path, subnet->line, device->id,
                     device->line);
  subnet_define(subnet, device, kind_of(groups[DEVICE_KIND]), groups[DEVICE_DESCRIPTION]);
  device->system = g_strdup(g_steal_pointer(&reader->system));
  reader->address = (PortAddress){device->id[1] == '-' ? g_ascii_strtoull(device->id + 2, NULL, 16) : 0,
                                  number_in(groups[DEVICE_LID]), 0};
  return true;
}

static bool read_port(const Reader *reader, GStrv groups, GError **error)
{
  const PortAddress address = {
      *groups[PORT_GUID] ? g_ascii_strtoull(groups[PORT_GUID], NULL, 16) : reader->address.guid,
      *groups[PORT_LID] ? number_in(groups[PORT_LID]) : reader->address.lid, number_in(groups[PORT_NUMBER])};
  return subnet_add_port(reader->subnet, reader->current,
                         (SubnetPort){address, number_in(groups[PORT_REMOTE_NUMBER]),
                                      subnet_device(reader->subnet, groups[PORT_REMOTE]),
                                      .bandwidth = subnet_bandwidth(groups[PORT_LANES], groups[PORT_SPEED])},
                         error);
}

/* ibnetdiscover ends each line, so a `last` one that lacks its end and its speed was cut. */
static bool read_line(Reader *reader, char *line, bool last, GError **error)
{
  if (g_str_has_prefix(line, "sysimgguid=")) {
    line[strcspn(line, " \t")] = '\0';
    reader->system = g_ascii_strtoull(strchr(line, '=') + 1, NULL, 16) != 0 ? line : NULL;
  }
  if (!g_regex_match(reader->data_line, line, 0, NULL))
    return true;
  g_auto(GStrv) port = text_match(reader->port_line, line);
  if (port && reader->current &&
      !(last && subnet_bandwidth(port[PORT_LANES], port[PORT_SPEED]) == 0 && strchr(line, '#')))
    return read_port(reader, port, error);
  g_auto(GStrv) device = text_match(reader->device_line, line);
  if (device)
    return read_device(reader, device, error);
  g_auto(GStrv) pair = text_match(reader->pair_line, line);
  if (pair)
    return read_pair(reader->subnet, pair, error);
  return BAD_INPUT(error, "%s:%d: %s", reader->subnet->path, reader->subnet->line,
                   last ? "the file ends in the middle of this line; is it cut short?"
                        : (port ? "this port belongs to no device" : "this is no whole line of ibnetdiscover's"));
}

static bool read_ibnetdiscover(const char *path, const char *text, Fabric *fabric, GError **error)
{
  g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
  g_autoptr(GRegex) device_line = g_regex_new(DEVICE_LINE, 0, 0, NULL);
  g_autoptr(GRegex) port_line = g_regex_new(PORT_LINE, 0, 0, NULL);
  g_autoptr(GRegex) pair_line = g_regex_new(PAIR_LINE, 0, 0, NULL);
  g_autoptr(GRegex) data_line = g_regex_new(DATA_LINE, 0, 0, NULL);
  g_auto(Subnet) subnet = subnet_new(path);
  Reader reader = {&subnet, device_line, port_line, pair_line, data_line, .current = NULL};
  for (int k = 0; lines[k] && (lines[k + 1] || *lines[k]); k++) {
    subnet.line = k + 1;
    if (!read_line(&reader, g_strstrip(lines[k]), !lines[k + 1], error))
      return false;
  }
  return subnet_to_fabric(&subnet, fabric, error);
}

const FabricFormat format_ibnetdiscover = {recognise, read_ibnetdiscover};
