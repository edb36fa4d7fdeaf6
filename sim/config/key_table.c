#include "config/key_conditions.h"

#include "job/algorithm_tables.h"
#include "methods/block_step.h"
#include "runtime/result.h"

#define TIME .unit = UNIT_TIME, .most = 1e12
#define BANDWIDTH .unit = UNIT_BANDWIDTH, .least = 1e3, .most = 1e18
#define COUNT(low, high) .least = (low), .most = (high)

#define SETS(name)                                \
  .member = {_Generic((EsrSettings){0}.name, bool \
                      : MEMBER_FLAG, int32_t      \
                      : MEMBER_INTEGER, double    \
                      : MEMBER_REAL),             \
             offsetof(EsrSettings, name)}

// clang-format off
static const Key keys[] = {
  {"problem", "matrix", KEY_MATRIX, NULL, "A file, a generator, or `suitesparse:GROUP/NAME`. Required.", .most = 0},
  {"problem", "size", KEY_CHOICE, "total", "Whether a generator's grid is the whole one, or the box of one rank. `per-rank` implies `partition = boxes`.", .choices = "total per-rank", .shapes_system = true},
  {"problem", "rhs", KEY_MATRIX, NULL, "A file with b. Without it, b = A·1.", .most = 0},
  {"problem", "mirror", KEY_CHOICE, "off", "For a file that is marked as general but stores only one triangle: `on` mirrors it into a symmetric matrix, and an explicit `off` confirms that it is triangular.", .choices = "off on", .shapes_system = true},
  {"problem", "partition", KEY_CHOICE, "rows", "How the rows go to the ranks: in equal numbers; with equal numbers of nonzeros; the same after reordering by reverse Cuthill-McKee; by METIS; as boxes of a generator's grid; or as `partition-file` says.", .choices = "rows nonzeros rcm metis boxes file", .shapes_system = true},
  {"problem", "process-grid", KEY_TEXT, NULL, "The boxes along each axis: `4x4x8`. Without it, those with the least surface.", .used = &with_boxes, .insists = true, .shapes_system = true},
  {"problem", "node-grid", KEY_TEXT, NULL, "The block of boxes that the ranks of one node take: `4x4x3`, or `auto` for the most compact. Without it, they take boxes that follow each other along x.", .used = &with_boxes, .insists = true, .shapes_system = true},
  {"problem", "partition-file", KEY_PATH, NULL, "The rank of each row, one on a line, as `gpmetis` writes it.", .used = &with_partition_file, .insists = true, .shapes_system = true},
  {"problem", "shuffle", KEY_INTEGER, NULL, "A seed. The rows are put in random order before they are partitioned.", COUNT(0, 2e9), .shapes_system = true},
  {"problem", "refine", KEY_INTEGER, NULL, "In a skeleton: the matrix stands for its mesh with so many times the points along each axis.", COUNT(1, 1e6)},
  {"problem", "dimension", KEY_INTEGER, NULL, "The axes of that mesh: 2 or 3. A generator's grid has its own.", COUNT(2, 3), .used = &when_refining},
  {"problem", "name", KEY_TEXT, NULL, "A title for summaries and reports. Without it, the scenario file's name.", .most = 0},

  {"platform", "file", KEY_PATH, NULL, "A platform INI file, SimGrid XML, Slurm's topology, or the output of `ibnetdiscover` or `iblinkinfo`. Keys here override the file's.", .most = 0},
  {"platform", "calibration", KEY_PATH, NULL, "A second platform INI file, such as `esrsim calibrate` writes. It overrides `file`, which then gives the network's shape.", .most = 0},
  {"platform", "topology", KEY_TOPOLOGY, "fat-tree", "The network to generate.", .used = &when_generated},
  {"platform", "down", KEY_INTEGERS, "8,18", "Fat tree: the children of a switch on each level, leaves first.", COUNT(1, MAX_PLATFORM_NODES), .used = &on_trees},
  {"platform", "up", KEY_INTEGERS, "1,4", "Fat tree: the parents of a node, of a leaf, and so on.", COUNT(1, 1024), .used = &on_trees},
  {"platform", "cables", KEY_INTEGERS, "1", "Fat tree and `topology.conf`: parallel cables to each parent. One value, or one for each level.", COUNT(1, 64), .used = &with_bundles},
  {"platform", "dimensions", KEY_INTEGERS, "6,6,4", "Torus: the nodes along each dimension.", COUNT(1, MAX_PLATFORM_NODES), .used = &sized_by_dimensions, .insists = true},
  {"platform", "dragonfly", KEY_INTEGERS, "4,3,4,3", "Dragonfly: groups, chassis a group, routers a chassis, nodes a router.", COUNT(1, 1024), .used = &sized_by_dragonfly, .insists = true},
  {"platform", "latency", KEY_REALS, "0.5us", "Of a link. One value, or one for each level, each dimension of a torus, or each number of `dragonfly`.", .unit = UNIT_TIME, .most = 1},
  {"platform", "bandwidth", KEY_REALS, "4GB/s", "Of a link, in each direction. One value, or as many as `latency` may have.", BANDWIDTH},
  {"platform", "limiter", KEY_REAL, NULL, "Torus and dragonfly: the most that passes through a node or a switch, in all directions together.", BANDWIDTH, .used = &with_limiters},
  {"platform", "routing", KEY_CHOICE, "static", "The choice among shortest paths: by destination, by a hash of both ends, or to even out each exchange. Or `tables`, the default with `routes`.", .choices = "static hashed balanced tables", .used = &with_routes},
  {"platform", "routes", KEY_PATH, NULL, "The subnet manager's forwarding tables: a file or a folder with the output of `ibroute` or `dump_fts`.", .used = &with_tables},
  {"platform", "speed", KEY_REAL, "40Gflop/s", "Of a node.", .unit = UNIT_SPEED, COUNT(1e3, 1e21)},
  {"platform", "memory", KEY_REAL, NULL, "Of a node: `256GB`. A run that needs more gets a warning.", .unit = UNIT_BYTES, COUNT(1, 1e18)},
  {"platform", "memory-bandwidth", KEY_REAL, "20GB/s", "Of a node. Also carries the messages between its ranks.", BANDWIDTH},
  {"platform", "core-bandwidth", KEY_REAL, NULL, "The most that one rank gets from memory, which makes a rank one core.", BANDWIDTH},
  {"platform", "cache-size", KEY_REAL, NULL, "Of a node's caches, which its ranks share.", .unit = UNIT_BYTES, .most = 1e15},
  {"platform", "cache-bandwidth", KEY_REAL, NULL, "Of one rank, for the part of its data that fits there.", BANDWIDTH, .used = &with_caches},
  {"platform", "cache-steepness", KEY_REAL, "1", "How quickly the caches stop helping once the data outgrows them: the power of the share that fits.", COUNT(0.1, 10), .used = &with_caches},
  {"platform", "receive-traffic", KEY_REAL, NULL, "The bytes of memory traffic for each byte that a rank receives, for the share of its data that is not in its caches.", COUNT(0, 1e3)},
  {"platform", "work-factor", KEY_REAL, "1", "The bytes and flops that your code takes for a row, as a multiple of libesr's. The copies stay as they are.", COUNT(1e-3, 1e3)},
  {"platform", "index-time", KEY_REAL, NULL, "A rank's time for an access through an index. With this or `row-time`, bytes are those that libesr's kernels move.", .unit = UNIT_TIME, .most = 1},
  {"platform", "row-time", KEY_REAL, NULL, "A rank's time to start and end the loop over a sparse row.", .unit = UNIT_TIME, .most = 1},
  {"platform", "storage-bandwidth", KEY_REAL, "10GB/s", "Of the shared storage, in total: for static data and checkpoints.", BANDWIDTH},
  {"platform", "storage-latency", KEY_REAL, NULL, "The fixed cost of each collective write to that storage, or read from it.", TIME},
  {"platform", "node-storage-bandwidth", KEY_REAL, NULL, "The most that one node gets of `storage-bandwidth`.", BANDWIDTH},
  {"platform", "local-bandwidth", KEY_REAL, "2GB/s", "Of a node's own disk. `advise` tries checkpoints there only if this is given.", BANDWIDTH},
  {"platform", "network-model", KEY_CHOICE, "latency-bandwidth", "`smpi` is SimGrid's piecewise model of MPI over Ethernet, the default of smpirun.", .choices = "latency-bandwidth smpi"},
  {"platform", "message-delay", KEY_TEXT, NULL, "What a message between nodes takes beyond its links, by its size: `0: 0.8us, 16KiB: 4us`. Linear between the points.", .used = &with_routes},
  {"platform", "inside-delay", KEY_TEXT, NULL, "The same for a message inside a node.", .used = &with_routes},
  {"platform", "message-overhead", KEY_REAL, NULL, "A rank's time for each message that it sends.", .unit = UNIT_TIME, .most = 1},
  {"platform", "message-rate", KEY_REAL, NULL, "The messages a second that a node's adapter sends, for all of its ranks: `7.5e6`.", COUNT(1, 1e15), .used = &with_routes},
  {"platform", "eager-limit", KEY_REAL, "0", "A message up to this size leaves as soon as its sender posts it, and the sender goes on: `8KiB`. With 0, every message waits for its receiver.", .unit = UNIT_BYTES, .most = 1 << 30},
  {"platform", "reduction", KEY_CHOICE, "doubling", "Recursive doubling over all ranks; or a tree inside each node, and doubling among the nodes.", .choices = "doubling node-first"},
  {"platform", "reduction-overhead", KEY_REAL, NULL, "A rank's time for each round of a reduction, beyond that of its message.", .unit = UNIT_TIME, .most = 1},
  {"platform", "exchange-overhead", KEY_REAL, NULL, "A rank's time for each message of the solver's exchanges, beyond what a benchmark shows.", .unit = UNIT_TIME, .most = 1},
  {"platform", "noise", KEY_PATH, NULL, "The interruptions of one rank, as Netgauge's selfish detour benchmark lists them.", .most = 0},
  {"platform", "noise-rate", KEY_REAL, NULL, "In the place of such a file: the interruptions of one rank a second, at random times. 0 turns all noise off.", COUNT(0, 1e8)},
  {"platform", "noise-length", KEY_TEXT, NULL, "How long they take: one time, or several with their shares, like `16us: 99%, 100us: 1%`.", .used = &with_noise_rate, .insists = true},
  {"platform", "calibrated-ranks", KEY_REALS, NULL, "The fewest and the most ranks of the solves that the platform was fitted to. A job far outside them gets a warning.", COUNT(1, 1e9)},
  {"platform", "calibrated-rows", KEY_REALS, NULL, "The same for the rows of one rank.", COUNT(0, 1e18)},

  {"domain", "nodes", KEY_TEXT, NULL, "The nodes of a rack, a power supply or the like, which can fail as one.", .most = 0},
  {"domain", "switch", KEY_TEXT, NULL, "The switches that fail with it.", .most = 0},

  {"job", "nodes", KEY_INTEGER, "128", "How many nodes work. With `hosts`, all of those by default. The platform's others are spares.", COUNT(1, MAX_PLATFORM_NODES)},
  {"job", "hosts", KEY_TEXT, NULL, "The nodes that `mapping` chooses from, in this order: `node[001-064,070]`, or numbers. Without it, all.", .most = 0},
  {"job", "spares", KEY_TEXT, NULL, "The only nodes outside the job that may take over, written like `hosts`. Without it, all.", .most = 0},
  {"job", "ranks-per-node", KEY_INTEGER, "1", "A node's ranks share its speed and links, and die together.", COUNT(1, 1024)},
  {"job", "mapping", KEY_CHOICE, "packed", "The first nodes; one from each leaf in turn, or on a torus evenly spaced ones; or any, in any order, by `random.seed`.", .choices = "packed spread random", .used = &with_leaves},

  {"solver", "method", KEY_ALGORITHM, NULL, "The iterative method.", .table = ESR_METHODS},
  {"solver", "steps", KEY_INTEGER, NULL, "s: the iterations of `s-step-pcg` for each reduction.", COUNT(1, MOST_STEPS), SETS(steps), .used = &with_steps},
  {"solver", "preconditioner", KEY_ALGORITHM, NULL, "The stationary methods take `none`, which is then the default.", .table = ESR_PRECONDITIONERS},
  {"solver", "preconditioner-file", KEY_MATRIX, NULL, "The file or generator of M⁻¹ for `inverse-matrix`, or of M for `matrix`.", .used = &with_given_preconditioner},
  {"solver", "levels", KEY_INTEGER, NULL, "The grids of `multigrid`, with the finest.", COUNT(1, MAX_HIERARCHY_LEVELS), SETS(levels), .used = &with_grids},
  {"solver", "initial-guess", KEY_MATRIX, NULL, "A file with x0, from which the solve and any restart begin. Without it, 0.", .most = 0},
  {"solver", "tolerance", KEY_REAL, NULL, "Stop at ‖r‖ ≤ tolerance·‖b‖.", COUNT(1e-100, 1), SETS(tolerance), .used = &by_tolerance},
  {"solver", "max-iterations", KEY_INTEGER, NULL, "End with status 4 here.", COUNT(0, 1e9), SETS(max_iterations), .used = &by_tolerance},
  {"solver", "iterations", KEY_INTEGER, NULL, "Run exactly so many, whatever the residual, as a benchmark does.", COUNT(1, 1e9), SETS(iterations)},
  {"solver", "overlap", KEY_CHOICE, NULL, "`on` multiplies the local block while the exchange is under way.", .choices = "off on", SETS(overlap)},
  {"solver", "omega", KEY_REAL, NULL, "The relaxation factor of `sor` and `ssor`.", COUNT(1e-3, 1.999), SETS(omega), .used = &when_relaxing},

  {"resilience", "strategy", KEY_ALGORITHM, NULL, "What the solver does about lost nodes.", .table = ESR_STRATEGIES},
  {"resilience", "copies", KEY_INTEGER, NULL, "φ: the copies of each element on other nodes.", COUNT(0, MAX_RANKS), SETS(copies), .used = &with_copies},
  {"resilience", "placement", KEY_ALGORITHM, NULL, "Where the copies go.", .table = ESR_PLACEMENTS, .used = &with_copies},
  {"resilience", "replacement", KEY_CHOICE, "spare", "Where a lost rank resumes. Under `requeue`, the job ends, waits `restart-delay`, and resumes from storage. Under `rebalance`, the survivors share all rows anew.", .choices = "spare in-place shrink requeue rebalance", .used = &when_recovering},
  {"resilience", "spare", KEY_CHOICE, "first", "Which free node takes over: the one with the lowest number, or with the fewest links to the lost one.", .choices = "first nearest", .used = &with_spares},
  {"resilience", "interval", KEY_TEXT, NULL, "Iterations between stored states, for `checkpoint` and `esrp`. `auto` follows Young and Daly, and needs a failure rate in `[random]`.", SETS(interval), .used = &when_periodic},
  {"resilience", "checkpoint", KEY_CHOICE, NULL, "Where checkpoints go.", .choices = "memory storage", SETS(checkpoint_to_storage), .used = &with_checkpoints},
  {"resilience", "stored", KEY_CHOICE, NULL, "What a checkpoint holds: all that the method needs to go on, or for PCG only x and p.", .choices = "all lean", SETS(lean), .used = &with_checkpoints},
  {"resilience", "reconstruction", KEY_CHOICE, NULL, "How `esr` and `esrp` rebuild a state: by the paper's inner solves, or for PCG from copies of x and p. `multigrid`, `amg`, `s-step-pcg` and CG under `rebalance` need `accumulate`, which is then the default.", .choices = "solve accumulate", SETS(accumulate), .used = &when_reconstructing},
  {"resilience", "inner-solver", KEY_CHOICE, NULL, "The block factors of inner solves: Cholesky or LU, or IC(0).", .choices = "exact incomplete", SETS(inner_incomplete), .used = &with_inner_solves},
  {"resilience", "inner-tolerance", KEY_REAL, NULL, "The relative residual at which inner solves stop.", COUNT(1e-30, 1), SETS(inner_tolerance), .used = &by_inner_tolerance},
  {"resilience", "inner-iterations", KEY_INTEGER, NULL, "Inner solves run exactly so many instead.", COUNT(1, 1e6), SETS(inner_iterations), .used = &with_inner_solves},
  {"resilience", "detection-delay", KEY_REAL, "1ms", "From a loss until all survivors know of it.", TIME, .used = &when_recovering},
  {"resilience", "respawn-delay", KEY_REAL, "5ms", "From then until the replacements run.", TIME, .used = &when_respawning},
  {"resilience", "reload", KEY_CHOICE, "on", "`off` makes reading and factorising static data again take no time.", .choices = "off on", .used = &when_recovering},
  {"resilience", "reroute-delay", KEY_REAL, "0", "How long traffic stalls when a switch or link fails.", TIME, .used = &when_rerouting},

  {"failure", "iteration", KEY_INTEGER, NULL, "When: in this iteration.", COUNT(0, 1e9)},
  {"failure", "progress", KEY_REAL, NULL, "When: after this share of the undisturbed iterations. 100% is the last one.", .unit = UNIT_PERCENT, .most = 1},
  {"failure", "time", KEY_REAL, NULL, "When: at this simulated time.", TIME},
  {"failure", "during", KEY_TEXT, NULL, "When: inside the recovery from the failure of this name.", .most = 0},
  {"failure", "phase", KEY_CHOICE, "after-exchange", "Where in the iteration, with `iteration` or `progress`.", .choices = "before-exchange inside-exchange after-exchange first-reduction second-reduction"},
  {"failure", "step", KEY_CHOICE, "rebuild", "Where in the recovery, with `during`.", .choices = "reload gather rebuild inner-solve restore"},
  {"failure", "inner-iteration", KEY_INTEGER, "0", "Where in the inner solve, with `step = inner-solve`.", COUNT(0, 1e9), .used = &in_inner_solve},
  {"failure", "nodes", KEY_TEXT, NULL, "What: nodes of the platform, like `3,64-66` or `node[004,065-067]`.", .most = 0},
  {"failure", "ranks", KEY_TEXT, NULL, "What: the nodes on which these ranks run at that moment. Ranks keep their first numbers under `rebalance`.", .most = 0},
  {"failure", "domain", KEY_TEXT, NULL, "What: all that belongs to these domains.", .most = 0},
  {"failure", "switch", KEY_TEXT, NULL, "What: `leaf:8`, `spine:0-1` (the top level), `LEVEL:INDEX` (leaves are level 1), a dragonfly's `group:2`, a name from the platform's file, or a list.", .most = 0},
  {"failure", "link", KEY_TEXT, NULL, "What: `leaf:3-spine:1`, or `node:5` for a node's own link, or a list. Names from the platform's file serve too.", .most = 0},
  {"failure", "cable", KEY_TEXT, "0", "Which of a link's parallel cables: numbers, or `all`.", .most = 0, .used = &with_link},
  {"failure", "factor", KEY_REAL, NULL, "The nodes and links slow down by this factor instead of failing.", COUNT(1, 1e6)},

  {"random", "node-mtbf", KEY_REAL, NULL, "The mean time between failures of one node, those in bursts included.", TIME, .least = 1e-9},
  {"random", "node-repair", KEY_REAL, NULL, "How long a node that failed at random stays down, until it is a spare. Without it, for good.", TIME, .used = &when_nodes_stay_down},
  {"random", "burst", KEY_TEXT, "1", "How many nodes fail at once: a number, or numbers with their shares of the bursts, like `1: 94%, 2: 5%, 8: 1%`.", .used = &with_random_nodes},
  {"random", "burst-nodes", KEY_CHOICE, "near", "Whether a burst takes consecutive nodes, or any of the platform.", .choices = "near anywhere", .used = &with_bursts},
  {"random", "switch-mtbf", KEY_REAL, NULL, "The mean time between failures of one switch.", TIME, .least = 1e-9},
  {"random", "switch-repair", KEY_REAL, NULL, "How long it stays down. Without it, for good.", TIME, .used = &with_random_switches},
  {"random", "cable-mtbf", KEY_REAL, NULL, "The same for one cable, whether it leads to a node or between switches.", TIME, .least = 1e-9},
  {"random", "cable-repair", KEY_REAL, NULL, "How long it stays down. Without it, for good.", TIME, .used = &with_random_cables},
  {"random", "domain-mtbf", KEY_REAL, NULL, "The same for one `[domain]`.", TIME, .least = 1e-9},
  {"random", "domain-repair", KEY_REAL, NULL, "How long its nodes and switches stay down. Without it, for good.", TIME, .used = &with_random_domains},
  {"random", "distribution", KEY_CHOICE, "exponential", "Of the times between one part's failures.", .choices = "exponential weibull", .used = &with_random_failures},
  {"random", "shape", KEY_REAL, "0.7", "Weibull's k.", COUNT(0.1, 100), .used = &with_weibull},
  {"random", "age", KEY_CHOICE, "new", "Whether every part is new at time 0, or the machine has long been in service.", .choices = "new steady", .used = &with_weibull},
  {"random", "seed", KEY_INTEGER, "1", "The same seed draws the same failures, the same noise, and the same random mapping.", COUNT(0, 2147483647), .used = &with_draws},
  {"random", "max-failures", KEY_INTEGER, "1000", "Give up, with status 3, when more than these have struck working nodes or the network.", COUNT(1, 1e6), .used = &with_random_failures},

  {"advice", "duration", KEY_REAL, NULL, "For `advise`: how long the job would run, without protection and without failures.", TIME, .least = 1e-9},
  {"advice", "job", KEY_CHOICE, "stretched", "What fills that time: one solve with more iterations, or the scenario's solve again and again.", .choices = "stretched repeated"},
  {"advice", "restart-delay", KEY_REAL, "0", "The wait in the queue, from the end of a job by a loss until it runs again.", TIME},

  {"application", "other-time", KEY_REAL, "0", "For `advise`: the application's own work after each solve.", TIME, .used = &when_repeated, .insists = true},
  {"application", "state", KEY_REAL, "0", "Its bytes on each node, outside the solver, which are lost with that node: `20GB`.", .unit = UNIT_BYTES, .most = 1e18},
  {"application", "checkpoint", KEY_CHOICE, NULL, "Where it keeps checkpoints of them: on storage, in its own and a partner's memory, on its own and a partner's disk, or one of these two and now and then on storage. Without it, all are tried.", .choices = "storage memory local multilevel"},
  {"application", "interval", KEY_REAL, NULL, "The work between two of those checkpoints. Without it, the best is taken.", TIME, .least = 1e-9, .used = &when_repeated, .insists = true},

  {"simulation", "mode", KEY_CHOICE, "fast", "`full` sends every message through SMPI, with its data. `skeleton` does no arithmetic, and takes jobs of any size.", .choices = "fast full skeleton"},
  {"simulation", "noise-samples", KEY_INTEGER, NULL, "The iterations that get noise of their own, which later ones repeat. Without it, as many as give their mean to 1%, within a limit on the effort.", COUNT(2, 1e9), .used = &with_noise},
  {"simulation", "engine", KEY_CHOICE, "auto", "What times the messages: SimGrid's SMPI, or the same model without it. `auto` takes SMPI for the jobs that it does in a few seconds.", .choices = "auto smpi direct", .used = &without_simgrid},
  {"simulation", "cache", KEY_CHOICE, "on", "Whether numerical solves are kept and used again, in fast mode and for the estimates of a skeleton.", .choices = "off on", .inert = true, .used = &when_caching},
  {"simulation", "cache-size", KEY_REAL, "2GB", "Past this, the solves used longest ago are removed.", .unit = UNIT_BYTES, .most = 1e18, .inert = true, .used = &when_caching},

  {"sweep", "command", KEY_CHOICE, "run", "What each point does.", .choices = "run plan validate"},
  {"sweep", "seeds", KEY_TEXT, NULL, "Repeats each point with these values of `random.seed`: a list like `1-100`, or a count.", .most = 0},
};
// clang-format on

const Key *key_at(size_t index)
{
  return index < G_N_ELEMENTS(keys) ? &keys[index] : NULL;
}
