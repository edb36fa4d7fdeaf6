/* Chronopoulos and Gear's s-step PCG (J. Comput. Appl. Math. 25, 1989): s products, and one reduction for all of them.
 * block_step.h has the step. This file builds its basis, and watches over its accuracy.
 *
 * The basis is v_j = T_j((M^-1 A - c) / h) M^-1 r, with Chebyshev's polynomials T_j, for eigenvalues within h of c.
 * Only the first step after a start, which has to find those, takes PCG's own z_j, and a small reduction for each. */
#include "linalg/vector.h"
#include "methods/method_common.h"

#include <math.h>

/* After x come s directions, r, and A times each direction. */
typedef struct {
  double *x, *r;
  double *const *p, *const *q;
} Vectors;

/* The bounds on the eigenvalues; and ||r|| one step before the state's, or 0 just after a replacement. */
enum { LOWEST, HIGHEST, BEFORE = STATE_REPLACEMENTS + 1 };

static const double narrowest = 1e-3, clearly_negative = -1e-6;

static Vectors vectors_of(const Solver *s, const State *state)
{
  double *const *p = &state->vector[STATE_P];
  return (Vectors){state->vector[STATE_X], p[s->method->steps], p, p + s->method->steps + 1};
}

/* Here and in start(), an exchange that fails must leave the state whole. */
static EsrStatus complete(Solver *s, Scope scope)
{
  const Vectors now = vectors_of(s, s->now);
  const bool wanted = scope == SCOPE_ALL || rank_is_lost(s->rank);
  for (int j = 0; j < solver_last_stride(s); j++) {
    ESR_TRY(matrix_multiply(s->A, scope, now.p[j], s->scratch[0]));
    if (wanted)
      vec_copy(s->rank, now.q[j], s->scratch[0]);
  }
  ESR_TRY(matrix_multiply(s->A, scope, now.x, s->scratch[0]));
  if (wanted)
    vec_waxpy(s->rank, now.r, -1, s->scratch[0], s->b);
  return ESR_OK;
}

static EsrStatus start(Solver *s)
{
  double *r = vectors_of(s, s->now).r;
  ESR_TRY(solver_residual(s, s->scratch[0]));
  vec_copy(s->rank, r, s->scratch[0]);
  s->now->shared.scalar[STATE_TAKEN] = 0;
  return solver_take_norms(s, r, &(double){0});
}

/* v_j+1 = f (M^-1 A v_j - c v_j) - v_j-1, where v_j+1 has that first term. */
static void recur(const Rank *rank, double *const *v, int j, double factor, double centre)
{
  double *next = v[j + 1];
  const double *last = v[j], *before = v[j > 0 ? j - 1 : 0], weight = j > 0;
  for (int32_t i = 0; i < rank->rows; i++)
    next[i] = factor * (next[i] - centre * last[i]) - weight * before[i];
  rank_charge(rank, 4.0 * (double)rank->size, (3 + weight) * (double)rank->size * sizeof(double));
}

static EsrStatus chebyshev_basis(Solver *s, Vectors basis)
{
  const double *scalar = s->now->shared.scalar, centre = (scalar[LOWEST] + scalar[HIGHEST]) / 2;
  const double radius = centre > 0 ? fmax(scalar[HIGHEST] - centre, narrowest * centre) : 1;
  ESR_TRY(precond_apply(s->M, vectors_of(s, s->now).r, basis.p[0]));
  for (int j = 0;; j++) {
    ESR_TRY(solver_multiply(s, j, basis.p[j], basis.q[j]));
    if (j + 1 == s->block->made)
      break;
    ESR_TRY(precond_apply(s->M, basis.q[j], basis.p[j + 1]));
    recur(s->rank, basis.p, j, (j > 0 ? 2 : 1) / radius, centre);
  }
  s->other->shared.scalar[LOWEST] = scalar[LOWEST];
  s->other->shared.scalar[HIGHEST] = scalar[HIGHEST];
  return ESR_OK;
}

/* PCG's coefficients, and the last row of the Lanczos matrix that they make. */
typedef struct {
  double rz, alpha, beta;
  double diagonal, beside;
} Lanczos;

