"""Advice against closed forms, and against whole runs with drawn failures."""
import html
import json
import math
import re
from support import SMALL, Case, main, sets

HOUR = 3600
JOB = SMALL + """[resilience]
replacement = in-place
detection-delay = 10s
respawn-delay = 20s
[random]
node-mtbf = 160h
[advice]
duration = 24h
"""
DAY, MTBF = 24 * HOUR, 10 * HOUR
STRATEGIES = "esr & memory | esrp & memory | checkpoint & memory | checkpoint & storage | interpolate & memory | " \
             "restart & memory | none & memory"


class Advising(Case):
    def advise(self, *settings, text="", **options):
        return self.result("advise", self.write("job.ini", JOB + text), *settings, **options)

    def only(self, strategy, *settings, **options):
        return self.advise(f"sweep.resilience.strategy={strategy}", *settings, **options)["candidates"][0]


class ClosedForms(Advising):
    def test_no_protection(self):
        for hours, delay in ((1, 0), (24, 0), (24, 5 * HOUR), (400, HOUR)):
            found = self.only("none", f"advice.duration={hours}h", f"advice.restart-delay={delay}s")
            self.close(found["expected_time"], (MTBF + delay) * math.expm1(hours * HOUR / MTBF), 0.005)
            self.close(found["survival"], math.exp(-hours * HOUR / MTBF))

    def test_the_99th_percentile(self):
        # A job of length T ends by T + x, for x up to T, with the chance exp(-T / M) * (1 + x / M).
        found = self.only("none", "advice.duration=0.5h")
        self.close(found["time_p99"], 0.5 * HOUR + MTBF * (0.99 * math.exp(0.05) - 1), 0.015)

    def test_a_machine_that_has_long_been_in_service(self):
        # With a shape of 1/2, the rest of a life exceeds t with the chance (1 + x) exp(-x), for x = sqrt(2 t / mean).
        found = self.only("none", "random.distribution=weibull", "random.shape=0.5", "random.age=steady")
        x = math.sqrt(2 * 24 / 160)
        self.close(found["survival"], ((1 + x) * math.exp(-x)) ** 16)

    def test_restart(self):
        for hours in (1, 24, 100):
            found = self.only("restart", f"advice.duration={hours}h")
            self.close(found["expected_time"], MTBF * math.exp(30 / MTBF) * math.expm1(hours * HOUR / MTBF), 0.02)
            self.assertEqual(found["survival"], 1)

    def test_daly(self):
        slow = ["resilience.checkpoint=storage", "platform.storage-bandwidth=1kB/s"]
        plain = self.small("resilience.strategy=none")
        iteration = plain["time"]["total"] / plain["iterations"]
        for days, interval in (
            (10, "auto"),
            (10, round(600 / iteration)),
            (30, round(8 * HOUR / iteration)),
            (3000, "auto"),
        ):
            found = self.only("checkpoint", *slow, f"resilience.interval={interval}", f"advice.duration={days}d")
            period, store, recovery = found["interval"] * iteration, found["store_time"], found["recovery_time"]
            self.close(store, 3 * 8 * 1024 / 1000, 0.05)
            if interval == "auto":
                self.close(period, math.sqrt(2 * store * MTBF) - store, 0.05)
            daly = MTBF * math.exp(recovery / MTBF) * math.expm1((period + store) / MTBF) * days * DAY / period
            self.close(found["expected_time"], daly, 0.01)

    def test_a_rare_fatal_loss(self):
        # In a tridiagonal matrix, a node's only copy is on the next one, which has to fail within its recovery.
        found = self.only("esr", "problem.matrix=poisson2d:1x1024", "resilience.copies=1", "random.node-mtbf=1000y")
        rate = 1 / (1000 * 365.25 * DAY)
        self.close(found["fatal_chance"], 16 * rate * found["undisturbed_time"] * 2 * rate * 30, 0.1)
        self.assertLess(found["survival"], 1)

    def test_bursts(self):
        # Of the 24 places where a pair can begin, 15 or 16 take two neighbours of the job.
        settings = ["problem.matrix=poisson2d:1x1024", "random.node-mtbf=10y", "random.burst=2"]
        one, two = (self.only("esr", *settings, f"resilience.copies={copies}") for copies in (1, 2))
        self.close(one["fatal_chance"], 15 / 2 * one["undisturbed_time"] / (10 * 365.25 * DAY), 0.1)
        self.assertTrue(0 < two["fatal_chance"] < 1e-4 * one["fatal_chance"])


