"""Whole runs: outcomes, failures and the time model."""
import contextlib
import math
import os
import pty
import re
import subprocess
from support import ESRSIM, ROOT, Case, main, sets


class Run(Case):
    def test_an_iteration_takes_the_time_of_its_messages(self):
        # Two nodes under one leaf, with free arithmetic: one exchange of 32 elements, and two reductions.
        times = [self.small("job.nodes=2", "resilience.strategy=none", "platform.speed=1e21f", "solver.preconditioner=none",
                            "platform.memory-bandwidth=1e18B/s", f"solver.max-iterations={n}", status=4)["time"]["total"]
                 for n in (10, 30)]
        self.close((times[1] - times[0]) / 20, sum(1e-6 + (8 * n + 16) / 4e9 for n in (32, 1, 2)), 1e-5)

    def test_work_is_charged_against_the_speed(self):
        # Alone and without a preconditioner: a product, three updates and three dot products.
        runs = [self.small("job.nodes=1", "resilience.strategy=none", "platform.speed=1Gf", "solver.preconditioner=none",
                           "platform.memory-bandwidth=1e18B/s", f"solver.max-iterations={n}", status=4) for n in (10, 30)]
        flops = 2 * runs[0]["matrix"]["nonzeros"] + 12 * 1024
        self.close((runs[1]["time"]["total"] - runs[0]["time"]["total"]) / 20, flops / 1e9, 1e-5)

    def test_the_reference_is_the_plain_solver(self):
        plain = self.small("resilience.strategy=none")["time"]["total"]
        for settings in (["resilience.strategy=esr"], ["resilience.strategy=esrp"], ["resilience.strategy=checkpoint"],
                         ["resilience.strategy=checkpoint", "resilience.checkpoint=storage"]):
            time = self.small(*settings)["time"]
            self.close(time["reference"], plain)
            self.assertGreater(time["total"], plain)

    def test_a_leaf_needs_eight_copies_or_another_leaf(self):
        survived = self.result("run", ROOT / "scenarios/leaf-switch.ini")
        self.assertEqual([(r["iteration"], r["nodes"]) for r in survived["recoveries"]], [(180, list(range(64, 72)))])
        self.assertLess(survived["true_residual"], 2e-8)
        lost = self.result("run", ROOT / "scenarios/leaf-switch-fatal.ini", status=3, extra=["--solution", "x"])
        self.assertEqual((lost["status"], lost["recoveries"], lost["true_residual"]), ("state-lost", [], None))
        self.assertEqual([(r["node"], r["first"], r["count"]) for r in lost["lost_rows"]],
                         [(node, 2048 * node, 2048) for node in range(65, 70)])
        self.assertEqual(lost["remedy"], "copies = 8, or placement = topology with copies = 1")
        self.assertFalse(list(self.dir.glob("x*")))

    def test_one_copy_under_another_leaf_survives_any_leaf(self):
        settings = ["resilience.placement=topology", "resilience.copies=1"]
        plan = self.result("plan", "default.ini", *settings)
        self.assertEqual([level["fatal"] for level in plan["guarantees"]["switches"]], [[], []])
        self.assertLess(7 * plan["extra_elements"], self.result("plan", "default.ini", "resilience.copies=8")["extra_elements"])
        for leaf in range(4):
            run = self.small(*settings, f"failure.switch=leaf:{leaf}", "failure.progress=50%")
            self.assertEqual(run["recoveries"][0]["nodes"], list(range(4 * leaf, 4 * leaf + 4)))

    def test_copies_follow_the_replacements_to_their_leaf(self):
        # The ranks of nodes 0 and 4 back each other up, and both resume under leaf 4.
        run = self.small("resilience.placement=topology", "resilience.copies=1", "failure.a.nodes=0", "failure.a.iteration=5",
                         "failure.b.nodes=4", "failure.b.iteration=10", "failure.c.switch=leaf:4", "failure.c.iteration=15",
                         "problem.matrix=poisson2d:8x128")
        self.assertEqual([r["nodes"] for r in run["recoveries"]], [[0], [4], [16, 17]])

    def test_a_spine_changes_the_time_and_no_bit(self):
        spine = self.result("run", ROOT / "scenarios/spine.ini", extra=["--solution", "spine.mtx"])
        self.assertGreater(spine["time"]["total"], 1.01 * spine["time"]["undisturbed"])
        self.assertEqual(self.read("spine.mtx"), self.solution("default.ini", "resilience.copies=8"))

    def test_survival_follows_from_the_copies_and_not_from_a_count(self):
        run = self.small("resilience.copies=1", "failure.nodes=0,3,6,9,12", "failure.iteration=9")
        self.assertEqual(run["recoveries"][0]["replacements"], [16, 17, 18, 19, 20])

    def test_the_stages_of_a_recovery_are_reported_apart(self):
        failure = ["failure.nodes=5", "failure.iteration=9", "resilience.detection-delay=2s", "resilience.respawn-delay=3s"]
        time = self.small(*failure, "platform.storage-bandwidth=1kB/s")["time"]
        self.close(time["detection"], 2, 1e-4)
        self.close(time["respawn"], 3)
        self.close(time["reload"], (12 * (5 * 64 - 4) + 12 * 64) / 1e3, 1e-4)
        self.close(time["recovery"], sum(time[stage] for stage in ("detection", "respawn", "reload", "reconstruction")))
        self.close(time["total"], time["undisturbed"] + time["recovery"], 1e-4)
        self.assertLess(self.small(*failure, "platform.storage-bandwidth=1kB/s", "resilience.reload=off")["time"]["reload"], 1e-4)

    def test_replacement(self):
        failure = ["failure.nodes=5", "failure.iteration=9"]
        runs = {kind: self.small(*failure, f"resilience.replacement={kind}") for kind in ("spare", "in-place", "shrink")}
        self.assertEqual([run["recoveries"][0]["replacements"] for run in runs.values()], [[16], [5], [4]])
        self.assertEqual(len({run["true_residual"] for run in runs.values()}), 1)
        self.close(runs["shrink"]["imbalance"], 2 / (16 / 15))
        self.assertIn("no spare", self.small(*failure, "platform.down=4,4", status=3)["message"])
        self.assertIn("strategy = none", self.small(*failure, "resilience.strategy=none", status=3)["message"])

    def test_the_remedy_works(self):
        for what in ("nodes=0-5", "nodes=0-8", "nodes=0-15", "switch=spine:0-1", "switch=leaf:1-2"):
            for strategy in ("none", "esr", "checkpoint"):
                failure = [f"failure.{what}", "failure.iteration=25", f"resilience.strategy={strategy}", "platform.down=4,5"]
                remedy = self.small(*failure, status=3)["remedy"]
                first_choices = " ".join(part.split(", or ")[0] for part in remedy.split("; and "))
                settings = [f"resilience.{key}={value}" for key, value in re.findall(r"(\w+) = ([\w-]+)", first_choices)]
                self.small(*failure, *settings, *(["platform.down=4,8"] if "spares" in first_choices else []))

    def test_a_repaired_leaf_brings_its_spares_back(self):
        events = ["platform.down=4,5", "failure.a.switch=leaf:4", "failure.a.iteration=2", "failure.b.nodes=1", "failure.b.iteration=9"]
        self.small(*events, status=3)
        self.assertEqual(self.small(*events, "repair.a.switch=leaf:4", "repair.a.iteration=5")["recoveries"][0]["replacements"], [16])

    def test_the_largest_part_of_a_split_network_goes_on(self):
        run = self.small("resilience.copies=4", "failure.link=leaf:0-spine:0,leaf:0-spine:1", "failure.iteration=9")
        self.assertEqual(run["recoveries"][0]["nodes"], [0, 1, 2, 3])

    def test_a_slow_node_sets_the_pace(self):
        run = self.small("platform.speed=1Mf", "failure.nodes=5", "failure.factor=3", "failure.time=0")
        self.close(run["time"]["total"] / run["time"]["undisturbed"], 3, 0.03)

    def test_a_late_failure_is_not_reached(self):
        run = self.small("failure.a.nodes=5", "failure.a.iteration=9999", "failure.b.nodes=6", "failure.b.during=a")
        self.assertEqual(([failure["reached"] for failure in run["failures"]], run["recoveries"]), ([False, False], []))

    def test_the_ranks_of_a_node_die_together_and_keep_their_copies_elsewhere(self):
        settings = ["job.ranks-per-node=4", "resilience.copies=1", "job.mapping=spread"]
        self.assertEqual(self.result("plan", "small.ini", *settings)["guarantees"]["nodes"], 1)
        run = self.small(*settings, "failure.ranks=5", "failure.iteration=9")
        self.assertEqual(run["recoveries"][0]["nodes"], [4])

    def test_random_failures_replay(self):
        random = ["random.node-mtbf=2ms", "random.switch-mtbf=4ms", "random.switch-repair=0.1ms", "random.distribution=weibull",
                  "resilience.replacement=in-place", "resilience.copies=5", "resilience.respawn-delay=0",
                  "resilience.detection-delay=10us", "random.seed=3"]
        drawn = self.small(*random, extra=["--replay", "again.ini"], status=None)
        again = self.result("run", "again.ini", status=None)
        self.assertEqual({failure["kind"] for failure in drawn["failures"]}, {"failure", "repair"})
        for field in ("status", "time", "recoveries", "failures", "true_residual"):
            self.assertEqual(drawn[field], again[field])

    def test_random_failures_come_at_their_rate(self):
        for distribution in ("exponential", "weibull"):
            run = self.small("random.node-mtbf=2ms", "resilience.respawn-delay=0", "resilience.replacement=in-place", "resilience.strategy=restart",
                             f"random.distribution={distribution}", "random.max-failures=2000", status=3)
            self.assertEqual((run["status"], "max-failures = 2000" in run["message"]), ("gave-up", True))
            self.close(run["time"]["total"], 2000 * 0.002 / 16, 0.1)
            self.close(run["idle_failures"], 2000 / 16 * 8, 0.15)

    def test_the_interval_follows_young_and_daly(self):
        settings = ["resilience.strategy=checkpoint", "resilience.checkpoint=storage"]
        fixed = self.small(*settings, "resilience.interval=10")
        cost = (fixed["time"]["total"] - fixed["time"]["reference"]) / ((fixed["iterations"] - 1) // 10)
        young = math.sqrt(2 * cost * 100 / 16) / (fixed["time"]["reference"] / fixed["iterations"])
        self.close(self.small(*settings, "resilience.interval=auto", "random.node-mtbf=100s")["interval"], young, 0.07)

    def test_a_trace_is_paje(self):
        for mode in ("fast", "full"):
            run = self.small(f"simulation.mode={mode}", "failure.nodes=5-6", "failure.iteration=20", extra=["--trace", "t.paje"])
            dump = self.call("pj_dump", "t.paje")
            rows = [line.split(", ") for line in dump.stdout.splitlines()]
            self.assertEqual(dump.stderr, "")
            self.assertEqual(sorted(row[1] for row in rows if row[0] == "Event"), ["rank-5", "rank-6"])
            self.close(max(float(row[4]) for row in rows if row[0] == "State"), run["time"]["total"], 1e-3)

    def test_the_command_line(self):
        self.assertRegex(self.esrsim("--version").stdout, r"^esrsim \d+\.\d+\.\d+\n$")
        self.assertIn("--solution", self.esrsim("run", "--help").stdout)
        self.assertRegex(self.esrsim("run", "small.ini", *sets("failure.x.nodes=2", "failure.x.iteration=3")).stdout,
                         r"(?s)x: node 2 in iteration 3.*converged.*undisturbed.*Δ")
        self.refused("try 'esrsim run'", "rnu", "small.ini")
        self.refused("Unknown option", "run", "small.ini", "--fast")
        self.refused("cannot write no/x", "run", "small.ini", "--solution", "no/x", status=1)

    def test_a_terminal_sees_progress(self):
        ours, theirs = pty.openpty()
        job = sets("problem.matrix=poisson3d:80", "simulation.cache=off", "solver.preconditioner=jacobi", "job.nodes=16")
        with subprocess.Popen([ESRSIM, "run", "default.ini", "--json", *job], cwd=self.dir, env=dict(self.env, ESRSIM_THREADS="1"),
                              stdout=subprocess.DEVNULL, stderr=theirs):
            os.close(theirs)
            shown = b""
            with contextlib.suppress(OSError), open(ours, "rb", 0) as terminal:
                while True:
                    shown += terminal.read(4096)
        self.assertRegex(shown.decode(), r"solving \[#+ *\] +\d+% +about \d+ s left")
        self.assertTrue(shown.endswith(b"\r\033[K"))


if __name__ == "__main__":
    main()
