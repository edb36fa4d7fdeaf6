/* The output of ibnetdiscover(8), plain or with -p. Either lists each cable at both of its ends, which shows whether
 * the file is whole. Lines of any other form are progress, warnings or headings. */
#include "platform/subnet.h"

#include <string.h>

/* Switch 36 "S-0008f10500200b50"  # "description" enhanced port 0 lid 9 lmc 0 */
#define DEVICE_LINE "^(Switch|Ca|Hca|Rt)\\s+\\d+\\s+\"([^\"]+)\"\\s*(?:#\\s*\"(.*)\"[^\"]*|#[^\"]*)?$"
/* [4](guid)  "H-003048c749cd0000"[1](guid)  # "description" lid 72 4xDDR */
#define PORT_LINE "^\\[(\\d{1,4})\\][^\"]*\"([^\"]+)\"\\[(\\d{1,4})\\](?:.*\\s(\\d+)x(\\w+)(?:\\s[^\"]*)?$)?"
/* SW 58 36 0x00066a00e3006b6f 4x QDR - CA 3 1 0x00117500006f6a66 ( 'description' - 'description' ) */
#define END "(SW|CA|RT)\\s+\\d+\\s+(\\d{1,4})\\s+0x([0-9a-f]+)\\s+"
#define PAIR_LINE "^" END "(\\S+)\\s+(\\S+)\\s+(?|-\\s+" END "\\(\\s*'(.*?)' - '.*'\\s*\\)|()()()'(.*)')$"
/* What begins like this must be one of the above. */
#define DATA_LINE "^(\\[\\d|(Switch|Ca|Hca|Rt|SW|CA|RT)\\s+\\d)"

typedef struct {
  const char *path;
  int line;
  GRegex *device_line, *port_line, *pair_line, *data_line;
  GPtrArray *devices;
  GHashTable *by_id, *ports; /* the latter has "ID PORT REMOTE PORT" for each end of a cable */
  SubnetDevice *current;
  const char *system; /* of the device that comes next */
} Reader;

static bool recognise(const char *text)
{
  return g_regex_match_simple(
      "^\\s*((Switch|Ca|Hca)\\s+\\d+\\s+\"|(SW|CA)\\s+\\d+\\s+\\d+\\s+0x|vendid=0x|DR path slid|"
      "# Topology file: generated)",
      text, G_REGEX_MULTILINE, 0);
}

/* What a link carries after its line coding. 0 for a speed that is not known. */
static double bandwidth_of(const char *lanes, const char *speed)
{
  static const struct {
    const char *name;
    double gigabits;
  } speeds[] = {{"SDR", 2},  {"DDR", 4},  {"QDR", 8},   {"FDR10", 10}, {"FDR", 14.0625 * 64 / 66},
                {"EDR", 25}, {"HDR", 50}, {"NDR", 100}, {"XDR", 200}};
  for (size_t k = 0; k < G_N_ELEMENTS(speeds); k++)
    if (g_str_equal(speed, speeds[k].name))
      return (double)MIN(g_ascii_strtoull(lanes, NULL, 10), 12) * speeds[k].gigabits * 1e9 / 8;
  return 0;
}

static void device_free(gpointer data)
{
  SubnetDevice *device = data;
  g_free(device->id);
  g_free(device->description);
  g_free(device->system);
  g_free(device->ports.at);
  g_free(device);
}

static SubnetDevice *device_called(Reader *reader, const char *id)
{
  SubnetDevice *device = g_hash_table_lookup(reader->by_id, id);
  if (!device) {
    device = g_new(SubnetDevice, 1);
    *device = (SubnetDevice){.id = g_strdup(id), .line = reader->line, .index = -1};
    g_hash_table_insert(reader->by_id, device->id, device);
    g_ptr_array_add(reader->devices, device);
  }
  return device;
}

static void define(Reader *reader, SubnetDevice *device, char kind, const char *description)
{
  device->kind = kind == 'S' ? DEVICE_SWITCH : (kind == 'R' ? DEVICE_ROUTER : DEVICE_ADAPTER);
  device->description = g_strstrip(g_strdup(description));
  device->system = g_strdup(reader->system);
  device->line = reader->line;
  reader->system = NULL;
}

static char *end_name(const SubnetDevice *near, int number, const SubnetDevice *far, int far_number)
{
  return g_strdup_printf("%s\"%d\"%s\"%d", near->id, number, far->id, far_number);
}

static bool add_port(Reader *reader, SubnetDevice *device, SubnetPort port, GError **error)
{
  port.line = reader->line;
  if (!g_hash_table_add(reader->ports, end_name(device, port.number, port.remote, port.remote_number)))
    return BAD_INPUT(error, "%s:%d: port %d of %s is listed twice", reader->path, reader->line, port.number,
                     device->id);
  *LIST_ADD(device->ports) = port;
  return true;
}

/* All groups, with "" for those that took no part. NULL if the line does not match. */
static GStrv match(GRegex *regex, const char *line)
{
  g_autoptr(GMatchInfo) info = NULL;
  if (!g_regex_match(regex, line, 0, &info))
    return NULL;
  g_autoptr(GStrvBuilder) groups = g_strv_builder_new();
  for (int k = 0; k <= g_regex_get_capture_count(regex); k++) {
    g_autofree char *group = g_match_info_fetch(info, k);
    g_strv_builder_add(groups, group ? group : "");
  }
  return g_strv_builder_end(groups);
}

