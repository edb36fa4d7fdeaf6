/* The [domain NAME] sections: racks, power supplies and whatever else fails as one. */
#pragma once

#include "platform/platform.h"
#include "runtime/runtime.h"

typedef struct {
  char *name;
  Indices vertices; /* nodes and switches */
} Domain;

typedef struct {
  LIST(Domain) declared;
  /* For placement = topology, each node's domain in the roster: nodes that have the same leaf and declared domains. */
  int32_t *of_node;
  EsrOverlaps overlaps;
} Domains;

/* `homes` are the job's nodes. */
bool domains_read(Domains *domains, const Config *config, const Platform *platform, Indices homes, GError **error);
void domains_clear(Domains *domains);
/* Appends the vertices of a list of domains. The error gives only the cause. */
bool domains_select(const Domains *domains, const char *text, GArray *into, GError **error);
