"""Runs the command in a scratch folder, with a cache of its own."""
import csv
import json
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
ESRSIM = os.environ.get("ESRSIM", str(ROOT / "build/esrsim"))
DATA = Path(os.environ.get("ESRSIM_TEST_DATA", ROOT.parent / "shared/data"))
MPIRUN = ROOT / "tests/mpi/launch"

SMALL = """[problem]
matrix = poisson2d:32
[platform]
down = 4,6
up = 1,2
[job]
nodes = 16
"""


def sets(*assignments):
    return [word for assignment in assignments for word in ("--set", str(assignment))]


class Case(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.dir = Path(scratch.name)
        self.env = dict(os.environ, XDG_CACHE_HOME=str(self.dir / "cache"), ESRSIM_SUITESPARSE_URL="file:///nowhere")
        self.write("small.ini", SMALL)
        self.write("default.ini", "[problem]\nmatrix = poisson2d:512\n")

    def write(self, name, content):
        path = self.dir / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return name

    def read(self, name):
        return (self.dir / name).read_text()

    def table(self, name):
        return list(csv.DictReader(self.read(name).splitlines()))

    def call(self, *words, status=0, **env):
        done = subprocess.run([str(word) for word in words], cwd=self.dir, env=dict(self.env, **env), text=True,
                              capture_output=True, timeout=600)
        if status is not None:
            self.assertEqual(done.returncode, status, f"{words}\n{done.stdout}{done.stderr}")
        return done

    def esrsim(self, *words, **options):
        return self.call(ESRSIM, *words, **options)

    def result(self, command, scenario, *assignments, extra=(), **options):
        return json.loads(self.esrsim(command, scenario, "--json", *sets(*assignments), *extra, **options).stdout)

    def small(self, *assignments, **options):
        return self.result("run", "small.ini", *assignments, **options)

    def solution(self, scenario, *assignments, **options):
        self.esrsim("run", scenario, "--solution", "x.mtx", *sets(*assignments), **options)
        return self.read("x.mtx")

    def refused(self, pattern, *words, status=2):
        """One line of complaint that matches, and no result."""
        done = self.esrsim(*words, status=status)
        self.assertRegex(done.stderr, pattern)
        self.assertEqual((done.stdout, done.stderr.count("\n")), ("", 1), done.stderr)

    def close(self, value, expected, share=1e-6, floor=0):
        self.assertAlmostEqual(value, expected, delta=max(share * abs(expected), floor))


def main(needs_data=False):
    if needs_data and not DATA.is_dir():
        print("skipped: no real matrices; set ESRSIM_TEST_DATA")
        sys.exit(77)
    unittest.main()
