/* Unicast lids [0x0-0x91] of switch Lid 2 guid 0x000b8cffff004939 (description):
 * 0x0001 015 : (Channel Adapter portguid 0x0002c9030002da23: 'bonobo020 HCA-1')
 *
 * A table's heading names its switch, and each row has a destination's LID and the port by which it is reached. LIDs
 * can change between two dumps, so a destination is known by its GUID wherever any row gives that. */
#include "platform/read_forwarding_tables.h"

#include "base/files.h"
#include "base/text.h"
#include "platform/node_and_switch_names.h"

#include <inttypes.h>
#include <string.h>

enum { LIDS = 0xC000, PORTS = 256, NO_PORT = 255, SWITCHES_LISTED = 6, UNKNOWN = -1, AMBIGUOUS = -2 };
static const size_t most_bytes = (size_t)4 << 30;

/* Lines of one kind, and the place of the first. */
typedef struct {
  int64_t count;
  char *first;
} Sightings;

typedef struct {
  Platform *platform;
  ForwardingTables *tables;
  GHashTable *by_guid; /* a hop that leaves the host's port or the switch with that GUID, plus 1 */
  int32_t *by_lid;     /* the same hop, or UNKNOWN, or AMBIGUOUS */
  int32_t *lid_of;     /* for each hop from a host: the first LID that the tables have for it, or 0 */
  bool learning;       /* the first pass only finds the LIDs */
  const char *path;
  int line;
  bool in_multicast, knows_a_node;
  int32_t vertex;        /* whose table this is; -1 for one that is passed over */
  int32_t hop_at[PORTS]; /* by that switch's ports */
  char **headings;       /* for each vertex, the place of its table */
  Sightings tables_seen, strangers, other_lines, bad_ports, conflicts;
} Reader;

static void sight(const Reader *reader, Sightings *sightings, const char *text)
{
  if (!reader->learning && sightings->count++ == 0)
    sightings->first = g_strdup_printf("%s:%d: '%.100s'", reader->path, reader->line, text);
}

static void index_addresses(Reader *reader)
{
  const Graph *graph = reader->platform->graph;
  for (int lid = 0; lid < LIDS; lid++)
    reader->by_lid[lid] = UNKNOWN;
  for (int32_t hop = 0; hop < 2 * graph_cable_count(graph); hop++) {
    PortAddress *address = &reader->platform->ports[hop];
    if (address->guid != 0 && !g_hash_table_contains(reader->by_guid, &address->guid))
      g_hash_table_insert(reader->by_guid, &address->guid,
                          GINT_TO_POINTER(hop + 1)); // NOLINT(performance-no-int-to-ptr)
    if (address->lid <= 0 || address->lid >= LIDS)
      continue;
    int32_t *known = &reader->by_lid[address->lid];
    const bool same_switch =
        *known >= 0 && hop_tail(graph, hop) >= graph->nodes && hop_tail(graph, *known) == hop_tail(graph, hop);
    *known = *known == UNKNOWN || same_switch ? hop : AMBIGUOUS;
  }
}

/* The number after a word, or 0. */
static uint64_t number_after(const char *line, const char *word, guint base)
{
  const char *at = strstr(line, word);
  return at ? g_ascii_strtoull(at + strlen(word), NULL, base) : 0;
}

static int32_t hop_by_guid(const Reader *reader, uint64_t guid)
{
  return GPOINTER_TO_INT(g_hash_table_lookup(reader->by_guid, &guid)) - 1;
}

static void read_heading(Reader *reader, const char *line)
{
  const Graph *graph = reader->platform->graph;
  const int32_t own = hop_by_guid(reader, number_after(line, " guid 0x", 16));
  reader->vertex = own >= 0 && hop_tail(graph, own) >= graph->nodes ? hop_tail(graph, own) : -1;
  sight(reader, reader->vertex < 0 ? &reader->strangers : &reader->tables_seen, line);
  if (reader->vertex < 0 || reader->learning)
    return;
  if (!reader->headings[reader->vertex])
    reader->headings[reader->vertex] = g_strdup_printf("%s:%d", reader->path, reader->line);
  for (int port = 0; port < PORTS; port++)
    reader->hop_at[port] = NO_ENTRY;
  for (int32_t hop = 0; hop < 2 * graph_cable_count(graph); hop++)
    if (hop_tail(graph, hop) == reader->vertex && reader->platform->ports[hop].number < PORTS)
      reader->hop_at[reader->platform->ports[hop].number] = hop;
}

