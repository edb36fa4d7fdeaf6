/* The machine: its network, and what its nodes can do. */
#pragma once

#include "base/warnings.h"
#include "config/config.h"
#include "platform/graph.h"

typedef struct {
  char *kind;   /* "fat-tree", "torus", "dragonfly" or "simgrid" */
  char *origin; /* the file, for messages */
  Graph *graph;
  char *xml; /* NULL unless SimGrid routes */
  int32_t nodes;
  double speed; /* 0 where the XML gives each host's own */
  double memory_bandwidth, storage_bandwidth;
  bool smpi_model;
  Warnings warnings;
} Platform;

/* Reads the checked [platform] section, and adds to it what it takes from a file. */
Platform *platform_create(Config *config, GError **error);
void platform_free(Platform *platform);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Platform, platform_free)

bool platform_text_is_xml(const char *text);
/* SimGrid XML for the whole platform. */
char *platform_export(const Platform *platform, Warnings *warnings);

/* Reads SimGrid XML, and warns of what it leaves out. A single FAT_TREE cluster comes back as a [platform] section in
 * `tree`; anything else as XML that this SimGrid takes, with the number of its hosts. */
bool xml_import(const char *path, const char *text, Config **tree, char **xml, int32_t *hosts, Warnings *warnings,
                GError **error);
/* A document with one cluster. */
char *xml_cluster(const char *topology, const char *parameters, int32_t nodes, double speed, double latency,
                  double bandwidth, double loopback_bandwidth);

#define XML_PROLOGUE "<?xml version='1.0'?>\n<!DOCTYPE platform SYSTEM \"https://simgrid.org/simgrid.dtd\">\n"
