"""replacement = rebalance: the balance, the pace and the protection that the survivors get."""
import math
from support import Case, main, sets

REBALANCE = ["resilience.replacement=rebalance", "solver.preconditioner=jacobi"]
LOSS = ["failure.a.nodes=5-6", "failure.a.iteration=20"]


def values(text):
    return [float(line) for line in text.splitlines()[2:] if not line.startswith("%") and " " not in line]


class Rebalancing(Case):
    def test_the_pace_after_one_of_128_nodes(self):
        def iteration(*settings):
            short, long = (self.result("run", "default.ini", "problem.matrix=poisson2d:1132", *REBALANCE, *settings,
                                       "simulation.engine=direct", f"solver.iterations={count}") for count in (20, 40))
            return long["time"]["total"] - short["time"]["total"], long["imbalance"]

        loss = ("failure.nodes=64", "failure.iteration=5")
        before, after, shrunk = iteration(), iteration(*loss), iteration(*loss, "resilience.replacement=shrink")
        self.assertLessEqual(after[1], 1.1)
        self.assertTrue(before[0] < after[0] <= 1.15 * before[0], (before, after))
        self.assertGreater(shrunk[0], 1.3 * before[0])

    def test_every_partition_is_balanced_again(self):
        for partition in ("rows", "nonzeros", "rcm", "metis"):
            found = self.small(*REBALANCE, *LOSS, "problem.matrix=circuit:9000", f"problem.partition={partition}")
            self.assertEqual(found["status"], "converged")
            self.assertLessEqual(found["imbalance"], 1.1, partition)

    def test_the_recurrence_goes_on_if_the_preconditioner_stays(self):
        for settings in ([], ["solver.preconditioner=fsai"], ["solver.method=s-step-pcg"], ["solver.method=spcg"],
                         ["resilience.strategy=esrp", "resilience.interval=6"], ["problem.partition=boxes"],
                         ["resilience.strategy=checkpoint", "resilience.checkpoint=storage", "solver.method=bicgstab"],
                         ["resilience.strategy=checkpoint", "solver.method=pipelined-pcg"]):
            with self.subTest(settings):
                common = ["small.ini", *REBALANCE, "resilience.interval=8", *settings, "solver.iterations=32"]
                calm, disturbed = (values(self.solution(*common, *loss)) for loss in ([], LOSS))
                self.assertGreater(max(abs(value - 1) for value in calm), 1e-5)  # so that a restart would show
                self.assertLess(max(abs(a - b) for a, b in zip(calm, disturbed, strict=True)), 1e-8)

    def test_it_restarts_and_says_so_if_the_preconditioner_changes(self):
        for name, restarts in (("jacobi", False), ("block-jacobi", True), ("block-ic0", True), ("amg", True)):
            found = self.small(*REBALANCE, *LOSS, "failure.a.iteration=3", f"solver.preconditioner={name}")
            self.assertEqual("rebalance-restarted" in [warning["code"] for warning in found["warnings"]], restarts)
            self.assertLess(found["true_residual"], 1e-8)

    def test_the_copies_are_placed_anew(self):
        """Nodes 4 and 7 are neighbours once those between them are gone."""
        twice = [*REBALANCE, *LOSS, "failure.b.iteration=21", "resilience.copies=2"]
        self.assertEqual(self.small(*twice, "failure.b.nodes=4,7")["recovery_count"], 2)
        self.assertEqual(self.small(*twice, "failure.b.nodes=4,7,8", status=3)["status"], "state-lost")

    def test_each_lost_row_is_reported_on_its_own_node(self):
        moved, spared = (self.small(*REBALANCE, *LOSS, "failure.a.nodes=4-9", *other, status=3)["lost_rows"]
                         for other in ([], ["resilience.replacement=spare"]))
        self.assertEqual(moved, spared)

    def test_a_remedy_knows_that_failures_in_one_step_strike_together(self):
        job = [*REBALANCE, "solver.method=s-step-pcg", "resilience.copies=1", *LOSS, "failure.b.iteration=32",
               "failure.b.nodes=9-10", "failure.c.iteration=35", "failure.c.nodes=11-12"]
        copies = self.small(*job, status=3)["remedy"].split(",")[0].replace(" ", "")
        self.assertEqual(self.small(*job, f"resilience.{copies}")["recovery_count"], 2)

    def test_moving_rows_and_building_again_take_time(self):
        def times(*settings):
            return self.small(*REBALANCE, *LOSS, "problem.matrix=poisson2d:128", *settings)["time"]

        usual = times()
        self.assertGreater(times("solver.preconditioner=block-jacobi")["reload"], 1.05 * usual["reload"])
        self.assertGreater(times("platform.bandwidth=0.1GB/s")["reconstruction"], 1.5 * usual["reconstruction"])

    def test_a_skeleton_estimates_the_factors_of_its_shares(self):
        for name, share in (("block-ic0", 0.01), ("block-jacobi", 0.15)):
            real, skeleton = (self.small(*REBALANCE, *LOSS, "problem.matrix=poisson3d:48", "problem.partition=boxes",
                                         f"solver.preconditioner={name}", "solver.iterations=50",
                                         f"simulation.mode={mode}")["time"] for mode in ("fast", "skeleton"))
            self.close(skeleton["total"], real["total"], share)

    def test_many_ranks_give_the_same_bytes_on_any_threads(self):
        job = sets(*REBALANCE, "job.nodes=300", "platform.down=20,16", "problem.matrix=poisson2d:120", *LOSS,
                   "failure.b.nodes=200", "failure.b.iteration=90", "simulation.cache=0")
        texts = {self.esrsim("run", "small.ini", "--json", *job, ESRSIM_THREADS=str(count)).stdout for count in (1, 3)}
        self.assertEqual(len(texts), 1)
        self.assertIn('"converged"', texts.pop())

    def test_advice_follows_the_nodes_that_are_left(self):
        """All work is on the rows, and each of N nodes lasts a time M. So the job does N M (1 - exp(-t / M)) of it."""
        best = self.result("advise", "small.ini", "platform.down=4,4", *REBALANCE, "platform.speed=0.01Gf",
                           "problem.matrix=poisson2d:128", "random.node-mtbf=10d", "advice.duration=2d",
                           "resilience.strategy=checkpoint")["candidates"][0]
        self.assertEqual(best["spares_needed"], 0)
        self.close(best["survivor_time"] / 86400, -10 * math.log(1 - 2 / 10), 0.02)

    def test_refusals(self):
        for pattern, *settings in (("method = bicgstab cannot go on", "solver.method=bicgstab"),
                                   ("choose accumulate", "resilience.reconstruction=solve"),
                                   ("needs a box on each rank", "problem.partition=boxes",
                                    "solver.preconditioner=multigrid")):
            self.refused(pattern, "run", "small.ini", *sets(*REBALANCE, *settings))


if __name__ == "__main__":
    main()