class AgainstRuns(Advising):
    def compare(self, *settings, strategies=STRATEGIES, seeds=200):
        plain = self.small("resilience.strategy=none")["time"]["total"]
        self.write("runs.ini", SMALL + f"""[resilience]
copies = 2
interval = 8
detection-delay = 10us
respawn-delay = 20us
[random]
node-mtbf = {16 * plain}s
[advice]
duration = {plain}s
[sweep]
resilience.strategy & resilience.checkpoint = {strategies}
seeds = {seeds}
""")
        settings = ["simulation.engine=direct", "platform.storage-bandwidth=1GB/s", *settings]
        advice = {
            tuple(found["settings"].values()): found
            for found in self.result("advise", "runs.ini", *settings)["candidates"]
        }
        for runs in self.result("sweep", "runs.ini", *settings, extra=["--out", "runs"])["summary"]:
            found = advice[runs["resilience.strategy"], runs["resilience.checkpoint"]]
            with self.subTest(found["label"]):
                # Seven candidates at 95% each would fail by chance, so the intervals are widened to 99.7%.
                for value, mean, low, high in (
                    (found["survival"], "survival_rate", "survival_low", "survival_high"),
                    (found["survivor_time"], "mean_time", "mean_time_low", "mean_time_high"),
                ):
                    self.assertGreaterEqual(value + 1e-9, runs[mean] - 1.5 * (runs[mean] - runs[low]), runs)
                    self.assertLessEqual(value - 1e-9, runs[mean] + 1.5 * (runs[high] - runs[mean]), runs)

    def test_every_strategy(self):
        self.compare("resilience.replacement=in-place")

    def test_bursts_and_spares_that_run_out(self):
        self.compare("platform.down=4,5", "random.burst=1: 3, 3: 1", "random.node-repair=1ms",
                     strategies="esr & memory | checkpoint & storage")


