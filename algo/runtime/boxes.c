#include "runtime/boxes.h"

int32_t boxes_first(const Boxes *boxes, int axis, int32_t place)
{
  const int32_t points = boxes->points.at[axis], count = boxes->count.at[axis];
  return points / count * place + (place < points % count ? place : points % count);
}

bool boxes_have(const Boxes *boxes, Triple place)
{
  bool have = true;
  for (int axis = 0; axis < 3; axis++)
    have &= place.at[axis] >= 0 && place.at[axis] < boxes->count.at[axis];
  return have;
}

Triple boxes_size(const Boxes *boxes, Triple place)
{
  Triple size = {0};
  for (int axis = 0; axis < 3; axis++)
    size.at[axis] = boxes_first(boxes, axis, place.at[axis] + 1) - boxes_first(boxes, axis, place.at[axis]);
  return size;
}

Triple boxes_place(const Boxes *boxes, int32_t rank)
{
  const int32_t together = (int32_t)triple_product(boxes->block);
  int32_t outer = rank / together, inner = rank % together;
  Triple place = {0};
  for (int axis = 0; axis < 3; axis++) {
    const int32_t block = boxes->block.at[axis], blocks = boxes->count.at[axis] / block;
    place.at[axis] = outer % blocks * block + inner % block;
    outer /= blocks;
    inner /= block;
  }
  return place;
}

int32_t boxes_rank(const Boxes *boxes, Triple place)
{
  int32_t outer = 0, inner = 0;
  for (int axis = 2; axis >= 0; axis--) {
    const int32_t block = boxes->block.at[axis];
    outer = outer * (boxes->count.at[axis] / block) + place.at[axis] / block;
    inner = inner * block + place.at[axis] % block;
  }
  return outer * (int32_t)triple_product(boxes->block) + inner;
}

int32_t boxes_owner(const Boxes *boxes, Triple point)
{
  Triple place = {0};
  for (int axis = 0; axis < 3; axis++) {
    const int32_t thin = boxes->points.at[axis] / boxes->count.at[axis],
                  thick_boxes = boxes->points.at[axis] % boxes->count.at[axis];
    place.at[axis] = point.at[axis] < boxes_first(boxes, axis, thick_boxes) ? point.at[axis] / (thin + 1)
                                                                            : (point.at[axis] - thick_boxes) / thin;
  }
  return boxes_rank(boxes, place);
}
