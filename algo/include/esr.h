/* libesr: iterative solvers for A x = b on MPI that rebuild their exact state after losing processes.
 *
 * Each rank owns consecutive rows, in the order of the ranks. Functions that return an int give 0, or -1 with a
 * sentence in esr_solver_message(). Running out of memory aborts the communicator, and so does an error of MPI's, but
 * for a dead process under ULFM. */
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

/* Takes the scenario keys method, steps (to 16), preconditioner, tolerance, max-iterations, omega, overlap, strategy,
 * copies, placement, interval (a number), reconstruction, stored, inner-solver, inner-tolerance and levels, and
 * symmetric = yes or no, in any letter case. All processes must give the same values.
 *
 * preconditioner = multigrid also needs grid = NXxNYxNZ, the points of the whole grid, and process-grid = PXxPYxPZ. */
ESR_API int esr_solver_set(EsrSolver *solver, const char *key, const char *value);
/* Copies never lie on their owner's node; with placement = topology, not in its failure domain either. Both are any
 * numbers, and the rank by default. */
ESR_API void esr_solver_set_location(EsrSolver *solver, int32_t node, int32_t domain);
/* This process's rows, with global columns from 0 that ascend within a row. The arrays stay the caller's, and must last
 * through the solve: together with b they stand for the reliable storage from which a replacement reads. */
ESR_API void esr_solver_set_matrix(EsrSolver *solver, int32_t rows, const int64_t *start, const int32_t *column,
                                   const double *value);
/* For preconditioner = matrix or inverse-matrix: the same rows of M or of its inverse, in the same form. */
ESR_API void esr_solver_set_preconditioner(EsrSolver *solver, const int64_t *start, const int32_t *column,
                                           const double *value);
/* The caller's own preconditioner. A solve is refused if the key `preconditioner` is set too. Both functions are
 * collective over the processes that have a rank, and return 0 if all is well. All processes, spares too, must give
 * them; an `apply` of NULL ends their use.
 *
 * `setup` is called at the start of a solve, and on all ranks again after each loss. It must drop what it built
 * before, and build the same preconditioner on `comm`, whose ranks are the solver's. It may be NULL. `apply` sets this
 * process's rows of z = M^-1 r. They communicate on `comm` alone, which lasts until the next `setup` has returned or
 * the solver is destroyed.
 *
 * If a process dies under ULFM, `comm` is revoked, and MPI calls on it return errors. The function must then return,
 * with any value; what it has computed is not used. One that loops for ever on failed calls hangs the solve. */
typedef int (*EsrPreconditionerSetup)(void *context, MPI_Comm comm);
typedef int (*EsrPreconditionerApply)(void *context, const double *r, double *z);
ESR_API void esr_solver_set_preconditioner_function(EsrSolver *solver, EsrPreconditionerSetup setup,
                                                    EsrPreconditionerApply apply, void *context);
/* This process's rows of x0, which may be the x of the solve; or NULL, on all, for 0. */
ESR_API void esr_solver_set_guess(EsrSolver *solver, const double *guess);
/* It is called on this process before each iteration's exchange, a repeated one's too, and must not communicate. The
 * residual is the solver's own ||r|| / ||b||. NULL ends it. */
typedef void (*EsrWatcher)(void *context, int32_t iteration, double residual);
ESR_API void esr_solver_set_watcher(EsrSolver *solver, EsrWatcher watcher, void *context);
/* Has a process lose all of its solver's memory after the exchange of that iteration, in the next solve, and then act
 * as its own replacement. All processes must make the same calls. A real death cancels those that are left. */
ESR_API int esr_solver_inject_failure(EsrSolver *solver, int32_t iteration, int rank);

/* Collective, with the same outcome everywhere. x is left alone if there is no state to give. */
ESR_API EsrOutcome esr_solver_solve(EsrSolver *solver, const double *b, double *x);

/* These processes of the communicator get no rank, and wait to replace those that die. The others get the ranks, in
 * their order. All processes must name the same ones, before the first solve. It needs ULFM. */
ESR_API int esr_solver_set_spares(EsrSolver *solver, int count, const int *processes);
/* Gives the solver a rank's rows with esr_solver_set_matrix(), and any guess and preconditioner, and points *b and *x
 * at that rank's. It must not communicate, and returns 0 if all is well. */
typedef int (*EsrLoader)(void *context, EsrSolver *solver, int rank, const double **b, double **x);
/* A solve that spares can join. It calls the loader once on each process that has a rank, or when it gets one.
 * Collective over all living processes, which get the same outcome. */
ESR_API EsrOutcome esr_solver_load_and_solve(EsrSolver *solver, EsrLoader loader, void *context);
/* As an EsrLoader, for any consecutive rows. What it has given before is no longer read, so it may free that. */
typedef int (*EsrRowLoader)(void *context, EsrSolver *solver, int32_t first, int32_t rows, const double **b,
                            double **x);
/* A solve of so many rows that needs no spares. The living processes get even shares of the rows, in their order, and
 * again after each death, so x is where the last call of the loader has put it. Collective, as the one above. */
ESR_API EsrOutcome esr_solver_load_rows_and_solve(EsrSolver *solver, int32_t rows, EsrRowLoader loader, void *context);
/* After a solve: the processes that have a rank, in that order, and this one's rank among them; or MPI_COMM_NULL and -1
 * on an idle spare. Ranks may be missing only if the state was lost. The communicator is the solver's, and lasts until
 * the next solve. Under ULFM, it returns its errors. */
ESR_API MPI_Comm esr_solver_comm(const EsrSolver *solver);
ESR_API int esr_solver_rank(const EsrSolver *solver);

/* These describe the last solve. The residual is the solver's own ||r|| / ||b||, and NaN if the state was lost. */
ESR_API int32_t esr_solver_iterations(const EsrSolver *solver);
ESR_API double esr_solver_residual(const EsrSolver *solver);
ESR_API int esr_solver_failures(const EsrSolver *solver);
/* The solver's own string. */
ESR_API const char *esr_solver_message(const EsrSolver *solver);

#ifdef __cplusplus
}
#endif

#endif
