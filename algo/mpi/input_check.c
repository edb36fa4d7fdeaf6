#include "mpi/input_check.h"

#include "job/algorithm_tables.h"
#include "multigrid/grid_stencil.h"
#include "resilience/placement.h"
#include "resilience/strategy.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* Outside these, the squares in the solver's norms vanish or overflow. */
static const double smallest_b = 1e-140, largest_b = 1e150;

static const char *const agreed_names[] = {"method",          "preconditioner",
                                           "strategy",        "placement",
                                           "tolerance",       "max-iterations",
                                           "omega",           "overlap",
                                           "copies",          "interval",
                                           "inner-tolerance", "inner-solver",
                                           "symmetric",       "the injected failures",
                                           "the spares",      "having a loader",
                                           "reconstruction",  "stored",
                                           "levels",          "grid or process-grid",
                                           "steps",           "the rows that they share"};
enum { AGREED = sizeof agreed_names / sizeof *agreed_names };

typedef enum {
  SOUND,
  NOT_LOADED,
  NO_MATRIX,
  BAD_MATRIX,
  NO_VECTORS,
  BAD_VECTORS,
  NO_PRECONDITIONER,
  BAD_PRECONDITIONER,
  IDLE_PRECONDITIONER,
  NO_BOX,
  NO_STENCIL
} Flaw;
static const char *const flaws[] = {
    [NOT_LOADED] = "could not be loaded",
    [NO_MATRIX] = "has no matrix",
    [BAD_MATRIX] = "has a matrix whose rows or columns do not ascend from 0, or with a value that is not finite",
    [NO_VECTORS] = "has NULL for b or x",
    [BAD_VECTORS] = "has a value in b or x0 that is not finite",
    [NO_PRECONDITIONER] = "has no matrix for this preconditioner; see esr_solver_set_preconditioner()",
    [BAD_PRECONDITIONER] =
        "has a preconditioner whose rows or columns do not ascend from 0, or with a value that is not finite",
    [IDLE_PRECONDITIONER] = "has a preconditioner's matrix, which only preconditioner = matrix or inverse-matrix uses",
    [NO_BOX] = "does not have the rows of its box; multigrid needs grid and process-grid, with a box for each rank",
    [NO_STENCIL] = ("has rows that are not one symmetric stencil on its box, x fastest; check grid and process-grid, "
                    "or choose preconditioner = amg")};

typedef struct {
  uint64_t agreed[AGREED];
  double largest; /* of b */
  GridStencil stencil;
  int32_t rows, last_column;
  Flaw flaw;
  bool has_guess;
} Notes;
_Static_assert(sizeof(Notes) <= sizeof((ProcessState){0}.notes), "the notes fit a ProcessState");

static Notes notes_of(const ProcessState *state)
{
  Notes notes;
  memcpy(&notes, state->notes, sizeof notes);
  return notes;
}

static bool rows_are_sound(const EsrRows *A, int32_t rows, int32_t *last_column)
{
  for (int32_t i = 0; i < rows; i++) {
    if (A->start[i] < 0 || A->start[i + 1] < A->start[i] ||
        (A->start[i + 1] > A->start[i] && (!A->column || !A->value)))
      return false;
    for (int64_t k = A->start[i]; k < A->start[i + 1]; k++) {
      if (A->column[k] <= (k > A->start[i] ? A->column[k - 1] : -1) || !isfinite(A->value[k]))
        return false;
      *last_column = A->column[k] > *last_column ? A->column[k] : *last_column;
    }
  }
  return true;
}

/* A single level needs no stencil. */
static Flaw find_flaw_of_box(const CallerInput *given, int rank, GridStencil *stencil)
{
  const Boxes *boxes = &given->input.boxes;
  if (rank >= triple_product(boxes->count))
    return NO_BOX;
  const Triple size = boxes_size(boxes, boxes_place(boxes, rank));
  if (given->rows == 0 || given->rows != triple_product(size))
    return NO_BOX;
  if (grid_levels(boxes, given->settings.levels) == 1)
    return SOUND;
  EsrRows rows = given->input.matrix;
  rows.first_row = rank * given->rows;
  *stencil = grid_stencil_read(&rows, rows.first_row, size);
  return grid_stencil_holds(*stencil, &rows, rows.first_row, size) ? SOUND : NO_STENCIL;
}

