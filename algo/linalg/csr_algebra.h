/* Transposes and products of local sparse matrices. Their columns need not ascend. */
#pragma once

#include "linalg/csr.h"
#include "runtime/rank_context.h"

/* Its columns ascend. */
Csr csr_transpose(Pool *pool, const Csr *a, int32_t columns);
/* a b, where b has so many columns. Charges its work. */
Csr csr_multiply(const Rank *rank, Pool *pool, const Csr *a, const Csr *b, int32_t columns);
