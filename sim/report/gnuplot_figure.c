#include "report/gnuplot_figure.h"

#include "base/files.h"

#include <string.h>

enum { LONGEST_LABEL = 52 };

const char *time_unit(double largest, double *scale)
{
  *scale = largest >= 1 ? 1 : (largest >= 1e-3 ? 1e3 : 1e6);
  return largest >= 1 ? "s" : (largest >= 1e-3 ? "ms" : "µs");
}

Figure figure_begin(const char *name, int height, const char *header)
{
  Figure figure = {name, g_string_new(""), g_string_new("")};
  figure_row(&figure, "%s", header);
  figure_say(&figure,
             "set encoding utf8\nif (exists('pdf')) {\n"
             "  set terminal pdfcairo size %gin,%gin font 'sans-serif,13' fontscale 0.54 linewidth 1.3 "
             "noenhanced\n"
             "  set output '%s.pdf'\n} else {\n"
             "  set terminal svg size %d,%d font 'sans-serif,13' noenhanced background 'white'\n"
             "  set output '%s.svg'\n}\ndata = '%s.csv'\nset datafile separator comma\nset datafile columnheaders\n"
             "set border 3 lc '#555555'\nset tics nomirror out\nset key above left Left reverse\n",
             FIGURE_WIDTH / 100.0, height / 100.0, name, FIGURE_WIDTH, height, name, name);
  return figure;
}

void figure_row(Figure *figure, const char *format, ...)
{
  va_list arguments;
  va_start(arguments, format);
  g_string_append_vprintf(figure->data, format, arguments);
  g_string_append_c(figure->data, '\n');
  va_end(arguments);
}

void figure_say(Figure *figure, const char *format, ...)
{
  va_list arguments;
  va_start(arguments, format);
  g_string_append_vprintf(figure->script, format, arguments);
  va_end(arguments);
}

/* gnuplot expands backticks, macros and more before it parses a line, so all but plain characters go in as octal. */
void figure_quote(Figure *figure, const char *text)
{
  const glong excess = g_utf8_strlen(text, -1) - LONGEST_LABEL;
  g_string_append(figure->script, excess > 0 ? "\"..." : "\"");
  for (const char *c = excess > 0 ? g_utf8_offset_to_pointer(text, excess + 3) : text; *c; c++) {
    if (g_ascii_isalnum(*c) || strchr(" .,:/=()-+_", *c) || (guchar)*c >= 0x80)
      g_string_append_c(figure->script, *c);
    else
      g_string_append_printf(figure->script, "\\%03o", g_ascii_iscntrl(*c) ? (unsigned)' ' : (unsigned)*c);
  }
  g_string_append_c(figure->script, '"');
}

int figure_text_width(const GPtrArray *texts)
{
  glong letters = 0;
  for (guint k = 0; k < texts->len; k++)
    letters = MAX(letters, g_utf8_strlen(texts->pdata[k], -1));
  return LETTER_WIDTH * (int)MIN(letters, LONGEST_LABEL);
}

static bool run_gnuplot(const char *directory, char *script, bool pdf, GError **error)
{
  g_autofree char *complaint = NULL;
  char *command[] = {(char[]){"gnuplot"},
                     (char[]){"--default-settings"},
                     (char[]){"-e"},
                     pdf ? (char[]){"pdf=1"} : (char[]){"svg=1"},
                     script,
                     NULL};
  int status = 0;
  if (!g_spawn_sync(directory, command, NULL, G_SPAWN_SEARCH_PATH, NULL, NULL, NULL, &complaint, &status, NULL))
    return FAILED(error, "a report needs gnuplot, which could not be started; install gnuplot-nox");
  return status == 0 || FAILED(error, "gnuplot failed on %s/%s: %s", directory, script, complaint);
}

char *figure_draw(const char *directory, const Figure *figure, GError **error)
{
  g_autofree char *data = g_strconcat(figure->name, ".csv", NULL);
  g_autofree char *script = g_strconcat(figure->name, ".gp", NULL);
  g_autofree char *path = g_strdup_printf("%s/%s.svg", directory, figure->name);
  char *svg = NULL;
  if (!file_write_in(directory, data, figure->data->str, error) ||
      !file_write_in(directory, script, figure->script->str, error) || !run_gnuplot(directory, script, false, error) ||
      !run_gnuplot(directory, script, true, error))
    return NULL;
  if (!g_file_get_contents(path, &svg, NULL, NULL) || !strstr(svg, "<svg"))
    error_set(error, EXIT_INTERNAL, "gnuplot drew nothing for %s/%s", directory, script);
  return svg;
}
