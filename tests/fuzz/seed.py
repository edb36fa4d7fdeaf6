"""Fills a corpus for each kind of file, in the working directory, with the inputs of the other tests."""
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "tests/command"))
import fabrics
import test_containers
import test_matrices
import test_platforms

TREE = test_platforms.cluster(16, 'topology="FAT_TREE" topo_parameters="2;4,4;1,2;1,2"')
SEEDS = {"matrix": [*test_matrices.SAME.values(), *(content for _, content in test_matrices.REFUSED)],
         "scenario": [path.read_bytes() for path in ROOT.glob("*/*.ini")] + [test_platforms.document(TREE)]}
FILES = [*test_containers.MATRICES.values(), *test_containers.VECTORS.values(), *(content for _, content in test_containers.REFUSED)]
SEEDS["matlab"] = [content for content in FILES if content[:6] == b"MATLAB"]
SEEDS["numpy"] = [content for content in FILES if isinstance(content, bytes) and (b".npy" in content or b"NUMPY" in content)]
SEEDS["text"] = [content for content in FILES if isinstance(content, str)]
SEEDS["matrix"] += FILES
SEEDS["scenario"] += [write(fabrics.regular_tree(2, 2, 1)) for write in (fabrics.topology_conf, fabrics.ibnetdiscover, fabrics.port_list,
                                                                         fabrics.topology_yaml, fabrics.link_info)]
SEEDS["scenario"] += ["BlockName=a Nodes=n[1-4]\nBlockName=b Nodes=n[5-8]\nBlockSizes=4,8\n"]
for parser, seeds in SEEDS.items():
    Path(f"corpus-{parser}").mkdir(exist_ok=True)
    for number, seed in enumerate(seeds):
        Path(f"corpus-{parser}/seed-{number}").write_bytes(seed if isinstance(seed, bytes) else seed.encode())
