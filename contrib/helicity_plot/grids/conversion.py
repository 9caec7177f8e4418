"""Finds a vector field, or a magnetogram, among a file's arrays, and puts it on a `Grid`."""

import re
from collections.abc import Sequence
from itertools import permutations
from os.path import commonprefix
from typing import Optional

import numpy as np

from ..base.arrays import Array, Table
from ..base.errors import InputError
from .grid import SYMBOLS, Grid
from .source import Source

# In lower case and without underscores. A component adds x, y or z, or 1, 2 or 3.
USUAL_NAMES = {"magnetic_field": ["b", "magneticfield", "bfield", "magnetic"],
               "velocity": ["u", "v", "velocity", "vel"]}
# The names of other vectors, and of components that are not a magnetogram's. A lower-case "a" is
# left out, since people name any array so.
OTHER_NAMES = re.compile(r"[AE]|(?i:j|[aejuv]_?[xyz]|b_?([xypt]|phi|theta)|.*(current|vorticity|"
                         r"omega|vec(tor)?[_ ]?pot|electric|momentum).*)")


def convert(source: Source, field: str = "magnetic_field", variables: Sequence[str] = (),
            axes: Optional[str] = None, bounds: Optional[Sequence[float]] = None,
            scale: float = 1) -> Grid:
    """`axes` is the order of a NumPy array's axes, such as "zyx"; "c" marks the components."""
    names = list(variables) or _usual_variables(source, field)
    for name in names:
        if name not in source.arrays:
            raise InputError(f"there is no array '{name}'; choose from {', '.join(source.arrays)}")
        if source.arrays[name].dtype.kind not in "fiu":
            raise InputError(f"{name} does not hold real numbers")
    if len(names) not in (1, 3):
        raise InputError("name one array of vectors, three of components, or one plane of Bz")
    arrays = [source.arrays[name] for name in names]
    if len({array.shape for array in arrays}) > 1:
        raise InputError(f"{', '.join(names)} differ in their shapes. If the grid is staggered, "
                         "save them as HDF5, which helicity_mhd reads as it is")
    values = np.stack(arrays, axis=-1) if len(arrays) == 3 else arrays[0]

    if source.coordinates is None:
        given = _coordinate_arrays(source)
        order = _order(values.shape, len(arrays) == 3, axes, given)
    elif values.ndim > 4:
        raise InputError(f"{', '.join(names)} are vectors, not the components of one")
    elif axes:
        raise InputError("this file has its own order of axes; leave out --axes")
    else:
        given, order = dict(zip("xyz", source.coordinates[names[0]])), "zyxc"[:values.ndim]
    wanted = [axis for axis in "zyxc" if axis in order]
    values = values.transpose([order.index(axis) for axis in wanted])
    if len(names) == 1 and "c" in order and (labels := source.labels.get(names[0])):
        if len(labels) == values.shape[-1] == 3:
            values = values[..., _cartesian_order(names[0], labels)]
    if "z" in order and len(values) == 1:
        values, wanted = values[0], wanted[1:]

    components = _components(values, wanted, field, ", ".join(names))
    coordinates = _coordinates(dict(zip((a for a in wanted if a != "c"), values.shape)),
                               given, bounds)
    rising = tuple(slice(None, None, 1 if x[0] < x[1] else -1) for x in coordinates.values())
    with np.errstate(over="ignore"):
        scaled = {name: np.asarray(part[rising] * scale) for name, part in components.items()}
    for name, part in scaled.items():
        if np.isinf(part).any() or np.isnan(part).all():
            raise InputError(f"{name} has infinite values, or no values at all")
    return Grid({axis: x[way] for (axis, x), way in zip(coordinates.items(), rising)}, scaled)


def _plain(name: str) -> str:
    return name.lower().replace("_", "").replace(" ", "")


def _usual_variables(source: Source, field: str) -> list[str]:
    def matching(*wanted: str) -> list[list[str]]:
        found = [[name for name in source.arrays if _plain(name) == plain] for plain in wanted]
        twins = [names for names in found if len(names) > 1]
        if all(found) and twins:
            raise InputError(f"{' and '.join(twins[0])} could each be the {field}; "
                             "choose with --variables")
        return [[names[0] for names in found]] if all(found) else []

    choices = [choice for stem in USUAL_NAMES[field] for endings in ([""], "xyz", "123")
               for choice in matching(*(stem + ending for ending in endings))]
    if not choices:
        choices = matching("bz") if field == "magnetic_field" else matching(*"uvw")
    elif field == "velocity" and matching(*"uvw"):
        choices = matching(*"uvw")
    others = [name for name in source.arrays if _plain(name) not in ("x", "y", "z")]
    # A lone array is the field, unless its name says that it is something else.
    if not choices and len(others) == 1 and not OTHER_NAMES.fullmatch(others[0]) and not any(
            _plain(others[0]) in names for names in USUAL_NAMES.values()):
        return others
    if len(choices) > 1:
        raise InputError(f"{' and '.join(map(' '.join, choices))} could each be the {field}; "
                         "choose with --variables")
    if not choices:
        raise InputError(f"no array has a usual name for the {field}; choose with --variables "
                         f"from {', '.join(others)}" if others else "the file holds no field")
    return choices[0]


