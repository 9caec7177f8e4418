"""A plane normal to a coordinate axis."""

from dataclasses import dataclass
from typing import Optional

import numpy as np

from ..base.arrays import Array
from ..base.errors import InputError
from .mesh import Mesh
from .snapshot import Snapshot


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

    def is_poloidal(self, snapshot: Snapshot) -> bool:
        """Whether the plane holds the axis of a torus, so that half of it shows everything."""
        return (self.axis != 2 and abs(self.level(snapshot.mesh)) < 1e-5 * snapshot.mesh.diagonal
                and snapshot.is_torus())

    def bounds(self, mesh: Mesh) -> Array:
        """Those of the domain, as (axis in the plane, end)."""
        return np.column_stack([mesh.lower, mesh.upper])[self.across]

    def raster(self, mesh: Mesh, pixels: int, window: Optional[Array] = None) -> Array:
        """The centres of nearly square pixels that cover the bounds, as (row, column, 3)."""
        lower, upper = (self.bounds(mesh) if window is None else window).T
        extent = upper - lower
        columns, rows = np.ceil(pixels * (extent / extent.max())).astype(int)
        points = np.full((rows, columns, 3), self.level(mesh))
        fractions = np.meshgrid(*((np.arange(n) + 0.5) / n for n in (columns, rows)))
        points[..., self.across] = lower + np.stack(fractions, -1) * extent
        return points

    def flux(self, snapshot: Snapshot, field: str, pixels: int) -> tuple[Array, Array]:
        """Points on the plane and the size of the normal field at them."""
        points = self.raster(snapshot.mesh, pixels).reshape(-1, 3)
        return points, np.nan_to_num(np.abs(snapshot.sample(field, points)[:, self.axis]))


def natural_plane(snapshot: Snapshot, field: str) -> Plane:
    """The plane that lines are most likely to return to."""
    if snapshot.is_torus():
        return Plane(1, 0)
    flux = np.array([Plane(axis).flux(snapshot, field, 30)[1].mean() for axis in range(3)])
    flux[snapshot.flat] = 0
    if (flux * snapshot.periodic).any():
        return Plane(int((flux * snapshot.periodic).argmax()))
    # Knots and spheromaks usually lie round the z axis, and a plane through it shows most.
    return Plane(1 if flux[1] > 0.1 * flux.max() else int(flux.argmax()))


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
