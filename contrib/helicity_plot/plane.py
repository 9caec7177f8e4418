"""A plane normal to a coordinate axis."""

from dataclasses import dataclass
from typing import Optional

import numpy as np

from .arrays import Array
from .errors import InputError
from .mesh import Mesh


@dataclass(frozen=True)
class Plane:
    axis: int
    position: Optional[float] = None  # None is the middle of the domain.

    @staticmethod
    def parse(text: str) -> "Plane":
        """From text such as "z=0.5", or "z" for the middle."""
        name, equals, position = text.partition("=")
        try:
            return Plane(["x", "y", "z"].index(name.strip()), float(position) if equals else None)
        except ValueError:
            raise InputError(f"'{text}' is not a plane; write x, y or z, or z=0.5") from None

    @property
    def across(self) -> list[int]:
        """The two axes that lie in the plane."""
        return [axis for axis in range(3) if axis != self.axis]

    def level(self, mesh: Mesh) -> float:
        """The position, checked against the domain."""
        lower, upper = mesh.lower[self.axis], mesh.upper[self.axis]
        if self.position is None:
            return float(lower + upper) / 2
        rounding = 1e-5 * (upper - lower)
        if not lower - rounding <= self.position <= upper + rounding:
            name = "xyz"[self.axis]
            raise InputError(f"the plane {name} = {self.position:g} misses the domain, "
                             f"where {name} runs from {lower:g} to {upper:g}")
        return float(np.clip(self.position, lower, upper))

    def label(self, mesh: Mesh) -> str:
        return f"{'xyz'[self.axis]} = {self.level(mesh):.4g}"

    def raster(self, mesh: Mesh, pixels: int) -> Array:
        """The centres of nearly square pixels that cover the domain, as (row, column, 3)."""
        extent = mesh.extent[self.across]
        columns, rows = np.ceil(pixels * extent / extent.max()).astype(int)
        points = np.full((rows, columns, 3), self.level(mesh))
        fractions = np.meshgrid(*((np.arange(n) + 0.5) / n for n in (columns, rows)))
        points[..., self.across] = mesh.lower[self.across] + np.stack(fractions, -1) * extent
        return points


def cut_faces(faces: Array, axis: int, level: float) -> Array:
    """Where faces, as (..., row, column, xyz), meet a plane, as (segment, end, xyz)."""
    start = np.stack([faces[..., :-1, :-1, :], faces[..., :-1, 1:, :],
                      faces[..., 1:, 1:, :], faces[..., 1:, :-1, :]], axis=-2).reshape(-1, 4, 3)
    end = np.roll(start, -1, axis=1)
    # The plane cuts an even number of the sides of each quadrilateral, so the cuts pair up.
    cut = (start[..., axis] > level) != (end[..., axis] > level)
    start, side = start[cut], (end - start)[cut]
    points = start + side * ((level - start[:, axis]) / side[:, axis])[:, None]
    return np.asarray(points.reshape(-1, 2, 3))
