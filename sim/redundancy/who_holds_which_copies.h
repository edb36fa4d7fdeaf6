/* The redundancy of all ranks at once, from the matrix's pattern and the library's own placement. */
#pragma once

#include "engine/engine_interface.h"
#include "linalg/halo_exchange.h"
#include "problem/problem.h"
#include "result/result.h"

typedef struct {
  const Problem *problem;
  Pool *pool;
  Channels *sends;   /* for each rank i, the sets S_ik */
  Channels *backups; /* and d_ik with R_ik, for k = 1 ... rounds */
  int rounds;
} Plan;

/* The problem's pattern must be loaded. */
Plan *plan_create(const Problem *problem);
void plan_free(Plan *plan);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Plan, plan_free)

/* Who gets a rank's elements: in the product, if copies ride in that, and besides. */
typedef struct {
  Channels sends, extra;
} Holders;

Holders plan_holders(const Plan *plan, const EsrRoster *roster, const EsrSettings *settings, int rank, Pool *pool);
/* As below, with the copies that these settings would place on this roster. */
bool plan_would_survive(const Plan *plan, const EsrRoster *roster, const EsrSettings *settings, const GArray *lost);
/* Whether every row of the lost ranks, which ascend, has a copy on another rank. */
bool plan_survives(const Plan *plan, const GArray *lost);

/* Of a rank's elements, counted by the other groups that hold them. `group` has a number for each rank. */
typedef struct {
  int32_t fewest;    /* INT32_MAX for a rank without rows */
  int64_t below_phi; /* the elements with fewer groups than there are copies */
} HolderCount;
HolderCount plan_count_holders(const Plan *plan, int rank, bool with_extra, const int32_t *group);

enum { ALL_ROUNDS = -1 };
/* The Flows to d_ik of one round, counted from 0, or all of the product's. With `extra`, R_ik rides along. */
GArray *plan_flows(const Plan *plan, int round, bool extra);

/* The largest block of rows, and how the nonzeros are spread. */
PartitionResult plan_describe_partition(const Plan *plan);
