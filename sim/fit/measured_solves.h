/* The iterations that a user has timed, as CSV, as HPCG's output or as PETSc's -log_view. */
#pragma once

#include "base/error.h"
#include "base/list.h"
#include "base/warnings.h"
#include "runtime/boxes.h"

typedef struct {
  char *place;                   /* file:line */
  int32_t nodes, ranks_per_node; /* 0 where the file has only the ranks, or only the nodes */
  int32_t ranks;
  Triple box, process_grid; /* of HPCG; otherwise zeros */
  double seconds;           /* of an iteration */
} MeasuredSolve;

typedef LIST(MeasuredSolve) MeasuredSolves;

/* Adds all the runs in the file. */
bool measured_solves_read(const char *path, MeasuredSolves *solves, Warnings *warnings, GError **error);
/* Gives each its nodes and its ranks on a node, which are `ranks_per_node` unless it says otherwise. Then sorts them by
 * their size, and makes one of equal jobs, with their median time. */
bool measured_solves_settle(MeasuredSolves *solves, int32_t ranks_per_node, GError **error);
void measured_solves_clear(MeasuredSolves *solves);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MeasuredSolves, measured_solves_clear)

/* The readers. The last two add nothing for a file that is not theirs. */
bool solves_read_csv(const char *path, MeasuredSolves *solves, Warnings *warnings, GError **error);
bool solves_read_hpcg(const char *path, GStrv lines, MeasuredSolves *solves, Warnings *warnings, GError **error);
bool solves_read_petsc(const char *path, GStrv lines, MeasuredSolves *solves, Warnings *warnings, GError **error);
/* For those: takes the place, and refuses figures that no run can have. */
bool solves_add(MeasuredSolves *solves, MeasuredSolve solve, GError **error);
