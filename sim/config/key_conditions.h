/* The conditions under which keys have an effect. */
#pragma once

#include "config/parse_key_values.h"

extern const Condition on_trees, sized_by_dimensions, sized_by_dragonfly, when_generated, with_bundles, with_limiters,
    with_routes, with_tables, with_leaves, with_caches, with_noise_rate, with_noise;
extern const Condition with_boxes, with_partition_file, when_refining;
extern const Condition by_tolerance, by_inner_tolerance, when_relaxing, with_steps, with_grids,
    with_given_preconditioner;
extern const Condition with_copies, when_periodic, with_checkpoints, when_reconstructing, with_inner_solves,
    when_recovering, with_spares, when_respawning, when_repeated, when_rerouting;
extern const Condition with_link, in_inner_solve, with_random_failures, with_random_nodes, when_nodes_stay_down,
    with_bursts, with_random_switches, with_random_cables, with_random_domains, with_weibull, with_draws;
extern const Condition when_caching, without_simgrid;
