"""The bounds that count shared links, against closed forms and SimGrid."""
import os
import random
from fabrics import ibnetdiscover
from support import Case, main
from test_engines import draw_job


class LinkBounds(Case):
    def test_flows_that_share_their_ends(self):
        # Under one leaf, every node sends 100 elements to each of three others, and gets as many.
        lines = "".join(f"{i} {i}\n" for i in range(1, 1601))
        matrix = self.write("a.mtx", f"%%MatrixMarket matrix coordinate pattern general\n1600 1600 1600\n{lines}")
        bounds = self.result("plan", "small.ini", f"problem.matrix={matrix}", "platform.down=16,1")["link_bounds"]
        self.assertEqual(bounds["plain"], {"lower": 0, "upper": 0})
        self.close(bounds["extended"]["lower"], 1e-6 + 3 * 816 / 4e9)
        self.close(bounds["extended"]["upper"], 1e-6 + 5 * 816 / 4e9)
        self.close(bounds["estimate"], bounds["extended"]["lower"])

    def check(self, scenario, *settings):
        found = self.result("validate", scenario, *settings, "simulation.engine=smpi", "solver.max-iterations=0")
        for exchange, time in found["exchange"].items():
            bounds = found["link_bounds"][exchange]
            self.assertTrue(
                bounds["lower"] - 1e-11 <= time <= bounds["upper"] + 1e-11, (exchange, time, bounds, settings)
            )
        self.assertTrue(found["link_bounds"]["hold"])

    def test_random_networks_routings_and_placements(self):
        r = random.Random(0)
        cables = [(f"cn{node:02}", f"leaf{node % 7}", r.choice(["4xDDR", "4xQDR", "4xEDR"])) for node in range(60)]
        cables += [(f"leaf{k % 7}", f"spine{k % 2}", r.choice(["4xQDR", "4xFDR"])) for k in range(19)]
        self.write("net", ibnetdiscover(cables))
        for seed in range(int(os.environ.get("ESRSIM_CASES", 30))):
            settings = [setting for setting in draw_job(seed) if not setting.startswith("failure")]
            settings += [
                f"problem.partition={r.choice(['rows', 'rcm', 'metis'])}",
                *r.choice(
                    [
                        ["resilience.placement=ring"],
                        ["resilience.placement=sparsity"],
                        ["resilience.placement=topology", "resilience.copies=1"],
                    ]
                ),
                *r.choice([[], [], ["platform.message-overhead=0.3us", "platform.message-rate=2e6"]]),
                f"platform.eager-limit={r.choice(['0', '400B', '1MB'])}",
            ]
            with self.subTest(seed=seed):
                self.check("default.ini", *settings)

    def test_platforms_that_simgrid_routes(self):
        for policy in ("FATPIPE", "SHARED"):
            self.write(
                "p.xml",
                f"""<?xml version='1.0'?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd"><platform version="4.1">
<cluster id="c" prefix="n" suffix="" radical="0-19" speed="1Gf" bw="1GBps" lat="1us"
sharing_policy="SHARED" bb_bw="500MBps" bb_lat="2us" bb_sharing_policy="{policy}"/></platform>""",
            )
            self.check("default.ini", "platform.file=p.xml", "job.nodes=16", "problem.matrix=poisson3d:20")


if __name__ == "__main__":
    main()
