/* An InfiniBand subnet: devices, and the cables at their ports. */
#pragma once

#include "platform/fabric.h"

typedef struct SubnetDevice SubnetDevice;

typedef struct {
  int number, remote_number;
  SubnetDevice *remote;
  double bandwidth; /* 0 if it is not known */
  int line;
} SubnetPort;

struct SubnetDevice {
  char *id;          /* like S-0008f10500200b50 */
  char *description; /* NULL until the device is defined */
  char *system;      /* the GUID that the adapters of one card share, or NULL */
  enum { DEVICE_SWITCH, DEVICE_ADAPTER, DEVICE_ROUTER } kind;
  int line;
  LIST(SubnetPort) ports;
  int32_t index; /* a switch's, in the fabric; -1 until it has one */
};

/* Finds the hosts behind the adapters, and puts everything in an order that does not depend on where the discovery
 * began. Every cable must be listed at both ends. */
void subnet_to_fabric(const GPtrArray *devices, Fabric *fabric);