class Command(Advising):
    def test_the_search_and_its_winner(self):
        advice = self.advise(
            "random.burst=1: 9, 3: 1", "advice.restart-delay=1h", extra=["--out", "out", "--winner", "best.ini"]
        )
        candidates = advice["candidates"]
        self.assertEqual({found["settings"]["resilience.strategy"] for found in candidates},
                         {"none", "esr", "esrp", "checkpoint", "interpolate", "restart"})
        self.assertEqual(candidates, sorted(candidates, key=lambda found: found["expected_time"]))
        self.assertIn("3", [found["settings"].get("resilience.copies") for found in candidates])
        self.assertEqual(self.read("best.ini"), self.read("out/winner.ini"))
        run = self.result("run", "best.ini")
        self.assertEqual(run["status"], "converged")
        for key, value in candidates[0]["settings"].items():
            self.assertEqual(run["inputs"]["resilience"][key.split(".")[1]], value)

    def test_the_winner_changes_where_it_says(self):
        listed = ["sweep.resilience.strategy=none|esr", "problem.matrix=poisson2d:1x4096", "resilience.copies=8"]
        advice = self.advise(*listed)
        self.assertEqual((advice["candidates"][0]["strategy"], advice["turns"]["below"]["rival"]), ("esr", 2))
        for factor, winner in ((1.2, "esr"), (0.9, "none")):
            mtbf = advice["node_mtbf"] / advice["turns"]["below"]["factor"] / factor
            self.assertEqual(self.advise(*listed, f"random.node-mtbf={mtbf}s")["candidates"][0]["strategy"], winner)

    def test_ties(self):
        candidates = self.advise("sweep.resilience.detection-delay=10s|11s|3h")["candidates"]
        self.assertEqual([found["tied"] for found in candidates], [False, True, False])

    def test_the_same_bytes_on_any_number_of_cores(self):
        self.write("job.ini", JOB)
        one, three = (
            self.esrsim("advise", "job.ini", "--json", "--jobs", count, ESRSIM_THREADS=count).stdout for count in "13"
        )
        self.assertEqual(one, three)
        self.close(json.loads(one)["expected_failures"], 2.4)

    def test_a_candidate_that_cannot_run(self):
        advice = self.advise("sweep.resilience.copies=1|99")
        self.assertEqual(
            (len(advice["candidates"]), [warning["code"] for warning in advice["warnings"]]),
            (1, ["solve-stretched", "candidate-left-out"]),
        )

    def test_copies_do_not_quicken_a_spare(self):
        candidates = self.advise(
            "resilience.replacement=spare",
            "resilience.strategy=checkpoint",
            "resilience.interval=auto",
            "sweep.resilience.copies=1|8",
        )["candidates"]
        self.close(candidates[0]["slowdown"], candidates[1]["slowdown"], 1e-3)

    def test_where_nothing_helps(self):
        bare = self.advise("resilience.replacement=spare", "platform.down=4,4")
        self.assertEqual(
            (bare["candidates"][0]["strategy"], [warning["code"] for warning in bare["warnings"]]),
            ("checkpoint", ["few-spares", "solve-stretched"]),
        )
        self.assertIn(
            "hopeless",
            [
                warning["code"]
                for warning in self.advise("random.node-mtbf=1min", "resilience.strategy=esr")["warnings"]
            ],
        )

    def test_bad_input(self):
        self.refused("overwrite", "advise", "small.ini", "--winner", "./small.ini")
        self.refused("duration is missing", "advise", "small.ini", *sets("random.node-mtbf=1y"))
        self.refused("no failure rate", "advise", "small.ini", *sets("advice.duration=1d"))
        self.refused(r"job.ini:\d+.*duration", "advise", self.write("job.ini", JOB.replace("24h", "24")))


class Eager(Advising):
    def test_the_pace_after_a_replacement_is_that_of_long_runs(self):
        job = ["platform.down=4,4,5", "platform.up=1,2,2", "job.nodes=64", "platform.eager-limit=8KiB",
               "problem.matrix=poisson2d:128", "resilience.replacement=spare", "resilience.copies=1"]
        short, long = (self.small(*job, "failure.iteration=4", "failure.nodes=32", f"solver.max-iterations={count}",
                                  status=4)["time"] for count in (40, 100))
        slowdown = (long["total"] - short["total"]) / (long["undisturbed"] - short["undisturbed"])
        self.assertGreater(slowdown, 1.03)
        self.close(self.only("esr", *job)["slowdown"], slowdown, 0.005)


class Page(Advising):
    def test_the_ranking_is_a_table_of_the_summary_s_cells(self):
        self.write("job.ini", JOB + "[sweep]\nproblem.name = <b>x</b> | y\n")
        summary = self.esrsim("advise", "job.ini", "--out", "out").stdout
        self.esrsim("report", "out")
        page = self.read("out/report.html")
        rows = [re.findall(r"<t[hd]>(.*?)</t[hd]>", row) for row in re.findall(r"<tr.*?</tr>", page, re.S)]
        self.assertEqual([html.unescape(" ".join(row)).split() for row in rows],
                         [line.split() for line in summary.split("\n\n")[1].splitlines()[:3]])
        self.assertNotIn("<b>", page)
        self.assertNotIn("99th pct.", re.search(r"<pre>.*?</pre>", page, re.S)[0])


if __name__ == "__main__":
    main()
