"""libesr on processes that get SIGKILL. $ESRSIM_CASES sets the number of random runs."""
import collections
import contextlib
import json
import math
import os
import random
import signal
import subprocess
import sys
import time
from pathlib import Path
from support import ESRSIM, MPIRUN, Case, main, sets

BUILD = Path(ESRSIM).parent
ULFM = ["--with-ft", "ulfm"]
PROCESSES, ROWS, PATIENCE = 8, 60, 60
CONVERGED, STATE_LOST, BAD_INPUT = 0, 1, 4


def is_fatal(lost, ranks, copies):
    """An inner row of a rank is only on its backups: the next rank, the one before, the second next, and so on."""
    return any({(rank + step) % ranks for step in (1, -1, 2)[:copies]} <= lost for rank in lost)


def residual(x):
    exact = [math.sin(i * i) for i in range(len(x))]
    b, r = ([2 * v[i] - sum(v[max(i - 1, 0):i]) - sum(v[i + 1:i + 2]) for i in range(len(v))]
            for v in (exact, [e - value for e, value in zip(exact, x)]))
    return math.hypot(*r) / math.hypot(*b)


def stop(job):
    """Open MPI's mpirun can stay after all its processes have aborted, and then ignores SIGTERM."""
    job.terminate()
    with contextlib.suppress(subprocess.TimeoutExpired):
        job.wait(5)
    job.kill()


