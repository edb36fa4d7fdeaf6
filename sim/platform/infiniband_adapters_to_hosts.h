/* The hosts behind a subnet's adapters, as far as their descriptions tell. */
#pragma once

#include "platform/infiniband_devices.h"

typedef struct {
  char *name;
  bool named; /* and not merely called by an adapter's GUID */
  GPtrArray *adapters;
} Host;

/* The named ones first, each kind in the order of its names. */
GPtrArray *subnet_hosts(const Subnet *subnet, Warnings *assumptions);
/* Whether it is a host's adapter on a switch. */
bool subnet_device_computes(const SubnetDevice *device);
/* For an array of devices: by their descriptions. */
int subnet_device_order(gconstpointer a, gconstpointer b);
