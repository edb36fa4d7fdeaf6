/* The linear system that a scenario names. It is loaded in stages, since a cached solve needs none of it. */
#pragma once

#include "problem/grid_layout.h"
#include "skeleton/skeleton.h"

typedef struct Problem {
  const Scenario *scenario;
  const struct Problem *original; /* if this is the same system on fewer ranks; otherwise NULL */
  Sparse *A, *preconditioner;
  double *b, *guess;
  bool solving;      /* decides the memory that is expected */
  bool unused_rhs;   /* the matrix's file has one, and the scenario names none */
  GridLayout layout; /* under a partition into boxes */
  int32_t *partition;
  int32_t *order; /* the user's number of each row above; NULL if they are the same */
  EsrInput input;
  /* In that mode. Of a grid, it takes the place of all of the above but the layout. */
  Skeleton *skeleton;
  GHashTable *estimates; /* the counts of iterations that were found for it, by what they are for */
  bool loaded;
  Warnings warnings; /* they name keys and no files, since the cache keeps them by content */
} Problem;

Problem *problem_new(const Scenario *scenario, bool solving);
void problem_free(Problem *problem);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Problem, problem_free)

/* Adds the content of the files that these settings read, and the text of the generators. */
bool problem_digest(const Config *config, const EsrSettings *settings, GChecksum *checksum, GError **error);
/* Loads A and the partition, or the skeleton, which is all that a plan needs. */
bool problem_load_pattern(Problem *problem, GError **error);
/* Loads everything, and refuses what the scenario's solver cannot take. */
bool problem_load(Problem *problem, GError **error);
/* Takes a vector back to the user's order of rows, and frees it. */
double *problem_restore_order(const Problem *problem, double *vector);

/* These need the pattern. The first is what the solver gets. */
static inline const EsrInput *problem_input(const Problem *problem)
{
  return problem->skeleton ? &problem->skeleton->input : &problem->input;
}

static inline int64_t problem_rows(const Problem *problem)
{
  return problem->skeleton ? problem->skeleton->rows : problem->A->rows;
}

static inline int64_t problem_nonzeros(const Problem *problem)
{
  return problem->skeleton ? problem->skeleton->nonzeros : sparse_nonzeros(problem->A);
}

/* A rank of that input, without a runtime. */
Rank problem_rank(const Problem *problem, int id);

static inline int32_t problem_users_row(const Problem *problem, int32_t row)
{
  return problem->order && row < problem->A->rows ? problem->order[row] : row;
}
