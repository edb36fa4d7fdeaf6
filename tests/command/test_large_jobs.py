"""Jobs of so many ranks that they share stacks, run on several threads, and take the direct engine's shortcuts."""
from support import ESRSIM, ROOT, Case, main, sets

TREE = ["platform.down=16,8,12", "platform.up=1,8,4", "resilience.copies=1", "simulation.cache=off"]
SKELETON = ["simulation.mode=skeleton", "problem.size=per-rank", "solver.preconditioner=jacobi"]
LOSS = ["failure.nodes=3", "failure.iteration=4"]


class LargeJobs(Case):
    def test_the_same_bytes_on_any_number_of_threads(self):
        for job in (["job.nodes=1100", "problem.matrix=poisson3d:22", "resilience.placement=topology",
                     "failure.switch=leaf:3", "failure.iteration=4"],
                    ["job.nodes=130", "job.ranks-per-node=8", "problem.matrix=poisson2d:100", "problem.partition=boxes",
                     "solver.preconditioner=amg", *LOSS],
                    ["job.nodes=72", "job.ranks-per-node=64", "problem.matrix=poisson3d:64", *SKELETON, *LOSS,
                     "platform.message-rate=1e8", "solver.iterations=7"],
                    ["job.nodes=24", "job.ranks-per-node=12", "problem.matrix=hpcg:32", *SKELETON, *LOSS,
                     "solver.preconditioner=multigrid"],
                    ["job.nodes=300", "problem.matrix=poisson2d:60", "solver.method=pipelined-pcg", *LOSS],
                    ["job.nodes=260", "problem.matrix=poisson2d:100", "solver.preconditioner=jacobi", *LOSS,
                     "resilience.replacement=rebalance", "solver.iterations=32"],  # enough for merged ranks
                    ["job.nodes=300", "problem.matrix=poisson2d:60", "solver.iterations=32", *LOSS],  # equal blocks
                    ["job.nodes=260", "problem.matrix=poisson3d:8", *SKELETON, *LOSS,
                     "solver.iterations=50000"],  # more steps than the arithmetic may run ahead
                    ["job.nodes=300", "problem.matrix=poisson2d:60", "platform.noise-rate=2000",
                     "platform.noise-length=20us", *LOSS]):
            with self.subTest(job):
                settings = sets(*TREE, "simulation.engine=direct", "solver.iterations=8", *job)
                outputs = {self.esrsim("run", "default.ini", "--json", *settings, ESRSIM_THREADS=threads).stdout
                           for threads in "125"}
                self.assertEqual(len(outputs), 1)

    def test_threads_go_on_from_a_cached_piece_that_a_later_loss_ended(self):
        job = [*TREE, "job.nodes=300", "problem.matrix=poisson2d:60", "solver.iterations=32", *LOSS]
        job += ["simulation.engine=direct"]
        alone = self.result("run", "default.ini", *job, ESRSIM_THREADS="1")
        job += ["simulation.cache=on"]
        twice = self.result("run", "default.ini", *job, "failure.later.nodes=200", "failure.later.iteration=20")
        self.assertEqual(len(twice["recoveries"]), 2)
        resumed = self.result("run", "default.ini", *job, ESRSIM_THREADS="3")
        for field in ("time", "recoveries", "true_residual"):
            self.assertEqual(resumed[field], alone[field])

    def test_ranks_on_shared_stacks_compute_what_simgrids_do(self):
        job = [*TREE, "job.nodes=515", "job.ranks-per-node=2", "problem.matrix=poisson2d:80", "solver.iterations=5",
               "failure.nodes=3", "failure.iteration=2", "resilience.reconstruction=accumulate"]
        fast, full = (self.solution("default.ini", *job, f"simulation.mode={mode}") for mode in ("fast", "full"))
        self.assertEqual(fast, full)

    def test_the_shortcuts_agree_with_simgrid(self):
        for job in (["job.nodes=300", "problem.matrix=poisson2d:120", "platform.noise-rate=300",
                     "platform.noise-length=10us"],
                    ["job.nodes=260", "problem.matrix=poisson3d:64", *SKELETON, "platform.eager-limit=1KiB",
                     "platform.message-overhead=200ns", "platform.network-model=smpi",
                     "resilience.reconstruction=accumulate"],
                    ["job.nodes=512", "problem.matrix=poisson3d:48", "platform.eager-limit=8KiB", "random.seed=2",
                     "platform.noise-rate=1000", "platform.noise-length=20us", "platform.up=1,16,8",
                     "solver.preconditioner=jacobi", "resilience.reconstruction=accumulate", "solver.iterations=6"],
                    ["job.nodes=22", "job.ranks-per-node=12", "problem.matrix=poisson3d:24", *SKELETON,
                     "platform.reduction=node-first", "platform.message-rate=2e8"],
                    ["job.nodes=11", "job.ranks-per-node=24", "problem.matrix=poisson3d:200", *SKELETON,
                     "resilience.reconstruction=accumulate"]):
            with self.subTest(job):
                smpi, direct = (self.result("run", "default.ini", *TREE, *LOSS, "solver.iterations=12", *job,
                                            f"simulation.engine={engine}")["time"] for engine in ("smpi", "direct"))
                for name in ("reference", "undisturbed", "total", "reconstruction"):
                    self.close(direct[name], smpi[name], 1e-3)

    def test_a_million_ranks_are_refused_at_once_where_they_do_not_fit(self):
        job = sets(*SKELETON, "problem.matrix=poisson3d:32", "job.nodes=8192", "job.ranks-per-node=128",
                   "platform.down=32,256", "solver.iterations=100")
        done = self.call("bash", "-c", 'ulimit -v 4000000 -t 10; exec "$@"', "limited", ESRSIM, "run",
                         ROOT / "scenarios/undisturbed.ini", *job, status=1)
        self.assertRegex(done.stderr, r"needs about 1\d(\.\d+)? GB, and ulimit -v allows 4.096 GB")


if __name__ == "__main__":
    main()
