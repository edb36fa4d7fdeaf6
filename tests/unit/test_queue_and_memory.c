/* The queue of delays and the agenda against a search of all their entries, and interleaved memory against overlap. */
#include "support.h"

#include "base/huge_pages.h"
#include "direct/agenda.h"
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

/* Enough items for it to keep its first ones apart, and few different keys, so that many are equal. */
START_TEST(the_agenda_gives_the_least_key_however_items_move)
{
  g_autoptr(GRand) random = g_rand_new_with_seed((guint32)_i);
  Agenda agenda = {0};
  double keys[OPERATIONS], now = 0;
  int foreseen = 0;
  for (int32_t item = 0; item < OPERATIONS; item++)
    agenda_add(&agenda, item, keys[item] = g_rand_int_range(random, 0, 400));
  for (int32_t left = OPERATIONS; left > 0;) {
    const int32_t near = agenda_ahead(&agenda, (uint32_t)g_rand_int_range(random, 0, 4 * AGENDA_FRONT));
    const int32_t item = near >= 0 ? near : g_rand_int_range(random, 0, OPERATIONS);
    const double key = now + g_rand_int_range(random, 0, g_rand_boolean(random) ? 3 : 400);
    foreseen += near >= 0;
    if (isfinite(keys[item])) {
      agenda_move(&agenda, item, keys[item] = key);
    } else if (g_rand_int_range(random, 0, 3) == 0) {
      agenda_add(&agenda, item, keys[item] = key);
      left++;
    }
    now = INFINITY;
    for (int32_t k = 0; k < OPERATIONS; k++)
      now = MIN(now, keys[k]);
    const HeapEntry first = agenda_first(&agenda);
    ck_assert(first.key == now && keys[first.item] == now);
    agenda_drop(&agenda);
    keys[first.item] = INFINITY;
    left--;
  }
  ck_assert(agenda_first(&agenda).item == -1 && foreseen > 100);
  agenda_clear(&agenda);
}
END_TEST

static bool is_filled(const unsigned char *bytes, size_t count, int value)
{
  return bytes[0] == value && memcmp(bytes, bytes + 1, count - 1) == 0;
}

START_TEST(an_array_keeps_its_bytes_as_it_grows_onto_huge_pages)
{
  unsigned char *array = NULL;
  for (size_t before = 0, bytes = 100; bytes < 30 << 20; before = bytes, bytes *= 3) {
    array = huge_grow(array, bytes);
    ck_assert((uintptr_t)array % CACHE_LINE_BYTES == 0 && is_filled(array + before, bytes - before, 0));
    ck_assert(before == 0 || is_filled(array, before, 7));
    memset(array, 7, bytes);
  }
  huge_free(array);
}
END_TEST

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
  tcase_add_loop_test(tests, the_agenda_gives_the_least_key_however_items_move, 0, 4);
  tcase_add_test(tests, an_array_keeps_its_bytes_as_it_grows_onto_huge_pages);
  tcase_add_loop_test(tests, interleaved_blocks_are_zeroed_and_keep_their_bytes, 0, 5);
}
