"""The memory of a node, against counts of its vectors."""
from support import Case, main

ROWS = 40 ** 3
JOB = ["problem.matrix=poisson3d:40", "problem.size=per-rank", "solver.preconditioner=jacobi", "solver.iterations=5",
       "job.nodes=4"]


class NodeMemory(Case):
    def memory(self, *settings):
        return self.small(*JOB, *settings)["memory"]

    def test_the_plain_solver(self):
        """Seven entries and two indices a row; and two states of four vectors, three more, b, and Jacobi's two.
        The faces add a little."""
        for failure in ([], ["failure.iteration=2", "failure.nodes=1"]):
            memory = self.memory("resilience.strategy=restart", *failure)
            self.close(memory["node_bytes"], ROWS * (7 * 12 + 2 * 4 + 14 * 8), 0.04)
            self.assertEqual(memory["protection_bytes"], 0)

    def test_checkpoints(self):
        """Two of three vectors each, for itself and for each backup; a buffer, and an index at either end."""
        plain = self.memory("resilience.strategy=none")["node_bytes"]
        for copies in (1, 2):
            memory = self.memory("resilience.strategy=checkpoint", "resilience.interval=2",
                                 f"resilience.copies={copies}")
            self.close(memory["protection_bytes"], ROWS * 8 * (6 + copies * (6 + 2)), 0.001)
            self.assertEqual(memory["node_bytes"] - memory["protection_bytes"], plain)

    def test_ranks_add_up_on_their_node(self):
        one = self.memory("resilience.strategy=restart")["node_bytes"]
        self.close(self.memory("resilience.strategy=restart", "job.ranks-per-node=2")["node_bytes"], 2 * one, 0.02)
        self.close(self.memory("resilience.strategy=restart", "resilience.replacement=shrink", "failure.iteration=2",
                               "failure.nodes=1")["node_bytes"], 2 * one, 0.02)

    def test_the_warning(self):
        need = self.memory()["node_bytes"]
        codes = [[warning["code"] for warning in self.small(*JOB, f"platform.memory={room}B")["warnings"]]
                 for room in (need, need - 1)]
        self.assertEqual(codes, [[], ["memory-exceeded"]])


if __name__ == "__main__":
    main()
