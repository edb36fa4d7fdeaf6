#include "report/summary_sections.h"

#include "base/text.h"
#include "platform/node_and_switch_names.h"

enum { LONGEST_LIST = 600 };

/* If the fatal ones are `named` further down, this leaves them out. */
static void describe_level(GString *out, const LevelGuarantee *level, bool named)
{
  if (named && level->fatal.count > 0) {
    if (level->fatal.count < level->count)
      summary_line(out, "survives", "%" PRId64 " of the %" PRId64 " switches on level %" PRId64 ", one at a time",
                   level->count - level->fatal.count, level->count, level->level);
    return;
  }
  g_autofree char *fatal = text_from_ranges(level->fatal.at, level->fatal.count);
  g_autofree char *unspared = text_from_ranges(level->short_of_spares.at, level->short_of_spares.count);
  g_autofree char *why = *unspared ? g_strdup_printf(" (too few spares are left after %s)", unspared) : g_strdup("");
  if (level->count == 1 && level->fatal.count == 0)
    summary_line(out, "survives", "the 1 switch on level %" PRId64, level->level);
  else if (level->fatal.count < level->count)
    summary_line(out, "survives", "any one of the %" PRId64 " switches on level %" PRId64 "%s%s%s", level->count,
                 level->level, *fatal ? ", except " : "", fatal, why);
  else
    summary_line(out, "fatal", "any one of the %" PRId64 " switches on level %" PRId64 ": %s%s", level->count,
                 level->level, fatal, why);
}

static char *list_names(const GPtrArray *names)
{
  g_autofree char *list = names_list(names);
  GString *text = g_string_new(list);
  const char *cut = text->len > LONGEST_LIST ? strchr(text->str + LONGEST_LIST, ',') : NULL;
  if (cut)
    g_string_append_printf(g_string_truncate(text, (gsize)(cut - text->str)), " ... (%u in all: see --json)",
                           names->len);
  return g_string_free(text, FALSE);
}

/* One line for each cause. Returns how many parts of this kind are fatal. */
static guint describe_spots(GString *out, const WeakSpots *weak, PartKind kind)
{
  static const char *const nouns[][2] = {{"switch", "switches"}, {"cable", "cables"}, {"domain", "domains"}};
  static const char *const causes[] = {"no copy and too few spares remain", "no copy remains", "too few spares remain"};
  guint fatal = 0;
  for (size_t cause = 0; cause < G_N_ELEMENTS(causes); cause++) {
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    for (guint k = 0; k < weak->spots.count; k++) {
      const FailureVerdict *verdict = &weak->spots.at[k].verdict;
      if (weak->spots.at[k].kind == kind && (verdict->copies_remain ? 2U : verdict->replaceable) == cause)
        g_ptr_array_add(names, verdict->name);
    }
    g_autofree char *list = names->len > 0 ? list_names(names) : NULL;
    if (list)
      summary_line(out, "fatal", "%s %s: %s", nouns[kind][names->len > 1], list, causes[cause]);
    fatal += names->len;
  }
  return fatal;
}

static void describe_enough(GString *out, const WeakSpots *weak, const char *placement)
{
  g_autoptr(GString) text = g_string_new("");
  for (guint k = 0; k < weak->enough.count; k++) {
    const EnoughCopies *enough = &weak->enough.at[k];
    if (k > 0 && enough->copies >= weak->enough.at[0].copies)
      continue;
    g_string_append(text, k > 0 ? ", or " : "");
    if (g_ascii_strcasecmp(enough->placement, placement) != 0)
      g_string_append_printf(text, "placement = %s with ", enough->placement);
    g_string_append_printf(text, "copies = %" PRId64, enough->copies);
  }
  if (weak->enough.count == 0)
    summary_line(out, "enough", "no number of copies that was tried survives each of them");
  else if (weak->hopeless == 0)
    summary_line(out, "enough", "%s, for any one switch, cable or domain", text->str);
  else
    summary_line(out, "enough", "%s, but no copies help the %" PRId64 " above with too few spares or the whole job",
                 text->str, weak->hopeless);
}

