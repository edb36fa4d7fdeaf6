#include "runtime/runtime.h"
#include "runtime/sort.h"

bool roster_share_fate(const EsrRoster *roster, int a, int b)
{
  const int32_t left = roster->domain[a], right = roster->domain[b];
  const int32_t *first = roster->overlaps.first, *causes = roster->overlaps.causes;
  if (left == right || roster->overlaps.domains == 0)
    return left == right;
  for (int32_t i = first[left]; i < first[left + 1]; i++)
    for (int32_t j = first[right]; j < first[right + 1]; j++)
      if (causes[i] == causes[j])
        return true;
  return false;
}

static bool share_node(const EsrRoster *roster, int a, int b)
{
  return roster->node[a] == roster->node[b];
}

/* The most frequent length among runs of ranks that belong with their first, which a few replaced ranks do not change.
 */
static int usual_run(const EsrRoster *roster, bool (*together)(const EsrRoster *roster, int a, int b), int32_t *tally)
{
  const int ranks = roster->ranks;
  int usual = 1;
  memset(tally, 0, ((size_t)ranks + 1) * sizeof *tally);
  for (int first = 0, end = 0; first < ranks; first = end) {
    while (end < ranks && together(roster, first, end))
      end++;
    tally[end - first] += end - first;
    if (tally[end - first] > tally[usual])
      usual = end - first;
  }
  return usual;
}

static int distinct(const int32_t *group, int ranks, int32_t *scratch)
{
  memcpy(scratch, group, (size_t)ranks * sizeof *group);
  return (int)sort_unique(scratch, ranks);
}

bool roster_index(EsrRoster *roster)
{
  int32_t *scratch = malloc(((size_t)roster->ranks + 1) * sizeof *scratch);
  if (!scratch)
    return false;
  roster->lost_count = 0;
  for (int rank = 0; rank < roster->ranks; rank++)
    roster->lost_count += roster->is_lost[rank];
  roster->node_count = distinct(roster->node, roster->ranks, scratch);
  roster->domain_count = distinct(roster->domain, roster->ranks, scratch);
  roster->node_stride = usual_run(roster, share_node, scratch);
  roster->domain_stride = usual_run(roster, roster_share_fate, scratch);
  free(scratch);
  return true;
}

int roster_rank_of(const EsrRoster *roster, int32_t origin)
{
  const int rank = roster->origin ? lower_bound(roster->origin, roster->ranks, origin) : origin;
  return rank < roster->ranks && roster_origin(roster, rank) == origin ? rank : -1;
}
