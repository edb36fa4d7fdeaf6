/* What the kernels take on a box of a generator's grid.
 *
 * A box of up to 8 points along each axis is set up for real, with a layer of its neighbours around it. Beyond that,
 * every count of the products and of IC(0) is linear in each of the box's lengths. So the boxes with 8 and with 9
 * points along each longer axis give it exactly. */
#pragma once

#include "matrix_generators/generator_table.h"
#include "skeleton/nested_dissection.h"

typedef struct BoxCosts BoxCosts;

/* For each axis, whether there is a neighbour below and above. */
typedef struct {
  bool at[3][2];
} Sides;

/* It belongs to the pool. Any thread may use it. */
BoxCosts *box_costs_create(Pool *pool, MatrixSpec spec, bool symmetric);
MatrixCost box_costs_of_matrix(BoxCosts *costs, Extent box, Sides sides);
FactorCost box_costs_of_factor(BoxCosts *costs, Extent box, bool exact, bool definite);
/* The box whose exact factor is really computed for that: the same, rounded, unless that would take many seconds. */
Extent box_costs_factorised(Extent box, int unknowns);
