"""Samples a snapshot on a regular grid."""

from collections.abc import Sequence
from typing import Optional

import numpy as np

from ..base.arrays import Array, Table
from ..base.errors import InputError
from ..runs.snapshot import Snapshot
from ..runs.walls import FACES, wall_faces
from .grid import SYMBOLS, Grid

MOST_DEFAULT_POINTS = 129
MOST_POINTS = 2 ** 31
# As far as a reader's interpolation reaches from a point on the wall.
SLOPED_LAYERS = 3


def sample_grid(snapshot: Snapshot, points: Optional[Sequence[int]] = None,
                fields: Sequence[str] = (), fill: bool = False) -> Grid:
    """`points` are the counts along x, y and z. `fill` continues the fields beyond the walls."""
    mesh = snapshot.mesh
    if points is None:
        cells = np.rint(mesh.extent / mesh.finest)
        points = np.clip(2 * mesh.basis.degree * cells + 1, 5, MOST_DEFAULT_POINTS).astype(int)
    if min(points) < 2 or np.prod(points, dtype=float) > MOST_POINTS:
        raise InputError("a grid needs at least 2 points along each axis, "
                         f"and at most {MOST_POINTS} in all")
    x, y, z = (np.linspace(low, high, n) for (low, high), n in zip(_bounds(snapshot).T, points))

    columns: Table = {}
    for name in fields or snapshot.fields:
        nodal = snapshot.field(name)
        names = [name] if nodal.shape[-1] == 1 else [
            SYMBOLS.get(name, f"{name}_") + axis for axis in "xyz"]
        columns.update(zip(names, np.moveaxis(nodal, -1, 0)))
    nodal = np.stack(list(columns.values()), axis=-1)
    values = np.empty((len(z), len(y), len(x), len(columns)), np.result_type(nodal, np.float32))
    for layer, height in enumerate(z):
        # Many points lie on faces, where either side alone would be biased.
        values[layer] = snapshot.mean_at(nodal, np.stack(np.meshgrid(x, y, height), -1)[:, :, 0])
    if np.isnan(values[..., 0]).all():
        raise InputError("no point of the grid is in the domain; ask for more points")
    if fill:
        _fill(values)
    return Grid({"z": z, "y": y, "x": x}, dict(zip(columns, np.moveaxis(values, -1, 0))),
                {"time": snapshot.time})


def _bounds(snapshot: Snapshot) -> Array:
    """Bounds, as (end, axis), that hold the mesh as it was before its nodes were rounded."""
    mesh = snapshot.mesh
    bounds = np.array([mesh.lower, mesh.upper])
    outward = np.array([[-1], [1]])
    stored = bounds.astype(mesh.precision)
    if mesh.precision == np.float32:
        typed = np.array([float(f"{x:.5g}") for x in bounds.ravel()]).reshape(2, 3)
        bounds = np.where(typed.astype(np.float32) == stored, typed,
                          bounds + outward * np.abs(np.spacing(stored)) / 2)
    if mesh.curved and snapshot.geometry != "box":
        # A curved wall bulges between its nodes, and a little between these samples too.
        square = np.stack(np.meshgrid(*2 * [np.linspace(-0.5, 0.5, 13)]), -1).reshape(-1, 2)
        walls = np.concatenate([
            mesh.interpolate(mesh.nodes, np.repeat(np.flatnonzero(wall), len(square)),
                             np.tile(np.insert(square, axis, side, 1), (wall.sum(), 1)))
            for (axis, side), wall in zip(FACES, wall_faces(mesh, snapshot.periodic).T)])
        bulge = outward * (np.array([walls.min(axis=0), walls.max(axis=0)]) - bounds)
        bounds += outward * np.where(bulge > 1e-6 * mesh.extent, 1.2 * bulge, 0)
    return bounds


def _fill(values: Array) -> None:
    """Replaces NaN layer by layer: along straight lines beside the walls, and level further out."""
    shape = np.array(values.shape[:3])
    known = np.pad(~np.isnan(values[..., 0]), 2)
    steps = np.concatenate([np.eye(3, dtype=int), -np.eye(3, dtype=int)])
    for layer in range(shape.sum()):
        beside = np.zeros_like(known)
        for axis in range(3):
            beside |= np.roll(known, 1, axis) | np.roll(known, -1, axis)
        front = np.argwhere((beside & ~known)[2:-2, 2:-2, 2:-2])
        if not len(front):
            break
        sums, weights = np.zeros((len(front), values.shape[-1])), np.zeros((len(front), 1))
        for step in steps:
            near = known[tuple((front + 2 + step).T)]
            sloped = near & known[tuple((front + 2 + 2 * step).T)] & (layer < SLOPED_LAYERS)
            # A level guess counts only where there is no better one.
            sums[near] += 1e-6 * values[tuple((front[near] + step).T)]
            sums[sloped] += (2 * values[tuple((front[sloped] + step).T)]
                             - values[tuple((front[sloped] + 2 * step).T)])
            weights[:, 0] += 1e-6 * near + sloped
        values[tuple(front.T)] = sums / weights
        known[tuple((front + 2).T)] = True
