"""Each command once, through both engines and modes. It is quick enough to run under the sanitizers too."""
from fabrics import forwarding_tables, ibnetdiscover, regular_tree, through, topology_conf, topology_yaml
from support import Case, main, sets

FAILURES = ("failure.a.progress=40%", "failure.a.nodes=4-5", "failure.b.during=a", "failure.b.nodes=9")
RATES = ("random.node-mtbf=20d", "random.burst=1: 9, 2: 1", "random.switch-mtbf=1y", "random.cable-mtbf=5y",
         "random.node-repair=1h", "advice.duration=1d")
TERMS = ("job.ranks-per-node=2", "platform.eager-limit=64B", "platform.message-rate=5e6", "solver.overlap=on",
         "solver.method=pipelined-pcg", "platform.routing=balanced")
TORUS = ("platform.topology=torus", "platform.dimensions=4,3,2")
DRAGONFLY = ("platform.topology=dragonfly", "platform.dragonfly=3,2,2,2")


class EveryCommand(Case):
    def test_runs_and_their_reports(self):
        for settings in ((), ("resilience.strategy=esrp", "resilience.interval=4", *TORUS), TERMS,
                         ("resilience.strategy=checkpoint", "resilience.checkpoint=storage", *DRAGONFLY),
                         ("resilience.strategy=interpolate", "resilience.replacement=shrink",
                          "problem.partition=metis"),
                         ("solver.method=s-step-pcg", "resilience.replacement=rebalance"),
                         ("resilience.replacement=rebalance", "resilience.strategy=interpolate",
                          "solver.preconditioner=amg")):
            with self.subTest(settings):
                found = self.small("simulation.engine=direct", *FAILURES, *settings, extra=["--out", "out"])
                self.assertEqual((found["status"], len(found["recoveries"])), ("converged", 1))
                self.esrsim("report", "out")
                self.assertIn("<svg", self.read("out/report.html"))

    def test_skeletons(self):
        for settings in (("problem.matrix=hpcg:9", "problem.size=per-rank", "resilience.strategy=esrp"),
                         ("problem.matrix=poisson2d:9000x40", "solver.iterations=60", "resilience.inner-iterations=3",
                          "solver.preconditioner=block-ic0", "resilience.inner-solver=incomplete", *TERMS),
                         ("problem.refine=9", "problem.partition=metis", "resilience.strategy=interpolate"),
                         ("problem.matrix=hpcg:9", "problem.size=per-rank", "resilience.replacement=rebalance")):
            with self.subTest(settings):
                found = self.small("simulation.engine=direct", "simulation.mode=skeleton", *FAILURES, *settings,
                                   extra=["--out", "out"])
                self.assertEqual((found["status"], len(found["recoveries"])), ("completed", 1))
                self.esrsim("report", "out")

    def test_simgrid_in_both_modes(self):
        times = [self.small(*FAILURES, "simulation.engine=smpi", f"simulation.mode={mode}",
                            extra=["--trace", "trace"])["time"]["total"] for mode in ("fast", "full")]
        self.close(*times, share=1e-3)

    def test_a_fatal_loss_and_its_remedy(self):
        found = self.small("simulation.engine=direct", "resilience.copies=1", "failure.a.iteration=5",
                           "failure.a.switch=leaf:1", status=3)
        self.assertIn("copies = ", found["remedy"])

    def test_random_failures_and_their_replay(self):
        found = self.small("simulation.engine=direct", "random.node-mtbf=5ms", "resilience.replacement=in-place",
                           "resilience.respawn-delay=1us", "resilience.detection-delay=1us", "resilience.strategy=esrp",
                           "resilience.interval=auto", extra=["--replay", "again.ini"])
        self.assertTrue(found["recoveries"])
        self.assertEqual(self.result("run", "again.ini")["time"], found["time"])

    def test_plan_validate_and_sweep(self):
        self.assertEqual(self.result("plan", "small.ini", *FAILURES)["guarantees"]["nodes"], 3)
        found = self.result("validate", "small.ini", "simulation.engine=direct", extra=["--out", "bounds"])
        self.assertTrue(found["link_bounds"]["hold"])
        lists = "[sweep]\nresilience.copies = 1 | 2\nplatform.up = 1,1 | 1,2\n"
        self.write("sweep.ini", self.read("small.ini") + lists)
        found = self.result("sweep", "sweep.ini", "simulation.engine=direct", extra=["--out", "s"])
        self.assertEqual((found["finished"], found["failed"]), (4, 0))
        for folder in ("bounds", "s"):
            self.esrsim("report", folder)

    def test_advice(self):
        self.write("job.ini", self.read("small.ini") + "[sweep]\nresilience.strategy = none | esr | interpolate\n")
        for scenario, held in (("job.ini", ()), ("small.ini", ("resilience.strategy=checkpoint",))):
            found = self.result("advise", scenario, *RATES, *held, extra=["--out", "advice"])
            self.assertEqual(found["candidates"][-1]["strategy"], "none")
        self.esrsim("report", "advice")

    def test_the_files_of_a_site(self):
        tree = regular_tree(4, 4, 2)
        for form in (topology_conf, topology_yaml, ibnetdiscover):
            self.assertEqual(self.result("platform", self.write("net", form(tree)), extra=["--xml", "x"])["nodes"], 16)
        self.write("tables", "".join(forwarding_tables(tree, through(lambda _: 1)).values()))
        self.assertIn("spine1", self.esrsim("platform", "net", *sets("platform.routes=tables"), "--trace",
                                            "cn000,cn004").stdout)
        rows = "".join(f"hpc|cn{k}|2025-03-0{k}T00:00:00|2025-03-0{k}T06:00:00|DOWN*|x|root\n" for k in range(1, 5))
        self.assertEqual(self.result("rates", self.write("log", rows))["failures"], 4)
        table = "".join(f"{2**k} {1.5 + 2**k / 1e4:.2f}\n" for k in range(21))
        self.write("osu", "# OSU MPI Latency Test v7.0\n# Size Latency (us)\n" + table)
        self.esrsim("calibrate", "--between", "osu", "--platform", "machine.ini")
        self.assertIn("bandwidth = ", self.read("machine.ini"))


if __name__ == "__main__":
    main()
