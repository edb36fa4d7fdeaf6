#include "failures/weibull.h"

#include <math.h>

static double scale_of(Weibull law)
{
  return law.mean / tgamma(1 + 1 / law.shape);
}

double draw_exponential(GRand *generator)
{
  return -log1p(-g_rand_double(generator));
}

double weibull_draw(Weibull law, GRand *generator)
{
  return scale_of(law) * pow(draw_exponential(generator), 1 / law.shape);
}

/* For a shape of at least 1: Marsaglia and Tsang, ACM Trans. Math. Softw. 26 (2000). */
static double draw_gamma(double shape, GRand *generator)
{
  const double d = shape - 1.0 / 3;
  for (;;) {
    const double radius = sqrt(2 * draw_exponential(generator));
    const double normal = radius * cos(2 * G_PI * g_rand_double(generator));
    const double v = pow(1 + normal / sqrt(9 * d), 3);
    if (v > 0 && -draw_exponential(generator) < normal * normal / 2 + d * (1 - v + log(v)))
      return d * v;
  }
}

/* A moment falls into a life in proportion to its length, and then anywhere in it. */
double weibull_draw_rest(Weibull law, GRand *generator)
{
  const double life = scale_of(law) * pow(draw_gamma(1 + 1 / law.shape, generator), 1 / law.shape);
  return life * g_rand_double(generator);
}

/* Where the hazard rate meets the mean rate. */
static double knee_of(Weibull law)
{
  const double scale = scale_of(law);
  return scale * pow(law.shape * law.mean / scale, 1 / (1 - law.shape));
}

double weibull_cumulative_hazard(Weibull law, double time)
{
  if (law.shape == 1)
    return time;
  const double young = fmin(time, knee_of(law));
  return law.mean * pow(young / scale_of(law), law.shape) + (time - young);
}

double weibull_time_of_hazard(Weibull law, double cumulative_hazard)
{
  if (law.shape == 1)
    return cumulative_hazard;
  const double young = fmin(cumulative_hazard, weibull_cumulative_hazard(law, knee_of(law)));
  return scale_of(law) * pow(young / law.mean, 1 / law.shape) + (cumulative_hazard - young);
}

/* The rest of a life is below that time with the chance P(1 / shape, x), the regularised incomplete gamma function. */
double weibull_first_share(Weibull law, double time)
{
  const double a = 1 / law.shape, x = fmin(pow(time / scale_of(law), law.shape), 200);
  double sum = 1, term = 1;
  for (int n = 1; term > 1e-17 * sum; n++)
    sum += term *= x / (a + n);
  const double failed = sum * exp(a * log(x) - x) / tgamma(a + 1);
  return law.shape == 1 || failed > 1 - 1e-9 ? 1 : -log1p(-failed) * law.mean / time;
}
