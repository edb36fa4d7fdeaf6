#include "commands/command_line.h"
#include "commands/commands.h"

#include "base/memory_limit.h"

#include <unistd.h>

static const Command commands[] = {
    {"run", "SCENARIO", "Simulate the solve.", "set json out solution trace=FILE replay", command_run},
    {"plan", "SCENARIO", "Show the redundancy, its bounds and what it survives.", "set json out", command_plan},
    {"validate", "SCENARIO", "Hold the bounds against simulated overheads.", "set json out", command_validate},
    {"sweep", "SCENARIO", "Run every point of [sweep] into --out DIR.", "set json out shard jobs", command_sweep},
    {"advise", "SCENARIO", "Find the best protection for a job of [advice] duration.", "set json out winner jobs",
     command_advise},
    {"report", "DIR", "Write DIR/report.html from the results there.", "json x y series panels", command_report},
    {"platform", "FILE", "Describe a platform, and export it as SimGrid XML.", "set json out xml routes trace=A,B",
     command_platform},
    {"calibrate", "", "Make a platform file from benchmarks and timed solves.",
     "set json out between within stream allreduce solves scenario ranks-per-node nodes platform", command_calibrate},
    {"rates", "LOG", "Make a [random] section from a site's failure log.",
     "json time node end where unit dates from to drains nodes window", command_rates},
    {"fetch", "GROUP/NAME", "Get a matrix of the SuiteSparse collection into the cache.", "json", command_fetch},
    {"keys", "", "List every scenario key.", "", command_keys}};

/* The locale is never set, so numbers read and print the same everywhere. */
int main(int argc, char **argv)
{
  memory_init();
  GError *error = NULL;
  const Program program = {"esrsim", "Simulates resilient iterative solvers on a modelled cluster.", commands,
                           G_N_ELEMENTS(commands)};
  ExitStatus status = command_line_run(&program, argc, argv, &error);
  if (error) {
    complain("%s", error->message);
    status = error_status(error);
  }
  _exit((int)status); /* SimGrid would take long to take a large platform apart */
}
