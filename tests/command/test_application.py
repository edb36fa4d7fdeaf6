"""Advice for an application around the solver, against Daly's formula, a simulation of its own, and whole runs."""
import math
import random
import statistics
from support import SMALL, Case, main, sets

HOUR, WEEK = 3600, 7 * 24 * 3600
# The slow nodes make a solve take about a minute.
JOB = SMALL.replace("[job]", "speed = 3kf\nstorage-bandwidth = 1GB/s\n[job]") + """[solver]
iterations = 100
preconditioner = jacobi
[resilience]
detection-delay = 10s
respawn-delay = 20s
[random]
node-mtbf = 160h
[advice]
job = repeated
duration = 7d
restart-delay = 15min
"""
MTBF, QUEUE, DELAYS = 10 * HOUR, 900, 30
IN_PLACE, STATE = "resilience.replacement=in-place", "application.state=10GB"


def codes(result):
    return {warning["code"] for warning in result["warnings"]}


def daly(work, interval, checkpoint, restore, down):
    """With the time in which nothing can fail, as Bougeret et al. have it (SC 2011)."""
    return work / interval * (MTBF + down) * math.exp(restore / MTBF) * math.expm1((interval + checkpoint) / MTBF)


def two_levels(draw, found, storage_time, fatal_share):
    """One job, stretch by stretch. A loss in a recovery starts that again."""
    interval, first = found["application"]["interval"], found["application"]["checkpoint_time"]
    every = round(found["application"]["storage_interval"] / interval)
    now, done, stored, recovery = 0, 0, 0, 0
    while done * interval < WEEK:
        to_storage = done > stored and done % every == 0
        stretch = recovery or (storage_time if to_storage else min(interval + first, WEEK - done * interval))
        until_loss = draw.expovariate(1 / MTBF)
        now += min(stretch, until_loss)
        if until_loss >= stretch:
            done, stored, recovery = done + (not recovery and not to_storage), \
                done if to_storage and not recovery else stored, 0
        elif draw.random() < fatal_share or recovery == storage_time:
            now, done, recovery = now + 10 + QUEUE, stored, storage_time
        else:
            recovery = DELAYS + first
    return now


class Advising(Case):
    def advise(self, *settings, **options):
        return self.result("advise", self.write("job.ini", JOB), *settings, **options)

    def only(self, strategy, *settings):
        return self.advise(f"sweep.resilience.strategy={strategy}", *settings)["candidates"][0]


class Repeated(Advising):
    def test_a_loss_costs_restart_at_most_one_solve(self):
        for other in (0, 300):
            advice = self.advise("sweep.resilience.strategy=restart", IN_PLACE, f"application.other-time={other}s",
                                 "solver.iterations=3000")
            solve = advice["solve_time"]
            self.close(advice["solves"], WEEK / (solve + other))
            cycle = (MTBF * math.expm1(solve / MTBF) + other) * math.exp(DELAYS / MTBF)
            self.close(advice["candidates"][0]["expected_time"] - WEEK, advice["solves"] * cycle - WEEK, 0.02)
            self.assertNotIn("solve-stretched", codes(advice))

    def test_intervals_never_exceed_the_solve(self):
        for settings in ([], ["resilience.interval=5000"]):
            intervals = {found["interval"] for found in self.advise("random.node-mtbf=9y", *settings)["candidates"]}
            self.assertEqual(max(intervals - {None}), 100 if settings else 50)

    def test_a_solve_that_is_stretched_far_gets_a_warning(self):
        for duration, warned in (("10h", False), ("7d", True)):
            advice = self.advise("advice.job=stretched", f"advice.duration={duration}", "sweep.resilience.strategy=esr")
            self.assertEqual("solve-stretched" in codes(advice), warned)

    def test_the_lost_time_adds_up(self):
        for found in self.advise(STATE, "application.other-time=1min")["candidates"]:
            self.close(found["plain_time"] + sum(found["lost"].values()), found["expected_time"], 1e-6)


