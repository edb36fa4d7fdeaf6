#include "matrix_generators/builders.h"

static void add_resistor(Triplets *triplets, int32_t i, int32_t j, uint64_t key)
{
  const double noise = generator_noise(key), conductance = 0.1 + 10 * noise * noise * noise;
  triplets_add(triplets, i, i, conductance);
  triplets_add(triplets, j, j, conductance);
  triplets_add(triplets, i, j, -conductance);
}

/* Resistors on a square mesh, with a tenth of the vertical ones missing, one node in a thousand tied to ground, and a
 * wire to anywhere from the share `parameter` of the nodes. */
Sparse *generate_circuit(const Grid *grid)
{
  const int32_t n = grid->size[0], width = (int32_t)ceil(sqrt(n));
  g_auto(Triplets) triplets = {.rows = n, .columns = n, .mirror = 1};
  for (int32_t i = 0; i < n; i++) {
    const uint64_t key = 8 * (uint64_t)i;
    if (i == 0 || generator_noise(key) < 0.001)
      triplets_add(&triplets, i, i, 1);
    if (i % width > 0)
      add_resistor(&triplets, i, i - 1, key + 1);
    if (i >= width && (i % width == 0 || generator_noise(key + 2) < 0.9))
      add_resistor(&triplets, i, i - width, key + 3);
    if (i > 0 && generator_noise(key + 4) < grid->parameter)
      add_resistor(&triplets, i, (int32_t)(generator_noise(key + 5) * i), key + 6);
  }
  return sparse_from_triplets(&triplets);
}
