/* The products of distributed sparse matrices that algebraic multigrid needs. Both are collective. */
#pragma once

#include "multigrid/keyed_rows.h"

/* a b. The columns of a are a rank's rows of b, and then the rows that the halo brings. */
EsrStatus distributed_product(const Halo *halo, const Csr *a, const LocalRows *b, Pool *pool, LocalRows *product);
/* a' b, for two matrices with the same rows. The halo brings the ghosts of a. */
EsrStatus distributed_transposed_product(const Halo *halo, const LocalRows *a, const LocalRows *b, Pool *pool,
                                         LocalRows *product);
