#include "platform/subnet.h"

#include <string.h>

typedef struct {
  char *name;
  bool named; /* and not merely called by an adapter's GUID */
  GPtrArray *adapters;
} Host;

#define WORD "[A-Za-z0-9][A-Za-z0-9._-]*"

static char *first_group(GRegex *regex, const char *text)
{
  g_autoptr(GMatchInfo) match = NULL;
  return g_regex_match(regex, text, 0, &match) ? g_match_info_fetch(match, 1) : NULL;
}

static int tally(GHashTable *counts, const char *text, int more)
{
  const int count = GPOINTER_TO_INT(g_hash_table_lookup(counts, text)) + more;
  g_hash_table_insert(counts, g_strdup(text), GINT_TO_POINTER(count)); // NOLINT(performance-no-int-to-ptr)
  return count;
}

static GHashTable *tally_new(void)
{
  return g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
}

static bool leads_to_switch(const SubnetDevice *device)
{
  for (guint k = 0; k < device->ports.count; k++)
    if (device->ports.at[k].remote->kind == DEVICE_SWITCH)
      return true;
  return false;
}

/* A switch that can add up numbers shows as an adapter on itself. */
static bool computes(const SubnetDevice *device)
{
  return device->kind == DEVICE_ADAPTER && !strstr(device->description, "Aggregation Node") && leads_to_switch(device);
}

static void host_free(gpointer host)
{
  g_free(((Host *)host)->name);
  g_ptr_array_unref(((Host *)host)->adapters);
  g_free(host);
}

static int adapter_order(gconstpointer a, gconstpointer b)
{
  const SubnetDevice *left = *(SubnetDevice *const *)a, *right = *(SubnetDevice *const *)b;
  const int order = strverscmp(left->description, right->description);
  return order != 0 ? order : strcmp(left->id, right->id);
}

static int host_order(gconstpointer a, gconstpointer b)
{
  const Host *left = *(Host *const *)a, *right = *(Host *const *)b;
  return left->named != right->named ? right->named - left->named
                                     : (left->named ? strverscmp : strcmp)(left->name, right->name);
}

/* A host describes its adapter as "NAME DEVICE". One that never did shows its maker's text or localhost, and clones
 * show the same device twice under one name. */
static GPtrArray *find_hosts(const GPtrArray *devices)
{
  g_autoptr(GRegex) pattern = g_regex_new(
      "^\\s*(?!localhost\\b|MT\\d+\\b)(" WORD ")(\\s+\\S*\\d\\S*|\\s(.*\\s)?(HCA-|mlx)\\d.*)?\\s*$", 0, 0, NULL);
  g_autoptr(GPtrArray) adapters = g_ptr_array_new();
  g_autoptr(GHashTable) descriptions = tally_new();
  g_autoptr(GHashTable) clones = tally_new();
  for (guint k = 0; k < devices->len; k++) {
    SubnetDevice *device = devices->pdata[k];
    if (!computes(device))
      continue;
    g_ptr_array_add(adapters, device);
    g_autofree char *name = first_group(pattern, device->description);
    if (name && !g_str_equal(name, device->description) && tally(descriptions, device->description, 1) > 1)
      tally(clones, name, 1);
  }
  g_ptr_array_sort(adapters, adapter_order);
  GPtrArray *hosts = g_ptr_array_new_with_free_func(host_free);
  g_autoptr(GHashTable) known = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  for (guint k = 0; k < adapters->len; k++) {
    SubnetDevice *adapter = adapters->pdata[k];
    g_autofree char *name = first_group(pattern, adapter->description);
    const bool named = name && !g_hash_table_contains(clones, name);
    const char *key = named ? name : (adapter->system ? adapter->system : adapter->id);
    Host *host = g_hash_table_lookup(known, key);
    if (!host) {
      host = g_new(Host, 1);
      *host = (Host){g_strdup(named ? name : adapter->id), named, g_ptr_array_new()};
      g_hash_table_insert(known, g_strdup(key), host);
      g_ptr_array_add(hosts, host);
    }
    g_ptr_array_add(host->adapters, adapter);
  }
  g_ptr_array_sort(hosts, host_order);
  return hosts;
}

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
  g_ptr_array_sort(others, adapter_order);
  for (guint k = 0; k < others->len; k++)
    enlist(switches, others->pdata[k]);
  return switches;
}