class Deaths(Case):
    def logs(self):
        paths = [self.dir / f"{process}.log" for process in range(PROCESSES)]
        return [
            [json.loads(line) for line in path.read_text().split("\n")[:-1]] if path.exists() else [] for path in paths
        ]

    def launch(self, ranks, settings, kills=()):
        """Kills each process after its delay. Gives the logs, and how long it took until there was an outcome."""
        for path in self.dir.glob("*.log"):
            path.unlink()
        usual = [] if "preconditioner=own" in settings else ["preconditioner=jacobi"]
        words = [MPIRUN, *ULFM, "-n", str(PROCESSES), BUILD / "killable_solve", str(ranks), *usual, *settings]
        with contextlib.ExitStack() as stack, open(self.dir / "output", "w") as output:
            job = stack.enter_context(
                subprocess.Popen(words, cwd=self.dir, stdin=subprocess.DEVNULL, stdout=output, stderr=output)
            )
            stack.callback(stop, job)
            deadline = time.monotonic() + PATIENCE
            while not all(self.logs()) and job.poll() is None and time.monotonic() < deadline:
                time.sleep(0.001)
            began, handles = time.monotonic(), {}
            for _, process in kills:
                with contextlib.suppress(ProcessLookupError):
                    handles[process] = os.pidfd_open(self.logs()[process][0]["pid"])
                    stack.callback(os.close, handles[process])
            for delay, process in kills:
                time.sleep(delay)
                with contextlib.suppress(ProcessLookupError, KeyError):
                    signal.pidfd_send_signal(handles[process], signal.SIGKILL)
            while (
                not any("outcome" in line for log in self.logs() for line in log)
                and job.poll() is None
                and time.monotonic() < deadline
            ):
                time.sleep(0.005)
            took = time.monotonic() - began
            job.wait(max(deadline - time.monotonic(), 1))
        return self.logs(), took

    def verdict(self, logs, ranks, copies, killed):
        """Checks that all ended alike, and as the count of copies and spares says."""
        for process, log in enumerate(logs):
            self.assertTrue(process in killed or "ended" in log[-1], f"process {process}: {self.read('output')}")
        ends = [line for log in logs for line in log if "outcome" in line]
        self.assertEqual(len({(end["outcome"], end["message"], end["iterations"]) for end in ends}), 1, ends)
        parts = {end["rank"]: end for end in ends if end["rank"] >= 0}
        together = collections.defaultdict(set)
        for line in (line for log in logs for line in log if line.get("iteration", 0) > 0):
            together[line["failures"]].add(line["joined"])
        self.assertFalse(copies and any(is_fatal(lost, ranks, copies) for lost in together.values()), together)
        if ends[0]["outcome"] == CONVERGED:
            self.assertEqual([end["place"] for end in ends], [end["rank"] for end in ends])
            if len(parts) < ranks:
                self.assertTrue(
                    all(
                        abs(value - math.sin((rank * ROWS + i) ** 2)) < 1e-3
                        for rank in parts
                        for i, value in enumerate(parts[rank]["x"])
                    )
                )
                return "converged, and killed after that"
            self.assertLess(residual([value for rank in range(ranks) for value in parts[rank]["x"]]), 2e-8)
            return "converged"
        self.assertEqual(ends[0]["outcome"], STATE_LOST, ends[0]["message"])
        if "spare" in ends[0]["message"]:
            self.assertGreater(len(killed), PROCESSES - ranks)
            return "no spare"
        self.assertTrue(
            copies
            and is_fatal({rank for rank in range(ranks) if rank not in parts or parts[rank]["blank"]}, ranks, copies),
            ends,
        )
        return "no copy"

    def test_an_error_that_is_no_death_ends_the_job(self):
        logs, _ = self.launch(6, ["copies=1", "fail=2:20"])
        self.assertRegex(self.read("output"), "libesr: an MPI call has failed, and no process has died: MPI_ERR_INTERN")
        self.assertEqual([line for log in logs for line in log if "outcome" in line], [])

    def test_at_given_moments(self):
        for expected, copies, *deaths in [
            ("converged", 1, "0:20"),
            ("converged", 2, "1:20", "2:20"),
            ("no copy", 1, "1:20", "2:20"),
            ("converged", 1, "1:20", "2:60", "5:90"),
            ("converged", 1, "0:-2", "6:-2", "3:-1"),
            ("converged", 1, "2:20", "5:-1"),
            ("no spare", 1, "0:9", "1:19", "2:29", "3:39"),
        ]:
            with self.subTest(deaths):
                logs, _ = self.launch(5, [f"copies={copies}", *(f"die={death}" for death in deaths)])
                self.assertEqual(self.verdict(logs, 5, copies, {int(death[0]) for death in deaths}), expected)

    def test_inside_the_callers_preconditioner(self):
        for deaths in (["2:20"], ["2:-4"], ["2:-6"], ["1:-6", "3:-6"], ["0:9", "2:-5"], ["0:9", "5:-4"]):
            with self.subTest(deaths):
                logs, _ = self.launch(5, ["copies=2", "preconditioner=own", *(f"die={death}" for death in deaths)])
                self.assertEqual(self.verdict(logs, 5, 2, {int(death[0]) for death in deaths}), "converged")

    def test_multigrid(self):
        for settings in (["preconditioner=amg"], ["preconditioner=multigrid", "grid=300x1", "process-grid=5x1"]):
            logs, _ = self.launch(5, ["copies=2", "die=1:3", "die=2:3", *settings])
            self.assertEqual(self.verdict(logs, 5, 2, {1, 2}), "converged")

    def test_boomeramg(self):
        if not (BUILD / "example_boomeramg").exists():
            self.skipTest("hypre is not installed")
        self.assertIn("after 1 failure: x[0] = 1.000000",
                      self.call(MPIRUN, *ULFM, "-n", 5, BUILD / "example_boomeramg", "kill", status=None).stdout)

    def test_a_replacement_with_other_rows(self):
        logs, _ = self.launch(6, ["die=1:20", "rows=59"])
        self.assertEqual([(line["outcome"], line["message"]) for log in logs for line in log if "outcome" in line],
                         [(BAD_INPUT, "rank 1 was loaded again with 59 rows, but had 60")] * 7)

    def test_at_random_times(self):
        span, tally = self.launch(5, [])[1], collections.Counter()
        for seed in range(int(os.environ.get("ESRSIM_CASES", 8))):
            r = random.Random(seed)
            ranks, copies = r.choice([4, 5, 5, 6]), r.choice([1, 1, 2, 3])
            strategy = r.choice(["esr"] * 4 + ["esrp", "checkpoint", "interpolate", "restart"])
            settings = [
                f"copies={copies}",
                f"strategy={strategy}",
                f"interval={r.choice([1, 2, 9])}",
                f"overlap={r.choice(['off', 'on'])}",
                f"method={r.choice(['pcg', 'pcg', 'pipelined-pcg', 'spcg'] + ['s-step-pcg'] * (strategy != 'esrp'))}",
            ]
            if "method=pcg" in settings:
                settings += r.choice([[], ["reconstruction=accumulate", "stored=lean"], ["preconditioner=own"],
                                      ["preconditioner=own"]])
            kills = [(r.choice([0, r.uniform(0, 0.06), r.uniform(0, span / 2)]) if k else r.uniform(0, span), process)
                     for k, process in enumerate(r.sample(range(PROCESSES), r.randint(1, 4)))]
            with self.subTest(seed=seed, ranks=ranks, settings=settings, kills=kills):
                logs, _ = self.launch(ranks, settings, kills)
                tally[
                    self.verdict(
                        logs,
                        ranks,
                        copies * (strategy not in ("interpolate", "restart")),
                        {process for _, process in kills},
                    )
                ] += 1
                tally["replacements"] += sum("joined" in line for log in logs for line in log)
        print(dict(tally))

    def rebalanced(self, settings, killed, kills=()):
        """Checks that all ended alike, with even shares of a solution or for want of a copy. Gives one's end."""
        logs, _ = self.launch(PROCESSES, ["replacement=rebalance", *settings], kills)
        for process, log in enumerate(logs):
            self.assertTrue(process in killed or "ended" in log[-1], f"process {process}: {self.read('output')}")
        ends = [line for log in logs for line in log if "outcome" in line]
        self.assertEqual(len({(end["outcome"], end["message"], end["iterations"]) for end in ends}), 1, ends)
        if ends[0]["outcome"] == CONVERGED:
            self.assertLess(max(abs(value - math.sin((end["first"] + i) ** 2))
                                for end in ends for i, value in enumerate(end["x"])), 1e-3)
            self.assertLessEqual(max(len(end["x"]) for end in ends) - min(len(end["x"]) for end in ends), 1)
        if ends[0]["outcome"] == CONVERGED and not kills:
            self.assertEqual([end["place"] for end in ends], list(range(PROCESSES - len(killed))))
            self.assertLess(residual([value for end in ends for value in end["x"]]), 2e-8)
        return ends[0]

    def test_rebalancing(self):
        undisturbed = self.rebalanced([], ())["iterations"]
        for *settings, deaths in [
            ["copies=1", "0:20"],
            ["copies=2", "1:20 2:20"],
            ["copies=1", "1:20 2:60 7:90"],
            ["copies=2", "3:20 4:-7"],
            ["copies=1", "0:-2 3:-1"],
            ["copies=1", "0:9 1:19 2:29 3:39 4:49 5:59 6:69"],
            ["copies=2", "strategy=checkpoint", "interval=7", "1:20 2:20"],
            ["copies=2", "method=s-step-pcg", "1:20 2:20 5:40"],
            ["copies=2", "preconditioner=own", "1:-6 3:-5"],
            ["copies=2", "preconditioner=amg", "1:3"],
            ["strategy=interpolate", "1:20 5:20"],
        ]:
            with self.subTest(settings=settings, deaths=deaths):
                end = self.rebalanced([*settings, *(f"die={death}" for death in deaths.split())],
                                      {int(death[0]) for death in deaths.split()})
                self.assertEqual(end["outcome"], CONVERGED, end["message"])
                if settings[1:] in ([], ["strategy=checkpoint", "interval=7"]) and "copies" in settings[0]:
                    self.close(end["iterations"], undisturbed, 0.02)
        self.assertIn("no copy", self.rebalanced(["copies=1", "die=1:20", "die=2:20"], {1, 2})["message"])
        self.assertEqual(self.rebalanced(["die=1:20", "rows=59"], {1})["message"],
                         "rank 0 was loaded with 68 rows, but was asked for 69")

    def test_rebalancing_at_random_times(self):
        span = self.launch(PROCESSES, [])[1]
        for seed in range(int(os.environ.get("ESRSIM_CASES", 4))):
            r = random.Random(seed)
            settings = ["copies=3", *r.choice([[], ["method=s-step-pcg"], ["strategy=checkpoint", "interval=9"],
                                               ["preconditioner=own"], ["strategy=esrp", "interval=9"]])]
            kills = [(r.choice([0, r.uniform(0, 0.06)]) if k else r.uniform(0, span), process)
                     for k, process in enumerate(r.sample(range(PROCESSES), r.randint(1, 3)))]
            with self.subTest(seed=seed, settings=settings, kills=kills):
                end = self.rebalanced(settings, {process for _, process in kills}, kills)
                self.assertEqual(end["outcome"], CONVERGED)

    def test_the_library_without_deaths(self):
        self.assertEqual(self.call(MPIRUN, *ULFM, "-n", 4, BUILD / "test_mpi").stdout, "")

    def test_the_example(self):
        self.assertIn(
            "process 4 is rank 0 now: x[0] = 1.000000",
            self.call(MPIRUN, *ULFM, "-n", 5, BUILD / "example_survive", status=None).stdout,
        )

    def killed(self, processes, *settings):
        done = self.call(
            MPIRUN,
            *ULFM,
            "-n",
            processes,
            BUILD / "esrsim-mpi",
            "run",
            "small.ini",
            "--kill",
            "--json",
            "--solution",
            "x",
            *sets("job.nodes=4", "resilience.copies=2", *settings),
            status=None,
        )
        self.assertTrue(done.stdout, done.stderr)
        return json.loads(done.stdout)

    def test_a_scenario_takes_the_simulated_iterations(self):
        for settings in [
            ["failure.nodes=0-1", "failure.progress=50%"],
            [
                "failure.a.ranks=0",
                "failure.a.iteration=5",
                "failure.b.ranks=0",
                "failure.b.iteration=15",
                "solver.method=bicgstab",
            ],
            [
                "failure.a.ranks=3",
                "failure.a.iteration=9",
                "failure.b.during=a",
                "failure.b.step=restore",
                "failure.b.ranks=1",
            ],
            ["failure.nodes=2", "failure.iteration=9", "failure.phase=before-exchange", "solver.method=pipelined-pcg"],
            ["job.nodes=3", "failure.nodes=0-2", "failure.iteration=9", "resilience.strategy=restart"],
            ["failure.nodes=2", "failure.iteration=9", "resilience.strategy=interpolate", "problem.partition=metis"],
        ]:
            with self.subTest(settings):
                real, simulated = self.killed(7, *settings), self.solution(
                    "small.ini", "job.nodes=4", "resilience.copies=2", *settings
                )
                self.assertEqual(self.read("x"), simulated)
                simulated = self.small("job.nodes=4", "resilience.copies=2", *settings)
                for field in ("status", "iterations", "iterations_begun", "recovery_count", "true_residual"):
                    self.assertEqual(real[field], simulated[field], field)
                self.assertGreater(real["time"]["total"], real["time"]["recovery"])
                self.assertGreater(min(real["time"]["detection"], real["time"]["respawn"]), 0)
                calibrated = self.small(
                    "job.nodes=4",
                    "resilience.copies=2",
                    *settings,
                    *(f"{key}={value}" for key, value in real["measured"].items()),
                )
                self.close(calibrated["time"]["respawn"], real["time"]["respawn"], 0.01)

    def test_a_scenario_that_is_not_survived(self):
        self.assertIn("no copy", self.killed(7, "failure.nodes=0-2", "failure.iteration=3")["message"])
        self.assertIn("1 spare", self.killed(5, "failure.nodes=0-1", "failure.iteration=3")["message"])


if __name__ == "__main__":
    if "MPIX_Comm_shrink" not in subprocess.check_output(["nm", "-D", BUILD / "algo/libesr.so"], text=True):
        print("skipped: this MPI has no ULFM; try ./dev in trixie test")
        sys.exit(77)
    main()
