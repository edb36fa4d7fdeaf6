"""Timed solves and allreduces of a made-up machine must give that machine back, however they were saved."""
import json
from support import DATA, Case, main, sets

JOB = """[platform]
down = 8,16
up = 1,8
memory-bandwidth = 40GB/s
speed = 80Gf
[job]
ranks-per-node = 4
[problem]
matrix = poisson3d:96
partition = boxes
[solver]
preconditioner = jacobi
"""
TRUTH = ["platform.work-factor=1.7", "platform.reduction-overhead=9us"]
HPCG_JOB = ["problem.matrix=hpcg:16", "problem.size=per-rank", "solver.preconditioner=multigrid"]
RUNS = [(1, 0.0104), (2, 0.0053), (4, 0.0029)]
CSV = "nodes,ranks-per-node,iteration-time\n" + "".join(f"{nodes},4,{time}\n" for nodes, time in RUNS)


def hpcg(grid, box, seconds, yaml=False):
    sections = {"Machine Summary": {"Distributed Processes": grid[0] * grid[1] * grid[2], "Threads per processes": 1},
                "Global Problem Dimensions": {f"Global n{a}": g * box for a, g in zip("xyz", grid)},
                "Processor Dimensions": {f"np{a}": g for a, g in zip("xyz", grid)},
                "Local Domain Dimensions": {"nx": box, "ny": box, "Lower ipz": 0, "nz": box},
                "Iteration Count Information": {"Total number of reference iterations": 100,
                                                "Total number of optimized iterations": 104},
                "Benchmark Time Summary": {"Optimization phase": 1, "DDOT": 2, "Total": 104 * seconds},
                "GFLOP/s Summary": {"Total with convergence overhead": 7}}
    return "HPCG-Benchmark\n" + "".join(
        f"{name}: \n" + "".join(f"  {key}: {value}\n" for key, value in keys.items()) if yaml else
        f"{name}=\n" + "".join(f"{name}::{key}={value}\n" for key, value in keys.items())
        for name, keys in sections.items())


def petsc(ranks, seconds, reason=True):
    def event(name, count, time):
        return f"{name:<16}{count:8} 1.0 {time:.4e} 1.0 1.00e+00 1.0 0.0e+00 0.0e+00 0.0e+00  0  0  0  0  0\n"

    return "Linear solve converged due to CONVERGED_RTOL iterations 200\n" * reason + \
        f"./cg on a linux-c-opt named n001 with {ranks} processors, by user Mon Jan  6 10:00:00 2025\n" \
        f"--- Event Stage 0: Main Stage\n\n{event('MatAssemblyEnd', 1, 9)}\n--- Event Stage 1: Solve\n\n" + \
        event("VecTDot", 400, 1) + event("KSPSolve", 1, 200 * seconds) + event("PCApply", 201, 1)


def osu_allreduce(seconds):
    return f"# OSU MPI Allreduce Latency Test v5.6.2\n# Size       Avg Latency(us)\n4 {9e5 * seconds:.2f}\n" \
        f"8 {1e6 * seconds:.2f}\n16 99.00\n"


def imb_allreduce(ranks, seconds):
    return f"#---\n# Benchmarking Allreduce \n# #processes = {ranks} \n#---\n #bytes #repetitions t_min[usec] " \
        f"t_max[usec] t_avg[usec]\n 0 1000 0.04 0.05 0.04\n 8 1000 0.01 999.00 {1e6 * seconds:.2f}\n"


