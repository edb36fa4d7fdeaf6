#include "job/algorithm_tables.h"

#include "methods/method_common.h"
#include "resilience/placement.h"
#include "resilience/strategy.h"

#include <stdio.h>
#include <string.h>

extern const Method method_spcg, method_pipelined_pcg, method_jacobi, method_gauss_seidel, method_sor, method_ssor,
    methods_s_step_pcg[];
extern const PrecondType precond_jacobi, precond_fsai, precond_inverse_matrix, precond_matrix, precond_multigrid,
    precond_amg;
extern const Strategy strategy_esrp;

/* The order is that of the lists in messages and in the manual. */
static const Method *const methods[] = {&method_pcg,          &method_spcg, &method_bicgstab, &method_jacobi,
                                        &method_gauss_seidel, &method_sor,  &method_ssor,     &method_pipelined_pcg,
                                        methods_s_step_pcg,   NULL};
static const PrecondType *const preconditioners[] = {
    &precond_none,           &precond_jacobi, &precond_block_jacobi, &precond_block_ic0, &precond_fsai,
    &precond_inverse_matrix, &precond_matrix, &precond_multigrid,    &precond_amg,       NULL};
static const Strategy *const strategies[] = {
    &strategy_none,    &strategy_esr, &strategy_esrp, &strategy_checkpoint, &strategy_interpolate,
    &strategy_restart, NULL};
static const Placement *const placements[] = {&placement_ring, &placement_sparsity, &placement_topology, NULL};

EsrSettings settings_default(void)
{
  return (EsrSettings){.method = &method_pcg,
                       .preconditioner = &precond_block_jacobi,
                       .strategy = &strategy_esr,
                       .placement = &placement_ring,
                       .tolerance = 1e-8,
                       .max_iterations = 100000,
                       .omega = 1.2,
                       .steps = 4,
                       .levels = 4,
                       .copies = 3,
                       .interval = 20,
                       .inner_tolerance = 1e-14};
}

const char *settings_choice_name(EsrChoice choice, int index)
{
  switch (choice) {
  case ESR_METHODS:
    return methods[index] ? methods[index]->name : NULL;
  case ESR_PRECONDITIONERS:
    return preconditioners[index] ? preconditioners[index]->name : NULL;
  case ESR_STRATEGIES:
    return strategies[index] ? strategies[index]->name : NULL;
  default:
    return placements[index] ? placements[index]->name : NULL;
  }
}

bool settings_choose(EsrSettings *settings, EsrChoice choice, const char *name)
{
  const char *known = NULL;
  int index = 0;
  while ((known = settings_choice_name(choice, index)) != NULL && strcmp(known, name) != 0)
    index++;
  if (!known)
    return false;
  if (choice == ESR_METHODS)
    settings->method = methods[index]->with_steps ? methods[index]->with_steps(settings->steps) : methods[index];
  else if (choice == ESR_PRECONDITIONERS)
    settings->preconditioner = preconditioners[index];
  else if (choice == ESR_STRATEGIES)
    settings->strategy = strategies[index];
  else
    settings->placement = placements[index];
  return true;
}

void settings_settle(EsrSettings *settings)
{
  settings_choose(settings, ESR_METHODS, settings->method->name);
  settings->interval = method_whole_steps(settings->method, settings->interval);
}

const char *settings_chosen(const EsrSettings *settings, EsrChoice choice)
{
  const char *const names[] = {[ESR_METHODS] = settings->method->name,
                               [ESR_PRECONDITIONERS] = settings->preconditioner->name,
                               [ESR_STRATEGIES] = settings->strategy->name,
                               [ESR_PLACEMENTS] = settings->placement->name};
  return names[choice];
}

bool settings_use_inner_solves(const EsrSettings *settings)
{
  const bool state_is_x = settings->method->vectors == 1;
  return settings->preconditioner->needs_inner_solves || settings->strategy->needs_inner_solves ||
         (settings->strategy->stores == STORES_EXCHANGES && !state_is_x && !settings_accumulate(settings));
}

