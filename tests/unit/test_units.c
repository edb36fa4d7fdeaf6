/* Quantities as people write them. */
#include "support.h"

#include <math.h>

static const struct {
  const char *text;
  Unit unit;
  double value; /* NAN if it must be refused */
} cases[] = {{"1.5us", UNIT_TIME, 1.5e-6},
             {"1.5 µs", UNIT_TIME, 1.5e-6},
             {"1.5 μs", UNIT_TIME, 1.5e-6},
             {"3MS", UNIT_TIME, 3e-3},
             {"2h", UNIT_TIME, 7200},
             {"0", UNIT_TIME, 0},
             {"5", UNIT_TIME, NAN},
             {"1,5us", UNIT_TIME, NAN},
             {"5m", UNIT_TIME, NAN},
             {"100Gbps", UNIT_BANDWIDTH, 12.5e9},
             {"100 Gb/s", UNIT_BANDWIDTH, 12.5e9},
             {"100 gbit/s", UNIT_BANDWIDTH, 12.5e9},
             {"12.5 GB/s", UNIT_BANDWIDTH, 12.5e9},
             {"125MBps", UNIT_BANDWIDTH, 125e6},
             {"4GiB/s", UNIT_BANDWIDTH, 4294967296},
             {"4gb/s", UNIT_BANDWIDTH, NAN},
             {"4GBPS", UNIT_BANDWIDTH, NAN},
             {"4GB", UNIT_BANDWIDTH, NAN},
             {"4us", UNIT_BANDWIDTH, NAN},
             {"40Gflop/s", UNIT_SPEED, 40e9},
             {"1Gf", UNIT_SPEED, 1e9},
             {"2 TFLOPS", UNIT_SPEED, 2e12},
             {"50 %", UNIT_PERCENT, 0.5},
             {"0.5", UNIT_PERCENT, NAN},
             {"2GiB", UNIT_BYTES, 2147483648},
             {"1e-8", UNIT_NONE, 1e-8},
             {"nan", UNIT_NONE, NAN}};

START_TEST(reads_the_value_or_refuses)
{
  double value = 0;
  const bool read = units_parse(cases[_i].text, cases[_i].unit, &value, NULL);
  ck_assert_msg(read ? value == cases[_i].value : isnan(cases[_i].value), "%s", cases[_i].text);
}
END_TEST

void add_tests(TCase *tests)
{
  tcase_add_loop_test(tests, reads_the_value_or_refuses, 0, G_N_ELEMENTS(cases));
}
