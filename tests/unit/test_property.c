/* Random matrices, machines, settings and failures. Each case converges to the right solution, or loses its state
 * exactly where a count of the copies, made here from their definition, says so. $ESRSIM_CASES sets their number. */
#include "support.h"

#include "methods/method_common.h"
#include "resilience/placement.h"
#include "resilience/strategy.h"

#include <math.h>
#include <stdio.h>
#include <unistd.h>

enum { MOST_ROWS = 160, MOST_RANKS = 32, DEFAULT_CASES = 600 };

typedef struct {
  uint64_t holders[MOST_ROWS]; /* a bit for each rank */
  int owners[MOST_ROWS];       /* like those, by their first numbers */
  int32_t missing[MOST_RANKS];
  bool counted, due;
} Oracle;

static int owner(const Problem *problem, int32_t row)
{
  int rank = 0;
  while (row >= problem->partition[rank + 1])
    rank++;
  return rank;
}

static uint64_t groups_of(uint64_t ranks, const int32_t *group)
{
  uint64_t groups = 0;
  for (int rank = 0; rank < MOST_RANKS; rank++)
    if (ranks >> rank & 1)
      groups |= (uint64_t)1 << group[rank];
  return groups;
}

/* The candidates in the manual's order, of which the first in each other group is a backup. */
static int choose_backups(int i, int ranks, uint64_t neighbours, int stride, const int32_t *group, int phi,
                          int *backups)
{
  int order[5 * MOST_RANKS], count = 0, chosen = 0;
  for (int above = i, below = i; above < ranks || below >= 0;) {
    while (++above < ranks && !(neighbours >> above & 1))
      ;
    while (--below >= 0 && !(neighbours >> below & 1))
      ;
    if (above < ranks)
      order[count++] = above;
    if (below >= 0)
      order[count++] = below;
  }
  for (int pass = 0; pass < 2; pass++, stride = 1) {
    for (int distance = stride; distance < ranks; distance += stride) {
      order[count++] = (i + distance) % ranks;
      order[count++] = (i - distance + ranks) % ranks;
    }
  }
  uint64_t used = (uint64_t)1 << group[i];
  for (int k = 0; k < count && chosen < phi; k++) {
    if (!(used >> group[order[k]] & 1))
      backups[chosen++] = order[k];
    used |= (uint64_t)1 << group[order[k]];
  }
  return chosen;
}

static void place_copies(const LocalJob *job, int i, uint64_t *holders)
{
  const EsrRoster *roster = local_job_roster(job);
  const Placement *placement = job->settings.placement;
  const int32_t first = local_job_problem(job)->partition[i], end = local_job_problem(job)->partition[i + 1];
  const bool by_domain = placement == &placement_topology && roster->domain_count > job->settings.copies;
  const int32_t *group = by_domain ? roster->domain : roster->node;
  uint64_t neighbours = 0, backup_groups = 0;
  int d[MOST_RANKS];
  for (int32_t s = first; s < end && placement == &placement_sparsity; s++)
    neighbours |= holders[s];
  const int phi = choose_backups(i, roster->ranks, neighbours, by_domain ? roster->domain_stride : roster->node_stride,
                                 group, job->settings.copies, d);
  for (int k = 0; k < phi; k++)
    backup_groups |= (uint64_t)1 << group[d[k]];
  for (int32_t s = first; s < end; s++) {
    const uint64_t reached = groups_of(holders[s], group) & ~((uint64_t)1 << group[i]);
    const int m = __builtin_popcountll(reached), g = __builtin_popcountll(reached & backup_groups);
    for (int k = 1, added = 0; k <= phi; k++) {
      if (!(reached >> group[d[k - 1]] & 1) && (placement == &placement_ring ? m - g <= phi - k : m + added < phi)) {
        holders[s] |= (uint64_t)1 << d[k - 1];
        added++;
      }
    }
  }
}

