/* A grid cut into boxes, one for each rank.
 *
 * Along an axis of n points and P boxes, the first n mod P boxes have one point more. The box at (px, py, pz) belongs
 * to the rank px + PX (py + PY pz). If each node takes a block of boxes, the blocks are numbered in that way, and so
 * are the boxes inside a block. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* Three whole numbers, for x, y and z. */
typedef struct {
  int32_t at[3];
} Triple;

typedef struct {
  Triple points; /* of the whole grid */
  Triple count;  /* the process grid */
  Triple block;  /* a node's boxes; all 1 if its ranks just follow each other */
} Boxes;

static inline int64_t triple_product(Triple triple)
{
  return (int64_t)triple.at[0] * triple.at[1] * triple.at[2];
}

/* The first point of the box at that place on an axis. One past the last box gives the end of the axis. */
int32_t boxes_first(const Boxes *boxes, int axis, int32_t place);
bool boxes_have(const Boxes *boxes, Triple place);
Triple boxes_size(const Boxes *boxes, Triple place);
Triple boxes_place(const Boxes *boxes, int32_t rank);
int32_t boxes_rank(const Boxes *boxes, Triple place);
/* The rank that owns a point. */
int32_t boxes_owner(const Boxes *boxes, Triple point);
