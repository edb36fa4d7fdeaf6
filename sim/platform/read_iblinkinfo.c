/* The output of iblinkinfo(8): device by device, with or without the adapters, or with -l, a cable on each line. */
#include "platform/infiniband_devices_to_network.h"

#include "base/text.h"

#include <inttypes.h>
#include <string.h>

/* Switch: 0x0002c90300a00100 description:    or    CA: description: */
#define HEADING_LINE "^(Switch|CA|Router):?\\s+(?:0x([0-9a-f]+)\\s+)?(.*):$"
enum { HEADING_KIND = 1, HEADING_GUID, HEADING_DESCRIPTION };
/* 0xguid "description" 11 1[  ] ==( 4X 53.125 Gbps Active/ LinkUp)==> 0xguid 1 4[  ] "description" ( )
 * Only -l prints the first description and the second GUID, and a switch's ports have no GUID without it. */
#define LINK_LINE                                                                                                     \
  "^(?:0x([0-9a-f]+)\\s+)?(?:\"(.*)\"\\s+)?(\\d{1,6})\\s+(\\d{1,4})\\[[ \\d]*\\]\\s+==\\((?:\\s*(\\d+)X\\s+([\\d.]+ " \
  "Gbps(?: \\(FDR10\\))?))?"                                                                                          \
  ".*\\)==>\\s*(?:(?:0x([0-9a-f]+)\\s+)?(\\d{1,6})\\s+(\\d{1,4})\\[[ "                                                \
  "\\d]*\\]\\s+\"(.*)\"\\s+\\(.*\\)|\\[\\s*\\].*\\)|\"Port not available\")$"
enum {
  NEAR_GUID = 1,
  NEAR_DESCRIPTION,
  NEAR_LID,
  NEAR_NUMBER,
  LANES,
  SPEED,
  FAR_GUID,
  FAR_LID,
  FAR_NUMBER,
  FAR_DESCRIPTION
};
/* An adapter has no more ports. */
enum { MOST_ADAPTER_PORTS = 2 };

typedef struct {
  GStrv groups, heading; /* the latter is NULL with -l */
  int line;
  SubnetDevice *device;
} Listed;

typedef struct {
  Subnet *subnet;
  LIST(Listed) ports;
  GPtrArray *matches;    /* owns the groups */
  GHashTable *guid_uses; /* how many lines begin with each */
  GHashTable *by_key;    /* the devices, by GUID and by "LID DESCRIPTION"; NULL for a key that several have */
  bool lists_adapters;
} Reader;

static bool recognise(const char *text)
{
  return g_regex_match_simple("\\d\\[[ \\d]*\\]\\s+==\\(.*\\)==>", text, 0, 0);
}

static int32_t number_in(const char *text)
{
  return (int32_t)g_ascii_strtoll(text, NULL, 10);
}

static bool read_lines(Reader *reader, GStrv lines, GError **error)
{
  g_autoptr(GRegex) heading_line = g_regex_new(HEADING_LINE, 0, 0, NULL);
  g_autoptr(GRegex) link_line = g_regex_new(LINK_LINE, 0, 0, NULL);
  Subnet *subnet = reader->subnet;
  GStrv heading = NULL;
  for (int k = 0; lines[k] && (lines[k + 1] || *lines[k]); k++) {
    subnet->line = k + 1;
    const bool is_link = strstr(g_strstrip(lines[k]), "==(") || (!lines[k + 1] && g_ascii_isdigit(*lines[k]));
    GStrv groups = text_match(is_link ? link_line : heading_line, lines[k]);
    if (groups)
      g_ptr_array_add(reader->matches, groups);
    if (is_link && (!groups || (!heading && !*groups[NEAR_GUID])))
      return BAD_INPUT(error, "%s:%d: %s", subnet->path, subnet->line,
                       groups ? "this port belongs to no device"
                              : "this is no whole line of iblinkinfo's; is the file cut short?");
    if (!is_link) {
      heading = groups ? groups : heading;
      continue;
    }
    *LIST_ADD(reader->ports) = (Listed){groups, heading, subnet->line, NULL};
    text_tally(reader->guid_uses, groups[NEAR_GUID], 1);
  }
  return true;
}

static PortAddress address_of(const Listed *port)
{
  const char *guid = port->heading && !*port->groups[NEAR_GUID] ? port->heading[HEADING_GUID] : port->groups[NEAR_GUID];
  return (PortAddress){g_ascii_strtoull(guid, NULL, 16), number_in(port->groups[NEAR_LID]),
                       number_in(port->groups[NEAR_NUMBER])};
}

