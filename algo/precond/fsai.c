/* The factorised sparse approximate inverse P = G'G. Row k of G has the pattern J of row k of A's lower triangle, and
 * is the last row of the inverse Cholesky factor of A_JJ.
 *
 * A rank builds every row of G that touches its own rows from the static input, so neither set-up nor a replacement
 * needs a message. */
#include "precond/precond.h"
#include "runtime/sort.h"

#include <math.h>

/* Longer rows keep the entries nearest to the diagonal. */
enum { WIDEST = 48 };

static EsrRow pattern_of(const EsrRows *A, int32_t k)
{
  const EsrRow row = rows_get(A, k);
  const int32_t end = lower_bound(row.column, row.count, k + 1), first = end > WIDEST ? end - WIDEST : 0;
  return (EsrRow){end - first, row.column + first, NULL};
}

static double entry(EsrRow row, int32_t column)
{
  const int32_t k = lower_bound(row.column, row.count, column);
  return k < row.count && row.column[k] == column ? row.value[k] : 0;
}

/* With A_JJ = C C', solves C' g = e_last. */
static void solve_row(Rank *rank, EsrRow J, double (*C)[WIDEST], double *g)
{
  for (int32_t i = 0; i < J.count; i++) {
    const EsrRow row = rows_get(&rank->input->matrix, J.column[i]);
    for (int32_t j = 0; j <= i; j++) {
      double sum = entry(row, J.column[j]);
      for (int32_t k = 0; k < j; k++)
        sum -= C[i][k] * C[j][k];
      if (j == i && !(sum > 0)) {
        rank_fail(rank, FAULT_PIVOT, J.column[i]);
        return;
      }
      C[i][j] = j < i ? sum / C[j][j] : sqrt(sum);
    }
  }
  for (int32_t j = J.count - 1; j >= 0; j--) {
    double sum = j == J.count - 1;
    for (int32_t i = j + 1; i < J.count; i++)
      sum -= C[i][j] * g[i];
    g[j] = sum / C[j][j];
  }
  rank_charge(rank, pow(J.count, 3) / 3, pow(J.count, 2) * ENTRY_BYTES);
}

/* Rows `index` of G: those with an entry in this rank's columns. */
typedef struct {
  int32_t count, *index;
  EsrRow *row;
} Touching;

static Touching build_g(Rank *rank, Pool *pool)
{
  const EsrRows *A = &rank->input->matrix;
  const int64_t *start = &A->start[rank->first_row - A->first_row], entries = start[rank->rows] - start[0];
  Touching G = {.index = POOL_NEW(pool, int32_t, entries)};
  for (int64_t k = start[0]; k < start[rank->rows]; k++)
    if (A->column[k] >= rank->first_row)
      G.index[G.count++] = A->column[k];
  G.count = (int32_t)sort_unique(G.index, G.count);
  G.row = POOL_NEW(pool, EsrRow, G.count);
  int64_t total = 0;
  for (int32_t t = 0; t < G.count; t++) {
    G.row[t] = pattern_of(A, G.index[t]);
    total += G.row[t].count;
  }
  double *g = POOL_NEW(pool, double, total);
  double(*C)[WIDEST] = pool_allocate(pool, WIDEST, sizeof *C);
  for (int32_t t = 0; t < G.count; t++) {
    solve_row(rank, G.row[t], C, g);
    G.row[t].value = g;
    g += G.row[t].count;
  }
  return G;
}

static EsrRow row_of(const Touching *G, int32_t k)
{
  return G->row[lower_bound(G->index, G->count, k)];
}

/* Row i of P sums the rows k >= i of G that have column i. Lists its columns in `columns`. */
static int32_t product_pattern(const Touching *G, EsrRow a, int32_t i, int32_t *columns)
{
  int64_t count = 0;
  for (int32_t k = lower_bound(a.column, a.count, i); k < a.count; k++) {
    const EsrRow g = row_of(G, a.column[k]);
    for (int32_t j = 0; j < g.count && g.column[0] <= i; j++)
      columns[count++] = g.column[j];
  }
  return (int32_t)sort_unique(columns, count);
}

EsrRows fsai_rows(Rank *rank, Pool *pool)
{
  const EsrRows *A = &rank->input->matrix;
  const Touching G = build_g(rank, pool);
  int32_t longest = 0;
  for (int32_t i = 0; i < rank->rows; i++)
    if (rows_get(A, rank->first_row + i).count > longest)
      longest = rows_get(A, rank->first_row + i).count;
  int32_t *pattern = POOL_NEW(pool, int32_t, (int64_t)longest * WIDEST);
  int64_t *start = POOL_NEW(pool, int64_t, rank->rows + 1);
  for (int32_t i = 0; i < rank->rows; i++)
    start[i + 1] = start[i] + product_pattern(&G, rows_get(A, rank->first_row + i), rank->first_row + i, pattern);

  int32_t *column = POOL_NEW(pool, int32_t, start[rank->rows]);
  double *value = POOL_NEW(pool, double, start[rank->rows]);
  for (int32_t i = rank->first_row; i < rank->first_row + rank->rows; i++) {
    const EsrRow a = rows_get(A, i);
    const int64_t first = start[i - rank->first_row];
    const int32_t count = product_pattern(&G, a, i, pattern);
    memcpy(&column[first], pattern, (size_t)count * sizeof *pattern);
    for (int32_t k = lower_bound(a.column, a.count, i); k < a.count; k++) {
      const EsrRow g = row_of(&G, a.column[k]);
      const double g_i = entry(g, i);
      for (int32_t j = 0; j < g.count && g.column[0] <= i; j++)
        value[first + lower_bound(pattern, count, g.column[j])] += g_i * g.value[j];
      rank_charge(rank, 2.0 * g.count, (double)g.count * ENTRY_BYTES);
    }
  }
  return (EsrRows){rank->first_row, start, column, value};
}
