"""One small matrix in every form that a file can take, and files that must be refused."""
import bz2
import gzip
import io
import lzma
import struct
import tarfile
from support import Case, main, sets

A = [[15000, -2, 0, -1], [-2, 12, -3, 0], [0, -3, 20, -0.5], [-1, 0, -0.5, 9]]
X = [1, -2, 3, 0.25]
B = [sum(a * x for a, x in zip(row, X)) for row in A]
ALL = [(i + 1, j + 1, A[i][j]) for j in range(4) for i in range(4) if A[i][j]]
LOWER = [entry for entry in ALL if entry[0] >= entry[1]]


def market(entries, symmetry="symmetric", size="4 4", count=None):
    return (f"%%MatrixMarket matrix coordinate real {symmetry}\n% a comment\n{size} {count or len(entries)}\n" +
            "".join(" ".join(map(str, entry)) + "\n" for entry in entries))


def array(values, size, symmetry="general"):
    return f"%%MatrixMarket matrix array real {symmetry}\n{size}\n" + "".join(f"{value}\n" for value in values)


def petsc(index, scalar):
    rows = [[(j, v) for j, v in enumerate(row) if v] for row in A]
    numbers = [1211216, 4, 4, len(ALL), *map(len, rows), *(j for row in rows for j, _ in row)]
    return struct.pack(f">{len(numbers)}{index}{len(ALL)}{scalar}", *numbers, *(v for row in rows for _, v in row))


def archive(**members):
    data = io.BytesIO()
    with tarfile.open(fileobj=data, mode="w:gz") as tar:
        for name, text in members.items():
            info = tarfile.TarInfo(f"M/{name}.mtx")
            info.size = len(text)
            tar.addfile(info, io.BytesIO(text.encode()))
    return data.getvalue()


CLEAN, RHS = market(LOWER), array(B, "4 1")
PETSC_RHS = struct.pack(">2i4d", 1211214, 4, *B)
BOEING = """A title                                                                 KEY
             4             1             1             2             0
RSA                        4             4             8             0
(5I1)           (8I1)           (1P,4D8.1)
14689
12423344
 1.5D+04-2.0D+00-1.0E+00   1.2+1
-3.0D+00 2.0d+01  -5.0-1    90.0
"""
ZSTD = b"\x28\xb5\x2f\xfd\x20" + bytes([len(CLEAN)]) + (len(CLEAN) << 3 | 1).to_bytes(3, "little") + CLEAN.encode()
SAME = {
    "upper": market([(j, i, v) for i, j, v in LOWER]), "general": market(ALL, "general"),
    "duplicates": market([(i, j, v / 2) for i, j, v in LOWER] * 2), "stored zero": market(LOWER + [(3, 1, 0)]),
    "array": array([v for row in A for v in row], "4 4"),
    "symmetric array": array([A[i][j] for j in range(4) for i in range(j, 4)], "4 4", "symmetric"),
    "bom": "\ufeff" + CLEAN, "utf-16": CLEAN.encode("utf-16"), "utf-16be": CLEAN.encode("utf-16-be"),
    "crlf": CLEAN.replace("\n", "\r\n"), "cr": CLEAN.replace("\n", "\r"), "blank": "\n" + CLEAN.replace("\n", "\n \n"),
    "indented": "  " + CLEAN.replace("\n", "\n\t "), "tabs": CLEAN.replace(" ", "\t"), "upper case": CLEAN.upper(),
    "bare point": CLEAN.replace(" 12\n", " 12.\n"), "no newline": CLEAN.rstrip(), "gzip": gzip.compress(CLEAN.encode()),
    "bzip2": bz2.compress(CLEAN.encode()), "xz": lzma.compress(CLEAN.encode()), "zstd": ZSTD,
    "gzipped utf-16": gzip.compress(CLEAN.encode("utf-16")), "tar": archive(M_b=RHS, M_coord=RHS, M=CLEAN),
    "other tar": archive(N_b=RHS, N=CLEAN, N_coord=RHS), "boeing": BOEING, "boeing crlf": BOEING.replace("\n", "\r\n\r\n"),
    "boeing bom": "\ufeff\n" + BOEING.rstrip(), "boeing indented": "".join("  " + line for line in BOEING.splitlines(True)),
    "petsc": petsc("i", "d"), "petsc 64": petsc("q", "d"), "petsc single": petsc("i", "f"), "petsc and b": petsc("i", "d") + PETSC_RHS}
