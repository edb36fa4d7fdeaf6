#include "commands/commands.h"

#include "advice/collect_candidates.h"
#include "base/files.h"
#include "sweep/enumerate_points.h"

#include <sys/stat.h>

static bool lists_candidates(const Config *config)
{
  for (guint k = 0; k < config->entries->len; k++) {
    const Entry *line = config->entries->pdata[k];
    if (g_str_equal(line->section, "sweep") && strchr(line->key, '.') && *line->value &&
        !g_str_equal(line->key, "random.seed"))
      return true;
  }
  return false;
}

static bool is_seeds(const Entry *entry, const void *unused)
{
  (void)unused;
  return g_str_equal(entry->section, "sweep") &&
         (g_str_equal(entry->key, "seeds") || g_str_equal(entry->key, "random.seed"));
}

static bool read_proposals(const Config *config, Proposals *proposals, GError **error)
{
  if (!lists_candidates(config))
    return keys_check(config, error);
  g_autoptr(Config) unseeded = config_without(config, is_seeds, NULL);
  g_autoptr(Points) points = points_create(unseeded, error);
  for (guint index = 0; points && index < points->count; index++) {
    g_autoptr(GPtrArray) values = points_values(points, index);
    Proposal *proposal = LIST_ADD(*proposals);
    proposal->config = points_config(points, index);
    for (guint k = 0; k < values->len; k++)
      named_texts_add(&proposal->settings, points->keys->pdata[k], values->pdata[k]);
  }
  return points != NULL;
}

static Result *advise_on(const Config *config, int jobs, char **winner, GError **error)
{
  Proposals proposals = {0};
  Result *result = read_proposals(config, &proposals, error) ? advise(config, proposals, jobs, winner, error) : NULL;
  for (guint k = 0; k < proposals.count; k++) {
    config_free(proposals.at[k].config);
    named_texts_clear(&proposals.at[k].settings);
  }
  g_free(proposals.at);
  return result;
}

static bool check_winner(const Options *options, GError **error)
{
  struct stat winner, scenario;
  return stat(options->winner, &winner) != 0 || stat(options->operand, &scenario) != 0 || !S_ISREG(winner.st_mode) ||
         winner.st_dev != scenario.st_dev || winner.st_ino != scenario.st_ino ||
         BAD_INPUT(error, "--winner %s would overwrite the scenario; name another file", options->winner);
}

ExitStatus command_advise(const Options *options, GError **error)
{
  const int jobs = read_jobs(options, error);
  g_autoptr(Config) config = jobs > 0 ? read_scenario_config(options, error) : NULL;
  g_autoptr(Draft) draft = NULL;
  if (!config || (options->out && !directory_make(options->out, error)) ||
      (options->winner && (!check_winner(options, error) || !(draft = draft_open(options->winner, error)))))
    return EXIT_INTERNAL;
  g_autofree char *winner = NULL;
  g_autoptr(Result) result = advise_on(config, jobs, &winner, error);
  if (result && draft)
    fputs(winner, draft->stream);
  if (!result || (draft && !draft_commit(draft, error)) ||
      (options->out && !file_write_in(options->out, "winner.ini", winner, error)))
    return EXIT_INTERNAL;
  return deliver(options, result, error);
}
