#include "multigrid/keyed_rows.h"

#include "linalg/csr_algebra.h"

#include <stdlib.h>
#include <string.h>

static int owner_of(int64_t key)
{
  return (int)(key >> 31);
}

static int32_t index_of(int64_t key)
{
  return (int32_t)(key & INT32_MAX);
}

static int compare_keys(const void *a, const void *b)
{
  return (*(const int64_t *)a > *(const int64_t *)b) - (*(const int64_t *)a < *(const int64_t *)b);
}

LocalRows local_rows_none(Pool *pool, int32_t own)
{
  return (LocalRows){csr_new(pool, 0, 0), own, 0, NULL};
}

/* Most keys come again soon, and a small table of the latest keeps those from being sorted. */
static int32_t list_ghosts(const Rank *rank, const LocalRows *first, KeyedRows more, int64_t *keys)
{
  enum { REMEMBERED = 1021 };
  int32_t count = 0, kept = 0, latest[REMEMBERED] = {0};
  for (; count < first->ghosts; count++)
    keys[count] = first->key[count];
  for (const KeyedEntry *entry = more.entry; entry < more.entry + more.start[more.rows]; entry++) {
    if (owner_of(entry->key) == rank->id)
      continue;
    int32_t *after = &latest[entry->key % REMEMBERED];
    if (*after == 0 || keys[*after - 1] != entry->key) {
      keys[count] = entry->key;
      *after = ++count;
    }
  }
  qsort(keys, (size_t)count, sizeof *keys, compare_keys);
  for (int32_t k = 0; k < count; k++)
    if (kept == 0 || keys[k] != keys[kept - 1])
      keys[kept++] = keys[k];
  return kept;
}

static int32_t column_of(const Rank *rank, const LocalRows *rows, int64_t key)
{
  if (owner_of(key) == rank->id)
    return index_of(key);
  const int64_t *found = bsearch(&key, rows->key, (size_t)rows->ghosts, sizeof key, compare_keys);
  return rows->own + (int32_t)(found - rows->key);
}

LocalRows local_rows_append(const Rank *rank, Pool *pool, const LocalRows *first, KeyedRows more)
{
  const int32_t had = csr_entries(&first->a), added = more.start[more.rows];
  const Csr a = csr_new(pool, first->a.rows + more.rows, (int64_t)had + added);
  int64_t *keys = POOL_NEW(pool, int64_t, (int64_t)first->ghosts + added);
  const LocalRows all = {a, first->own, list_ghosts(rank, first, more, keys), keys};
  int32_t *moved = POOL_NEW(pool, int32_t, first->ghosts);
  for (int32_t g = 0; g < first->ghosts; g++)
    moved[g] = column_of(rank, &all, first->key[g]);
  memcpy(a.start, first->a.start, (size_t)first->a.rows * sizeof *a.start);
  memcpy(a.value, first->a.value, (size_t)had * sizeof *a.value);
  for (int32_t k = 0; k < had; k++)
    a.column[k] = first->a.column[k] < all.own ? first->a.column[k] : moved[first->a.column[k] - all.own];
  for (int32_t i = 0; i <= more.rows; i++)
    a.start[first->a.rows + i] = had + more.start[i];
  for (int32_t k = 0; k < added; k++) {
    a.column[had + k] = column_of(rank, &all, more.entry[k].key);
    a.value[had + k] = more.entry[k].value;
  }
  return all;
}

static void copy_row(const Csr *from, int32_t row, int32_t shift, const Csr *to, int32_t *stored)
{
  for (int32_t k = from->start[row]; k < from->start[row + 1]; k++) {
    to->column[*stored] = from->column[k] + shift;
    to->value[(*stored)++] = from->value[k];
  }
}

