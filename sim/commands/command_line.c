#include "commands/command_line.h"

#include "base/text.h"
#include "base/version.h"

#include <stdio.h>
#include <string.h>

static void print_usage(const Program *program, FILE *stream)
{
  fprintf(stream, "Usage: %s COMMAND [OPTION...]\n\n%s\n\n", program->name, program->help);
  for (const Command *c = program->commands; c < program->commands + program->count; c++)
    fprintf(stream, "  %-9s %-11s %s\n", c->name, c->operand, c->help);
  fprintf(stream,
          "\n'%s COMMAND --help' lists a command's options, and '%s --version' gives the version.\n"
          "Exit status: 0 success, 1 internal or I/O error, 2 bad input, 3 state lost, 4 no convergence.\n",
          program->name, program->name);
}

/* Two options may have one name, and a command then lists its own with the argument, like trace=FILE. */
static bool takes(const Command *command, const GOptionEntry *option)
{
  g_auto(GStrv) names = g_strsplit(command->options, " ", -1);
  g_autofree char *full = g_strconcat(option->long_name, "=", option->arg_description, NULL);
  return g_strv_contains((const char *const *)names, option->long_name) ||
         g_strv_contains((const char *const *)names, full);
}

/* The entries that the command takes, which fill `options`. An empty one ends them. */
static GOptionEntry *entries_of(const Command *command, Options *options)
{
  /* File names are bytes, so they pass through whatever the locale. */
  const GOptionEntry all[] = {
      {"set", 's', 0, G_OPTION_ARG_FILENAME_ARRAY, &options->overrides, "Override a key; may be repeated",
       "SECTION.KEY=VALUE"},
      {"json", 0, 0, G_OPTION_ARG_NONE, &options->json, "Print one JSON object instead of the summary", NULL},
      {"out", 'o', 0, G_OPTION_ARG_FILENAME, &options->out, "Keep the results in this folder", "DIR"},
      {"solution", 0, 0, G_OPTION_ARG_FILENAME, &options->solution, "Write x as a Matrix Market array", "FILE"},
      {"kill", 0, 0, G_OPTION_ARG_NONE, &options->kill, "Have the victims really die; needs ULFM", NULL},
      {"trace", 0, 0, G_OPTION_ARG_FILENAME, &options->trace, "Write a Paje trace", "FILE"},
      {"replay", 0, 0, G_OPTION_ARG_FILENAME, &options->replay, "Write a scenario with the failures that were drawn",
       "FILE"},
      {"winner", 0, 0, G_OPTION_ARG_FILENAME, &options->winner, "Write the best candidate as a scenario", "FILE"},
      {"shard", 0, 0, G_OPTION_ARG_FILENAME, &options->shard, "Run only share I of N, counted from 0 or from 1", "I/N"},
      {"jobs", 'j', 0, G_OPTION_ARG_INT, &options->jobs, "Simulations to run at once (default: one for each core)",
       "N"},
      {"x", 0, 0, G_OPTION_ARG_FILENAME, &options->figures.x, "The x axis of a sweep's figures", "COLUMN"},
      {"y", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &options->figures.y, "What they show; may be repeated", "COLUMN"},
      {"series", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &options->figures.series, "A line for each value; may be repeated",
       "COLUMN"},
      {"panels", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &options->figures.panels, "A panel for each value; may be repeated",
       "COLUMN"},
      {"xml", 0, 0, G_OPTION_ARG_FILENAME, &options->xml, "Write SimGrid XML; - is standard output", "FILE"},
      {"routes", 0, 0, G_OPTION_ARG_FILENAME, &options->routes, "Follow the forwarding tables in this file or folder",
       "PATH"},
      {"trace", 0, 0, G_OPTION_ARG_FILENAME, &options->pair, "Show the route between two nodes", "A,B"},
      {"between", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &options->between,
       "osu_latency, osu_bw, PingPong or HPCC between two nodes under one switch; may be repeated", "FILE"},
      {"within", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &options->within, "The same inside a node", "FILE"},
      {"stream", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &options->stream, "STREAM or HPCC; may be repeated", "FILE"},
      {"allreduce", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &options->allreduce,
       "osu_allreduce, as FILE@NODES, or IMB's Allreduce; may be repeated", "FILE"},
      {"solves", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &options->solves,
       "Timed iterations: CSV, HPCG's output or PETSc's -log_view; may be repeated", "FILE"},
      {"scenario", 0, 0, G_OPTION_ARG_FILENAME, &options->scenario, "The job and the machine of those runs", "JOB.ini"},
      {"ranks-per-node", 0, 0, G_OPTION_ARG_INT, &options->ranks_per_node, "Of those runs, if their files do not say",
       "N"},
      {"platform", 0, 0, G_OPTION_ARG_FILENAME, &options->platform, "The platform file to write; required", "OUT.ini"},
      {"time", 0, 0, G_OPTION_ARG_FILENAME, &options->log.time, "When a failure began; required, but for Slurm's logs",
       "COLUMN"},
      {"node", 0, 0, G_OPTION_ARG_FILENAME, &options->log.node, "Which node failed", "COLUMN"},
      {"end", 0, 0, G_OPTION_ARG_FILENAME, &options->log.end, "When it was back", "COLUMN"},
      {"where", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &options->log.where, "Take only these rows; may be repeated",
       "COLUMN=VALUE"},
      {"unit", 0, 0, G_OPTION_ARG_FILENAME, &options->log.unit, "Of times that are numbers: s, h, d and so on", "UNIT"},
      {"dates", 0, 0, G_OPTION_ARG_FILENAME, &options->log.dates, "The order in dates like 3/4/05: mdy, dmy or ymd",
       "ORDER"},
      {"from", 0, 0, G_OPTION_ARG_FILENAME, &options->log.from, "When the period that the log covers begins", "TIME"},
      {"to", 0, 0, G_OPTION_ARG_FILENAME, &options->log.to, "When it ends", "TIME"},
      {"drains", 0, 0, G_OPTION_ARG_NONE, &options->log.drains, "Count Slurm's drains and planned stops as failures",
       NULL},
      {"nodes", 0, 0, G_OPTION_ARG_INT, &options->nodes,
       "Of the machine (default: those in the log), or of an osu_allreduce", "N"},
      {"window", 0, 0, G_OPTION_ARG_FILENAME, &options->window, "Failures this close are one burst (default: 0)",
       "TIME"}};
  GOptionEntry *taken = g_new0(GOptionEntry, G_N_ELEMENTS(all) + 1);
  for (size_t k = 0, used = 0; k < G_N_ELEMENTS(all); k++)
    if (takes(command, &all[k]))
      taken[used++] = all[k];
  return taken;
}

