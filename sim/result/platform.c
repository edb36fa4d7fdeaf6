#include "result/platform.h"

static void level_fields(const Codec *c, LevelResult *level)
{
  codec_integer(c, "switches", &level->switches);
  codec_integer(c, "down", &level->down);
  codec_integer(c, "up", &level->up);
  codec_integer(c, "cables", &level->cables);
  codec_real(c, "link_latency", &level->link_latency);
  codec_real(c, "link_bandwidth", &level->link_bandwidth);
  codec_real(c, "latency", &level->latency);
  codec_real(c, "oversubscription", &level->oversubscription);
}

void platform_fields(const Codec *c, PlatformResult *platform)
{
  codec_text(c, "topology", &platform->topology);
  codec_integer(c, "nodes", &platform->nodes);
  if (codec_present(c, "levels", &platform->is_tree)) {
    codec_integer(c, "switches", &platform->switches);
    CODEC_LIST(c, "levels", platform->levels, level_fields);
  } else {
    codec_real(c, "latency.least", &platform->latency.least);
    codec_real(c, "latency.most", &platform->latency.most);
  }
  codec_optional_text(c, "xml", &platform->xml);
}
