/* The machine: its network, and what its nodes can do. */
#pragma once

#include "base/piecewise_linear.h"
#include "base/warnings.h"
#include "config/ini_file.h"
#include "platform/compute_time.h"
#include "platform/noise_trace.h"
#include "routing/router.h"
#include "topology/topology.h"

typedef struct {
  char *text;
  int line;
} Label;

/* See node_and_switch_names.h. */
typedef struct {
  LIST(Label) labels;      /* one for each vertex of a fabric, and otherwise none */
  GHashTable *vertices[2]; /* nodes, and switches, by any of their names; NULL if they have none */
} Names;

/* What a fabric's file holds beyond the graph, and what it lacks. */
typedef struct {
  int32_t adapters;
  int32_t idle_cables; /* to devices that are no nodes */
  Warnings assumptions;
} Survey;

/* What the MPI library and the adapters add to the network. All zero is nothing. */
typedef struct {
  Curve between, inside; /* a message's delay by its size */
  double overhead, gap;  /* a processor's and an adapter's time for each message that is sent */
  double round_overhead; /* a processor's for each round of a reduction */
  double eager_limit;    /* in bytes */
  bool node_first;       /* how reductions go */
} Messaging;

typedef struct {
  char *origin; /* the file, for messages */
  Graph *graph;
  Names names;
  Survey survey;
  PortAddress *ports; /* for each hop, the one by which it leaves; NULL unless the file lists ports */
  Routing routing;
  ForwardingTables *tables; /* NULL unless they do the routing */
  char *xml;                /* NULL unless SimGrid routes */
  bool has_loopbacks;       /* that XML says how messages inside a node travel */
  int32_t nodes;
  NodeModel node; /* its speed is 0 where the XML gives each host's own */
  double exchange_overhead;
  double work_factor; /* on all that the plain solver does and holds */
  NoiseTrace *noise;  /* NULL for none */
  Messaging messaging;
  Storage storage;
  double limiter; /* 0 for none */
  bool smpi_model;
  Warnings warnings;
} Platform;

/* Whether a file is in the format of another program, and no INI file. */
bool platform_file_is_foreign(const char *text);
/* Reads the checked [platform] section, and adds to it what it takes from a file. */
Platform *platform_create(Config *config, GError **error);
void platform_free(Platform *platform);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Platform, platform_free)

static inline Router *platform_router(const Platform *platform)
{
  return router_create(platform->graph, platform->routing, platform->tables);
}
