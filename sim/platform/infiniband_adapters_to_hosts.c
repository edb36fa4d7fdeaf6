#include "platform/infiniband_adapters_to_hosts.h"

#include "base/text.h"

#include <string.h>

/* A host that never described its adapter shows one of these. */
#define NO_HOST                                                                                                      \
  "localhost|MT\\d+|Mellanox|NVIDIA|QLogic|Intel|Cornelis|Voltaire|ConnectX[\\w-]*|BlueField[\\w-]*|InfiniBand|HCA|" \
  "mlx\\d_\\d+"
#define HOST "^(?!(?:" NO_HOST ")(?:[\\s.]|-\\d|$))([a-z0-9][a-z0-9._-]*)"
/* What a host calls one of its own adapters. */
#define DEVICE "(?:HCA|mlx\\d|mthca|qib|hfi1|ib|ibp\\d+s)[-_]?\\d+"
/* More adapters than this with one description are no single host's. */
enum { MOST_ADAPTERS = 16 };

typedef struct {
  GRegex *host, *suffixed, *device;
  GHashTable *counts;
} Naming;

static bool leads_to_switch(const SubnetDevice *device)
{
  for (guint k = 0; k < device->ports.count; k++)
    if (device->ports.at[k].remote->kind == DEVICE_SWITCH)
      return true;
  return false;
}

/* A switch that can add up numbers shows as an adapter on itself. */
bool subnet_device_computes(const SubnetDevice *device)
{
  return device->kind == DEVICE_ADAPTER && !strstr(device->description, "Aggregation Node") && leads_to_switch(device);
}

static void host_free(gpointer host)
{
  g_free(((Host *)host)->name);
  g_ptr_array_unref(((Host *)host)->adapters);
  g_free(host);
}

int subnet_device_order(gconstpointer a, gconstpointer b)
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

/* The first word, if it has a digit, stands alone, or is followed by something that describes an adapter. */
static char *first_word(const Naming *naming, const char *description)
{
  g_auto(GStrv) groups = text_match(naming->host, description);
  if (!groups)
    return NULL;
  const char *rest = groups[2];
  const bool is_host = !*rest || strpbrk(groups[1], "0123456789") ||
                       g_regex_match_simple("^\\S*\\d\\S*$|(HCA-|mlx|\\bMT)\\d|ConnectX", rest, 0, 0);
  return is_host ? g_strdup(groups[1]) : NULL;
}

static int count(const Naming *naming, const char *kind, const char *text, int port, int more)
{
  g_autofree char *key = g_strdup_printf("%s %d %s", kind, port, text);
  return text_tally(naming->counts, key, more);
}

/* Names like node1-ib0 and node1-ib1 are one host. A first word that has the same device and port twice is no
 * single host: it names a rack, or clones of one image. */
static void take_evidence(const Naming *naming, const SubnetDevice *adapter)
{
  g_autofree char *name = first_word(naming, adapter->description);
  g_auto(GStrv) stem = text_match(naming->suffixed, adapter->description);
  g_auto(GStrv) device = text_match(naming->device, adapter->description);
  const int port = adapter->ports.at[0].address.number,
            same = count(naming, "description", adapter->description, port, 1);
  g_autofree char *in_host = name && device ? g_strconcat(name, device[0], NULL) : NULL;
  if (stem && same == 1)
    count(naming, "stem", stem[1], 0, 1);
  if (in_host ? count(naming, "device", in_host, port, 1) > 1 : name && same > MOST_ADAPTERS)
    count(naming, "clone", name, 0, 1);
}

/* NULL if the description tells of no host. */
static char *host_name(const Naming *naming, const SubnetDevice *adapter)
{
  g_autofree char *name = first_word(naming, adapter->description);
  g_auto(GStrv) stem = text_match(naming->suffixed, adapter->description);
  if (!name || count(naming, "clone", name, 0, 0) > 0)
    return NULL;
  return g_strdup(stem && count(naming, "stem", stem[1], 0, 0) > 1 ? stem[1] : name);
}

/* Of adapters that are in one host although their descriptions name no device. */
static void note_shared_descriptions(const Naming *naming, const GPtrArray *hosts, Warnings *assumptions)
{
  for (guint h = 0; h < hosts->len; h++) {
    const Host *host = hosts->pdata[h];
    const SubnetDevice *first = host->adapters->pdata[0], *second = host->adapters->pdata[host->adapters->len > 1];
    if (host->named && first != second && !g_regex_match(naming->device, first->description, 0, NULL) &&
        !g_regex_match(naming->suffixed, first->description, 0, NULL) &&
        first->ports.at[0].address.number == second->ports.at[0].address.number) {
      warnings_add(
          assumptions, "shared-descriptions",
          "adapters whose descriptions begin alike, like '%.60s' on line %d and '%.60s' on line %d, are in one host",
          first->description, first->line, second->description, second->line);
      return;
    }
  }
}

GPtrArray *subnet_hosts(const Subnet *subnet, Warnings *assumptions)
{
  g_autoptr(GRegex) host_pattern = g_regex_new(HOST "(?:[\\s/:;]+(.*))?$", G_REGEX_CASELESS, 0, NULL);
  g_autoptr(GRegex) suffixed = g_regex_new("^(\\S+?)[-_.]" DEVICE "$", G_REGEX_CASELESS, 0, NULL);
  g_autoptr(GRegex) device = g_regex_new("[\\s/:;(]" DEVICE, G_REGEX_CASELESS, 0, NULL);
  g_autoptr(GHashTable) counts = text_tally_new();
  const Naming naming = {host_pattern, suffixed, device, counts};
  g_autoptr(GPtrArray) adapters = g_ptr_array_new();
  for (guint k = 0; k < subnet->devices->len; k++) {
    if (subnet_device_computes(subnet->devices->pdata[k])) {
      g_ptr_array_add(adapters, subnet->devices->pdata[k]);
      take_evidence(&naming, subnet->devices->pdata[k]);
    }
  }
  g_ptr_array_sort(adapters, subnet_device_order);
  GPtrArray *hosts = g_ptr_array_new_with_free_func(host_free);
  g_autoptr(GHashTable) known = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  for (guint k = 0; k < adapters->len; k++) {
    SubnetDevice *adapter = adapters->pdata[k];
    g_autofree char *name = host_name(&naming, adapter);
    const bool named = name != NULL;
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
  note_shared_descriptions(&naming, hosts, assumptions);
  return hosts;
}
