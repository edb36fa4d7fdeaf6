/* Fields may touch, so columns decide. But a line that was typed anew has lost its columns. It is then read word by
 * word, each number as it stands, provided that it has as many words as the format has fields. */
#include "matrix_formats/fortran_number_reader.h"

#include "base/text.h"
#include "matrix_formats/reader_common.h"

#include <math.h>
#include <string.h>

/* Punched cards kept their last columns for a serial number. */
enum { LONGEST_WORD = 100, CARD_COLUMNS = 72 };
static const char blanks[] = " \t\x1a";

char *fortran_next_line(Source *source)
{
  char *line = source_line(source);
  while (line && line[strspn(line, blanks)] == '\0')
    line = source_line(source);
  return line;
}

FortranReader fortran_reader_start(Source *source, size_t indent, const FortranFormat *format, int64_t count)
{
  return (FortranReader){source, indent, fortran_format_line(format, true), fortran_format_line(format, false),
                         .left = count};
}

void fortran_reader_clear(FortranReader *reader)
{
  g_free(reader->first_line.at);
  g_free(reader->later_lines.at);
}

typedef enum { OUT_OF_COLUMNS, INSIDE_COLUMNS, FLUSH_RIGHT } Alignment;

/* Old compilers left a blank for an exponent's plus sign. */
static Alignment alignment_of_field(const char *text, size_t width)
{
  size_t first = 0, end = width;
  while (first < width && text[first] == ' ')
    first++;
  while (end > first && text[end - 1] == ' ')
    end--;
  for (size_t k = first + 1; k < end; k++)
    if (text[k] == ' ' && !strchr("eEdD", text[k - 1]))
      return OUT_OF_COLUMNS;
  if (first < end && end == width)
    return FLUSH_RIGHT;
  return memchr(text, '.', width) ? INSIDE_COLUMNS : OUT_OF_COLUMNS;
}

static Alignment alignment_of(const FortranReader *reader)
{
  const char *line = reader->line;
  const size_t length = strlen(line);
  Alignment worst = strchr(line, '\t') ? OUT_OF_COLUMNS : FLUSH_RIGHT;
  size_t at = 0;
  for (const FortranField *field = reader->field; field < reader->end && worst != OUT_OF_COLUMNS; field++) {
    const size_t column = (size_t)field->column, width = (size_t)field->width;
    if (column >= length || (at < column && at + strspn(line + at, " ") < column))
      return OUT_OF_COLUMNS;
    at = MIN(column + width, length);
    Alignment own = alignment_of_field(line + column, at - column);
    if (own == FLUSH_RIGHT && at < column + width)
      own = memchr(line + column, '.', at - column) ? INSIDE_COLUMNS : OUT_OF_COLUMNS;
    worst = MIN(worst, own);
  }
  const size_t more = at + strspn(line + at, blanks),
               full = (size_t)reader->end[-1].column + (size_t)reader->end[-1].width;
  const bool serial = more >= CARD_COLUMNS && length <= 80 && full <= CARD_COLUMNS;
  return more == length || serial ? worst : OUT_OF_COLUMNS;
}

static int64_t count_words(const char *line)
{
  int64_t words = 0;
  for (line += strspn(line, blanks); *line; line += strspn(line, blanks), words++)
    line += strcspn(line, blanks);
  return words;
}

static bool begin_line(FortranReader *reader, GError **error)
{
  const FortranFields fields = reader->lines++ == 0 ? reader->first_line : reader->later_lines;
  const char *line = fortran_next_line(reader->source);
  if (!line)
    return BAD_SOURCE(reader->source, error, "the file ends with fewer entries than declared");
  const int64_t expected = MIN(fields.count, reader->left);
  reader->line = line + MIN(reader->indent, strspn(line, " \t"));
  reader->field = fields.at;
  reader->end = fields.at + expected;
  const Alignment alignment = alignment_of(reader);
  const int64_t words = alignment == FLUSH_RIGHT ? 0 : count_words(reader->line);
  reader->rest = words == expected ? reader->line : NULL;
  if (reader->rest || alignment != OUT_OF_COLUMNS)
    return true;
  return BAD_SOURCE(reader->source, error,
                    "this line is not in the columns of its format, and has %s entries than the %" PRId64
                    " that belong here",
                    words < expected ? "fewer" : "more", expected);
}

static const FortranField *next_word(FortranReader *reader, char *word, GError **error)
{
  if (reader->field == reader->end && !begin_line(reader, error))
    return NULL;
  const FortranField *field = reader->field++;
  const char *text = reader->rest ? reader->rest + strspn(reader->rest, blanks) : reader->line + field->column;
  const size_t length = reader->rest ? strcspn(text, blanks) : strnlen(text, (size_t)field->width);
  if (length >= LONGEST_WORD) {
    source_error(reader->source, error, "'%.40s...' is too long for a number", text);
    return NULL;
  }
  for (size_t k = 0; k < length; k++)
    if (text[k] != ' ')
      *word++ = text[k];
  *word = '\0';
  reader->rest = reader->rest ? text + length : NULL;
  reader->left--;
  return field;
}

bool fortran_read_index(FortranReader *reader, int64_t most, const char *what, int32_t *index, GError **error)
{
  char word[LONGEST_WORD];
  int64_t value = 0;
  if (!next_word(reader, word, error))
    return false;
  if (!text_to_integer(word, &value) || value < 1 || value > most)
    return BAD_SOURCE(reader->source, error, "the %s '%s' is out of range: it must be one of 1-%" PRId64, what, word,
                      most);
  *index = (int32_t)value;
  return true;
}

bool fortran_read_real(FortranReader *reader, double *value, GError **error)
{
  char word[LONGEST_WORD];
  const FortranField *field = next_word(reader, word, error);
  if (!field)
    return false;
  if (!parse_real(word, value))
    return BAD_SOURCE(reader->source, error, "'%s' is not a number", word);
  if (reader->rest)
    return true;
  if (!strchr(word, '.') && field->decimals > 0 && *value != 0) {
    *value /= pow(10, field->decimals);
    reader->implied_line = reader->implied_line > 0 ? reader->implied_line : source_line_number(reader->source);
  }
  if (!strpbrk(word + 1, "eEdDqQ+-"))
    *value /= pow(10, field->scale);
  return true;
}
