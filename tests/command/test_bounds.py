"""plan and validate, against closed forms and a separate SMPI program on SimGrid's own fat tree."""
from support import Case, main

MU = 8 / 4e9


class Bounds(Case):
    def matrix(self, n, entries):
        lines = [f"{i + 1} {j + 1}\n" for i, j in entries]
        header = f"%%MatrixMarket matrix coordinate pattern general\n{n} {n} {len(lines)}\n"
        return "problem.matrix=" + self.write("a.mtx", header + "".join(lines))

    def test_a_diagonal_matrix_meets_the_upper_bound(self):
        # Nothing is sent anyway, so each round sends 100 elements to a new peer. Under one leaf no link is shared.
        v = self.result("validate", "small.ini", self.matrix(1600, [(i, i) for i in range(1600)]), "platform.down=16,1")
        self.assertEqual((v["extra_elements"], [r["max_extra"] for r in v["rounds"]]), (4800, [100] * 3))
        self.close(v["bounds"]["lower"], 300 * MU)
        self.close(v["bounds"]["upper"], 3e-6 + 300 * MU)
        self.close(v["bounds"]["coarse"], v["bounds"]["upper"])
        self.close(v["overhead"]["rounds"], 3 * (1e-6 + 102 * MU), 1e-5)
        self.close(v["overhead"]["overlapped"], 1e-6 + 306 * MU, 1e-5)
        self.assertEqual((all(v["holds"]["rounds"].values()), v["findings"], v["cost"]["new_messages"]), (True, [], 48))
        self.assertIn("pattern", v["solver_note"])

    def test_a_cycle_meets_the_lower_bound(self):
        entries = [(i, (i + d) % 1600) for i in range(1600) for d in (-1, 0, 1)]
        v = self.result("validate", "small.ini", self.matrix(1600, entries), "platform.down=16,1", "resilience.copies=2")
        self.close(v["overhead"]["rounds"], v["bounds"]["lower"], 1e-4)
        self.assertEqual((v["conditions"]["no_extra_latency"], v["conditions"]["zero_overhead"]), (True, False))

    def test_a_dense_matrix_has_no_overhead(self):
        v = self.result("validate", "small.ini", self.matrix(32, [(i, j) for i in range(32) for j in range(32)]))
        self.assertEqual((v["extra_elements"], v["overhead"]["rounds"], v["overhead"]["overlapped"]), (0, 0, 0))
        self.assertEqual((v["conditions"]["zero_overhead"], v["guarantees"]["nodes"]), (True, 15))

    def test_a_long_message_hides_the_extra_elements(self):
        entries = [(i, i) for i in range(1600)] + [(100 + i, i) for i in range(100)]
        v = self.result("validate", "small.ini", self.matrix(1600, entries), "platform.down=16,1", "resilience.copies=1")
        finding = v["findings"][0]
        self.assertEqual((v["overhead"]["rounds"], v["holds"]["rounds"]["lower"], finding["bound"]), (0, False, "lower"))
        self.assertEqual([finding["message"][field] for field in ("from", "to", "elements")], [0, 1, 100])

    def test_the_measured_table(self):
        for phi, spines, *expected in [(3, 8, 12.29, 18.29, 12.24, 10.41), (3, 1, 12.29, 18.29, 16.34, 14.34),
                                       (8, 8, 32.77, 48.77, 42.74, 31.60), (8, 1, 32.77, 48.77, 91.94, 79.94)]:
            v = self.result("validate", "default.ini", f"resilience.copies={phi}", f"platform.up=1,{spines}")
            found = [v["bounds"]["lower"], v["bounds"]["upper"], v["overhead"]["rounds"], v["overhead"]["overlapped"]]
            for value, microseconds in zip(found, expected):
                self.close(value * 1e6, microseconds, 0.05, 0.1)
        # In round 7, four nodes of each leaf send all of their 2,048 elements up its one link.
        link = next(f["link"] for f in v["findings"] if f.get("round") == 7)
        self.assertEqual((v["holds"]["rounds"]["upper"], link["flow_count"], link["bytes"]), (False, 4, 4 * 2048 * 8))
        self.assertGreater(v["overhead"]["solver"], v["overhead"]["overlapped"])

    def test_many_rounds_on_many_ranks(self):
        # Each round is two SMPI runs, whose ranks together have more stacks than a process can map at once.
        v = self.result("validate", "small.ini", self.matrix(1, [(0, 0)]), "platform.down=32,32", "job.nodes=1024", "resilience.copies=20")
        self.assertEqual(v["extra_elements"], 20)

    def test_the_ring_is_not_always_minimal(self):
        extra = [self.result("plan", "default.ini", "problem.matrix=poisson3d:64", f"resilience.placement={placement}")["extra_elements"]
                 for placement in ("ring", "sparsity")]
        self.assertEqual(extra, [516096, 262144])

    def test_the_plan_knows_what_a_leaf_takes(self):
        plan = self.result("plan", "default.ini", "failure.switch=leaf:8", "failure.iteration=1")
        self.assertEqual((plan["guarantees"]["nodes"], plan["guarantees"]["leaves"]), (3, 0))
        self.assertEqual((plan["guarantees"]["switches"][0]["fatal"], plan["failures"][0]["copies_remain"]), (list(range(16)), False))


if __name__ == "__main__":
    main()