REFUSED = [
    ("a:1: .*complex", CLEAN.replace("real", "complex")), ("a:3: .*not square", market(LOWER, "general", "4 5")),
    (r"not symmetric: entry \(2, 1\) is -2, but \(1, 2\) is 0", market(LOWER, "general")),
    (r"diagonal entry \(4, 4\) is missing", market(LOWER[:-1])), (r"\(4, 4\) is -9 and not positive", CLEAN.replace("4 4 9", "4 4 -9")),
    ("a:11: .*NaN", CLEAN.replace("4 4 9", "4 4 nan")), ("a:11: .*infinite", CLEAN.replace("4 4 9", "4 4 1e999")),
    ("a:11: .*out of range", CLEAN.replace("4 4 9", "5 4 9")), ("a:4: .*out of range", CLEAN.replace("1 1 ", "0 0 ")),
    ("fewer than the 9 declared", market(LOWER, count=9)), ("a:11: .*more entries than the 7", market(LOWER, count=7)),
    ("a:3: .*fewer entries than the 900000000", market(LOWER, count=900000000)), ("limits", market(LOWER, size="3000000000 3000000000")),
    ("fewer than the 900000000", gzip.compress(market(LOWER, count=900000000).encode())),
    ("only 8 entries", market(LOWER, size="40000000 40000000")), ("decimal point", CLEAN.replace("-0.5", "-0,5")),
    ("stores both", market(ALL)), ("empty", ""), ("not a Matrix Market", "1 2 3\n"), ("cut short", gzip.compress(CLEAN.encode())[:-20]),
    ("pattern", market([entry[:2] for entry in LOWER]).replace("real", "pattern")), ("fewer entries", BOEING[:-33]),
    ("complex", BOEING.replace("RSA", "CSA")), ("fewer entries", petsc("i", "d")[:-5]), ("no text", bytes(range(256)))]


class Matrices(Case):
    def solve(self, matrix, rhs=RHS, *settings, **env):
        text = self.solution("small.ini", "problem.matrix=" + self.write("a", matrix), "problem.rhs=" + self.write("b", rhs),
                             "solver.tolerance=1e-15", *settings, **env)
        return [float(word) for word in text.split()[7:]]

    def test_every_form_gives_the_clean_result(self):
        clean = self.solve(CLEAN, LC_ALL="de_DE.UTF-8")
        for value, expected in zip(clean, X, strict=True):
            self.close(value, expected, 1e-10)
        for name, content in SAME.items():
            with self.subTest(name):
                self.assertEqual(self.solve(content), clean)
        for rhs in (market([(i + 1, 1, v) for i, v in enumerate(B)], "general", "4 1"), array(B, "1 4"), PETSC_RHS, SAME["tar"], SAME["petsc and b"]):
            self.assertEqual(self.solve(CLEAN, rhs), clean)

    def test_symmetric_up_to_rounding(self):
        x = self.solve(market([(i, j, v * (1 + 4e-16 * (i > j))) for i, j, v in ALL], "general"))
        self.close(x[2], 3, 1e-10)

    def test_refusals(self):
        for pattern, content in REFUSED:
            with self.subTest(pattern):
                self.refused(pattern, "run", "small.ini", *sets("problem.matrix=" + self.write("a", content)))
        self.refused("nothing.mtx: No such file", "run", "small.ini", *sets("problem.matrix=nothing.mtx"))
        self.refused("one column of 1024 rows", "run", "small.ini", *sets("problem.rhs=" + self.write("b", RHS)))
        self.refused("limits", "run", "small.ini", *sets("problem.matrix=poisson3d:2000"))
        self.refused("no such generator", "run", "small.ini", *sets("problem.matrix=poison2d:8"))

    def test_an_indefinite_matrix_breaks_down(self):
        self.write("a", market([(1, 1, 1), (2, 1, 3), (2, 2, 2)], size="2 2"))
        self.write("b", array([1, -1], "2 1"))
        for nodes in (1, 2):
            run = self.small("problem.matrix=a", "problem.rhs=b", f"job.nodes={nodes}", "resilience.strategy=none", status=4)
            self.assertEqual(run["status"], "breakdown")
            self.assertIn("not positive definite", run["message"])

    def test_edges(self):
        failure = ["failure.nodes=0", "failure.iteration=0"]
        self.assertEqual(self.solve(CLEAN, array([0] * 4, "4 1")), [0] * 4)
        self.assertEqual(self.small("problem.matrix=a", "problem.rhs=b")["iterations"], 0)
        for method in ("pcg", "spcg", "bicgstab", "jacobi"):
            self.assertEqual(self.solve(market([(i, i, 1) for i in range(1, 5)]), RHS, f"solver.method={method}", *failure), B)
            self.assertEqual(self.solve(market([(1, 1, 4)], size="1 1"), array([2], "1 1"), f"solver.method={method}"), [0.5])
        self.close(self.solve(CLEAN, RHS, "failure.nodes=2,9", "failure.iteration=2")[2], 3, 1e-10)


if __name__ == "__main__":
    main()
