#include "result/calibration_fields.h"

static void key_fields(const Codec *c, CalibratedKey *key)
{
  codec_text(c, "key", &key->key);
  codec_text(c, "value", &key->value);
  codec_flag(c, "assumed", &key->assumed);
  codec_text(c, "basis", &key->basis);
  codec_optional_text(c, "origin", &key->origin);
  codec_optional_text(c, "low", &key->low);
  codec_optional_text(c, "high", &key->high);
}

static void solve_fields(const Codec *c, SolvePoint *point)
{
  codec_integer(c, "nodes", &point->nodes);
  codec_integer(c, "ranks_per_node", &point->ranks_per_node);
  codec_real(c, "measured", &point->measured);
  codec_real(c, "simulated", &point->simulated);
  codec_real(c, "low", &point->low);
  codec_real(c, "high", &point->high);
  codec_real(c, "held_out", &point->held_out);
}

static void fit_fields(const Codec *c, CurveFit *fit)
{
  codec_text(c, "curve", &fit->curve);
  codec_text(c, "source", &fit->source);
  codec_integer(c, "points", &fit->points);
  codec_real(c, "median_error", &fit->median_error);
  codec_real(c, "worst_error", &fit->worst_error);
}

void calibration_fields(const Codec *c, CalibrationResult *calibration)
{
  codec_text(c, "path", &calibration->path);
  CODEC_LIST(c, "keys", calibration->keys, key_fields);
  CODEC_LIST(c, "fits", calibration->fits, fit_fields);
  if (codec_present(c, "solves", &(bool){calibration->solves.count > 0}))
    CODEC_LIST(c, "solves", calibration->solves, solve_fields);
}
