/* One figure, as CSV data and a gnuplot script. Both stay in the report's folder, with the SVG and the PDF. */
#pragma once

#include "base/error.h"

/* In pixels. The last two are generous for the font. */
enum { FIGURE_WIDTH = 900, LETTER_WIDTH = 8, LINE_HEIGHT = 18 };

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
/* Writes the files, runs gnuplot, and returns the SVG. */
char *figure_draw(const char *directory, const Figure *figure, GError **error);

/* A unit of time that suits values up to `largest`, and the number of them in a second. */
const char *time_unit(double largest, double *scale);
