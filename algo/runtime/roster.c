#include "runtime/runtime.h"
#include "runtime/sort.h"

/* The most frequent length among runs of equal numbers, which a few replaced ranks do not change. */
static int usual_run(const int32_t *group, int ranks, int32_t *tally)
{
  int usual = 1;
  memset(tally, 0, ((size_t)ranks + 1) * sizeof *tally);
  for (int first = 0, end = 0; first < ranks; first = end) {
    while (end < ranks && group[end] == group[first])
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
  roster->node_stride = usual_run(roster->node, roster->ranks, scratch);
  roster->domain_stride = usual_run(roster->domain, roster->ranks, scratch);
  free(scratch);
  return true;
}
