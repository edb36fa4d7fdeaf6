"""Random failures against the rates that they were given."""
import collections
import math

from support import Case, main, sets

ENDLESS = ["resilience.strategy=restart", "resilience.replacement=in-place", "resilience.respawn-delay=0",
           "random.max-failures=1500", "simulation.engine=direct"]
RACKS = ["domain a.nodes=0-3", "domain b.switch=leaf:1"]


def nodes_of(failure):
    ranges = [[int(end) for end in part.split("-")] for part in failure["what"].split()[1].split(",")]
    return [node for ends in ranges for node in range(ends[0], ends[-1] + 1)]


class Random(Case):
    def test_bursts_have_their_sizes_and_leave_the_rate_of_a_node_alone(self):
        for where in ("near", "anywhere"):
            run = self.small(*ENDLESS, "job.nodes=24", "random.node-mtbf=1ms", "random.burst=1: 50%, 2: 30%, 5: 20%",
                             f"random.burst-nodes={where}", status=3)
            bursts = [nodes_of(failure) for failure in run["failures"]]
            sizes = collections.Counter(map(len, bursts))
            for size, share in ((1, 0.5), (2, 0.3), (5, 0.2)):
                self.close(sizes[size] / len(bursts), share, floor=0.04)
            self.close(sum(map(len, bursts)), 24 * run["time"]["total"] / 0.001, 0.1)
            pairs = [burst for burst in bursts if len(burst) == 2]
            adjacent = sum(burst[1] - burst[0] in (1, 23) for burst in pairs) / len(pairs)
            self.close(adjacent, 1 if where == "near" else 2 / 23, floor=0.04)

    def test_repairs_keep_the_spares_from_running_out(self):
        settings = ["resilience.strategy=restart", "random.node-mtbf=1ms", "resilience.respawn-delay=0",
                    "resilience.detection-delay=0", "random.max-failures=100"]
        self.assertEqual(self.small(*settings, status=3)["status"], "state-lost")
        run = self.small(*settings, "random.node-repair=20us", status=None)
        self.assertNotEqual(run["status"], "state-lost")
        self.assertGreater(run["recovery_count"], 8)

    def test_every_kind_replays(self):
        settings = [*RACKS, "resilience.strategy=checkpoint", "resilience.checkpoint=storage", "resilience.interval=2",
                    "resilience.detection-delay=1us", "resilience.respawn-delay=0", "platform.cables=1,2",
                    "random.burst=1: 2, 2: 1", "random.burst-nodes=anywhere"]
        for kind, mtbf in (("node", "4ms"), ("cable", "4ms"), ("switch", "4ms"), ("domain", "0.4ms")):
            settings += [f"random.{kind}-mtbf={mtbf}", f"random.{kind}-repair=10us"]
        seen = set()
        for seed in range(1, 5):
            drawn = self.small(*settings, f"random.seed={seed}", extra=["--replay", "again.ini"], status=None)
            again = self.result("run", "again.ini", status=None)
            seen |= {failure["what"].split()[0].split(":")[0] for failure in drawn["failures"]}
            for field in ("status", "time", "recoveries", "true_residual"):
                self.assertEqual(drawn[field], again[field])
        self.assertLessEqual({"node", "nodes", "link", "domain"}, seen)

    def test_a_machine_in_service_has_no_rush_at_the_start(self):
        def early(age):
            run = self.small(
                "platform.down=16,250",
                "random.node-mtbf=1s",
                "random.distribution=weibull",
                "random.shape=0.5",
                f"random.age={age}",
                "resilience.strategy=restart",
                "resilience.replacement=in-place",
                "failure.iteration=5",
                "failure.nodes=0",
                "resilience.respawn-delay=30ms",
            )
            return run["idle_failures"] / (3984 * run["time"]["total"])
        self.close(early("steady"), 1, 0.25)
        self.assertGreater(early("new"), 4)

    def test_the_expected_number(self):
        def expected(*settings):
            run = self.small(*settings)
            return run["expected_failures"] / run["time"]["undisturbed"], [
                warning["code"] for warning in run["warnings"]
            ]
        for settings, rate in (
            (["random.node-mtbf=1h"], 16),
            (["random.switch-mtbf=1h"], 4),
            (["random.cable-mtbf=1h"], 16),
            ([*RACKS, "random.domain-mtbf=1h"], 2),
            (["random.node-mtbf=1h", "random.burst=4"], 19 / 4),
            (
                ["random.node-mtbf=1h", "random.burst=4", "random.burst-nodes=anywhere"],
                6 * (1 - math.comb(8, 4) / math.comb(24, 4)),
            ),
        ):
            found, warnings = expected(*settings)
            self.close(found, rate / 3600)
            self.assertEqual(warnings, ["few-failures"])
        self.assertEqual(expected("random.node-mtbf=20ms")[1], [])
        self.assertNotIn("expected_failures", self.small())
        text = self.esrsim("sweep", "small.ini", "--out", "o", *sets("random.node-mtbf=1y", "sweep.seeds=2")).stdout
        self.assertRegex(text, r"e-10 failures expected in each\n.*esrsim advise")

    def test_bad_rates(self):
        for pattern, setting in (("add up to 60%", "burst=1: 50%, 2: 10%"), ("platform's 24 nodes", "burst=25"),
                                 ("listed twice", "burst=1: 1, 1: 2"), ("with their shares", "burst=1, 2"),
                                 (r"no \[domain", "domain-mtbf=1y")):
            self.refused(pattern, "run", "small.ini", *sets("random.node-mtbf=1y", f"random.{setting}"))


main()
