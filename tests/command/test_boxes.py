"""Boxes and partition files, against owners that the tests work out for themselves."""
import itertools
from support import Case, main, sets


def along(points, boxes):
    """The box of each point of an axis."""
    return [box for box in range(boxes) for _ in range(points // boxes + (box < points % boxes))]


def owners(points, boxes):
    x, y, z = (along(n, p) for n, p in zip(points, boxes))
    return [px + boxes[0] * (py + boxes[1] * pz) for pz in z for py in y for px in x]


class Boxes(Case):
    def plan(self, *settings):
        return self.result("plan", "small.ini", *settings)

    def listed(self, ranks, name="parts"):
        self.write(name, "".join(f"{rank}\n" for rank in ranks))
        return ["problem.partition=file", f"problem.partition-file={name}"]

    def test_hpcg_has_its_entries(self):
        points = list(itertools.product(range(3), range(4), range(5)))
        entries = [f"{i + 1} {j + 1} {26 if p == q else -1}\n" for i, p in enumerate(points)
                   for j, q in enumerate(points) if max(abs(a - b) for a, b in zip(p, q)) <= 1]
        self.write("a.mtx", f"%%MatrixMarket matrix coordinate real general\n60 60 {len(entries)}\n{''.join(entries)}")
        self.assertEqual(len(entries), 7 * 10 * 13)
        self.assertEqual(self.solution("small.ini", "problem.matrix=hpcg:5x4x3"),
                         self.solution("small.ini", "problem.matrix=a.mtx"))

    def test_boxes_are_the_partition_that_is_promised(self):
        for name, points, boxes in (("hpcg", (9, 7, 5), (4, 2, 2)), ("fem3d", (4, 9, 3), (4, 4, 1)),
                                    ("poisson2d", (21, 10, 1), (8, 2, 1))):
            axes = 2 if name.endswith("2d") else 3
            size, grid = ("x".join(map(str, numbers[:axes])) for numbers in (points, boxes))
            rhs = self.write("b", "".join(f"{i % 7}\n" for i in range(len(owners(points, boxes)))))
            job = [f"problem.matrix={name}:{size}", f"problem.rhs={rhs}", "solver.preconditioner=block-ic0",
                   "failure.iteration=3", "failure.nodes=5-6"]
            both = (["problem.partition=boxes", f"problem.process-grid={grid}"], self.listed(owners(points, boxes)))
            self.assertEqual(*(self.small(*job, *partition)["time"] for partition in both))
            found, again = (self.solution("small.ini", *job, *partition) for partition in both)
            self.assertEqual(found, again)
            for value, expected in zip(*(x.split()[7:] for x in (found, self.solution("small.ini", *job)))):
                self.close(float(value), float(expected), 1e-5)

    def test_the_default_grid_has_the_least_surface(self):
        for matrix, grid in (("poisson2d:32", "4x4"), ("poisson2d:64x4", "16x1"), ("hpcg:8x8x32", "1x2x8")):
            plan = self.plan(f"problem.matrix={matrix}", "problem.partition=boxes")
            self.assertEqual(plan["job"]["process_grid"], grid)
        self.assertEqual(self.plan("problem.partition=boxes")["partition"]["cut"], 2 * 6 * 32)

    def test_weak_scaling(self):
        weak = self.small("problem.matrix=hpcg:3x4x5", "problem.size=per-rank", "problem.process-grid=4x2x2")
        whole = self.small("problem.matrix=hpcg:12x8x10", "problem.partition=boxes", "problem.process-grid=4x2x2")
        self.assertEqual(weak["matrix"], {"rows": 960, "nonzeros": 34 * 22 * 28})
        self.assertEqual(weak["time"], whole["time"])

    def test_a_node_takes_a_compact_block(self):
        def needing_copies(*settings):
            """Of 64 boxes of 4 x 4 x 4 points, the elements that the product sends to no other node."""
            return self.plan("problem.matrix=poisson3d:4", "problem.size=per-rank", "job.nodes=8",
                             "job.ranks-per-node=8", "resilience.copies=1", *settings)["conditions"]["short_elements"]

        self.assertEqual(needing_copies(), 16 * 14 * 10)
        self.assertEqual(needing_copies("problem.node-grid=2x2x2"), 14 ** 3)
        self.assertEqual(needing_copies("problem.node-grid=auto"), 14 ** 3)

    def test_a_changed_partition_file_is_not_taken_from_the_cache(self):
        counts = [self.small(*self.listed(owners((32, 32, 1), boxes)))["iterations"]
                  for boxes in ((4, 4, 1), (1, 16, 1))]
        self.assertEqual(counts, [self.small("problem.partition=boxes")["iterations"], self.small()["iterations"]])
        self.assertNotEqual(*counts)

    def test_too_few_parts_get_a_warning(self):
        warnings = self.small(*self.listed(owners((32, 32, 1), (2, 2, 1))))["warnings"]
        self.assertEqual([warning["code"] for warning in warnings], ["empty-ranks"])

    def test_bad_input(self):
        boxes = "problem.partition=boxes"
        for pattern, *settings in [
            ("makes 12 boxes, but the job has 16 ranks", boxes, "problem.process-grid=4x3"),
            ("has 2 dimensions", boxes, "problem.process-grid=4x2x2"),
            ("only 8 points along x", boxes, "problem.matrix=poisson2d:8", "problem.process-grid=16x1"),
            ("no process grid of 16 ranks", boxes, "problem.matrix=poisson2d:3"),
            ("needs a generator with a grid", boxes, "problem.matrix=circuit:100"),
            ("but a node has 1 rank", boxes, "problem.node-grid=2x2"),
            ("no effect without partition = boxes", "problem.process-grid=4x4"),
            ("gives each rank a box", "problem.size=per-rank", "problem.partition=metis"),
            ("name the file", "problem.partition=file"),
            ("short:1000: .*1000 rows, but the matrix has 1024", *self.listed([0] * 1000, "short")),
            ("long:1025: ", *self.listed([0] * 1025, "long")),
            ("high:3: .*rank 16", *self.listed([0, 1, 16], "high")),
            ("word:2: .*not 'x'", *self.listed([0, "x"], "word")),
        ]:
            with self.subTest(settings):
                self.refused(pattern, "run", "small.ini", *sets(*settings))


if __name__ == "__main__":
    main()