static void count_copies(const LocalJob *job, Oracle *oracle)
{
  const Problem *problem = local_job_problem(job);
  const EsrRoster *roster = local_job_roster(job);
  const Sparse *A = problem->A;
  memset(oracle->holders, 0, sizeof oracle->holders);
  for (int32_t i = 0; i < A->rows && job->settings.strategy->stores != STORES_STATES; i++)
    for (int64_t k = A->start[i]; k < A->start[i + 1]; k++)
      if (owner(problem, i) != owner(problem, A->column[k]))
        oracle->holders[A->column[k]] |= (uint64_t)1 << owner(problem, i);
  for (int i = 0; i < roster->ranks; i++)
    place_copies(job, i, oracle->holders);
  for (int32_t s = 0; s < A->rows; s++) {
    oracle->owners[s] = roster_origin(roster, owner(problem, s));
    oracle->holders[s] = roster->origin ? groups_of(oracle->holders[s], roster->origin) : oracle->holders[s];
  }
}

static void before_step(Trial *trial, const LocalJob *job, const Call *call)
{
  Oracle *oracle = trial->data;
  if (call->mark.phase < ESR_PHASE_RELOAD) {
    ck_assert_msg(!oracle->due, "the solve went on without a copy");
    if (!oracle->counted)
      count_copies(job, oracle);
  }
  oracle->counted = call->mark.phase < ESR_PHASE_RELOAD;
  if (call->mark.phase != ESR_PHASE_GATHER || call->kind != CALL_POST) /* going back to x = 0 needs no copies */
    return;
  uint64_t lost = 0;
  for (guint k = 0; k < trial->injector->lost->len; k++)
    lost |= (uint64_t)1 << g_array_index(trial->injector->lost, int32_t, k);
  memset(oracle->missing, 0, sizeof oracle->missing);
  for (int32_t s = 0; s < trial->problem->A->rows; s++) {
    if (lost >> oracle->owners[s] & 1 && !(oracle->holders[s] & ~lost)) {
      oracle->missing[oracle->owners[s]]++;
      oracle->due = true;
    }
  }
}

static const char *pick(GRand *random, GString *text, const char *key, const char *choices)
{
  g_auto(GStrv) words = g_strsplit(choices, " ", -1);
  const char *word = g_intern_string(words[g_rand_int_range(random, 0, (int)g_strv_length(words))]);
  g_string_append_printf(text, "%s=%s\n", key, word);
  return word;
}

/* Any row of the table, and the `favoured` ones more often. */
static const char *pick_from_table(GRand *random, GString *text, const char *key, EsrChoice table, const char *favoured)
{
  g_autoptr(GString) names = g_string_new(favoured);
  for (int k = 0; settings_choice_name(table, k); k++)
    g_string_append_printf(names, " %s", settings_choice_name(table, k));
  return pick(random, text, key, names->str);
}

static void draw_failures(GRand *random, GString *text, int ranks, int leaves)
{
  for (int k = 0, count = g_rand_int_range(random, 1, 5); k < count; k++) {
    const bool during = k > 0 && g_rand_double(random) < 0.35;
    const int first = g_rand_int_range(random, 0, ranks), width = g_rand_int_range(random, 0, 3);
    const int percent = g_rand_int_range(random, -10, 110);
    g_string_append_printf(text, "failure.f%d.", k);
    if (during)
      pick(random, text, "step", "reload gather rebuild inner-solve restore");
    else
      pick(random, text, "phase", "before-exchange inside-exchange after-exchange first-reduction second-reduction");
    if (during)
      g_string_append_printf(text, "failure.f%d.during=f%d\n", k, k - 1);
    else
      g_string_append_printf(text, "failure.f%d.progress=%d%%\n", k, CLAMP(percent, 0, 100));
    if (g_rand_double(random) < 0.2)
      g_string_append_printf(text, "failure.f%d.switch=leaf:%d\n", k, g_rand_int_range(random, 0, leaves));
    else
      g_string_append_printf(text, "failure.f%d.ranks=%d-%d\n", k, first, MIN(first + width, ranks - 1));
  }
}

