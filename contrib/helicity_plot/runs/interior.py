"""Samples a field between the walls, for pictures in which a missing point would do harm."""

import numpy as np

from ..base.arrays import Array
from .mesh import LARGEST_SLACK, ROUNDING_SLACK
from .snapshot import Snapshot
from .walls import wall_faces


class Interior:
    """Unlike `Snapshot.sample`, this bridges the gaps between curved cells of different levels,
    and does not wrap in periodic directions."""

    def __init__(self, snapshot: Snapshot) -> None:
        self._snapshot = snapshot
        self._walls = wall_faces(snapshot.mesh, np.zeros(3, bool)).reshape(-1, 3, 2)

    def sample(self, name: str, points: Array) -> Array:
        """The field at points given as rows; NaN outside the domain."""
        mesh = self._snapshot.mesh
        cells, reference = mesh.locate(points, LARGEST_SLACK if mesh.curved else ROUNDING_SLACK)
        if mesh.curved:
            beyond = reference[..., None] * [-1, 1] > 0.5 + mesh.uncertainty[cells, :, None]
            cells[(beyond & self._walls[cells]).any(axis=(1, 2))] = -1
        values = mesh.interpolate(self._snapshot.field(name), cells, reference)
        values[cells < 0] = np.nan
        return values