static void describe_weak_spots(GString *out, const WeakSpots *weak, const char *placement)
{
  g_autoptr(GString) fatal = g_string_new("");
  describe_spots(fatal, weak, PART_SWITCH);
  if (describe_spots(fatal, weak, PART_CABLE) == 0 && weak->cables > 0)
    summary_line(out, "survives", "any one of the %" PRId64 " cables", weak->cables);
  if (describe_spots(fatal, weak, PART_DOMAIN) == 0 && weak->domains > 0)
    summary_line(out, "survives", "any one of the %" PRId64 " domains", weak->domains);
  g_string_append(out, fatal->str);
  describe_enough(out, weak, placement);
}

static void describe_guarantees(GString *out, const PlanResult *plan, const char *placement)
{
  summary_line(out, "redundancy",
               "copies remain after the loss of any %" PRId64 " nodes at once; the platform has %" PRId64 " spares",
               plan->guarantees.nodes, plan->guarantees.spares);
  if (plan->guarantees.leaves > 1)
    summary_line(out, "", "and after the loss of any %" PRId64 " whole leaves", plan->guarantees.leaves);
  for (guint k = 0; k < plan->guarantees.switches.count; k++)
    describe_level(out, &plan->guarantees.switches.at[k], plan->guarantees.weak.known);
  if (plan->guarantees.weak.known)
    describe_weak_spots(out, &plan->guarantees.weak, placement);
  for (guint k = 0; k < plan->failures.count; k++) {
    const FailureVerdict *failure = &plan->failures.at[k];
    const char *verdict = failure->replaceable ? "is survived" : "leaves too few spares";
    summary_line(out, "failure", "%s takes %u working nodes, and by itself %s", failure->name, failure->nodes.count,
                 failure->copies_remain ? verdict : "loses the state");
  }
}

static void describe_copies(GString *out, const PlanResult *plan, const char *placement)
{
  summary_line(out, "copies", "%u, placement = %s", plan->rounds.count, placement);
  summary_line(out, "elements", "%" PRId64 " extra in each exchange, beside the product's %" PRId64,
               plan->extra_elements, plan->cost.plain_elements);
  summary_line(out, "messages", "%" PRId64 " new, beside the product's %" PRId64, plan->cost.new_messages,
               plan->cost.plain_messages);
  summary_line(out, "memory", "%s for copies; at most %s on a rank",
               units_show((double)plan->cost.memory_bytes, UNIT_BYTES).text,
               units_show((double)plan->cost.max_memory_bytes, UNIT_BYTES).text);
  describe_guarantees(out, plan, placement);
  summary_line(out, "conditions", "zero overhead %s: the product sends %" PRId64 " elements to too few nodes",
               plan->conditions.zero_overhead ? "holds" : "fails", plan->conditions.short_elements);
  summary_line(out, "", "no extra latency %s: %" PRId64 " backups get no message from the product",
               plan->conditions.no_extra_latency ? "holds" : "fails", plan->conditions.empty_blocks);
}

static const char *verdict(const PlanResult *plan, const Measurement *measured, Bound bound)
{
  if (!plan->validated)
    return "";
  return measured->holds[bound] ? "holds" : "FAILS";
}

static void end_row(GString *out)
{
  g_string_truncate(out, strlen(g_strchomp(out->str)));
  g_string_append_c(out, '\n');
}

