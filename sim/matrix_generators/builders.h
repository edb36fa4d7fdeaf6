/* The functions that build a matrix, which the table in generator_table.c names. */
#pragma once

#include "matrix_generators/grid.h"

Sparse *generate_differences(const Grid *grid);
Sparse *generate_hpcg(const Grid *grid);
Sparse *generate_circuit(const Grid *grid);
Sparse *generate_simplices(const Grid *grid);
Sparse *generate_elastic_simplices(const Grid *grid);
Sparse *generate_elastic_bricks(const Grid *grid);
