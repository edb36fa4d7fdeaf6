"""What earlier releases stored still opens, and what was written against them still runs."""
import json
import math
import re
import shutil
import sys
from pathlib import Path
from support import ESRSIM, ROOT, Case, main

sys.path.insert(0, str(ROOT / "tests/released"))
import freeze  # noqa: E402

BUILD = Path(ESRSIM).parent
# Sentences for people, and counts of the simulator's own effort, may change as long as they keep their type.
FREE = re.compile(r"versions|message$|cause$|error$|steps|delta")


class Released:
    """The checks of one release's record."""

    version = ""

    def setUp(self):
        super().setUp()
        self.release = ROOT / "tests/released" / self.version
        shutil.copytree(self.release, self.dir, dirs_exist_ok=True)

    def holds(self, new, old, path):
        """Every old field is there, with its type and its value: times to 0.1%."""
        if isinstance(old, dict):
            for name, value in old.items():
                self.assertIn(name, new, path)
                self.holds(new[name], value, f"{path}.{name}")
        elif isinstance(old, list):
            self.assertEqual(len(new), len(old), path)
            for item, value in zip(new, old):
                self.holds(item, value, path)
        elif FREE.search(path):
            self.assertEqual([isinstance(new, kind) for kind in (str, (int, float))],
                             [isinstance(old, kind) for kind in (str, (int, float))], path)
        elif isinstance(old, float):
            self.assertAlmostEqual(new, old, delta=1e-3 * (1 if re.search(r"overhead.[uw]", path) else abs(old)),
                                   msg=path)
        else:
            self.assertEqual(new, old, path)

    def correct(self, old, new):
        """Puts right the release's results that were wrong, each as far as its cause explains."""

    def test_commands_keep_their_status_and_fields(self):
        for command in map(json.loads, self.read("commands.jsonl").splitlines()):
            with self.subTest(command["line"]):
                # Each reads what the release stored, and not what an earlier line has just written.
                shutil.copytree(self.release, self.dir, dirs_exist_ok=True)
                done = self.esrsim(*command["line"].split(), "--json", status=command["status"])
                new, old = json.loads(done.stdout or "null"), command["result"]
                if new:
                    self.correct(old, new)
                self.holds(new, old, "result")

    def test_stored_folders_report(self):
        for name, old in json.loads(self.read("reports.json")).items():
            with self.subTest(name):
                new = freeze.report_of(BUILD, self.release / name)
                self.assertLessEqual(set(old["figures"]), set(new["figures"]))
                numbers = iter(re.findall(r"\d[\d.]*", new["summary"]))
                self.assertEqual([n for n in re.findall(r"\d[\d.]*", old["summary"]) if n not in numbers], [])

    def test_a_sweep_that_cannot_be_resumed_says_why_and_loses_no_file(self):
        for name, shard in (("half-sweep", "0/1"), ("sweep", "1/4")):
            done = self.esrsim("sweep", "grid.ini", "--out", name, "--shard", shard, status=None)
            self.assertRegex(done.stderr,
                             rf"cannot be resumed: another build \(esrsim {self.version}.0\).*\n.*kept in .*earlier-1")
            for old in (self.release / name).rglob("*.*"):
                kept = self.dir / name / ("points" if old.parent.name == "points" else "earlier-1") / old.name
                self.assertEqual(kept.read_bytes(), old.read_bytes())
            self.esrsim("report", f"{name}/earlier-1")
            self.assertNotIn("earlier-2", self.esrsim("sweep", "grid.ini", "--out", name).stderr)
            self.assertNotIn("another build", self.esrsim("sweep", "grid.ini", "--out", name).stderr)
            self.assertEqual([row["status"] for row in self.table(f"{name}/results.csv")],
                             ["converged", "converged", "error", "error"])

    def test_no_command_flag_key_choice_or_symbol_is_gone(self):
        self.assertEqual(set(self.read("interface.txt").splitlines()) - set(freeze.interface(BUILD)), set())

    def test_a_program_links_and_runs(self):
        self.assertEqual(freeze.program_output(BUILD, self.release), self.read("program.out"))


class Release10(Released, Case):
    version = "1.0"

    def correct(self, old, new):
        if new.get("reference_status", "converged") != "converged":  # an overhead over a solve that failed
            old["overhead"] = dict.fromkeys(old["overhead"])
        if old.get("recoveries") and old["status"] == "converged":  # a last product that the reference did not pay
            saved = old["time"]["total"] - new["time"]["total"]
            self.assertTrue(0 <= saved <= old["time"]["total"] / old["iterations"], saved)
            old["time"]["total"] -= saved
            if old["overhead"]["with_failures"] is not None:
                old["overhead"]["with_failures"] -= saved / old["time"]["reference"]
        for k, level in enumerate((old.get("guarantees") or {}).get("switches") or []):  # more nodes than spares
            level["fatal"] = sorted({*level["fatal"], *new["guarantees"]["switches"][k]["short_of_spares"]})


class Release11(Released, Case):
    version = "1.1"

    def correct(self, old, new):
        if old.get("command") == "calibrate":  # it lists one more key, after the others
            self.assertEqual(new["keys"].pop()["key"], "eager-limit")
            self.correct_assumed_keys(*({key["key"]: key for key in result["keys"]} for result in (old, new)))
        if old.get("command") == "advise":  # it did not say that a short solve was stretched over a week
            self.assertEqual(new["warnings"].pop()["code"], "solve-stretched")
            for was, now in zip(old["candidates"], new["candidates"]):  # and one replacement's pace stood for all
                for before, after in zip(was["trend"], now["trend"]):
                    self.close(*(math.log(point["expected_time"] / old["duration"]) for point in (after, before)),
                               0.02, 1e-3)
                    before["expected_time"] = after["expected_time"]

    def correct_assumed_keys(self, old, new):
        """Without benchmarks inside a node, the adapter got all of a message's cost, and reductions took too long."""
        cost = 1e-9 * float(new["message-overhead"]["value"].split()[0]) + 1 / float(new["message-rate"]["value"])
        self.close(cost, 1 / float(old["message-rate"]["value"]), 1e-3)
        for name in ("message-overhead", "message-rate", "inside-delay"):
            self.assertTrue(new[name]["assumed"])
            old[name].update(new[name])
        old["reduction"]["basis"] = new["reduction"]["basis"]


if __name__ == "__main__":
    main()
