#include "sweep/sweep.h"

#include <math.h>

static const double z = 1.959963984540054; /* the normal distribution's 97.5% point */

/* The same point of Student's t: from a table, and then from its expansion in 1 / freedom. */
static double student(double freedom)
{
  static const double table[] = {12.7062, 4.3027, 3.1824, 2.7764, 2.5706, 2.4469, 2.3646, 2.3060, 2.2622};
  if (freedom <= G_N_ELEMENTS(table))
    return table[(int)freedom - 1];
  return z + (pow(z, 3) + z) / (4 * freedom) + (5 * pow(z, 5) + 16 * pow(z, 3) + 3 * z) / (96 * pow(freedom, 2)) +
         (3 * pow(z, 7) + 19 * pow(z, 5) + 17 * pow(z, 3) - 15 * z) / (384 * pow(freedom, 3));
}

SeedSummary sweep_summarise(const Row *runs, guint run_count)
{
  double count = 0, survived = 0, mean = 0, squares = 0, expected = 0;
  for (const Row *run = runs; run < runs + run_count; run++) {
    count += !run->error.message;
    expected += run->error.message ? 0 : run->seeds.expected_failures;
    if (run->is_run && status_is_success(run->status)) {
      const double time = run->total_time, change = time - mean;
      mean += change / ++survived;
      squares += change * (time - mean);
    }
  }
  /* Wilson's interval, which stays sound at rates of 0 and 1. */
  const double rate = survived / count, centre = (survived + z * z / 2) / (count + z * z);
  const double spread = z * sqrt(count * rate * (1 - rate) + z * z / 4) / (count + z * z);
  const double margin = survived > 1 ? student(survived - 1) * sqrt(squares / (survived - 1) / survived) : NAN;
  return (SeedSummary){.runs = (int64_t)count,
                       .survived = (int64_t)survived,
                       .survival_rate = rate,
                       .survival_low = survived == 0 && count > 0 ? 0 : centre - spread,
                       .survival_high = survived == count && count > 0 ? 1 : centre + spread,
                       .mean_time = survived > 0 ? mean : NAN,
                       .mean_time_low = margin > mean ? 0 : mean - margin,
                       .mean_time_high = mean + margin,
                       .expected_failures = expected / count};
}
