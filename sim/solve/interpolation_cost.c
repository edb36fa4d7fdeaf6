#include "solve/interpolation_cost.h"

#include "solve/step_recording.h"

#include <math.h>

bool interpolation_cost(Problem *problem, LossPattern pattern, double *extra, GError **error)
{
  const Scenario *scenario = problem->scenario;
  g_autoptr(GPtrArray) losses = g_ptr_array_new_with_free_func(loss_free);
  EsrSettings converging = scenario->settings;
  converging.iterations = 0;
  g_autoptr(Recording) recording = recording_open(problem, &converging, scenario->cache_bytes, error);
  if (!recording)
    return false;
  const int32_t plain = recording_solution(recording)->facts.result.iterations;
  if (recording_solution(recording)->facts.result.outcome == OUTCOME_MAX_ITERATIONS)
    return BAD_INPUT(error, "what it loses shows only in a solve that converges");
  for (EsrMark mark = {0}; recording_peek(recording, &mark);) {
    const int32_t done = (int32_t)losses->len, count = pattern.losses;
    const double position = pattern.first + done * pattern.gap;
    const int32_t node = (int32_t)(scenario->nodes * fmod(position * 3, 1)); /* all over the job */
    Loss *loss = NULL;
    if (done < count && mark.phase >= ESR_PHASE_EXCHANGE && mark.phase <= ESR_PHASE_SECOND_REDUCTION &&
        mark.iteration >= MAX(lround(position * plain), done + 1)) {
      g_ptr_array_add(losses, loss = g_new(Loss, 1));
      *loss = (Loss){.last = done + 1 == count, .moves = g_array_new(FALSE, FALSE, sizeof(Move))};
      for (int32_t k = 0; k < scenario->ranks_per_node; k++)
        g_array_append_val(loss->moves, ((Move){node * scenario->ranks_per_node + k, node, 0}));
    }
    recording_advance(recording, loss);
  }
  /* Half an iteration is under way, on average, when a loss strikes. */
  *extra = fmax((recording_solution(recording)->facts.result.iterations + 0.5 * losses->len) / plain - 1, 0);
  return true;
}
