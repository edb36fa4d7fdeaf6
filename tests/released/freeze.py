"""Records what a release stores and prints: freeze.py BUILD FOLDER.

BUILD is that release's build folder. FOLDER holds commands.txt with its scenarios, and program.c with its esr.h.
tests/command/test_released.py holds every later release to the record.
"""
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "command"))
from support import MPIRUN  # noqa: E402


def output(*words, folder=None, **environment):
    return subprocess.run([str(word) for word in words], cwd=folder, env=dict(os.environ, **environment), text=True,
                          capture_output=True)


def interface(build):
    """The commands with their flags, the scenario keys with their choices, and the exported symbols."""
    esrsim = build / "esrsim"
    names = [f"{command} {flag}" for command in re.findall(r"^  (\w+)", output(esrsim, "--help").stdout, re.M)
             for flag in ["", *re.findall(r"^  (--\w+)", output(esrsim, command, "--help").stdout, re.M)]]
    for section, table in re.findall(r"^## \[(\w+)(.*?)(?=^## |\Z)", output(esrsim, "keys").stdout, re.M | re.S):
        for key, text in re.findall(r"^\| `([\w-]+)` (.*)", table, re.M):
            choices = re.findall(r"`([\w-]+)`", text.partition(" One of ")[2])
            names += [f"{section}.{key}", *(f"{section}.{key}={choice}" for choice in choices)]
    symbols = output("nm", "-D", "--defined-only", "-j", build / "algo/libesr.so").stdout.split()
    return [name.strip() for name in names + symbols]


def program_output(build, folder):
    with tempfile.TemporaryDirectory() as scratch:
        subprocess.run(["mpicc", folder / "program.c", f"-L{build}/algo", "-l:libesr.so.1", "-o", f"{scratch}/program"],
                       check=True)
        return output(MPIRUN, "-n", 4, f"{scratch}/program", LD_LIBRARY_PATH=f"{build}/algo").stdout


def report_of(build, stored):
    """The summary on a stored folder's page, and the figures beside it."""
    with tempfile.TemporaryDirectory() as scratch:
        copy = Path(shutil.copytree(stored, f"{scratch}/copy"))
        subprocess.run([build / "esrsim", "report", copy], check=True, stdout=subprocess.DEVNULL)
        page = (copy / "report.html").read_text()
        ranking = "".join(re.findall(r"<h2>Ranking</h2>(.*?)</table>", page, re.S))
        return {"summary": re.search(r"<pre>(.*?)</pre>", page, re.S)[1] + re.sub(r"<.*?>", " ", ranking),
                "figures": sorted(path.name for path in copy.glob("*.svg"))}


def freeze(build, folder):
    lines = [line for line in (folder / "commands.txt").read_text().splitlines() if not line.startswith("#")]
    commands = []
    with tempfile.TemporaryDirectory() as cache:
        for line in lines:
            done = output(build / "esrsim", *line.split(), "--json", folder=folder, XDG_CACHE_HOME=cache)
            commands.append({"line": line, "status": done.returncode, "result": json.loads(done.stdout or "null")})
    for script in folder.glob("*/*.gp"):
        for made in (*map(script.with_suffix, (".gp", ".svg", ".pdf", ".csv")), script.with_name("report.html")):
            made.unlink(missing_ok=True)
    reports = {stored.name: report_of(build, stored) for stored in sorted(folder.iterdir()) if stored.is_dir()}
    (folder / "commands.jsonl").write_text("".join(json.dumps(command) + "\n" for command in commands))
    (folder / "reports.json").write_text(json.dumps(reports, indent=1) + "\n")
    (folder / "interface.txt").write_text("\n".join(interface(build)) + "\n")
    (folder / "program.out").write_text(program_output(build, folder))


if __name__ == "__main__":
    freeze(Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve())