class Checkpoints(Advising):
    def test_storage_and_requeue_against_daly(self):
        for state, cost, *settings in [("10GB", 160), ("100GB", 1600), ("1GB", 46, "platform.storage-latency=30s"),
                                       ("10GB", 500, "platform.node-storage-bandwidth=20MB/s"),
                                       ("10GB", 160, "application.other-time=5h")]:
            advice = self.advise(f"application.state={state}", "sweep.resilience.strategy=none", *settings)
            baseline = advice["baseline"]
            interval = baseline["application"]["interval"]
            self.close(baseline["application"]["checkpoint_time"], cost)
            self.close(interval, math.sqrt(2 * cost * MTBF) - cost, 0.12)
            self.close(baseline["expected_time"], daly(WEEK, interval, cost, cost, 10 + QUEUE), 0.005)

    def test_the_solvers_checkpoints_survive_a_lack_of_spares(self):
        job = ["advice.job=stretched", "resilience.checkpoint=storage", "resilience.interval=auto",
               "platform.storage-latency=1min", "resilience.reload=off"]
        for way in ("platform.down=4,4", "resilience.replacement=requeue"):
            advice = self.advise("sweep.resilience.strategy=checkpoint", *job, way)
            found = advice["candidates"][0]
            interval = found["interval"] * advice["solve_time"] / 100
            self.close(found["expected_time"], daly(WEEK, interval, 60, 60, 10 + QUEUE), 0.005)

    def test_two_levels_against_a_simulation(self):
        """On a machine without spares, one burst in ten takes all nodes, and with them every partner."""
        draw = random.Random(1)
        for state, storage_time in (("10GB", 160), ("40GB", 640)):
            found = self.only("restart", IN_PLACE, f"application.state={state}", "application.checkpoint=multilevel",
                              "platform.down=4,4", "random.burst=1: 9, 16: 1", "random.node-mtbf=64h")
            mean = statistics.mean(two_levels(draw, found, storage_time, 0.1) for _ in range(1500))
            self.close(found["expected_time"] - WEEK, mean - WEEK, 0.04)
            self.close(found["application"]["storage_interval"], math.sqrt(2 * storage_time * 10 * MTBF), 0.15)

    def test_what_each_level_costs(self):
        """Four nodes share two uplinks of 4 GB/s, unless static routes put them on one."""
        job = [STATE, "platform.local-bandwidth=1GB/s", "platform.routing=balanced"]
        costs = {kind: self.only("restart", *job, f"application.checkpoint={kind}")
                 for kind in ("storage", "memory", "local", "multilevel")}
        for kind, time, memory in (("storage", 160, 0), ("memory", 1 + 5, 3e10), ("local", 20, 0),
                                   ("multilevel", 20, 0)):
            self.close(costs[kind]["application"]["checkpoint_time"], time, 1e-3)
            self.assertEqual(costs[kind]["memory_bytes"], memory)

    def test_a_lost_node_takes_its_state_along(self):
        """So a protected solver gains only where a checkpoint comes before each solve."""
        for iterations, gains in ((10, False), (10000, True)):
            esrp, restart = (self.only(strategy, IN_PLACE, STATE, "application.checkpoint=storage",
                                       "resilience.interval=auto", f"solver.iterations={iterations}")
                             for strategy in ("esrp", "restart"))
            self.assertEqual(esrp["expected_time"] < 0.999 * restart["expected_time"], gains)
            self.assertEqual(esrp["application"]["first_solve_share"] > 0.9, gains)

    def test_the_search_finds_the_best_pair(self):
        job = [STATE, "solver.iterations=3000", "platform.local-bandwidth=2GB/s", "random.node-repair=1h"]
        best = self.advise(*job)["candidates"][0]
        pairs = self.advise(*job, "resilience.interval=auto", "resilience.copies=1",
                            "sweep.resilience.strategy=restart|esr|esrp|checkpoint",
                            "sweep.application.checkpoint=storage|memory|local|multilevel")["candidates"]
        self.assertEqual(len(pairs), 16)
        self.assertLess(best["expected_time"], 1.001 * pairs[0]["expected_time"])

    def test_candidates_that_do_not_fit(self):
        advice = self.advise(STATE, "platform.memory=32GB")
        fits = [found["fits"] for found in advice["candidates"]]
        self.assertEqual((fits, fits[0], fits[-1]), (sorted(fits, reverse=True), True, False))
        self.assertEqual({found["settings"]["application.checkpoint"] for found in advice["candidates"]
                          if not found["fits"]}, {"memory", "multilevel"})
        self.assertIn("(does not fit)", self.esrsim("advise", "job.ini", *sets(STATE, "platform.memory=32GB")).stdout)
        self.assertIn("memory-exceeded", codes(self.advise(STATE, "platform.memory=8GB")))
        self.assertIn("memory-exceeded", codes(self.small(STATE, "platform.memory=8GB")))
        self.assertFalse(self.only("restart", STATE, "platform.memory=19GB", "resilience.replacement=shrink")["fits"])


