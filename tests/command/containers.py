"""Writes one small system as Harwell-Boeing, MATLAB, NumPy and PETSc files, from the formats' own descriptions."""
import io
import struct
import zipfile
import zlib
from test_matrices import A, ALL, LOWER

STARTS = [1, 4, 6, 8, 9]


def lines(fields, per_line, prefix=""):
    fields = list(fields)
    return [prefix + "".join(fields[k:k + per_line]) for k in range(0, len(fields), per_line)]


def boeing(formats, pointers, indices, values, vectors=(), kind="F", counts=None):
    counts = counts or [len(pointers), len(indices), len(values), len(vectors)]
    head = ["A title", "".join(f"{count:14}" for count in [sum(counts), *counts]), f"RSA{4:25}{4:14}{8:14}{0:14}",
            formats, *([f"{kind:14}{1:14}{0:14}"] if vectors else [])]
    return "\n".join([*head, *pointers, *indices, *values, *vectors]) + "\n"


def in_formats(integer, per_line, prefix, real, value_format, **options):
    return boeing(f"{integer} {integer} {real} {real}", lines((f"{n:3}" for n in STARTS), per_line, prefix),
                  lines((f"{i:3}" for i, _, _ in LOWER), per_line, prefix),
                  lines((value_format(v) for _, _, v in LOWER), 3), **options)


def element(kind, data, order="<"):
    return struct.pack(order + "2I", kind, len(data)) + data + bytes(-len(data) % 8)


def variable(name, class_, shape, *parts, order="<"):
    head = [(6, struct.pack(order + "2I", class_, len(ALL))), (5, struct.pack(order + "2i", *shape)),
            (1, name.encode())]
    return element(14, b"".join(element(*part, order) for part in head) + b"".join(parts), order)


def numbers(kind, letter, values, order="<"):
    values = list(values)
    return element(kind, struct.pack(f"{order}{len(values)}{letter}", *values), order)


def sparse(name, shape=(4, 4), order="<", flags=0):
    starts = [sum(j <= column for _, j, _ in ALL) for column in range(5)]
    values = numbers(9, "d", (v for _, _, v in ALL), order)
    return variable(name, 5 | flags, shape, numbers(5, "i", (i - 1 for i, _, _ in ALL), order),
                    numbers(5, "i", starts, order), values, values if flags else b"", order=order)


def dense(name, values, shape=(4, 1)):
    return variable(name, 6, shape, numbers(9, "d", values))


def structure(name, **fields):
    names = b"".join(field.encode().ljust(32, b"\0") for field in fields)
    return variable(name, 2, (1, 1), struct.pack("<2HI", 5, 4, 32), element(1, names), *fields.values())


def mat(*variables, compress=False, order="<"):
    packed = [zlib.compress(part) for part in variables]
    body = [struct.pack("<2I", 15, len(part)) + part for part in packed] if compress else variables
    return b"MATLAB 5.0 MAT-file".ljust(124) + struct.pack(order + "2H", 0x100, 0x4D49) + b"".join(body)


def npy(descr, values, shape=None, fortran=False):
    letter = {"f8": "d", "f4": "f", "i4": "i", "i8": "q", "u2": "H"}.get(descr[1:])
    data = struct.pack(f"{descr[0]}{len(values)}{letter}", *values) if letter else values
    header = repr({"descr": descr, "fortran_order": fortran, "shape": (len(values),) if shape is None else shape})
    return b"\x93NUMPY\x01\x00" + struct.pack("<H", len(header)) + header.encode() + data


def zipped(members, method=zipfile.ZIP_DEFLATED):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return data.getvalue()


def npz(method=zipfile.ZIP_DEFLATED, **arrays):
    return zipped({f"{name}.npy": array for name, array in arrays.items()}, method)


def scipy(form, index="<i4", real="<f8", shape=(4, 4), entries=ALL, without=(), **options):
    entries = sorted(entries) if form == "csr" else entries
    row, col, data = ([entry[k] - (k < 2) for entry in entries] for k in range(3))
    major, minor = (row, col) if form == "csr" else (col, row)
    arrays = {"row": row, "col": col} if form == "coo" else {
        "indices": minor, "indptr": [sum(k < line for k in major) for line in range(5)]}
    arrays = {name: npy(index, values) for name, values in arrays.items()}
    arrays.update(format=npy("|S3", form.encode(), ()), shape=npy("<i8", shape), data=npy(real, data))
    return npz(**{name: array for name, array in arrays.items() if name not in without}, **options)


FLAT = [value for row in A for value in row]