static Flaw find_flaw(const CallerInput *given, int rank, Notes *notes)
{
  const EsrInput *input = &given->input;
  if (given->load_failed || !input->matrix.start || given->rows < 0)
    return given->load_failed ? NOT_LOADED : NO_MATRIX;
  if (!rows_are_sound(&input->matrix, given->rows, &notes->last_column))
    return BAD_MATRIX;
  if (given->rows > 0 && (!input->b || !given->x))
    return NO_VECTORS;
  for (int32_t i = 0; i < given->rows; i++) {
    if (!isfinite(input->b[i]) || (input->guess && !isfinite(input->guess[i])))
      return BAD_VECTORS;
    notes->largest = fabs(input->b[i]) > notes->largest ? fabs(input->b[i]) : notes->largest;
  }
  if (given->settings.preconditioner->holds == HOLDS_GRIDS && !input->preconditioner.start)
    return find_flaw_of_box(given, rank, &notes->stencil);
  if (!given->settings.preconditioner->needs_input)
    return input->preconditioner.start ? IDLE_PRECONDITIONER : SOUND;
  if (!input->preconditioner.start)
    return NO_PRECONDITIONER;
  return rows_are_sound(&input->preconditioner, given->rows, &notes->last_column) ? SOUND : BAD_PRECONDITIONER;
}

static uint64_t bits_of(double value)
{
  uint64_t bits = 0;
  memcpy(&bits, &value, sizeof bits);
  return bits;
}

static uint64_t hash_of(const Boxes *boxes)
{
  uint64_t hash = 0;
  for (int axis = 0; axis < 3; axis++)
    hash = (hash ^ hash >> 29 ^ (uint64_t)boxes->points.at[axis] << 32 ^ (uint64_t)boxes->count.at[axis]) *
           0x9E3779B97F4A7C15U;
  return hash;
}

/* The caller's own preconditioner counts as the one after the table's last. */
static uint64_t index_of(const EsrSettings *settings, EsrChoice choice)
{
  int index = 0;
  while (settings_choice_name(choice, index) &&
         strcmp(settings_choice_name(choice, index), settings_chosen(settings, choice)) != 0)
    index++;
  return (uint64_t)index;
}

void input_describe(const CallerInput *given, ProcessState *state)
{
  const EsrSettings *s = &given->settings;
  Notes notes = {{index_of(s, ESR_METHODS),
                  index_of(s, ESR_PRECONDITIONERS) + given->has_two_preconditioners,
                  index_of(s, ESR_STRATEGIES),
                  index_of(s, ESR_PLACEMENTS),
                  bits_of(s->tolerance),
                  (uint64_t)s->max_iterations,
                  bits_of(s->omega),
                  s->overlap,
                  (uint64_t)s->copies,
                  (uint64_t)s->interval,
                  bits_of(s->inner_tolerance),
                  s->inner_incomplete,
                  given->input.symmetric,
                  given->injections,
                  given->spares,
                  given->has_loader + 2U * s->rebalance,
                  s->accumulate + 2U * given->insists_on_solve,
                  s->lean,
                  (uint64_t)s->levels,
                  hash_of(&given->input.boxes),
                  (uint64_t)s->steps,
                  (uint64_t)given->all_rows},
                 .rows = given->rows,
                 .last_column = -1,
                 .has_guess = given->input.guess != NULL};
  if (state->rank >= 0 && (state->stage == PROCESS_BLANK || (s->rebalance && state->stage == PROCESS_HOLDING)))
    notes.flaw = find_flaw(given, state->rank, &notes);
  memcpy(state->notes, &notes, sizeof notes);
}

#define REFUSE(...) (snprintf(why, size, __VA_ARGS__), false)

static bool check_rebalancing(const CallerInput *given, char *why, size_t size)
{
  if (given->all_rows < 1)
    return REFUSE("there are %d rows to share; give at least one", given->all_rows);
  if (given->spares != 0)
    return REFUSE("a solve that rebalances takes no spares; name none, or call esr_solver_load_and_solve()");
  return given->injections == 0 || REFUSE("a solve that rebalances takes real deaths, and no injected failures");
}

static bool check_cards(const CallerInput *given, const MpiRuntime *mpi, char *why, size_t size)
{
  const Notes first = notes_of(mpi->states);
  for (const ProcessState *state = mpi->states; state < mpi->states + mpi->state_count; state++)
    for (int k = 0; k < AGREED; k++)
      if (notes_of(state).agreed[k] != first.agreed[k])
        return REFUSE("the processes differ in %s", agreed_names[k]);
  if (given->settings.rebalance && !check_rebalancing(given, why, size))
    return false;
  int guesses = 0;
  for (const ProcessState *state = mpi->states; state < mpi->states + mpi->state_count; state++) {
    const Notes notes = notes_of(state);
    if (notes.flaw != SOUND)
      return REFUSE("rank %d %s", state->rank, flaws[notes.flaw]);
    guesses += state->rank >= 0 && notes.has_guess;
  }
  return guesses == 0 || guesses == mpi->roster.ranks ||
         REFUSE("only %d of the %d ranks have an x0", guesses, mpi->roster.ranks);
}

