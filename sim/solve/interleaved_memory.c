#include "solve/interleaved_memory.h"

#include "base/list.h"
#include "base/memory_limit.h"

#include <pthread.h>
#include <string.h>
#include <sys/mman.h>

/* A slab is aligned to its size. A larger array is a stream of its own. */
enum { PAGE_BYTES = 4 << 10, SLAB_BYTES = 64 << 10, SLABS_AT_ONCE = 32, MOST_BYTES = 8 << 10, STREAMS_OF_SITE = 16 };

typedef struct Slab {
  InterleavedMemory *memory;
  struct Slab *next;    /* among the empty ones */
  uint32_t first, used; /* in bytes from its head */
  uint32_t live;        /* what has not been given back */
  bool current;         /* its stream still takes from it */
} Slab;

typedef struct {
  int owner, requests; /* the latest, and its count */
  Slab *streams[STREAMS_OF_SITE];
} Site;

struct InterleavedMemory {
  pthread_mutex_t mutex;
  GHashTable *sites;
  LIST(char *) regions;
  char *fresh, *end; /* the slabs of the last region that were never used */
  Slab *empty;
};

static const size_t region_bytes = (size_t)(SLABS_AT_ONCE + 1) * SLAB_BYTES;

InterleavedMemory *interleaved_create(void)
{
  InterleavedMemory *memory = g_new0(InterleavedMemory, 1);
  pthread_mutex_init(&memory->mutex, NULL);
  memory->sites = g_hash_table_new_full(NULL, NULL, NULL, g_free);
  return memory;
}

void interleaved_free(InterleavedMemory *memory)
{
  for (guint k = 0; k < memory->regions.count; k++)
    munmap(memory->regions.at[k], region_bytes);
  g_free(memory->regions.at);
  g_hash_table_unref(memory->sites);
  pthread_mutex_destroy(&memory->mutex);
  g_free(memory);
}

static void add_region(InterleavedMemory *memory)
{
  char *region = mmap(NULL, region_bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (region == MAP_FAILED)
    memory_exhausted(NULL);
  *LIST_ADD(memory->regions) = region;
  memory->fresh = region + -(uintptr_t)region % SLAB_BYTES;
  memory->end = memory->fresh + (size_t)SLABS_AT_ONCE * SLAB_BYTES;
}

static Slab *open_slab(InterleavedMemory *memory)
{
  Slab *slab = memory->empty;
  if (slab) {
    memory->empty = slab->next;
  } else {
    if (memory->fresh == memory->end)
      add_region(memory);
    slab = (Slab *)memory->fresh;
    memory->fresh += SLAB_BYTES;
  }
  /* Streams at equal offsets would evict each other from the caches. */
  const uint32_t first = 64 * (1 + (uint32_t)((uintptr_t)slab / SLAB_BYTES * 7 % 32));
  *slab = (Slab){memory, NULL, first, first, 0, true};
  return slab;
}

static void reuse_if_empty(Slab *slab)
{
  if (slab->live > 0)
    return;
  slab->used = slab->first;
  if (!slab->current) {
    madvise((char *)slab + PAGE_BYTES, SLAB_BYTES - PAGE_BYTES, MADV_DONTNEED);
    slab->next = slab->memory->empty;
    slab->memory->empty = slab;
  }
}

static Slab **stream_of(InterleavedMemory *memory, int owner, const void *address)
{
  Site *site = g_hash_table_lookup(memory->sites, address);
  if (!site)
    g_hash_table_insert(memory->sites, GSIZE_TO_POINTER(GPOINTER_TO_SIZE(address)), site = g_new0(Site, 1));
  site->requests = site->owner == owner ? MIN(site->requests + 1, STREAMS_OF_SITE - 1) : 0;
  site->owner = owner;
  return &site->streams[site->requests];
}

void *interleaved_take(InterleavedMemory *memory, int owner, size_t bytes, const void *site)
{
  if (bytes > MOST_BYTES)
    return NULL;
  bytes = (bytes + sizeof(double) - 1) / sizeof(double) * sizeof(double);
  pthread_mutex_lock(&memory->mutex);
  Slab **stream = stream_of(memory, owner, site);
  if (*stream && (*stream)->used + bytes > SLAB_BYTES)
    g_steal_pointer(stream)->current = false;
  Slab *slab = *stream = *stream ? *stream : open_slab(memory);
  char *taken = (char *)slab + slab->used;
  slab->used += (uint32_t)bytes;
  slab->live++;
  pthread_mutex_unlock(&memory->mutex);
  return memset(taken, 0, bytes);
}

void interleaved_give_back(void *taken)
{
  Slab *slab = (Slab *)((char *)taken - (uintptr_t)taken % SLAB_BYTES);
  pthread_mutex_t *mutex = &slab->memory->mutex;
  pthread_mutex_lock(mutex);
  slab->live--;
  reuse_if_empty(slab);
  pthread_mutex_unlock(mutex);
}