/* -l does not say which devices are switches, but only their ports share a GUID. */
static DeviceKind kind_of(const Reader *reader, const Listed *port)
{
  if (!port->heading)
    return text_tally(reader->guid_uses, port->groups[NEAR_GUID], 0) > 1 || address_of(port).number > MOST_ADAPTER_PORTS
               ? DEVICE_SWITCH
               : DEVICE_ADAPTER;
  const char kind = *port->heading[HEADING_KIND];
  return kind == 'S' ? DEVICE_SWITCH : (kind == 'R' ? DEVICE_ROUTER : DEVICE_ADAPTER);
}

static char *key_of(const char *guid, const char *lid, char *description)
{
  return *guid ? g_strdup(guid) : g_strdup_printf("%d %s", number_in(lid), g_strstrip(description));
}

static void define_device(Reader *reader, Listed *port)
{
  char *description = port->heading ? port->heading[HEADING_DESCRIPTION] : port->groups[NEAR_DESCRIPTION];
  reader->subnet->line = port->line;
  port->device = subnet_define_by_port(reader->subnet, kind_of(reader, port), address_of(port), description);
  reader->lists_adapters |= port->device->kind != DEVICE_SWITCH;
  char *key = key_of(port->heading ? "" : port->groups[NEAR_GUID], port->groups[NEAR_LID], description);
  gpointer earlier = NULL;
  const bool shared = g_hash_table_lookup_extended(reader->by_key, key, NULL, &earlier) && earlier != port->device;
  g_hash_table_insert(reader->by_key, key, shared ? NULL : port->device);
}

/* --switches-only leaves out the adapters, so the far end of a switch's cable stands for one. */
static bool add_unlisted_adapter(Reader *reader, const Listed *port, SubnetPort *near, GError **error)
{
  Subnet *subnet = reader->subnet;
  GStrv groups = port->groups;
  const PortAddress far = {g_ascii_strtoull(groups[FAR_GUID], NULL, 16), number_in(groups[FAR_LID]),
                           near->remote_number};
  g_autofree char *id = far.guid ? g_strdup_printf("H-%016" PRIx64, far.guid) : g_strdup_printf("H-lid%d", far.lid);
  near->remote = subnet_device(subnet, id);
  if (reader->lists_adapters || far.number > MOST_ADAPTER_PORTS || near->remote->description)
    return BAD_INPUT(error, "%s:%d: this cable leads to '%.60s', which the file never lists; is it cut short?",
                     subnet->path, port->line, groups[FAR_DESCRIPTION]);
  subnet_define(subnet, near->remote, DEVICE_ADAPTER, groups[FAR_DESCRIPTION]);
  near->remote->system = g_strdup(id);
  return subnet_add_port(subnet, near->remote,
                         (SubnetPort){far, near->address.number, port->device, near->bandwidth, 0}, error);
}

static bool add_port(Reader *reader, const Listed *port, GError **error)
{
  GStrv groups = port->groups;
  SubnetPort near = {address_of(port), number_in(groups[FAR_NUMBER]),
                     .bandwidth = subnet_bandwidth(groups[LANES], groups[SPEED])};
  g_autofree char *key = key_of(groups[FAR_GUID], groups[FAR_LID], groups[FAR_DESCRIPTION]);
  reader->subnet->line = port->line;
  near.remote = g_hash_table_lookup(reader->by_key, key);
  if (!near.remote && g_hash_table_contains(reader->by_key, key))
    return BAD_INPUT(
        error,
        "%s:%d: several devices have the LID and the description at this cable's end; iblinkinfo -l tells them apart",
        reader->subnet->path, port->line);
  return (near.remote || add_unlisted_adapter(reader, port, &near, error)) &&
         subnet_add_port(reader->subnet, port->device, near, error);
}

static bool read_iblinkinfo(const char *path, const char *text, Fabric *fabric, GError **error)
{
  g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
  g_auto(Subnet) subnet = subnet_new(path);
  g_autoptr(GPtrArray) matches = g_ptr_array_new_with_free_func((GDestroyNotify)g_strfreev);
  g_autoptr(GHashTable) guid_uses = text_tally_new();
  g_autoptr(GHashTable) by_key = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  Reader reader = {&subnet, .matches = matches, .guid_uses = guid_uses, .by_key = by_key};
  bool read = read_lines(&reader, lines, error);
  const int last_line = subnet.line;
  for (guint k = 0; read && k < reader.ports.count; k++)
    define_device(&reader, &reader.ports.at[k]);
  for (guint k = 0; read && k < reader.ports.count; k++)
    read = !*reader.ports.at[k].groups[FAR_NUMBER] || add_port(&reader, &reader.ports.at[k], error);
  g_free(reader.ports.at);
  subnet.line = last_line;
  if (!reader.lists_adapters)
    warnings_add(&fabric->survey.assumptions, "unlisted-adapters",
                 "the file lists only switches, so each other device at the end of a cable is taken for an adapter");
  return read && subnet_to_fabric(&subnet, fabric, error);
}

const FabricFormat format_iblinkinfo = {recognise, read_iblinkinfo};
