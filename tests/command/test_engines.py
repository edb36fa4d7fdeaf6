"""The direct engine against SimGrid, and the choice between them."""
import os
import random
from fabrics import ibnetdiscover
from support import ROOT, Case, main
from test_modes import draw


def draw_network(r):
    """Of about 64 nodes, with a cable and a switch that the job can lose."""
    return r.choice([
        [f"platform.down=8,{r.randint(8, 9)}", f"platform.up=1,{r.choice([2, 3, 8])}", "failure.c.switch=spine:1"],
        ["platform.down=4,4,4", "platform.up=1,2,2", "platform.cables=1,2,1", "platform.bandwidth=4GB/s,1GB/s,9GB/s",
         "platform.latency=0.1us,0.5us,2us", "failure.c.switch=2:1"],
        ["platform.topology=torus", "platform.dimensions=5,4,3", f"platform.limiter={r.choice(['', '6GB/s'])}",
         "failure.c.link=leaf:1-leaf:2"],
        ["platform.topology=dragonfly", "platform.dragonfly=4,2,3,3", "failure.c.link=leaf:0-leaf:1",
         "failure.c.factor=4"],
        ["platform.file=net", "failure.c.link=leaf0-spine0"]])


def draw_job(seed):
    r = random.Random(seed)
    nodes, ranks = r.choice([(48, 1), (40, 1), (21, 2), (9, 7)])
    return draw_network(r) + [
        f"job.nodes={nodes}", f"job.ranks-per-node={ranks}", f"job.mapping={r.choice(['packed', 'spread', 'random'])}",
        f"problem.matrix={r.choice(['poisson2d:90', 'poisson3d:20', 'circuit:9000', 'fem3d:18'])}",
        f"platform.routing={r.choice(['static', 'hashed', 'balanced'])}", f"random.seed={seed}",
        f"platform.network-model={r.choice(['latency-bandwidth'] * 3 + ['smpi'])}", "solver.max-iterations=14",
        f"resilience.copies={r.choice([2, 3, 8])}", f"resilience.strategy={r.choice(['esr', 'esr', 'checkpoint'])}",
        f"resilience.replacement={r.choice(['spare', 'shrink'])}", "resilience.interval=3",
        "resilience.detection-delay=5us", "resilience.respawn-delay=0", "resilience.inner-tolerance=1e-4",
        "failure.a.iteration=4", f"failure.a.ranks=7-{r.choice([7, 8])}", "failure.c.iteration=9",
        f"solver.method={r.choice(['pcg', 'pipelined-pcg'])}", f"solver.overlap={r.choice(['off', 'on'])}",
        *{3: ["solver.method=s-step-pcg"],
          4: ["solver.method=pcg", "resilience.replacement=rebalance"]}.get(seed % 5, [])]


