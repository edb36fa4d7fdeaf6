#include "partition/row_ordering.h"

#include "base/list.h"

static void link_to(Adjacency *graph, int32_t from, int32_t to)
{
  if (graph->neighbour)
    graph->neighbour[--graph->start[from]] = to;
  else
    graph->start[from]++;
}

/* Counts the neighbours if there is no room yet, and otherwise fills each list from its end. */
static void link_all(Adjacency *graph, const Sparse *A)
{
  for (int32_t i = A->rows - 1; i >= 0; i--) {
    for (int64_t k = A->start[i + 1] - 1; k >= A->start[i]; k--) {
      if (A->column[k] != i)
        link_to(graph, i, A->column[k]);
      if (sparse_at(A, A->column[k], i) == 0)
        link_to(graph, A->column[k], i);
    }
  }
}

Adjacency adjacency_of(const Sparse *A)
{
  Adjacency graph = {A->rows, g_new0(int32_t, (size_t)A->rows + 1), NULL};
  link_all(&graph, A);
  for (int32_t i = 0; i < A->rows; i++)
    graph.start[i + 1] += graph.start[i];
  graph.neighbour = g_new(int32_t, (size_t)graph.start[A->rows] + 1);
  link_all(&graph, A);
  return graph;
}

void adjacency_clear(Adjacency *graph)
{
  g_free(graph->start);
  g_free(graph->neighbour);
}

int32_t *order_at_random(int32_t rows, uint32_t seed)
{
  g_autoptr(GRand) generator = g_rand_new_with_seed_array(&seed, 1);
  int32_t *order = g_new0(int32_t, (size_t)rows);
  for (int32_t i = 0; i < rows; i++) {
    const int32_t place = g_rand_int_range(generator, 0, i + 1);
    order[i] = order[place];
    order[place] = i;
  }
  return order;
}

static int32_t degree(const Adjacency *graph, int32_t vertex)
{
  return graph->start[vertex + 1] - graph->start[vertex];
}

static int fewer_neighbours(gconstpointer a, gconstpointer b, gpointer graph)
{
  return degree(graph, *(const int32_t *)a) - degree(graph, *(const int32_t *)b);
}

/* Lists a component level by level, and gives its vertices their levels, counted from 1. Returns its size. */
static int32_t search(Adjacency graph, int32_t root, int32_t *queue, int32_t *level)
{
  int32_t count = 1;
  level[queue[0] = root] = 1;
  for (int32_t at = 0; at < count; at++) {
    const int32_t vertex = queue[at], first = count;
    for (int32_t k = graph.start[vertex]; k < graph.start[vertex + 1]; k++)
      if (level[graph.neighbour[k]] == 0)
        level[queue[count++] = graph.neighbour[k]] = level[vertex] + 1;
    list_sort(queue + first, (guint)(count - first), sizeof *queue, fewer_neighbours, &graph);
  }
  return count;
}

/* George and Liu's start: the search is repeated from its far end for as long as that makes it deeper. */
static int32_t search_from_rim(const Adjacency *graph, int32_t root, int32_t *queue, int32_t *level)
{
  for (int32_t depth = 0;;) {
    const int32_t count = search(*graph, root, queue, level);
    if (level[queue[count - 1]] <= depth)
      return count;
    root = queue[count - 1];
    depth = level[root];
    for (int32_t k = 0; k < count; k++) {
      if (level[queue[k]] == depth && degree(graph, queue[k]) < degree(graph, root))
        root = queue[k];
      level[queue[k]] = 0;
    }
  }
}

int32_t *order_by_levels(const Adjacency *graph)
{
  const int32_t n = graph->vertices;
  g_autofree int32_t *level = g_new0(int32_t, (size_t)n);
  g_autofree int32_t *queue = g_new0(int32_t, (size_t)n);
  for (int32_t vertex = 0, done = 0; vertex < n; vertex++)
    done += level[vertex] == 0 ? search_from_rim(graph, vertex, queue + done, level) : 0;
  int32_t *order = g_new(int32_t, (size_t)n);
  for (int32_t i = 0; i < n; i++)
    order[i] = queue[n - 1 - i];
  return order;
}

int32_t *order_invert(const int32_t *order, int32_t rows)
{
  int32_t *place = g_new(int32_t, (size_t)rows);
  for (int32_t i = 0; i < rows; i++)
    place[order[i]] = i;
  return place;
}

/* Row i of the result is column order[i] of `a`, with the rows of `a` renumbered, so its entries come out sorted. */
static Sparse *transpose(const Sparse *a, const int32_t *order, const int32_t *place)
{
  Sparse *t = sparse_new(a->rows, a->rows, sparse_nonzeros(a));
  t->pattern = a->pattern;
  for (int64_t k = 0; k < sparse_nonzeros(a); k++)
    t->start[place ? place[a->column[k]] : a->column[k]]++;
  for (int32_t i = 0; i < a->rows; i++)
    t->start[i + 1] += t->start[i];
  for (int32_t i = a->rows - 1; i >= 0; i--) {
    const int32_t row = order ? order[i] : i;
    for (int64_t k = a->start[row]; k < a->start[row + 1]; k++) {
      const int64_t at = --t->start[place ? place[a->column[k]] : a->column[k]];
      t->column[at] = i;
      t->value[at] = a->value[k];
    }
  }
  return t;
}

Sparse *sparse_reordered(const Sparse *a, const int32_t *order)
{
  g_autofree int32_t *place = order_invert(order, a->rows);
  g_autoptr(Sparse) transposed = transpose(a, order, place);
  return transpose(transposed, NULL, NULL);
}

double *vector_reorder(double *vector, const int32_t *order, int32_t rows)
{
  double *reordered = g_new(double, (size_t)rows);
  for (int32_t i = 0; i < rows; i++)
    reordered[i] = vector[order[i]];
  g_free(vector);
  return reordered;
}