/* A switch goes by its description if that is one word or a managed switch's "MF0;NAME:MODEL/U1", and no other's. */
static void add_switches(const GPtrArray *switches, Fabric *fabric)
{
  g_autoptr(GRegex) pattern = g_regex_new("^(?|MF0;(" WORD "):.*|(" WORD "))$", 0, 0, NULL);
  g_autoptr(GHashTable) uses = tally_new();
  for (int pass = 0; pass < 2; pass++) {
    for (guint k = 0; k < switches->len; k++) {
      const SubnetDevice *device = switches->pdata[k];
      g_autofree char *word = first_group(pattern, device->description);
      const bool named = word && tally(uses, word, pass == 0) == 1;
      const bool described = g_strcmp0(word, device->description) != 0 && *device->description &&
                             tally(uses, device->description, pass == 0) == 1;
      if (pass == 1)
        *LIST_ADD(fabric->switches) = (Device){g_strdup(named ? word : device->id),
                                               {g_strdup(device->id), described ? g_strdup(device->description) : NULL},
                                               device->line};
    }
  }
}

static int32_t home_of(const Host *host)
{
  g_autoptr(GPtrArray) ports = ports_of(host);
  return ((const SubnetPort *)ports->pdata[0])->remote->index;
}

static int leaf_order(gconstpointer a, gconstpointer b)
{
  return home_of(*(Host *const *)a) - home_of(*(Host *const *)b);
}

static void add_host(const Host *host, Fabric *fabric)
{
  const SubnetDevice *first = host->adapters->pdata[0];
  g_autoptr(GPtrArray) ports = ports_of(host);
  for (guint k = 0; k < ports->len; k++) {
    const SubnetPort *port = ports->pdata[k];
    *LIST_ADD(fabric->connections) =
        (Connection){(int32_t)fabric->nodes.count, false, port->remote->index, .bandwidth = port->bandwidth};
  }
  char *short_name = strchr(host->name, '.') ? g_strndup(host->name, strcspn(host->name, ".")) : NULL;
  *LIST_ADD(fabric->nodes) = (Device){g_strdup(host->name), {g_strdup(first->id), short_name}, first->line};
}

static int port_order(const void *a, const void *b)
{
  const SubnetPort *left = a, *right = b;
  return left->remote->index != right->remote->index ? left->remote->index - right->remote->index
                                                     : left->number - right->number;
}

static void connect_switch(SubnetDevice *device, Fabric *fabric)
{
  if (device->ports.count > 0)
    qsort(device->ports.at, device->ports.count, sizeof *device->ports.at, port_order);
  for (const SubnetPort *port = device->ports.at; port && port < device->ports.at + device->ports.count; port++)
    if (port->remote->index > device->index)
      *LIST_ADD(fabric->connections) =
          (Connection){device->index, true, port->remote->index, .bandwidth = port->bandwidth};
}

static void take_stock(const GPtrArray *devices, const GPtrArray *hosts, Fabric *fabric)
{
  Survey *survey = &fabric->survey;
  int32_t ends = 0, left_out = 0, unnamed = 0;
  for (guint k = 0; k < devices->len; k++) {
    const SubnetDevice *device = devices->pdata[k];
    ends += (int32_t)device->ports.count;
    survey->adapters += device->kind == DEVICE_ADAPTER;
    left_out += device->kind != DEVICE_SWITCH && !computes(device);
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

void subnet_to_fabric(const GPtrArray *devices, Fabric *fabric)
{
  g_autoptr(GPtrArray) hosts = find_hosts(devices);
  g_autoptr(GPtrArray) switches = order_switches(devices, hosts);
  fabric->topology = TOPOLOGY_IBNETDISCOVER;
  fabric->counts_cables = true;
  add_switches(switches, fabric);
  g_ptr_array_sort(hosts, leaf_order); /* stable */
  for (guint k = 0; k < hosts->len; k++)
    add_host(hosts->pdata[k], fabric);
  for (guint k = 0; k < switches->len; k++)
    connect_switch(switches->pdata[k], fabric);
  take_stock(devices, hosts, fabric);
}