class Engines(Case):
    def agree(self, scenario, *settings, share=1e-3):
        smpi, direct = (self.result("run", scenario, *settings, f"simulation.engine={engine}", status=None)
                        for engine in ("smpi", "direct"))
        self.assertEqual((smpi["engine"], direct["engine"]), ("smpi", "direct"))
        for field in ("status", "iterations_begun", "true_residual", "recovery_count"):
            self.assertEqual(direct[field], smpi[field], field)
        for ours, theirs in zip([direct, *direct["recoveries"]], [smpi, *smpi["recoveries"]]):
            for name, time in theirs["time"].items():
                self.assertAlmostEqual(ours["time"][name], time, delta=share * time + 1e-11, msg=name)

    def test_shipped_scenarios(self):
        # SimGrid takes minutes for the eager messages or the boxes of a thousand ranks, so those are compared on fewer.
        easier = {"week.ini": ["platform.eager-limit=0"], "application.ini": ["job.nodes=32"],
                  "real-size.ini": ["job.nodes=64", "failure.node.nodes=50"], "study-noise.ini": ["job.nodes=64"],
                  "study-s-step.ini": ["job.nodes=32", "solver.iterations=12"],
                  "study-rebalancing.ini": ["job.nodes=64", "solver.iterations=12"],
                  "study-pipelining-noise.ini": ["job.nodes=2", "job.ranks-per-node=8"]}
        for path in sorted((ROOT / "scenarios").glob("*.ini")):
            with self.subTest(path.name):
                self.agree(path, *easier.get(path.name, []))
        self.agree(ROOT / "scenarios/week.ini", "job.nodes=128", "problem.matrix=poisson3d:32")

    def test_random_failures_and_strategies(self):
        for seed in range(int(os.environ.get("ESRSIM_CASES", 25))):
            with self.subTest(seed=seed):
                self.agree("small.ini", *draw(seed))

    def test_random_networks_and_matrices(self):
        r = random.Random(0)
        cables = [(f"cn{node:02}", f"leaf{node % 7}", r.choice(["4xDDR", "4xQDR", "4xEDR"])) for node in range(60)]
        cables += [(f"leaf{k % 7}", f"spine{k % 2}", r.choice(["4xQDR", "4xFDR"])) for k in range(19)]
        self.write("net", ibnetdiscover(cables))
        for seed in range(int(os.environ.get("ESRSIM_CASES", 12))):
            with self.subTest(seed=seed):
                self.agree("default.ini", *draw_job(seed))

    def test_balanced_routes_between_full_nodes(self):
        for model in ("latency-bandwidth", "smpi"):
            self.agree("default.ini", "problem.matrix=poisson3d:12", "platform.topology=torus", "job.nodes=13",
                       "job.ranks-per-node=3", "job.mapping=random", "platform.routing=balanced",
                       f"platform.network-model={model}", share=1e-5)

    def test_a_loss_while_replacements_are_still_reducing(self):
        self.agree(
            "default.ini",
            "problem.matrix=poisson2d:192",
            "platform.down=8,4",
            "job.nodes=32",
            "resilience.replacement=in-place",
            "resilience.detection-delay=10us",
            "resilience.respawn-delay=20us",
            "resilience.strategy=interpolate",
            "random.seed=57",
            "random.node-mtbf=0.02s",
            "random.max-failures=25",
        )

    def test_validation(self):
        smpi, direct = (self.result("validate", "small.ini", "problem.matrix=circuit:9000", "platform.up=1,1",
                                    f"simulation.engine={engine}") for engine in ("smpi", "direct"))
        self.assertEqual(direct["holds"], smpi["holds"])
        for group in ("exchange", "overhead"):
            for name, time in smpi[group].items():
                self.close(direct[group][name], time, 1e-3)

    def test_auto_chooses_by_the_work(self):
        self.assertEqual(self.result("run", ROOT / "scenarios/leaf-switch.ini")["engine"], "smpi")
        dense = ["problem.matrix=circuit:100000:0.2", "solver.max-iterations=5"]
        self.assertEqual(self.result("run", "default.ini", *dense, status=4)["engine"], "direct")
        self.assertEqual(self.result("validate", "default.ini", *dense)["engine"], "direct")

    def test_what_needs_simgrid_gets_it(self):
        for setting in ("simulation.mode=full", f"platform.file={ROOT}/tests/released/1.0/uneven.xml"):
            run = self.result("run", "default.ini", "problem.matrix=poisson2d:12", "job.nodes=4", setting,
                              "simulation.engine=direct")
            self.assertEqual((run["engine"], run["warnings"][-1]["code"]), ("smpi", "unused-key"))

    def test_traces_tell_the_same(self):
        def activities(engine):
            self.small("failure.iteration=3", "failure.nodes=5", "solver.max-iterations=4", status=4,
                       extra=["--trace", "t", "--set", f"simulation.engine={engine}"])
            lines = [line.split() for line in self.read("t").splitlines() if line[0] in "56"]
            self.assertEqual(lines, sorted(lines, key=lambda words: float(words[1])))
            return sorted(lines, key=lambda words: (words[3], words[2]))

        for ours, theirs in zip(activities("direct"), activities("smpi"), strict=True):
            self.assertEqual(ours[2:], theirs[2:])
            self.close(float(ours[1]), float(theirs[1]), 1e-3)


if __name__ == "__main__":
    main()
