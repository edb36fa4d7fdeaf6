/* The ranks as SMPI processes: their start, their messages and their work. engine.c builds the platform under them. */
#pragma once

#include "engine/engine_interface.h"

#include <simgrid/forward.h>

/* A second MPI process on a rank's host, which takes the turns of its open sums. */
typedef struct {
  sg_sem_t asked, done;
  double *values;
  int count;
  bool open; /* if it is asked while none is, it ends */
} Agent;

typedef struct {
  Network *network;
  GPtrArray *hosts; /* the nodes; and where ranks share their adapters, one more for each of those */
  GPtrArray *links; /* by the platform's numbers; or, where SimGrid routes, in the order in which they were asked for */
  GHashTable *link_numbers; /* of those */
  bool asks_back;           /* under the model with acknowledgements, SimGrid asks for each route and then for theirs */
  GArray *numbers;
  GPtrArray *route;
  int processes; /* the ranks, and then their agents if the method needs them */
  sg_actor_t *actors;
  Agent *agents;
  int runs;
  RankBody body;
  void *data;
  char *filler; /* bytes to send from, and as many to receive into */
  size_t filler_bytes;
  void *shared; /* stands for the buffers of long messages */
} Smpi;

/* As in an Engine. */
void ranks_run(void *self, RankBody body, void *data);
void ranks_exchange(void *self, int rank, const Posting *posting);
void ranks_reduce(void *self, const Team *team, int rank, EsrReduction reduction, double *values, int count);
void ranks_sum_start(void *self, int rank, double *values, int count);
void ranks_sum_finish(void *self, int rank);
void ranks_work(void *self, int rank, WorkTime time, Resource resource);
