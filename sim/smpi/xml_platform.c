#include "smpi/xml_platform.h"

#include "base/files.h"
#include "platform/link_numbering.h"
#include "platform/simgrid_xml.h"
#include "smpi/abort_handler.h"
#include "smpi/simgrid.h"

#include <simgrid/host.h>
#include <simgrid/link.h>
#include <sys/mman.h>
#include <unistd.h>

#define MEMORY_LINK "the memory of node:%d"

static void add_host(void *hosts, sg_host_t host)
{
  if (sg_host_get_speed(host) > 0)
    g_ptr_array_add(hosts, host);
}

/* Where ranks may share a node, and the file has no word on their messages. */
static bool lacks_memory_links(const Scenario *scenario)
{
  return !scenario->platform->has_loopbacks && scenario_shares_nodes(scenario);
}

/* No link can be added once a file is read, so these go into a zone around all others. Line numbers stay. */
static char *add_memory_links(const Platform *platform)
{
  GString *xml = g_string_new(platform->xml);
  g_autoptr(GString) links = g_string_new("");
  for (int32_t node = 0; node < platform->nodes; node++) {
    const Wire wire = links_wire(platform, (Damage){0}, links_memory(platform, node));
    g_string_append_printf(links, "<link id=\"" MEMORY_LINK "\" latency=\"%.15gs\" bandwidth=\"%.15gBps\"/>", node,
                           wire.latency, wire.bandwidth);
  }
  g_string_replace(xml, XML_ROOT, XML_ROOT "<zone id=\"all of the file\" routing=\"Full\">", 1);
  g_string_replace(xml, "</platform>", g_string_append(links, "</zone></platform>")->str, 1);
  return g_string_free(xml, FALSE);
}

bool xml_platform_load(const Scenario *scenario, GPtrArray *hosts, GError **error)
{
  const Platform *platform = scenario->platform;
  const int file = memfd_create("platform", MFD_CLOEXEC);
  g_autofree char *path = g_strdup_printf("/proc/self/fd/%d", file);
  g_autofree char *extended = lacks_memory_links(scenario) ? add_memory_links(platform) : NULL;
  if (!file_write(path, extended ? extended : platform->xml, error))
    return false;
  abort_handler_blame(platform->origin);
  g_autofree char *complaint = s4u_load_xml(path, add_host, hosts);
  close(file);
  if (complaint) {
    g_autoptr(GString) cause = g_string_new_len(complaint, (gssize)strcspn(complaint, "\n"));
    g_string_replace(cause, path, platform->origin, 0);
    return BAD_INPUT(error, "%s: SimGrid cannot use this platform: %s", platform->origin, cause->str);
  }
  if ((int32_t)hosts->len < platform->nodes)
    return BAD_INPUT(error, "%s: SimGrid finds %u hosts here, but the file lists %d", platform->origin, hosts->len,
                     platform->nodes);
  for (int32_t node = 0; extended && node < platform->nodes; node++) {
    g_autofree char *name = g_strdup_printf(MEMORY_LINK, node);
    s4u_set_loopback(hosts->pdata[node], sg_link_by_name(name));
  }
  return true;
}
