#include "platform/generated_network.h"

#include "topology/topology.h"

static const char section[] = "platform";

/* A setting with `count` values, or with one for all if `each` says what they are for. */
static bool read_list(const Config *config, const char *name, int count, const char *each, Numbers *numbers,
                      GError **error)
{
  *numbers = setting_numbers(config, section, name);
  if (numbers->count != count && (!each || count == 1))
    return BAD_SETTING(config, section, name, error, "this has %d values, but the platform needs %d", numbers->count,
                       count);
  if (numbers->count != count && numbers->count != 1)
    return BAD_SETTING(config, section, name, error,
                       "this has %d values, but the platform needs %d (one for each %s), or one for all",
                       numbers->count, count, each);
  for (int k = numbers->count; k < count; k++)
    numbers->at[k] = numbers->at[0];
  return true;
}

Graph *generated_network(const Config *config, GError **error)
{
  const Topology *topology = topology_at(setting_integer(config, section, "topology"));
  const char *key = topology->size_key, *each = topology->size_noun;
  const int count = topology->size_count > 0 ? topology->size_count : setting_numbers(config, section, key).count;
  Numbers size, up = {0}, cables = {0}, latency, bandwidth;
  if (!read_list(config, key, count, NULL, &size, error) ||
      (topology->is_tree && (!read_list(config, "up", count, NULL, &up, error) ||
                             !read_list(config, "cables", count, each, &cables, error))) ||
      !read_list(config, "latency", count, each, &latency, error) ||
      !read_list(config, "bandwidth", count, each, &bandwidth, error))
    return NULL;
  Shape shape = {.count = count};
  Wire wires[MAX_LEVELS];
  for (int k = 0; k < count; k++) {
    shape.size[k] = (int32_t)size.at[k];
    shape.up[k] = (int32_t)up.at[k];
    shape.cables[k] = (int32_t)cables.at[k];
    wires[k] = (Wire){latency.at[k], bandwidth.at[k]};
  }
  g_autoptr(GError) cause = NULL;
  Graph *graph = topology->generate(shape, wires, &cause);
  if (!graph)
    setting_error(config, section, key, error, "%s", cause->message);
  return graph;
}
