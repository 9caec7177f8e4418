"""Cuts a straight line at the faces of the cells, into pieces on which fields are smooth."""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Array, lengths, ranks_in_groups
from ..runs.mesh import Mesh
from .segment import Segment

# Points at which each cell near the line is tried. A line may enter a curved cell twice.
PROBES = 65


@dataclass(frozen=True)
class Pieces:
    bounds: Array  # The distances along the line, as (piece, end), in order.
    piece: Array  # Pairs of a piece and a cell that holds it.
    cell: Array  # A piece along a face or an edge has several.


def cut_into_pieces(mesh: Mesh, segment: Segment) -> Pieces:
    cell, bounds, error = _chords(mesh, segment)
    # An end point on a face belongs to it, whichever way the face was rounded.
    rounding = np.minimum(error, segment.length / 4)[:, None]
    bounds = np.where(bounds <= rounding, 0, bounds)
    bounds = np.where(bounds >= segment.length - rounding, segment.length, bounds)

    cuts = np.unique(bounds)
    first, last = np.searchsorted(cuts, bounds).T
    chord = np.repeat(np.arange(len(cell)), last - first)
    interval = first[chord] + ranks_in_groups(last - first)
    # Neighbours overlap by their rounding, which makes no piece.
    real = np.diff(cuts)[interval] > rounding[chord, 0]
    used, piece = np.unique(interval[real], return_inverse=True)
    return Pieces(np.column_stack([cuts[used], cuts[used + 1]]), piece, cell[chord[real]])


def _chords(mesh: Mesh, segment: Segment) -> tuple[Array, Array, Array]:
    """The cells on the endless line, where it enters and leaves each, and the error in that."""
    cell, probes = _probes(mesh, segment)
    reference = mesh.coordinates(np.repeat(cell, PROBES), segment.at(probes.ravel()))
    beyond = np.abs(reference).reshape(-1, PROBES, 3) - 0.5
    slack = mesh.uncertainty[cell, None]
    near = (beyond <= slack).all(axis=2, keepdims=True)
    # Rounding must not decide where the line leaves by a face that it runs along.
    along_face = ((np.abs(beyond) <= slack) | ~near).all(axis=1, keepdims=True)
    allowed = slack * along_face
    change = np.diff((beyond <= allowed).all(axis=2), axis=1, prepend=False, append=False)

    # Entries and exits alternate. Bisection finds each between two probes.
    row, after = (index.reshape(-1, 2) for index in np.nonzero(change))
    inner = probes[row, after - [0, 1]].ravel()
    outer = probes[row, np.clip(after - [1, 0], 0, PROBES - 1)].ravel()
    cell, allowed = cell[row.ravel()], allowed[row.ravel(), 0]
    for _ in range(40):
        middle = (inner + outer) / 2
        inside = (np.abs(mesh.coordinates(cell, segment.at(middle))) - 0.5 <= allowed).all(axis=1)
        inner, outer = np.where(inside, middle, inner), np.where(inside, outer, middle)

    cell = cell[::2]
    rate = np.abs(segment.direction @ mesh.to_reference[cell])
    error = 2 * (mesh.uncertainty[cell] * rate).sum(axis=1) / lengths(rate) ** 2
    return cell, inner.reshape(-1, 2), error


def _probes(mesh: Mesh, segment: Segment) -> tuple[Array, Array]:
    """The cells that the segment may meet, and distances that span each, as (cell, probe)."""
    origin = np.einsum("ni,nij->nj", segment.start - mesh.cell_centres, mesh.to_reference)
    rate = segment.direction @ mesh.to_reference
    reach = 0.5 + 2 * mesh.uncertainty + mesh.bulge[:, None]
    with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
        ends = np.sort([(-reach - origin) / rate, (reach - origin) / rate], axis=0)
    first, last = ends[0].max(axis=1), ends[1].min(axis=1)
    cell = np.flatnonzero((first < last) & (last > 0) & (first < segment.length))
    return cell, np.linspace(first[cell], last[cell], PROBES, axis=1)
