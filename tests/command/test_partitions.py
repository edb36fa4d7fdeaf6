"""Partitions, against counts made by hand, and against the same system in the user's order."""
import random
import re
from pathlib import Path
from support import ESRSIM, Case, main, sets

PARTITIONS = ["rows", "nonzeros", "rcm", "metis"]


class Partitions(Case):
    def matrix(self, n, entries, name="a.mtx"):
        lines = "".join(f"{i + 1} {j + 1} {value}\n" for i, j, value in entries)
        return self.write(name, f"%%MatrixMarket matrix coordinate real general\n{n} {n} {len(entries)}\n{lines}")

    def vector(self, name, values):
        return self.write(name, "".join(f"{value!r}\n" for value in values))

    @staticmethod
    def paths(n, lengths, seed=1):
        """Disconnected paths through the rows in random order, and rows without any neighbour."""
        rows, entries = random.Random(seed).sample(range(n), n), [(i, i, 3 + i % 5) for i in range(n)]
        for length in lengths:
            path, rows = rows[:length], rows[length:]
            entries += [entry for i, j in zip(path, path[1:]) for entry in ((i, j, -1), (j, i, -1))]
        return entries

    def plan(self, matrix, partition, *settings):
        return self.result(
            "plan", "small.ini", f"problem.matrix={matrix}", f"problem.partition={partition}", *settings
        )["partition"]

    def test_another_build_of_metis_does_not_share_the_cache(self):
        def solves(**environment):
            self.small("problem.partition=metis", **environment)
            return len([path for path in (self.dir / "cache/esrsim/solves").iterdir() if "lock" not in path.name])

        name, path = re.search(r"(libmetis\S*) => (\S+)", self.call("ldd", ESRSIM).stdout).groups()
        self.write(f"lib/{name}", Path(path).read_bytes() + b"\0")
        self.assertEqual([solves(), solves(), solves(LD_LIBRARY_PATH=str(self.dir / "lib"))], [1, 1, 2])

    def test_cut_and_imbalance(self):
        self.assertEqual(self.plan("poisson2d:32", "rows")["cut"], 2 * 15 * 32)
        path = self.matrix(1600, self.paths(1600, [1600]))
        self.assertGreater(self.plan(path, "rows")["cut"], 2800)
        self.assertEqual(self.plan(path, "rcm")["cut"], 2 * 15)
        self.assertLessEqual(self.plan(path, "metis")["cut"], 2 * 20)
        # The first tenth of the rows has ten entries each, and the others one.
        lopsided = self.matrix(1600, [(i, j, 1) for i in range(1600) for j in (range(i, i + 10) if i < 160 else [i])])
        self.close(self.plan(lopsided, "rows")["imbalance"], 1000 * 16 / 3040)
        self.assertLess(self.plan(lopsided, "nonzeros")["imbalance"], 1.06)

    def test_a_shuffled_mesh_is_found_again(self):
        cuts = {name: self.plan("poisson2d:64", name, "problem.shuffle=1")["cut"] for name in PARTITIONS}
        self.close(cuts["rows"], 4 * 64 * 63 * 15 / 16, 0.02)
        self.assertLess(cuts["rcm"], 1.5 * 2 * 15 * 64)
        self.assertLess(cuts["metis"], 1.4 * 2 * 6 * 64)

    def test_files_keep_the_users_order(self):
        for n, lengths in ((300, [120, 90, 7]), (11, [5, 3]), (20, [20]), (40, [])):
            entries, x, b = self.paths(n, lengths), [1 + i / 7 for i in range(n)], [0.0] * n
            for i, j, value in entries:
                b[i] += value * x[j]
            given = self.matrix(n, [(i, i, 1 / (3 + i % 5)) for i in range(n)], "p.mtx")
            system = [
                f"problem.matrix={self.matrix(n, entries)}",
                f"problem.rhs={self.vector('b', b)}",
                "solver.tolerance=1e-11",
            ]
            for partition in PARTITIONS:
                for more in (["failure.iteration=1", "failure.nodes=2-4"], ["problem.shuffle=3"]):
                    found = self.solution("small.ini", *system, f"problem.partition={partition}", *more).splitlines()[
                        -n:
                    ]
                    for value, expected in zip(found, x):
                        self.close(float(value), expected, 1e-8)
                settings = [*system, f"problem.partition={partition}", "problem.shuffle=3"]
                self.assertEqual(self.small(*settings, f"solver.initial-guess={self.vector('x', x)}")["iterations"], 0)
                self.assertEqual(
                    self.small(
                        *settings, "solver.preconditioner=inverse-matrix", f"solver.preconditioner-file={given}"
                    )["iterations"],
                    self.small(*system, "solver.preconditioner=jacobi")["iterations"],
                )

    def test_messages_keep_the_users_order(self):
        entries = self.paths(200, [200])
        entries[76] = (76, 76, -1)
        self.refused(
            r"entry \(77, 77\)",
            "run",
            "small.ini",
            *sets(f"problem.matrix={self.matrix(200, entries)}", "problem.partition=metis"),
        )
        entries[76] = (76, 76, 1e-9)
        message = self.small(f"problem.matrix={self.matrix(200, entries)}", "problem.partition=rcm", status=4)[
            "message"
        ]
        self.assertIn(int(message.split("(")[-1].split(",")[0]) - 1, [j for i, j, _ in entries if i == 76])

    def test_the_cache_tells_partitions_apart(self):
        self.assertEqual(len({self.small(f"problem.partition={name}")["true_residual"] for name in PARTITIONS}), 4)


if __name__ == "__main__":
    main()