def _cartesian_order(name: str, labels: list[str]) -> list[int]:
    """Where the x, y and z components are, by the last letter or digit in which labels differ."""
    backwards = [_plain(label)[::-1] for label in labels]
    endings = [label[len(commonprefix(backwards)):][:1] for label in backwards]
    for wanted in "xyz", "uvw", "ijk", "123", "012":
        if sorted(endings) == list(wanted):
            return [endings.index(ending) for ending in wanted]
    raise InputError(f"the components of {name} are labelled {', '.join(labels)}, which are not "
                     "those along x, y and z")


def _coordinate_arrays(source: Source) -> Table:
    given = {name.lower(): x for name, x in source.arrays.items()
             if name.lower() in ("x", "y", "z")}
    for axis, x in given.items():
        twins = [source.arrays[name] for name in (axis, axis.upper()) if name in source.arrays]
        if len(twins) == 2 and not np.array_equal(twins[0], twins[1]):
            raise InputError(f"{axis} and {axis.upper()} could each be the coordinate")
        if x.ndim > 1 or x.dtype.kind not in "fiu":
            raise InputError(f"the coordinate {axis} must be a list of numbers, one for each point "
                             "along that axis")
    return {axis: np.atleast_1d(x).astype(float) for axis, x in given.items()}


def _order(shape: tuple[int, ...], stacked: bool, axes: Optional[str], given: Table) -> str:
    """What each axis of the array is. Nothing is guessed: only one order may fit the shape."""
    def fits(order: str) -> bool:
        sizes = {"c": 3, **{axis: len(x) for axis, x in given.items()}}
        return (len(order) == len(shape) and (not stacked or order[-1] == "c")
                and all(sizes.get(axis, size) == size for axis, size in zip(order, shape)))

    orders = ["".join(order) for letters in ("xy", "xyz", "xyc", "xyzc")
              for order in permutations(letters) if fits("".join(order))]
    shown = " × ".join(map(str, shape[:-1] if stacked else shape)) or "one"
    if "z" in given and len(given["z"]) > 1:
        orders = [order for order in orders if "z" in order]
    if not orders:
        raise InputError(f"an array of {shown} values is neither a field in space nor a plane"
                         + (" with the file's coordinates" if given else ""))
    if axes:
        orders = [order for order in orders if axes.lower() in (order, order.replace("c", ""))]
        if not orders:
            raise InputError(f"the axes '{axes}' do not fit an array of {shown} values"
                             + (" and the file's coordinates" if given else ""))
    if len(orders) > 1:
        example = min(orders, key=lambda order: ("c" not in order, order.replace("c", "")))
        raise InputError(f"the order of the axes of an array of {shown} values is not known; give "
                         f"it, as in --axes {example[:-1] if stacked else example}")
    return orders[0]


def _components(values: Array, axes: list[str], field: str, label: str) -> Table:
    if "c" in axes and values.shape[-1] != 3:
        raise InputError(f"{label} has {values.shape[-1]} components, not 3")
    if "z" in axes and "c" not in axes:
        raise InputError(f"{label} is one component; a field in space needs all three")
    if "z" in axes:
        return {SYMBOLS[field] + axis: values[..., index] for index, axis in enumerate("xyz")}
    if field != "magnetic_field":
        raise InputError(f"{label} is on a plane, which only a magnetogram may be")
    return {"Bz": values[..., 2] if "c" in axes else values}


def _coordinates(sizes: dict[str, int], given: Table, bounds: Optional[Sequence[float]]) -> Table:
    if bounds is not None:
        if len(bounds) != 2 * len(sizes):
            raise InputError(f"--bounds needs {2 * len(sizes)} numbers here: the first and the "
                             f"last point's {', then '.join(sorted(sizes))}")
        given = {axis: np.linspace(bounds[2 * index], bounds[2 * index + 1], sizes[axis])
                 for index, axis in enumerate(sorted(sizes))}
    for axis, size in sizes.items():
        if size < 2:
            raise InputError(f"the grid has fewer than 2 points along {axis}; "
                             "only a plane normal to z can be converted")
        if axis not in given:
            raise InputError(f"the file has no coordinate {axis}; give --bounds")
        steps = np.diff(given[axis])
        if not (np.isfinite(steps).all() and ((steps > 0).all() or (steps < 0).all())):
            raise InputError(f"the coordinate {axis} must be finite, and only rise or only fall")
    return {axis: given[axis] for axis in sizes}