static void tabulate_bounds(GString *out, const PlanResult *plan)
{
  static const char *const formulas[] = {[BOUND_PER_NODE] = "max_i sum_k |R|mu",
                                         [BOUND_LOWER] = "sum_k max_i |R|mu",
                                         [BOUND_UPPER] = "sum_k max_i (lambda + |R|mu)",
                                         [BOUND_SEPARATE] = "sum_k (max lambda + max |R|mu)",
                                         [BOUND_COARSE] = "phi (lambda_max + ceil(n/N)mu)"};
  g_string_append_printf(out, "\n  %5s %10s %11s %11s %11s%s\n", "round", "max extra", "lower", "upper", "separate",
                         plan->validated ? "   simulated  lower  upper  separate" : "");
  for (guint k = 0; k < plan->rounds.count; k++) {
    const RoundResult *round = &plan->rounds.at[k];
    g_string_append_printf(out, "  %5u %10" PRId64 " %11s %11s %11s %11s  %-6s %-6s %s", k + 1, round->max_extra,
                           TIME(round->bounds[BOUND_LOWER]), TIME(round->bounds[BOUND_UPPER]),
                           TIME(round->bounds[BOUND_SEPARATE]), plan->validated ? TIME(round->measured.overhead) : "",
                           verdict(plan, &round->measured, BOUND_LOWER), verdict(plan, &round->measured, BOUND_UPPER),
                           verdict(plan, &round->measured, BOUND_SEPARATE));
    end_row(out);
  }
  g_string_append_printf(out, "\n  %-53s%s", "for each iteration", plan->validated ? "  rounds     overlapped" : "");
  end_row(out);
  for (Bound bound = 0; bound < BOUNDS; bound++) {
    g_string_append_printf(out, "  %-9s %-32s %10s  %-10s %s", bound_names[bound], formulas[bound],
                           TIME(plan->bounds[bound]), verdict(plan, &plan->validation.rounds, bound),
                           verdict(plan, &plan->validation.overlapped, bound));
    end_row(out);
  }
  if (plan->step.iterations > 0)
    summary_line(out, "step", "%" PRId64 " such exchanges and one reduction: lower %s, upper %s", plan->step.iterations,
                 TIME(plan->step.bounds[BOUND_LOWER]), TIME(plan->step.bounds[BOUND_UPPER]));
}

static void tabulate_link_bounds(GString *out, const PlanResult *plan)
{
  const LinkBounds *bounds = &plan->link_bounds;
  const Measurement *measured = &plan->validation.overlapped;
  const struct {
    const char *label;
    TimeBounds bounds;
    double simulated;
  } rows[] = {{"the plain exchange", bounds->plain, measured->plain},
              {"with the copies", bounds->extended, measured->extended}};
  g_string_append_printf(out, "\n  %-29s %11s %11s%s\n", "counting shared links", "lower", "upper",
                         plan->validated ? "   simulated" : "");
  for (size_t k = 0; k < G_N_ELEMENTS(rows); k++) {
    g_string_append_printf(out, "  %-29s %11s %11s %11s", rows[k].label, TIME(rows[k].bounds.lower),
                           TIME(rows[k].bounds.upper), plan->validated ? TIME(rows[k].simulated) : "");
    end_row(out);
  }
  g_string_append_printf(out, "  %-29s %23s", "estimate of the overhead", TIME(bounds->estimate));
  if (plan->validated)
    g_string_append_printf(out, " %11s  the bounds %s", TIME(measured->overhead), bounds->hold ? "hold" : "FAIL");
  end_row(out);
}

static void describe_validation(GString *out, const Validation *validation)
{
  g_string_append_printf(out, "  %-53s  %-10s %s\n\n", "simulated", TIME(validation->rounds.overhead),
                         TIME(validation->overlapped.overhead));
  if (validation->solver_note)
    summary_line(out, "solver", "not run: %s", validation->solver_note);
  else
    summary_line(out, "solver", "loses %s in each iteration of %s, packing included", TIME(validation->solver_overhead),
                 TIME(validation->iteration_time));
  for (guint k = 0; k < validation->findings.count; k++) {
    const Finding *finding = &validation->findings.at[k];
    g_autofree char *label = finding->schedule == SCHEDULE_ROUNDS ? g_strdup_printf("round %" PRId64, finding->round)
                                                                  : g_strdup("overlapped");
    summary_line(out, label, "the %s bound fails: %s", bound_names[finding->bound], finding->cause);
  }
}

void summarise_plan(GString *out, const PlanResult *plan, Choices choices)
{
  const PartitionResult *partition = &plan->partition;
  if (partition->known)
    summary_line(out, "partition",
                 "cuts %" PRId64 " nonzeros; the fullest rank has %.3f times the mean; %" PRId64 " ranks are empty",
                 partition->cut, partition->imbalance, partition->empty_ranks);
  describe_copies(out, plan, choices.placement);
  tabulate_bounds(out, plan);
  if (plan->validated)
    describe_validation(out, &plan->validation);
  if (plan->link_bounds.known)
    tabulate_link_bounds(out, plan);
}