static Trial *draw_trial(GRand *random, GString *text, GError **error)
{
  const int nodes = g_rand_int_range(random, 2, 13), per_node = g_rand_double(random) < 0.25 ? 2 : 1;
  const int leaf_size = g_rand_int_range(random, 1, 4),
            leaves = (nodes + g_rand_int_range(random, 1, 14)) / leaf_size + 1;
  const int copies = g_rand_int_range(random, 1, MIN(nodes, 5)), n = g_rand_int_range(random, 5, MOST_ROWS);
  g_string_printf(text,
                  "job.nodes=%d\njob.ranks-per-node=%d\nplatform.down=%d,%d\nplatform.up=1,2\nresilience.copies=%d\n",
                  nodes, per_node, leaf_size, leaves, copies);
  const char *method =
      pick_from_table(random, text, "solver.method", ESR_METHODS, "pcg pipelined-pcg bicgstab s-step-pcg");
  const bool krylov = strstr(method, "cg"), symmetric = g_str_has_suffix(method, "cg") || g_rand_boolean(random);
  const char *preconditioner =
      krylov ? pick_from_table(random, text, "solver.preconditioner", ESR_PRECONDITIONERS, "block-jacobi")
             : pick(random, text, "solver.preconditioner", "none none none jacobi");
  const bool on_grid = g_str_equal(preconditioner, "multigrid"), cycles = on_grid || g_str_equal(preconditioner, "amg");
  pick_from_table(random, text, "resilience.strategy", ESR_STRATEGIES, "esr esr esr esrp checkpoint");
  pick_from_table(random, text, "resilience.placement", ESR_PLACEMENTS, "ring");
  const bool rebalances = g_str_equal(
      pick(random, text, "resilience.replacement", "spare spare in-place shrink rebalance rebalance"), "rebalance");
  pick(random, text, "resilience.interval", "1 2 3 7");
  pick(random, text, "resilience.checkpoint", "memory storage");
  pick(random, text, "solver.steps", "1 2 3 4 4 8");
  pick(random, text, "resilience.reconstruction",
       cycles || rebalances || g_str_has_prefix(method, "s-step")
           ? "accumulate"
           : (g_str_has_suffix(method, "pcg") ? "solve accumulate accumulate" : "solve"));
  pick(random, text, "resilience.stored", g_str_has_suffix(method, "pcg") ? "all lean" : "all");
  pick(random, text, "resilience.inner-solver", "exact exact incomplete");
  pick(random, text, "solver.overlap", "off on");
  pick(random, text, "job.mapping", "packed spread");
  draw_failures(random, text, nodes * per_node, leaves);
  g_autofree char *matrix = random_matrix(random, n, g_rand_boolean(random) ? 4 : n, symmetric, krylov ? 1 : 1.6);
  g_autofree char *given = random_matrix(random, n, 9, true, 3);
  g_autofree char *box =
      g_strdup_printf("%s\nproblem.size=per-rank", nodes * per_node > 10 ? "poisson2d:2" : "hpcg:4x2x2");
  Trial *trial = trial_create(error, "%sproblem.matrix=%s\nsolver.preconditioner-file=%s", text->str,
                              on_grid ? box : matrix, given);
  unlink(matrix);
  unlink(given);
  return trial;
}

