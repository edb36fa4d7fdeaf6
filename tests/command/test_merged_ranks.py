"""Fast mode computes most iterations of small ranks on merged ones. Full mode never does, and must give the
same bits."""
from support import Case, main

# Four merged ranks, of which the first has some of the reduction's pairs.
JOB = ["problem.matrix=circuit:13000", "job.nodes=37", "resilience.copies=2", "simulation.cache=off",
       "solver.iterations=45", "failure.first.nodes=5", "failure.first.iteration=19", "failure.second.nodes=30",
       "failure.second.iteration=41"]


class MergedRanks(Case):
    def test_they_compute_what_the_ranks_do(self):
        for variant in ([],
                        ["solver.method=spcg", "solver.preconditioner=block-ic0", "resilience.strategy=esrp",
                         "resilience.interval=7"],
                        ["solver.preconditioner=jacobi", "resilience.reconstruction=accumulate"],
                        ["solver.method=ssor", "solver.preconditioner=none", "resilience.strategy=checkpoint",
                         "resilience.interval=6"],
                        ["resilience.strategy=checkpoint", "resilience.stored=lean", "resilience.interval=2"],
                        ["resilience.strategy=interpolate", "solver.iterations=", "solver.tolerance=1e-2",
                         "problem.matrix=poisson2d:114"]):
            with self.subTest(variant):
                fast, full = (self.solution("default.ini", *JOB, *variant, f"simulation.mode={mode}")
                              for mode in ("fast", "full"))
                self.assertEqual(fast, full)

    def test_equal_blocks_in_lanes_give_the_bits_of_single_ones(self):
        """The first grid has small ranks, whose last groups are not full. The others have large ones, with panels."""
        for variant in (["problem.matrix=poisson2d:21x222", "solver.preconditioner=block-ic0"],
                        ["problem.matrix=poisson2d:33x1110"],
                        ["problem.matrix=poisson3d:13x11x222", "resilience.replacement=rebalance"]):
            with self.subTest(variant):
                fast, full = (self.solution("default.ini", *JOB, *variant, f"simulation.mode={mode}")
                              for mode in ("fast", "full"))
                self.assertEqual(fast, full)


if __name__ == "__main__":
    main()
