"""Solves of a fixed length, against solves that stop for other reasons."""
from support import Case, main, sets

METHODS = ["pcg", "spcg", "pipelined-pcg", "bicgstab", "jacobi", "gauss-seidel", "sor", "ssor"]
LOSS = ["failure.progress=50%", "failure.nodes=5-6"]


class FixedLength(Case):
    def test_it_is_the_solve_that_converges_there(self):
        converged = self.small(*LOSS)
        fixed = self.small(*LOSS, f"solver.iterations={converged['iterations']}")
        self.assertEqual((fixed["status"], fixed["reference_status"]), ("completed", "completed"))
        for field in ("time", "overhead", "iterations", "true_residual", "warnings"):
            self.assertEqual(fixed[field], converged[field], field)

    def test_it_ends_with_the_x_of_a_solve_that_is_cut_off(self):
        for method in METHODS:
            with self.subTest(method):
                self.assertEqual(self.solution("small.ini", f"solver.method={method}", "solver.iterations=7"),
                                 self.solution("small.ini", f"solver.method={method}", "solver.max-iterations=7",
                                               status=4))

    def test_it_goes_on_far_past_convergence(self):
        for method in METHODS:
            for matrix in ("poisson2d:6", "poisson2d:1"):
                with self.subTest(method=method, matrix=matrix):
                    run = self.small(f"problem.matrix={matrix}", f"solver.method={method}", "solver.iterations=900",
                                     "failure.iteration=800", "failure.nodes=0")
                    self.assertEqual((run["status"], run["iterations"], run["recovery_count"]), ("completed", 900, 1))
                    self.assertLess(run["true_residual"], 1e-12)

    def test_full_mode_agrees(self):
        fast, full = (self.small(*LOSS, "solver.iterations=12", f"simulation.mode={mode}") for mode in ("fast", "full"))
        self.assertEqual(fast["true_residual"], full["true_residual"])
        self.close(fast["time"]["total"], full["time"]["total"], 1e-3)

    def test_inner_solves(self):
        for inner, exact in ((2, False), (300, True)):
            run = self.small(*LOSS, "solver.iterations=90", f"resilience.inner-iterations={inner}")
            self.assertEqual(run["recoveries"][0]["inner_iterations"], inner)
            self.assertEqual(run["true_residual"] < 1e-8, exact)

    def test_the_other_commands(self):
        fixed = "solver.iterations=30"
        sweep = self.result("sweep", "small.ini", fixed, "sweep.seeds=2", "random.node-mtbf=1y", extra=["--out", "a"])
        self.assertEqual(sweep["summary"][0]["survived"], 2)
        advice = self.result("advise", "small.ini", fixed, "random.node-mtbf=1y", "advice.duration=1d")
        self.assertNotIn("reference-not-converged", [warning["code"] for warning in advice["warnings"]])
        self.close(self.result("validate", "small.ini", fixed)["iteration_time"] * 30,
                   self.small(fixed)["time"]["reference"])

    def test_warnings_and_bad_input(self):
        run = self.small(*LOSS, "solver.iterations=30", "solver.tolerance=1e-3", "resilience.strategy=interpolate")
        self.assertEqual([warning["code"] for warning in run["warnings"]], ["unused-key", "interpolation-uncounted"])
        self.refused("iterations", "run", "small.ini", *sets("solver.iterations=0"))


if __name__ == "__main__":
    main()
