"""Runs under a limit on the address space, as on a login node."""
import re
from support import ESRSIM, ROOT, Case, main, sets


class Memory(Case):
    def limited(self, kibibytes, *assignments, scenario=ROOT / "scenarios/three-nodes.ini", **options):
        return self.call("bash", "-c", f'ulimit -v {int(kibibytes)}; exec "$@"', "limited", ESRSIM, "run", scenario,
                         *sets("simulation.cache=off", *assignments), **options)

    def need(self, done):
        self.assertEqual((done.stdout, done.stderr.count("\n")), ("", 1), done.stderr)
        number, prefix = re.search(r"out of memory: this job needs \D*([\d.]+) (.)B.* ulimit -v", done.stderr).groups()
        return float(number) * {"M": 1e6, "G": 1e9}[prefix]

    def test_a_small_scenario_runs_in_two_gigabytes_on_any_number_of_cores(self):
        for setting in ("simulation.mode=fast", "simulation.mode=full"):
            done = self.limited(2e6, setting, "problem.matrix=poisson2d:16", "solver.max-iterations=3", status=4,
                                ESRSIM_THREADS="256")
            self.assertIn("resumed on 128-130", done.stdout)

    def test_a_large_one_is_refused_with_more_than_its_matrix_takes(self):
        self.assertGreater(self.need(self.limited(8e6, "problem.matrix=elasticity3d:150", status=1)),
                           12 * 3 * 150 ** 3 * 79)

    def test_the_memory_that_is_asked_for_is_about_enough(self):
        job = ["problem.matrix=poisson3d:56", "solver.max-iterations=4"]
        need = self.need(self.limited(2.6e5, *job, status=1))
        self.limited(1.15 * need / 1024, *job, status=4)

    def test_threads_take_only_the_memory_that_is_spare(self):
        job = ["simulation.mode=skeleton", "problem.size=per-rank", "problem.matrix=hpcg:32", "job.ranks-per-node=16",
               "solver.preconditioner=jacobi", "solver.iterations=4", "resilience.reconstruction=accumulate"]
        need = self.need(self.limited(2.6e5, *job, status=1))
        for factor in (1.1, 1.6):
            self.limited(factor * need / 1024, *job, ESRSIM_THREADS="16")

    def test_no_limit_brings_a_crash(self):
        for kibibytes in range(130000, 230000, 7000):
            done = self.limited(kibibytes, "problem.matrix=poisson2d:48", "solver.max-iterations=2", status=None)
            if done.returncode != 4:
                self.assertEqual(done.returncode, 1, done.stderr)
                self.need(done)


if __name__ == "__main__":
    main()
