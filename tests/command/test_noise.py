"""Noise against closed forms, in every mode and engine, and as files give it."""
import math
import random
from support import Case, main, sets

PLAIN = ["resilience.strategy=none", "solver.preconditioner=none", "simulation.engine=direct"]
NOISE = ["platform.noise-rate=2000", "platform.noise-length=16us: 99%, 100us: 1%"]
LOSS = ["failure.nodes=3", "failure.iteration=20", "solver.iterations=60"]


def netgauge(pairs):
    return "# Benchmark Method: selfish\n# Time [ns]\tselfish duration [ns]\n" + \
        "".join(f"{start:.2f}\t{length:.2f}\n" for start, length in pairs)


def codes(run):
    return {warning["code"] for warning in run["warnings"]}


class Noise(Case):
    def iteration(self, *settings):
        return self.small(*PLAIN, *settings)["noise"]

    def quiet(self, *settings):
        short, long = (self.small(*PLAIN, *settings, f"solver.iterations={n}")["time"]["total"] for n in (10, 20))
        return (long - short) / 10

    def test_one_rank_loses_the_share_of_its_time(self):
        job = ["job.nodes=1", "problem.matrix=poisson2d:200", "simulation.mode=skeleton"]
        quiet = self.quiet(*job)
        self.write("periodic.out", netgauge((1e5 * k, 2e4) for k in range(1000)))
        for share, *noise in [(0.2, "platform.noise=periodic.out"),
                              (0.05, "platform.noise-rate=5000", "platform.noise-length=10us"),
                              (0.3, "platform.noise-rate=1e4", "platform.noise-length=20us: 3, 60us: 1")]:
            found = self.iteration(*job, *noise, "solver.iterations=4001", "simulation.noise-samples=4000")
            self.close(found["share"], share)
            self.close(found["iteration_time"], quiet / (1 - share), 0.005)

    def test_many_ranks_wait_for_the_one_that_is_interrupted_most(self):
        """On a diagonal matrix, Jacobi's iteration is one stretch of work and a reduction. So it takes longer by the
        maximum of the ranks' Poisson counts, if these are too short to strike during the reduction."""
        length, rate = 1e-7, 400
        for nodes in (4, 64, 512):
            self.write("diagonal.mtx", f"%%MatrixMarket matrix coordinate real symmetric\n{nodes} {nodes} {nodes}\n" +
                       "".join(f"{i} {i} 1\n" for i in range(1, nodes + 1)))
            job = [f"job.nodes={nodes}", "problem.matrix=diagonal.mtx", "solver.method=jacobi", "platform.latency=0",
                   "simulation.mode=skeleton", "platform.down=32,16", "platform.up=1,32", "platform.speed=5kf"]
            quiet = self.quiet(*job)
            mean, below, maximum = rate * quiet, 0, 0
            for count in range(60):
                below += math.exp(-mean) * mean ** count / math.factorial(count)
                maximum += 1 - below ** nodes
            found = self.iteration(*job, f"platform.noise-rate={rate}", f"platform.noise-length={length}s",
                                   "solver.iterations=801", "simulation.noise-samples=800")
            self.close(found["iteration_time"] - quiet, maximum * length, 0.03)

    def test_the_interval_holds_the_mean(self):
        job = ["solver.iterations=100000", "simulation.mode=skeleton", *NOISE]
        mean = self.iteration(*job, "simulation.noise-samples=20000")["iteration_time"]
        found = [self.iteration(*job, "simulation.noise-samples=100", f"random.seed={seed}") for seed in range(2, 42)]
        self.assertGreaterEqual(sum(f["iteration_time_low"] <= mean <= f["iteration_time_high"] for f in found), 35)
        self.assertEqual(len({f["iteration_time"] for f in found}), 40)

    def test_engines_and_modes_agree(self):
        for method in ("pcg", "pipelined-pcg"):
            job = [*NOISE, *LOSS, f"solver.method={method}", "solver.preconditioner=jacobi",
                   "resilience.inner-iterations=5", "resilience.inner-solver=incomplete"]
            smpi = self.small(*job, "simulation.engine=smpi")["time"]
            self.assertGreater(smpi["reference"], 1.1 * self.small(*job, "platform.noise-rate=0")["time"]["reference"])
            for share, *other in [(1e-3, "simulation.engine=direct"), (1e-3, "simulation.mode=skeleton"),
                                  (0.02, "simulation.mode=full")]:
                time = self.small(*job, *other)["time"]
                for name in ("reference", "undisturbed", "total"):
                    self.close(time[name], smpi[name], share)

    def test_the_same_bytes_on_any_number_of_cores(self):
        words = ["run", "small.ini", "--json", *sets(*NOISE, *LOSS, "simulation.cache=off")]
        self.assertEqual(len({self.esrsim(*words, ESRSIM_THREADS=count).stdout for count in "125"}), 1)

    def test_a_small_overhead_is_not_drowned(self):
        job = ["problem.matrix=hpcg:24", "problem.size=per-rank", "simulation.mode=skeleton", "solver.iterations=200",
               "solver.preconditioner=multigrid", "resilience.strategy=esrp", "resilience.interval=50"]
        quiet = self.small(*job)
        runs = [self.small(*job, "platform.noise-rate=20", "platform.noise-length=1ms", f"random.seed={seed}")
                for seed in range(4)]
        totals = [run["time"]["total"] for run in runs]
        self.assertGreater(max(totals) / min(totals) - 1, 3 * quiet["overhead"]["undisturbed"])
        for run in runs:
            self.close(run["overhead"]["undisturbed"], quiet["overhead"]["undisturbed"], 0, 0.002)

    def test_noise_does_not_decide_an_interval(self):
        job = ["random.node-mtbf=1y", "resilience.strategy=checkpoint", "resilience.interval=auto",
               "advice.duration=7d", "resilience.replacement=in-place", "sweep.resilience.copies=1"]
        quiet = self.result("advise", "small.ini", *job)["candidates"][0]
        for seed in range(3):
            found = self.result("advise", "small.ini", *job, *NOISE, f"random.seed={seed}")["candidates"][0]
            self.assertEqual((found["store_time"], found["slowdown"]), (quiet["store_time"], quiet["slowdown"]))

    def test_a_short_solve_says_how_uncertain_it_is(self):
        rare = ["platform.noise-rate=10", "platform.noise-length=1ms"]
        self.assertIn("noise-uncertain", codes(self.small(*rare)))
        self.assertNotIn("noise-uncertain", codes(self.small("platform.noise-rate=1e5", "platform.noise-length=0.1us")))

    def test_traces_as_they_are_saved(self):
        draw, start, pairs = random.Random(1), 0, []
        for _ in range(500):
            pairs.append((start := start + 2e4 + draw.expovariate(1e-6), draw.uniform(1e3, 2e4)))
        clean = netgauge(pairs)
        expected = self.small(f"platform.noise={self.write('clean.out', clean)}")
        self.close(expected["noise"]["rate"], 1e9 * len(pairs) / pairs[-1][0], 0.01)
        for content in (clean.replace("\n", "\r\n"), clean.encode("utf-16"), clean.replace("\t", "  ") + "\n\n"):
            self.assertEqual(self.small(f"platform.noise={self.write('saved.out', content)}")["time"], expected["time"])
        self.close(self.small(f"platform.noise={self.write('two.out', 2 * clean)}")["noise"]["rate"],
                   expected["noise"]["rate"])

    def test_mistakes(self):
        for pattern, content in [("t.out:2: expected", "1 2\nthree 4\n"), ("t.out:2: expected", "1 2\n300 -4\n"),
                                 ("t.out:3: this starts before", "100 2\n300 4\n200 1\n"),
                                 ("t.out:1: .*fewer than two", "# none\n"), ("nanoseconds", "0 99\n100 99\n")]:
            self.refused(pattern, "run", "small.ini", *sets(f"platform.noise={self.write('t.out', content)}"))
        rate = "platform.noise-rate=100"
        for pattern, *settings in [("No such file", "platform.noise=none.out"), ("in noise-length", rate),
                                   ("only one of them", *NOISE, "platform.noise=t.out"),
                                   ("add up to 90%", rate, "platform.noise-length=1us: 80%, 2us: 10%"),
                                   ("unit", rate, "platform.noise-length=16"),
                                   ("take 100%", rate, "platform.noise-length=10ms")]:
            self.refused(pattern, "run", "small.ini", *sets(*settings))


if __name__ == "__main__":
    main()