/* Gershgorin's circles hold the eigenvalues of that matrix. */
static void widen(double *bounds, const Lanczos *lanczos, double next)
{
  bounds[LOWEST] = fmin(bounds[LOWEST], fmax(lanczos->diagonal - lanczos->beside - next, 0));
  bounds[HIGHEST] = fmax(bounds[HIGHEST], lanczos->diagonal + lanczos->beside + next);
}

/* From r'z and z'A z. Once the Krylov space is exhausted, alpha stays 0. */
static void extend(Solver *s, Lanczos *lanczos, int j, const double *sums)
{
  const bool goes_on = sums[0] > 0 && (j == 0 || lanczos->alpha > 0);
  const double beta = goes_on && j > 0 ? sums[0] / lanczos->rz : 0;
  const double pAp = sums[1] - (beta > 0 ? beta * sums[0] / lanczos->alpha : 0);
  const double beside = beta > 0 ? sqrt(beta) / lanczos->alpha : 0;
  if (sums[0] < 0 || (j == 0 && sums[0] == 0))
    solver_break_down(s, FAULT_INDEFINITE_PRECONDITIONER);
  else if (goes_on && (pAp < clearly_negative * sums[1] || sums[1] <= 0))
    solver_break_down(s, FAULT_INDEFINITE);
  if (j > 0)
    widen(s->other->shared.scalar, lanczos, beside);
  lanczos->alpha = 0;
  if (goes_on && pAp > 0)
    *lanczos = (Lanczos){sums[0], sums[0] / pAp, beta, sums[1] / sums[0], beside};
}

static EsrStatus lanczos_basis(Solver *s, Vectors basis)
{
  const Rank *rank = s->rank;
  double *t = s->scratch[0], *Ap = s->scratch[1], *bounds = s->other->shared.scalar;
  const double *r = vectors_of(s, s->now).r;
  Lanczos lanczos = {0};
  bounds[LOWEST] = INFINITY;
  bounds[HIGHEST] = 0;
  for (int j = 0; j < s->block->made && rank->fault.kind == FAULT_NONE; j++, r = t) {
    ESR_TRY(precond_apply(s->M, r, basis.p[j]));
    ESR_TRY(solver_multiply(s, j, basis.p[j], basis.q[j]));
    double sums[] = {vec_dot(rank, r, basis.p[j]), vec_dot(rank, basis.q[j], basis.p[j])};
    ESR_TRY(rank_reduce(rank, ESR_SUM, sums, 2));
    if (!isfinite(sums[1]))
      return solver_break_down(s, FAULT_NOT_FINITE);
    if (!solver_idles(s, s->now->shared.residual))
      extend(s, &lanczos, j, sums);
    vec_waxpy(rank, Ap, lanczos.beta, j > 0 ? Ap : basis.q[j], basis.q[j]);
    vec_waxpy(rank, t, -lanczos.alpha, Ap, r);
  }
  widen(bounds, &lanczos, 0);
  return ESR_OK;
}

/* The new state has the norm of the old r, until a check or the next reduction gives its own. */
static void take_step(Solver *s)
{
  BlockStep *step = s->block;
  const Vectors now = vectors_of(s, s->now), next = vectors_of(s, s->other);
  const double rr = block_step_rr(step), *scalar = s->now->shared.scalar;
  block_step_solve(step, solver_idles(s, sqrt(rr)));
  if (step->taken == 0)
    return;
  const EsrWork work = work_sum(block_step_apply(step, s->rank->rows, (Columns){now.p, next.p}, 1, now.x, next.x),
                                block_step_apply(step, s->rank->rows, (Columns){now.q, next.q}, -1, now.r, next.r));
  rank_charge_work(s->rank, work_times((double)s->rank->size, work));
  s->other->shared.scalar[STATE_TAKEN] = step->taken;
  s->other->shared.scalar[STATE_LOWERED] = scalar[STATE_LOWERED];
  s->other->shared.scalar[STATE_REPLACEMENTS] = scalar[STATE_REPLACEMENTS];
  s->other->shared.scalar[BEFORE] = sqrt(rr);
  solver_advance(s, rr);
}

/* A step learns only the residual that it began with. Where the end is in sight, a small reduction saves the next one:
 * that is, if two more steps like the last would meet the tolerance. */
