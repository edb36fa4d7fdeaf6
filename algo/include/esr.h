/* libesr: iterative solvers for A x = b on MPI that rebuild their exact state after losing processes.
 *
 * Each process owns consecutive rows, in the order of the ranks. Functions that return an int give 0, or -1 with a
 * sentence in esr_solver_message(). Running out of memory aborts the communicator. */
#ifndef ESR_H
#define ESR_H

#include <mpi.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define ESR_API __attribute__((visibility("default")))

typedef struct EsrSolver EsrSolver;

/* ESR_INACCURATE: the solver's own residual met the tolerance, but b - A x stayed over 100 times as large. */
typedef enum {
  ESR_CONVERGED,
  ESR_STATE_LOST,
  ESR_MAX_ITERATIONS,
  ESR_BREAKDOWN,
  ESR_BAD_INPUT,
  ESR_INACCURATE
} EsrOutcome;

/* Both are collective. The solver works on a duplicate of the communicator. */
ESR_API EsrSolver *esr_solver_create(MPI_Comm comm);
ESR_API void esr_solver_destroy(EsrSolver *solver);

/* Takes the scenario keys method, preconditioner, tolerance, max-iterations, omega, overlap, strategy, copies,
 * placement, interval, inner-solver and inner-tolerance, and symmetric = yes or no. All processes must give the same
 * values. */
ESR_API int esr_solver_set(EsrSolver *solver, const char *key, const char *value);
/* Copies never lie on their owner's node; with placement = topology, not in its failure domain either. Both are any
 * numbers, and the rank by default. */
ESR_API void esr_solver_set_location(EsrSolver *solver, int32_t node, int32_t domain);
/* This process's rows, with global columns from 0 that ascend within a row. The arrays stay the caller's, and must last
 * through the solve: together with b they stand for the reliable storage from which a replacement reads. */
ESR_API void esr_solver_set_matrix(EsrSolver *solver, int32_t rows, const int64_t *start, const int32_t *column,
                                   const double *value);
/* Has a process lose all of its solver's memory after the exchange of that iteration, in the next solve, and then act
 * as its own replacement. All processes must make the same calls. */
ESR_API int esr_solver_inject_failure(EsrSolver *solver, int32_t iteration, int rank);

/* Solves from x = 0. Collective, with the same outcome everywhere. x is left alone if there is no state to give. */
ESR_API EsrOutcome esr_solver_solve(EsrSolver *solver, const double *b, double *x);

/* These describe the last solve. The residual is the solver's own ||r|| / ||b||. */
ESR_API int32_t esr_solver_iterations(const EsrSolver *solver);
ESR_API double esr_solver_residual(const EsrSolver *solver);
ESR_API int esr_solver_failures(const EsrSolver *solver);
/* The solver's own string. */
ESR_API const char *esr_solver_message(const EsrSolver *solver);

#ifdef __cplusplus
}
#endif

#endif
