/* Slurm's topology.yaml(5): a list of topologies, of which one tree or one set of blocks is read. */
#include "platform/slurm_switches_to_network.h"

#include <string.h>
#include <yaml.h>

typedef struct {
  const char *path;
  yaml_document_t *document;
  SlurmTopology *topology;
} Reader;

static int line_of(const yaml_node_t *node)
{
  return (int)node->start_mark.line + 1;
}

#define BAD_NODE(reader, node, error, format, ...) \
  BAD_INPUT((error), "%s:%d: " format, (reader)->path, line_of(node), __VA_ARGS__)

static bool recognise(const char *text)
{
  return g_regex_match_simple("^[ \\t]*(-[ \\t]+)?(\\[?[ \\t]*\\{[ \\t]*)?[\"']?topology[\"']?[ \\t]*:", text,
                              G_REGEX_MULTILINE, 0);
}

/* NULL for what is no scalar, or stands for nothing. */
static const char *text_of(const yaml_node_t *node)
{
  const char *text = node && node->type == YAML_SCALAR_NODE ? (const char *)node->data.scalar.value : "";
  return *text && !g_str_equal(text, "null") && !g_str_equal(text, "~") ? text : NULL;
}

static const yaml_node_t *member(const Reader *reader, const yaml_node_t *map, const char *name)
{
  if (!map || map->type != YAML_MAPPING_NODE)
    return NULL;
  for (const yaml_node_pair_t *pair = map->data.mapping.pairs.start; pair < map->data.mapping.pairs.top; pair++)
    if (g_strcmp0(text_of(yaml_document_get_node(reader->document, pair->key)), name) == 0)
      return yaml_document_get_node(reader->document, pair->value);
  return NULL;
}

/* NULL past the end, and for what is no list. */
static const yaml_node_t *item(const Reader *reader, const yaml_node_t *list, int index)
{
  if (!list || list->type != YAML_SEQUENCE_NODE ||
      index >= list->data.sequence.items.top - list->data.sequence.items.start)
    return NULL;
  return yaml_document_get_node(reader->document, list->data.sequence.items.start[index]);
}

/* `allowed` ends in NULL. */
static bool check_members(const Reader *reader, const yaml_node_t *map, const char *const *allowed, GError **error)
{
  if (map->type != YAML_MAPPING_NODE)
    return BAD_NODE(reader, map, error, "expected '%s:' here", allowed[0]);
  for (const yaml_node_pair_t *pair = map->data.mapping.pairs.start; pair < map->data.mapping.pairs.top; pair++) {
    const yaml_node_t *key = yaml_document_get_node(reader->document, pair->key);
    const char *name = text_of(key) ? text_of(key) : "";
    if (!g_strv_contains(allowed, name))
      return BAD_NODE(reader, key, error, "'%.60s' is no attribute beside '%s'", name, allowed[0]);
    if (member(reader, map, name) != yaml_document_get_node(reader->document, pair->value))
      return BAD_NODE(reader, key, error, "'%s' is given twice", name);
  }
  return true;
}

/* A host list, or a YAML list of them. NULL if it is empty. */
static bool read_list(const Reader *reader, const yaml_node_t *node, char **list, GError **error)
{
  g_autoptr(GString) text = g_string_new(text_of(node));
  if (node && node->type == YAML_MAPPING_NODE)
    return BAD_NODE(reader, node, error, "%s", "expected a list of names here");
  for (int k = 0; item(reader, node, k); k++) {
    if (!text_of(item(reader, node, k)))
      return BAD_NODE(reader, item(reader, node, k), error, "%s", "expected a name here");
    g_string_append(g_string_append(text, k > 0 ? "," : ""), text_of(item(reader, node, k)));
  }
  *list = text->len > 0 ? g_strdup(text->str) : NULL;
  return true;
}

/* `attributes` begins with the one that has the name. */
static bool read_entries(const Reader *reader, const yaml_node_t *list, const char *const *attributes, GError **error)
{
  const yaml_node_t *entry = NULL;
  for (int k = 0; (entry = item(reader, list, k)) != NULL; k++) {
    g_autofree char *nodes = NULL;
    g_autofree char *children = NULL;
    const char *name = text_of(member(reader, entry, attributes[0]));
    if (!check_members(reader, entry, attributes, error) ||
        !read_list(reader, member(reader, entry, "nodes"), &nodes, error) ||
        !read_list(reader, member(reader, entry, "children"), &children, error))
      return false;
    if (!name)
      return BAD_NODE(reader, entry, error, "this entry lacks its name, '%s:'", attributes[0]);
    if (!slurm_topology_add(reader->topology, (SlurmSwitch){name, nodes, children, .line = line_of(entry)}, error))
      return false;
  }
  return true;
}

