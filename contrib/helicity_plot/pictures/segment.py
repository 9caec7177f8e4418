"""A straight line between two points."""

from dataclasses import dataclass
from typing import Optional

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Array, lengths, unit
from ..base.errors import InputError
from ..runs.mesh import Mesh


@dataclass(frozen=True)
class Segment:
    start: Array
    end: Array

    @staticmethod
    def between(mesh: Mesh, start: ArrayLike, end: ArrayLike) -> "Segment":
        ends = np.array([_point(start), _point(end)])
        # A line along a wall at 2π must not miss it for being typed as 6.28319.
        inside = np.clip(ends, mesh.lower, mesh.upper)
        along_wall = (ends[0] == ends[1]) & (np.abs(ends - inside) <= 1e-5 * mesh.extent)
        segment = Segment(*np.where(along_wall, inside, ends))
        if not 0 < segment.length < np.inf:
            raise InputError("the line's end points must differ, and by a finite length")
        return segment

    @staticmethod
    def along(mesh: Mesh, axis: int, through: Optional[ArrayLike]) -> "Segment":
        """Parallel to an axis, across the bounds of the mesh."""
        if axis not in range(3):
            raise InputError(f"the axis must be 0, 1 or 2, not {axis!r}")
        ends = np.tile(mesh.centre if through is None else _point(through), (2, 1))
        ends[:, axis] = mesh.lower[axis], mesh.upper[axis]
        return Segment.between(mesh, *ends)

    @property
    def length(self) -> float:
        return float(lengths(self.end - self.start))

    @property
    def direction(self) -> Array:
        return unit(self.end - self.start)

    def at(self, distance: Array) -> Array:
        return np.asarray(self.start + distance[..., None] * self.direction)

    def label(self) -> str:
        start, end = (", ".join(f"{x:g}" for x in point) for point in (self.start, self.end))
        return f"from ({start}) to ({end})"


def _point(given: ArrayLike) -> Array:
    point = np.asarray(given, dtype=float)
    if point.shape != (3,) or not np.isfinite(point).all():
        raise InputError(f"a point needs three finite coordinates, not {given!r}")
    return point
