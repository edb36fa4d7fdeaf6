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

static void speed_fields(const Codec *c, SpeedResult *speed)
{
  codec_real(c, "bandwidth", &speed->bandwidth);
  codec_integer(c, "cables", &speed->cables);
}

static void switch_fields(const Codec *c, SwitchResult *entry)
{
  codec_text(c, "name", &entry->name);
  codec_text(c, "position", &entry->position);
  codec_integer(c, "nodes", &entry->nodes);
  codec_text(c, "hosts", &entry->hosts);
  codec_integer(c, "uplinks", &entry->uplinks);
  codec_real(c, "oversubscription", &entry->oversubscription);
}

static void assumption_fields(const Codec *c, Warning *assumption)
{
  codec_text(c, "code", &assumption->code);
  codec_text(c, "message", &assumption->message);
}

void platform_fields(const Codec *c, PlatformResult *platform)
{
  codec_text(c, "topology", &platform->topology);
  codec_integer(c, "nodes", &platform->nodes);
  codec_positive(c, "switches", &platform->switches);
  codec_positive(c, "cables", &platform->cables);
  CODEC_LIST(c, "speeds", platform->speeds, speed_fields);
  CODEC_LIST(c, "assumptions", platform->assumptions, assumption_fields);
  if (codec_present(c, "hosts", &(bool){platform->hosts != NULL})) {
    codec_positive(c, "adapters", &platform->adapters);
    codec_text(c, "hosts", &platform->hosts);
    CODEC_LIST(c, "switch_list", platform->switch_list, switch_fields);
  }
  if (codec_present(c, "levels", &platform->is_tree)) {
    CODEC_LIST(c, "levels", platform->levels, level_fields);
  } else {
    codec_real(c, "latency.least", &platform->latency.least);
    codec_real(c, "latency.most", &platform->latency.most);
  }
  codec_optional_text(c, "xml", &platform->xml);
}
