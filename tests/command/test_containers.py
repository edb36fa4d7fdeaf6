"""Fortran formats, MATLAB and NumPy files, right-hand sides, archives and their checksums."""
import gzip
import lzma
import struct
import zipfile
from containers import FLAT, boeing, dense, in_formats, lines, mat, npy, npz, scipy, sparse, structure, zipped
from support import Case, main, sets
from test_matrices import A, ALL, B, CLEAN, LOWER, PETSC_RHS, RHS, X, archive, array, market, petsc


def exponent(value):
    return f"{value:15.7E}"


def with_vectors(*vectors, **options):
    return in_formats("(8I3)", 8, "", "(3(1P,E15.7))", exponent, **options,
                      vectors=[line for vector in vectors for line in lines(map(exponent, vector), 3)])


def flipped(data, place):
    return data[:place] + bytes([data[place] ^ 1]) + data[place + 1:]


INDICES = ["  1  4  6  8  9"], ["  1  2  4  2  3  3  4  4"]
PROBLEM = structure("Problem", x=dense("", [9] * 4), A=sparse(""), b=dense("", B))
INDEX_SET = struct.pack(">4i", 1211218, 2, 0, 1)
MATRICES = {
    "nested": with_vectors(B, X, kind="FG"), "skip": in_formats("(1X,3I3)", 3, " ", "(3(1PE15.7))", exponent),
    "skips": in_formats("(4(1X,I2))", 4, "", "(3ES15.7E2)", exponent),
    "blanks": in_formats("( 2I3, 2(I3) )", 2, "", "(1p3d15.7)", exponent).replace("  1  4\n  6  8", "  1  4  6  8")
    .replace("  9\n  1  2\n  4  2\n  3  3\n  4  4", "  9\n  1  2  4  2\n  3  3\n  4  4"),
    "scaled": in_formats("(8I3)", 8, "", "(2P,3F12.1)", lambda v: f"{100 * v:12.1f}"),
    "implied": in_formats("(8I3)", 8, "", "(3F8.1)", lambda v: f"{round(10 * v):8}"),
    "blank exponent": in_formats("(8I3)", 8, "", "(3E15.7)", lambda v: exponent(v).replace("E+", "E ")),
    "retyped": boeing("(8I3) (8I3) (1P,4E20.12)", *INDICES, ["15000 -2 -1 12", "-3 20.0 -.5\t9"]),
    "serial numbers": boeing("(8I3) (8I3) (8F7.1)", *INDICES,
                             ["".join(f"{v:7.1f}" for *_, v in LOWER).ljust(72) + "CARD0003"]),
    "mat": mat(PROBLEM), "compressed mat": mat(dense("t", [1], (1, 1)), PROBLEM, compress=True),
    "only sparse": mat(dense("D", FLAT, (4, 4)), sparse("K")), "big-endian mat": mat(sparse("K", order=">"), order=">"),
    "dense mat": mat(dense("K", FLAT, (4, 4)), dense("f", B)), "gzipped mat": gzip.compress(mat(PROBLEM)),
    "csr": scipy("csr"), "csc": scipy("csc", ">i8", "<f4"), "coo": scipy("coo", "<u2", method=zipfile.ZIP_STORED),
    "coo by hand": scipy("coo", without=["format"]),
    "npy": npy("<f8", FLAT, (4, 4), True), "dense npz": npz(A=npy("<f8", FLAT, (4, 4)), b=npy("<f8", B)),
    "petsc objects": PETSC_RHS + INDEX_SET + petsc("i", "d") + petsc("i", "f") + INDEX_SET,
    "zip": zipped({"__MACOSX/._M.mtx": "junk", "README": "text", "M.mtx": CLEAN}),
    "two gzips": gzip.compress(CLEAN[:60].encode()) + gzip.compress(CLEAN[60:].encode()) + bytes(9),
    "named _b": zipped({"G_b/G_b_coord.mtx": RHS, "G_b/G_b.mtx": CLEAN})}
