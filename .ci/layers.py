"""Checks that every include points down the layers that docs/development.md shows."""
import re
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def read_layers() -> dict[str, int]:
    """Each folder's depth, from the table's rows: highest first, with sim/ above algo/."""
    rows = [re.findall(r"`((?:sim|algo)/\w+)`", line.split("|")[1])
            for line in (ROOT / "docs/development.md").read_text().splitlines() if line.startswith("| `")]
    return {folder: depth for depth, row in enumerate(rows) for folder in row}


def faults(path: Path, depth: dict[str, int]) -> list[str]:
    name = path.relative_to(ROOT)
    own = "/".join(name.parts[:2])
    if own not in depth:
        return [f"{name}: the table in docs/development.md has no layer for {own}"]
    found = []
    for number, line in enumerate(path.read_text().splitlines(), 1):
        if match := re.match(r'\s*#\s*include\s*"([^"]+)"', line):
            targets = [f"{top}/{match[1].split('/')[0]}" for top in ("sim", "algo") if (ROOT / top / match[1]).exists()]
            target = "algo/include" if match[1] == "esr.h" else next(iter(targets), "")
            if target != own and depth.get(target, -1) <= depth[own]:
                found.append(f"{name}:{number}: {match[1]} is not in a layer below {own}")
        elif own.startswith("algo") and re.match(r"\s*#\s*include\s*<(simgrid|smpi|xbt|glib)", line):
            found.append(f"{name}:{number}: algo/ must not know of the simulator's libraries")
    return found


def main() -> int:
    depth = read_layers()
    sources = [path for top in ("algo", "sim") for path in (ROOT / top).rglob("*.[ch]*")]
    found = [fault for path in sorted(sources) for fault in faults(path, depth)]
    print("\n".join(found), end="\n" if found else "", file=sys.stderr)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