static EsrStatus check_residual(Solver *s, double before)
{
  const BlockStep *step = s->block;
  const double residual = s->now->shared.residual, gain = step->earlier == 0 ? 0 : (before > 0 ? residual / before : 1);
  if (step->taken == 0 ||
      !(step->taken < step->made || solver_done(s) || solver_meets_tolerance(s, residual * gain * gain)))
    return ESR_OK;
  const double *r = vectors_of(s, s->now).r;
  double rr = vec_dot(s->rank, r, r);
  ESR_TRY(solver_sum(s, ESR_PHASE_OTHER, &rr, 1));
  solver_set_residual(s, rr);
  return ESR_OK;
}

/* To the columns that were independent. If those are under half, the directions are no good either: it halves s, and
 * starts again from b - A x. */
static EsrStatus lower_steps(Solver *s)
{
  const BlockStep *step = s->block;
  if (step->taken == 0 && (step->earlier == 0 || (step->made == 1 && step->indefinite)))
    return solver_break_down(s, FAULT_INDEFINITE);
  const int half = (step->made + 1) / 2;
  s->now->shared.scalar[STATE_LOWERED] = s->method->steps - (step->taken < half ? half : step->taken);
  if (step->taken >= half)
    return ESR_OK;
  s->now->shared.restarts++;
  solver_mark(s, ESR_PHASE_OTHER);
  return start(s);
}

/* It keeps its directions, and halves s, since fewer drift less. Those of the next step still show the old drift. */
static EsrStatus replace_residual(Solver *s)
{
  double *scalar = s->now->shared.scalar;
  const int half = (solver_steps(s) + 1) / 2;
  scalar[STATE_LOWERED] = s->method->steps - half;
  scalar[STATE_REPLACEMENTS]++;
  scalar[BEFORE] = 0;
  solver_mark(s, ESR_PHASE_OTHER);
  return complete(s, SCOPE_ALL);
}

static EsrStatus iterate(Solver *s)
{
  BlockStep *step = s->block;
  const Vectors now = vectors_of(s, s->now), basis = vectors_of(s, s->other);
  const double before = s->now->shared.scalar[BEFORE];
  const int32_t left = settings_most_iterations(s->rank->settings) - s->now->shared.iteration;
  step->earlier = solver_last_stride(s);
  step->made = solver_steps(s) < left ? solver_steps(s) : left;
  ESR_TRY(step->earlier > 0 ? chebyshev_basis(s, basis) : lanczos_basis(s, basis));
  if (s->rank->fault.kind != FAULT_NONE)
    return ESR_OK;

  const int count = block_step_sums(step->earlier + step->made);
  block_step_multiply(step, s->rank, (Columns){now.p, basis.p}, (Columns){now.q, basis.q}, now.r);
  ESR_TRY(solver_sum(s, ESR_PHASE_FIRST_REDUCTION, step->parts, count));
  for (int k = 0; k < count; k++)
    step->sums[k] = step->parts[k];
  solver_set_residual(s, block_step_rr(step));
  if (solver_done(s))
    return ESR_OK;
  take_step(s);
  ESR_TRY(check_residual(s, before));
  if (solver_done(s))
    return ESR_OK;
  if (step->taken < step->made)
    return lower_steps(s);
  return step->drifted && before > 0 ? replace_residual(s) : ESR_OK;
}

static const Method *with_steps(int steps);

#define S_STEP(s)                                                                                           \
  {                                                                                                         \
    .name = "s-step-pcg", .needs_symmetry = true, .drifts = true, .insists = true,                          \
    .preconditioning = PRECONDITIONING_ANY, .steps = (s), .vectors = 2 * (s) + 2, .essential = 2 * (s) + 2, \
    .exchanges = (s), .start = start, .iterate = iterate, .complete = complete, .take_step = take_step,     \
    .with_steps = with_steps                                                                                \
  }
#define FOUR_FROM(s) S_STEP(s), S_STEP((s) + 1), S_STEP((s) + 2), S_STEP((s) + 3)

const Method methods_s_step_pcg[MOST_STEPS] = {FOUR_FROM(1), FOUR_FROM(5), FOUR_FROM(9), FOUR_FROM(13)};

static const Method *with_steps(int steps)
{
  return &methods_s_step_pcg[steps - 1];
}
