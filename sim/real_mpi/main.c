#include "commands/command_line.h"
#include "real_mpi/commands.h"

#include "base/memory_limit.h"
#include "real_mpi/processes.h"

static const Command commands[] = {
    {"run", "SCENARIO", "Solve it for real, with its failures.", "set json solution kill", real_run},
    {"calibrate", "", "Measure this machine, and make a platform file.", "json platform", real_calibrate}};

int main(int argc, char **argv)
{
  memory_init();
  g_autoptr(GError) error = NULL;
  const Program program = {"esrsim-mpi", "Checks esrsim's predictions on a real machine. Start it with mpirun or srun.",
                           commands, G_N_ELEMENTS(commands)};
  ExitStatus status = command_line_run(&program, argc, argv, &error);
  int started = 0;
  MPI_Initialized(&started);
  if (error && (!started || process_index(processes_all()) == 0))
    complain("%s", error->message);
  status = error ? error_status(error) : status;
  return (int)(started ? processes_end(status) : status);
}
