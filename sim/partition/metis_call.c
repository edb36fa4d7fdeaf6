#include "partition/metis_call.h"

#include "base/files.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <metis.h>
#include <stdlib.h>
#include <unistd.h>

G_STATIC_ASSERT(sizeof(idx_t) == sizeof(int32_t));

/* Of a thread that is inside METIS; otherwise NULL. */
static _Thread_local struct random_data *own_generator;

/* These two stand in for the C library's, which are the same as random() and srandom(). */
int rand(void)
{
  int32_t number = 0;
  return own_generator && random_r(own_generator, &number) == 0 ? number : (int)random();
}

void srand(unsigned seed)
{
  if (own_generator)
    srandom_r(seed, own_generator);
  else
    srandom(seed);
}

/* METIS remarks on empty parts on standard output, where the result goes. */
static int call_metis(const Adjacency *graph, idx_t *weights, idx_t parts, idx_t *part)
{
  idx_t options[METIS_NOPTIONS], vertices = graph->vertices, constraints = 1, cut = 0;
  METIS_SetDefaultOptions(options);
  options[METIS_OPTION_SEED] = 1;
  fflush(stdout);
  const int kept = dup(STDOUT_FILENO), nowhere = open("/dev/null", O_WRONLY | O_CLOEXEC);
  dup2(nowhere, STDOUT_FILENO);
  /* The k-way method leaves most parts empty where they would have only a few vertices each. */
  const int status = (vertices / parts >= 32 ? METIS_PartGraphKway : METIS_PartGraphRecursive)(
      &vertices, &constraints, graph->start, graph->neighbour, weights, NULL, NULL, &parts, NULL, NULL, options, &cut,
      part);
  fflush(stdout);
  dup2(kept, STDOUT_FILENO);
  close(kept);
  close(nowhere);
  return status;
}

bool metis_partition(const Adjacency *graph, int32_t *weights, int32_t parts, int32_t *part, GError **error)
{
  int32_t state[32] = {0}; /* as large as that of random() */
  struct random_data generator = {0};
  initstate_r(1, (char *)state, sizeof state, &generator);
  own_generator = &generator;
  const int status = call_metis(graph, weights, parts, part);
  own_generator = NULL;
  return status == METIS_OK ||
         FAILED(error, "METIS %s",
                status == METIS_ERROR_MEMORY ? "ran out of memory" : "could not partition the matrix");
}

void metis_digest(GChecksum *checksum)
{
  Dl_info library = {0};
  const void *function = dlsym(RTLD_DEFAULT, "METIS_PartGraphKway");
  file_digest(function && dladdr(function, &library) ? library.dli_fname : "/proc/self/exe", checksum, NULL);
}
