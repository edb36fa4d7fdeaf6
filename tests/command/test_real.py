"""esrsim-mpi on real processes, against the simulator."""
import json
from pathlib import Path
from support import ESRSIM, MPIRUN, Case, main, sets

REAL = Path(ESRSIM).with_name("esrsim-mpi")
JOB = ["job.nodes=4", "resilience.copies=2"]


class Real(Case):
    def real(self, processes, *words, **options):
        return self.call(MPIRUN, "-n", processes, REAL, *words, **options)

    def test_a_real_run_is_the_simulated_one(self):
        for status, *settings in [
            (0, "solver.preconditioner=fsai"),
            (0, "failure.nodes=1-2", "failure.progress=50%"),
            (0, "failure.ranks=0", "failure.iteration=5", "failure.phase=inside-exchange", "solver.method=bicgstab"),
            (
                0,
                "failure.a.ranks=3",
                "failure.a.iteration=9",
                "failure.a.phase=second-reduction",
                "failure.b.during=a",
                "failure.b.step=restore",
                "failure.b.ranks=1",
            ),
            (0, "failure.nodes=2", "failure.iteration=9", "resilience.strategy=checkpoint", "resilience.interval=4"),
            (
                0,
                "failure.nodes=1",
                "failure.iteration=9",
                "failure.phase=inside-exchange",
                "solver.method=pipelined-pcg",
                "solver.overlap=on",
                "problem.partition=rcm",
            ),
            (0, "problem.matrix=hpcg:5", "problem.size=per-rank", "failure.nodes=2", "failure.iteration=4"),
            (3, "failure.nodes=0-2", "failure.iteration=3"),
            (4, "solver.max-iterations=3"),
        ]:
            with self.subTest(settings):
                simulated = self.small(*JOB, *settings, status=status)
                done = self.real(5, "run", "small.ini", "--json", *sets(*JOB, *settings), status=status)
                real = json.loads(done.stdout)
                for field in ("status", "iterations", "iterations_begun", "reference_iterations", "recovery_count"):
                    self.assertEqual(real[field], simulated[field], field)
                for ours, theirs in zip(real["recoveries"], simulated["recoveries"]):
                    for field in ("iteration", "nodes", "resumed_at", "attempts"):
                        self.assertEqual(ours[field], theirs[field], field)
                    self.assertGreaterEqual(min(ours["time"].values()), 0)
                self.assertEqual(real["engine"], "mpi")
                self.assertGreater(real["time"]["total"], real["time"]["recovery"])
                if status == 0:
                    self.assertLess(real["true_residual"], 2e-8)

    def test_the_solution_is_written(self):
        self.assertIn("measured", self.real(4, "run", "small.ini", *sets(*JOB), "--solution", "x").stdout)
        x = [float(word) for word in self.read("x").split()[7:]]
        self.assertEqual(len(x), 32 * 32)
        self.assertLess(max(abs(value - 1) for value in x), 1e-6)

    def test_a_mistake_is_told_once(self):
        for pattern, *settings in [("16 ranks, but only 2",), ("no common clock", "job.nodes=2", "random.node-mtbf=1s"),
                                   ("No such file", "job.nodes=2", "problem.matrix=absent.mtx")]:
            done = self.real(2, "run", "small.ini", *sets("resilience.copies=1", *settings), status=2)
            self.assertEqual((done.stdout, done.stderr.count(pattern)), ("", 1), done.stderr)
        self.assertIn("two processes", self.real(1, "calibrate", "--platform", "p.ini", status=2).stderr)

    def test_deaths_need_ulfm(self):
        self.assertIn("--with-ft ulfm", self.real(4, "run", "small.ini", "--kill", *sets(*JOB), status=2).stderr)
        self.assertIn("--with-ft ulfm", self.call(MPIRUN, "-n", 3, REAL.with_name("example_survive"), status=1).stderr)

    def test_a_calibration_is_a_platform(self):
        found = json.loads(self.real(2, "calibrate", "--platform", "here.ini", "--json").stdout)
        measured = {key["key"] for key in found["keys"] if not key["assumed"]}
        self.assertLessEqual({"bandwidth", "memory-bandwidth", "speed", "message-delay", "index-time"}, measured)
        self.assertEqual(self.small("platform.file=here.ini")["warnings"], [])


if __name__ == "__main__":
    main()
