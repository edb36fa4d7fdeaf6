"""No wrong or misleading answer: statuses, warnings, restarts and remedies, on systems written here."""
import random
import re
from support import ROOT, SMALL, Case, main, sets

SIDE = 16
N = SIDE * SIDE
LOSS = ["failure.nodes=3-4", "failure.progress=50%"]


def laplacian(weight=lambda i, j: 1.0, boundary=1.0):
    """Diffusion on a square grid, as a dictionary of entries."""
    A = {(i, i): boundary * ((i % SIDE in (0, SIDE - 1)) + (i // SIDE in (0, SIDE - 1))) for i in range(N)}
    for i in range(N):
        for j in ([i + 1] if (i + 1) % SIDE else []) + ([i + SIDE] if i + SIDE < N else []):
            A[i, j] = A[j, i] = -weight(i, j)
            A[i, i] += weight(i, j)
            A[j, j] += weight(i, j)
    return A


def contrast(size):
    def inside(i):
        return 4 <= i % SIDE < 12 and 4 <= i // SIDE < 12
    return laplacian(lambda i, j: size * (1 + i / 7e3) if inside(i) and inside(j) else 1.0)


def codes(result):
    return [warning["code"] for warning in result["warnings"]]


def settings_in(text):
    return [f"{'solver' if key in ('method', 'preconditioner', 'tolerance') else 'resilience'}.{key}={value}"
            for key, value in re.findall(r"([\w-]+) = ([\w.+-]+)", text)]


class Answers(Case):
    def system(self, A, b=None):
        text = "".join(f"{i + 1} {j + 1} {value!r}\n" for (i, j), value in A.items())
        self.write("A.mtx", f"%%MatrixMarket matrix coordinate real general\n{N} {N} {len(A)}\n{text}")
        return ["job.nodes=8", "problem.matrix=A.mtx", *([f"problem.rhs={self.vector('b', b)}"] if b else [])]

    def vector(self, name, values):
        return self.write(name, "".join(f"{value!r}\n" for value in values))

    def x(self):
        return [float(word) for word in self.read("x.mtx").split()[7:]]

    def test_converged_is_earned_by_the_true_residual(self):
        A = contrast(1e12)
        system = self.system(A, [1.0] * N)
        run = self.small(*system, status=4, extra=["--solution", "x.mtx"])
        self.assertEqual((run["status"], run["reference_status"]), ("inaccurate", "inaccurate"))
        self.assertEqual(codes(run), ["tolerance-missed", "reference-not-converged"])
        self.assertEqual((set(run["overhead"].values()), run["solution_error"]), ({None}, None))
        x, r = self.x(), [1.0] * N
        for (i, j), value in A.items():
            r[i] -= value * x[j]
        self.close(run["true_residual"], (sum(v * v for v in r) / N) ** 0.5, 0.7)
        advised = settings_in(run["message"].rpartition(";")[2])
        self.assertNotIn("tolerance-missed", codes(self.small(*system, *advised)))

    def test_a_near_miss_is_a_warning(self):
        run = self.small(*self.system(contrast(1e7), [1.0] * N))
        self.assertTrue(1e-8 < run["true_residual"] < 1e-6)
        self.assertRegex(run["warnings"][0]["message"], "misses the tolerance.*rounding")

    def test_all_stop_by_one_rule(self):
        system = self.system(contrast(1e7), [1.0] * N)
        plain = self.small(*system, "resilience.strategy=none")
        self.assertGreater(plain["restarts"], 0)
        for strategy in ("esr", "esrp", "checkpoint", "restart"):
            for mode in ("fast", "full"):
                run = self.small(*system, *LOSS, f"resilience.strategy={strategy}", f"simulation.mode={mode}")
                self.assertEqual((run["reference_iterations"], run["reference_restarts"], run["restarts"] > 0),
                                 (plain["iterations"], plain["restarts"], True))
                self.close(run["iterations"], plain["iterations"], 0.1)
                self.close(run["time"]["reference"], plain["time"]["total"], 1e-4)
        self.assertIn("restart", self.esrsim("run", "small.ini", *sets(*system)).stdout.split("outcome")[1])

    def test_penalty_rows_are_named(self):
        A = laplacian()
        A.update({(i, i): 1e30 for i in range(SIDE)})
        run = self.small(*self.system(A), extra=["--solution", "x.mtx", "--out", "out"])
        self.close(run["solution_error"], max(abs(value - 1) for value in self.x()))
        self.assertEqual(codes(run), ["solution-error"])
        self.assertIn("penalty", run["warnings"][0]["message"])
        self.esrsim("report", "out")
        self.assertIn("penalty", self.read("out/report.html"))
        self.assertEqual(codes(self.small(*self.system(A, [1e30] * SIDE + [0.0] * (N - SIDE)))), ["dominant-rows"])

    def test_a_vanishing_b_is_refused(self):
        for A in (laplacian(boundary=0), laplacian(lambda i, j: 1 + i / 7, boundary=0)):
            self.refused("vanishes.*rhs", "run", "small.ini", *sets(*self.system(A)))
            self.assertEqual(codes(self.small(*self.system(A, [1.0] + [0.0] * (N - 2) + [-1.0]), *LOSS)), [])

    def test_bicgstab_restarts(self):
        A = {(i, j): value if i >= SIDE else float(i == j) for (i, j), value in laplacian().items()}
        for b in ([1.0] * SIDE + [0.0] * (N - SIDE), [float(i == 5) for i in range(N)]):
            for failure in ([], LOSS):
                run = self.small(*self.system(A, b), "solver.method=bicgstab", "solver.preconditioner=jacobi", *failure)
                self.assertTrue(run["restarts"] > 0 and run["true_residual"] < 1e-8)

    def test_a_symmetric_matrix_need_not_be_definite(self):
        negative = {place: -value for place, value in laplacian().items()}
        helmholtz = {(i, j): value - 0.9 * (i == j) for (i, j), value in laplacian().items()}
        for A in (negative, helmholtz):
            for choice in ("solver.preconditioner=jacobi", "solver.preconditioner=block-jacobi",
                           "resilience.inner-solver=incomplete", "resilience.strategy=interpolate"):
                run = self.small(*self.system(A), "solver.method=bicgstab", choice, *LOSS)
                self.assertTrue(run["recovery_count"] == 1 and run["solution_error"] < 1e-4, choice)
        self.small(*self.system(negative), "solver.method=gauss-seidel", "resilience.strategy=interpolate", *LOSS)
        self.refused("negative definite; change the sign", "run", "small.ini", *sets(*self.system(negative)))

    def test_a_loose_tolerance_hides_no_error(self):
        penalised = self.system(laplacian() | {(0, 0): 1e20})
        for tolerance in ("1e-8", "1e-3", "1e-2"):
            self.assertEqual(codes(self.small(*penalised, f"solver.tolerance={tolerance}")), ["solution-error"])
        self.assertRegex(self.esrsim("run", "small.ini", *sets(*penalised)).stdout, r"error +at most (1|0.9\d+) in")

    def test_a_drifting_count_is_flagged(self):
        job = [*self.system(contrast(1e3)), "solver.method=bicgstab", "solver.preconditioner=none", "failure.nodes=3"]
        drifted = set()
        for progress in range(10, 100, 10):
            run = self.small(*job, f"failure.progress={progress}%")
            off = abs(run["iterations"] / run["reference_iterations"] - 1) > 0.05
            self.assertEqual("iterations-drifted" in codes(run), off)
            drifted.add(off)
        self.assertEqual(drifted, {False, True})

    def test_plan_and_remedies_say_what_they_assume(self):
        for strategy, expected in (("esr", []), ("esrp", []), ("none", ["assumes-esr"]), ("restart", ["assumes-esr"])):
            plan = self.result("plan", "small.ini", f"resilience.strategy={strategy}")
            self.assertEqual([code for code in codes(plan) if code != "unused-key"], expected)
        fatal = ["failure.a.nodes=0-7", "failure.a.iteration=5", "failure.b.nodes=9"]
        self.assertEqual(codes(self.small(*fatal, "failure.b.time=1s", status=3)), ["remedy-uncertain"])
        self.assertEqual(codes(self.small(*fatal, "failure.b.iteration=9", status=3)), [])

    def test_a_sweep_names_each_unused_key_once(self):
        self.write("s.ini", SMALL + "[sweep]\nsolver.omega = 1.1 | 1.2\n")
        sweep = self.result("sweep", "s.ini", "resilience.interval=5", extra=["--out", "s"])
        named = [re.search(r"2 of 2 .*\] (\w+)", warning["message"])[1] for warning in sweep["warnings"]]
        self.assertEqual(sorted(named), ["interval", "omega"])

    def test_advice_allows_for_a_zero_on_the_diagonal(self):
        system = self.system(laplacian() | {(5, 5): 0.0, (5, 6): -1.5})
        for method in ("pcg", "bicgstab"):
            advice = self.esrsim("run", "small.ini", *sets(*system, f"solver.method={method}"), status=2).stderr
            self.small(*system, *settings_in(advice.split("choose")[1]))

    def test_an_initial_guess(self):
        system = self.system(laplacian())
        self.assertEqual(self.small(*system, "solver.initial-guess=" + self.vector("x0", [1] * N))["iterations"], 0)
        near = "solver.initial-guess=" + self.vector("x0", [1 + 1e-5 * (i % 7) for i in range(N)])
        for method in ("pcg", "spcg", "bicgstab", "ssor"):
            cold, warm = (self.small(*system, f"solver.method={method}", *guess) for guess in ([], [near]))
            self.assertLess(warm["iterations"], cold["iterations"])
            for strategy, iteration in (("restart", 4), ("esr", 0), ("esr", 4), ("checkpoint", 4)):
                run = self.small(*system, f"solver.method={method}", near, f"resilience.strategy={strategy}",
                                 "failure.nodes=3", f"failure.iteration={iteration}")
                self.assertEqual((run["iterations"], run["recovery_count"]), (warm["iterations"], 1))
        self.refused("guess must be one column", "run", "small.ini", *sets("solver.initial-guess=x0"))

    def test_idle_nodes_cost_nothing_and_take_one_line(self):
        for replacement in ("in-place", "spare"):
            job = ["platform.down=64,256", "job.nodes=4", "random.node-mtbf=0.3s", "random.max-failures=1",
                   f"resilience.replacement={replacement}"]
            run = self.small(*job)
            self.assertGreater(run["idle_failures"], 5)
            self.close(run["time"]["total"], run["time"]["undisturbed"], 1e-5)
            self.assertLess(self.esrsim("run", "small.ini", *sets(*job)).stdout.count("\n"), 12)

    def test_every_remedy_works(self):
        offered = 0
        for seed in range(60):
            r = random.Random(seed)
            job = ["problem.matrix=poisson2d:20", "job.nodes=12", f"platform.up=1,{r.choice([1, 2])}",
                   f"platform.down=4,{r.randint(3, 6)}", "resilience.interval=2",
                   f"resilience.copies={r.randint(1, 2)}"]
            job += [f"resilience.{key}={r.choice(values.split())}" for key, values in (
                ("strategy", "none esr esr esrp checkpoint"), ("placement", "ring sparsity topology"),
                ("replacement", "spare in-place shrink"))]
            for k in range(r.randint(1, 4)):
                first = r.randrange(9)
                when = f"during=f{k - 1}" if k and r.random() < 0.3 else f"iteration={r.randint(4, 18)}"
                what = r.choice([f"nodes={first}-{first + r.randrange(4)}", f"ranks={first}", "switch=spine:0",
                                 f"switch=leaf:{r.randrange(3)}"])
                job += [f"failure.f{k}.{when}", f"failure.f{k}.{what}"]
            remedy = self.small(*job, status=None).get("remedy", "")
            for pick in (0, -1) if remedy and "enough spares" not in remedy else ():
                with self.subTest(job=job, remedy=remedy):
                    chosen = " ".join(part.split(", or ")[pick] for part in remedy.split("; and "))
                    self.small(*job, *settings_in(chosen))
                    offered += 1
        self.assertGreater(offered, 40)

    def test_advice_on_an_unsymmetric_matrix_works(self):
        for choice in ([], ["solver.preconditioner=fsai", "resilience.inner-solver=incomplete"],
                       ["solver.method=bicgstab", "solver.preconditioner=block-ic0"]):
            job = ["problem.matrix=convection2d:16", *choice]
            advice = self.esrsim("run", "small.ini", *sets(*job), status=2).stderr.partition("choose")[2]
            self.small(*job, *settings_in(advice))

    def test_plan_agrees_with_itself_on_a_lone_spine(self):
        plan = self.result("plan", "small.ini", "platform.up=1,1", "resilience.copies=12", "failure.switch=spine:0",
                           "failure.time=0")
        spine, verdict = plan["guarantees"]["switches"][1], plan["failures"][0]
        self.assertEqual((spine["fatal"], spine["short_of_spares"], verdict["replaceable"]), ([0], [0], False))

    def test_bounds_are_in_the_terms_of_the_smpi_model(self):
        for rows in (8, 40, 100, 200, 500, 900, 1400, 3000, 9000):  # one in each of that model's ranges of sizes
            v = self.result("validate", "small.ini", f"problem.matrix=poisson2d:1x{8 * rows}", "job.nodes=8",
                            "platform.network-model=smpi", "platform.down=8,1", "solver.max-iterations=2")
            new_message = v["rounds"][2]  # to rank i + 2, which the product sends nothing
            self.assertTrue(v["holds"]["rounds"]["upper"], rows)
            self.close(new_message["overhead"], new_message["bounds"]["upper"], 0.02)

    def test_a_key_without_effect_is_named(self):
        for *others, unused in (
                ["solver.omega=1.5"], ["resilience.interval=5"], ["resilience.checkpoint=storage"], ["random.seed=4"],
                ["resilience.strategy=restart", "resilience.copies=2"], ["resilience.detection-delay=1s"],
                ["random.node-mtbf=50ms", "random.shape=2"], [*LOSS, "failure.cable=1"],
                [*LOSS, "resilience.reroute-delay=1s"], ["solver.preconditioner=none", "solver.preconditioner-file=x"],
                ["platform.topology=fat-tree", "platform.dimensions=4,4"]):
            warnings = self.small(*others, unused)["warnings"]
            self.assertEqual([warning["code"] for warning in warnings], ["unused-key"], unused)
            self.assertIn(unused.partition(".")[2].replace("=", " = "), warnings[0]["message"])
        self.refused("topology = torus", "run", "small.ini", *sets("platform.dimensions=4,4,3"))
        for text in ("", "# nothing\n", "[platform]\n"):
            self.refused("empty", "run", "small.ini", *sets("platform.file=" + self.write("p", text)))

    def test_a_sweep_shows_warnings_but_none_for_what_it_varies(self):
        self.write("s.ini", SMALL + "[resilience]\ncopies = 2\n[sweep]\nresilience.strategy = none | esr\n"
                   "solver.max-iterations = 3 | 999\n")
        done = self.esrsim("sweep", "s.ini", "--out", "a")
        self.assertEqual([row["warnings"].partition(":")[0] for row in self.table("a/results.csv")],
                         ["reference-not-converged", ""] * 2)
        self.assertIn("at 2 of 4 points", done.stdout)

    def test_shipped_scenarios_set_no_key_in_vain(self):
        for path in ROOT.glob("scenarios/*.ini"):
            plan = self.result("plan", path, "problem.matrix=poisson2d:32")
            self.assertLessEqual(set(codes(plan)), {"assumes-esr"}, path.name)


if __name__ == "__main__":
    main()
