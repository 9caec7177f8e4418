"""Reads MATLAB's files up to version 7, through SciPy."""

import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ..base.arrays import Array, Table
from ..base.errors import InputError
from ..base.packages import optional_module
from .rectilinear import rectilinear_axes
from .source import Source


def read_matlab(path: Path) -> Source:
    found = dict(_numbers(_load(path)))
    # The members of a structure go by their own names, unless another array has the same.
    short = [name.rpartition(".")[2] for name in found]
    arrays = {own if short.count(own) == 1 else name: found[name]
              for name, own in zip(found, short)}
    return _with_full_coordinates(path, arrays)


def _load(path: Path) -> dict[str, Any]:
    io = optional_module("scipy.io", "reading a .mat file")
    try:
        with warnings.catch_warnings(), path.open("rb") as file:
            # SciPy only warns of a variable that it cannot read, or that occurs twice.
            warnings.simplefilter("error", UserWarning)
            return dict(io.loadmat(file))
    except NotImplementedError:
        raise InputError(f"{path} is a MATLAB file of version 7.3, which helicity_mhd reads as it "
                         "is; name it in the parameter file") from None
    # SciPy has no one class for the faults of a file.
    except Exception as error:
        raise InputError(f"{path} is damaged, or is not the binary MATLAB file that its name says "
                         f"({' '.join(str(error).split())})") from None


def _numbers(variables: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Array]]:
    """The arrays of numbers, without the axes of one point that MATLAB gives every list."""
    for name, value in variables.items():
        if name.startswith("__") or not isinstance(value, np.ndarray) or not value.size:
            continue
        if value.dtype.names and value.size == 1:
            yield from _numbers(dict(zip(value.dtype.names, value.item())), f"{prefix}{name}.")
        elif value.dtype.kind in "fiuc":
            yield prefix + name, value.squeeze()


def _with_full_coordinates(path: Path, arrays: Table) -> Source:
    """The arrays that `meshgrid` and `ndgrid` make say which axis is which."""
    full = [name for name in arrays if name.lower() in ("x", "y", "z") and arrays[name].ndim > 1]
    if not full:
        return Source(arrays)
    positions = {name.lower(): arrays[name] for name in full}
    usable = (len(positions) == len(full) and {"x", "y"} <= set(positions)
              and all(x.dtype.kind != "c" for x in positions.values()))
    if usable and positions["x"].ndim == 2:
        positions = {axis: x[..., None] for axis, x in
                     {"z": np.zeros(positions["x"].shape), **positions}.items()}
    axes = rectilinear_axes(positions) if usable else None
    if axes is None:
        raise InputError(f"the arrays {', '.join(full)} in {path} are not the points of one "
                         "rectilinear grid, as meshgrid or ndgrid makes them")

    shape, order = arrays[full[0]].shape, [list(axes).index(axis) for axis in "zyx"]
    fields = {}
    for name, values in arrays.items():
        if name in full:
            continue
        if values.shape == shape:
            fields[name] = values.reshape(positions["x"].shape).transpose(order)
        elif values.shape[:-1] == shape:
            fields[name] = values.reshape(*positions["x"].shape, -1).transpose(*order, 3)
            if values.shape[1:] == shape:
                raise InputError(f"any axis of {name} in {path} could be that of the components; "
                                 "save them as three arrays")
    if not fields:
        raise InputError(f"no array in {path} has the shape of {full[0]}, with or without a last "
                         "axis of components")
    return Source(fields, {name: [axes[axis] for axis in "xyz"] for name in fields})
