"""On random networks, each verdict of plan is held against a run that loses that part."""
import os
import random
from fabrics import topology_conf
from support import Case, main

CASES = int(os.environ.get("ESRSIM_CASES", 6))


def random_network(draw):
    """Uneven leaves under a few spines. Each leaf hangs from the first spine or an earlier leaf, and maybe more."""
    leaves, spines = draw.randint(3, 5), draw.randint(1, 2)
    homes = [leaf for leaf in range(leaves) for _ in range(draw.randint(1, 4))]
    cables = {(f"cn{node:02}", f"leaf{leaf}") for node, leaf in enumerate(homes)}
    cables |= {(f"cn{draw.randrange(len(homes)):02}", f"leaf{draw.randrange(leaves)}") for _ in range(2)}
    for leaf in range(leaves):
        cables.add((f"leaf{leaf}", f"leaf{draw.randrange(leaf)}" if leaf and draw.random() < 0.3 else "spine0"))
        cables |= {(f"leaf{leaf}", f"spine{spine}") for spine in range(1, spines) if draw.random() < 0.6}
    return len(homes), [(*cable, "") for cable in sorted(cables)]


class WeakSpots(Case):
    def draw_scenario(self, draw):
        """Returns the keys that fail each part, by the names that plan may give it."""
        nodes, cables = random_network(draw)
        self.write("net", topology_conf(cables))
        self.write("s.ini", f"""[problem]
            matrix = {draw.choice(["poisson2d:12", "circuit:150"])}
            [platform]
            file = net
            routing = {draw.choice(["static", "hashed", "balanced"])}
            [domain supply]
            nodes = {",".join(map(str, draw.sample(range(nodes), 2)))}
            [job]
            nodes = {draw.randint(max(3, nodes // 2), max(3, nodes - 2))}
            mapping = {draw.choice(["packed", "spread", "random"])}
            [resilience]
            copies = 1
            placement = {draw.choice(["ring", "sparsity"])}
            replacement = {draw.choice(["spare", "spare", "in-place", "shrink"])}
            """)
        parts = {("domain", "supply"): "failure.domain=supply"}
        for one, other, _ in cables:
            alone = one.startswith("cn") and sum(cable[0] == one for cable in cables) == 1
            parts["switch", other] = f"failure.switch={other}"
            parts["cable", one if alone else f"{one}-{other}"] = f"failure.link={one}-{other}"
        return parts

    def survives(self, *settings):
        return self.result("run", "s.ini", "failure.iteration=3", *settings, status=None)["status"] == "converged"

    def test_verdicts_agree_with_runs(self):
        verdicts = set()
        for seed in range(CASES):
            parts = self.draw_scenario(random.Random(seed))
            plan = self.result("plan", "s.ini")
            fatal = {(spot["kind"], spot["name"]): spot for spot in plan["guarantees"]["weak_spots"]}
            self.assertLessEqual(set(fatal), set(parts))
            for part, failure in parts.items():
                verdicts.add(part in fatal)
                self.assertEqual(self.survives(failure), part not in fatal, (seed, part))
            curable = [parts[part] for part, spot in fatal.items()
                       if spot["replaceable"] and len(spot["nodes"]) < plan["job"]["nodes"]]
            for enough in plan["guarantees"]["enough"]:
                placement, copies = f"resilience.placement={enough['placement']}", enough["copies"]
                self.assertTrue(all(self.survives(f, placement, f"resilience.copies={copies}") for f in curable), seed)
                if copies > 1 and enough["placement"] != "topology":
                    fewer = f"resilience.copies={copies - 1}"
                    self.assertFalse(all(self.survives(f, placement, fewer) for f in curable), seed)
        self.assertEqual(verdicts, {True, False})


if __name__ == "__main__":
    main()