/* An adapter's own GUID stands for its first port. A port whose GUID the network's file lacks is known by its LID. */
static int32_t destination_of(const Reader *reader, uint64_t guid, uint64_t lid)
{
  const int32_t by_lid = reader->by_lid[lid];
  if (by_lid >= 0 && reader->platform->ports[by_lid].guid == 0 && hop_by_guid(reader, guid) < 0)
    return by_lid;
  const int32_t hop = hop_by_guid(reader, guid);
  g_autofree char *id = hop < 0 ? g_strdup_printf("H-%016" PRIx64, guid) : NULL;
  const int32_t node = id ? names_find(reader->platform, false, id) : -1;
  return node >= 0 ? reader->platform->graph->exits[reader->platform->graph->first_exit[node]] : hop;
}

static void enter(Reader *reader, int32_t destination, uint64_t port, const char *line)
{
  const Graph *graph = reader->platform->graph;
  if (destination < 0 || hop_tail(graph, destination) >= graph->nodes || port == NO_PORT)
    return;
  const int32_t hop = reader->hop_at[port];
  reader->knows_a_node = true;
  int32_t *entry = &forwarding_table(reader->tables, reader->vertex)[destination / 2];
  if (hop == NO_ENTRY || (hop_head(graph, hop) < graph->nodes && hop_head(graph, hop) != hop_tail(graph, destination)))
    sight(reader, &reader->bad_ports, line);
  else if (*entry == NO_ENTRY)
    *entry = hop;
  else if (*entry != hop)
    sight(reader, &reader->conflicts, line);
}

/* With LMC a port has several LIDs. Messages go to its first. */
static bool read_row(Reader *reader, const char *line)
{
  char *after_lid = NULL, *rest = NULL;
  const uint64_t lid = g_ascii_strtoull(line, &after_lid, 16), port = g_ascii_strtoull(after_lid, &rest, 10);
  if (!g_str_has_prefix(line, "0x") || lid >= LIDS || port >= PORTS || rest - after_lid < 4 ||
      (*rest && !g_ascii_isspace(*rest)))
    return false;
  const uint64_t guid = number_after(rest, "portguid 0x", 16);
  if (reader->learning && guid != 0 && !strstr(rest, "(path #")) {
    const int32_t destination = destination_of(reader, guid, lid);
    int32_t *first = destination < 0 ? NULL : &reader->lid_of[destination];
    if (first && (*first == 0 || lid < (uint64_t)*first))
      *first = (int32_t)lid;
    reader->by_lid[lid] = destination;
  }
  if (reader->learning || reader->vertex < 0 || strstr(rest, "(path #"))
    return true;
  const int32_t destination = guid != 0 ? destination_of(reader, guid, lid) : reader->by_lid[lid];
  if (destination >= 0 && (reader->lid_of[destination] == 0 || reader->lid_of[destination] == (int32_t)lid))
    enter(reader, destination, port, line);
  return true;
}

static bool is_caption(const char *line)
{
  return !*line || *line == '#' || g_str_has_prefix(line, "Lid ") || g_str_has_prefix(line, "Port ") ||
         g_str_has_suffix(line, "lids dumped") ||
         g_str_has_prefix(line, "*** WARNING ***: this command has been replaced");
}

static void read_line(Reader *reader, const char *line)
{
  if (g_str_has_prefix(line, "Unicast lids") || g_str_has_prefix(line, "Multicast mlids")) {
    reader->in_multicast = *line == 'M';
    if (!reader->in_multicast)
      read_heading(reader, line);
  } else if (!reader->in_multicast && !is_caption(line) && !read_row(reader, line)) {
    sight(reader, &reader->other_lines, line);
  }
  /* Rows after the end of a table have lost their heading. */
  if (g_str_has_suffix(line, "lids dumped"))
    reader->vertex = -1;
}

static bool read_file(Reader *reader, const char *path, GError **error)
{
  g_autoptr(GBytes) bytes = file_read(path, most_bytes, error);
  const size_t size = bytes ? g_bytes_get_size(bytes) : 0;
  g_autofree char *text = bytes ? text_decode(path, size > 0 ? g_bytes_get_data(bytes, NULL) : "", size, error) : NULL;
  reader->path = path;
  reader->line = 0;
  reader->vertex = -1;
  reader->in_multicast = false;
  for (char *line = text, *end = NULL; line; line = end) {
    if ((end = strchr(line, '\n')) != NULL)
      *end++ = '\0';
    reader->line++;
    read_line(reader, g_strstrip(line));
  }
  return text != NULL;
}

static char *list_switches(const Platform *platform, const int32_t *vertices, guint count, const char *separator,
                           guint most)
{
  GString *text = g_string_new("");
  for (guint k = 0; k < MIN(count, most); k++)
    g_string_append_printf(text, "%s%s", k > 0 ? separator : "", platform->names.labels.at[vertices[k]].text);
  return g_string_free(g_string_append(text, count > most ? " and others" : ""), FALSE);
}

