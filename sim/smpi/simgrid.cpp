#include "smpi/simgrid.h"

#include <simgrid/kernel/routing/NetPoint.hpp>
#include <simgrid/kernel/routing/NetZoneImpl.hpp>
#include <simgrid/s4u.hpp>
#include <simgrid/version.h>
#if SIMGRID_VERSION < 33300
#include <simgrid/kernel/resource/NetworkModelIntf.hpp>
#endif

#include <cmath>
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
  AskingZone(RouteFunction route, void *data) : NetZoneImpl("graph"), route_(route), data_(data)
  {
  }
};

AskingZone *zone; // the engine owns it
} // namespace

const char *s4u_precision_option()
{
  return SIMGRID_VERSION < 33300 ? "--cfg=surf/precision:1e-12" : "--cfg=precision/timing:1e-12";
}

void s4u_begin_zone(RouteFunction route, void *data)
{
  zone = new AskingZone(route, data);
#if SIMGRID_VERSION >= 40000 // before that, the first zone became the root
  zone->set_parent(s4u::Engine::get_instance()->get_netzone_root()->get_impl());
#endif
}

sg_host_t s4u_add_host(const char *name, double speed)
{
#if SIMGRID_VERSION >= 40000
  return zone->get_iface()->add_host(name, speed);
#else
  return zone->get_iface()->create_host(name, speed);
#endif
}

sg_link_t s4u_add_link(const char *name, double bandwidth, double latency)
{
#if SIMGRID_VERSION >= 40000
  return zone->get_iface()->add_link(name, bandwidth)->set_latency(latency);
#else
  return zone->get_iface()->create_link(name, bandwidth)->set_latency(latency);
#endif
}

void s4u_scale_latencies(double (*factor)(void *data, double bytes, bool inside_host, double latency), void *data)
{
  const auto ask = [factor, data](double bytes, const s4u::Host *from, const s4u::Host *to,
                                  const std::vector<s4u::Link *> &links,
                                  const std::unordered_set<s4u::NetZone *> & /*zones*/) {
    double latency = 0;
    for (const s4u::Link *link : links)
      latency += link->get_latency();
    return factor(data, bytes, from == to, latency);
  };
#if SIMGRID_VERSION < 33300
  zone->get_iface()->get_network_model()->set_lat_factor_cb(ask);
#else
  zone->get_iface()->set_latency_factor_cb(ask);
#endif
}

void s4u_seal_zone()
{
  s4u::Engine::get_instance()->get_netzone_root()->seal();
}

char *s4u_load_xml(const char *path, void (*on_host)(void *data, sg_host_t host), void *data)
{
  /* Since 4.0, a cluster announces its hosts only when it is sealed, in the order of their names. */
  static std::vector<std::string> names;
  routing::NetPoint::on_creation.connect([](const routing::NetPoint &point) {
    if (point.is_host())
      names.push_back(point.get_name());
  });
  try {
    s4u::Engine::get_instance()->load_platform(path);
    s4u::Engine::get_instance()->seal_platform();
    for (const std::string &name : names)
      on_host(data, s4u::Host::by_name(name));
  } catch (const std::exception &error) {
    return strdup(error.what());
  }
  return nullptr;
}

void s4u_set_loopback(sg_host_t host, sg_link_t link)
{
  host->get_englobing_zone()->add_bypass_route(host->get_netpoint(), host->get_netpoint(), nullptr, nullptr,
                                               {s4u::LinkInRoute(link)});
}

double s4u_route(sg_host_t from, sg_host_t to, void (*on_link)(void *data, sg_link_t link), void *data)
{
  std::vector<s4u::Link *> links;
  double latency = 0;
  try {
    from->route_to(to, links, &latency);
  } catch (const std::exception &) {
    return NAN;
  }
  for (s4u::Link *link : links)
    on_link(data, link);
  return links.empty() && latency == 0 && from != to ? NAN : latency;
}

void s4u_execute(sg_host_t host, double flops)
{
  s4u::this_actor::exec_init(flops)->set_host(host)->wait();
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
  const auto code = [body, data, rank] {
    body(data, rank);
    /* SMPI's mailbox would keep the rank, and so its stack, to the end of the process. */
    s4u::Mailbox::by_name("small-" + std::to_string(s4u::this_actor::get_pid()))->set_receiver(nullptr);
  };
#if SIMGRID_VERSION >= 40100
  const s4u::ActorPtr actor = host->add_actor("rank", code);
#elif SIMGRID_VERSION >= 40000
  const s4u::ActorPtr actor = s4u::Engine::get_instance()->add_actor("rank", host, code);
#else
  const s4u::ActorPtr actor = s4u::Actor::create("rank", host, code);
#endif
  actor->set_property("instance_id", instance);
  actor->set_property("rank", std::to_string(rank));
  return actor.get();
}
