"""The terms that calibration adds to the model, against closed forms, in both engines."""
import math
import random
from support import Case, main, sets
from test_modes import draw

LINK, BYTE, INSIDE = 0.5e-6, 1 / 4e9, 1e-7
FREE = ["platform.speed=1e20f", "platform.memory-bandwidth=1e18B/s"]


def draw_terms(r):
    terms = ["message-delay=0: 1us, 100B: 0.5us, 1KiB: 4us", "inside-delay=0.3us", "message-overhead=80ns",
             "message-rate=3e6", "reduction=node-first", "core-bandwidth=3GB/s", "index-time=2ns", "row-time=5ns"]
    chosen = r.sample(terms, 5) + [f"cache-size={r.choice([9, 40])}kB", "cache-bandwidth=50GB/s"]
    return [f"platform.{term}" for term in chosen] + [f"job.ranks-per-node={r.choice([1, 3, 4])}"]


class Terms(Case):
    def iteration(self, *settings):
        """Of SOR, which is one exchange and one reduction of 8 bytes. The engines must agree on it."""
        times = []
        for engine in ("smpi", "direct"):
            short, long = (self.small("problem.matrix=poisson2d:1", "solver.method=sor", "solver.omega=0.01",
                                      "resilience.strategy=none", f"solver.max-iterations={count}",
                                      f"simulation.engine={engine}", *settings, status=4)["time"]["total"]
                           for count in (10, 20))
            times.append((long - short) / 10)
        self.close(times[1], times[0], 1e-5)
        return times[0]

    def agree(self, seed, share, *settings):
        smpi, *others = (self.small(*settings, f"simulation.{how}", status=None)
                         for how in ("engine=smpi", "engine=direct", "mode=full"))
        for other in others:
            self.assertEqual((other["status"], other["true_residual"]), (smpi["status"], smpi["true_residual"]))
            for name, time in smpi["time"].items():
                self.assertTrue(math.isclose(other["time"][name], time, rel_tol=share), (seed, name))

    def test_a_delay_by_size(self):
        for curve, delay in (("2us", 2e-6), ("0: 1us, 32B: 5us", 2e-6), ("0: 0, 2B: 1us, 4B: 1.5us", 2.5e-6),
                             ("0: 2us, 4B: 1us", 1e-6), ("16B: 3us, 1KiB: 9us", 3e-6)):
            self.close(self.iteration(*FREE, "job.nodes=2", f"platform.message-delay={curve}"),
                       2 * LINK + delay + 24 * BYTE, 1e-5)

    def test_a_delay_inside_a_node(self):
        self.close(self.iteration(*FREE, "job.nodes=1", "job.ranks-per-node=8", "platform.inside-delay=0.6us",
                                  "platform.message-delay=9us"), 3 * (INSIDE + 0.6e-6), 1e-5)

    def test_ranks_have_their_own_processors_and_share_the_adapter(self):
        job = [*FREE, "job.nodes=2", "job.ranks-per-node=8"]
        plain = 3 * INSIDE + 2 * LINK + 8 * 24 * BYTE
        self.close(self.iteration(*job, "platform.message-overhead=50ns"), plain + 4 * 50e-9, 1e-5)
        self.close(self.iteration(*job, "platform.message-rate=2e6"), plain + 8 / 2e6, 1e-5)

    def test_a_reduction_inside_each_node_first(self):
        self.close(self.iteration(*FREE, "job.nodes=4", "job.ranks-per-node=8", "platform.reduction=node-first"),
                   2 * 3 * INSIDE + 2 * (2 * LINK + 24 * BYTE), 1e-5)

    def test_an_eager_sender_does_not_wait(self):
        """Rank 0 sends its value to rank 1, which sums with rank 2 and sends the total back. Rank 2 is far away."""
        job, near, far = [*FREE, "job.hosts=0,1,4", "job.nodes=3"], 2 * LINK + 24 * BYTE, 4 * LINK + 24 * BYTE
        for limit in ("0", "7B"):
            self.close(self.iteration(*job, f"platform.eager-limit={limit}"), far + 2 * near, 1e-5)
        # Rank 2's message is on its way before rank 1 asks for it, so one trip there and back spans two iterations.
        self.close(self.iteration(*job, "platform.eager-limit=8B"), (2 * far + 2 * near) / 2, 1e-4)

    def test_eager_messages_in_both_engines_and_modes(self):
        for seed in range(12):
            limit = random.Random(seed).choice(["8B", "100B", "400B", "8KiB"])
            self.agree(seed, 1e-3, *draw(seed), f"platform.eager-limit={limit}", "job.ranks-per-node=1")

    def test_sensitive_timing_agrees_until_differences_grow(self):
        """See Engines in docs/model.md. The first iterations show that the model is the same."""
        for seed in range(6):
            r = random.Random(seed)
            job = [f"job.ranks-per-node={r.choice([3, 4])}", "job.nodes=6", "platform.message-rate=5e6",
                   f"platform.eager-limit={r.choice(['0', '200B', '8KiB'])}", "problem.matrix=circuit:900",
                   f"solver.method={r.choice(['pcg', 'bicgstab', 'pipelined-pcg'])}"]
            self.agree(seed, 1e-4, *job, "solver.max-iterations=2")
            self.agree(seed, 3e-2, *job, "solver.max-iterations=40")

    def test_cores_and_caches(self):
        def rate(ranks, *terms):
            """What a rank gets, from the time that the same work takes at 1 GB/s each."""
            job = [f"problem.matrix=poisson2d:100x{100 * ranks}", "job.nodes=1", f"job.ranks-per-node={ranks}",
                   "platform.speed=1e20f"]
            return 1e9 * self.iteration(*job, f"platform.memory-bandwidth={ranks}GB/s") / \
                self.iteration(*job, "platform.memory-bandwidth=4GB/s", *(f"platform.{term}" for term in terms))

        for ranks in (1, 2, 8):
            self.close(rate(ranks, "core-bandwidth=1GB/s"), min(1e9, 4e9 / ranks), 0.02)
        cached = [rate(2, f"cache-size={size}", "cache-bandwidth=8GB/s") for size in ("1kB", "1.5MB", "1GB")]
        self.close(cached[0], 2e9, 0.02)
        self.close(cached[2], 8e9, 0.03)
        self.assertTrue(2.5e9 < cached[1] < 7e9, cached)

    def test_indices_and_rows(self):
        # No two rows of this matrix are shifts of each other. The product and the sweep each visit all rows.
        n, job = 50, [*FREE, "problem.matrix=a.mtx", "job.nodes=1"]
        self.write("a.mtx", f"%%MatrixMarket matrix coordinate real general\n{n} {n} {2 * n - 1}\n" +
                   "".join(f"{i} {i} 4\n" + f"{i} 1 -1\n" * (i > 1) for i in range(1, n + 1)))
        self.close(self.iteration(*job, "platform.index-time=1us"), ((2 * n - 1) + (n - 1)) * 1e-6)
        self.close(self.iteration(*job, "platform.row-time=1us"), 3 * n * 1e-6)

    def test_lambda_is_that_of_the_model(self):
        v = self.result("validate", "small.ini", "job.nodes=4", "resilience.copies=1", "platform.message-delay=3us",
                        "platform.message-overhead=0.2us", "platform.message-rate=1e7")
        self.close(v["lambda_max"], 2 * LINK + 3.3e-6)
        self.assertTrue(v["holds"]["rounds"]["upper"])

    def test_engines_and_modes_agree_under_failures(self):
        for seed in range(10):
            settings = draw(seed) + draw_terms(random.Random(seed))
            # docs/model.md gives the reason for the two tolerances.
            self.agree(seed, 3e-2 if "solver.method=pipelined-pcg" in settings else 1e-3, *settings)

    def test_mistakes(self):
        for pattern, *settings in [
                ("must rise", "message-delay=1KiB: 1us, 8B: 2us"), ("unit is missing", "inside-delay=3"),
                ("a size and a time", "message-delay=1us, 2us"), ("cache-bandwidth", "cache-size=1MB"),
                ("some latency", "message-delay=1us", "latency=0")]:
            self.refused(pattern, "run", "small.ini", *sets(*(f"platform.{setting}" for setting in settings)))

    def test_received_bytes_pass_through_memory_unless_they_fit_the_caches(self):
        job = ["problem.matrix=poisson2d:100", "job.nodes=2", "resilience.copies=1", "solver.iterations=10"]

        def cost(*settings):
            without, with_it = (self.small(*job, *settings, f"platform.receive-traffic={factor}")["time"]
                                for factor in (0, 2))
            return [with_it[name] - without[name] for name in ("reference", "undisturbed")]

        for found, elements in zip(cost("platform.memory-bandwidth=1GB/s"), (100, 5000)):
            self.close(found, 10 * 2 * 8 * elements / 1e9, 1e-4)
        self.assertEqual(cost("platform.cache-size=1GB", "platform.cache-bandwidth=1TB/s"), [0, 0])


if __name__ == "__main__":
    main()