/* Names all that has to change, so that the advice works as it stands. */
static bool check_unsymmetric(const EsrSettings *settings, char *why, size_t size)
{
  const bool method = settings->method->needs_symmetry, preconditioner = settings->preconditioner->needs_symmetry;
  const bool inner = settings->inner_incomplete && settings_use_inner_solves(settings);
  if (method)
    snprintf(why, size, "method = %s needs a symmetric matrix; choose method = bicgstab%s%s", settings->method->name,
             preconditioner ? " with preconditioner = block-jacobi" : "", inner ? " with inner-solver = exact" : "");
  else if (preconditioner)
    snprintf(why, size, "preconditioner = %s needs a symmetric matrix; choose preconditioner = block-jacobi%s",
             settings->preconditioner->name, inner ? " with inner-solver = exact" : "");
  else if (inner)
    snprintf(why, size, "inner-solver = incomplete needs a symmetric matrix; choose inner-solver = exact");
  return !method && !preconditioner && !inner;
}

const char *settings_check_protection(const EsrSettings *settings, char *why, size_t size)
{
  const char *method = settings->method->name;
  if (settings->rebalance && settings->preconditioner->holds == HOLDS_GRIDS) {
    snprintf(why, size,
             "preconditioner = %s needs a box on each rank, which rebalancing does not leave; choose "
             "preconditioner = amg, or keep spares",
             settings->preconditioner->name);
    return "replacement";
  }
  if (settings->method->steps > 0 && settings->strategy->stores == STORES_EXCHANGES &&
      strategy_rolls_back(settings->strategy)) {
    snprintf(why, size,
             "method = %s needs the copies of every exchange; choose strategy = esr, or checkpoint with stored = lean",
             method);
    return "strategy";
  }
  if (settings->method->complete)
    return NULL;
  if (settings->strategy->stores == STORES_STATES && settings->lean) {
    snprintf(why, size, "method = %s cannot go on from x and p alone; choose stored = all, or method = pcg", method);
    return "stored";
  }
  if (!settings_accumulate(settings))
    return NULL;
  if (settings->rebalance && settings->method->vectors > 1) {
    snprintf(why, size,
             "rebalancing needs reconstruction = accumulate under strategy = %s, but method = %s cannot go on "
             "from x and p alone; choose method = pcg, or strategy = checkpoint",
             settings->strategy->name, method);
    return "strategy";
  }
  if (settings->preconditioner->recover) {
    snprintf(why, size, "method = %s cannot go on from x and p alone; choose reconstruction = solve, or method = pcg",
             method);
    return "reconstruction";
  }
  snprintf(why, size,
           "preconditioner = %s needs reconstruction = accumulate under strategy = %s, but method = %s cannot go on "
           "from x and p alone; choose method = pcg, or strategy = checkpoint",
           settings->preconditioner->name, settings->strategy->name, method);
  return "strategy";
}

void settings_explain_accumulation(const EsrSettings *settings, char *why, size_t size)
{
  if (!settings->preconditioner->recover)
    snprintf(why, size,
             "with preconditioner = %s, that would take far more cycles than the solve itself; choose accumulate",
             settings->preconditioner->name);
  else if (settings->method->rebuild)
    snprintf(why, size, "after rebalancing, no rank has the lost block of the preconditioner; choose accumulate");
  else
    snprintf(why, size, "the state of method = %s does not follow from its last exchanges; choose accumulate",
             settings->method->name);
}

bool settings_check(const EsrSettings *settings, bool symmetric, char *why, size_t size)
{
  const Method *method = settings->method;
  const PrecondType *preconditioner = settings->preconditioner;
  if (method->preconditioning == PRECONDITIONING_NONE && preconditioner->holds != HOLDS_NOTHING)
    snprintf(why, size, "method = %s takes no preconditioner, but preconditioner = %s; choose none", method->name,
             preconditioner->name);
  else if (method->preconditioning == PRECONDITIONING_SPLIT && !preconditioner->split)
    snprintf(why, size,
             "method = %s needs factors M = L L', which preconditioner = %s does not have; "
             "choose block-jacobi, block-ic0, jacobi or none",
             method->name, preconditioner->name);
  else if (symmetric)
    return true;
  else
    return check_unsymmetric(settings, why, size);
  return false;
}