static bool check_loops(const Reader *reader, GError **error)
{
  const Platform *platform = reader->platform;
  int32_t port = 0;
  Indices loop = forwarding_find_loop(reader->tables, &port);
  if (loop.count == 0)
    return true;
  const int32_t first = loop.at[0];
  *LIST_ADD(loop) = first;
  g_autofree char *switches = list_switches(platform, loop.at, loop.count, " -> ", loop.count);
  g_free(loop.at);
  return BAD_INPUT(error,
                   "%s: the forwarding tables send messages for %s round a loop: %s; were they dumped while the subnet "
                   "manager changed them?",
                   reader->headings[first], platform->names.labels.at[hop_tail(platform->graph, 2 * port)].text,
                   switches);
}

static void warn_of(const Reader *reader, Sightings sightings, const char *code, const char *what)
{
  if (sightings.count > 0)
    warnings_add(&reader->platform->warnings, code, "%" PRId64 " %s; the first: %s", sightings.count, what,
                 sightings.first);
}

static void warn(const Reader *reader)
{
  Platform *platform = reader->platform;
  warn_of(reader, reader->other_lines, "routes-lines", "lines are no part of a forwarding table, and are passed over");
  warn_of(reader, reader->strangers, "routes-mismatch",
          "forwarding tables are of switches that the network's file lacks");
  warn_of(reader, reader->bad_ports, "routes-mismatch",
          "entries lead to a port that has no cable or another host, and are passed over");
  warn_of(reader, reader->conflicts, "routes-mismatch",
          "entries differ from an earlier one of the same switch, which holds");
  const ForwardingGaps gaps = forwarding_find_gaps(reader->tables);
  Indices missing = {0};
  for (int32_t vertex = platform->nodes; vertex < platform->graph->vertices; vertex++)
    if (!reader->headings[vertex])
      *LIST_ADD(missing) = vertex;
  g_autofree char *without = list_switches(platform, missing.at, missing.count, ", ", SWITCHES_LISTED);
  if (gaps.pairs > 0)
    warnings_add(&platform->warnings, "routes-incomplete",
                 "the forwarding tables have gaps for %" PRId64 " of %" PRId64
                 " pairs of nodes, which take shortest paths there; the first: %s has no entry for %s%s%s",
                 gaps.pairs, (int64_t)platform->nodes * (platform->nodes - 1),
                 platform->names.labels.at[gaps.vertex].text, platform->names.labels.at[gaps.node].text,
                 *without ? "; there is no table for " : "", without);
  else if (*without)
    warnings_add(&platform->warnings, "routes-incomplete",
                 "there is no forwarding table for %s, so routes that come there after a failure take shortest paths",
                 without);
  g_free(missing.at);
}

static bool read_all(Reader *reader, const char *path, GError **error)
{
  g_autoptr(GPtrArray) files = file_list(path, error);
  index_addresses(reader);
  for (int pass = 0; files && pass < 2; pass++) {
    reader->learning = pass == 0;
    for (guint k = 0; k < files->len; k++)
      if (!read_file(reader, files->pdata[k], error))
        return false;
  }
  if (!files)
    return false;
  if (reader->tables_seen.count == 0 && reader->strangers.count > 0)
    return BAD_INPUT(error, "%s is no switch of %s, and neither is any other of these tables", reader->strangers.first,
                     reader->platform->origin);
  if (reader->tables_seen.count == 0)
    return BAD_INPUT(error, "%s: no line begins 'Unicast lids', so this is no output of ibroute or dump_fts", path);
  if (!reader->knows_a_node)
    return BAD_INPUT(error, "%s: no entry of these tables is for a node of %s; dump both files at the same time", path,
                     reader->platform->origin);
  if (!check_loops(reader, error))
    return false;
  warn(reader);
  return true;
}

ForwardingTables *ibroute_read(Platform *platform, const char *path, GError **error)
{
  const Graph *graph = platform->graph;
  g_autoptr(ForwardingTables) tables = forwarding_new(graph);
  g_autoptr(GHashTable) by_guid = g_hash_table_new(g_int64_hash, g_int64_equal);
  g_autofree int32_t *by_lid = g_new(int32_t, LIDS);
  g_autofree int32_t *lid_of = g_new0(int32_t, 2 * (size_t)graph->cables.count);
  g_autofree char **headings = g_new0(char *, (size_t)graph->vertices);
  Reader reader = {platform, tables, by_guid, by_lid, lid_of, .headings = headings};
  const bool read = read_all(&reader, path, error);
  for (int32_t vertex = 0; vertex < graph->vertices; vertex++)
    g_free(headings[vertex]);
  const Sightings all[] = {reader.tables_seen, reader.strangers, reader.other_lines, reader.bad_ports,
                           reader.conflicts};
  for (size_t k = 0; k < G_N_ELEMENTS(all); k++)
    g_free(all[k].first);
  return read ? g_steal_pointer(&tables) : NULL;
}
