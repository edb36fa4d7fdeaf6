#include "mpi/parse_options.h"

#include "job/algorithm_tables.h"
#include "methods/block_step.h"

#include <locale.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_WORD = 400 };

/* With a decimal point, whatever the caller's locale. */
static bool parse_number(const char *text, double above, double most, double *value)
{
  locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0), old = uselocale(plain);
  char *end = NULL;
  const double number = strtod(text, &end);
  uselocale(old);
  freelocale(plain);
  if (end == text || *end || !(number > above && number <= most))
    return false;
  *value = number;
  return true;
}

static bool parse_count(const char *text, int32_t least, int32_t *count)
{
  double number = 0;
  if (!parse_number(text, least - 1, INT32_MAX, &number) || number != (int32_t)number)
    return false;
  *count = (int32_t)number;
  return true;
}

/* "4x2x2", or "4x2" for a 1 along z. Its product fits 32 bits. */
static bool parse_triple(const char *text, Triple *triple)
{
  Triple read = {{1, 1, 1}};
  for (int axis = 0; axis < 3 && *text >= '1' && *text <= '9'; axis++, text++) {
    char *end = NULL;
    const long long number = strtoll(text, &end, 10);
    if (number > INT32_MAX / triple_product(read))
      return false;
    read.at[axis] = (int32_t)number;
    if (*(text = end) != 'x') {
      *triple = *text || axis == 0 ? *triple : read;
      return !*text && axis > 0;
    }
  }
  return false;
}

static bool parse_up_to(const char *text, int32_t most, int32_t *value)
{
  int32_t count = 0;
  const bool fine = parse_count(text, 1, &count) && count <= most;
  *value = fine ? count : *value;
  return fine;
}

static bool parse_either(const char *text, const char *no, const char *yes, bool *value)
{
  const bool known = !strcmp(text, no) || !strcmp(text, yes);
  *value = known ? !strcmp(text, yes) : *value;
  return known;
}

static bool set(Choices *chosen, const char *key, const char *value)
{
  static const char *const choices[] = {"method", "preconditioner", "strategy", "placement"};
  EsrSettings *s = &chosen->settings;
  for (EsrChoice choice = ESR_METHODS; choice <= ESR_PLACEMENTS; choice++) {
    if (!strcmp(key, choices[choice]) && settings_choose(s, choice, value)) {
      chosen->preconditioner_given |= choice == ESR_PRECONDITIONERS;
      return true;
    }
  }
  if (!strcmp(key, "reconstruction") && parse_either(value, "solve", "accumulate", &s->accumulate)) {
    chosen->insists_on_solve = !s->accumulate;
    return true;
  }
  bool symmetric = false;
  if (!strcmp(key, "symmetric") && parse_either(value, "no", "yes", &symmetric)) {
    chosen->symmetric = symmetric;
    return true;
  }
  return (!strcmp(key, "tolerance") && parse_number(value, 0, 1, &s->tolerance)) ||
         (!strcmp(key, "inner-tolerance") && parse_number(value, 0, 1, &s->inner_tolerance)) ||
         (!strcmp(key, "omega") && parse_number(value, 0, 2, &s->omega)) ||
         (!strcmp(key, "max-iterations") && parse_count(value, 0, &s->max_iterations)) ||
         (!strcmp(key, "copies") && parse_count(value, 1, &s->copies)) ||
         (!strcmp(key, "interval") && parse_count(value, 1, &s->interval)) ||
         (!strcmp(key, "levels") && parse_up_to(value, MAX_HIERARCHY_LEVELS, &s->levels)) ||
         (!strcmp(key, "steps") && parse_up_to(value, MOST_STEPS, &s->steps)) ||
         (!strcmp(key, "grid") && parse_triple(value, &chosen->boxes.points)) ||
         (!strcmp(key, "process-grid") && parse_triple(value, &chosen->boxes.count)) ||
         (!strcmp(key, "overlap") && parse_either(value, "off", "on", &s->overlap)) ||
         (!strcmp(key, "stored") && parse_either(value, "all", "lean", &s->lean)) ||
         (!strcmp(key, "inner-solver") && parse_either(value, "exact", "incomplete", &s->inner_incomplete));
}

/* In ASCII, whatever the caller's locale. */
static bool lower(const char *text, char *into)
{
  const size_t length = text ? strlen(text) : LONGEST_WORD;
  for (size_t k = 0; k <= length && length < LONGEST_WORD; k++)
    into[k] = (char)(text[k] >= 'A' && text[k] <= 'Z' ? text[k] - 'A' + 'a' : text[k]);
  return length < LONGEST_WORD;
}

bool options_set(Choices *chosen, const char *key, const char *value)
{
  char plain_key[LONGEST_WORD], plain_value[LONGEST_WORD];
  return lower(key, plain_key) && lower(value, plain_value) && set(chosen, plain_key, plain_value);
}