static ExitStatus dispatch(const char *name, const Command *command, int count, char **arguments, GError **error)
{
  Options options = {0};
  g_autofree GOptionEntry *taken = entries_of(command, &options);
  g_autofree char *program = g_strconcat(name, " ", command->name, NULL);
  g_autofree char *usage = g_strdup_printf("%s [OPTION...]", command->operand);
  g_autoptr(GOptionContext) context = g_option_context_new(NULL);
  g_option_context_add_main_entries(context, taken, NULL);
  g_option_context_set_help_enabled(context, FALSE);
  for (int k = 1; k < count; k++) {
    if (g_str_equal(arguments[k], "--help") || g_str_equal(arguments[k], "-h")) {
      printf("Usage: %s %s\n\n%s\n\n", program, usage, command->help);
      for (const GOptionEntry *entry = taken; entry->long_name; entry++)
        printf("  --%-8s %-*s %s\n", entry->long_name, 26 - MAX((int)strlen(entry->long_name), 8),
               entry->arg_description ? entry->arg_description : "", entry->description);
      return EXIT_OK;
    }
  }
  if (!g_option_context_parse(context, &count, &arguments, error))
    return EXIT_BAD_INPUT;
  const int separator = count > 1 && g_str_equal(arguments[1], "--");
  if (count - separator != 1 + (*command->operand != '\0')) {
    error_set(error, EXIT_BAD_INPUT, "usage: %s %s", program, usage);
    return EXIT_BAD_INPUT;
  }
  options.operand = arguments[count - 1];
  return command->run(&options, error);
}

static ExitStatus obey(const Program *program, int count, char **arguments, GError **error)
{
  const char *word = count > 1 ? arguments[1] : "";
  g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
  for (const Command *c = program->commands; c < program->commands + program->count; c++) {
    if (g_str_equal(word, c->name))
      return dispatch(program->name, c, count - 1, arguments + 1, error);
    g_ptr_array_add(names, g_strdup(c->name));
  }
  if (g_str_equal(word, "--version")) {
    printf("%s %s\n", program->name, esrsim_version);
    return EXIT_OK;
  }
  if (count < 2 || g_str_equal(word, "--help") || g_str_equal(word, "-h") || g_str_equal(word, "help")) {
    print_usage(program, count < 2 ? stderr : stdout);
    return count < 2 ? EXIT_BAD_INPUT : EXIT_OK;
  }
  const char *nearest = text_nearest(word, names);
  error_set(error, EXIT_BAD_INPUT, "unknown command '%s'; try '%s %s'", word, program->name,
            nearest ? nearest : "--help");
  return EXIT_BAD_INPUT;
}

ExitStatus command_line_run(const Program *program, int count, char **arguments, GError **error)
{
  const ExitStatus status = obey(program, count, arguments, error);
  if (!*error && (fflush(stdout) != 0 || ferror(stdout)))
    error_set(error, EXIT_INTERNAL, "cannot write to standard output");
  return status;
}
