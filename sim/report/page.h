/* A report: one HTML page with its figures inline. gnuplot draws each one, and its script, data, SVG and PDF stay in
 * the folder. */
#pragma once

#include "result/result.h"

/* In pixels. The last two are generous for the font. */
enum { FIGURE_WIDTH = 900, LETTER_WIDTH = 8, LINE_HEIGHT = 18 };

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

typedef struct {
  const char *name;
  GString *data;   /* CSV with a header, which the script knows as `data` */
  GString *script; /* users' text gets in only through figure_quote() */
} Figure;

#define BLUE "'#0072b2'"
#define ORANGE "'#e69f00'"
#define RED "'#d55e00'"
#define GREEN "'#009e73'"
#define GREY "'#999999'"
#define HEAT_PALETTE "set palette defined (0 '#fde725', 1 '#5ec962', 2 '#21918c', 3 '#3b528b', 4 '#440154')\n"

Figure figure_begin(const char *name, int height, const char *header);
void figure_row(Figure *figure, const char *format, ...) G_GNUC_PRINTF(2, 3);
void figure_say(Figure *figure, const char *format, ...) G_GNUC_PRINTF(2, 3);
/* Appends a gnuplot string to the script. Long text is shortened. */
void figure_quote(Figure *figure, const char *text);
/* Of the longest of these, as it would be shortened. */
int figure_text_width(const GPtrArray *texts);
/* Draws the figure, adds it to the page, and frees it. */
void page_add_figure(Page *page, Figure *figure, const char *title, const char *caption);
void page_add_text(Page *page, const char *element, const char *text);

/* A unit of time that suits values up to `largest`, and the number of them in a second. */
const char *time_unit(double largest, double *scale);

void report_run(Page *page, const Result *result, const RunDetails *details);
void report_machine(Page *page, const RunDetails *details);
void report_bounds(Page *page, const PlanResult *plan);
bool report_sweep(Page *page, const SweepResult *sweep, GError **error);
void report_advice(Page *page, const AdviceResult *advice);

/* Writes DIRECTORY/report.html from the results there. */
bool report_write(const char *directory, const FigureChoice *choice, GError **error);
