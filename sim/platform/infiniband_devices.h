/* An InfiniBand subnet as its tools list it: devices, and the cables at their ports. */
#pragma once

#include "platform/site_file_to_platform.h"

typedef struct SubnetDevice SubnetDevice;

typedef struct {
  PortAddress address;
  int remote_number;
  SubnetDevice *remote;
  double bandwidth; /* 0 if it is not known */
  int line;
} SubnetPort;

typedef enum { DEVICE_SWITCH, DEVICE_ADAPTER, DEVICE_ROUTER } DeviceKind;

struct SubnetDevice {
  char *id;          /* like S-0008f10500200b50 */
  char *description; /* NULL until the device is defined */
  char *system;      /* the GUID that the adapters of one card share, or NULL */
  DeviceKind kind;
  int line;
  LIST(SubnetPort) ports;
  int32_t index; /* a switch's, in the fabric; -1 until it has one */
};

typedef struct {
  const char *path;
  int line; /* that is being read */
  GPtrArray *devices;
  GHashTable *by_id, *ends;
  bool by_port; /* the listing has no adapters, but only their ports, so each of those is a device here */
} Subnet;

Subnet subnet_new(const char *path);
void subnet_clear(Subnet *subnet);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Subnet, subnet_clear)

/* These find a device, or add it. */
SubnetDevice *subnet_device(Subnet *subnet, const char *id);
SubnetDevice *subnet_device_by_guid(Subnet *subnet, DeviceKind kind, uint64_t guid);
void subnet_define(const Subnet *subnet, SubnetDevice *device, DeviceKind kind, const char *description);
/* For a listing by port: also defines the device, and notes which ports are on one card. */
SubnetDevice *subnet_define_by_port(Subnet *subnet, DeviceKind kind, PortAddress port, const char *description);
bool subnet_add_port(Subnet *subnet, SubnetDevice *device, SubnetPort port, GError **error);
/* Every cable must be listed at both ends, which shows that the file is whole. */
bool subnet_check(const Subnet *subnet, GError **error);

/* What a link carries after its line coding. `speed` is like "QDR" or "10.0 Gbps". 0 for one that is not known. */
double subnet_bandwidth(const char *lanes, const char *speed);
