"""Matrices of the SuiteSparse collection against a SciPy reference, and files that other programs wrote."""
import csv
from support import DATA, Case, main, sets


def matrix(name):
    return f"problem.matrix={name if ':' in name else DATA / name}"


class RealData(Case):
    def test_counts_and_iterations(self):
        for row in csv.DictReader((DATA / "expected.csv").read_text().splitlines()):
            with self.subTest(row["matrix"]):
                run = self.result("run", "default.ini", matrix(row["matrix"]))
                self.assertEqual(run["matrix"], {"rows": int(row["rows"]), "nonzeros": int(row["nonzeros"])})
                self.close(run["iterations"], int(row["iterations"]), 0.03, 2)
                for placement, column in (("ring", "ring"), ("sparsity", "fewest")):
                    for phi in (1, 3, 8):
                        plan = self.result("plan", "default.ini", matrix(row["matrix"]), f"resilience.copies={phi}",
                                           f"resilience.placement={placement}")
                        self.assertEqual(plan["extra_elements"], int(row[f"{column}_extra_{phi}"]))

    def lose(self, name, count, *settings):
        run = self.result("run", "default.ini", matrix(f"spd/{name}.mtx.gz"), f"resilience.copies={count}",
                          f"failure.nodes=64-{63 + count}", "failure.progress=50%", *settings)
        self.assertLess(run["true_residual"], 2e-8)
        self.assertEqual(len(run["recoveries"]), 1)
        return run

    def test_lost_neighbours(self):
        for name in ("bcsstk17", "apache1"):
            for count in (1, 3, 8):
                run = self.lose(name, count)
                self.close(run["iterations"], run["reference_iterations"], 0.03)

    def test_rival_strategies(self):
        for strategy, iterations in (("esrp", 1217), ("checkpoint", 1217), ("interpolate", 1660)):
            self.close(self.lose("bcsstk17", 8, f"resilience.strategy={strategy}")["iterations"], iterations, 0.03)

    def test_the_measured_table(self):
        for phi, spines, *expected in [(3, 8, 3.44, 9.43, 0.86, 0.90), (3, 1, 3.44, 9.43, 1.42, 1.42),
                                       (8, 8, 10.11, 26.11, 15.19, 7.42), (8, 1, 10.11, 26.11, 29.69, 21.70)]:
            v = self.result("validate", "default.ini", matrix("spd/apache1.mtx.gz"), f"resilience.copies={phi}", f"platform.up=1,{spines}")
            found = [v["bounds"]["lower"], v["bounds"]["upper"], v["overhead"]["rounds"], v["overhead"]["overlapped"]]
            for value, microseconds in zip(found, expected):
                self.close(value * 1e6, microseconds, 0.05, 0.1)

    def test_formats(self):
        for name, rows, nonzeros, refusal in [
                ("bcsstk01.rsa", 48, 400, None), ("bcsstk01.rb", 48, 400, None), ("pts5ldd03.mtx", 161, 745, None),
                ("7pt_10x10x10.mtx", 1000, 6400, None), ("model_48_8_3.mtx", 48, 2304, None),
                ("spd-real-int32-float64.petsc", 12, 46, None), ("spd-real-int64-float64.petsc", 12, 46, None),
                ("spd-real-int32-float32.petsc", 12, 46, None), ("ns-real-int32-float64.petsc", 12, 46, "not symmetric"),
                ("can_24.psa", 24, 160, "pattern"), ("can___24.mtx", 24, 160, "pattern"), ("lap_25.rb", 25, 169, "pattern"),
                ("west0479.rb", 479, 1888, "not symmetric"), ("west0067.tar.gz", 67, 294, "not symmetric"),
                ("ldbc-undirected-example-bool.mtx", 9, 24, "diagonal")]:
            with self.subTest(name):
                self.assertEqual(self.result("plan", "small.ini", matrix("formats/" + name))["matrix"], {"rows": rows, "nonzeros": nonzeros})
                if refusal:
                    self.refused(refusal, "run", "small.ini", *sets(matrix("formats/" + name)))
                else:
                    self.assertLess(self.small(matrix("formats/" + name))["true_residual"], 2e-8)
        for name in ("c_hermitian.mtx", "mhd1280b.tar.gz", "hpd-complex-int32-float64.petsc"):
            self.refused("is complex", "plan", "small.ini", *sets(matrix("formats/" + name)))
        self.assertEqual(self.solution("small.ini", matrix("formats/bcsstk01.rsa")), self.solution("small.ini", matrix("formats/bcsstk01.rb")))
        self.assertLess(self.small(matrix("formats/sts4098.mtx"), f"problem.rhs={DATA}/formats/sts4098_b.mtx")["true_residual"], 2e-8)

    def test_platforms(self):
        for name, nodes in (("cluster_fat_tree", 16), ("cluster_torus", 12), ("cluster_dragonfly", 120), ("cluster_backbone", 100), ("g5k", 1528)):
            with self.subTest(name):
                path = DATA / f"platforms/{name}.xml"
                self.assertEqual(self.result("platform", path)["nodes"], nodes)
                run = self.result("run", "default.ini", "problem.matrix=poisson2d:24", f"platform.file={path}",
                                  f"job.nodes={min(nodes - 2, 128)}", "failure.nodes=3-4", "failure.progress=50%")
                self.assertEqual(run["recoveries"][0]["nodes"], [3, 4])

    def test_fabrics(self):
        for name, job, *counts in (("dgx.ibnetdiscover", 64, 582, 40, 1114), ("plafrim2.ports", 48, 96, 7, 155),
                                   ("x5.ibnetdiscover", 48, 89, 11, 159), ("x5.topology.conf", 48, 89, 11, 113),
                                   ("tara.topology.conf", 5, 10, 5, 14)):
            with self.subTest(name):
                path = DATA / "fabrics" / name
                found = self.result("platform", path)
                self.assertEqual([found["adapters"] or found["nodes"], found["switches"], found["cables"]], counts)
                run = self.result("run", "default.ini", "problem.matrix=poisson2d:48", f"platform.file={path}",
                                  f"job.nodes={job}", "job.mapping=spread", "resilience.placement=topology",
                                  "resilience.copies=1", "failure.switch=leaf:1", "failure.progress=50%")
                self.assertLess(run["true_residual"], 2e-8)
                self.assertEqual(run["recovery_count"], 1)

    def test_benchmarks(self):
        measured = DATA / "measured"
        found = self.result("calibrate", "--platform=p.ini", extra=[
            "--between", measured / "alaska/osu_latency.txt", "--between", measured / "alaska/osu_bw.txt",
            "--within", measured / "archer2/pingpong-intraccx.txt", "--stream", measured / "isambard-hpcc-stream.txt"])
        keys = {key["key"]: key["value"] for key in found["keys"]}
        self.assertEqual([keys[name] for name in ("bandwidth", "memory-bandwidth", "core-bandwidth")],
                         ["12.17 GB/s", "221.5 GB/s", "15.55 GB/s"])
        self.assertEqual([fit["points"] for fit in found["fits"]], [2, 24, 23, 24])
        self.refused("Allreduce", "calibrate", "--platform=p.ini", "--between", measured / "archer2/allreduce-2-nodes.txt")

    def test_real_forwarding_tables(self):
        routes = DATA / "fabrics/plafrim.routes"
        tables = {text.split(" guid ")[1][:18]: text for text in (path.read_text() for path in routes.iterdir())}
        for one, other in (("bonobo001", "fourmi002"), ("fourmi064", "mirage006"), ("manumanu", "oss01")):
            found = self.result("platform", DATA / "fabrics/plafrim.ports",
                                extra=["--routes", routes, "--trace", f"{one},{other}"])
            self.assertGreater(len(found["route"]), 1)
            for step in found["route"]:
                self.assertRegex(tables[step["guid"]], f" {step['port']:03} : .*'{other} HCA")
        self.assertEqual((round(found["route_load"]["busiest"] / found["route_load"]["mean"]), found["warnings"]), (11, []))

    def test_failure_logs(self):
        gpus = self.result("rates", DATA / "failures/infinitehbd.json", extra=[
            "--time=event_time", "--unit=d", "--node=node_id", "--where=event_type=fault_start", "--nodes=400"])
        self.assertEqual([(burst["nodes"], burst["count"]) for burst in gpus["bursts"]],
                         [(1, 499), (2, 20), (3, 5), (4, 2), (6, 1), (8, 2)])
        self.close(gpus["node_mtbf"], 400 * 348 * 86400 / 584, 0.01)
        lanl = self.result("rates", DATA / "failures/lanl.csv.xz", extra=[
            "--time=Prob Started", "--end=Prob Fixed", "--node=nodenum", "--where=System=18", "--nodes=1024"])
        self.assertEqual((lanl["rows"], lanl["bursts"][-1]["nodes"]), (23739, 6))
        self.assertTrue(0.013 <= 1 - lanl["bursts"][0]["share"] <= 0.026)
        self.assertIn("date-order", [warning["code"] for warning in lanl["warnings"]])


if __name__ == "__main__":
    main(needs_data=True)