VECTORS = {
    "column": "# b\r\n" + "".join(f" {v!r} % a comment\r\n\r\n" for v in B), "cr": "\r".join(map(repr, B)),
    "row": ", ".join(map(repr, B)), "headed": "load\n" + "\n".join(f'"{v}"' for v in B),
    "utf-16": "\n".join(map(repr, B)).encode("utf-16"), "npy": npy("<f8", B),
    "vector": array(B, "4").replace("matrix", "vector"),
    "sparse vector": market([(i + 1, v) for i, v in enumerate(B)], "general", "4").replace("matrix", "vector"),
    **{name: MATRICES[name] for name in ("nested", "mat", "dense mat", "dense npz", "petsc objects")},
    "after sets": petsc("i", "d") + INDEX_SET + PETSC_RHS + INDEX_SET,
    "sparse boeing": in_formats("(8I3)", 8, "", "(3E15.7)", exponent, kind="M", vectors=[
        "  1  5", "  1  2  3  4", *lines(map(exponent, B), 3)]).replace(f"{1:14}{0:14}\n  1", f"{1:14}{4:14}\n  1")}
STORED = scipy("csr", method=zipfile.ZIP_STORED)
REFUSED = [
    *(("not understood", in_formats("(8I3)", 8, "", form, exponent))
      for form in ("(3A15)", "(T2,3E15.7)", "(3E15.7", "(1P)", "(0E15.7)", "(99(99(99E15.7)))", "(3E15.7/)")),
    ("counts 2 lines of values, but .* take 3", with_vectors(B, counts=[1, 1, 2, 3])),
    ("a:7: .*fewer entries than the 4", boeing("(8I3) (8I3) (4E20.12)", *INDICES, ["15000 -2 -1", "12 -3 20 -.5 9"])),
    ("a:7: .*more entries than the 1", in_formats("(8I3)", 8, "", "(E15.7)", exponent)),
    ("damaged", flipped(gzip.compress(CLEAN.encode()), -6)), ("damaged", flipped(archive(M=CLEAN, M_b=RHS), -6)),
    ("damaged", flipped(lzma.compress(gzip.decompress(archive(M=CLEAN)) + bytes(1 << 20)), -28)),
    ("damaged", flipped(gzip.decompress(archive(M=CLEAN, M_b=RHS)), 1024 + 20)),
    ("damaged", flipped(STORED, STORED.index(struct.pack("<d", 15000)) + 5)),
    ("damaged", flipped(mat(PROBLEM, dense("z", B), compress=True), -2)), ("cut short", mat(PROBLEM)[:-9]),
    ("which of M/K.mtx, M/S.mtx", archive(K=CLEAN, S=CLEAN)), ("which of K, S", mat(sparse("K"), sparse("S"))),
    ("complex", mat(sparse("K", flags=0x800))), ("complex", npy("<c16", bytes(256), (4, 4))), ("tocsr", scipy("dia")),
    ("limits", mat(sparse("K", (2 * 10 ** 9,) * 2))), ("limits", scipy("coo", shape=(10 ** 12,) * 2)),
    ("damaged|only 12", mat(sparse("K", (4 * 10 ** 7,) * 2))), ("damaged", mat(dense("K", B, (30000, 30000)))),
    ("fewer entries than the 900000000", npy("<f8", B, (30000, 30000))), ("do not fit", scipy("csr", shape=(5, 5))),
    ("lacks the array 'indices'", scipy("csr", without=["format", "indices"])),
    ("out of range", scipy("coo", shape=(3, 3))), ("no matrix", PETSC_RHS)]