class Baseline(Advising):
    def test_it_is_always_given(self):
        for among, *settings in [(True,), (False, "resilience.strategy=esr"), (False, "sweep.resilience.copies=1|2"),
                                 (False, "application.checkpoint=memory")]:
            advice = self.advise(STATE, *settings)
            self.assertEqual([advice["baseline"]["settings"][key] for key in
                              ("resilience.replacement", "application.checkpoint")], ["requeue", "storage"])
            self.assertEqual(advice["baseline"]["label"] in [found["label"] for found in advice["candidates"]], among)

    def test_the_savings_count_idle_spares_and_not_the_queue(self):
        advice = self.advise(STATE, "random.node-repair=1h")
        best, baseline = advice["candidates"][0], advice["baseline"]
        self.assertTrue(0 < best["idle_spares"] == best["spares_needed"] and baseline["idle_spares"] == 0)
        running = baseline["expected_time"] / (1 + QUEUE / MTBF)
        self.close(advice["saved"]["time"], baseline["expected_time"] - best["expected_time"])
        self.close(advice["saved"]["node_hours"] * HOUR,
                   16 * running - (16 + best["idle_spares"]) * best["expected_time"], 0, 0.002 * 16 * WEEK)

    def test_it_runs_where_it_wins(self):
        advice = self.advise(STATE, "resilience.respawn-delay=1h", "random.node-repair=1h", extra=["--out", "out"])
        self.assertEqual((advice["saved"]["time"], codes(advice) & {"unused-key"}), (0, set()))
        self.assertEqual(self.result("run", "out/winner.ini")["status"], "completed")

    def test_under_requeue_it_is_a_candidate(self):
        advice = self.advise(STATE, "resilience.replacement=requeue")
        self.assertEqual((advice["candidates"][0]["label"], advice["saved"]["time"]), ("none, application: storage", 0))

    def test_it_writes_no_checkpoint_that_costs_more_than_it_saves(self):
        advice = self.advise("application.state=10TB", "advice.duration=10h", "resilience.strategy=none")
        self.assertIsNone(advice["baseline"]["application"]["interval"])
        self.close(advice["baseline"]["expected_time"], (MTBF + QUEUE + 10) * math.expm1(1), 0.01)

    def test_the_map_agrees_with_advice_at_its_cells(self):
        job = [STATE, IN_PLACE, "sweep.resilience.strategy=restart|esrp", "resilience.interval=auto"]
        cells = self.advise(*job)["map"]
        self.assertEqual(len({(cell["factor"], cell["solve_time"]) for cell in cells}), 25)
        cell = next(cell for cell in cells if cell["factor"] == 10 and 4000 < cell["solve_time"] < 40000)
        there = self.advise(*job, "random.node-mtbf=16h", "solver.iterations=10000")["candidates"][0]
        self.assertEqual(cell["winner"].partition(",")[0], there["strategy"])
        self.close(cell["expected_time"], there["expected_time"], 0.005)

    def test_mistakes(self):
        for pattern, *settings in [("other-time = 1s: .*job = repeated", "advice.job=stretched",
                                    "application.other-time=1s"),
                                   ("no partner", "job.nodes=1", STATE, "application.checkpoint=memory"),
                                   ("not a number", "application.state=ten"),
                                   ("ends with the job", "resilience.replacement=requeue", "resilience.strategy=esr")]:
            self.refused(pattern, "advise", self.write("job.ini", JOB), *sets(*settings))


