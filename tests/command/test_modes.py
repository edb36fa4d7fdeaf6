"""Fast mode against full mode, and its cache."""
import json
import os
import random
import subprocess
from support import ESRSIM, Case, main, sets

FAILURE = ["failure.nodes=5-6", "failure.progress=50%"]


def draw(seed):
    r = random.Random(seed)
    method = r.choice(["pcg", "pcg", "pipelined-pcg", "pipelined-pcg", "spcg", "bicgstab", "ssor"])
    settings = [f"job.nodes={r.randint(5, 12)}", f"job.ranks-per-node={r.choice([1, 1, 2])}", f"solver.method={method}",
                f"problem.matrix={r.choice(['poisson2d:24', 'circuit:300', 'fem3d:7'])}", "solver.max-iterations=60",
                f"resilience.strategy={r.choice(['esr', 'esr', 'esrp', 'checkpoint', 'interpolate', 'restart'])}",
                f"resilience.checkpoint={r.choice(['memory', 'storage'])}", f"resilience.interval={r.choice([1, 4, 7])}",
                f"resilience.replacement={r.choice(['spare', 'in-place', 'shrink'])}", "resilience.reroute-delay=3us",
                f"resilience.placement={r.choice(['ring', 'sparsity'])}", f"platform.bandwidth={r.choice([0.1, 4])}GB/s",
                "resilience.detection-delay=5us", "resilience.respawn-delay=0", f"platform.speed={r.choice([0.1, 40])}Gf"]
    if method in ("pcg", "pipelined-pcg"):
        settings.append(f"solver.preconditioner={r.choice(['jacobi', 'block-jacobi', 'fsai'])}")
    phase = r.choice(["before-exchange", "inside-exchange", "after-exchange", "first-reduction", "second-reduction"])
    step = r.choice(["reload", "gather", "rebuild", "inner-solve", "restore"])
    settings += [f"failure.a.progress={r.randint(0, 100)}%", f"failure.a.phase={phase}", f"failure.a.ranks={r.randint(0, 2)}-3",
                 "failure.b.during=a", f"failure.b.step={step}", r.choice(["failure.b.ranks=3", "failure.b.switch=spine:1"]),
                 f"failure.c.time={r.uniform(0, 600)}us"]
    settings += r.choice([["failure.c.ranks=0"], ["failure.c.link=leaf:1-spine:1"], ["failure.c.nodes=4", "failure.c.factor=3"]])
    if seed % 4 == 3:
        settings += r.choice([["solver.method=s-step-pcg", f"resilience.strategy={r.choice(['esr', 'checkpoint'])}"],
                              ["solver.method=pcg", "resilience.replacement=rebalance"]])
    return settings + [f"platform.routing={r.choice(['static', 'hashed', 'balanced'])}", f"solver.overlap={r.choice(['off', 'on'])}"]


class Modes(Case):
    def test_fast_is_full(self):
        skipped = 0
        for seed in range(int(os.environ.get("ESRSIM_CASES", 40))):
            with self.subTest(seed=seed):
                fast, full = (self.small(*draw(seed), f"simulation.mode={mode}", status=None, extra=["--solution", mode])
                              for mode in ("fast", "full"))
                for field in ("status", "iterations", "iterations_begun", "residual", "true_residual", "recovery_count"):
                    self.assertEqual(fast[field], full[field], field)
                for name, time in full["time"].items():
                    self.assertAlmostEqual(fast["time"][name], time, delta=1e-4 * full["time"]["total"], msg=name)
                if full["status"] != "state-lost":
                    self.assertEqual(self.read("fast"), self.read("full"))
                self.assertEqual(sum(fast["steps"].values()), full["steps"]["simulated"])
                skipped += fast["steps"]["skipped"]
        self.assertGreater(skipped, 1000)

    def text(self, *settings, **env):
        return self.esrsim("run", "small.ini", "--json", *sets(*FAILURE, *settings), **env).stdout

    def entries(self):
        return {path: path.stat().st_ino for path in self.dir.glob("cache/esrsim/solves/*") if "lock" not in path.name}

    def test_any_number_of_threads_gives_the_same_bytes(self):
        runs = {self.text("simulation.cache=off", "problem.matrix=fem3d:16", ESRSIM_THREADS=str(n)) for n in (1, 2, 7)}
        self.assertEqual((len(runs), self.entries()), (1, {}))

    def test_platforms_share_a_solve(self):
        first = self.text()
        entries = self.entries()
        self.assertEqual(self.text(), first)
        for change in ("platform.latency=3us", "platform.up=1,4", "platform.down=8,3", "platform.topology=torus"):
            self.assertEqual(self.text(change), self.text(change, "simulation.cache=off"))
        self.assertEqual(self.entries(), entries)

    def test_only_settings_with_an_effect_are_in_the_key(self):
        self.text()
        entries = self.entries()
        self.text("solver.omega=1.5", "resilience.interval=3", "resilience.checkpoint=storage")
        self.assertEqual(self.entries(), entries)
        for setting in ("solver.tolerance=1e-6", "solver.preconditioner=jacobi", "resilience.copies=4",
                        "resilience.placement=sparsity", "resilience.inner-tolerance=1e-9", "resilience.inner-solver=incomplete",
                        "solver.method=sor solver.tolerance=0.1", "solver.method=sor solver.tolerance=0.1 solver.omega=1.1",
                        "resilience.strategy=checkpoint", "resilience.strategy=checkpoint resilience.interval=3",
                        "resilience.strategy=checkpoint resilience.checkpoint=storage"):
            self.assertEqual(self.text(*setting.split()), self.text(*setting.split(), "simulation.cache=off"), setting)

    def test_a_timed_failure_is_not_taken_from_another_platform(self):
        timed = ["failure.b.time=6.7ms", "failure.b.nodes=1", "problem.matrix=poisson2d:64"]
        for latency in ("0.5us", "0.6us", "0.1us", "0.5us"):
            self.assertEqual(self.text(*timed, f"platform.latency={latency}"),
                             self.text(*timed, f"platform.latency={latency}", "simulation.cache=off"))

    def test_the_key_is_the_content(self):
        for n in (20, 30):
            self.write("a.mtx", f"%%MatrixMarket matrix coordinate real general\n{n} {n} {n}\n" +
                       "".join(f"{i} {i} 2\n" for i in range(1, n + 1)))
            self.assertEqual(json.loads(self.text("problem.matrix=a.mtx"))["matrix"]["rows"], n)

    def test_damage_is_a_miss(self):
        first = self.text()
        for damage in (lambda b: b"", lambda b: b[:len(b) // 2], lambda b: b[:99] + bytes([b[99] ^ 1]) + b[100:]):
            for path in self.entries():
                path.write_bytes(damage(path.read_bytes()))
            self.assertEqual(self.text(), first)
        self.assertEqual(self.text(XDG_CACHE_HOME=str(self.dir / "small.ini")), first)

    def test_the_size_is_bounded(self):
        for side in range(30, 36):
            self.text(f"problem.matrix=poisson2d:{side}", "simulation.cache-size=200kB")
        self.assertTrue(0 < sum(path.stat().st_size for path in self.entries()) <= 200e3)

    def test_concurrent_use(self):
        command = [ESRSIM, "run", "small.ini", "--json", *sets(*FAILURE)]
        runs = [subprocess.Popen(command, cwd=self.dir, env=self.env, stdout=subprocess.PIPE, text=True) for _ in range(5)]
        self.assertEqual({run.communicate()[0] for run in runs}, {self.text("simulation.cache=off")})


if __name__ == "__main__":
    main()
