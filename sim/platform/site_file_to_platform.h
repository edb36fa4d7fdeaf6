/* A real network as a file describes it, before the scenario's keys fill in what the file leaves open. */
#pragma once

#include "platform/platform.h"

typedef struct {
  char *name;
  char *aliases[2]; /* other names that users may know it by; NULL for none */
  int line;
  int32_t level; /* of a switch with no node below it, if the file says; otherwise 0 */
} Device;

typedef struct {
  int32_t from; /* a node or a switch, as `from_switch` says */
  bool from_switch;
  int32_t to;          /* a switch */
  double bandwidth;    /* 0 if the file does not say */
  double speed;        /* in units of the file's own; 0 likewise */
  PortAddress ends[2]; /* at `from` and at `to`; zero where the file does not say */
} Connection;

typedef struct {
  const Topology *topology;
  LIST(Device) nodes, switches; /* each node has a connection */
  LIST(Connection) connections;
  bool counts_cables; /* a connection is one cable, and not a bundle of unknown width */
  Survey survey;
} Fabric;

void fabric_clear(Fabric *fabric);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Fabric, fabric_clear)

/* A file format. Both functions take the whole text. */
typedef struct {
  bool (*recognise)(const char *text);
  bool (*read)(const char *path, const char *text, Fabric *fabric, GError **error);
} FabricFormat;

extern const FabricFormat format_slurm_conf, format_slurm_yaml, format_ibnetdiscover, format_iblinkinfo;

/* NULL if the text is in none of them. */
const FabricFormat *fabric_format(const char *text);
/* Gives the platform its graph, names and survey. */
bool fabric_build(Fabric *fabric, const Config *config, Platform *platform, GError **error);