static int number_in(const char *text)
{
  return (int)g_ascii_strtoll(text, NULL, 10);
}

/* The plain form's name for the same device. */
static SubnetDevice *device_at_end(Reader *reader, const char *kind, const char *guid)
{
  g_autofree char *id = g_strdup_printf("%c-%s", *kind == 'C' ? 'H' : *kind, guid);
  return device_called(reader, id);
}

static bool read_pair(Reader *reader, GStrv groups, GError **error)
{
  SubnetDevice *device = device_at_end(reader, groups[1], groups[3]);
  if (!device->description)
    define(reader, device, *groups[1], groups[9]);
  return !*groups[6] ||
         add_port(reader, device,
                  (SubnetPort){number_in(groups[2]), number_in(groups[7]), device_at_end(reader, groups[6], groups[8]),
                               .bandwidth = bandwidth_of(groups[4], groups[5])},
                  error);
}

static bool read_device(Reader *reader, GStrv groups, GError **error)
{
  SubnetDevice *device = reader->current = device_called(reader, groups[2]);
  if (device->description)
    return BAD_INPUT(error, "%s:%d: %s is defined on line %d already", reader->path, reader->line, device->id,
                     device->line);
  define(reader, device, *groups[1], groups[3]);
  return true;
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
  g_auto(GStrv) port = match(reader->port_line, line);
  const double bandwidth = port ? bandwidth_of(port[4], port[5]) : 0;
  if (port && reader->current && !(last && bandwidth == 0 && strchr(line, '#')))
    return add_port(
        reader, reader->current,
        (SubnetPort){number_in(port[1]), number_in(port[3]), device_called(reader, port[2]), .bandwidth = bandwidth},
        error);
  g_auto(GStrv) device = match(reader->device_line, line);
  if (device)
    return read_device(reader, device, error);
  g_auto(GStrv) pair = match(reader->pair_line, line);
  if (pair)
    return read_pair(reader, pair, error);
  return BAD_INPUT(error, "%s:%d: %s", reader->path, reader->line,
                   last ? "the file ends in the middle of this line; is it cut short?"
                        : (port ? "this port belongs to no device" : "this is no whole line of ibnetdiscover's"));
}

/* Names the first line whose cable lacks its other end. */
static bool check_whole(const Reader *reader, GError **error)
{
  const SubnetPort *open = NULL;
  for (guint d = 0; d < reader->devices->len; d++) {
    const SubnetDevice *device = reader->devices->pdata[d];
    for (const SubnetPort *port = device->ports.at; port && port < device->ports.at + device->ports.count; port++) {
      g_autofree char *other = end_name(port->remote, port->remote_number, device, port->number);
      if (!g_hash_table_contains(reader->ports, other) && (!open || port->line < open->line))
        open = port;
    }
  }
  if (open && !open->remote->description)
    return BAD_INPUT(error,
                     "%s:%d: this cable leads to %s, which the file never defines; is it cut short after line %d?",
                     reader->path, open->line, open->remote->id, reader->line);
  return !open || BAD_INPUT(error,
                            "%s:%d: this cable leads to port %d of %s, which does not list it; is the file cut short "
                            "after line %d?",
                            reader->path, open->line, open->remote_number, open->remote->id, reader->line);
}

static bool read_ibnetdiscover(const char *path, const char *text, Fabric *fabric, GError **error)
{
  g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
  g_autoptr(GRegex) device_line = g_regex_new(DEVICE_LINE, 0, 0, NULL);
  g_autoptr(GRegex) port_line = g_regex_new(PORT_LINE, 0, 0, NULL);
  g_autoptr(GRegex) pair_line = g_regex_new(PAIR_LINE, 0, 0, NULL);
  g_autoptr(GRegex) data_line = g_regex_new(DATA_LINE, 0, 0, NULL);
  g_autoptr(GPtrArray) devices = g_ptr_array_new_with_free_func(device_free);
  g_autoptr(GHashTable) by_id = g_hash_table_new(g_str_hash, g_str_equal);
  g_autoptr(GHashTable) ports = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  Reader reader = {path, 0, device_line, port_line, pair_line, data_line, devices, by_id, ports, NULL, NULL};
  for (int k = 0; lines[k] && (lines[k + 1] || *lines[k]); k++) {
    reader.line = k + 1;
    if (!read_line(&reader, g_strstrip(lines[k]), !lines[k + 1], error))
      return false;
  }
  if (!check_whole(&reader, error))
    return false;
  subnet_to_fabric(devices, fabric);
  if (fabric->nodes.count == 0)
    return BAD_INPUT(error, "%s:%d: the file ends without any host on a switch; is it cut short?", path, reader.line);
  return (fabric->nodes.count <= MAX_PLATFORM_NODES && fabric->connections.count <= MAX_CABLES) ||
         BAD_INPUT(error, "%s: the limits are %d nodes and %d cables", path, MAX_PLATFORM_NODES, MAX_CABLES);
}

const FabricFormat format_ibnetdiscover = {recognise, read_ibnetdiscover};
