"""The manual's commands run, its quoted output is real, and its references are complete."""
import os
import re
from pathlib import Path
from support import ESRSIM, ROOT, Case, main

PAGES = sorted(ROOT.glob("docs/*.md"))


def fields(value, path=""):
    if isinstance(value, dict):
        return {field for name, item in value.items() if name not in ("inputs", "settings") for field in fields(item, name)}
    return {field for item in value for field in fields(item, path)} | {path} if isinstance(value, list) else {path}


class Manual(Case):
    def test_commands_and_their_output(self):
        # A block marked sh is run, and a text block right after it must be part of what it prints.
        for folder in ("scenarios", "platforms"):
            (self.dir / folder).symlink_to(ROOT / folder)
        for page in PAGES:
            for script, shown in re.findall(r"```sh\n(.*?)```(?:\s*```text\n(.*?)```)?", page.read_text(), re.S):
                with self.subTest(page=page.name, script=script):
                    done = self.call("bash", "-ec", script, PATH=f"{Path(ESRSIM).parent}:{os.environ['PATH']}")
                    for line in shown.splitlines():
                        self.assertIn(line, done.stdout)

    def test_the_readme_shows_real_output(self):
        self.assertIn(self.esrsim("run", ROOT / "scenarios/leaf-switch.ini").stdout, (ROOT / "README.md").read_text())

    def test_the_readme_shows_a_real_skeleton(self):
        shown = re.search(r"scenarios/real-size.ini\n(.*?)\.\.\.\n", (ROOT / "README.md").read_text(), re.S)[1]
        self.assertIn(shown, self.esrsim("run", ROOT / "scenarios/real-size.ini").stdout)

    def test_every_key_is_listed(self):
        self.assertEqual((ROOT / "docs/keys.md").read_text(), self.esrsim("keys").stdout, "run: esrsim keys > docs/keys.md")

    def test_every_field_is_listed(self):
        failure = ["failure.iteration=9", "resilience.strategy=esrp", "resilience.interval=2", "platform.up=1,1"]
        results = [self.small(*failure, "failure.nodes=5"), self.small(*failure, "failure.nodes=2-9", status=3),
                   self.result("validate", "small.ini", *failure, "failure.nodes=5", "resilience.copies=8", "problem.matrix=circuit:9000"),
                   self.result("sweep", "small.ini", "sweep.seeds=2", extra=["--out", "a"]), self.result("platform", "small.ini"),
                   self.result("platform", ROOT / "platforms/grown.topology.conf"), self.result("run", ROOT / "scenarios/racks.ini"),
                   self.result("plan", ROOT / "scenarios/racks.ini", "resilience.placement=ring"),
                   self.result("calibrate", "--platform=p.ini", extra=["--stream", self.write("s", "Array size = 9\nTriad: 900.0 1 1 1\n")])]
        log = self.write("log", "t\n1\n2\n4\n")
        results += [self.small("random.node-mtbf=1y"), self.result("rates", log, extra=["--time=t", "--unit=d", "--nodes=9"])]
        results.append(self.result("advise", "small.ini", "random.node-mtbf=1y", "advice.duration=1d", "sweep.resilience.copies=1"))
        solves = ["--platform=p.ini", "--solves", self.write("solves", "nodes,iteration-time\n1,9us\n2,7us\n")]
        results += [self.result("calibrate", "--scenario=small.ini", extra=solves),
                    self.small("platform.noise-rate=9", "platform.noise-length=1us")]
        results[3]["results"] = results[3]["summary"][0]
        listed = set(re.findall(r"\w+", " ".join(re.findall(r"`[^`]+`", (ROOT / "docs/results.md").read_text()))))
        self.assertEqual(set().union(*map(fields, results)) - listed, set())

    def test_links_lead_somewhere(self):
        for page in [*PAGES, ROOT / "README.md", ROOT / "results/README.md"]:
            for target in re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text()):
                self.assertTrue((page.parent / target).exists(), f"{page.name}: {target}")


if __name__ == "__main__":
    main()
