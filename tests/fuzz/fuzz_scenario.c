/* Any bytes as a scenario with a sweep, as SimGrid XML, or as a fabric's file. */
#include "base/text.h"
#include "platform/simgrid_xml.h"
#include "platform/site_file_to_platform.h"
#include "sweep/enumerate_points.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void read_fabric(const FabricFormat *format, const char *text)
{
  g_auto(Fabric) fabric = {0};
  g_autoptr(Config) config = config_parse("fuzz", "", NULL);
  g_autoptr(Platform) platform = g_new0(Platform, 1);
  g_autoptr(GError) error = NULL;
  const bool read = format->read("fuzz", text, &fabric, &error) && fabric_build(&fabric, config, platform, &error);
  g_assert(read == (error == NULL));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
  g_autofree char *text = text_decode("fuzz", size > 0 ? (const char *)data : "", size, NULL);
  g_autoptr(Config) config = NULL;
  g_auto(XmlPlatform) xml = {0};
  if (text && xml_recognise(text))
    config = xml_import("fuzz", text, 0, &xml, NULL, NULL) ? g_steal_pointer(&xml.cluster) : NULL;
  else if (text && fabric_format(text))
    read_fabric(fabric_format(text), text);
  else if (text)
    config = config_parse("fuzz", text, NULL);
  if (!config || config_find(config, "platform", "file")) /* the fuzzer must not name files of this machine */
    return 0;
  config_override(config, "problem.matrix=poisson2d:4", NULL);
  g_autoptr(GError) error = NULL;
  g_autoptr(Scenario) scenario = scenario_create(config, &error);
  g_assert((scenario == NULL) == (error != NULL));
  g_autoptr(Points) points = points_create(config, NULL);
  if (points)
    config_free(points_config(points, points->count - 1));
  return 0;
}
