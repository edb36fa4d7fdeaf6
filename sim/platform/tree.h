/* A fat tree, numbered like SimGrid's. Level 0 holds the nodes and level 1 the leaves.
 *
 * Nodes and switches are vertices, counted level after level. A cable is named by its lower end and the port there:
 * port p leads to parent p % up, on parallel cable p / up. */
#pragma once

#include "base/error.h"
#include "base/limits.h"

typedef struct {
  int levels;
  /* Element l describes the cables between levels l and l + 1. */
  int32_t down[MAX_LEVELS], up[MAX_LEVELS], cables[MAX_LEVELS];
  double latency[MAX_LEVELS], bandwidth[MAX_LEVELS];
  /* Derived by tree_finish(). */
  int32_t below[MAX_LEVELS + 1]; /* the nodes under a vertex of this level */
  int32_t peers[MAX_LEVELS + 1]; /* the vertices of this level over the same nodes */
  int32_t first_vertex[MAX_LEVELS + 2], first_cable[MAX_LEVELS + 1];
} Tree;

typedef struct {
  int level; /* of its lower end */
  int32_t lower, upper, parallel;
} Cable;

/* Refuses a tree past the limits. */
bool tree_finish(Tree *tree, GError **error);

static inline int32_t tree_width(const Tree *tree, int level)
{
  return tree->first_vertex[level + 1] - tree->first_vertex[level];
}

static inline int32_t tree_vertex_count(const Tree *tree)
{
  return tree->first_vertex[tree->levels + 1];
}

static inline int32_t tree_cable_count(const Tree *tree)
{
  return tree->first_cable[tree->levels];
}

static inline int32_t tree_ports(const Tree *tree, int level)
{
  return tree->up[level] * tree->cables[level];
}

int tree_level(const Tree *tree, int32_t vertex);
int32_t tree_cable_at(const Tree *tree, int32_t vertex, int32_t port);
Cable tree_cable(const Tree *tree, int32_t cable);
/* The bandwidth that the nodes under a switch of this level can send, over the bandwidth that leads up from there. */
double tree_oversubscription(const Tree *tree, int level);
/* "node:5", "leaf:3", "spine:0" or "2:7". */
char *tree_vertex_name(const Tree *tree, int32_t vertex);

/* What is broken. Both arrays may be NULL for a whole tree. */
typedef struct {
  bool *vertex_down, *cable_down;
} Damage;

/* Fills `hops` with the route between two nodes: 2 * cable on the way up, 2 * cable + 1 on the way down. Without
 * damage it is SimGrid's d-mod-k route. Returns false if there is none. */
bool tree_route(const Tree *tree, Damage damage, int32_t from, int32_t to, GArray *hops);
/* Marks the nodes that are up and in the part of the network that has the most of those marked so far. */
void tree_largest_part(const Tree *tree, Damage damage, bool *reachable);
