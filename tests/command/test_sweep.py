"""Sweeps: their tables, resuming and shards."""
import signal
import statistics
import subprocess
import time
from support import ESRSIM, SMALL, Case, main, sets

SWEEP = SMALL + """[failure rack]
progress = 50%
nodes = 5-6
[sweep]
platform.down = 4,6 | 8,3
resilience.copies = 1 | 3 | 99
platform.latency = 1us | 2us
"""


class Sweep(Case):
    def sweep(self, text, out, *words):
        self.esrsim("sweep", self.write("s.ini", text), "--out", out, *words)
        return self.table(f"{out}/results.csv")

    def test_a_row_for_each_point(self):
        rows = self.sweep(SWEEP, "a")
        self.assertEqual(list(rows[0])[:3], ["platform.down", "resilience.copies", "platform.latency"])
        self.assertEqual([row["status"] for row in rows], (["state-lost"] * 2 + ["converged"] * 2 + ["error"] * 2) * 2)
        self.assertIn("fewer than the job's 16 nodes", rows[4]["error"])
        run = self.result("run", "s.ini", "platform.down=8,3", "platform.latency=2us")
        self.assertEqual((rows[9]["platform.down"], float(rows[9]["time.total"])), ("8,3", run["time"]["total"]))

    def test_shards_merge(self):
        whole = self.sweep(SWEEP, "a", "--jobs", 1)
        self.assertEqual(len(self.sweep(SWEEP, "b", "--shard", "0/3")), 4)
        self.call("parallel", ESRSIM, "sweep", "s.ini", "--out", "c", "--shard", "{}/3", ":::", 1, 2, 3)
        self.assertEqual((self.read("c/results.csv"), len(whole)), (self.read("a/results.csv"), 12))

    def test_resumes_after_being_killed(self):
        text = SMALL + "[simulation]\nmode = full\n[sweep]\nplatform.latency = " + " | ".join(f"{n}us" for n in range(1, 25))
        for ending in (signal.SIGINT, signal.SIGKILL):
            folder = self.dir / ending.name
            process = subprocess.Popen([ESRSIM, "sweep", self.write("s.ini", text), "--out", folder], cwd=self.dir, env=self.env,
                                       preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
            while len(list(folder.glob("points/*.json"))) < 3 and process.poll() is None:
                time.sleep(0.005)
            process.send_signal(ending)
            self.assertEqual(process.wait(), -ending)
            finished = {path: path.stat().st_ino for path in folder.glob("points/*.json")}
            self.assertEqual(self.sweep(text, ending.name), self.sweep(text, "whole"))
            self.assertEqual({path: path.stat().st_ino for path in finished}, finished)

    def test_a_changed_scenario_reuses_nothing(self):
        self.sweep(SWEEP, "a")
        self.assertEqual(self.sweep(SWEEP, "a", *sets("problem.matrix=poisson2d:20"))[0]["matrix.rows"], "400")

    def test_keys_that_change_together_and_overrides(self):
        text = SWEEP.replace("resilience.copies = 1 | 3 | 99", "resilience.copies & failure.rack.nodes = 1 & 5 | 3 & 5-7")
        rows = self.sweep(text, "a", *sets("platform.latency=7us", "platform.down=4,6", "sweep.platform.topology=torus|dragonfly"))
        self.assertEqual([(row["failure.rack.nodes"], row["platform.latency"], row["status"]) for row in rows],
                         [("5", "7us", "converged")] * 2 + [("5-7", "7us", "converged")] * 2)

    def test_seeds(self):
        rows = self.sweep(SMALL + "[random]\nnode-mtbf = 40ms\n[sweep]\nresilience.copies = 1 | 3\nseeds = 1-20\n", "a")
        for summary, runs in zip(self.table("a/summary.csv"), (rows[:20], rows[20:]), strict=True):
            times = [float(run["time.total"]) for run in runs if run["status"] == "converged"]
            rate = len(times) / 20
            self.assertTrue(10 < len(times) and float(summary["survival_rate"]) == rate)
            self.close(float(summary["mean_time"]), statistics.mean(times))
            t = float(summary["mean_time_high"]) - statistics.mean(times)
            self.assertTrue(2.09 < t / (statistics.stdev(times) / len(times) ** 0.5) < 2.23)
            low = float(summary["survival_low"])  # Wilson's bound is where the score test's z is 1.96
            self.close((rate - low) / (low * (1 - low) / 20) ** 0.5, 1.96, 1e-3)

    def test_mistakes(self):
        for pattern, line in [("s.ini:9: .*did you mean latency", "platform.latncy = 1us"), ("unit is missing", "platform.latency = 1us | 2"),
                              ("limit of 100000", "seeds = 1-1000000000"), ("nothing to sweep", "")]:
            self.refused(pattern, "sweep", self.write("s.ini", SMALL + "[sweep]\n" + line), "--out", "a")
        self.refused("--out", "sweep", "s.ini")
        self.refused("--shard", "sweep", "s.ini", "--out", "a", "--shard", "4/3")


if __name__ == "__main__":
    main()
