/* Where the parts of a network stand in its figure. The unit is a pixel, and y runs downwards. */
#pragma once

#include "topology/graph.h"

enum { LAYOUT_WIDTH = 860 };

typedef struct {
  double x, y;
} Point;

typedef struct {
  Point centre;
  double half_width, half_height;
} Box;

typedef struct {
  int32_t cable;
  Point from, to;
} Stroke;

typedef struct {
  char *text;
  Point at;
  enum { LEGEND_FROM, LEGEND_AROUND, LEGEND_HANGING } anchor; /* the last runs upwards, and ends there */
} Legend;

typedef struct {
  const Graph *graph;
  char *const *names; /* of a fabric's switches, or NULL */
  const bool *shown;  /* for each cable */
  /* What the functions below fill in. */
  double height;
  Box *boxes; /* for each vertex */
  LIST(Stroke) strokes;
  LIST(Legend) legends;
  const char *caption;
} Layout;

/* Switches in rows by level, and the nodes in columns under their leaves. */
void layout_levels(Layout *layout);
/* Two dimensions as a grid, and a panel for each place in the others. Nodes without switches fill one grid. */
void layout_grid(Layout *layout);
/* Routers round a circle, with their nodes outside it and their cables inside. */
void layout_circle(Layout *layout);

/* For those. A cable that bends towards a point, and a legend whose text the layout takes. */
void layout_curve(Layout *layout, int32_t cable, Point from, Point towards, Point to);
void layout_legend(Layout *layout, Legend legend);