static bool check_rows(const MpiRuntime *mpi, bool asked, int32_t *partition, bool known, char *why, size_t size)
{
  const ProcessState *end = mpi->states + mpi->state_count;
  int64_t n = 0;
  for (const ProcessState *state = mpi->states; state < end; state++) {
    if (state->rank < 0)
      continue;
    const int32_t rows = notes_of(state).rows, had = partition[state->rank + 1] - partition[state->rank];
    if (asked && rows != had)
      return REFUSE("rank %d was loaded with %d rows, but was asked for %d", state->rank, rows, had);
    if (known && rows != had)
      return REFUSE("rank %d was loaded again with %d rows, but had %d", state->rank, rows, had);
    partition[state->rank + 1] = known ? partition[state->rank + 1] : rows;
    n += rows;
  }
  if (n > INT32_MAX)
    return REFUSE("there are %lld rows, and row numbers have 32 bits", (long long)n);
  for (int rank = 0; !known && rank < mpi->roster.ranks; rank++)
    partition[rank + 1] += partition[rank];
  for (const ProcessState *state = mpi->states; state < end; state++)
    if (notes_of(state).last_column >= n)
      return REFUSE("rank %d has the column %d, but there are %d rows", state->rank, notes_of(state).last_column,
                    (int)n);
  return true;
}

static bool check_grid(const CallerInput *given, const MpiRuntime *mpi, char *why, size_t size)
{
  const int64_t boxes = triple_product(given->input.boxes.count);
  if (given->settings.preconditioner->holds != HOLDS_GRIDS)
    return true;
  if (boxes != mpi->roster.ranks)
    return REFUSE("process-grid has %lld boxes, but there are %d ranks", (long long)boxes, mpi->roster.ranks);
  const ProcessState *first = NULL;
  for (const ProcessState *state = mpi->states; state < mpi->states + mpi->state_count; state++) {
    first = first || state->rank < 0 ? first : state;
    for (int k = 0; state->rank >= 0 && k < GRID_STENCIL_VALUES; k++)
      if (notes_of(state).stencil.value[k] != notes_of(first).stencil.value[k])
        return REFUSE("ranks %d and %d have different stencils; choose preconditioner = amg", first->rank, state->rank);
  }
  return true;
}

static bool check_problem(const CallerInput *given, const MpiRuntime *mpi, char *why, size_t size)
{
  const EsrSettings *settings = &given->settings;
  const int groups = settings->placement->by_domain ? mpi->roster.domain_count : mpi->roster.node_count;
  double largest = 0;
  bool guessed = false;
  for (const ProcessState *state = mpi->states; state < mpi->states + mpi->state_count; state++) {
    largest = fmax(largest, notes_of(state).largest);
    guessed |= state->rank >= 0 && notes_of(state).has_guess;
  }
  if (largest > largest_b || (largest > 0 && largest < smallest_b))
    return REFUSE("the largest entry of b is %g, which is not between %g and %g; scale the system", largest, smallest_b,
                  largest_b);
  if (largest == 0 && guessed)
    return REFUSE("b is 0, so no other x than 0 can meet a tolerance relative to it; give no x0");
  if (settings->preconditioner->needs_all_rows)
    return REFUSE("preconditioner = %s needs more than a process's own rows of A, and only the simulator offers it",
                  settings->preconditioner->name);
  if (strategy_uses_copies(settings) && settings->copies >= groups && !(settings->rebalance && mpi->failures > 0))
    return REFUSE("copies = %d must be fewer than the %d nodes or domains", settings->copies, groups);
  if (given->has_two_preconditioners)
    return REFUSE("the preconditioner is given both by its key and as functions; leave one out");
  if (given->insists_on_solve && settings_accumulate(settings))
    return REFUSE("reconstruction = solve cannot serve this %s; choose accumulate",
                  settings->rebalance ? "loader" : (settings->preconditioner->recover ? "method" : "preconditioner"));
  return settings_check(settings, given->input.symmetric, why, size) && !settings_check_protection(settings, why, size);
}

bool input_check(const CallerInput *given, const MpiRuntime *mpi, int32_t *partition, bool known, char *why,
                 size_t size)
{
  const bool asked = given->settings.rebalance;
  return check_cards(given, mpi, why, size) && check_rows(mpi, asked, partition, known || asked, why, size) &&
         (known || (check_problem(given, mpi, why, size) && check_grid(given, mpi, why, size)));
}
