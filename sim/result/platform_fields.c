#include "result/platform_fields.h"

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

static void step_fields(const Codec *c, RouteStep *step)
{
  codec_text(c, "name", &step->name);
  codec_optional_text(c, "guid", &step->guid);
  if (codec_present(c, "port", &(bool){step->port > 0}))
    codec_integer(c, "port", &step->port);
}

static void route_fields(const Codec *c, RouteResult *route, RouteLoad *load)
{
  if (codec_present(c, "route", &(bool){route->from != NULL})) {
    codec_text(c, "trace.from", &route->from);
    codec_text(c, "trace.to", &route->to);
    codec_real(c, "trace.latency", &route->latency);
    codec_real(c, "trace.bandwidth", &route->bandwidth);
    CODEC_LIST(c, "route", route->steps, step_fields);
  }
  if (codec_present(c, "route_load", &(bool){load->busiest_link != NULL})) {
    codec_text(c, "route_load.busiest_link", &load->busiest_link);
    codec_integer(c, "route_load.busiest", &load->busiest);
    codec_real(c, "route_load.mean", &load->mean);
  }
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
  route_fields(c, &platform->route, &platform->route_load);
  codec_optional_text(c, "xml", &platform->xml);
}
