/* Block Jacobi where many ranks have the same diagonal block, as on a grid. Each different block is factorised once,
 * and a group of ranks that have it is solved at once, in the lanes of a vector. */
#pragma once

#include "base/thread_pool.h"
#include "problem/problem.h"

typedef struct EqualBlocks EqualBlocks;

/* Where a rank's rows of r and z are, in z = M^-1 r. */
typedef struct {
  const double *r;
  double *z;
} BlockVectors;

/* Returns NULL unless groups are quicker than single blocks on the threads at hand. The bits are the same either way.
 */
EqualBlocks *equal_blocks_find(const Problem *problem, const EsrSettings *settings);
void equal_blocks_free(EqualBlocks *blocks);
/* The ranks' own set-up must have succeeded. A factor charges its work to `view`. */
void equal_blocks_factorise(EqualBlocks *blocks, Rank view, ThreadPool *threads);
/* `vectors` has those of each rank. */
void equal_blocks_solve(const EqualBlocks *blocks, const BlockVectors *vectors, ThreadPool *threads);
