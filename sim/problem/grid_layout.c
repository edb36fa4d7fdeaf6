#include "problem/grid_layout.h"

#include "base/text.h"
#include "precond/precond.h"

#include <inttypes.h>

static const char section[] = "problem";

bool grid_layout_exists(const Scenario *scenario)
{
  const char *text = setting_text(scenario->config, section, "matrix");
  MatrixSpec spec = {0};
  if (generator_named(text))
    matrix_spec_parse(text, &spec, NULL);
  return spec.generator && spec.generator->dimensions > 1;
}

/* Of `product` boxes, which are the `owners`. */
static bool read_triple(const Entry *entry, int dimensions, int32_t product, const char *owners, Triple *triple,
                        GError **error)
{
  g_autofree char *lower = g_ascii_strdown(entry->value, -1);
  g_auto(GStrv) words = text_split(lower, "x");
  const int count = (int)g_strv_length(words);
  bool fine = count == dimensions || count == 3;
  for (int axis = 0; fine && axis < count; axis++) {
    int64_t number = 0;
    fine = text_to_integer(words[axis], &number) && number >= 1 && (axis < dimensions || number == 1);
    if (fine && number > product)
      return BAD_ENTRY(entry, error, "that makes %" PRId64 " boxes along %c alone, but %s %d rank%s", number,
                       "xyz"[axis], owners, product, product == 1 ? "" : "s");
    triple->at[axis] = (int32_t)number;
  }
  if (!fine)
    return BAD_ENTRY(entry, error, "this grid has %d dimensions, so give the boxes along each, like %s", dimensions,
                     dimensions == 3 ? "4x2x2" : "4x2");
  return triple_product(*triple) == product ||
         BAD_ENTRY(entry, error, "that makes %" PRId64 " boxes, but %s %d rank%s", triple_product(*triple), owners,
                   product, product == 1 ? "" : "s");
}

static bool read_process_grid(const Scenario *scenario, int dimensions, Boxes *boxes, GError **error)
{
  const Config *config = scenario->config;
  const Entry *given = setting_given(config, section, "process-grid");
  if (!given)
    return (scenario->per_rank ? boxes_choose_repeats(boxes, dimensions, scenario->ranks)
                               : boxes_choose_cuts(boxes, scenario->ranks)) ||
           BAD_SETTING(config, section, "partition", error,
                       "no process grid of %d ranks gives each a point of this grid; choose other numbers, or %s",
                       scenario->ranks,
                       scenario->settings.preconditioner->holds == HOLDS_GRIDS ? "preconditioner = amg"
                                                                               : "partition = rows");
  if (!read_triple(given, dimensions, scenario->ranks, "the job has", &boxes->count, error))
    return false;
  for (int axis = 0; axis < dimensions; axis++) {
    if (!scenario->per_rank && boxes->count.at[axis] > boxes->points.at[axis])
      return BAD_ENTRY(given, error, "the grid has only %d points along %c, so some boxes would be empty",
                       boxes->points.at[axis], "xyz"[axis]);
    if (boxes->count.at[axis] % boxes->block.at[axis] != 0)
      return BAD_SETTING(config, section, "node-grid", error, "%d does not divide the %d boxes along %c",
                         boxes->block.at[axis], boxes->count.at[axis], "xyz"[axis]);
  }
  return true;
}

static Triple points_of(const Grid *grid)
{
  return (Triple){{grid->size[0], grid->size[1], grid->size[2]}};
}

bool grid_layout_read(const Scenario *scenario, GridLayout *layout, GError **error)
{
  const Config *config = scenario->config;
  const Entry *matrix = setting_given(config, section, "matrix"), *block = setting_given(config, section, "node-grid");
  if (!grid_layout_exists(scenario))
    return BAD_SETTING(
        config, section, scenario->per_rank ? "size" : "partition", error,
        "this needs a generator with a grid, like hpcg:32; for this matrix, use partition = metis or file");
  if (!matrix_spec_parse(matrix->value, &layout->spec, error)) {
    entry_blame(matrix, error);
    return false;
  }
  Boxes *boxes = &layout->boxes;
  *boxes = (Boxes){points_of(&layout->spec.grid), {{1, 1, 1}}, {{1, 1, 1}}};
  if (scenario->partitioner != PARTITION_BOXES)
    return true;
  const int dimensions = layout->spec.grid.dimensions;
  const bool compact = block && !g_ascii_strcasecmp(block->value, "auto");
  if ((block && !compact &&
       !read_triple(block, dimensions, scenario->ranks_per_node, "a node has", &boxes->block, error)) ||
      !read_process_grid(scenario, dimensions, boxes, error))
    return false;
  if (scenario->per_rank && !matrix_spec_repeat(&layout->spec, boxes->count.at, error)) {
    entry_blame(matrix, error);
    return false;
  }
  boxes->points = points_of(&layout->spec.grid);
  if (compact)
    boxes_choose_block(boxes, scenario->ranks_per_node);
  return true;
}

int32_t grid_layout_owner(const GridLayout *layout, int32_t row)
{
  const int32_t *size = layout->spec.grid.size, point = row / layout->spec.generator->unknowns;
  return boxes_owner(&layout->boxes, (Triple){{point % size[0], point / size[0] % size[1], point / size[0] / size[1]}});
}

char *grid_layout_text(GridLayout grid)
{
  g_autofree char *points = triple_text(grid.boxes.points, grid.spec.grid.dimensions);
  g_autofree char *boxes = triple_text(grid.boxes.count, grid.spec.grid.dimensions);
  return g_strdup_printf("%s:%s cut into %s boxes", grid.spec.generator->name, points, boxes);
}
