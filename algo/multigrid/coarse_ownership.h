/* Which rank owns a row of a coarse level. Only every `stride`th rank has any, and takes those of the ranks up to the
 * next. So the ranks that are left stay spread over the machine. */
#pragma once

#include "multigrid/level.h"

/* For a level of so many rows, below one with that stride. */
int32_t coarse_stride(double rows, int ranks, int32_t finer_stride);
/* Whether a level is small enough to be factorised, on the one rank that has it. */
bool coarse_is_last(double rows, int ranks, int32_t stride);

typedef struct {
  double total; /* the rows of the coarser level */
  int32_t stride;
  int32_t own;       /* those that this rank owns */
  int64_t first_key; /* of those that it has made, which follow each other */
} CoarseRows;

/* Collective. */
EsrStatus coarse_rows_assign(const Level *level, int32_t made, Pool *pool, CoarseRows *rows);
