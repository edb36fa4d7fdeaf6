#include "timing/modes.h"

static EsrStatus perform(Port *port)
{
  return wire_perform(port->stage->driver, port->rank, &port->call);
}

static void on_met(void *stage, CallKind kind, const Strike *strike)
{
  if (kind == CALL_POST)
    stage_address_posts(stage);
  else
    stage_repair(stage, strike);
}

static void run_rank(void *stage, int rank)
{
  stage_run_rank(stage, rank);
}

Timeline *simulate_full(Network *network, Director *director, Stage *stage, FILE *trace)
{
  Wire wire = {.network = network, .hooks = {.met = on_met, .data = stage}, .trace = trace};
  stage->perform = perform;
  stage->driver = &wire;
  Timeline *timeline = wire_run(&wire, director, run_rank);
  stage->driver = NULL;
  return timeline;
}
