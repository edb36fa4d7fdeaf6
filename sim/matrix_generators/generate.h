/* Matrices from a name and a size, like poisson3d:64. */
#pragma once

#include "matrix/memory_footprint.h"

/* Whether the text begins with a generator's name and a colon. */
bool generator_named(const char *text);
/* The error gives only the cause. */
Sparse *generate(const char *text, Footprint footprint, GError **error);
/* For messages. */
char *generator_list(void);

/* A box of grid points, x fastest, with zero boundary values around it. A square has size[2] = 1. */
typedef struct {
  int dimensions;
  int32_t size[3];
  double parameter;
} Grid;

/* A number in [0, 1) that depends on nothing but `key`. */
double generator_noise(uint64_t key);

Sparse *generate_simplices(const Grid *grid);
Sparse *generate_elastic_simplices(const Grid *grid);
Sparse *generate_elastic_bricks(const Grid *grid);
