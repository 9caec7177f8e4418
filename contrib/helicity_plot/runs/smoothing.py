"""Recovers a continuous field from one that jumps between cells, for what needs derivatives.

At degree p, a component of B lacks the Legendre polynomial of degree p in the directions across
it. That is its leading error, and it vanishes at the p Gauss points. So the neighbours' values at
their Gauss points tell how much of it each cell lacks. Averaging alone would not do: at even
degrees the error is the same on both sides of a face.
"""

import numpy as np
from numpy.polynomial import Legendre, legendre

from ..base.arrays import Array, unit
from .mesh import LARGEST_SLACK
from .snapshot import Snapshot
from .walls import wall_faces

# In parts of a cell: a node this close to a cell is on it.
TOUCHING = 2e-3


def smoothed(snapshot: Snapshot, nodal: Array) -> Array:
    """Nodal values, as (cell, node, component), of the same degree but continuous."""
    walls = wall_faces(snapshot.mesh, snapshot.periodic)
    completed = nodal.astype(float)
    # Across a hanging face, the errors along the face differ, and spoil the first estimate.
    for _ in range(2):
        completed += sum(_missing_part(snapshot, completed, axis, walls) for axis in range(3))
    return joined(snapshot, completed)


def joined(snapshot: Snapshot, nodal: Array) -> Array:
    """The mean of the cells at each node. Hanging nodes then follow their coarse side."""
    nodes = snapshot.mesh.nodes
    mean = snapshot.mean_at(nodal, nodes, TOUCHING)
    return snapshot.mean_at(mean, nodes, TOUCHING, largest_cell=True)


def _missing_part(snapshot: Snapshot, nodal: Array, axis: int, walls: Array) -> Array:
    """The multiple of the Legendre polynomial along this axis that fits both neighbours."""
    basis = snapshot.mesh.basis
    gauss = legendre.leggauss(basis.degree)[0]
    across = np.stack(np.meshgrid(gauss, gauss, indexing="ij"), -1).reshape(-1, 2) / 2
    sums = np.zeros((len(nodal), len(across), nodal.shape[-1]))
    counts = np.zeros((len(nodal), len(across), 1))
    for index, side in enumerate((-0.5, 0.5)):
        cells = np.flatnonzero(~walls[:, 2 * axis + index])
        amounts, valid = _estimates(snapshot, nodal, np.repeat(cells, len(across)), axis,
                                    np.tile(np.insert(across, axis, side, 1), (len(cells), 1)))
        sums[cells] += amounts.reshape(len(cells), *sums.shape[1:])
        counts[cells] += valid.reshape(len(cells), *counts.shape[1:])

    # From the Gauss points of the face to the nodes of the cell.
    first, second = (np.vander(2 * coordinate, basis.degree) @ np.linalg.inv(np.vander(gauss))
                     for coordinate in np.delete(basis.nodes, axis, 1).T)
    spread = (first[:, :, None] * second[:, None]).reshape(len(basis.nodes), -1)
    shape = Legendre.basis(basis.degree)(2 * basis.nodes[:, axis])
    return np.asarray(shape[:, None] * spread @ (sums / np.maximum(counts, 1)))


def _estimates(snapshot: Snapshot, nodal: Array, cells: Array, axis: int,
               on_face: Array) -> tuple[Array, Array]:
    """That multiple from the neighbour behind each point of a face, and where there is one."""
    mesh, degree = snapshot.mesh, snapshot.mesh.basis.degree
    behind = mesh.interpolate(mesh.nodes, cells, on_face * (1 + 0.02 * np.eye(3)[axis]))
    periods = snapshot.periods(behind)
    neighbours, reference = mesh.locate(behind - periods, LARGEST_SLACK)

    # The neighbour's axes may be turned against ours.
    normals = unit(mesh.to_reference.swapaxes(1, 2))
    alignment = np.einsum("nji,ni->nj", normals[neighbours], normals[cells, axis])
    theirs = np.arange(len(cells)), np.abs(alignment * reference).argmax(axis=1)
    reference[theirs] = np.sign(reference[theirs]) * legendre.leggauss(degree)[0].max() / 2
    ours = mesh.coordinates(cells, mesh.interpolate(mesh.nodes, neighbours, reference) + periods)

    valid = ((neighbours >= 0) & np.isfinite(ours).all(axis=1) & (np.abs(ours[:, axis]) > 0.5)
             & (np.abs(np.delete(ours, axis, 1)) < 0.75).all(axis=1))
    ours[~valid] = 0.5
    lacking = mesh.interpolate(nodal, neighbours, reference) - mesh.interpolate(nodal, cells, ours)
    return lacking * (valid / Legendre.basis(degree)(2 * ours[:, axis]))[:, None], valid
