#include "rates/join_outages.h"

#include <math.h>

static int earlier_first(gconstpointer a, gconstpointer b, gpointer unused)
{
  (void)unused;
  const Outage *left = a, *right = b;
  if (left->start != right->start)
    return left->start < right->start ? -1 : 1;
  const int order = g_strcmp0(left->node, right->node);
  return order != 0 ? order : (int)left->cause - (int)right->cause;
}

/* A stretch whose end is not known may have ended at once. `reach` is how far the outage is known to last. */
static void extend(Outage *outage, double *reach, const Outage *more)
{
  if (isnan(more->end) ? more->start > outage->start : more->end >= *reach)
    outage->end = more->end;
  *reach = fmax(*reach, fmax(more->start, more->end));
  if (outage->cause == CAUSE_PLANNED && more->cause == CAUSE_FAILURE) {
    outage->cause = CAUSE_FAILURE;
    outage->start = more->start;
    outage->follows_planned = true;
  }
}

int64_t outages_join(Outages *outages, double gap)
{
  list_sort(outages->at, outages->count, sizeof(Outage), earlier_first, NULL);
  g_autoptr(GHashTable) latest = g_hash_table_new(NULL, NULL);
  g_autofree double *reach = g_new0(double, outages->count + 1);
  const guint stretches = outages->count;
  outages->count = 0;
  for (const Outage *next = outages->at; next && next < outages->at + stretches; next++) {
    Outage *before = next->node ? g_hash_table_lookup(latest, next->node) : NULL;
    if (before && next->start <= reach[before - outages->at] + gap) {
      extend(before, &reach[before - outages->at], next);
      continue;
    }
    Outage *outage = &outages->at[outages->count];
    *outage = *next;
    outage->cause = outage->cause == CAUSE_PLANNED ? CAUSE_PLANNED : CAUSE_FAILURE;
    reach[outages->count++] = fmax(outage->start, outage->end);
    g_hash_table_insert(latest, outage->node, outage);
  }
  list_sort(outages->at, outages->count, sizeof(Outage), earlier_first, NULL);
  return stretches - outages->count;
}

int64_t outages_keep_period(Outages *outages, double from, double to)
{
  const guint all = outages->count;
  int64_t dropped = 0;
  outages->count = 0;
  for (const Outage *outage = outages->at; outage < outages->at + all; outage++) {
    if (outage->start < from || outage->start > to)
      dropped += outage->cause == CAUSE_FAILURE;
    else
      outages->at[outages->count++] = *outage;
  }
  return dropped;
}
