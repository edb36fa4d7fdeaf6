/* A result against a setting, as series in panels with common axes, or as a heat map. */
#pragma once

#include "report/chart_axis.h"

enum { COLOURS = 8, MOST_SERIES = 32 };

/* The first three are indices in their dimensions. NAN is a value or a bar that is missing. */
typedef struct {
  guint x, series, panel;
  double value, low, high;
} Mark;

typedef struct {
  const char *name; /* of its files, which are numbered */
  const char *title, *caption, *label;
  Quantity quantity;
  const Dimension *x, *series, *panels;
  guint columns; /* of panels; 0 if any will do */
  bool heat_map; /* with the series as its rows */
  LIST(Mark) marks;
} Chart;

/* Sorts the marks. Returns false, and draws nothing, if none has a value. */
bool page_add_chart(Page *page, Chart *chart);
