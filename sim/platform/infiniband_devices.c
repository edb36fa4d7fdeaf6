#include "platform/infiniband_devices.h"

#include <inttypes.h>
#include <string.h>

static void device_free(gpointer data)
{
  SubnetDevice *device = data;
  g_free(device->id);
  g_free(device->description);
  g_free(device->system);
  g_free(device->ports.at);
  g_free(device);
}

Subnet subnet_new(const char *path)
{
  return (Subnet){path, .devices = g_ptr_array_new_with_free_func(device_free),
                  .by_id = g_hash_table_new(g_str_hash, g_str_equal),
                  .ends = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL)};
}

void subnet_clear(Subnet *subnet)
{
  g_hash_table_unref(subnet->ends);
  g_hash_table_unref(subnet->by_id);
  g_ptr_array_unref(subnet->devices);
}

SubnetDevice *subnet_device(Subnet *subnet, const char *id)
{
  SubnetDevice *device = g_hash_table_lookup(subnet->by_id, id);
  if (!device) {
    device = g_new(SubnetDevice, 1);
    *device = (SubnetDevice){.id = g_strdup(id), .line = subnet->line, .index = -1};
    g_hash_table_insert(subnet->by_id, device->id, device);
    g_ptr_array_add(subnet->devices, device);
  }
  return device;
}

SubnetDevice *subnet_device_by_guid(Subnet *subnet, DeviceKind kind, uint64_t guid)
{
  g_autofree char *id = g_strdup_printf("%c-%016" PRIx64, "SHR"[kind], guid);
  return subnet_device(subnet, id);
}

void subnet_define(const Subnet *subnet, SubnetDevice *device, DeviceKind kind, const char *description)
{
  device->kind = kind;
  device->description = g_strstrip(g_strdup(description));
  device->line = subnet->line;
}

/* The ports of one card have consecutive GUIDs. */
SubnetDevice *subnet_define_by_port(Subnet *subnet, DeviceKind kind, PortAddress port, const char *description)
{
  SubnetDevice *device = subnet_device_by_guid(subnet, kind, port.guid);
  subnet->by_port = true;
  if (!device->description) {
    subnet_define(subnet, device, kind, description);
    device->system = g_strdup_printf("%" PRIx64 " %s", port.guid - (uint64_t)port.number, device->description);
  }
  return device;
}

static char *end_name(const SubnetDevice *near, int number, const SubnetDevice *far, int far_number)
{
  return g_strdup_printf("%s\"%d\"%s\"%d", near->id, number, far->id, far_number);
}

bool subnet_add_port(Subnet *subnet, SubnetDevice *device, SubnetPort port, GError **error)
{
  port.line = subnet->line;
  if (!g_hash_table_add(subnet->ends, end_name(device, port.address.number, port.remote, port.remote_number)))
    return BAD_INPUT(error, "%s:%d: port %d of %s is listed twice", subnet->path, subnet->line, port.address.number,
                     device->id);
  *LIST_ADD(device->ports) = port;
  return true;
}

/* Names the first line whose cable lacks its other end. */
bool subnet_check(const Subnet *subnet, GError **error)
{
  const SubnetPort *open = NULL;
  for (guint d = 0; d < subnet->devices->len; d++) {
    const SubnetDevice *device = subnet->devices->pdata[d];
    for (const SubnetPort *port = device->ports.at; port && port < device->ports.at + device->ports.count; port++) {
      g_autofree char *other = end_name(port->remote, port->remote_number, device, port->address.number);
      if (!g_hash_table_contains(subnet->ends, other) && (!open || port->line < open->line))
        open = port;
    }
  }
  if (open && !open->remote->description)
    return BAD_INPUT(error,
                     "%s:%d: this cable leads to %s, which the file never defines; is it cut short after line %d?",
                     subnet->path, open->line, open->remote->id, subnet->line);
  return !open || BAD_INPUT(error,
                            "%s:%d: this cable leads to port %d of %s, which does not list it; is the file cut short "
                            "after line %d?",
                            subnet->path, open->line, open->remote_number, open->remote->id, subnet->line);
}

double subnet_bandwidth(const char *lanes, const char *speed)
{
  static const struct {
    const char *name, *signalling;
    double gigabits;
  } speeds[] = {{"SDR", "2.5 Gbps", 2},
                {"DDR", "5.0 Gbps", 4},
                {"QDR", "10.0 Gbps", 8},
                {"FDR10", "10.0 Gbps (FDR10)", 10},
                {"FDR", "14.0625 Gbps", 14.0625 * 64 / 66},
                {"EDR", "25.78125 Gbps", 25},
                {"HDR", "53.125 Gbps", 50},
                {"NDR", "106.25 Gbps", 100},
                {"XDR", "212.5 Gbps", 200}};
  for (size_t k = 0; k < G_N_ELEMENTS(speeds); k++)
    if (g_str_equal(speed, speeds[k].name) || g_str_equal(speed, speeds[k].signalling))
      return (double)MIN(g_ascii_strtoull(lanes, NULL, 10), 12) * speeds[k].gigabits * 1e9 / 8;
  return 0;
}
