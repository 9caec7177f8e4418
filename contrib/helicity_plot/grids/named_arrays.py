"""What NumPy's archives and MATLAB's files have in common: arrays that have only their names."""

import os
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..base.arrays import Table
from ..base.errors import InputError
from .rectilinear import rectilinear_axes
from .source import Source

# The lists of texts that label the components of the file's vectors, as in the solver's reader.
LABEL_NAMES = ("component", "components", "component_names", "labels")


def source_of(path: Path, arrays: Table) -> Source:
    lists = {tuple(map(os.fsdecode, values.flat)) for name, values in arrays.items()
             if name.lower() in LABEL_NAMES and values.dtype.kind in "SU" and values.size == 3}
    if len(lists) > 1:
        raise InputError(f"{path} has several lists that could label the components")
    # Open grids, as numpy.ogrid makes them, are lists with further axes of one point.
    numbers = {name: values.ravel() if name.lower() in ("x", "y", "z")
               and values.size in values.shape else values
               for name, values in arrays.items() if values.dtype.kind not in "SU"}
    source = _with_full_coordinates(path, numbers)
    return replace(source, labels={name: list(labels) for labels in lists for name in numbers})


def _with_full_coordinates(path: Path, arrays: Table) -> Source:
    """The arrays that `meshgrid` and `ndgrid` make say which axis is which."""
    full = [name for name in arrays if name.lower() in ("x", "y", "z") and arrays[name].ndim > 1]
    if not full:
        return Source(arrays)
    positions = {name.lower(): arrays[name] for name in full}
    usable = (len(positions) == len(full) and {"x", "y"} <= set(positions)
              and all(x.dtype.kind in "fiu" for x in positions.values())
              and ("z" in positions or all(np.size(arrays.get(z, 0)) == 1 for z in "zZ")))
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
        elif values.shape == (3, *shape):
            fields[name] = np.stack([part.reshape(positions["x"].shape).transpose(order)
                                     for part in values], axis=-1)
    if not fields:
        raise InputError(f"no array in {path} has the shape of {full[0]}, with or without a "
                         "first or last axis of components")
    return Source(fields, {name: [axes[axis] for axis in "xyz"] for name in fields})
