#include "result/calibration_fields.h"

static void key_fields(const Codec *c, CalibratedKey *key)
{
  codec_text(c, "key", &key->key);
  codec_text(c, "value", &key->value);
  codec_flag(c, "assumed", &key->assumed);
  codec_text(c, "basis", &key->basis);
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
}
