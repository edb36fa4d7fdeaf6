#include "platform/message_cost.h"

#include <math.h>

/* The figures of SimGrid's SMPI model, which its authors measured on Ethernet. Each row holds above its size. */
static const struct {
  double bytes, latency_factor, bandwidth_factor;
} smpi_factors[] = {{65472, 11.6436, 0.940694}, {15424, 3.48845, 0.697866}, {9376, 2.59299, 0.58729},
                    {5776, 2.18796, 1.08739},   {3484, 1.88101, 0.77493},   {1426, 1.61075, 0.608902},
                    {732, 1.9503, 0.341987},    {257, 1.95341, 0.338112},   {0, 2.01467, 0.812084}};
/* Its weights count this many bytes on each link as latency, and TCP's window limits a flow. */
static const double smpi_weight_bytes = 8775, smpi_window_bytes = 4194304;

MessageCost message_cost(const Platform *platform, bool inside_node, double bytes)
{
  const double delay = curve_at(inside_node ? platform->messaging.inside : platform->messaging.between, bytes);
  for (size_t k = 0; platform->smpi_model && k < G_N_ELEMENTS(smpi_factors); k++)
    if (bytes + ENVELOPE_BYTES > smpi_factors[k].bytes)
      return (MessageCost){smpi_factors[k].latency_factor, smpi_factors[k].bandwidth_factor, delay, 0.05};
  return (MessageCost){1, 1, delay, 0};
}

FlowClaim flow_claim(const Platform *platform, double latency, double slowness)
{
  if (latency == 0)
    return (FlowClaim){1, INFINITY};
  if (!platform->smpi_model)
    return (FlowClaim){1 / latency, INFINITY};
  return (FlowClaim){1 / (latency + smpi_weight_bytes * slowness), smpi_window_bytes / (2 * latency)};
}
