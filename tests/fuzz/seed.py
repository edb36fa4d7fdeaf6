"""Fills corpus-matrix and corpus-scenario, in the working directory, with the inputs of the other tests."""
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "tests/command"))
import test_matrices
import test_platforms

TREE = test_platforms.cluster(16, 'topology="FAT_TREE" topo_parameters="2;4,4;1,2;1,2"')
SEEDS = {"matrix": [*test_matrices.SAME.values(), *(content for _, content in test_matrices.REFUSED)],
         "scenario": [path.read_bytes() for path in ROOT.glob("*/*.ini")] + [test_platforms.document(TREE)]}
for parser, seeds in SEEDS.items():
    Path(f"corpus-{parser}").mkdir(exist_ok=True)
    for number, seed in enumerate(seeds):
        Path(f"corpus-{parser}/seed-{number}").write_bytes(seed if isinstance(seed, bytes) else seed.encode())
