#include "resilience/row_migration.h"

#include <string.h>

typedef struct {
  int64_t first, end;
} Rows;

static Rows rows_of(const Rank *any, int rank)
{
  return (Rows){input_offset(any->input, rank), input_offset(any->input, rank + 1)};
}

static Rows overlap(Rows a, Rows b)
{
  return (Rows){a.first > b.first ? a.first : b.first, a.end < b.end ? a.end : b.end};
}

/* The ranks that begin before a row. The last of those that begin before the next one owns it. */
static int ranks_before(const Rank *any, int64_t row)
{
  int low = 0, high = any->roster->ranks;
  while (low < high) {
    const int middle = low + (high - low) / 2;
    if (input_offset(any->input, middle) < row)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

static int owner_of(const Rank *any, int64_t row)
{
  return ranks_before(any, row + 1) - 1;
}

static int new_number(const Migration *migration, int old)
{
  return roster_rank_of(migration->to->roster, roster_origin(migration->from->roster, old));
}

bool migration_is_lost(const Migration *migration, int old)
{
  const Rows rows = rows_of(migration->from, old);
  return rows.end > rows.first && new_number(migration, old) < 0;
}

static int heir_of(const Migration *migration, int old)
{
  return migration_is_lost(migration, old) ? owner_of(migration->to, rows_of(migration->from, old).first) : -1;
}

Migration migration_plan(const Rank *from, const Rank *to, Pool *pool)
{
  const Rows own = rows_of(to, to->id);
  Migration migration = {from, to, pool, ranks_before(from, own.first), ranks_before(from, own.end), false};
  for (int old = migration.first; old < migration.end; old++)
    migration.inherits |= migration_is_lost(&migration, old);
  return migration;
}

bool migration_gets_lost_rows(const Migration *migration, int rank)
{
  const Rows rows = rows_of(migration->to, rank);
  const int end = rows.end > rows.first ? ranks_before(migration->from, rows.end) : 0;
  bool gets = false;
  for (int old = owner_of(migration->from, rows.first); old < end; old++)
    gets |= migration_is_lost(migration, old);
  return gets;
}

int32_t migration_place(const Migration *migration, int old)
{
  return migration->from->input->partition[old] - migration->from->input->partition[migration->first];
}

double *migration_room(const Migration *migration)
{
  const EsrInput *input = migration->from->input;
  const int end = migration->inherits ? migration->end : migration->first;
  return rank_doubles(migration->to, migration->pool, migration_place(migration, end),
                      input_offset(input, end) - input_offset(input, migration->first));
}

/* For each heir, the held elements that it needs: by their rows in the old partition, and by their places. */
typedef struct {
  Channels rows, places;
  Channel own_rows, own_places; /* where this process is the heir */
} Offers;

static Offers list_offers(const Migration *migration, Channels held)
{
  Pool *pool = migration->pool;
  Offers offers = {{0, POOL_NEW(pool, Channel, held.count)}, .places = {0, POOL_NEW(pool, Channel, held.count)}};
  int64_t count = 0, elements = 0;
  for (const Channel *channel = held.channel; channel < held.channel + held.count; channel++) {
    count += migration_is_lost(migration, channel->peer) ? channel->count : 0;
    elements += migration_is_lost(migration, channel->peer) ? channel->elements : 0;
  }
  int32_t *row = POOL_NEW_FOR(pool, int32_t, count, elements), *place = POOL_NEW_FOR(pool, int32_t, count, elements),
          offset = 0;
  for (const Channel *channel = held.channel; channel < held.channel + held.count; offset += channel++->count) {
    const int heir = heir_of(migration, channel->peer), last = offers.rows.count - 1;
    if (heir < 0)
      continue;
    const bool is_own = heir == migration->to->id;
    if (!is_own && (last < 0 || offers.rows.channel[last].peer != heir))
      offers.places.count = ++offers.rows.count;
    Channel *rows = is_own ? &offers.own_rows : &offers.rows.channel[offers.rows.count - 1];
    Channel *places = is_own ? &offers.own_places : &offers.places.channel[offers.rows.count - 1];
    *rows = (Channel){heir, rows->count + channel->count, row - rows->count, rows->elements + channel->elements, 0};
    *places = (Channel){heir, rows->count, place - places->count, rows->elements, 0};
    for (int32_t k = 0; k < channel->count; k++) {
      *row++ = migration->from->input->partition[channel->peer] + channel->rows[k];
      *place++ = offset + k;
    }
  }
  return offers;
}

/* Of all ranks that it inherits from. The runtime learns those of each. */
static MissingRows find_missing(const Migration *migration, const bool *found)
{
  const Rank *rank = migration->from;
  const EsrInput *input = rank->input;
  MissingRows all = {0};
  for (int old = migration->first; old < migration->end; old++) {
    const int32_t end = migration_is_lost(migration, old) ? input->partition[old + 1] : 0;
    MissingRows missing = {0};
    for (int32_t row = input->partition[old]; row < end; row++)
      if (!found[row - input->partition[migration->first]])
        missing = (MissingRows){missing.count + (input->weights ? input->weights[row] : 1),
                                missing.count > 0 ? missing.first : row, row};
    if (missing.count == 0)
      continue;
    if (rank->runtime->note_missing)
      rank->runtime->note_missing(rank->self, roster_origin(rank->roster, old), missing);
    all = (MissingRows){all.count + missing.count, all.count > 0 ? all.first : missing.first, missing.last};
  }
  return all;
}

/* Every holder sends all that it has. To choose among them would save less than it takes. */
EsrStatus migration_collect(const Migration *migration, Channels held, double *const *copies, int count,
                            double *const *rooms, MissingRows *missing)
{
  const Rank *rank = migration->to;
  const int32_t origin = migration->from->input->partition[migration->first];
  const Offers offers = list_offers(migration, held);
  Channels heard = {0};
  ESR_TRY(channels_announce(rank, migration->pool, offers.rows, false, &heard));
  const Halo halo = halo_make(rank, migration->pool, offers.places, heard);
  double *received = channels_buffer(rank, migration->pool, heard);
  bool *found =
      POOL_NEW_FOR(migration->pool, bool, migration->inherits ? migration_place(migration, migration->end) : 0, 0);
  for (int v = 0; v < count; v++) {
    halo_start(&halo, SCOPE_ALL, copies[v], received);
    ESR_TRY(halo_finish(&halo));
    const double *value = received;
    for (int c = 0; c <= heard.count; c++) {
      const Channel *channel = c < heard.count ? &heard.channel[c] : &offers.own_rows;
      for (int32_t k = 0; k < channel->count; k++) {
        rooms[v][channel->rows[k] - origin] = c < heard.count ? *value++ : copies[v][offers.own_places.rows[k]];
        found[channel->rows[k] - origin] = true;
      }
      rank_charge(rank, 0, 2.0 * (double)channel->elements * sizeof(double));
    }
  }
  *missing = find_missing(migration, found);
  return ESR_OK;
}

/* Some of the rows of a vector that begins at `first`. A skeleton's has no such places. */
static EsrMessage message_of(const Migration *migration, int peer, double *vector, int64_t first, Rows rows)
{
  return (EsrMessage){.peer = peer,
                      .data = migration->to->input->skeleton ? vector : vector + (rows.first - first),
                      .bytes = (size_t)(rows.end - rows.first) * sizeof *vector};
}

/* `source_of` tells which new rank has an old one's rows, or -1. This one's `vector` has those from `first` to `end`.
 */
static EsrStatus move(const Migration *migration, int (*source_of)(const Migration *migration, int old), int first,
                      int end, double *vector, double *into)
{
  const Rank *from = migration->from, *to = migration->to;
  const Rows own = rows_of(to, to->id), held = {input_offset(from->input, first), input_offset(from->input, end)};
  const int lowest = owner_of(from, own.first), highest = ranks_before(from, own.end);
  EsrMessage *sends = POOL_NEW(migration->pool, EsrMessage,
                               held.end > held.first ? ranks_before(to, held.end) - owner_of(to, held.first) : 0);
  EsrMessage *receives = POOL_NEW(migration->pool, EsrMessage, own.end > own.first ? highest - lowest : 0);
  int send_count = 0, receive_count = 0;
  for (int old = first; old < end; old++) {
    const Rows rows = rows_of(from, old);
    const int last = source_of(migration, old) == to->id && rows.end > rows.first ? owner_of(to, rows.end - 1) : -1;
    for (int rank = owner_of(to, rows.first); rank <= last; rank++) {
      const Rows part = overlap(rows, rows_of(to, rank));
      const EsrMessage message = message_of(migration, rank, vector, held.first, part);
      if (rank != to->id && part.end > part.first)
        sends[send_count++] = message;
      if (rank == to->id && !to->input->skeleton)
        memcpy(into + (part.first - own.first), message.data, message.bytes);
      rank_charge(to, 0, rank == to->id ? 2.0 * (double)message.bytes : 0);
    }
  }
  for (int old = lowest; old < highest; old++) {
    const Rows part = overlap(rows_of(from, old), own);
    const int source = source_of(migration, old);
    if (source >= 0 && source != to->id && part.end > part.first)
      receives[receive_count++] = message_of(migration, source, into, own.first, part);
  }
  return rank_exchange(to, sends, send_count, receives, receive_count);
}

EsrStatus migration_move_own(const Migration *migration, double *old, double *into)
{
  return move(migration, new_number, migration->from->id, migration->from->id + 1, old, into);
}

EsrStatus migration_move_inherited(const Migration *migration, double *room, double *into)
{
  return move(migration, heir_of, migration->first, migration->end, room, into);
}
