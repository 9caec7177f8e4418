"""Writes output directories that hold known fields, laid out as deal.II writes them."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Formula = Callable[[Array, Array, Array], Sequence[Any]]


def lattice(n: int) -> Array:
    """The integer points of [0, n)^3, with x running fastest."""
    return np.array(list(np.ndindex(n, n, n)))[:, ::-1]


def unit_cube(cells: int, degree: int, refine_first: bool = False) -> Array:
    """Positions as (cell, node, 3). Refining the first cell makes hanging nodes."""
    nodes = (lattice(cells)[:, None] + lattice(degree + 1) / degree) / cells
    if refine_first:
        nodes = np.concatenate([unit_cube(2, degree) / cells, nodes[1:]])
    return np.asarray(nodes)


def graded_box(faces: Sequence[Any], degree: int) -> Array:
    """Positions as (cell, node, 3), from the positions of the faces along x, y and z."""
    corners = np.stack(np.meshgrid(*faces, indexing="ij"), -1)
    lower, upper = corners[:-1, :-1, :-1].reshape(-1, 1, 3), corners[1:, 1:, 1:].reshape(-1, 1, 3)
    fractions = lattice(degree + 1) / degree
    return np.asarray(lower * (1 - fractions) + upper * fractions)


def shell(radii: Sequence[float], cells: int, degree: int) -> Array:
    """Layers between these radii, each of `cells` by `cells` on the six sides of a cube."""
    angles = np.linspace(-np.pi / 4, np.pi / 4, cells + 1)
    a, b, r = np.moveaxis(graded_box([angles, angles, radii], degree), -1, 0)
    side = np.stack([np.tan(a), np.tan(b), np.ones_like(r)], -1)
    side *= (r / np.linalg.norm(side, axis=-1))[..., None]
    return np.concatenate([sign * np.roll(side, turn, -1) for turn in range(3) for sign in (1, -1)])


def annulus(radii: Sequence[float], sectors: int, degree: int) -> Array:
    """Rings between these radii, from z = -1 to 1."""
    faces = [radii, np.linspace(0, 2 * np.pi, sectors + 1), [-1, 0, 1]]
    s, phi, z = np.moveaxis(graded_box(faces, degree), -1, 0)
    return np.stack([s * np.cos(phi), s * np.sin(phi), z], -1)


def towards_walls(cells: int, ratio: float) -> Array:
    """Faces from -1 to 1, with the middle cells `ratio` times as wide as the outer ones."""
    half = np.cumsum(np.geomspace(ratio, 1, cells // 2))
    return np.asarray(np.r_[-half[::-1], 0, half] / half[-1])


def evaluate(formula: Formula, points: Array) -> Array:
    x, y, z = np.moveaxis(points, -1, 0)
    return np.stack([value + 0 * x for value in formula(x, y, z)], -1)


def write_run(directory: Path, nodes: Array, fields: dict[str, Formula | Array],
              times: Sequence[float] = (0,), geometry: str = "box", periodic: str = "",
              coupling: float = 1) -> Path:
    """The fields grow as 1 + t. Of the three files, one is empty and one has two pieces."""
    (directory / "snapshots").mkdir(parents=True)
    (directory / "parameters.prm").write_text(
        f"subsection Physics\n  set Coupling number = {coupling} # default: 1\nend\n"
        f"subsection Mesh\n  subsection Adaptivity\n    set Formula = x\n  end\n"
        f"  set Geometry            = {geometry}\n"
        f"  set Periodic directions = \\\n    {periodic} # any of x, y, z\nend\n")
    values = {name: evaluate(field, nodes) if callable(field) else field
              for name, field in fields.items()}
    for step, time in enumerate(times):
        for rank, parts in enumerate([[np.s_[:0]], [np.s_[::4], np.s_[2::4]], [np.s_[1::2]]]):
            (directory / "snapshots" / f"{step}.{rank}.vtu").write_text(_file(
                "UnstructuredGrid", "".join(
                    _piece(nodes[part], {name: (1 + time) * values[name][part] for name in values})
                    for part in parts)))
        (directory / "snapshots" / f"{step}.pvtu").write_text(_file("PUnstructuredGrid", "".join(
            f'<Piece Source="{step}.{rank}.vtu"/>' for rank in range(3))))
    (directory / "solution.pvd").write_text(_file("Collection", "".join(
        f'<DataSet timestep="{time}" file="snapshots/{step}.pvtu"/>'
        for step, time in enumerate(times))))
    return directory


def _file(kind: str, body: str) -> str:
    return f'<VTKFile type="{kind}" version="0.1"><{kind}>{body}</{kind}></VTKFile>'


def _piece(nodes: Array, fields: dict[str, Array]) -> str:
    def array(kind: str, name: str, values: Array, components: int = 1) -> str:
        return (f'<DataArray type="{kind}" Name="{name}" NumberOfComponents="{components}" '
                f'format="ascii">{" ".join(map(str, values.ravel().tolist()))}</DataArray>')

    cells, size = nodes.shape[:2]
    order = _node_order(round(size ** (1 / 3)) - 1)
    return "".join([
        f'<Piece NumberOfPoints="{cells * size}" NumberOfCells="{cells}">',
        "<Points>", array("Float32", "points", nodes, 3), "</Points><Cells>",
        array("Int32", "connectivity", size * np.arange(cells)[:, None] + order),
        array("Int32", "offsets", size * np.arange(1, cells + 1)),
        array("UInt8", "types", np.full(cells, 12 if size == 8 else 72)), "</Cells><PointData>",
        *(array("Float32", name, values, values.shape[-1]) for name, values in fields.items()),
        "</PointData></Piece>"])


def _node_order(degree: int) -> Array:
    """Vertices, edges, faces and interior, as version 0.1 of the file format orders them."""
    index: Any = np.arange((degree + 1) ** 3).reshape((degree + 1,) * 3)  # By z, y, x.
    inner = slice(1, -1)
    parts = [index[z, y, x] for z in (0, -1) for x, y in [(0, 0), (-1, 0), (-1, -1), (0, -1)]]
    for z in (0, -1):
        parts += [index[z, 0, inner], index[z, inner, -1], index[z, -1, inner], index[z, inner, 0]]
    parts += [index[inner, y, x] for x, y in [(0, 0), (-1, 0), (0, -1), (-1, -1)]]
    parts += [index.take(side, axis)[inner, inner] for axis in (2, 1, 0) for side in (0, -1)]
    return np.concatenate([np.ravel(part) for part in [*parts, index[inner, inner, inner]]])
