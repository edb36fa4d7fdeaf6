#include "report/choose_chart_axes_and_series.h"

#include "base/text.h"
#include "report/chart.h"

enum { HEAT_MAP_SIDE = 5 };

/* Keys that change together, and their values. */
typedef struct {
  GPtrArray *keys;
  guint values;
  bool numeric;
} Factor;

typedef LIST(Factor) Factors;

/* As panels, each value has a line, with its key. */
static Dimension *gather(const Table *table, const GPtrArray *columns, bool as_panels, guint *indices)
{
  g_autoptr(GString) title = g_string_new("");
  for (guint c = 0; c < columns->len; c++)
    g_string_append_printf(title, "%s%s", c > 0 ? ", " : "", (const char *)columns->pdata[c]);
  Dimension *dimension = dimension_new(title->str);
  for (guint r = 0; r < table->count; r++) {
    g_autoptr(GString) name = g_string_new("");
    for (guint c = 0; c < columns->len; c++) {
      g_autofree char *cell = row_cell(&table->at[r], columns->pdata[c], true);
      g_autofree char *value = text_one_line(cell);
      if (as_panels)
        g_string_append_printf(name, "%s%s = %s", c > 0 ? "\n" : "", (const char *)columns->pdata[c], value);
      else
        g_string_append_printf(name, "%s%s", c > 0 ? ", " : "", value);
    }
    const guint index = dimension_index(dimension, name->str);
    if (indices)
      indices[r] = index;
  }
  dimension_measure(dimension);
  return dimension;
}

/* The different values that the columns have together. `more` may be NULL. */
static guint count_values(const Table *table, GPtrArray *columns, char *more)
{
  if (more)
    g_ptr_array_add(columns, more);
  g_autoptr(Dimension) dimension = gather(table, columns, true, NULL);
  g_ptr_array_set_size(columns, (int)columns->len - (more != NULL));
  return dimension->names->len;
}

/* A key that does not occur with every value of the one before was joined to it. One that the chosen columns and the
 * earlier keys decide is left out. */
static Factors find_factors(const Table *table, char *const *keys, guint key_count, GPtrArray *taken)
{
  Factors factors = {0};
  g_autoptr(GPtrArray) none = g_ptr_array_new();
  for (guint k = 0; k < key_count; k++) {
    if (count_values(table, taken, keys[k]) == count_values(table, taken, NULL))
      continue;
    g_ptr_array_add(taken, keys[k]);
    Factor *last = factors.count > 0 ? &factors.at[factors.count - 1] : NULL;
    if (!last || count_values(table, last->keys, keys[k]) == last->values * count_values(table, none, keys[k])) {
      last = LIST_ADD(factors);
      last->keys = g_ptr_array_new();
    }
    g_ptr_array_add(last->keys, keys[k]);
    g_autoptr(Dimension) dimension = gather(table, last->keys, false, NULL);
    last->values = dimension->names->len;
    last->numeric = dimension->numbers != NULL;
  }
  return factors;
}

/* The x axis wants numbers, and many. Series want names, and no more than there are colours. 0 is unfit. */
static guint fitness(const Factor *factor, Role role)
{
  if (role == ROLE_X)
    return factor->values + (factor->numeric ? G_MAXINT : 0);
  if (factor->values > COLOURS)
    return factor->numeric && factor->values <= MOST_SERIES;
  return 2 * factor->values + !factor->numeric;
}

/* Of equals, the last. */
static void give_role(Factors factors, Role role, GPtrArray *columns)
{
  Factor *best = NULL;
  for (Factor *factor = factors.at; factor < factors.at + factors.count; factor++)
    if (factor->keys->len > 0 && fitness(factor, role) >= (best ? fitness(best, role) : 1))
      best = factor;
  if (best) {
    g_ptr_array_extend(columns, best->keys, NULL, NULL);
    g_ptr_array_set_size(best->keys, 0);
  }
}

static bool suit_heat_map(Factors factors)
{
  return factors.count == 2 && factors.at[0].numeric && factors.at[1].numeric &&
         MIN(factors.at[0].values, factors.at[1].values) >= HEAT_MAP_SIDE;
}

Roles roles_cast(const Table *table, char *const *keys, guint key_count, const FigureChoice *choice)
{
  char *const *const chosen[ROLES] = {(char *[]){choice->x, NULL}, choice->series, choice->panels};
  GPtrArray *columns[ROLES];
  g_autoptr(GPtrArray) taken = g_ptr_array_new();
  for (Role role = ROLE_X; role < ROLES; role++) {
    columns[role] = g_ptr_array_new();
    for (char *const *column = chosen[role]; column && *column; column++)
      g_ptr_array_add(columns[role], *column);
    g_ptr_array_extend(taken, columns[role], NULL, NULL);
  }
  const bool is_free = taken->len == 0;
  const Factors factors = find_factors(table, keys, key_count, taken);
  Roles roles = {.heat_map = is_free && suit_heat_map(factors)};
  for (Role role = ROLE_X; role < ROLE_PANELS; role++)
    if (columns[role]->len == 0)
      give_role(factors, roles.heat_map ? ROLE_X : role, columns[role]);
  for (guint k = 0; k < factors.count; k++)
    g_ptr_array_extend_and_steal(columns[ROLE_PANELS], factors.at[k].keys);
  g_free(factors.at);
  g_ptr_array_set_size(taken, 0);
  if (columns[ROLE_PANELS]->len > 0)
    roles.columns = count_values(table, taken, columns[ROLE_PANELS]->pdata[columns[ROLE_PANELS]->len - 1]);
  for (Role role = ROLE_X; role < ROLES; role++) {
    roles.indices[role] = g_new(guint, table->count);
    roles.dimensions[role] = gather(table, columns[role], role == ROLE_PANELS, roles.indices[role]);
    g_ptr_array_unref(columns[role]);
  }
  return roles;
}

void roles_clear(Roles *roles)
{
  for (Role role = ROLE_X; role < ROLES; role++) {
    dimension_free(roles->dimensions[role]);
    g_free(roles->indices[role]);
  }
}
