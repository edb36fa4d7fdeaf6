"""Multigrid and accumulation against the reference HPCG, and on matrices of the SuiteSparse collection."""
import csv
import math
from support import DATA, Case, main

# The iterations of CG with PyAMG 5.3's smoothed aggregation at its defaults, on one process.
PYAMG = {"1138_bus": 34, "Muu": 6, "Trefethen_20000": 2, "apache1": 53, "bcsstk17": 405, "bcsstk18": 166,
         "cvxbqp1": 780, "ex15": 187, "jnlbrng1": 10, "nasa4704": 627, "s1rmq4m1": 131, "shallow_water1": 4}


class MultigridData(Case):
    def run_on(self, name, *settings):
        return self.result("run", "default.ini", f"problem.matrix={DATA}/spd/{name}.mtx.gz", "simulation.engine=direct",
                           *settings)

    def test_the_residuals_of_hpcg(self):
        for row in csv.DictReader((DATA / "hpcg-residuals.csv").read_text().splitlines()):
            run = self.small(f"problem.matrix=hpcg:{row['box']}", "problem.size=per-rank", "resilience.strategy=none",
                             f"problem.process-grid={row['process_grid']}", "solver.preconditioner=multigrid",
                             f"job.nodes={math.prod(map(int, row['process_grid'].split('x')))}",
                             f"solver.iterations={row['iteration']}")
            self.close(run["residual"], float(row["scaled_residual"]), 1e-8)

    def test_amg_on_one_rank(self):
        for name, iterations in PYAMG.items():
            run = self.run_on(name, "solver.preconditioner=amg", "job.nodes=1", "resilience.strategy=none")
            self.assertLessEqual(run["iterations"], 1.5 * iterations, name)

    def test_accumulation_after_8_of_128_ranks_are_lost(self):
        for name, iterations in PYAMG.items():
            for preconditioner in ("block-jacobi", "amg"):
                with self.subTest(name=name, preconditioner=preconditioner):
                    run = self.run_on(name, f"solver.preconditioner={preconditioner}", "resilience.copies=8",
                                      "resilience.reconstruction=accumulate", "failure.nodes=64-71",
                                      "failure.progress=50%")
                    self.close(run["iterations"], run["reference_iterations"], 0.03, 2)
                    self.assertLess(run["true_residual"], 1e-8)
                    self.assertEqual([recovery["inner_iterations"] for recovery in run["recoveries"]], [0])
                    if preconditioner == "amg":
                        self.assertLessEqual(run["reference_iterations"], 1.5 * iterations)


if __name__ == "__main__":
    main(needs_data=True)
