#include "smpi/simgrid.h"

#include <simgrid/kernel/routing/NetPoint.hpp>
#include <simgrid/kernel/routing/NetZoneImpl.hpp>
#include <simgrid/s4u.hpp>
#include <simgrid/version.h>

#include <cstring>

namespace routing = simgrid::kernel::routing;
namespace s4u = simgrid::s4u;

namespace
{
/* SimGrid's own fat tree routes statically and ignores dead links. */
class AskingZone : public routing::NetZoneImpl
{
  RouteFunction route_;
  void *data_;

  void get_local_route(const routing::NetPoint *from, const routing::NetPoint *to, routing::Route *into,
                       double *latency) override
  {
    sg_link_t *links = nullptr;
    const size_t length = route_(data_, from->id(), to->id(), &links);
    for (size_t k = 0; k < length; k++) {
      into->link_list_.push_back(links[k]->get_impl());
      if (latency != nullptr)
        *latency += links[k]->get_latency();
    }
  }

public:
  AskingZone(RouteFunction route, void *data) : NetZoneImpl("tree"), route_(route), data_(data)
  {
  }
};

s4u::NetZone *root()
{
  return s4u::Engine::get_instance()->get_netzone_root();
}
} // namespace

const char *s4u_version()
{
  static const std::string version =
      std::to_string(SIMGRID_VERSION_MAJOR) + "." + std::to_string(SIMGRID_VERSION_MINOR);
  return version.c_str();
}

void s4u_begin_zone(RouteFunction route, void *data)
{
  new AskingZone(route, data); // the engine owns its first zone
} // NOLINT(clang-analyzer-cplusplus.NewDeleteLeaks)

sg_host_t s4u_add_host(const char *name, double speed)
{
  return root()->create_host(name, speed);
}

sg_link_t s4u_add_link(const char *name, double bandwidth, double latency)
{
  return root()->create_link(name, bandwidth)->set_latency(latency);
}

void s4u_seal_zone()
{
  root()->seal();
}

char *s4u_load_xml(const char *path, void (*on_host)(void *data, sg_host_t host), void *data)
{
  s4u::Host::on_creation_cb([on_host, data](s4u::Host &host) { on_host(data, &host); });
  try {
    s4u::Engine::get_instance()->load_platform(path);
    s4u::Engine::get_instance()->seal_platform();
  } catch (const std::exception &error) {
    return strdup(error.what());
  }
  return nullptr;
}

void s4u_switch_link(sg_link_t link, bool on)
{
  if (on)
    link->turn_on();
  else
    link->turn_off();
}

sg_actor_t s4u_start_rank(sg_host_t host, const char *instance, int rank, void (*body)(void *data, int rank),
                          void *data)
{
  const s4u::ActorPtr actor = s4u::Actor::create("rank", host, [body, data, rank] {
    body(data, rank);
    /* SMPI's mailbox would keep the rank, and so its stack, to the end of the process. */
    s4u::Mailbox::by_name("small-" + std::to_string(s4u::this_actor::get_pid()))->set_receiver(nullptr);
  });
  actor->set_property("instance_id", instance);
  actor->set_property("rank", std::to_string(rank));
  return actor.get();
}
