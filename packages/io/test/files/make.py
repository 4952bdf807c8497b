"""Writes the input files of this folder with NumPy and SciPy on x86-64: python3 make.py

Entry (i, j) of sample k of flow b is 60b + 10k + 3i + j + 1. Its imaginary part, if it has one, is minus half of that.
"""
import cmath
import io
import json
import math
import os
import zipfile

import numpy as np
import scipy.io
import scipy.sparse

os.chdir(os.path.dirname(os.path.abspath(__file__)))
b, k, i, j = np.indices((2, 4, 3, 3))
batch = (60.0 * b) + 10 * k + 3 * i + j + 1
A, Z, t = batch[0], batch[0] * (1 - 0.5j), np.array([5, 5.5, 7, 7.25])

types = {code: (Z if "c" in code else A > 20 if "b" in code else A).astype(code) for code in [
    "|b1", "|i1", "|u1", *(order + kind for order in "<>" for kind in "i2 u2 i4 u4 i8 u8 f2 f4 f8 f16 c8 c16 c32".split())
]}
np.savez_compressed("types.npz", **types)
extremes = {"i1": -128, "i2": -32768, "i4": -2**31, "i8": -2**53, "u1": 255, "u2": 65535, "u4": 2**32 - 1, "u8": 2**63,
            "f2": -2.0**-24, "f4": -2.0**-149, "f16": -math.pi}
np.savez_compressed("extremes.npz", **{code: np.full((1, 1, 1), x, code) for code, x in extremes.items()})
for version in (1, 2, 3):
    with open(f"version{version}.npy", "wb") as file:
        np.lib.format.write_array(file, A, (version, 0))
np.savez("orders.npz", flow=np.asfortranarray(A), complex=np.asfortranarray(Z), batch=batch, fortran_batch=np.asfortranarray(batch))
np.savez("plain.npz", A=A, t=t, note="text beside the flow", M=A[1])
np.savez_compressed("compressed.npz", A=A, t=t)
np.save("pickled.npy", np.array([A[0], A[1, :2]], dtype=object), allow_pickle=True)
np.save("records.npy", np.zeros(3, [("t", "f8"), ("x", "f8")]))
np.save("signals.npy", np.asfortranarray(A[:, 0]))
zipfile.ZIP64_LIMIT = zipfile.ZIP_FILECOUNT_LIMIT = 1
np.savez("zip64.npz", A=A, t=t)

stack = lambda flow: np.moveaxis(flow, (-2, -1), (0, 1))
beside = {"t": t, "note": "text", "cells": np.array([1, "a"], dtype=object), "options": {"tau": 1}}
scipy.io.savemat("level5.mat", {"A": stack(A), **beside})
scipy.io.savemat("level7.mat", {"A": stack(A), **beside}, do_compression=True)
scipy.io.savemat("level4.mat", {"A": A[0]}, format="4")
holed = np.where(A[0] % 2 == 0, A[0], 0)
scipy.io.savemat("kinds.mat", {
    "single": stack(A).astype("f4"), "int16": stack(A).astype("i2"), "complex": stack(Z), "batch": batch.transpose(2, 3, 1, 0),
    "sparse": scipy.sparse.csc_array(holed), "complex_sparse": scipy.sparse.csc_array(holed * (1 - 0.5j)),
    "logical_sparse": scipy.sparse.csc_array(holed != 0),
}, do_compression=True)

scipy.io.savemat("sparse.mat", {"K": scipy.sparse.csc_array(holed * (1 - 0.5j))})

M, W = A[0], A[0] + 1j * A[1]
forms = []
for symmetry, matrix in [
    ("general", M), ("general", W), ("general", holed.astype(int)), ("symmetric", M + M.T), ("symmetric", W + W.T),
    ("skew-symmetric", M - M.T), ("skew-symmetric", W - W.T), ("hermitian", W + W.conj().T),
]:
    for given in (matrix, scipy.sparse.coo_array(matrix)):
        text = io.BytesIO()
        scipy.io.mmwrite(text, given, symmetry=symmetry)
        entries = matrix.ravel().view(float) if matrix.dtype == complex else matrix.ravel()
        forms.append({"text": text.getvalue().decode(), "entries": entries.tolist()})
json.dump(forms, open("matrix-market.json", "w"))

names = "sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh exp log sqrt".split()
points = [0.3 + 0.4j, -1.7 + 0.2j, -0.6 - 2.5j, 3 - 0.01j]
cases = [(f"{name}({z.real} + {z.imag}*i)", getattr(cmath, name)(z)) for name in names for z in points]
cases += [(f"({z.real} + {z.imag}*i)^({w.real} + {w.imag}*i)", z**w) for z in points for w in (2 + 0j, -0.5 + 1j)]
json.dump([[text, z.real, z.imag] for text, z in cases], open("complex-functions.json", "w"))