/* Returns the fault that ended the case. */
static FaultKind check_trial(Trial *trial, const char *text)
{
  Oracle oracle = {0};
  trial->before_step = before_step;
  trial->data = &oracle;
  trial_run(trial);
  const Solution *solution = trial->solution;
  const GPtrArray *losses = trial->injector->losses;
  FaultKind expected = oracle.due ? FAULT_NO_COPY : FAULT_NONE;
  if (losses->len > 0 && ((const Loss *)losses->pdata[losses->len - 1])->exhausted)
    expected = FAULT_NO_REPLACEMENT;
  if (losses->len > 0 && !strategy_recovers(trial->scenario->settings.strategy))
    expected = FAULT_UNPROTECTED;
  ck_assert_msg(solution->facts.result.fault.kind == expected, "%s\n%s",
                fault_describe(solution->facts.result.fault.kind), text);
  const RankEnd *ends = g_bytes_get_data(solution->ranks, NULL);
  for (int rank = 0; expected == FAULT_NO_COPY && rank < trial->scenario->ranks; rank++)
    ck_assert_msg(ends[rank].missing == oracle.missing[rank], "rank %d\n%s", rank, text);
  if (settings_accumulate(&trial->scenario->settings))
    ck_assert_msg(trial->changed_entries == 0, "x or p has changed\n%s", text);
  if (expected != FAULT_NONE)
    return expected;
  const double *x = g_bytes_get_data(solution->x, NULL);
  ck_assert_msg(solution->facts.result.outcome == OUTCOME_CONVERGED && solution->facts.accuracy.true_residual < 2e-8,
                "%s", text);
  for (int32_t i = 0; i < trial->problem->A->rows; i++)
    ck_assert_msg(fabs(x[i] - 1) < 1e-5, "x[%d] = %g\n%s", i, x[i], text);
  for (guint k = 0;
       trial->scenario->settings.strategy->resumes == RESUMES_AT_LOSS && k < trial->injector->recoveries->len; k++) {
    const RecoveryLog *recovery = &g_array_index(trial->injector->recoveries, RecoveryLog, k);
    ck_assert_msg(recovery->resumed_at >= recovery->iteration - 1, "more than one step back\n%s", text);
  }
  return expected;
}

START_TEST(converges_or_loses_what_the_count_says)
{
  const char *asked = g_getenv("ESRSIM_CASES");
  const int cases = asked ? (int)g_ascii_strtoll(asked, NULL, 10) : DEFAULT_CASES;
  int outcomes[FAULT_NO_REPLACEMENT + 1] = {0}, refused = 0;
  g_autoptr(GString) text = g_string_new("");
  for (int seed = 0; seed - refused < cases; seed++) {
    g_autoptr(GRand) random = g_rand_new_with_seed((guint32)seed);
    g_autoptr(GError) error = NULL;
    g_autoptr(Trial) trial = draw_trial(random, text, &error);
    g_string_append_printf(text, "(seed %d)", seed);
    if (trial)
      outcomes[check_trial(trial, text->str)]++;
    else
      ck_assert_msg(g_regex_match_simple("(method|preconditioner|inner-solver|placement) = \\S+ "
                                         "(needs|takes|puts|cannot)|only one triangle",
                                         error->message, 0, 0),
                    "%s", error->message);
    refused += !trial;
  }
  printf("%d cases: %d converged, %d had no copy left, %d no spare, %d no protection; %d more were refused by name\n",
         cases, outcomes[FAULT_NONE], outcomes[FAULT_NO_COPY], outcomes[FAULT_NO_REPLACEMENT],
         outcomes[FAULT_UNPROTECTED], refused);
  ck_assert(outcomes[FAULT_NONE] > cases / 3 && outcomes[FAULT_NO_COPY] > cases / 20);
}
END_TEST

/* All other code believes the traits, so a row that leaves them out must not pass. */
START_TEST(each_strategy_has_the_functions_that_its_traits_call_for)
{
  EsrSettings settings = settings_default();
  for (int k = 0; settings_choice_name(ESR_STRATEGIES, k); k++) {
    settings_choose(&settings, ESR_STRATEGIES, settings_choice_name(ESR_STRATEGIES, k));
    const Strategy *strategy = settings.strategy;
    const bool needs_a_state = strategy->resumes == RESUMES_AT_STORED_STATE || strategy->resumes == RESUMES_AT_LOSS;
    ck_assert_msg((strategy->resumes > RESUMES_AT_START) == (strategy->roll_back && strategy->recover), "%s: resumes",
                  strategy->name);
    ck_assert_msg(strategy_stores(strategy) == (strategy->slots != NULL) &&
                      strategy_stores(strategy) == needs_a_state &&
                      (strategy->stores == STORES_EXCHANGES) == (strategy->multiply != NULL),
                  "%s: stores", strategy->name);
  }
}
END_TEST

void add_tests(TCase *tests)
{
  tcase_add_test(tests, each_strategy_has_the_functions_that_its_traits_call_for);
  tcase_add_test(tests, converges_or_loses_what_the_count_says);
}
