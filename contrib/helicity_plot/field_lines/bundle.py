"""The magnetic field lines through the pixels of a plane, each from end to end.

If the field crosses walls, a line runs from wall to wall. Otherwise it runs from the plane, along
the field, until it meets the plane again.
"""

from dataclasses import dataclass
from typing import Optional

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Array, lengths
from ..base.errors import InputError
from ..base.figures import check_pixels
from ..base.progress import Progress
from ..runs.plane import Plane, natural_plane
from ..runs.snapshot import Snapshot
from ..runs.walls import crosses_walls
from .maps import Raster
from .tracing import Ending, Tracer

FIELD = "magnetic_field"


@dataclass(frozen=True)
class MapStyle:
    """What is left at None follows the field."""

    plane: Optional[Plane] = None
    pixels: int = 256  # Along the longer side.
    window: Optional[ArrayLike] = None  # The ends of the plane's first axis, then of its second.
    length: Optional[float] = None  # After which a line is given up, each way.
    returning: bool = False  # Lines end on the plane even if the field crosses walls.


@dataclass(frozen=True)
class Bundle:
    start: Array  # Records of `compiled.END`, for the end at which the field enters,
    end: Array  # and for that at which it leaves.

    @property
    def complete(self) -> Array:
        return np.asarray(is_footpoint(self.start) & is_footpoint(self.end))

    def masked(self, values: Array) -> Array:
        """NaN for the lines that lack an end."""
        return np.where(self.complete, values.T, np.nan).T

    def total(self, name: str) -> Array:
        """An integral over both halves of each line."""
        return self.masked(self.start[name] + self.end[name])


def is_footpoint(ends: Array) -> Array:
    return np.isin(ends["ending"], [Ending.WALL, Ending.SECTION])


def make_raster(snapshot: Snapshot, style: MapStyle) -> Raster:
    mesh = snapshot.mesh
    if not snapshot.vector_field(FIELD).any():
        raise InputError(f"{FIELD} is zero at {snapshot.moment}, so it has no field lines")
    check_pixels(style.pixels)
    plane = (style.plane or (_footpoint_wall(snapshot) if _is_tied(snapshot, style) else None)
             or natural_plane(snapshot, FIELD))
    window = plane.bounds(mesh)
    if style.window is not None:
        window = np.asarray(style.window, dtype=float).reshape(2, 2)
        if not (window[:, 0] < window[:, 1]).all():
            raise InputError("each side of the window must go from a lower value to a higher one")
    elif plane.is_poloidal(snapshot):
        major, minor = snapshot.torus_radii()
        window[0] = major - minor, major + minor
    raster = Raster(plane, plane.label(mesh), window, plane.raster(mesh, style.pixels, window))
    if np.isnan(snapshot.sample(FIELD, raster.points)).all():
        raise InputError(f"the window on the plane {raster.label} misses the domain")
    return raster


def follow_bundle(snapshot: Snapshot, raster: Raster, nodal: Array, style: MapStyle,
                  integrand: Optional[Array] = None, may_fail: bool = False) -> Bundle:
    """The lines of `nodal`, which is the magnetic field or a smoothed copy."""
    seeds = raster.points.reshape(-1, 3)
    tied = _is_tied(snapshot, style)
    tracer = Tracer(snapshot, nodal=nodal, integrand=integrand, length=style.length,
                    section=None if tied else raster.plane)
    with Progress("Field lines", len(seeds) * (2 if tied else 1)) as progress:
        end = tracer.ends(seeds, 1, progress)
        if tied:
            start = tracer.ends(seeds, -1, progress)
        else:
            start = Tracer(snapshot, nodal=nodal, length=0).ends(seeds, -1)
            start["ending"], start["normal"] = Ending.SECTION, np.eye(3)[raster.plane.axis]
    # The tracer takes seeds from a little outside the domain too.
    start["ending"][np.isnan(snapshot.sample(FIELD, seeds)[:, 0])] = Ending.OUTSIDE
    bundle = Bundle(start, end)
    if not (bundle.complete.any() or may_fail):
        goal = "ends on walls both ways" if tied else "returns to it"
        raise InputError(f"no field line through the plane {raster.label} {goal}; "
                         "choose another plane, or allow longer lines")
    return bundle


def normal_field(snapshot: Snapshot, raster: Raster) -> Array:
    """The size of the field across the plane at each pixel, which weights means by the flux."""
    field = snapshot.sample(FIELD, raster.points.reshape(-1, 3))
    # A plane that the field runs along has no flux, but its lines still have a mean.
    return np.asarray(np.abs(field[:, raster.plane.axis]) + 1e-12 * lengths(field))


def flux_mean(values: Array, weights: Array) -> float:
    known = np.isfinite(values * weights)
    return float(values[known] @ weights[known] / weights[known].sum())


def _is_tied(snapshot: Snapshot, style: MapStyle) -> bool:
    return not style.returning and crosses_walls(snapshot)


def _footpoint_wall(snapshot: Snapshot) -> Optional[Plane]:
    """The flat wall with most flux. The bottom is preferred, since it is the photosphere."""
    mesh = snapshot.mesh
    planes = [Plane(axis, float(bound[axis])) for axis in (2, 1, 0) if not snapshot.periodic[axis]
              for bound in (mesh.lower, mesh.upper)]
    flux = np.array([plane.flux(snapshot, FIELD, 60)[1].mean() * mesh.extent[plane.across].prod()
                     for plane in planes])
    # A curved wall touches its bounding box only here and there.
    if snapshot.geometry == "ball" or snapshot.is_torus() or not flux.any():
        return None
    return planes[int((flux > 0.3 * flux.max()).argmax())]