class Replacements(Advising):
    TREE = ["platform.down=8,12", "platform.up=1,2", "job.nodes=64", "problem.matrix=poisson3d:64",
            "platform.speed=40Gf", "simulation.mode=skeleton", "simulation.engine=direct"]

    def pace_in_runs(self, count, seed):
        """Of an iteration after so many nodes were lost, over one before."""
        lost = random.Random(seed).sample(range(64), count)
        failures = [key for k, node in enumerate(lost)
                    for key in (f"failure.{k}.ranks={node}", f"failure.{k}.iteration={k + 1}")]
        short, long = (self.small(*self.TREE, *failures, "solver.preconditioner=jacobi",
                                  "resilience.strategy=checkpoint", "resilience.checkpoint=storage",
                                  "resilience.interval=1000", f"solver.iterations={iterations}")["time"]
                       for iterations in (40, 60))
        return (long["total"] - short["total"]) / (long["undisturbed"] - short["undisturbed"])

    def test_the_pace_follows_the_replacements(self):
        job = [*self.TREE, "random.node-mtbf=40d"]
        found = self.only("restart", *job)
        count = round(WEEK * 64 / (40 * 24 * HOUR))
        late = statistics.mean(self.pace_in_runs(count, seed) for seed in range(4))
        self.assertGreater(late, 1.1 * found["slowdown"])
        self.close(found["late_slowdown"], late, 0.1)
        nearest = self.only("restart", *job, "random.node-repair=1h", "resilience.spare=nearest")
        self.assertLess(nearest["expected_time"], 0.95 * found["expected_time"])

    def test_the_nearest_spare(self):
        for spare, host in (("first", 3), ("nearest", 18)):
            run = self.small("job.mapping=spread", f"resilience.spare={spare}", "failure.nodes=16",
                             "failure.iteration=3")
            self.assertEqual(run["recoveries"][0]["replacements"], [host])

    def test_a_run_that_goes_through_the_queue(self):
        job = ["resilience.replacement=requeue", "advice.restart-delay=10s", "failure.switch=leaf:1",
               "failure.iteration=12"]
        for resumed, *protection in [(0, "strategy=none"),
                                     (10, "strategy=checkpoint", "checkpoint=storage", "interval=5")]:
            settings = [*job, *(f"resilience.{key}" for key in protection)]
            run, full = self.small(*settings), self.small(*settings, "simulation.mode=full")
            recovery = run["recoveries"][0]
            self.assertEqual((recovery["resumed_at"], recovery["replacements"], run["time"]["respawn"]),
                             (resumed, list(range(16)), 10))
            self.assertEqual((run["iterations"], run["true_residual"]),
                             (run["reference_iterations"], full["true_residual"]))

    def test_nothing_fails_in_the_queue(self):
        run = self.small("resilience.replacement=requeue", "resilience.strategy=none", "advice.restart-delay=1h",
                         "random.node-mtbf=4ms")
        self.assertTrue(run["status"] == "converged" and 0 < run["recovery_count"] < 50)

    def test_the_storage_in_a_run(self):
        job = ["resilience.strategy=checkpoint", "resilience.checkpoint=storage", "resilience.interval=10",
               "solver.iterations=31", "job.ranks-per-node=2"]
        for key, cost in (("storage-latency=1s", 1), ("node-storage-bandwidth=1kB/s", 2 * (3 * 8 * 32 + 56) / 1000)):
            time = self.small(*job, f"platform.{key}")["time"]
            self.close(time["undisturbed"] - time["reference"], 3 * cost, 1e-3)


if __name__ == "__main__":
    main()
