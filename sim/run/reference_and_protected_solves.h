/* The three solves behind a result: the plain solver, the scenario's solver undisturbed, and the same with failures. */
#pragma once

#include "timing/modes.h"

typedef struct {
  const Timeline *reference, *undisturbed, *actual; /* some may be the same */
  Solution reference_solution;                      /* only its facts */
  const Solution *solution;
  EsrSettings settings; /* with the interval that was chosen */
  NoiseSampling noise;  /* of the reference; all zero without noise */
  const char *engine;
  GPtrArray *timelines, *solutions;
  Recording *recording;
} Solves;

/* In full mode or in fast mode. Leaves out the failures unless `disturbed` is set. The trace, if any, is of the actual
 * solve. */
Solves *solves_run(Problem *problem, Network *network, EsrSettings settings, bool full, bool disturbed, FILE *trace,
                   GError **error);
void solves_free(Solves *solves);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Solves, solves_free)
