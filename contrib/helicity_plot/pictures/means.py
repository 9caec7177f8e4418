"""The mean of a field over longitude, in the half plane of the distance s from the z axis and z."""

from dataclasses import dataclass
from typing import Any, Optional

import numpy as np

from ..base.arrays import Array, Table
from ..base.errors import InputError
from ..base.figures import add_colour_bar, check_pixels, new_figure, show_whole_values, title_of
from ..base.progress import Progress
from ..runs.components import Component, Quantity
from ..runs.interior import Interior
from ..runs.mesh import Mesh
from ..runs.snapshot import Snapshot
from .colours import colour_scale, draw_rim

MEAN_COLUMNS = ("s", "z")
MEAN_PIXELS = 160
DEFAULT_LONGITUDES = 31, 255  # The fewest and the most.


@dataclass(frozen=True)
class Mean:
    quantity: Quantity
    moment: str
    window: Array  # As (s or z, end).
    s: Array
    z: Array
    values: Array  # As (z, s); NaN where the circle is not wholly in the domain.

    def table(self) -> Table:
        columns = [*np.meshgrid(self.s, self.z), self.values]
        return dict(zip([*MEAN_COLUMNS, self.quantity.column], map(np.ravel, columns)))


def compute_mean(snapshot: Snapshot, field: str = "magnetic_field", component: Component = None,
                 pixels: int = MEAN_PIXELS, samples: Optional[int] = None) -> Mean:
    """`pixels` is the number of circles along s and along z, and `samples` the points on each."""
    quantity = Quantity.of(snapshot, field, component)
    check_pixels(pixels)
    if samples is None:
        samples = _default_samples(snapshot.mesh)
    if samples < 3:
        raise InputError("a mean over longitude needs at least 3 samples")
    window = _window(snapshot.mesh)
    s, z = (low + (high - low) * (np.arange(pixels) + 0.5) / pixels for low, high in window)
    radii, heights = map(np.ravel, np.meshgrid(s, z))

    interior = Interior(snapshot)
    sums = np.full(pixels ** 2, 0 if window[0, 0] < window[0, 1] else np.nan, float)
    with Progress("Averaging", samples) as progress:
        # The offset keeps the points off the coordinate planes, where cells often meet.
        for angle in 2 * np.pi * (np.arange(samples) + 0.3) / samples:
            whole = np.flatnonzero(~np.isnan(sums))
            points = np.column_stack([radii[whole] * np.cos(angle), radii[whole] * np.sin(angle),
                                      heights[whole]])
            sums[whole] += quantity.pick(interior.sample(field, points), points)
            progress.advance(1)
    if np.isnan(sums).all():
        raise InputError("a mean over longitude needs whole circles round the z axis, "
                         "and none lies in the domain")
    return Mean(quantity, snapshot.moment, window, s, z, sums.reshape(pixels, pixels) / samples)


def draw_mean(axes: Any, mean: Mean, limits: Optional[tuple[float, float]] = None) -> Any:
    """Returns the image, for a colour bar."""
    sides = np.ptp(mean.window, axis=1)
    image = axes.imshow(mean.values, origin="lower", interpolation="nearest",
                        extent=tuple(mean.window.ravel()),
                        # To scale, a narrow gap between long cylinders would be too thin to see.
                        aspect="equal" if sides.min() > sides.max() / 10 else "auto",
                        **colour_scale(mean.values, limits))
    draw_rim(axes, image)
    axes.set(xlabel="s", ylabel="z")
    show_whole_values(axes)
    return image


def mean_figure(mean: Mean, limits: Optional[tuple[float, float]] = None) -> Any:
    figure = new_figure(6, 6.5)
    axes = figure.add_subplot(
        title=f"{title_of(mean.quantity.field)} at {mean.moment},\naveraged over longitude")
    add_colour_bar(axes, draw_mean(axes, mean, limits), mean.quantity.label, shrink=0.8)
    return figure


def _window(mesh: Mesh) -> Array:
    """The ranges of s and z outside which no circle fits. That of s may be empty."""
    axis = np.linspace(mesh.lower, mesh.upper, 101) * [0, 0, 1]
    hollow = (mesh.locate(axis)[0] < 0).all()
    least = np.hypot(mesh.nodes[..., 0], mesh.nodes[..., 1]).min() if hollow else 0
    return np.array([[least, min(*-mesh.lower[:2], *mesh.upper[:2])],
                     [mesh.lower[2], mesh.upper[2]]])


def _default_samples(mesh: Mesh) -> int:
    """Degree + 1 for each cell, on a circle of the cells that span the least longitude."""
    places, centres = (x[..., 0] + 1j * x[..., 1] for x in (mesh.nodes, mesh.cell_centres))
    spans = np.ptp(np.angle(places * centres.conj()[:, None]), axis=1)
    cells = 2 * np.pi / spans[spans > 0].min(initial=2 * np.pi)
    # An odd number does not fall into step with the cells, or with a pattern that has their count.
    return int(np.clip((mesh.basis.degree + 1) * cells, *DEFAULT_LONGITUDES)) | 1
