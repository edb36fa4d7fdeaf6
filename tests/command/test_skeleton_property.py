"""Seeded random jobs, as skeletons and with their arithmetic. ESRSIM_CASES sets how many."""
import json
import math
import os
import random
from support import Case, main, sets

CASES = int(os.environ.get("ESRSIM_CASES", "50"))
KRYLOV = ["pcg", "pcg", "spcg", "pipelined-pcg", "bicgstab"]
PHASES = ["before-exchange", "inside-exchange", "after-exchange", "first-reduction", "second-reduction"]
GRIDS = ["poisson2d", "poisson3d", "hpcg", "hpcg", "fem2d", "fem3d", "elasticity3d", "elasticity3d-tet", "convection3d"]


def factors(rng, number, axes):
    found = []
    for _ in range(axes - 1):
        found.append(rng.choice([k for k in range(1, number + 1) if number % k == 0]))
        number //= found[-1]
    return rng.sample([*found, number], axes)


def text(numbers):
    return "x".join(map(str, numbers))


def draw_problem(rng, name, nodes, ranks_per_node):
    axes = 2 if name.endswith("2d") else 3
    block, blocks = factors(rng, ranks_per_node, axes), factors(rng, nodes, axes)
    boxes = [a * b for a, b in zip(block, blocks)]
    lengths = [1, 1, 2, 3, 4] if "elast" in name else [1, 1, 2, 3, 5, 11, 13]
    size = [count * rng.choice(lengths) + rng.randrange(count) for count in boxes]
    if math.prod(size) < 150:
        size[0] += 150 // math.prod(size[1:])
    matrix = f"problem.matrix={name}:{text(size)}"
    if rng.random() < 0.25:
        return [matrix, f"problem.partition={rng.choice(['rows', 'nonzeros', 'metis'])}"]
    return [matrix, "problem.partition=boxes", f"problem.process-grid={text(boxes)}",
            *rng.choice([[], [f"problem.node-grid={text(block)}"]])]


def draw_failures(rng, nodes, iterations):
    def victims():
        first = rng.randrange(nodes - 1)
        return rng.choice([f"nodes={first}", f"nodes={first}-{first + 1}", f"nodes={first},{nodes - 1}",
                           f"switch=leaf:{first // 4}"])

    settings = []
    for name in "ab"[:rng.randrange(3)]:
        settings += [f"failure.{name}.{key}" for key in
                     (f"iteration={rng.randrange(iterations)}", f"phase={rng.choice(PHASES)}", victims())]
    if settings and rng.random() < 0.3:
        step = rng.choice(["reload", "gather", "rebuild", "inner-solve", "restore"])
        settings += ["failure.c.during=a", f"failure.c.step={step}", f"failure.c.{victims()}"]
    if rng.random() < 0.2:
        settings += [f"failure.slow.iteration={rng.randrange(iterations)}", "failure.slow.nodes=1",
                     "failure.slow.factor=3"]
    return settings


