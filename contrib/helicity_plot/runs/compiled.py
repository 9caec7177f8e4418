"""The structures and functions of tracer/, as ctypes sees them."""

import ctypes
from ctypes import POINTER, Structure, c_double, c_int, c_int64, c_void_p
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Array
from ..base.errors import InputError
from .library import find_library

Vector = c_double * 3

END = np.dtype([*((name, float, 3) for name in
                  ("position", "direction", "normal", "first", "second")),
                ("circulation", float), ("turning", float), ("length", float),
                ("ending", np.int64)])


class MeshTables(Structure):
    _fields_ = [("degree", c_int), ("curved", c_int), ("nodes", c_void_p), ("centres", c_void_p),
                ("to_reference", c_void_p), ("rounding", c_void_p), ("bulge", c_void_p),
                ("dividers", c_void_p * 3), ("n_dividers", c_int64 * 3),
                ("bin_starts", c_void_p), ("bin_cells", c_void_p)]


class Periods(Structure):
    _fields_ = [("lower", Vector), ("length", Vector)]


class Nodal(Structure):
    _fields_ = [("values", c_void_p), ("n_components", c_int), ("single_precision", c_int)]

    def __init__(self, values: Array) -> None:
        single = values.dtype == np.float32
        self.array = np.ascontiguousarray(values, np.float32 if single else float)
        super().__init__(self.array.ctypes.data, values.shape[-1], single)


class Section(Structure):
    _fields_ = [("axis", c_int), ("half_axis", c_int), ("level", c_double), ("period", c_double),
                ("tolerance", c_double)]


class Task(Structure):
    _fields_ = [("mesh", POINTER(MeshTables)), ("field", c_void_p), ("integrand", c_void_p),
                ("faces", c_void_p), ("periods", Periods), ("varies", Vector),
                ("section", Section), ("negligible", c_double), ("slack", c_double),
                ("longest_step", c_double), ("longest_line", c_double)]


def doubles(values: ArrayLike) -> Array:
    return np.ascontiguousarray(values, float)


def indices(values: ArrayLike) -> Array:
    return np.ascontiguousarray(values, np.int64)


@cache
def library() -> Any:
    path = find_library()
    try:
        code = ctypes.CDLL(str(path))
    except OSError as error:
        raise InputError(f"cannot load the tracer: {error}") from None
    kinds: list[Any] = [float, np.int64, END]
    real, index, end = (np.ctypeslib.ndpointer(kind, flags="C") for kind in kinds)
    mesh, nodal, task = POINTER(MeshTables), POINTER(Nodal), POINTER(Task)
    signatures: dict[str, list[Any]] = {
        "locate": [mesh, c_int64, real, c_double, index, real],
        "coordinates": [mesh, c_int64, index, real, real],
        "interpolate": [mesh, nodal, c_int64, index, real, real],
        "sum_over_holders": [mesh, POINTER(Periods), nodal, c_void_p, c_int64, real, c_double,
                             real, index],
        "find_ends": [task, c_int64, real, c_double, end],
        "find_path": [task, real, c_double, c_int64, real, end]}
    for name, arguments in signatures.items():
        getattr(code, name).argtypes = arguments
        getattr(code, name).restype = c_int64 if name == "find_path" else None
    return code
