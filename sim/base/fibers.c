#include "base/fibers.h"

#include "base/memory_limit.h"

#include <sys/mman.h>

/* The C entry points of Boost.Context. swapcontext() makes a system call each time, and would double the time that
 * small matrices take. */
typedef struct {
  void *context; /* where the jump came from */
  void *data;
} Jump;
Jump jump_fcontext(void *context, void *data);
void *make_fcontext(void *stack_top, size_t size, void (*function)(Jump jump));

enum { STACK_BYTES = 256 << 10, HOT_BYTES = 768 };

struct Fibers {
  size_t count;
  void (*body)(void *data, int index);
  void *data;
  char *stacks;
  void **contexts; /* for each: its own while it waits, its caller's while it runs, and NULL once it has ended */
};

typedef struct {
  Fibers *fibers;
  int index;
} Resumption;

/* Never returns, so AddressSanitizer's marks on its frame would outlive the stack. */
__attribute__((no_sanitize_address)) static void fiber_main(Jump jump)
{
  const Resumption own = *(const Resumption *)jump.data;
  own.fibers->contexts[own.index] = jump.context;
  own.fibers->body(own.fibers->data, own.index);
  jump_fcontext(own.fibers->contexts[own.index], NULL);
}

Fibers *fibers_create(int count, void (*body)(void *data, int index), void *data)
{
  const size_t bytes = (size_t)count * STACK_BYTES;
  char *stacks = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (stacks == MAP_FAILED)
    memory_exhausted(NULL);
  madvise(stacks, bytes, MADV_NOHUGEPAGE); /* only the top of each stack is ever touched */
  Fibers *fibers = g_new(Fibers, 1);
  *fibers = (Fibers){(size_t)count, body, data, stacks, g_new(void *, (size_t)count)};
  for (size_t k = 0; k < fibers->count; k++) { /* stacks at equal offsets would evict each other from the caches */
    const size_t size = STACK_BYTES - k % 64 * 576;
    fibers->contexts[k] = make_fcontext(stacks + k * STACK_BYTES + size, size, fiber_main);
  }
  return fibers;
}

void fibers_free(Fibers *fibers)
{
  munmap(fibers->stacks, fibers->count * STACK_BYTES);
  g_free(fibers->contexts);
  g_free(fibers);
}

void fibers_resume(Fibers *fibers, int index)
{
  const Jump back = jump_fcontext(fibers->contexts[index], &(Resumption){fibers, index});
  fibers->contexts[index] = back.data ? back.context : NULL;
}

void fibers_yield(Fibers *fibers, int index)
{
  fibers->contexts[index] = jump_fcontext(fibers->contexts[index], fibers).context;
}

void fibers_prefetch(const Fibers *fibers, int index)
{
  const char *top = __atomic_load_n(&fibers->contexts[index], __ATOMIC_RELAXED); /* it may be running */
  for (int offset = 0; top && offset < HOT_BYTES; offset += 64)
    __builtin_prefetch(top + offset);
}

bool fibers_ended(const Fibers *fibers, int index)
{
  return !fibers->contexts[index];
}
