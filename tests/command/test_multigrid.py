"""Both kinds of multigrid, and recovery from x and p, on generated matrices."""
import itertools
import math
from support import Case, main, sets

AMG, MULTIGRID, PLAIN = "solver.preconditioner=amg", "solver.preconditioner=multigrid", "resilience.strategy=none"
SKELETON, BOXES = "simulation.mode=skeleton", "problem.partition=boxes"
LOSS = ["failure.nodes=3-4", "failure.iteration=4"]


class Grid:
    """The V-cycle as docs/methods.md words it, on dictionaries of points."""

    def __init__(self, name, box, counts, levels):
        self.box = box
        self.points = [p[::-1] for p in itertools.product(*(range(b * c) for b, c in zip(box[::-1], counts[::-1])))]
        steps = [s for s in itertools.product((-1, 0, 1), repeat=len(box))
                 if any(s) and (name == "hpcg" or sum(map(abs, s)) == 1)]
        self.diagonal, known = len(steps), set(self.points)
        self.around = {p: [q for s in steps if (q := tuple(a + b for a, b in zip(p, s))) in known] for p in self.points}
        self.coarser = Grid(name, [b // 2 for b in box], counts, levels - 1) if levels > 1 else None

    def times(self, x):
        return {p: self.diagonal * x[p] - sum(x[q] for q in self.around[p]) for p in self.points}

    def sweep(self, b, x):
        before, owner = dict(x), {p: [a // size for a, size in zip(p, self.box)] for p in self.points}
        for p in self.points + self.points[::-1]:
            x[p] = (b[p] + sum((x if owner[q] == owner[p] else before)[q] for q in self.around[p])) / self.diagonal

    def cycle(self, b):
        x = dict.fromkeys(self.points, 0.0)
        self.sweep(b, x)
        if self.coarser:
            fine, product = {c: tuple(2 * a for a in c) for c in self.coarser.points}, self.times(x)
            for c, value in self.coarser.cycle({c: b[p] - product[p] for c, p in fine.items()}).items():
                x[fine[c]] += value
            self.sweep(b, x)
        return x

    def residual_after(self, iterations):
        def dot(u, v):
            return sum(u[p] * v[p] for p in self.points)

        r = b = self.times(dict.fromkeys(self.points, 1.0))
        direction, old = dict.fromkeys(self.points, 0.0), 1
        for _ in range(iterations):
            z = self.cycle(r)
            beta = dot(r, z) / old
            direction = {p: z[p] + beta * direction[p] for p in self.points}
            old, product = dot(r, z), self.times(direction)
            alpha = old / dot(direction, product)
            r = {p: r[p] - alpha * product[p] for p in self.points}
        return math.sqrt(dot(r, r) / dot(b, b))


def text(numbers):
    return "x".join(map(str, numbers))


def codes(run):
    return [warning["code"] for warning in run["warnings"]]


class Multigrid(Case):
    def test_the_cycle_against_its_definition(self):
        for name, box, counts, levels in [("hpcg", [8, 4, 4], [1, 3, 2], 3), ("poisson3d", [2, 4, 6], [3, 2, 2], 2),
                                          ("poisson2d", [16, 8], [2, 3], 4), ("hpcg", [3, 3, 3], [2, 2, 1], 1)]:
            run = self.small(MULTIGRID, f"problem.matrix={name}:{text(box)}", "problem.size=per-rank",
                             f"problem.process-grid={text(counts)}", f"job.nodes={math.prod(counts)}",
                             f"solver.levels={levels}", "solver.iterations=3")
            grid = Grid(name, box, counts, levels)
            self.close(run["residual"], grid.residual_after(3), 1e-9)
            for level in run["hierarchy"]:
                self.assertEqual(level, {"rows": len(grid.points), "ranks": math.prod(counts),
                                         "nonzeros": sum(1 + len(around) for around in grid.around.values())})
                grid = grid.coarser
            self.assertIsNone(grid)

    def test_fewer_levels(self):
        for mode, (matrix, levels) in itertools.product(("fast", "skeleton"), [("24", 2), ("30x32", 1), ("32", 4)]):
            run = self.small(MULTIGRID, f"problem.matrix=poisson2d:{matrix}", f"simulation.mode={mode}")
            self.assertEqual((len(run["hierarchy"]), "fewer-levels" in codes(run)), (levels, levels < 4))

    def test_mistakes(self):
        for pattern, *settings in [
                ("poisson2d, poisson3d or hpcg; amg", MULTIGRID, "problem.matrix=fem2d:32"),
                ("partition = metis: .*needs boxes", MULTIGRID, "problem.partition=metis"),
                ("shuffle = 1: ", MULTIGRID, "problem.shuffle=1"), ("levels = 0", MULTIGRID, "solver.levels=0"),
                ("refine = 2: ", MULTIGRID, SKELETON, "problem.refine=2"),
                ("reconstruction = solve: .*choose accumulate", AMG, "resilience.reconstruction=solve"),
                ("bicgstab cannot go on from x and p", AMG, "solver.method=bicgstab"),
                ("stored = lean: ", "resilience.strategy=checkpoint", "resilience.stored=lean",
                 "solver.method=pipelined-pcg"),
                ("needs factors", AMG, "solver.method=spcg"), ("not symmetric", AMG, "problem.matrix=convection2d:9")]:
            self.refused(pattern, "run", "small.ini", *sets(*settings))

    def test_every_strategy_and_mode(self):
        for preconditioner, protection in itertools.product((AMG, MULTIGRID), [
                ["strategy=esr"], ["strategy=esrp", "interval=3"], ["strategy=checkpoint", "interval=3"],
                ["strategy=checkpoint", "interval=3", "stored=lean"], ["strategy=restart"], ["strategy=interpolate"]]):
            settings = [preconditioner, "problem.matrix=poisson2d:64", *LOSS, *(f"resilience.{k}" for k in protection)]
            with self.subTest(settings):
                run, full = self.small(*settings), self.small(*settings, "simulation.mode=full")
                self.assertLess(run["true_residual"], 1e-8)
                self.assertEqual((run["recovery_count"], run["true_residual"]), (1, full["true_residual"]))
                self.close(run["time"]["total"], full["time"]["total"], 1e-3)
                if protection != ["strategy=interpolate"]:
                    self.assertEqual(run["iterations"], run["reference_iterations"])

    def test_the_same_bytes_on_any_number_of_cores(self):
        words = ["run", "small.ini", "--json", *sets(AMG, "problem.matrix=fem3d:20", "simulation.cache=off", *LOSS)]
        self.assertEqual(len({self.esrsim(*words, ESRSIM_THREADS=count).stdout for count in "125"}), 1)

    def test_iterations_do_not_grow_with_the_grid(self):
        # PyAMG 5.3's smoothed aggregation takes 8 and 9 on one process.
        for nodes, (side, iterations) in itertools.product((1, 128), ((32, 8), (64, 9))):
            run = self.result("run", "default.ini", AMG, PLAIN, f"problem.matrix=poisson3d:{side}",
                              f"job.nodes={nodes}", "simulation.engine=direct")
            self.assertLessEqual(run["iterations"], 1.5 * iterations)
            ranks = [level["ranks"] for level in run["hierarchy"]]
            self.assertEqual((ranks[0], ranks[-1], ranks), (nodes, 1, sorted(ranks, reverse=True)))

    def test_matrices_that_leave_nothing_to_coarsen(self):
        n, head = 600, "%%MatrixMarket matrix coordinate real symmetric\n"
        self.write("diagonal.mtx", f"{head}{n} {n} {n}\n" + "".join(f"{i} {i} {i}\n" for i in range(1, n + 1)))
        for matrix in ("diagonal.mtx", "poisson2d:2", "poisson2d:1"):
            self.assertLess(self.small(AMG, f"problem.matrix={matrix}")["true_residual"], 1e-8)

    def test_a_dense_row_does_not_fill_the_coarse_matrix(self):
        n = 3000
        rows = "".join(f"{i} {i} 2.02\n{i} 1 -0.01\n" + f"{i} {i - 1} -1\n" * (i > 2) for i in range(2, n + 1))
        self.write("ground.mtx", f"%%MatrixMarket matrix coordinate real symmetric\n{n} {n} {3 * n - 3}\n"
                                 f"1 1 {n / 100 + 1}\n{rows}")
        run = self.small(AMG, "problem.matrix=ground.mtx")
        self.assertLess(sum(level["nonzeros"] for level in run["hierarchy"]), 2 * run["matrix"]["nonzeros"])
        self.assertLess(run["iterations"], 15)

    def test_a_loss_near_the_attainable_accuracy(self):
        job = ["problem.matrix=hpcg:16", "job.nodes=8", "solver.tolerance=1e-16", "solver.max-iterations=200",
               "failure.nodes=1", "failure.progress=97%"]
        for solver, protection in itertools.product(
                ([MULTIGRID], [AMG], ["solver.preconditioner=block-ic0", "solver.method=spcg"]),
                (["reconstruction=accumulate"], ["strategy=checkpoint", "interval=1", "stored=lean"])):
            run = self.small(*job, *solver, *(f"resilience.{key}" for key in protection))
            self.assertEqual((run["status"], run["recovery_count"]), ("converged", 1))
            self.assertLessEqual(run["iterations"], 1.15 * run["reference_iterations"] + 2)

    def test_each_level_feels_the_latency(self):
        def exchanges(*settings):
            """Of an iteration on two nodes under one leaf, where its two reductions take as long as one each."""
            times = [self.small(PLAIN, "job.nodes=2", "problem.matrix=poisson2d:64", "platform.latency=0.5s", *settings,
                                f"solver.iterations={count}")["time"]["total"] for count in (2, 3)]
            return round(times[1] - times[0]) - 2

        self.assertEqual([exchanges(MULTIGRID, f"solver.levels={k}") for k in (1, 2, 4)], [2, 5, 11])
        # Two levels on both ranks have four products each and two transfers, and the third lies on one.
        self.assertEqual(exchanges(AMG), 1 + 2 * 6)

    def test_a_replacement_pays_for_the_hierarchy(self):
        free = ["problem.matrix=poisson3d:32", "platform.storage-bandwidth=1e18B/s", *LOSS]
        reload = [self.small(*free, f"solver.preconditioner={name}")["time"]["reload"] for name in ("jacobi", "amg")]
        self.assertGreater(reload[1], 10 * reload[0])

    def test_a_skeleton_of_amg(self):
        for share, *job in [(1e-6, "problem.matrix=poisson3d:24", BOXES), (1e-6, "problem.matrix=circuit:9000"),
                            (0.05, "problem.matrix=poisson3d:80", BOXES), (0.05, "problem.matrix=poisson2d:700")]:
            job += [AMG, "solver.iterations=6", "simulation.engine=direct", *LOSS]
            real, skeleton = self.small(*job), self.small(*job, SKELETON)
            self.assertIn("hierarchy-estimated", codes(skeleton))
            self.close(skeleton["time"]["undisturbed"], real["time"]["undisturbed"], share)
            self.close(skeleton["time"]["reload"], real["time"]["reload"], 0.2)
            self.close(skeleton["hierarchy"][1]["rows"], real["hierarchy"][1]["rows"], 2 * share)

    def test_real_size(self):
        for preconditioner, most in ((AMG, 30), (MULTIGRID, 2000)):
            run = self.small(preconditioner, SKELETON, "problem.matrix=hpcg:400", "problem.size=per-rank", *LOSS)
            self.assertEqual((run["status"], run["hierarchy"][0]["rows"]), ("completed", 16 * 400 ** 3))
            self.assertIn("iterations-estimated", codes(run))
            self.assertLess(run["iterations"], most)

    def test_advice(self):
        job = ["random.node-mtbf=1y", "advice.duration=1d", "resilience.placement=ring", "resilience.copies=1"]
        for settings, expected, absent in [
                ([], {"esr", "esr, accumulate", "esrp, accumulate", "checkpoint, memory, lean"}, set()),
                ([AMG], {"esr, accumulate", "checkpoint, storage, lean", "checkpoint, storage"}, {"esr", "esrp"}),
                ([MULTIGRID, SKELETON], {"esrp, accumulate", "checkpoint, memory, lean"}, {"esr"}),
                (["solver.method=bicgstab"], {"esr"}, {"esr, accumulate", "checkpoint, memory, lean"})]:
            advice = self.result("advise", "small.ini", *job, *settings)
            labels = {c["label"].split(", φ")[0].split(", interval")[0] for c in advice["candidates"]}
            self.assertEqual((expected - labels, absent & labels), (set(), set()), settings)
        self.refused("stored = lean: ", "advise", "small.ini",
                     *sets(*job, "solver.method=bicgstab", "resilience.stored=lean"))


if __name__ == "__main__":
    main()
