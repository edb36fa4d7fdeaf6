"""Scenario files as people write them, and their mistakes."""
from support import ROOT, SMALL, Case, main, sets

CLEAN = SMALL + "[resilience]\ncopies = 2\n[failure rack]\nprogress = 50%\nnodes = 3,5-6\n"


class Scenarios(Case):
    def outcome(self, content):
        run = self.result("run", self.write("s.ini", content))
        return run["time"], run["recoveries"]

    def test_tolerance(self):
        clean = self.outcome(CLEAN)
        for content in ["\ufeff" + CLEAN, CLEAN.encode("utf-16"), CLEAN.replace("\n", "\r\n"), CLEAN.upper(), CLEAN.rstrip(),
                        CLEAN.replace("\n", " # why\n\n\t"), CLEAN.replace("\n", "\t; why\n; note\n"), CLEAN.replace(" = ", "\t=\t"),
                        CLEAN.replace("3,5-6", '"3, 5 - 6"'), CLEAN.replace("3,5-6", "3, \\\n 5-6"),
                        CLEAN + "[platform]\nlatency = 0.5 µs\nbandwidth = 32Gbps\n",
                        (CLEAN + "[platform]\nlatency = 0.5µs, 500ns\nmemory_bandwidth = 20GB/s\n").encode("cp1252")]:
            self.assertEqual(self.outcome(content), clean)

    def test_paths_start_from_their_source(self):
        self.write("my runs/ä #1.mtx", "%%MatrixMarket matrix coordinate real general\n1 1 1\n1 1 2\n")
        self.write("my runs/s.ini", '[problem]\nmatrix = "ä #1.mtx" # quoted\n')
        self.assertEqual(self.result("plan", "my runs/s.ini")["matrix"]["rows"], 1)
        self.assertEqual(self.result("plan", "my runs/s.ini", "problem.matrix=my runs/ä #1.mtx", LC_ALL="C")["matrix"]["rows"], 1)

    def test_mistakes(self):
        for pattern, lines in [
                (r"s.ini:9: \[resilience\] copys = 2: .*did you mean copies", "[resilience]\ncopys = 2"),
                (r"s.ini:8: .*did you mean \[resilience\]", "[resilence]"), (r"belongs in \[resilience\]", "copies = 2"),
                ("s.ini:8: .*repeated.*s.ini:7", "nodes = 8"), ("s.ini:8: expected", "nonsense"), ("value is missing", "mapping ="),
                ("s.ini:9: .*fewer than the job's 16 nodes", "[resilience]\ncopies = 16"), ("whole number", "[resilience]\ncopies = 1.000"),
                ("at least one", "[resilience]\ncopies = 0"), ("unit is missing", "[platform]\nlatency = 2"), ("decimal point", "[platform]\nlatency = 0,5us"),
                ("ambiguous", "[platform]\nbandwidth = 4gb/s"), ("3 values", "[platform]\nlatency = 1us,1us,1us"),
                ("s.ini:10: .*leaf:40.*leaves 0-5", "[failure a]\niteration = 1\nswitch = leaf:40"),
                ("nodes 0-23", "[failure a]\niteration = 1\nnodes = 24"), ("levels 1-2", "[failure a]\niteration = 1\nswitch = 3:0"),
                ("no cable", "[failure a]\niteration = 1\nlink = node:0-leaf:1"), ("say when", "[failure a]\nnodes = 1"),
                ("say what", "[failure a]\ntime = 1s"), ("one moment", "[failure a]\nnodes = 1\ntime = 1s\niteration = 1"),
                (r"no \[failure b\]", "[failure a]\nnodes = 1\nduring = b"), ("circle", "[failure a]\nnodes = 1\nduring = a"),
                ("choose one of pcg", "[solver]\nmethod = gmres"), ("spcg needs.*fsai", "[solver]\nmethod = spcg\npreconditioner = fsai"),
                ("sor takes no preconditioner", "[solver]\nmethod = sor\npreconditioner = jacobi"),
                ("preconditioner-file", "[solver]\npreconditioner = matrix"), ("failure rate", "[resilience]\nstrategy = esrp\ninterval = auto"),
                ("spans only 4", "[resilience]\nplacement = topology\ncopies = 4")]:
            with self.subTest(pattern):
                self.refused(pattern, "run", self.write("s.ini", SMALL + lines), "--json")
        self.refused("matrix is missing", "run", self.write("s.ini", ""))
        self.refused("No such file", "run", "nothing.ini")
        self.refused("--set: .*did you mean latency", "run", "small.ini", *sets("platform.latancy=1us"))
        self.refused("only 24 nodes", "run", "small.ini", *sets("job.nodes=25"))
        self.refused("limit", "run", "small.ini", *sets("platform.down=1000,1000"))

    def test_an_override_replaces_the_moment(self):
        run = self.result("run", self.write("s.ini", CLEAN), "failure rack.iteration=7")
        self.assertEqual(run["recoveries"][0]["iteration"], 7)

    def test_the_shipped_ones_are_sound(self):
        for path in sorted((ROOT / "scenarios").glob("*.ini")):
            with self.subTest(path.name):
                self.assertEqual(self.result("plan", path, "problem.matrix=poisson2d:16")["format"], 1)


if __name__ == "__main__":
    main()
