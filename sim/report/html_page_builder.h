/* The HTML page of a report, as its sections add text and figures to it. */
#pragma once

#include "report/gnuplot_figure.h"
#include "result/result.h"

/* The columns that the user wants a sweep's figures to show. Each may be NULL. */
typedef struct {
  char *x;
  GStrv y, series, panels;
} FigureChoice;

typedef struct {
  const char *directory;
  const FigureChoice *choice;
  GString *html;
  GError *error; /* the first one; later figures are left out */
} Page;

/* Draws the figure, adds it to the page, and frees it. */
void page_add_figure(Page *page, Figure *figure, const char *title, const char *caption);
void page_add_text(Page *page, const char *element, const char *text);
