#include "platform/infiniband_devices_to_network.h"

#include "base/text.h"
#include "platform/infiniband_adapters_to_hosts.h"

#include <string.h>

#define WORD "[A-Za-z0-9][A-Za-z0-9._-]*"

/* The ports of a host that lead to switches, adapter by adapter. */
static GPtrArray *ports_of(const Host *host)
{
  GPtrArray *ports = g_ptr_array_new();
  for (guint a = 0; a < host->adapters->len; a++) {
    const SubnetDevice *adapter = host->adapters->pdata[a];
    for (guint k = 0; k < adapter->ports.count; k++)
      if (adapter->ports.at[k].remote->kind == DEVICE_SWITCH)
        g_ptr_array_add(ports, &adapter->ports.at[k]);
  }
  return ports;
}

static void enlist(GPtrArray *switches, SubnetDevice *device)
{
  if (device->kind == DEVICE_SWITCH && device->index < 0) {
    device->index = (int32_t)switches->len;
    g_ptr_array_add(switches, device);
  }
}

/* Leaves follow their first hosts, and the others their descriptions. */
static GPtrArray *order_switches(const GPtrArray *devices, const GPtrArray *hosts)
{
  GPtrArray *switches = g_ptr_array_new();
  for (guint h = 0; h < hosts->len; h++) {
    g_autoptr(GPtrArray) ports = ports_of(hosts->pdata[h]);
    for (guint k = 0; k < ports->len; k++)
      enlist(switches, ((const SubnetPort *)ports->pdata[k])->remote);
  }
  g_autoptr(GPtrArray) others = g_ptr_array_new();
  for (guint k = 0; k < devices->len; k++)
    g_ptr_array_add(others, devices->pdata[k]);
  g_ptr_array_sort(others, subnet_device_order);
  for (guint k = 0; k < others->len; k++)
    enlist(switches, others->pdata[k]);
  return switches;
}

/* A switch goes by its description if that is one word or a managed switch's "MF0;NAME:MODEL/U1", and no other's. */
static void add_switches(const GPtrArray *switches, Fabric *fabric)
{
  g_autoptr(GRegex) pattern = g_regex_new("^(?|MF0;(" WORD "):.*|(" WORD "))$", 0, 0, NULL);
  g_autoptr(GHashTable) uses = text_tally_new();
  for (int pass = 0; pass < 2; pass++) {
    for (guint k = 0; k < switches->len; k++) {
      const SubnetDevice *device = switches->pdata[k];
      g_auto(GStrv) groups = text_match(pattern, device->description);
      const char *word = groups ? groups[1] : NULL;
      const bool named = word && text_tally(uses, word, pass == 0) == 1;
      const bool described = g_strcmp0(word, device->description) != 0 && *device->description &&
                             text_tally(uses, device->description, pass == 0) == 1;
      if (pass == 1)
        *LIST_ADD(fabric->switches) = (Device){g_strdup(named ? word : device->id),
                                               {g_strdup(device->id), described ? g_strdup(device->description) : NULL},
                                               device->line,
                                               0};
    }
  }
}

static int32_t home_of(const Host *host)
{
  g_autoptr(GPtrArray) ports = ports_of(host);
  return ((const SubnetPort *)ports->pdata[0])->remote->index;
}

/* GUIDs mean nothing to anyone, so hosts without names go leaf by leaf. */
static int unnamed_by_leaf(gconstpointer a, gconstpointer b)
{
  const Host *left = *(Host *const *)a, *right = *(Host *const *)b;
  return left->named || right->named ? right->named - left->named : home_of(left) - home_of(right);
}

static Connection connection_at(const SubnetPort *port, int32_t from, bool from_switch)
{
  const SubnetPort *far = port->remote->ports.at;
  while (far->address.number != port->remote_number)
    far++;
  return (Connection){from, from_switch, port->remote->index, port->bandwidth, .ends = {port->address, far->address}};
}