LocalRows local_rows_of_matrix(const Matrix *A, Pool *pool)
{
  const Channels needs = A->halo.receives;
  int64_t *keys = POOL_NEW(pool, int64_t, channels_rows(needs));
  LocalRows rows = {csr_new(pool, A->block.rows, (int64_t)matrix_entries(A)), A->rank->rows, 0, keys};
  for (int c = 0; c < needs.count; c++)
    for (int32_t k = 0; k < needs.channel[c].count; k++)
      keys[rows.ghosts++] = key_of(needs.channel[c].peer, needs.channel[c].rows[k]);
  for (int32_t i = 0, coupled = 0, stored = 0; i < A->block.rows; i++) {
    copy_row(&A->block, i, 0, &rows.a, &stored);
    if (coupled < A->coupling.rows && A->coupled_row[coupled] == i)
      copy_row(&A->coupling, coupled++, rows.own, &rows.a, &stored);
    rows.a.start[i + 1] = stored;
  }
  return rows;
}

/* Drops the ghosts that no row has, from the transpose too, and gives the channels for the others. */
static Channels list_needs(Pool *pool, const LocalRows *rows, Csr *transpose)
{
  const int32_t *start = transpose->start + rows->own;
  int32_t used = 0;
  int owners = 0;
  for (int32_t g = 0, last = -1; g < rows->ghosts; g++) {
    if (start[g + 1] > start[g]) {
      owners += owner_of(rows->key[g]) != last;
      last = owner_of(rows->key[g]);
      used++;
    }
  }
  Channels needs = {0, POOL_NEW(pool, Channel, owners)};
  int32_t *indices = POOL_NEW(pool, int32_t, used);
  transpose->rows = rows->own;
  for (int32_t g = 0; g < rows->ghosts; g++) {
    if (start[g + 1] == transpose->start[transpose->rows])
      continue;
    if (needs.count == 0 || needs.channel[needs.count - 1].peer != owner_of(rows->key[g]))
      needs.channel[needs.count++] = (Channel){.peer = owner_of(rows->key[g]), .rows = indices};
    *indices++ = index_of(rows->key[g]);
    needs.channel[needs.count - 1].elements = ++needs.channel[needs.count - 1].count;
    transpose->start[++transpose->rows] = start[g + 1];
  }
  return needs;
}

/* Two transposes sort the columns. */
Matrix *local_rows_to_matrix(Rank *rank, const LocalRows *rows)
{
  Pool *pool = rank->pool;
  const double before = pool_bytes(pool);
  Pool *scratch = pool_child(pool);
  const int32_t n = rows->a.rows;
  Csr transpose = csr_transpose(scratch, &rows->a, rows->own + rows->ghosts);
  Matrix *A = POOL_NEW(pool, Matrix, 1);
  *A = (Matrix){.rank = rank, .halo.receives = list_needs(pool, rows, &transpose)};
  const int32_t ghosts = transpose.rows - rows->own, inside = transpose.start[rows->own];
  A->block = csr_transpose(pool, &(Csr){rows->own, transpose.start, transpose.column, transpose.value}, n);
  for (int32_t g = 0; g <= ghosts; g++)
    transpose.start[rows->own + g] -= inside;
  Csr coupling = csr_transpose(
      pool, &(Csr){ghosts, transpose.start + rows->own, transpose.column + inside, transpose.value + inside}, n);
  pool_destroy(scratch);

  A->coupled_row = POOL_NEW(pool, int32_t, n);
  coupling.rows = 0;
  for (int32_t i = 0; i < n; i++) {
    if (coupling.start[i + 1] > coupling.start[coupling.rows]) {
      A->coupled_row[coupling.rows++] = i;
      coupling.start[coupling.rows] = coupling.start[i + 1];
    }
  }
  A->coupling = coupling;
  A->ghosts = POOL_NEW(pool, double, ghosts);
  A->block_product = product_plan(pool, A->block, NULL);
  A->coupling_product = product_plan(pool, A->coupling, A->coupled_row);
  A->bytes = pool_bytes(pool) - before;
  return A;
}