def draw(seed):
    rng = random.Random(seed)
    nodes, ranks_per_node, name = rng.choice([6, 8, 12]), rng.choice([1, 1, 2, 4]), rng.choice(GRIDS)
    symmetric, iterations = name != "convection3d", rng.randrange(1, 45)
    method = rng.choice(KRYLOV + ["gauss-seidel", "ssor"] if symmetric else ["bicgstab", "jacobi", "sor"])
    choices = ["none", "jacobi", "block-jacobi", *["block-ic0"] * 2 * symmetric] if method in KRYLOV else ["none"]
    strategy = rng.choice(["esr", "esr", "esrp", "esrp", "checkpoint", "checkpoint", "interpolate", "restart", "none"])
    placement = rng.choice(["ring", "sparsity", "topology"])
    settings = [*draw_problem(rng, name, nodes, ranks_per_node), *draw_failures(rng, nodes, iterations),
                f"job.nodes={nodes}", f"job.ranks-per-node={ranks_per_node}", f"solver.method={method}",
                f"solver.preconditioner={rng.choice(choices)}", f"solver.iterations={iterations}",
                f"solver.overlap={rng.choice(['off', 'on'])}", f"resilience.strategy={strategy}",
                f"resilience.placement={placement}",
                f"resilience.copies={1 if placement == 'topology' else rng.randint(1, 4)}",
                f"resilience.interval={rng.choice([1, 2, 3, 5, 7, 12])}",
                f"resilience.checkpoint={rng.choice(['memory', 'memory', 'storage'])}",
                f"resilience.replacement={rng.choice(['spare', 'in-place', 'shrink'])}",
                f"resilience.inner-solver={rng.choice(['exact', 'incomplete']) if symmetric else 'exact'}",
                f"resilience.inner-iterations={rng.randint(20, 30)}", "resilience.detection-delay=0",
                "resilience.respawn-delay=0", "simulation.engine=direct"]
    if rng.random() < 0.4:
        settings += ["platform.cache-size=20kB", "platform.cache-bandwidth=90GB/s", "platform.index-time=1ns",
                     "platform.row-time=2ns"]
    if method in ("pcg", "spcg") and rng.random() < 0.5:
        settings += ["resilience.reconstruction=accumulate", "resilience.stored=lean"]
    if method == "pcg" and rng.random() < 0.6:
        box = rng.choice(["poisson2d:8x4", "poisson3d:4x2x6", "hpcg:4", "hpcg:8x16x8", "hpcg:3"])
        settings = [setting for setting in settings if not setting.startswith("problem.")]
        settings += [f"problem.matrix={box}", "problem.size=per-rank", "solver.preconditioner=multigrid",
                     "resilience.reconstruction=accumulate"]
    elif method in ("pcg", "spcg") and rng.random() < 0.6:
        settings += ["resilience.replacement=rebalance", "resilience.reconstruction=accumulate",
                     f"solver.preconditioner={rng.choice(['none', 'jacobi'])}"]  # a share's factor is an estimate
    if method == "pcg" and strategy != "esrp" and rng.random() < 0.4:
        settings += ["solver.method=s-step-pcg", f"solver.steps={rng.choice([2, 4])}",
                     "resilience.reconstruction=accumulate"]
    return settings


class SkeletonProperty(Case):
    def both(self, command, settings):
        runs = [self.esrsim(command, "small.ini", "--json", *sets(*settings, f"simulation.mode={mode}"), status=None)
                for mode in ("fast", "skeleton")]
        self.assertEqual(*(run.returncode for run in runs), runs[0].stderr + runs[1].stderr)
        self.assertIn(runs[0].returncode, (0, 3), runs[0].stderr)
        return [json.loads(run.stdout) for run in runs]

    def compare_runs(self, real, skeleton):
        for field in ("status", "iterations", "iterations_begun", "recovery_count", "matrix"):
            self.assertEqual(skeleton[field], real[field], field)
        for field in ("remedy", "hierarchy"):
            self.assertEqual(skeleton.get(field), real.get(field))
        self.assertEqual(*(sum(run["steps"].values()) for run in (real, skeleton)))
        self.assertEqual(*([(rows["rank"], rows["count"]) for rows in run.get("lost_rows", [])]
                           for run in (real, skeleton)))
        # A rebalanced share's kernels and memory are scaled from those of a box.
        share = 1e-2 if real["inputs"]["resilience"]["replacement"] == "rebalance" else 1e-3
        # Detection is only the wait for the last rank, which can turn on the last digit of a time.
        for part, time in real["time"].items():
            floor = share * real["time"]["total"] if part == "detection" else 1e-11
            self.close(skeleton["time"][part], time, share, floor)
        for part, size in real["memory"].items():
            self.close(skeleton["memory"][part], size, max(1e-2, 2 * share))
        self.assertEqual([skeleton[field] for field in ("residual", "true_residual", "solution_error")], [None] * 3)

    def test_a_skeleton_is_the_job_without_its_numbers(self):
        outcomes = []
        for seed in range(CASES):
            settings = draw(seed)
            with self.subTest(seed=seed, settings=" ".join(sets(*settings))):
                real, skeleton = self.both("plan", settings)
                for field in real.keys() - {"inputs"}:
                    self.assertEqual(skeleton[field], real[field], field)
                real, skeleton = self.both("run", settings)
                # Only arithmetic can make a method start again, or lower its s.
                drifted = any(warning["code"] == "s-step-accuracy" for warning in real["warnings"])
                if real["restarts"] + real["reference_restarts"] == 0 and not drifted:
                    self.compare_runs(real, skeleton)
                    outcomes.append((real["status"], real["recovery_count"] > 0))
        self.assertGreater(len(outcomes), 0.8 * CASES)
        self.assertLessEqual({("completed", True), ("completed", False), ("state-lost", False)}, set(outcomes))


if __name__ == "__main__":
    main()