class Containers(Case):
    def solve(self, *settings):
        run = self.small("solver.tolerance=1e-14", *settings, extra=["--solution", "x"])
        return [warning["code"] for warning in run["warnings"]], [float(word) for word in self.read("x").split()[7:]]

    def gives(self, expected, *settings):
        warnings, x = self.solve(*settings)
        for value, wanted in zip(x, expected, strict=True):
            self.close(value, wanted, 1e-9)
        return warnings

    def test_compressed_arrays_saved_by_hand_are_rows(self):
        settings = ["problem.matrix=a", "problem.rhs=" + self.write("b", VECTORS["npy"])]
        self.write("a", scipy("csr"))
        _, expected = self.solve(*settings)
        for missing in (["format"], ["format", "shape"]):
            self.write("a", scipy("csr", without=missing))
            self.assertEqual(self.gives(expected, *settings), ["assumed-csr"])

    def test_matrices(self):
        for name, content in MATRICES.items():
            with self.subTest(name):
                warnings = self.gives(X, "problem.matrix=" + self.write("a", content),
                                      "problem.rhs=" + self.write("b", RHS))
                self.assertEqual(set(warnings),
                                 {"implied": {"implied-point"}, "blanks": {"line-count"}}.get(name, set()))

    def test_right_hand_sides(self):
        job = ["problem.matrix=" + self.write("a", CLEAN), "problem.rhs=b"]
        for name, content in VECTORS.items():
            with self.subTest(name):
                self.write("b", content)
                self.assertEqual(self.gives(X, *job), [])
        for several in (array(B + X, "4 2"), "".join(f"{b!r}\t{x}\n" for b, x in zip(B, X))):
            self.write("b", several)
            self.assertEqual(self.gives(X, *job), ["several-columns"])
        self.write("b", market([(2, 1)], "general", "4 1").replace("real", "pattern"))
        self.close(sum(a * x for a, x in zip(A[1], self.solve(*job)[1])), 1, 1e-9)
        for pattern, content in (("b:2: .*decimal comma", "1\n2,5\n3\n4\n"), ("has 3", "1\n2\n3\n"),
                                 ("b:5: .*more", "1\n" * 5), ("b:3: 'x' is not", "1\n2\nx\n4\n"),
                                 ("numbers the rows", "0 5\n1 6\n2 7\n3 8\n"), ("b:1: .*heading", ",0\n0,1.5\n"),
                                 ("'n/a', is not", "n/a\n1\n2\n3\n"),
                                 ("compressed once more", zipped({"b.gz": gzip.compress(b"1\n2\n3\n4\n")})),
                                 ("one column", CLEAN), ("no right-hand", MATRICES["skip"]),
                                 ("which of M/M_x.mtx, M/M.mtx", archive(M_x=RHS, M=CLEAN))):
            self.write("b", content)
            self.refused(pattern, "run", "small.ini", *sets(*job))

    def test_a_right_hand_side_in_the_file_is_mentioned_even_from_the_cache(self):
        for content in (MATRICES["nested"], MATRICES["mat"], MATRICES["petsc objects"], archive(M=CLEAN, M_b=RHS)):
            for name in ("first", "again"):
                self.assertEqual(self.gives([1] * 4, "problem.matrix=" + self.write(name, content)), ["unused-rhs"])

    def test_a_guess_in_the_file(self):
        self.write("a", MATRICES["nested"])
        self.assertEqual(self.small("problem.matrix=a", "problem.rhs=a", "solver.initial-guess=a")["iterations"], 0)

    def test_a_member_can_be_named(self):
        doubled = market([(i, j, 2 * v) for i, j, v in LOWER])
        self.write("a", archive(K=CLEAN, S=doubled, f=RHS))
        self.gives(X, "problem.matrix=a:K", "problem.rhs=a:f.mtx")
        self.gives([x / 2 for x in X], "problem.matrix=a:M/S.mtx", "problem.rhs=a:f.mtx")
        self.write("a", mat(sparse("K"), structure("s", K=sparse(""), f=dense("", B)), dense("g", X)))
        self.gives(X, "problem.matrix=a:s.K", "problem.rhs=a:s.f")
        self.refused("no 'Q' in this file; it has K, s.K", "run", "small.ini", *sets("problem.matrix=a:Q"))

    def test_one_triangle(self):
        blocks = [(i, j, v) for i, j, v in ALL if (i - 1) // 2 <= (j - 1) // 2]
        for entries in (LOWER, blocks):
            job = ["problem.matrix=" + self.write("a", market(entries, "general")),
                   "problem.rhs=" + self.write("b", RHS)]
            self.refused("one triangle.*mirror = on", "run", "small.ini", *sets(*job))
            self.assertEqual(self.gives(X, *job, "problem.mirror=on"), [])
            self.assertEqual(self.solve(*job, "solver.method=bicgstab")[0], ["one-triangle"])
            self.assertEqual(self.solve(*job, "solver.method=bicgstab", "problem.mirror=off")[0], [])
        self.refused("both triangles", "run", "small.ini", *sets("problem.matrix=convection2d:8", "problem.mirror=on"))

    def test_refusals(self):
        for number, (pattern, content) in enumerate(REFUSED):
            with self.subTest(pattern, number=number):
                self.refused(pattern, "run", "small.ini", *sets("problem.matrix=" + self.write("a", content)))


if __name__ == "__main__":
    main()
