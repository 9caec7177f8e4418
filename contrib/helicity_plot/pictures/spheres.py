"""A field on a sphere round the origin, in Mollweide's projection, which keeps areas."""

from dataclasses import dataclass
from typing import Any, Optional

import numpy as np

from ..base.arrays import Array, Table, lengths
from ..base.errors import InputError
from ..base.figures import add_colour_bar, check_pixels, new_figure, title_of
from ..runs.components import Component, Quantity
from ..runs.interior import Interior
from ..runs.round_walls import RoundWall, round_walls
from ..runs.snapshot import Snapshot
from .colours import colour_scale

SPHERE_COLUMNS = ("longitude", "latitude")
SPHERE_PIXELS = 360

# As parts of a wall's radius: how far inside the domain a radius still means that wall, and how
# far outside. The second lets a radius such as 20/13 be typed with three digits.
INSIDE_WALL, BEYOND_WALL = 1e-5, 5e-3


@dataclass(frozen=True)
class Sphere:
    quantity: Quantity
    moment: str
    radius: float
    longitude: Array  # In degrees, east of the x axis,
    latitude: Array  # and north of the plane z = 0.
    values: Array  # As (latitude, longitude); NaN outside the domain.

    def table(self) -> Table:
        columns = [*np.meshgrid(self.longitude, self.latitude), self.values]
        return dict(zip([*SPHERE_COLUMNS, self.quantity.column], map(np.ravel, columns)))


def compute_sphere(snapshot: Snapshot, radius: Optional[float] = None,
                   field: str = "magnetic_field", component: Component = None,
                   pixels: int = SPHERE_PIXELS) -> Sphere:
    """The default radius is halfway through the domain. `pixels` counts the longitudes."""
    quantity = Quantity.of(snapshot, field, component)
    check_pixels(pixels)
    inner, outer = round_walls(snapshot)
    least, greatest = _radii(snapshot, inner, outer)
    if radius is None:
        radius = (least + greatest) / 2
    if not 0 < radius < np.inf:
        raise InputError(f"the sphere's radius must be positive and finite, not {radius:g}")

    longitude, latitude = (span * ((np.arange(n) + 0.5) / n - 0.5)
                           for span, n in [(360, pixels), (180, (pixels + 1) // 2)])
    east, north = map(np.ravel, np.meshgrid(np.radians(longitude), np.radians(latitude)))
    rays = np.column_stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east),
                            np.sin(north)])

    if inner and -BEYOND_WALL <= radius / least - 1 <= INSIDE_WALL:
        radius, values = least, inner.sample(field, rays)
    elif outer and -BEYOND_WALL <= 1 - radius / greatest <= INSIDE_WALL:
        radius, values = greatest, outer.sample(field, rays)
    else:
        values = Interior(snapshot).sample(field, radius * rays)
        if outer and (inner or not least) and least < radius < greatest:
            _fill_from_walls(values, radius * rays, field, inner, outer)
        elif (inner and radius < least) or (outer and radius > greatest):
            values[:] = np.nan
    if np.isnan(values).all():
        raise InputError(f"the sphere r = {radius:g} misses the domain, "
                         f"where r runs from {least:.5g} to {greatest:.5g}")
    return Sphere(quantity, snapshot.moment, radius, longitude, latitude,
                  quantity.pick(values, rays).reshape(len(latitude), -1))


def draw_sphere(axes: Any, sphere: Sphere, limits: Optional[tuple[float, float]] = None) -> Any:
    """Draws on axes with the projection "mollweide" or "hammer". Returns the image."""
    rows, columns = sphere.values.shape
    image = axes.pcolormesh(np.linspace(-np.pi, np.pi, columns + 1),
                            np.linspace(-np.pi / 2, np.pi / 2, rows + 1), sphere.values,
                            rasterized=True, **colour_scale(sphere.values, limits))
    axes.set_longitude_grid(45)
    axes.set_latitude_grid(30)
    # The longitudes would be written across the data.
    axes.tick_params(labelbottom=False)
    axes.set_xlabel("Longitude from −180° to 180°, with a meridian every 45°")
    axes.grid(color="0.3", alpha=0.4, linewidth=0.5)
    return image


def sphere_figure(sphere: Sphere, limits: Optional[tuple[float, float]] = None) -> Any:
    figure = new_figure(9, 4.8)
    axes = figure.add_subplot(projection="mollweide")
    axes.set_title(f"{title_of(sphere.quantity.field)} on r = {sphere.radius:.5g} "
                   f"at {sphere.moment}", pad=12)
    add_colour_bar(axes, draw_sphere(axes, sphere, limits), sphere.quantity.label, shrink=0.7)
    return figure


def _radii(snapshot: Snapshot, inner: Optional[RoundWall],
           outer: Optional[RoundWall]) -> tuple[float, float]:
    """The least and the greatest distance of the domain from the origin."""
    distances = lengths(snapshot.mesh.nodes)
    holds_origin = snapshot.mesh.locate(np.zeros((1, 3)))[0][0] >= 0
    return (inner.radius if inner else 0.0 if holds_origin else float(distances.min()),
            outer.radius if outer else float(distances.max()))


def _fill_from_walls(values: Array, points: Array, field: str, inner: Optional[RoundWall],
                     outer: RoundWall) -> None:
    """A point between the true walls may still miss the cells. It gets the value on their wall."""
    missing = np.flatnonzero(np.isnan(values[:, 0]))
    if not len(missing):
        return
    values[missing] = outer.sample(field, points[missing])
    if inner:
        in_hole = missing[lengths(points[missing]) < lengths(inner.meet(points[missing]))]
        values[in_hole] = inner.sample(field, points[in_hole])
