/* The range, scale, tics and label of a figure's axis. `axis` is gnuplot's name for it. */
#pragma once

#include "report/chart_dimension.h"
#include "report/html_page_builder.h"

typedef enum { QUANTITY_PLAIN, QUANTITY_TIME, QUANTITY_SHARE, QUANTITY_CHANCE } Quantity;

typedef struct {
  double least, most;
} Extent;

/* For results within this extent. Returns the factor that brings them into its unit, and gives its label. */
double axis_of_values(Figure *figure, const char *axis, Quantity quantity, Extent extent, const char *name,
                      char **label);
/* With a tic at each value that has room in so many pixels. With `cells`, numbers too are evenly spaced. Returns the
 * label. */
char *axis_of_dimension(Figure *figure, const char *axis, const Dimension *dimension, int pixels, bool cells);
