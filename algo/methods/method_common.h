/* What all iterative methods share. The same code serves the outer solve and the inner ones. */
#pragma once

#include "methods/block_step.h"
#include "precond/precond.h"

enum { STATE_X = 0, STATE_SCALARS = 6, MAX_DEPTH = 2, MAX_STATES = 3 };
/* The scalars of a state and the values of a reduction, but for an s-step method. */
enum { FEW_SCALARS = 3, FEW_REDUCED = 8 };
/* In a method that can go on from x and p: those two come first, and the third scalar is the alpha that made x. An
 * s-step method has its s directions there, and the scalar says how many the last step has taken. The next two last
 * through a start: by how much it has lowered s, and how often it has replaced its residual on the way. */
enum { STATE_P = 1, LEAN_VECTORS = 2, STATE_ALPHA = 2, STATE_TAKEN = 2, STATE_LOWERED = 3, STATE_REPLACEMENTS = 4 };

/* The part of a state that is the same on all ranks. */
typedef struct {
  int32_t iteration;
  int32_t restarts; /* from the x of that time: after a breakdown, or because b - A x had parted from r */
  double residual, b_norm;
  double start_residual; /* ||b - A x|| when the method last started */
  double scalar[STATE_SCALARS];
} Replicated;

/* All that defines the iteration from here on. Each method names the scalars and the vectors after x. */
typedef struct {
  Replicated shared;
  double **vector;
} State;

/* Stands in for y = A x as the iteration's exchange number `exchange`, so that a strategy can protect it. */
typedef struct {
  EsrStatus (*multiply)(void *context, int exchange, const double *x, double *y); /* NULL for A's own */
  void *context;
} Product;

typedef struct {
  Rank *rank;
  const Method *method;
  Matrix *A;
  Scope scope;
  Precond *M;
  const double *b;
  const double *guess; /* x0, or NULL for 0 */
  double tolerance;
  int32_t max_iterations;
  /* An iteration writes state j + 1 over the oldest, and only after a reduction has shown that all ranks finished the
   * exchanges of iteration j, less the method's lag. Until then a rank can step back. */
  State *states, *now, *other;
  double *scratch[3];
  double scratch_tag; /* lets a method know what it left there */
  BlockStep *block;   /* of an s-step method */
  Product product;
  bool outer; /* the job's own solve */
} Solver;

typedef enum { PRECONDITIONING_NONE, PRECONDITIONING_ANY, PRECONDITIONING_SPLIT } Preconditioning;

/* Other code knows a method by its traits alone. */
struct Method {
  const char *name;
  bool needs_symmetry;
  bool divides_by_diagonal;
  bool relaxes; /* takes omega */
  bool drifts;  /* its residual can part from b - A x without any failure */
  bool insists; /* it starts again whenever b - A x misses the tolerance, and not only by a factor */
  Preconditioning preconditioning;
  int steps;     /* s, if each call of iterate() takes s iterations at once; otherwise 0 */
  int vectors;   /* in a state */
  int essential; /* the first of them, which are enough to go on from */
  int exchanges; /* products with A in an iteration */
  int depth;     /* a state follows from this many exchanged vectors, up to the last of its own iteration */
  int lag;       /* 1 if it keeps a sum open over its exchange, so that ranks can be one more iteration apart */
  /* Completes the state from x. */
  EsrStatus (*start)(Solver *s);
  EsrStatus (*iterate)(Solver *s);
  /* Gives the lost ranks their state from their rows of those exchanged vectors, oldest first. Collective. NULL for an
   * s-step method, whose state follows from no fixed number of them. */
  EsrStatus (*rebuild)(Solver *s, double *const *exchanged);
  /* The reverse: exchanged vector k from the state. May use `spare` for the result. */
  const double *(*exchanged)(Solver *s, int k, double *spare);
  /* For a method whose step is x + alpha p, with a p that follows from what it exchanges; otherwise NULL. Gives the
   * ranks that the scope leads to their other essential vectors, from x and p. Collective. */
  EsrStatus (*complete)(Solver *s, Scope scope);
  /* These two are for an s-step method. The first is the rest of an iteration after its reduction, and local. */
  void (*take_step)(Solver *s);
  const Method *(*with_steps)(int steps);
};

/* The methods of inner solves. job/algorithm_tables.c has all. */
extern const Method method_pcg, method_bicgstab;

/* How many of a rank's states, or of its stored ones, a recovery may need. */
static inline int method_states(const Method *method)
{
  return 2 + method->lag;
}

/* The iterations from one state to the next, at most. */
static inline int32_t method_stride(const Method *method)
{
  return method->steps > 0 ? method->steps : 1;
}

/* So many iterations, rounded up to whole steps unless that overflows. */
static inline int32_t method_whole_steps(const Method *method, int32_t iterations)
{
  const int32_t stride = method_stride(method), fewer = iterations - iterations % stride;
  return fewer < iterations && fewer <= INT32_MAX - stride ? fewer + stride : fewer;
}

/* x and the directions. */
static inline int method_lean_vectors(const Method *method)
{
  return STATE_P + method_stride(method);
}

static inline int method_scalars(const Method *method)
{
  return method->steps > 0 ? STATE_SCALARS : FEW_SCALARS;
}

/* An upper bound on the values of any reduction in its solve. */
static inline int method_most_reduced(const Method *method)
{
  const int sums = block_step_sums(2 * method->steps), recovering = FEW_REDUCED + method_scalars(method) - FEW_SCALARS;
  return sums > recovering ? sums : recovering;
}

/* The caller sets b, the tolerance and the limit on iterations. */
Solver *solver_create(const Method *method, Matrix *A, Precond *M, Pool *pool);

/* Back to iteration 0 and x0. The method has to start again. */
void solver_reset(Solver *s);

/* y = A x as the iteration's exchange number `exchange`. */
EsrStatus solver_multiply(Solver *s, int exchange, const double *x, double *y);
EsrStatus solver_sum(Solver *s, EsrPhase phase, double *values, int count);
/* r = b - A x */
EsrStatus solver_residual(Solver *s, double *r);
/* Sums `local`, r'r and b'b. Sets the current state's norms, and returns the first sum in `local`. */
EsrStatus solver_take_norms(Solver *s, const double *r, double *local);
/* Of the current state, from r'r. */
void solver_set_residual(Solver *s, double rr);
/* The s that an s-step method has now, or 0. */
int solver_steps(const Solver *s);
/* By how many iterations the last step has moved on. That is 0 after the start of an s-step method. */
int32_t solver_last_stride(const Solver *s);
/* Makes `other` the current state, one step on, with r'r = rr. The caller has set its scalars. */
void solver_advance(Solver *s, double rr);
/* Unless it is there already. */
void solver_step_back(Solver *s, int32_t iteration);
/* Ends the solve. Returns ESR_OK, since a breakdown is an outcome and no error. */
EsrStatus solver_break_down(Solver *s, FaultKind kind);

/* The iterations of a solve of fixed length, or 0. */
int32_t solver_length(const Solver *s);
/* A solve of fixed length never does. */
bool solver_meets_tolerance(const Solver *s, double residual);
/* Whether a solve of fixed length has nothing left to reduce, so that its coefficients would be 0 / 0. It then does
 * all of an iteration's work, but takes no step. */
bool solver_idles(const Solver *s, double residual);
/* Whether it has met its tolerance, or reached its fixed length. */
bool solver_succeeded(const Solver *s);
bool solver_done(const Solver *s);
double solver_relative_residual(const Solver *s);
void solver_mark(const Solver *s, EsrPhase phase);
void solver_expose_state(const Solver *s, bool rebuilt);
