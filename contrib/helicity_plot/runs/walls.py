"""Which faces of the cells are walls, and where a field crosses them."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from ..base.arrays import Array, lengths, ranks_in_groups, unit
from .mesh import ROUNDING_SLACK, Mesh
from .snapshot import Snapshot

# As in tracer/line.h.
INNER, CROSSED_WALL, TANGENT_WALL = range(3)

# The axis and the reference coordinate of each face of a cell.
FACES = list(product(range(3), (-0.5, 0.5)))


def wall_faces(mesh: Mesh, periodic: Array) -> Array:
    """Whether nothing lies behind each face, as (cell, face)."""
    cells = np.arange(len(mesh.nodes))

    def along(axis: int, reach: float) -> Array:
        points = mesh.interpolate(mesh.nodes, cells,
                                  np.tile(reach * np.eye(3)[axis], (len(cells), 1)))
        return np.where(periodic, mesh.lower + (points - mesh.lower) % mesh.extent, points)

    walls, centres = [], along(0, 0)
    for axis, side in FACES:
        # A long step, with some slack, crosses the gap between curved cells of different levels.
        far, reference = mesh.locate(along(axis, 1.2 * side), 0.02)
        # The slack of a thick cell may reach through a thin one. The step then led away from it.
        distance = np.abs(reference).max(axis=1)
        loose = np.flatnonzero((far >= 0) & (distance > 0.5 + ROUNDING_SLACK))
        before = np.abs(mesh.coordinates(far[loose], centres[loose])).max(axis=1)
        far[loose[before < distance[loose]]] = -1
        # The long step also leaves a thin layer that bends at the face, and a short one does not.
        near = mesh.locate(along(axis, 1.002 * side))[0]
        walls.append((far < 0) & ((near < 0) | (near == cells)))
    return np.column_stack(walls)


def face_kinds(snapshot: Snapshot, field: str) -> Array:
    """INNER, CROSSED_WALL or TANGENT_WALL, as (cell, face)."""
    mesh, nodal = snapshot.mesh, snapshot.vector_field(field)
    kinds = np.full((len(mesh.nodes), 6), INNER, np.int8)
    negligible = 1e-7 * float(np.abs(nodal).max())
    for face, axis, side, cells in _walls(snapshot):
        # Between the nodes of a curved wall, interpolation alone gives some normal field.
        on_face = mesh.basis.nodes[:, axis] == side
        values = nodal[cells][:, on_face].astype(float)
        normal = np.abs((values * unit(_areas(mesh, cells, axis, side)[:, on_face])).sum(axis=-1))
        crossed = normal.max(axis=1) > 1e-4 * lengths(values).max(axis=1) + negligible
        kinds[cells, face] = np.where(crossed, CROSSED_WALL, TANGENT_WALL)
    return kinds


def crosses_walls(snapshot: Snapshot) -> bool:
    """Whether enough of the magnetic field goes through walls for its lines to end on them."""
    return wall_shares(snapshot, "magnetic_field")[0] > 1e-3


def wall_shares(snapshot: Snapshot, field: str) -> tuple[float, float]:
    """The largest part of the field across the walls and along them, over its largest anywhere."""
    mesh, nodal = snapshot.mesh, snapshot.vector_field(field)
    across = along = 0.0
    for _, axis, side, cells in _walls(snapshot):
        on_face = mesh.basis.nodes[:, axis] == side
        values = nodal[cells][:, on_face]
        normals = unit(_areas(mesh, cells, axis, side)[:, on_face])
        across = max(across, np.abs((values * normals).sum(axis=-1)).max())
        along = max(along, lengths(np.cross(values, normals)).max())
    largest = float(np.abs(nodal).max()) or 1
    return float(across / largest), float(along / largest)


def is_normal_to_a_wall(snapshot: Snapshot, field: str) -> bool:
    """Whether the field has no part along some wall face, beside its size in that face's cell."""
    mesh, nodal = snapshot.mesh, snapshot.vector_field(field)
    for _, axis, side, cells in _walls(snapshot):
        on_face = mesh.basis.nodes[:, axis] == side
        along = np.cross(nodal[cells], unit(_areas(mesh, cells, axis, side)))[:, on_face]
        if (lengths(along).max(axis=1) <= 1e-4 * lengths(nodal[cells]).max(axis=1)).any():
            return True
    return False


def inflow(snapshot: Snapshot, count: int) -> tuple[Array, Array]:
    """About `count` points at which the magnetic field enters, and the flux that each stands for.

    Each face is split into equal squares, the more the greater its flux.
    """
    mesh, nodal = snapshot.mesh, snapshot.vector_field("magnetic_field")
    groups = []
    for _, axis, side, cells in _walls(snapshot):
        areas = _areas(mesh, cells, axis, side)
        entering = -(nodal[cells] * areas).sum(axis=-1)[:, mesh.basis.nodes[:, axis] == side]
        groups.append((axis, side, cells, areas, np.maximum(entering, 0).mean(axis=1)))
    total = sum(group[-1].sum() for group in groups)

    points, fluxes = [], []
    for axis, side, cells, areas, flux in groups:
        parts = np.ceil(np.sqrt(count * flux / total)).astype(int)
        face = np.repeat(np.arange(len(cells)), parts ** 2)
        squares = np.column_stack(np.divmod(ranks_in_groups(parts ** 2), parts[face]))
        reference = np.insert((squares + 0.5) / parts[face, None] - 0.5, axis, side, axis=1)
        points.append(mesh.interpolate(mesh.nodes, cells[face], reference))
        fluxes.append(-(mesh.interpolate(nodal, cells[face], reference)
                        * mesh.interpolate(areas, face, reference)).sum(axis=1) / parts[face] ** 2)
    flux = np.concatenate(fluxes)
    return np.concatenate(points)[flux > 0], flux[flux > 0]


def _walls(snapshot: Snapshot) -> Iterator[tuple[int, int, float, Array]]:
    """Each face of the reference cell, its axis and side, and the cells where it is a wall."""
    for face, is_wall in enumerate(wall_faces(snapshot.mesh, snapshot.periodic).T):
        if is_wall.any():
            yield face, *FACES[face], np.flatnonzero(is_wall)


def _areas(mesh: Mesh, cells: Array, axis: int, side: float) -> Array:
    """The outward normal of a face times its area element, continued to all nodes of the cells."""
    out, first, second = (mesh.basis.derivatives[(axis + k) % 3] @ mesh.nodes[cells]
                          for k in range(3))
    areas = np.cross(first, second)
    return np.asarray(areas * np.sign(side * (areas * out).sum(axis=(1, 2)))[:, None, None])
