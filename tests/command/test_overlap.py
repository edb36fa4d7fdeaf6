"""Overlap and pipelining, against the sums and maxima of their parts."""
from support import Case, main


class Overlap(Case):
    def iteration(self, *settings):
        """On two nodes a reduction is one message of 1 us, and so is an exchange."""
        times = [
            self.small(
                "job.nodes=2",
                "resilience.strategy=none",
                "solver.preconditioner=none",
                "platform.bandwidth=1PB/s",
                "platform.memory-bandwidth=1PB/s",
                f"solver.max-iterations={count}",
                *settings,
                status=4,
            )["time"]["total"]
            for count in (10, 20)
        ]
        return (times[1] - times[0]) / 10

    def test_the_local_block_hides_behind_the_exchange(self):
        block = 2 * (5 * 512 - 2 * 32 - 2 * 16)
        for speed in (1e9, 1e11):
            off, on = (
                self.iteration(f"platform.speed={speed}f", f"solver.overlap={overlap}") for overlap in ("off", "on")
            )
            self.close(off - on, min(block / speed, 1e-6), 1e-3)

    def test_the_sum_hides_behind_the_product(self):
        self.close(self.iteration("platform.speed=1Pf"), 3e-6, 1e-3)
        self.close(self.iteration("platform.speed=1Pf", "solver.method=pipelined-pcg"), 1e-6, 1e-3)

    def test_overlap_changes_no_bit(self):
        failure = ["failure.iteration=9", "failure.phase=inside-exchange", "failure.nodes=3-5"]
        for method in ("pcg", "pipelined-pcg", "bicgstab"):
            self.assertEqual(
                *(
                    self.solution("small.ini", *failure, f"solver.method={method}", f"solver.overlap={overlap}")
                    for overlap in ("off", "on")
                )
            )

    def test_lost_accuracy_is_a_warning(self):
        hard = ["problem.matrix=fem2d:40:1e6", "solver.preconditioner=jacobi", "solver.tolerance=1e-13"]
        for settings, warned in ((hard, True), ([], False)):
            run = self.small(*settings, "solver.method=pipelined-pcg")
            self.assertEqual("pipelined-accuracy" in [warning["code"] for warning in run["warnings"]], warned)
        self.assertEqual(self.small(*hard)["restarts"], 0)


if __name__ == "__main__":
    main()