static bool read_tree(const Reader *reader, const yaml_node_t *tree, GError **error)
{
  return check_members(reader, tree, (const char *const[]){"switches", NULL}, error) &&
         read_entries(reader, member(reader, tree, "switches"),
                      (const char *const[]){"switch", "children", "nodes", NULL}, error) &&
         slurm_topology_finish(reader->topology, false, line_of(tree), error);
}

static bool read_blocks(const Reader *reader, const yaml_node_t *block, GError **error)
{
  const yaml_node_t *sizes = member(reader, block, "block_sizes");
  g_autofree char *list = NULL;
  if (!check_members(reader, block, (const char *const[]){"blocks", "block_sizes", NULL}, error) ||
      !read_list(reader, sizes, &list, error))
    return false;
  g_auto(GStrv) numbers = g_strsplit(list ? list : "", ",", -1);
  for (GStrv size = numbers; *size; size++)
    if (!slurm_topology_add_block_size(reader->topology, g_strstrip(*size), line_of(sizes), error))
      return false;
  return read_entries(reader, member(reader, block, "blocks"), (const char *const[]){"block", "nodes", NULL}, error) &&
         slurm_topology_finish(reader->topology, true, line_of(block), error);
}

static const yaml_node_t *network_of(const Reader *reader, const yaml_node_t *topology, const char *kind)
{
  const yaml_node_t *network = member(reader, topology, kind);
  return network && network->type == YAML_MAPPING_NODE ? network : NULL;
}

static bool is_default(const Reader *reader, const yaml_node_t *topology)
{
  const char *flag = text_of(member(reader, topology, "cluster_default"));
  return flag && g_regex_match_simple("^(true|yes|on|1)$", flag, G_REGEX_CASELESS, 0);
}

/* The cluster's default if it has switches or blocks, and otherwise the first that does. */
static bool read_document(const Reader *reader, Fabric *fabric, GError **error)
{
  const yaml_node_t *root = yaml_document_get_root_node(reader->document), *chosen = NULL, *topology = NULL;
  const yaml_node_t *list = member(reader, root, "topologies") ? member(reader, root, "topologies") : root;
  int count = 0;
  for (; (topology = item(reader, list, count)) != NULL; count++)
    if ((network_of(reader, topology, "tree") || network_of(reader, topology, "block")) &&
        (!chosen || (is_default(reader, topology) && !is_default(reader, chosen))))
      chosen = topology;
  if (!chosen)
    return BAD_INPUT(
        error,
        "%s:%d: no topology in this list has a 'tree' or a 'block'; describe a ring or a torus with topology = torus",
        reader->path, root ? line_of(root) : 1);
  const char *name = text_of(member(reader, chosen, "topology"));
  if (count > 1)
    warnings_add(&fabric->survey.assumptions, "several-topologies",
                 "the file has %d topologies, and '%.60s' on line %d is read, as %s", count, name ? name : "",
                 line_of(chosen),
                 is_default(reader, chosen) ? "the cluster's default" : "the first with switches or blocks");
  const yaml_node_t *tree = network_of(reader, chosen, "tree");
  return tree ? read_tree(reader, tree, error) : read_blocks(reader, network_of(reader, chosen, "block"), error);
}

static bool read_yaml(const char *path, const char *text, Fabric *fabric, GError **error)
{
  yaml_parser_t parser;
  yaml_document_t document;
  if (!yaml_parser_initialize(&parser))
    return FAILED(error, "%s: out of memory", path);
  yaml_parser_set_input_string(&parser, (const unsigned char *)text, strlen(text));
  bool read = yaml_parser_load(&parser, &document) ||
              BAD_INPUT(error, "%s:%zu: this is no YAML: %s", path, parser.problem_mark.line + 1,
                        parser.problem ? parser.problem : "out of memory");
  yaml_parser_delete(&parser);
  if (read) {
    g_autoptr(SlurmTopology) topology = slurm_topology_new(path, fabric);
    read = read_document(&(Reader){path, &document, topology}, fabric, error);
    yaml_document_delete(&document);
  }
  return read;
}

const FabricFormat format_slurm_yaml = {recognise, read_yaml};