class Fit(Case):
    def setUp(self):
        super().setUp()
        self.write("job.ini", JOB)

    def words(self, files, settings=(), flag="--solves"):
        flags = [word for k, content in enumerate(files) for word in (flag, self.write(f"{k}.txt", content))]
        return ["calibrate", "--scenario", "job.ini", *flags, "--platform", "p.ini", *sets(*settings)]

    def fit(self, *files, settings=(), extra=(), flag="--solves", **env):
        found = json.loads(self.esrsim(*self.words(files, settings, flag), *extra, "--json", **env).stdout)
        self.keys = {key["key"]: key for key in found["keys"]}
        self.warnings = {warning["code"] for warning in found["warnings"]}
        return found

    def measured(self, *files, settings=()):
        points = self.fit(*files, settings=["platform.down=4,1", "platform.up=1,1", *settings])["solves"]
        return [(point["nodes"], round(point["measured"], 8)) for point in points if point["measured"]]

    def iteration(self, nodes, *settings):
        short, long = (self.result("run", "job.ini", f"job.nodes={nodes}", "simulation.mode=skeleton", *settings,
                                   "resilience.strategy=none", "simulation.engine=direct", f"solver.iterations={count}")
                       for count in (10, 20))
        return (long["time"]["total"] - short["time"]["total"]) / 10

    def table_of(self, counts, *settings):
        return "nodes,iteration-time\n" + "".join(f"{nodes},{self.iteration(nodes, *settings)}\n" for nodes in counts)

    def test_small_runs_give_the_machine_back_and_predict_large_ones(self):
        found = self.fit(self.table_of((1, 2, 4, 8, 16, 32), *TRUTH), settings=["platform.cache-size=0"])
        for key, truth in (("work-factor", 1.7), ("reduction-overhead", 9)):
            low, value, high = (float(self.keys[key][field].split()[0]) for field in ("low", "value", "high"))
            self.close(value, truth, 0.06)
            self.assertTrue(low < truth < high and self.keys[key]["origin"] == "fitted", self.keys[key])
        self.assertEqual((self.keys["memory-bandwidth"]["value"], self.keys["memory-bandwidth"]["origin"]),
                         ("40GB/s", "given"))
        self.assertEqual([point["nodes"] for point in found["solves"] if point["held_out"]], [16, 32])
        for point in found["solves"]:
            truth = self.iteration(point["nodes"], *TRUTH)
            self.close(point["simulated"], self.iteration(point["nodes"], "platform.file=p.ini"), 1e-3)
            self.close(point["simulated"], truth, 0.04)
            self.assertTrue(point["low"] < truth < point["high"])
        self.assertEqual(found["solves"][-1]["nodes"], 128)

    def test_a_run_that_is_held_out_does_not_enter_its_prediction(self):
        usual, slow = (self.fit(CSV.replace("0.0029", time)) for time in ("0.0029", "0.0058"))
        self.assertEqual(usual["solves"][2]["held_out"], slow["solves"][2]["held_out"])
        self.close(slow["fits"][-1]["worst_error"], 1 - slow["solves"][2]["held_out"] / 0.0058)

    def test_caches_explain_scaling_that_is_better_than_linear(self):
        caches = ["platform.cache-size=30MB", "platform.cache-bandwidth=45GB/s", "platform.cache-steepness=2"]
        self.fit(self.table_of((1, 2, 4, 8, 16), *caches))
        self.assertEqual(self.keys["cache-size"]["origin"], "fitted")
        self.close(float(self.keys["cache-size"]["value"].removesuffix(" MB")), 30, 0.15)

    def test_it_says_what_the_runs_cannot_determine(self):
        large = "problem.matrix=poisson3d:400"
        self.fit(self.table_of((1, 2), large, *TRUTH), settings=[large])
        self.assertEqual([self.keys[key]["assumed"] for key in ("work-factor", "cache-size", "reduction-overhead")],
                         [False, True, True])
        self.assertIn("untested-fit", self.warnings)

    def test_a_job_far_from_the_runs_gets_a_warning(self):
        self.fit(CSV)
        for far, *settings in [(False, "job.nodes=16"), (True, "job.nodes=32"),
                               (True, "job.nodes=4", "problem.matrix=poisson3d:8")]:
            run = self.result("run", "job.ini", "platform.file=p.ini", "simulation.mode=skeleton",
                              "solver.iterations=1", *settings)
            self.assertEqual("outside-calibration" in {warning["code"] for warning in run["warnings"]}, far)

    def test_the_same_bytes_on_any_number_of_cores(self):
        self.assertEqual(self.fit(CSV, ESRSIM_THREADS="1"), self.fit(CSV, ESRSIM_THREADS="3"))

    def test_tables_as_they_are_saved(self):
        rows = "".join(f"{1e3 * time:.1f};{nodes}\n" for nodes, time in reversed(RUNS))
        for content in (CSV.replace("\n", "\r\n").encode("utf-16"), "\ufeff# ours\n" + CSV.replace(",", "\t") + "\n",
                        "Iteration time (ms);Nodes\n" + rows.replace(".", ","), CSV + "2,4,1\n2,4,0.001\n",
                        "ranks,iteration_time\n" + "".join(f'{4 * n},"{1e6 * t:.0f} us"\n' for n, t in RUNS)):
            self.assertEqual(self.measured(content), RUNS)
        self.measured(CSV.replace("\n", ",gcc\n"))
        self.assertIn("unused-column", self.warnings)

    def test_logs_of_petsc(self):
        for reason in (True, False):
            logs = [petsc(4 * nodes, time, reason) for nodes, time in RUNS]
            self.assertEqual((self.measured(*logs), self.measured("module load\n".join(logs))), (RUNS, RUNS))

    def test_logs_of_petsc_that_could_mislead(self):
        single_reduction = petsc(4, 0.0201, False).replace("     400", "       3")
        self.assertEqual((self.measured(single_reduction), "iterations-counted" in self.warnings), ([(1, 0.02)], True))
        self.measured(petsc(4, 0.02).replace("VecTDot", "PCSetUp"))
        self.assertIn("set-up-included", self.warnings)

    def test_the_output_of_hpcg(self):
        for yaml in (False, True):
            logs = [hpcg((2, 2, nodes), 24, time, yaml) for nodes, time in RUNS]
            self.assertEqual(self.measured(*logs, settings=HPCG_JOB), RUNS)
            self.assertEqual(self.keys["calibrated-rows"]["value"], "13824, 13824")

    def test_the_report_has_the_fit(self):
        self.fit(CSV, extra=["--out", "o"])
        self.esrsim("report", "o")
        for word in ("measured", "prediction", "90% band", "held out", "<svg"):
            self.assertIn(word, self.read("o/report.html"))

    def test_allreduces_give_the_overhead_of_a_round(self):
        """With one rank a node, a round under one leaf is two links and the overhead."""
        job = ["job.ranks-per-node=1", "platform.latency=1us", "platform.bandwidth=1e15B/s"]
        times = {2 ** rounds: rounds * (2e-6 + 1.5e-6) for rounds in (1, 2, 3)}
        self.fit("".join(imb_allreduce(*run) for run in times.items()), settings=job, flag="--allreduce")
        self.assertEqual(self.keys["reduction-overhead"]["value"], "1.5 us")
        names = [word for nodes, time in times.items()
                 for word in ("--allreduce", f"{self.write(f'osu{nodes}', osu_allreduce(time))}@{nodes}")]
        self.fit(settings=job, extra=names)
        self.assertEqual((self.keys["reduction-overhead"]["value"], self.warnings), ("1.5 us", set()))
        self.fit(osu_allreduce(times[2]), settings=job, flag="--allreduce")
        self.assertEqual((self.keys["reduction-overhead"]["value"], self.warnings), ("1.5 us", {"nodes-assumed"}))

    def test_solves_leave_alone_what_allreduces_gave(self):
        self.fit(imb_allreduce(8, 2e-5), flag="--allreduce")
        alone = self.keys["reduction-overhead"]
        self.fit(CSV, extra=["--allreduce", self.write("imb", imb_allreduce(8, 2e-5))])
        self.assertEqual(self.keys["reduction-overhead"], alone)
        self.close(self.iteration(2, "platform.file=p.ini", "problem.matrix=poisson2d:1", "problem.partition=rows"),
                   2 * 2e-5, 0.01)

    def test_a_given_cache_gets_its_bandwidth(self):
        self.fit(CSV, settings=["platform.cache-size=30MB"])
        self.assertEqual((self.keys["cache-size"]["origin"], "low" in self.keys["cache-bandwidth"]), ("given", True))

    def test_a_real_series(self):
        if not DATA.is_dir():
            self.skipTest("no measured solves; set ESRSIM_TEST_DATA")
        lines = (DATA / "measured/tealeaf-catalyst.csv").read_text().splitlines(True)
        found = self.fit("".join(lines[:5]), settings=[
            "problem.matrix=poisson2d:4000", "solver.preconditioner=none", "platform.memory-bandwidth=220GB/s",
            "platform.speed=440Gf", "platform.down=8,4"])
        for point, line in zip(found["solves"], lines[1:], strict=True):
            self.close(1e6 * point["simulated"], float(line.split(",")[2]), 0.25)

    def test_mistakes(self):
        head = "nodes,ranks-per-node,iteration-time\n"
        for pattern, content in [
                ("0.txt:1: this is neither", "a,b\n1,2\n"), ("0.txt:1: .*lists no run", head),
                ("0.txt:3: 'two' is no number of nodes", head + "1,4,1ms\ntwo,4,1ms\n"),
                ("0.txt:2: this row has 2 fields", head + "1,4\n"), ("0.txt:2: the time 'soon'", head + "1,4,soon\n"),
                ("0.txt:2: an iteration cannot take 0 s", head + "1,4,0\n"),
                ("0.txt:2: .*only 128 nodes", head + "129,4,1ms\n"), ("0.txt:2: 6 ranks do not fill", petsc(6, 1)),
                ("0.txt:2: .*cut short", petsc(4, 1).partition("KSPSolve")[0]),
                ("0.txt:3: .*cut short", hpcg((2, 2, 1), 16, 1).partition("Benchmark Time")[0]),
                ("0.txt:3: HPCG's job has", hpcg((2, 2, 1), 16, 1))]:
            self.refused(pattern, *self.words([content]))
        self.refused("0.txt.*osu_allreduce", *self.words([CSV], flag="--allreduce"))
        self.refused("with --scenario", "calibrate", "--solves", "0.txt", "--platform", "p.ini")
        self.refused("overwrite an input", *self.words([CSV]), "--platform", "job.ini")
        self.assertFalse((self.dir / "p.ini").exists())


if __name__ == "__main__":
    main()
