"""s-step PCG: its iterations against PCG's, its reductions, its warnings and its bounds."""
from support import DATA, Case, main, sets

S_STEP = "solver.method=s-step-pcg"
LOSS = ["resilience.copies=8", "failure.nodes=64-71", "failure.progress=50%"]


class SStep(Case):
    def counts(self, matrix):
        job = ["run", "default.ini", f"problem.matrix={matrix}", "simulation.engine=direct"]
        pcg, found = self.result(*job, "resilience.strategy=none"), self.result(*job, S_STEP, *LOSS)
        calm = found["reference_iterations"]
        self.assertLessEqual(calm, pcg["iterations"] + max(0.1 * pcg["iterations"], 4), matrix)
        self.close(found["iterations"], calm, 0.05, 4)
        self.assertEqual((found["recovery_count"], found["final_steps"]), (1, 4))
        self.assertLessEqual(found["true_residual"], 1e-8)

    def test_the_laplacians(self):
        for matrix in ("poisson2d:256", "poisson3d:48"):
            self.counts(matrix)

    def test_real_matrices(self):
        if not DATA.is_dir():
            self.skipTest("no real matrices")
        for name in ("1138_bus", "Muu", "Trefethen_20000", "jnlbrng1", "s1rmq4m1", "shallow_water1"):
            self.counts(DATA / f"spd/{name}.mtx.gz")

    def test_any_preconditioner(self):
        for name in ("none", "jacobi", "block-ic0", "fsai", "multigrid", "amg"):
            job = [f"solver.preconditioner={name}", "problem.partition=boxes"]
            pcg, found = self.small(*job), self.small(*job, S_STEP, "failure.nodes=5", "failure.progress=50%")
            self.assertIn(found["iterations"] - pcg["iterations"], range(-1, 5), name)
            self.assertLessEqual(found["true_residual"], 1e-8)

    def test_one_reduction_for_s_iterations(self):
        """Only latency counts. An exchange takes two cables under one leaf, and a reduction four rounds of that."""
        job = ["platform.down=16,1", "platform.up=1,1", "platform.latency=1ms", "resilience.strategy=none",
               "problem.matrix=poisson2d:128", "solver.preconditioner=jacobi", S_STEP]
        for steps in (2, 4, 8):
            short, long = (self.small(*job, f"solver.steps={steps}", f"solver.iterations={count}")["time"]["total"]
                           for count in (32, 64))
            self.close((long - short) / 32, 2e-3 * (1 + 4 / steps), 0.01)

    def test_a_residual_that_drifts_lowers_s(self):
        found = self.small(S_STEP, "solver.steps=16", "problem.matrix=circuit:2000", "solver.preconditioner=none")
        self.assertLess(found["final_steps"], 16)
        self.assertIn("s-step-accuracy", [warning["code"] for warning in found["warnings"]])
        self.assertLessEqual(found["true_residual"], 1e-8)

    def test_no_false_convergence(self):
        found = self.small(S_STEP, "solver.steps=8", "solver.tolerance=1e-19", status=4)
        self.assertGreater(found["true_residual"], 1e-19)

    def test_the_bounds_of_a_step(self):
        pcg, found = self.result("plan", "small.ini"), self.result("validate", "small.ini", S_STEP, "solver.steps=6")
        self.assertNotIn("step", pcg)
        for name, bound in pcg["bounds"].items():
            self.close(found["step"]["bounds"][name], 6 * bound, floor=1e-11)
        self.assertTrue(found["holds"]["rounds"]["upper"] and found["link_bounds"]["hold"])

    def test_refusals(self):
        for pattern, setting in (("choose accumulate", "resilience.reconstruction=solve"),
                                 ("esrp", "resilience.strategy=esrp"),
                                 ("steps", "solver.steps=17"), ("symmetric", "problem.matrix=convection3d:8")):
            self.refused(pattern, "run", "small.ini", *sets(S_STEP, setting))


if __name__ == "__main__":
    main()
