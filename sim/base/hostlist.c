#include "base/hostlist.h"

#include "base/limits.h"
#include "base/text.h"

#include <string.h>

enum { MOST_DIGITS = 15, COUNTER_DIGITS = 6, LONGEST_NAME = 255 };
static const char digits[] = "0123456789";

GStrv hostlist_split(const char *text)
{
  g_autoptr(GStrvBuilder) parts = g_strv_builder_new();
  bool inside = false;
  for (const char *first = text, *c = text;; c++) {
    inside = *c == '[' || (inside && *c != ']');
    if (*c && (inside || (*c != ',' && !g_ascii_isspace(*c))))
      continue;
    g_autofree char *part = g_strndup(first, (size_t)(c - first));
    if (*part)
      g_strv_builder_add(parts, part);
    if (!*c)
      return g_strv_builder_end(parts);
    first = c + 1;
  }
}

static bool expand(GString *name, const char *rest, GPtrArray *names, GError **error);

/* A range has as many digits as its first number. */
static bool expand_range(GString *name, const char *range, const char *rest, GPtrArray *names, GError **error)
{
  const gsize length = name->len;
  const size_t width = strspn(range, digits);
  int64_t first = 0, last = 0;
  if (width == 0 || width > MOST_DIGITS || !text_to_range(range, &first, &last))
    return BAD_INPUT(error, "'%.40s' in brackets is not a number or a rising range like 001-064", range);
  for (int64_t number = first; number <= last; number++) {
    g_string_append_printf(g_string_truncate(name, length), "%0*" G_GINT64_FORMAT, (int)width, number);
    if (!expand(name, rest, names, error))
      return false;
  }
  g_string_truncate(name, length);
  return true;
}

static bool expand(GString *name, const char *rest, GPtrArray *names, GError **error)
{
  const size_t plain = strcspn(rest, "[]");
  g_string_append_len(name, rest, (gssize)plain);
  if (name->len > LONGEST_NAME)
    return BAD_INPUT(error, "the name '%.40s...' has more than %d characters", name->str, LONGEST_NAME);
  if (!rest[plain] && names->len >= MAX_PLATFORM_NODES)
    return BAD_INPUT(error, "the list has more than the limit of %d names", MAX_PLATFORM_NODES);
  if (!rest[plain]) {
    g_ptr_array_add(names, g_strdup(name->str));
    return true;
  }
  const char *open = rest + plain, *close = strchr(open, ']');
  if (!close || *open == ']')
    return BAD_INPUT(error, "the bracket after '%.60s' is never %s", name->str, close ? "opened" : "closed");
  g_autofree char *inside = g_strndup(open + 1, (size_t)(close - open - 1));
  g_auto(GStrv) ranges = text_split(*inside ? inside : ",", ",");
  for (int k = 0; ranges[k]; k++)
    if (!expand_range(name, ranges[k], close + 1, names, error))
      return false;
  return true;
}

bool hostlist_expand(const char *text, GPtrArray *names, GError **error)
{
  g_auto(GStrv) parts = hostlist_split(text);
  for (int k = 0; parts[k]; k++) {
    g_autoptr(GString) name = g_string_new("");
    if (!expand(name, parts[k], names, error))
      return false;
  }
  return true;
}

/* A name around its last number. */
typedef struct {
  const char *text, *number, *tail;
} Numbered;

static Numbered numbered(const char *name)
{
  const char *tail = name + strlen(name);
  while (tail > name && !g_ascii_isdigit(tail[-1]))
    tail--;
  const char *number = tail;
  while (number > name && g_ascii_isdigit(number[-1]))
    number--;
  return (Numbered){name, number, tail};
}

/* A longer number is part of a GUID or the like, which reads better whole. */
static bool is_counter(Numbered name)
{
  return name.number < name.tail && name.tail - name.number <= COUNTER_DIGITS;
}

static bool same_family(Numbered a, Numbered b)
{
  return is_counter(a) && is_counter(b) && a.number - a.text == b.number - b.text &&
         strncmp(a.text, b.text, (size_t)(a.number - a.text)) == 0 && g_str_equal(a.tail, b.tail);
}

/* Whether a range from `first` has `name` after so many others. */
static bool continues(Numbered first, Numbered name, guint offset)
{
  g_autofree char *next = g_strdup_printf("%0*" G_GINT64_FORMAT "%s", (int)(first.tail - first.number),
                                          g_ascii_strtoll(first.number, NULL, 10) + offset, first.tail);
  return g_str_equal(name.number, next);
}

static void append_ranges(GString *out, char *const *names, guint count)
{
  for (guint first = 0, end = 1; first < count; first = end++) {
    const Numbered low = numbered(names[first]);
    while (end < count && continues(low, numbered(names[end]), end - first))
      end++;
    const Numbered high = numbered(names[end - 1]);
    g_string_append_len(g_string_append_c(out, first > 0 ? ',' : '['), low.number, low.tail - low.number);
    if (end - first > 1)
      g_string_append_len(g_string_append_c(out, '-'), high.number, high.tail - high.number);
  }
  g_string_append_c(out, ']');
}

char *hostlist_compress(const GPtrArray *names)
{
  GString *out = g_string_new("");
  char *const *all = (char *const *)names->pdata;
  for (guint first = 0, end = 1; first < names->len; first = end++) {
    const Numbered name = numbered(all[first]);
    while (end < names->len && same_family(name, numbered(all[end])))
      end++;
    g_string_append_len(g_string_append(out, first > 0 ? "," : ""), name.text, name.number - name.text);
    if (end - first > 1)
      append_ranges(out, all + first, end - first);
    g_string_append(out, end - first > 1 ? name.tail : name.number);
  }
  return g_string_free(out, FALSE);
}