static void add_host(const Host *host, Fabric *fabric)
{
  const SubnetDevice *first = host->adapters->pdata[0];
  g_autoptr(GPtrArray) ports = ports_of(host);
  for (guint k = 0; k < ports->len; k++) {
    const SubnetPort *port = ports->pdata[k];
    *LIST_ADD(fabric->connections) = connection_at(port, (int32_t)fabric->nodes.count, false);
  }
  char *short_name = strchr(host->name, '.') ? g_strndup(host->name, strcspn(host->name, ".")) : NULL;
  *LIST_ADD(fabric->nodes) = (Device){g_strdup(host->name), {g_strdup(first->id), short_name}, first->line, 0};
}

static int port_order(const void *a, const void *b)
{
  const SubnetPort *left = a, *right = b;
  return left->remote->index != right->remote->index ? left->remote->index - right->remote->index
                                                     : left->address.number - right->address.number;
}

static void connect_switch(SubnetDevice *device, Fabric *fabric)
{
  if (device->ports.count > 0)
    qsort(device->ports.at, device->ports.count, sizeof *device->ports.at, port_order);
  for (const SubnetPort *port = device->ports.at; port && port < device->ports.at + device->ports.count; port++)
    if (port->remote->index > device->index)
      *LIST_ADD(fabric->connections) = connection_at(port, device->index, true);
}

static void take_stock(const Subnet *subnet, const GPtrArray *hosts, Fabric *fabric)
{
  const GPtrArray *devices = subnet->devices;
  g_autoptr(GHashTable) cards = text_tally_new();
  Survey *survey = &fabric->survey;
  int32_t ends = 0, left_out = 0, unnamed = 0;
  for (guint k = 0; k < devices->len; k++) {
    const SubnetDevice *device = devices->pdata[k];
    ends += (int32_t)device->ports.count;
    survey->adapters +=
        device->kind == DEVICE_ADAPTER && text_tally(cards, subnet->by_port ? device->system : device->id, 1) == 1;
    left_out += device->kind != DEVICE_SWITCH && !subnet_device_computes(device);
  }
  for (guint k = 0; k < hosts->len; k++)
    unnamed += !((const Host *)hosts->pdata[k])->named;
  survey->idle_cables = ends / 2 - (int32_t)fabric->connections.count;
  if (unnamed > 0)
    warnings_add(&survey->assumptions, "unnamed-adapters",
                 "%d adapter cards tell no host name of their own, so each is a node, named by its GUID", unnamed);
  if (survey->idle_cables > 0)
    warnings_add(
        &survey->assumptions, "idle-cables",
        "%d devices are aggregation nodes, routers or on no switch; they are no nodes, and %d cables carry nothing",
        left_out, survey->idle_cables);
}

bool subnet_to_fabric(const Subnet *subnet, Fabric *fabric, GError **error)
{
  if (!subnet_check(subnet, error))
    return false;
  g_autoptr(GPtrArray) hosts = subnet_hosts(subnet, &fabric->survey.assumptions);
  g_autoptr(GPtrArray) switches = order_switches(subnet->devices, hosts);
  fabric->topology = &topology_ibnetdiscover;
  fabric->counts_cables = true;
  add_switches(switches, fabric);
  g_ptr_array_sort(hosts, unnamed_by_leaf); /* stable */
  for (guint k = 0; k < hosts->len; k++)
    add_host(hosts->pdata[k], fabric);
  for (guint k = 0; k < switches->len; k++)
    connect_switch(switches->pdata[k], fabric);
  take_stock(subnet, hosts, fabric);
  if (fabric->nodes.count == 0)
    return BAD_INPUT(error, "%s:%d: the file ends without any host on a switch; is it cut short?", subnet->path,
                     subnet->line);
  return (fabric->nodes.count <= MAX_PLATFORM_NODES && fabric->connections.count <= MAX_CABLES) ||
         BAD_INPUT(error, "%s: the limits are %d nodes and %d cables", subnet->path, MAX_PLATFORM_NODES, MAX_CABLES);
}
