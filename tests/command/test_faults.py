"""Inputs from users of other solvers on which release 1.0 went wrong. They are not part of the project."""
import sys
from support import DATA, Case, main

FAULTS = DATA.parent / "faults"
# For each scenario: the exit status, the codes of its warnings or the cause of its refusal, and the first of x.
RIGHT = {
    "contrast-false-convergence": (4, ["tolerance-missed", "reference-not-converged"]),
    "contrast-unfair-reference": (4, ["tolerance-missed", "reference-not-converged"]),
    "penalty": (0, ["solution-error"]), "neumann-zero-b": (2, "rhs"), "neumann-false-convergence": (2, "rhs"),
    "bicgstab-reference-breakdown": (0, []), "identity-rows-bicgstab": (0, []), "point-source-bicgstab": (0, []),
    "negative-bicgstab": (0, []), "helmholtz-bicgstab-recovery": (0, []), "negative-pcg": (2, "change the sign"),
    "spares-count-as-failures": (0, []), "hb-nested-format-silent": (0, [], 1), "hb-1x-format": (0, [], 1),
    "hb-retyped": (0, ["line-count"], 0.3051), "hb-own-rhs": (0, [], 1), "damaged": (2, "damaged"),
    "archive-without-b": (2, "right-hand side"), "archive-named_b": (0, [], 1), "petsc-mat-vec-is": (0, []),
    "one-triangle-general": (2, "mirror = on"), "petsc-sbaij": (0, ["one-triangle", "unused-rhs"]),
    "collection-mat": (0, []), "scipy-npz": (0, [], 1), "rhs-plain-column": (0, [], 1), "rhs-vector-banner": (0, [], 1),
    "empty-platform": (2, "empty"), "dimensions-without-topology": (2, "topology = torus"),
    "tree-gigaflops": (0, []), "service-host-first": (0, ["skipped-hosts"]), "tree-with-master": (0, ["ignored-xml"]),
    "torus-48-1-1": (0, []), "no-route": (2, "from (a to b|b to a)")}


class Faults(Case):
    def test_each_has_its_right_outcome(self):
        for name, (status, expected, *first) in RIGHT.items():
            with self.subTest(name):
                if status == 2:
                    self.refused(expected, "run", FAULTS / f"{name}.ini")
                    continue
                run = self.result("run", FAULTS / f"{name}.ini", status=status, extra=["--solution", "x"])
                self.assertEqual([warning["code"] for warning in run["warnings"]], expected)
                for value in first:
                    self.close(float(self.read("x").split()[7]), value, 1e-4)

    def test_cores_multiply_only_the_speed(self):
        self.close(self.result("run", FAULTS / "flat-8-cores.ini")["time"]["total"], 44e-3, 0.05)

    def test_keys_of_a_torus_are_honoured_or_warned_of(self):
        plain, spread, tree = (self.result("run", FAULTS / "torus-ignored-keys.ini", *keys)
                               for keys in ([], ["job.mapping=spread"], ["platform.up=1,1"]))
        self.assertNotEqual(spread["time"], plain["time"])
        self.assertIn("unused-key", [warning["code"] for warning in tree["warnings"]])


if __name__ == "__main__":
    if not FAULTS.is_dir():
        print("skipped: there is no faults/ beside ESRSIM_TEST_DATA")
        sys.exit(77)
    main()
