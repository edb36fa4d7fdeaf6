#include "result/rates_fields.h"

static void burst_fields(const Codec *c, BurstCount *burst)
{
  codec_integer(c, "nodes", &burst->nodes);
  codec_integer(c, "count", &burst->count);
  codec_real(c, "share", &burst->share);
}

void rates_fields(const Codec *c, RatesResult *rates)
{
  codec_text(c, "log", &rates->log);
  codec_integer(c, "rows", &rates->rows);
  codec_integer(c, "filtered", &rates->filtered);
  codec_integer(c, "skipped", &rates->skipped);
  codec_integer(c, "joined", &rates->joined);
  codec_integer(c, "planned", &rates->planned);
  codec_integer(c, "outside", &rates->outside);
  codec_integer(c, "failures", &rates->failures);
  codec_integer(c, "moments", &rates->moments);
  codec_integer(c, "nodes", &rates->nodes);
  codec_real(c, "span", &rates->span);
  codec_real(c, "period", &rates->period);
  codec_real(c, "window", &rates->window);
  codec_real(c, "node_mtbf", &rates->node_mtbf);
  codec_real(c, "node_mtbf_low", &rates->node_mtbf_low);
  codec_real(c, "node_mtbf_high", &rates->node_mtbf_high);
  codec_real(c, "node_repair", &rates->node_repair);
  codec_real(c, "shape", &rates->shape);
  codec_real(c, "machine_shape", &rates->machine_shape);
  codec_real(c, "adjacent_share", &rates->adjacent_share);
  CODEC_LIST(c, "bursts", rates->bursts, burst_fields);
}
