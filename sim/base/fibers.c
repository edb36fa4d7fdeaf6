#include "base/fibers.h"

#include "base/memory_limit.h"
#include "base/prefetch.h"

#include <string.h>
#include <sys/mman.h>

/* Not every compiler comes with this header. */
#if __has_include(<sanitizer/asan_interface.h>)
#include <sanitizer/asan_interface.h>
#else
#define ASAN_UNPOISON_MEMORY_REGION(address, bytes) ((void)0)
#endif

/* The C entry points of Boost.Context. swapcontext() makes a system call each time, and would double the time that
 * small matrices take. */
typedef struct {
  void *context; /* where the jump came from */
  void *data;
} Jump;
Jump jump_fcontext(void *context, void *data);
void *make_fcontext(void *stack_top, size_t size, void (*function)(Jump jump));

enum { LINE_BYTES = 64 };

typedef struct {
  char *context; /* its own while it waits, its caller's while it runs, and NULL before its start and after its end */
  bool ended;
} Fiber;

typedef struct {
  _Alignas(LINE_BYTES) Fiber *user; /* the one whose frames are on it, or NULL */
  char *kept;                       /* the frames of the others, each in so much room */
  size_t room;
} Stack;

struct Fibers {
  int sharing;
  void (*body)(void *data, int index);
  void *data;
  char *memory;
  size_t bytes;
  Stack *stacks;
  Fiber *all;
};

typedef struct {
  Fibers *fibers;
  int index;
} Resumption;

/* Never returns, so AddressSanitizer's marks on its frame would outlive the stack. */
__attribute__((no_sanitize_address)) static void fiber_main(Jump jump)
{
  const Resumption own = *(const Resumption *)jump.data;
  own.fibers->all[own.index].context = jump.context;
  own.fibers->body(own.fibers->data, own.index);
  jump_fcontext(own.fibers->all[own.index].context, NULL);
}

Fibers *fibers_create(int count, int sharing, void (*body)(void *data, int index), void *data)
{
  const size_t stacks = (size_t)((count + sharing - 1) / sharing), bytes = stacks * FIBER_STACK_BYTES;
  char *memory = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (memory == MAP_FAILED)
    memory_exhausted(NULL);
  madvise(memory, bytes, MADV_NOHUGEPAGE); /* only the top of each stack is ever touched */
  Fibers *fibers = g_new(Fibers, 1);
  *fibers = (Fibers){sharing,
                     body,
                     data,
                     memory,
                     bytes,
                     g_aligned_alloc0(stacks, sizeof(Stack), LINE_BYTES),
                     g_new0(Fiber, (size_t)count)};
  return fibers;
}

void fibers_free(Fibers *fibers)
{
  munmap(fibers->memory, fibers->bytes);
  for (size_t number = 0; number < fibers->bytes / FIBER_STACK_BYTES; number++)
    g_free(fibers->stacks[number].kept);
  g_aligned_free(fibers->stacks);
  g_free(fibers->all);
  g_free(fibers);
}

static char *frames_of(const Fibers *fibers, const Stack *stack, const Fiber *fiber)
{
  return stack->kept + (size_t)((fiber - fibers->all) % fibers->sharing) * stack->room;
}

static void keep_frames(const Fibers *fibers, Stack *stack, const char *top)
{
  const size_t bytes = (size_t)(top - stack->user->context);
  if (bytes > stack->room) {
    const size_t room = (bytes + LINE_BYTES - 1) / LINE_BYTES * LINE_BYTES;
    stack->kept = g_realloc_n(stack->kept, (size_t)fibers->sharing, room);
    for (size_t k = (size_t)fibers->sharing - 1; k > 0 && stack->room > 0; k--)
      memmove(stack->kept + k * room, stack->kept + k * stack->room, stack->room);
    stack->room = room;
  }
  ASAN_UNPOISON_MEMORY_REGION(stack->user->context, bytes);
  memcpy(frames_of(fibers, stack, stack->user), stack->user->context, bytes);
}

void fibers_resume(Fibers *fibers, int index)
{
  const size_t number = (size_t)(index / fibers->sharing);
  const size_t size =
      FIBER_STACK_BYTES - number % 64 * 576; /* stacks at equal offsets would evict each other from the caches */
  char *top = fibers->memory + number * FIBER_STACK_BYTES + size;
  Stack *stack = &fibers->stacks[number];
  Fiber *fiber = &fibers->all[index];
  if (stack->user != fiber) {
    if (stack->user)
      keep_frames(fibers, stack, top);
    if (fiber->context)
      memcpy(fiber->context, frames_of(fibers, stack, fiber), (size_t)(top - fiber->context));
    else
      fiber->context = make_fcontext(top, size, fiber_main);
  }
  const Jump back = jump_fcontext(fiber->context, &(Resumption){fibers, index});
  fiber->ended = !back.data;
  fiber->context = fiber->ended ? NULL : back.context;
  stack->user = fiber->ended ? NULL : fiber;
}

void fibers_yield(Fibers *fibers, int index)
{
  fibers->all[index].context = jump_fcontext(fibers->all[index].context, fibers).context;
}

void fibers_prefetch(const Fibers *fibers, int index)
{
  const Stack *stack = &fibers->stacks[index / fibers->sharing];
  for (size_t offset = 0; offset < stack->room; offset += LINE_BYTES)
    prefetch_line(frames_of(fibers, stack, &fibers->all[index]) + offset);
}

bool fibers_ended(const Fibers *fibers, int index)
{
  return fibers->all[index].ended;
}

bool fibers_own_address(const Fibers *fibers, const void *address)
{
  return (uintptr_t)address - (uintptr_t)fibers->memory < fibers->bytes;
}
