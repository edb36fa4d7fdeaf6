/* The queue of delays against a search of all its flows, and interleaved memory against overlap. */
#include "support.h"

#include "direct/delay_queue.h"
#include "solve/interleaved_memory.h"

#include <string.h>

enum { OPERATIONS = 3000, BLOCKS = 400 };

START_TEST(flows_leave_the_queue_in_the_order_of_their_ends)
{
  g_autoptr(GRand) random = g_rand_new_with_seed((guint32)_i);
  DelayQueue queue = {0};
  double ends[OPERATIONS], now = 0;
  for (int32_t added = 0, waiting = 0; added < OPERATIONS || waiting > 0;) {
    if (added < OPERATIONS && (waiting == 0 || g_rand_double(random) < (added / 500 % 2 ? 0.4 : 0.7))) {
      const double delay = g_rand_int_range(random, 0, 2 + 2 * _i);
      ends[added] = now + delay;
      delay_queue_add(&queue, now + delay, delay, g_rand_int_range(random, 0, 6) > 0)->waiters.one = added;
      added++;
      waiting++;
      continue;
    }
    now = INFINITY;
    for (int32_t k = 0; k < added; k++)
      now = MIN(now, ends[k]);
    ck_assert(delay_queue_first_key(&queue) == now);
    Transfer taken;
    delay_queue_take(&queue, &taken);
    double *end = &ends[taken.waiters.one];
    ck_assert(*end == now);
    *end = INFINITY;
    waiting--;
  }
  ck_assert(isinf(delay_queue_first_key(&queue)));
  delay_queue_clear(&queue);
}
END_TEST

static bool is_filled(const unsigned char *bytes, size_t count, int value)
{
  return bytes[0] == value && memcmp(bytes, bytes + 1, count - 1) == 0;
}

START_TEST(interleaved_blocks_are_zeroed_and_keep_their_bytes)
{
  g_autoptr(GRand) random = g_rand_new_with_seed((guint32)_i);
  InterleavedMemory *memory = interleaved_create();
  unsigned char *blocks[BLOCKS] = {NULL};
  size_t sizes[BLOCKS] = {0};
  for (int turn = 0; turn < OPERATIONS + BLOCKS; turn++) {
    const int k = turn < OPERATIONS ? g_rand_int_range(random, 0, BLOCKS) : turn - OPERATIONS;
    if (blocks[k]) {
      ck_assert(is_filled(blocks[k], sizes[k], 1 + k % 255));
      interleaved_give_back(g_steal_pointer(&blocks[k]));
    } else if (turn < OPERATIONS) {
      sizes[k] = (size_t)g_rand_int_range(random, 1, 8000);
      blocks[k] = interleaved_take(memory, turn / 4, sizes[k], &sizes[k % 3]);
      ck_assert(is_filled(blocks[k], sizes[k], 0) && (uintptr_t)blocks[k] % sizeof(double) == 0);
      memset(blocks[k], 1 + k % 255, sizes[k]);
    }
  }
  interleaved_free(memory);
}
END_TEST

void add_tests(TCase *tests)
{
  tcase_add_loop_test(tests, flows_leave_the_queue_in_the_order_of_their_ends, 0, 12);
  tcase_add_loop_test(tests, interleaved_blocks_are_zeroed_and_keep_their_bytes, 0, 5);
}
