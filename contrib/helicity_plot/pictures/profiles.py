"""A field along a straight line, sampled cell by cell so that no layer is too thin for it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import Any, Optional

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Array, Table
from ..base.clocks import Clock
from ..base.errors import InputError
from ..base.figures import new_figure, plain, show_whole_values, title_of
from ..runs.components import Component, Quantity
from ..runs.mesh import LARGEST_SLACK, Mesh
from ..runs.snapshot import Snapshot
from .pieces import Pieces, cut_into_pieces
from .segment import Segment

POSITION_COLUMNS = ("distance", "x", "y", "z")


@dataclass(frozen=True)
class Profile:
    field: str
    time: float
    distance: Array  # From the first point. A face between cells has a row for each side.
    points: Array
    curves: Table  # A row of NaN stands for each stretch outside the domain.
    clock: Clock = Clock.TIME

    def table(self) -> Table:
        return {**dict(zip(POSITION_COLUMNS, [self.distance, *self.points.T])), **self.curves}

    def extremes(self) -> dict[str, tuple[float, float]]:
        """The least and the greatest value of each curve."""
        return {name: (float(np.nanmin(values)), float(np.nanmax(values)))
                for name, values in self.curves.items()}


def compute_profile(snapshot: Snapshot, start: Optional[ArrayLike] = None,
                    end: Optional[ArrayLike] = None, *, axis: Optional[int] = None,
                    through: Optional[ArrayLike] = None, field: str = "velocity",
                    component: Component = None) -> Profile:
    """From `start` to `end`, or from wall to wall along `axis`, by default through the centre."""
    mesh = snapshot.mesh
    if axis is not None and start is None and end is None:
        segment = Segment.along(mesh, axis, through)
    elif axis is None and through is None and start is not None and end is not None:
        segment = Segment.between(mesh, start, end)
    else:
        raise InputError("give the line either by both end points, or by an axis and "
                         "optionally a point that it passes through")
    quantities = _quantities(snapshot, field, component)
    names = [quantity.column for quantity in quantities]
    pieces = cut_into_pieces(mesh, segment)
    if not len(pieces.bounds):
        bounds = ", ".join(f"{name} from {low:g} to {high:g}"
                           for name, low, high in zip("xyz", mesh.lower, mesh.upper))
        raise InputError(f"the line {segment.label()} misses the domain, "
                         f"whose bounds are {bounds}")

    evaluate = partial(_evaluate, mesh, snapshot.field(field), quantities, segment, pieces)
    # Enough for a smooth curve, on a coarse mesh too.
    count = max(4 * mesh.basis.degree, 200 // len(pieces.bounds)) + 1
    grid = np.linspace(pieces.bounds[:, 0], pieces.bounds[:, 1], count, axis=1)
    samples = evaluate(grid)
    distance, values = grid.ravel(), samples.reshape(grid.size, -1)
    gaps = [(position, np.full(len(names), np.nan))
            for position in _gaps(mesh, segment, pieces, with_ends=axis is None)]
    for position, row in _peaks(evaluate, grid, samples) + gaps:
        index = np.searchsorted(distance, position)
        distance, values = np.insert(distance, index, position), np.insert(values, index, row, 0)
    return Profile(field, snapshot.time, distance - distance[0], segment.at(distance),
                   dict(zip(names, values.T)), snapshot.clock)


def draw_profile(axes: Any, profile: Profile) -> None:
    """Draws against the coordinate if only one varies, and otherwise against the distance."""
    varying = np.flatnonzero(profile.points[0] != profile.points[-1])
    abscissa = "xyz"[varying[0]] if len(varying) == 1 else "distance"
    position = profile.table()[abscissa]
    for index, (name, (least, greatest)) in enumerate(profile.extremes().items()):
        values = profile.curves[name]
        # Dashes let a curve show through one that coincides with it.
        axes.plot(position, values, linestyle=["-", "--", ":"][index % 3], marker="o",
                  markersize=4, markevery=[int(np.nanargmin(values)), int(np.nanargmax(values))],
                  label=f"{plain(name)}: least {least:.6g}, greatest {greatest:.6g}")
    # The margin keeps a thin layer at a wall from hiding under the frame.
    margin = 0.02 * np.ptp(position)
    axes.set(xlabel=abscissa, ylabel=title_of(profile.field),
             xlim=(position.min() - margin, position.max() + margin))
    show_whole_values(axes)
    axes.grid(alpha=0.3)
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.13), frameon=False)


def profile_figure(profile: Profile) -> Any:
    figure = new_figure(7, 5.5)
    axes = figure.add_subplot()
    draw_profile(axes, profile)
    line = Segment(profile.points[0], profile.points[-1])
    axes.set_title(f"{title_of(profile.field)} at {profile.clock.moment(profile.time)}\n"
                   f"{line.label()}", fontsize="medium")
    return figure


def _quantities(snapshot: Snapshot, field: str, component: Component) -> list[Quantity]:
    if component is None and snapshot.field(field).shape[-1] > 1:
        return [Quantity.of(snapshot, field, name) for name in "xyz"]
    return [Quantity.of(snapshot, field, component)]


def _evaluate(mesh: Mesh, nodal: Array, quantities: list[Quantity], segment: Segment,
              pieces: Pieces, grid: Array) -> Array:
    """The mean over each piece's cells at distances given as (piece, sample)."""
    cells = np.repeat(pieces.cell, grid.shape[1])
    reference = mesh.coordinates(cells, segment.at(grid[pieces.piece].ravel()))
    # In a steep layer, the rounding of a wall's position would spoil the value on it.
    on_face = np.abs(reference) >= 0.5 - mesh.uncertainty[cells]
    values = mesh.interpolate(nodal, cells, np.where(on_face, np.sign(reference) / 2, reference))
    sums = np.zeros((*grid.shape, nodal.shape[-1]))
    np.add.at(sums, pieces.piece, values.reshape(-1, *sums.shape[1:]))
    means, points = sums / np.bincount(pieces.piece)[:, None, None], segment.at(grid)
    return np.stack([quantity.pick(means, points) for quantity in quantities], -1)


def _peaks(evaluate: Callable[[Array], Array], grid: Array,
           samples: Array) -> list[tuple[float, Array]]:
    """The distance and the values wherever a curve's extreme lies between the samples."""
    peaks = []
    every = np.arange(len(grid))[:, None]
    for curve, sign in product(range(samples.shape[-1]), (-1, 1)):
        finer, values = grid, samples
        for _ in range(5):
            best = (sign * values[..., curve]).argmax(axis=1, keepdims=True)
            low, high = finer[every, np.clip(best + [-1, 1], 0, finer.shape[1] - 1)].T
            finer = np.linspace(low, high, 9, axis=1)
            values = evaluate(finer)
        top = np.unravel_index((sign * values[..., curve]).argmax(), finer.shape)
        coarse = sign * samples[..., curve]
        # A smaller gain is only the rounding to single precision.
        if sign * values[top][curve] > coarse.max() + 1e-7 * np.abs(coarse).max():
            peaks.append((float(finer[top]), values[top]))
    return peaks


def _gaps(mesh: Mesh, segment: Segment, pieces: Pieces, with_ends: bool) -> list[float]:
    """A distance within each stretch of the line that is outside the domain."""
    bounds = pieces.bounds
    middles = (bounds[:-1, 1] + bounds[1:, 0]) / 2
    points = segment.at(middles)
    cells, _ = mesh.locate(points, LARGEST_SLACK) if mesh.curved else mesh.locate(points)
    ends = [end for end in (0, segment.length) if with_ends and end not in bounds]
    return [*middles[cells < 0], *ends]
