/* format := '(' item { [','] item } ')'
 * item   := [repeat] format | [repeat] letter width ['.' decimals] ['E' digits] | [count] 'X' | [sign] factor 'P' */
#include "matrix_formats/fortran_format_parser.h"

#include <string.h>

enum { MOST_EDITS = 10000, MOST_DEPTH = 8, LARGEST_NUMBER = 10000, WIDEST_FIELD = 99 };

/* Blanks mean nothing in a format. */
static char peek(const char **text)
{
  *text += strspn(*text, " \t");
  return g_ascii_toupper(**text);
}

static bool accept(const char **text, const char *word)
{
  const char *rest = *text;
  for (; *word; word++, rest++)
    if (peek(&rest) != *word)
      return false;
  *text = rest;
  return true;
}

/* -1 if there is none. */
static int number(const char **text)
{
  int value = -1;
  for (; g_ascii_isdigit(peek(text)); ++*text)
    value = MIN(MAX(value, 0) * 10 + (**text - '0'), LARGEST_NUMBER + 1);
  return value;
}

static bool parse_field(const char **text, FortranFormat *format)
{
  const bool integer = accept(text, "I");
  if (!integer && !accept(text, "ES") && !accept(text, "EN") && !accept(text, "E") && !accept(text, "D") &&
      !accept(text, "F") && !accept(text, "G"))
    return false;
  const int width = number(text), decimals = accept(text, ".") ? number(text) : 0;
  if (width < 1 || width > WIDEST_FIELD || decimals < 0 || decimals > WIDEST_FIELD ||
      (!integer && accept(text, "E") && number(text) < 1))
    return false;
  *LIST_ADD(format->edits) = (Edit){integer ? EDIT_INTEGER : EDIT_REAL, width, integer ? 0 : decimals};
  return true;
}

static bool parse_group(const char **text, FortranFormat *format, int depth);

static bool parse_item(const char **text, FortranFormat *format, int depth)
{
  if (accept(text, "SP") || accept(text, "SS") || accept(text, "S") || accept(text, "BN"))
    return true;
  const int sign = accept(text, "-") ? -1 : accept(text, "+"), count = number(text), repeats = count < 0 ? 1 : count;
  if (accept(text, "P")) {
    *LIST_ADD(format->edits) = (Edit){EDIT_SCALE, sign < 0 ? -count : count, 0};
    return count >= 0 && count <= WIDEST_FIELD;
  }
  if (sign != 0 || repeats == 0)
    return false;
  if (accept(text, "X")) {
    *LIST_ADD(format->edits) = (Edit){EDIT_SKIP, repeats, 0};
    return true;
  }
  const guint first = format->edits.count;
  const bool group = peek(text) == '(';
  if (group && depth == 1)
    format->again = first;
  if (group ? !parse_group(text, format, depth + 1) : !parse_field(text, format))
    return false;
  const guint length = format->edits.count - first;
  if (first + (uint64_t)length * (guint)repeats > MOST_EDITS)
    return false;
  for (guint k = 0; k < length * (guint)(repeats - 1); k++) {
    const Edit edit = format->edits.at[first + k];
    *LIST_ADD(format->edits) = edit;
  }
  return true;
}

static bool parse_group(const char **text, FortranFormat *format, int depth)
{
  if (depth > MOST_DEPTH || !accept(text, "("))
    return false;
  do {
    if (!parse_item(text, format, depth) || format->edits.count > MOST_EDITS)
      return false;
    accept(text, ",");
  } while (!accept(text, ")"));
  return true;
}

bool fortran_format_parse(const char **text, FortranFormat *format)
{
  bool reads = false;
  if (parse_group(text, format, 1))
    for (guint k = format->again; k < format->edits.count; k++)
      reads |= format->edits.at[k].kind <= EDIT_REAL;
  return reads;
}

/* A scale factor lasts until the next, from one line to another too. */
FortranFields fortran_format_line(const FortranFormat *format, bool first)
{
  FortranFields fields = {0};
  int column = 0, scale = 0;
  for (guint k = 0; !first && k < format->edits.count; k++)
    scale = format->edits.at[k].kind == EDIT_SCALE ? format->edits.at[k].width : scale;
  for (guint k = first ? 0 : format->again; k < format->edits.count; k++) {
    const Edit edit = format->edits.at[k];
    if (edit.kind <= EDIT_REAL)
      *LIST_ADD(fields) = (FortranField){column, edit.width, edit.decimals, edit.kind == EDIT_REAL ? scale : 0};
    if (edit.kind == EDIT_SCALE)
      scale = edit.width;
    else
      column += edit.width;
  }
  return fields;
}
