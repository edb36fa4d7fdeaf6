"""Skeletons of sizes that no arithmetic reaches, against closed forms; and their estimates, against real solves."""
import json
import math
import re
from support import ESRSIM, MPIRUN, Case, main, sets

SKELETON = "simulation.mode=skeleton"
IC0 = ["solver.preconditioner=block-ic0", "resilience.inner-solver=incomplete"]
HUGE = ["problem.matrix=hpcg:1000", "problem.size=per-rank", "problem.process-grid=4x2x2", *IC0, SKELETON]
LOSS = ["failure.progress=50%", "failure.nodes=5"]
FIXED = ["solver.iterations=40", "resilience.inner-iterations=9"]


def warning(result, code):
    return next((found["message"] for found in result["warnings"] if found["code"] == code), None)


class Skeleton(Case):
    def both(self, command, *settings):
        return [self.result(command, "small.ini", *settings, f"simulation.mode={mode}", "simulation.engine=direct")
                for mode in ("skeleton", "fast")]

    def test_counts_beyond_32_bits(self):
        plan = self.result("plan", "small.ini", *HUGE, "problem.matrix=poisson3d:3000", "resilience.copies=1",
                           "resilience.placement=sparsity")
        x, y, z, face = 12000, 6000, 6000, 3000 ** 2
        self.assertEqual(plan["matrix"], {"rows": x * y * z, "nonzeros": 7 * x * y * z - 2 * (x * y + y * z + x * z)})
        self.assertEqual(plan["cost"]["plain_elements"], 2 * (3 * 4 + 8 + 8) * face)
        self.assertEqual(plan["partition"]["most_rows"], 3000 ** 3)
        # One copy is lacking for just the points that touch no other box.
        self.assertEqual(plan["extra_elements"], (x - 6) * (y - 2) * (z - 2))

    def test_lost_rows_beyond_32_bits(self):
        run = self.small(*HUGE, *FIXED, "problem.matrix=poisson3d:3000", "resilience.copies=1", "failure.iteration=7",
                         "failure.nodes=14-15", status=3)
        self.assertEqual([(rows["rank"], rows["count"]) for rows in run["lost_rows"]],
                         [(14, 2999 ** 3), (15, 2999 ** 2)])
        self.assertEqual(run["lost_rows"][0]["last"], 12000 * 6000 * 6000 - 3000 - 1)
        self.assertIn("copies = 2", run["remedy"])

    def test_the_time_of_one_huge_box(self):
        """Without a preconditioner, an iteration moves 12 bytes an entry, and 20 and 17 doubles a row besides."""
        rows, entries = 2000 ** 3, (3 * 2000 - 2) ** 3
        times = [self.small("problem.matrix=hpcg:2000", "job.nodes=1", "resilience.strategy=none", SKELETON,
                            "solver.preconditioner=none", f"solver.iterations={n}")["time"]["total"] for n in (9, 109)]
        self.close((times[1] - times[0]) / 100,
                   (2 * entries + 12 * rows) / 40e9 + (12 * entries + (20 + 16 * 8) * rows) / 20e9, 1e-9)

    def test_large_slabs(self):
        for matrix, nodes in (("poisson3d:70x71x69", 16), ("hpcg:260x300x4", 14), ("fem2d:150000x3", 11),
                              ("elasticity3d-tet:37x55x50", 13)):
            with self.subTest(matrix):
                job = [f"problem.matrix={matrix}", f"job.nodes={nodes}", *IC0, *LOSS, "solver.iterations=4", FIXED[1]]
                skeleton, real = self.both("plan", *job)
                for field in real.keys() - {"inputs"}:
                    self.assertEqual(skeleton[field], real[field], field)
                skeleton, real = self.both("run", *job)
                for part in ("total", "reference", "undisturbed"):
                    self.close(skeleton["time"][part], real["time"][part], 1e-3)

    def test_long_solves_with_random_failures(self):
        for settings in (["resilience.strategy=esr"], ["resilience.strategy=esrp", "resilience.interval=auto"],
                         ["resilience.strategy=checkpoint", "resilience.interval=170"]):
            with self.subTest(settings):
                skeleton, real = self.both("run", *settings, "problem.partition=boxes", "solver.iterations=1500",
                                           "resilience.inner-iterations=30", "random.node-mtbf=80ms",
                                           "resilience.replacement=in-place", "resilience.respawn-delay=0",
                                           "resilience.detection-delay=0")
                self.assertGreater(real["recovery_count"], 2)
                self.assertEqual(*([(r["iteration"], r["resumed_at"]) for r in run["recoveries"]]
                                   for run in (skeleton, real)))
                self.close(skeleton["time"]["total"], real["time"]["total"], 1e-3)

    def test_both_engines_time_messages_of_gigabytes(self):
        smpi, direct = (self.small(*HUGE, *FIXED, *LOSS, "problem.matrix=hpcg:440", f"simulation.engine={name}")
                        for name in ("smpi", "direct"))
        for part in ("total", "reference", "undisturbed"):
            self.close(smpi["time"][part], direct["time"][part], 1e-3)

    def test_the_same_bytes_on_any_number_of_cores(self):
        job = [*HUGE, *LOSS, "problem.matrix=poisson3d:30", "resilience.inner-solver=exact", "simulation.cache=off"]
        self.assertEqual(*(self.small(*job, ESRSIM_THREADS=threads) for threads in "13"))

    def test_extrapolated_iterations(self):
        for preconditioner in ("jacobi", "block-ic0"):
            skeleton, real = self.both("run", "problem.matrix=poisson3d:128", "problem.partition=boxes",
                                       f"solver.preconditioner={preconditioner}", "resilience.strategy=none")
            self.close(skeleton["iterations"], real["iterations"], 0.15)
            message = warning(skeleton, "iterations-estimated")
            self.assertRegex(message, r"to n = 128, .* by the law \d+ \(n / 64\)\^0.*poisson3d:64x64x64")
            self.assertEqual(8 * max(map(int, re.findall(r"(\d+) rows", message))), real["matrix"]["rows"])
            self.assertEqual((skeleton["status"], skeleton["residual"]), ("completed", None))

    def test_a_small_system_is_its_own_sample(self):
        for settings in ((), ("problem.partition=boxes",), ("problem.matrix=circuit:900", "problem.partition=metis")):
            skeleton, real = self.both("run", *settings, *IC0, "failure.progress=80%", "failure.nodes=5-6")
            self.assertEqual(skeleton["iterations"], real["iterations"])
            self.close(*(run["recoveries"][0]["inner_iterations"] for run in (skeleton, real)), 0.25)
            self.assertIn("real solve", warning(skeleton, "inner-iterations-estimated"))

    def test_a_solve_that_would_be_cut_off(self):
        run = self.small(*HUGE, "solver.max-iterations=200")
        self.assertEqual(run["iterations"], 200)
        self.assertIn("max-iterations = 200", warning(run, "iterations-cut-off"))

    def test_interpolation_costs_iterations(self):
        skeleton, real = self.both("run", "problem.matrix=poisson2d:64", "resilience.strategy=interpolate", *LOSS)
        self.assertGreater(real["iterations"], 1.1 * real["reference_iterations"])
        self.close(skeleton["iterations"], real["iterations"], 0.1)
        self.assertIsNotNone(warning(skeleton, "interpolation-estimated"))

    def test_an_exact_factor_grows_as_under_nested_dissection(self):
        runs = [self.small(*HUGE, *FIXED, *LOSS, f"problem.matrix=poisson3d:{points}", "resilience.inner-solver=exact")
                for points in (512, 1024)]
        self.assertIn("512x512x512", warning(runs[0], "factor-estimated"))
        self.close(math.log2(runs[1]["time"]["reconstruction"] / runs[0]["time"]["reconstruction"]), 6, 0.02)
        self.close(math.log2(runs[1]["memory"]["node_bytes"] / runs[0]["memory"]["node_bytes"]), 4, 0.02)

    def test_refined_boxes_send_what_larger_ones_do(self):
        for name, size, dimensions in (("poisson2d", 24, 2), ("poisson3d", 12, 3), ("hpcg", 12, 3), ("fem2d", 24, 2)):
            job = ["problem.partition=boxes", SKELETON, *IC0, *FIXED]
            meshes = ([f"problem.matrix={name}:{size}", "problem.refine=50"], [f"problem.matrix={name}:{50 * size}"])
            refined, real = (self.result("plan", "small.ini", *job, *mesh) for mesh in meshes)
            self.assertEqual(refined["matrix"]["rows"], (50 * size) ** dimensions)
            self.close(refined["cost"]["plain_elements"], real["cost"]["plain_elements"], 0.01)
            self.assertEqual(refined["cost"]["plain_messages"], real["cost"]["plain_messages"])
            self.close(refined["extra_elements"], real["extra_elements"], 1e-3)
            # A coarse grid has more of its rows on the boundary, where they lack entries.
            self.close(*(self.small(*job, *mesh)["time"]["undisturbed"] for mesh in meshes), 0.15)

    def test_every_command(self):
        job = [*HUGE, *FIXED, "simulation.engine=direct"]
        self.small(*job, *LOSS, extra=["--out", "run"])
        self.assertTrue(self.result("validate", "small.ini", *job, extra=["--out", "bounds"])["link_bounds"]["hold"])
        sweep = self.result("sweep", "small.ini", *job, "sweep.resilience.copies=1|2", extra=["--out", "sweep"])
        self.assertEqual([point["status"] for point in sweep["results"]], ["completed"] * 2)
        advice = self.result("advise", "small.ini", *job, "random.node-mtbf=1y", "advice.duration=30d",
                             extra=["--out", "advice"])
        self.assertEqual({candidate["strategy"] for candidate in advice["candidates"]},
                         {"none", "esr", "esrp", "checkpoint", "interpolate", "restart"})
        self.assertIsNone(warning(advice, "unused-key"))
        for folder in ("run", "bounds", "sweep", "advice"):
            self.assertEqual(self.esrsim("report", folder).stderr, "")
        self.assertEqual(self.table("run/progress.csv")[-1]["iteration"], "40")
        self.assertIsNone(json.loads(self.read("run/details.json"))["history"]["run"][0][2])

    def test_advice_is_that_of_fast_mode(self):
        skeleton, real = self.both("advise", "problem.partition=boxes", *FIXED, "random.node-mtbf=20d",
                                   "advice.duration=1d", "resilience.replacement=in-place")
        times = {candidate["label"]: candidate["expected_time"] for candidate in real["candidates"]}
        self.assertEqual(len(skeleton["candidates"]), len(times))
        for candidate in skeleton["candidates"]:
            self.close(candidate["expected_time"], times[candidate["label"]], 1e-3)

    def test_estimates_that_need_care_have_warnings(self):
        for code, *settings in [
            ("factor-estimated", "problem.matrix=poisson3d:68", "job.nodes=24", "job.ranks-per-node=2", *FIXED),
            ("factor-estimated", "problem.refine=3", *FIXED),
            ("coarse-mesh", "problem.matrix=hpcg:5", "problem.refine=3", *IC0, *FIXED),
            ("tolerance-missed", "problem.matrix=hpcg:8", "solver.tolerance=1e-30", *IC0),
        ]:
            with self.subTest(settings):
                self.assertIsNotNone(warning(self.small(SKELETON, *settings), code))
        for inner, warned in ((1, True), (60, False)):
            run = self.small(*IC0, *LOSS, "solver.iterations=90", f"resilience.inner-iterations={inner}")
            self.assertEqual(warning(run, "inexact-recovery") is not None, warned)

    def test_refusals(self):
        self.write("mesh.mtx", "%%MatrixMarket matrix coordinate real general\n1 1 1\n1 1 2\n")
        for pattern, *settings in [
            ("limits of real arithmetic.*mode = skeleton", *HUGE, "simulation.mode=fast"),
            ("limits of a skeleton", *HUGE, "problem.matrix=hpcg:20000"),
            ("limit of a skeleton is 2000000", *HUGE, "solver.iterations=3000000"),
            ("partition = boxes or rows", SKELETON, "problem.matrix=hpcg:999", "problem.partition=metis"),
            ("SimGrid cannot", *HUGE, "simulation.engine=smpi"),
            ("choose none, jacobi", *HUGE, "solver.preconditioner=fsai"),
            ("not symmetric.*bicgstab", *HUGE, "problem.matrix=convection3d:99"),
            ("only .* skeleton can refine", "problem.refine=2"),
            ("makes no mesh", SKELETON, "problem.matrix=circuit:99", "problem.refine=2", "problem.dimension=3"),
            ("grid has 2; leave", SKELETON, "problem.matrix=poisson2d:12", "problem.refine=2", "problem.dimension=3"),
            ("refine.*needs the matrix itself", *HUGE, "problem.refine=2"),
            ("shuffle.*needs the matrix itself", *HUGE, "problem.shuffle=2"),
            ("4294967297 boxes along x alone", *HUGE, "problem.process-grid=4294967297x4x4"),
            ("dimension = 2 or 3", SKELETON, "problem.matrix=mesh.mtx", "problem.refine=2"),
            ("limits of a skeleton", SKELETON, "problem.matrix=hpcg:9", "problem.refine=1000000"),
        ]:
            with self.subTest(settings):
                self.refused(pattern, "run", "small.ini", *sets(*settings))
        self.refused("no x", "run", "small.ini", *sets(SKELETON), "--solution", "x")
        real = self.call(MPIRUN, "-n", 1, f"{ESRSIM}-mpi", "run", "small.ini", *sets(SKELETON), status=2)
        self.assertIn("real processes do the arithmetic", real.stderr)


if __name__ == "__main__":
    main()
