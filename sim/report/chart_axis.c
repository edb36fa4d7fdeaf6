#include "report/chart_axis.h"

#include "base/units.h"

#include "runtime/sort.h"

#include <math.h>

/* From these ratios of most to least on, an axis is logarithmic. */
static const double wide_settings = 16, wide_results = 50;

static char *label_with(const char *name, const char *unit)
{
  return unit && *unit ? g_strdup_printf("%s (%s)", name, unit) : g_strdup(name);
}

static void say_log_range(Figure *figure, const char *axis, Extent extent)
{
  const double margin = pow(extent.most / extent.least, 0.05);
  figure_say(figure, "set logscale %s\nset %srange [%.9g:%.9g]\n", axis, axis, extent.least / margin,
             extent.most * margin);
}

/* It begins at zero, unless that would flatten all differences. */
static void say_linear_range(Figure *figure, const char *axis, Extent extent)
{
  if (extent.least > 0 && (extent.least < 0.6 * extent.most || extent.most - extent.least < 1e-6 * extent.most))
    extent.least = 0;
  const double margin = extent.most > extent.least ? 0.06 * (extent.most - extent.least) : 1;
  figure_say(figure, "set %srange [%.9g:%.9g]\n", axis, extent.least == 0 ? 0 : extent.least - margin,
             extent.most + margin);
}

double axis_of_values(Figure *figure, const char *axis, Quantity quantity, Extent extent, const char *name,
                      char **label)
{
  const bool wide = quantity != QUANTITY_CHANCE && extent.least > 0 && extent.most >= wide_results * extent.least;
  const TimeUnit unit = units_for_span(wide ? sqrt(extent.least * extent.most) : fabs(extent.most));
  const double scale = quantity == QUANTITY_PLAIN ? 1 : (quantity == QUANTITY_TIME ? 1 / unit.seconds : 100);
  const char *time_name = g_str_equal(unit.name, "us") ? "µs" : unit.name;
  *label = label_with(name, quantity == QUANTITY_PLAIN ? "" : (quantity == QUANTITY_TIME ? time_name : "%"));
  if (quantity == QUANTITY_CHANCE)
    figure_say(figure, "set %srange [0:100]\n", axis);
  else
    (wide ? say_log_range : say_linear_range)(figure, axis, (Extent){scale * extent.least, scale * extent.most});
  return scale;
}

static void say_numbers(Figure *figure, const char *axis, const Dimension *dimension, int pixels)
{
  const guint count = dimension->names->len;
  g_autofree double *numbers = g_memdup2(dimension->numbers, count * sizeof(double));
  qsort(numbers, count, sizeof *numbers, compare_reals);
  const Extent extent = {numbers[0], numbers[count - 1]};
  const bool wide = extent.least > 0 && extent.most >= wide_settings * extent.least;
  const double margin = extent.most > extent.least ? 0.05 * (extent.most - extent.least) : 1;
  if (wide)
    say_log_range(figure, axis, extent);
  else
    figure_say(figure, "set %srange [%.9g:%.9g]\n", axis, extent.least - margin, extent.most + margin);
  figure_say(figure, "set %stics (", axis);
  double taken = -INFINITY;
  for (guint k = 0; k < count; k++) {
    g_autofree char *text = g_strdup_printf(fabs(numbers[k]) < 1e4 ? "%.4g" : "%.7g", numbers[k]);
    const double share = wide ? log(numbers[k] / extent.least) / log(extent.most / extent.least)
                              : (numbers[k] - extent.least) / (20 * margin);
    const double half = LETTER_WIDTH * ((double)strlen(text) + 1) / 2;
    const bool has_room = share * pixels - half >= taken;
    taken = has_room ? share * pixels + half : taken;
    figure_say(figure, "%s'%s' %.9g %d", k > 0 ? ", " : "", has_room ? text : "", numbers[k], !has_room);
  }
  figure_say(figure, ")\n");
}

static void say_names(Figure *figure, const char *axis, const Dimension *dimension, int pixels)
{
  const GPtrArray *names = dimension->names;
  const guint stride = (names->len - 1) / (guint)(pixels / (2 * LINE_HEIGHT)) + 1;
  figure_say(figure, "set %stics (", axis);
  for (guint k = 0; k < names->len; k += stride) {
    figure_say(figure, "%s", k > 0 ? ", " : "");
    figure_quote(figure, names->pdata[k]);
    figure_say(figure, " %u", k);
  }
  const bool crowded = *axis == 'x' && figure_text_width(names) * (int)(names->len / stride) > pixels;
  figure_say(figure, ")\nset %stics format '' %s\nset %srange [-0.5:%g]\n", axis, crowded ? "rotate by 30 right" : "",
             axis, names->len - 0.5);
}

char *axis_of_dimension(Figure *figure, const char *axis, const Dimension *dimension, int pixels, bool cells)
{
  const bool numbers = dimension->numbers && !cells;
  (numbers ? say_numbers : say_names)(figure, axis, dimension, pixels);
  return label_with(dimension->title, numbers ? dimension->unit : NULL);
}
