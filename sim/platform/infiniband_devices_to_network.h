/* From an InfiniBand subnet to a fabric, in an order that does not depend on where the discovery began. */
#pragma once

#include "platform/infiniband_devices.h"

/* After the listing's last line. */
bool subnet_to_fabric(const Subnet *subnet, Fabric *fabric, GError **error);
