"""Checks that every include points down the layers that docs/development.md shows."""
import re
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
LIBRARIES = {r"(simgrid|smpi|xbt)/": ("sim/smpi",), r"mpi\.h": ("algo/mpi", "algo/include", "sim/real_mpi"),
             r"glib": ("sim/",),
             r"json-glib/": ("sim/result",)}


def read_layers() -> dict[str, int]:
    """Each folder's depth, from the table's rows: highest first, with sim/ above algo/."""
    rows = [re.findall(r"`((?:sim|algo)/\w+)`", line.split("|")[1])
            for line in (ROOT / "docs/development.md").read_text().splitlines() if line.startswith("| `")]
    return {folder: depth for depth, row in enumerate(rows) for folder in row}


def folder_of(header: str) -> str | None:
    """The project's folder that an include leads to."""
    for top in ("sim", "algo", "algo/include"):
        if (ROOT / top / header).is_file():
            return "/".join((ROOT / top / header).resolve().relative_to(ROOT).parts[:2])
    return None


def fault(own: str, header: str, depth: dict[str, int]) -> str | None:
    target = folder_of(header)
    if target and target != own and depth.get(target, -1) <= depth[own]:
        return f"{header} is not in a layer below {own}"
    for library, folders in LIBRARIES.items():
        if not target and re.match(library, header) and not own.startswith(folders):
            return f"{header} belongs in {', '.join(folders)}"
    return None


def faults(path: Path, depth: dict[str, int]) -> list[str]:
    name = path.relative_to(ROOT)
    own = "/".join(name.parts[:2])
    if own not in depth:
        return [f"{name}: the table in docs/development.md has no layer for {own}"]
    includes = ((number, re.match(r'\s*#\s*include\s*["<]([^">]+)', line))
                for number, line in enumerate(path.read_text(errors="replace").splitlines(), 1))
    return [f"{name}:{number}: {cause}" for number, match in includes
            if match and (cause := fault(own, match[1], depth))]


def main() -> int:
    depth = read_layers()
    sources = [path for top in ("algo", "sim") for path in (ROOT / top).rglob("*.[ch]*")]
    found = [fault for path in sorted(sources) for fault in faults(path, depth)]
    print("\n".join(found), end="\n" if found else "", file=sys.stderr)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
