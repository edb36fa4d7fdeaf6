#include "platform/read_simgrid_cluster.h"

#include "base/text.h"
#include "base/units.h"

#include <math.h>
#include <string.h>

typedef struct {
  Attributes attributes;
  Config *config;
  const char *place;
} Section;

const char *xml_renamed(const char *name)
{
  static const char *const pairs[][2] = {
      {"AS", "zone"}, {"ASroute", "zoneRoute"}, {"bypassASroute", "bypassZoneRoute"}, {"power", "speed"}};
  for (size_t k = 0; k < G_N_ELEMENTS(pairs); k++)
    if (g_str_equal(name, pairs[k][0]))
      return pairs[k][1];
  return name;
}

const char *xml_attribute(Attributes attributes, const char *name)
{
  for (int k = 0; attributes.names[k]; k++)
    if (g_str_equal(xml_renamed(attributes.names[k]), name))
      return attributes.values[k];
  return "";
}

/* A bare number is in the base unit, and of several speeds the first holds. */
static char *quantity(Attributes attributes, const char *name, const char *base_unit)
{
  const char *text = xml_attribute(attributes, name);
  g_autofree char *number = g_strstrip(g_strndup(text, strcspn(text, ",")));
  const bool bare = *number && !g_ascii_isalpha(number[strlen(number) - 1]);
  return g_strconcat(number, bare ? base_unit : "", NULL);
}

static double value_of(const char *text, Unit unit)
{
  double value = NAN;
  return units_parse(text, unit, &value, NULL) ? value : NAN;
}

double xml_speed(Attributes attributes)
{
  g_autofree char *speed = quantity(attributes, "speed", "f");
  const char *cores = xml_attribute(attributes, "core");
  return value_of(speed, UNIT_SPEED) * (*cores ? value_of(cores, UNIT_NONE) : 1);
}

static bool is_topology(Attributes attributes, const char *name)
{
  return g_str_equal(xml_attribute(attributes, "topology"), name);
}

static bool is_duplex(Attributes attributes)
{
  const char *policy = xml_attribute(attributes, "sharing_policy");
  return !*policy || strstr(policy, "DUPLEX");
}

bool xml_cluster_is_known(Attributes attributes)
{
  return is_topology(attributes, "FAT_TREE") ||
         ((is_topology(attributes, "TORUS") || is_topology(attributes, "DRAGONFLY")) && is_duplex(attributes));
}

bool xml_cluster_ignores(Attributes attributes, const char *name)
{
  static const char *const unused[] = {"loopback_bw", "loopback_lat", "bb_bw", "bb_lat", NULL};
  return g_strv_contains(unused, name) || (g_str_equal(name, "sharing_policy") && !is_duplex(attributes)) ||
         (g_str_equal(name, "limiter_link") && is_topology(attributes, "FAT_TREE"));
}

static void set(const Section *section, const char *key, const char *value)
{
  g_autofree char *name = g_strconcat("platform.", key, NULL);
  config_set(section->config, name, value, section->place, ".", NULL);
}

static void set_quantity(const Section *section, const char *key, const char *attribute, const char *base_unit)
{
  g_autofree char *value = quantity(section->attributes, attribute, base_unit);
  set(section, key, value);
}

/* Returns the nodes that these sizes make. */
static double set_sizes(const Section *section, const char *key, const char *list)
{
  set(section, key, list);
  g_auto(GStrv) sizes = text_split(list, ",");
  double nodes = 1;
  for (int k = 0; sizes[k]; k++)
    nodes *= g_ascii_strtod(sizes[k], NULL);
  return nodes;
}

/* These two return the nodes, or NAN for parameters of another form. */
static double read_tree(const Section *section, GStrv parameters)
{
  g_auto(GStrv) down = g_strv_length(parameters) == 4 ? text_split(parameters[1], ",") : NULL;
  if (!down || g_ascii_strtod(parameters[0], NULL) != g_strv_length(down))
    return NAN;
  const double nodes = set_sizes(section, "down", parameters[1]);
  set(section, "up", parameters[2]);
  set(section, "cables", parameters[3]);
  return nodes;
}

/* SimGrid makes several links between two routers into one that is so much wider. */
static double read_dragonfly(const Section *section, GStrv parameters)
{
  enum { LINKED_SIZES = 3 }; /* groups, chassis and routers; the nodes come last */
  g_autofree char *narrowest = quantity(section->attributes, "bw", "Bps");
  const double bandwidth = value_of(narrowest, UNIT_BANDWIDTH);
  g_autoptr(GString) sizes = g_string_new("");
  g_autoptr(GString) bandwidths = g_string_new("");
  bool widened = false;
  if (g_strv_length(parameters) != LINKED_SIZES + 1)
    return NAN;
  for (int k = 0; k < LINKED_SIZES; k++) {
    g_auto(GStrv) pair = text_split(parameters[k], ",");
    int64_t links = 0;
    if (g_strv_length(pair) != 2 || !text_to_integer(pair[1], &links) || links < 1)
      return NAN;
    g_string_append_printf(sizes, "%s,", pair[0]);
    g_string_append_printf(bandwidths, "%.15gBps,", bandwidth * (double)links);
    widened |= links > 1;
  }
  if (widened && isfinite(bandwidth))
    set(section, "bandwidth", g_string_append(bandwidths, narrowest)->str);
  set(section, "topology", "dragonfly");
  return set_sizes(section, "dragonfly", g_string_append(sizes, parameters[LINKED_SIZES])->str);
}

static void read_figures(const Section *section)
{
  const double speed = xml_speed(section->attributes);
  g_autofree char *all_cores = g_strdup_printf("%.15gf", speed);
  set_quantity(section, "speed", "speed", "f");
  if (*xml_attribute(section->attributes, "core") && isfinite(speed))
    set(section, "speed", all_cores);
  set_quantity(section, "latency", "lat", "s");
  set_quantity(section, "bandwidth", "bw", "Bps");
  if (*xml_attribute(section->attributes, "limiter_link") && !xml_cluster_ignores(section->attributes, "limiter_link"))
    set_quantity(section, "limiter", "limiter_link", "Bps");
}

Config *xml_cluster_read(Attributes attributes, const char *path, int line, guint *nodes, GError **error)
{
  g_autoptr(Config) config = config_new(path);
  g_autofree char *place = g_strdup_printf("%s:%d", path, line);
  const Section section = {attributes, config, place};
  const char *text = xml_attribute(attributes, "topo_parameters"), *form = "size,size,...";
  g_auto(GStrv) parameters = text_split(text, ";");
  double used = NAN;
  read_figures(&section);
  if (is_topology(attributes, "FAT_TREE")) {
    form = "levels;down;up;cables";
    used = read_tree(&section, parameters);
  } else if (is_topology(attributes, "DRAGONFLY")) {
    form = "groups,links;chassis,links;routers,links;nodes";
    used = read_dragonfly(&section, parameters);
  } else {
    set(&section, "topology", "torus");
    used = *text ? set_sizes(&section, "dimensions", text) : NAN;
  }
  if (!(used >= 1))
    error_set(error, EXIT_BAD_INPUT, "a %s needs topo_parameters=\"%s\"", xml_attribute(attributes, "topology"), form);
  else if (used > *nodes)
    error_set(error, EXIT_BAD_INPUT, "topo_parameters makes %.0f nodes, but the radical names only %u", used, *nodes);
  else
    *nodes = (guint)used;
  return used == *nodes && used >= 1 ? g_steal_pointer(&config) : NULL;
}
