"""Field lines as tubes, with arrows for the velocity."""

from dataclasses import dataclass
from typing import Any, Optional

import numpy as np
from matplotlib import cm, colormaps, colors
from numpy.typing import ArrayLike

from ..base.arrays import Array, lengths
from ..base.errors import InputError
from ..base.figures import add_colour_bar, new_figure, title_of
from ..field_lines.seeds import energy_radius, seeds_in_volume
from ..field_lines.tracing import first_lap, trace_lines, wrap_line
from ..runs.mesh import LARGEST_SLACK
from ..runs.snapshot import Snapshot
from .outline import outline
from .scene import Scene


@dataclass(frozen=True)
class LineStyle:
    """What is left at None follows the field. Fix it to compare several times."""

    field: str = "magnetic_field"
    count: int = 20
    seeds: Optional[ArrayLike] = None
    length: Optional[float] = None
    radius: Optional[float] = None
    colour: str = "strength"  # Or "line", for a colour each.
    strength_range: Optional[tuple[float, float]] = None
    arrows: int = 0
    outline: bool = True  # Without it, the view closes in on the lines.
    azimuth: float = -55
    elevation: float = 25
    zoom: float = 1


def draw_lines(axes: Any, snapshot: Snapshot, style: LineStyle = LineStyle()) -> Any:
    """Draws on ordinary 2D axes. Returns the scale of strength, for `figure.colorbar`."""
    size = energy_radius(snapshot, style.field)
    seeds = style.seeds
    if seeds is None:
        seeds = seeds_in_volume(snapshot, style.count, style.field)
    # Lines need longer to show a knot than to fill a periodic box.
    length = style.length or size * (6 if snapshot.periodic.any() else 12)
    # The thickness of a planar box would make the tubes invisible.
    extent = snapshot.mesh.extent
    radius = style.radius or min(0.018 * size, 0.012 * extent[extent > extent.max() / 100].min())

    lines = trace_lines(snapshot, seeds, length, style.field)
    if all(len(line) < 2 for line in lines):
        raise InputError(f"no line of {style.field} leaves its seed; choose other seeds")
    # The facets of a second lap round a closed line would flicker through those of the first.
    pieces = [(index, piece) for index, line in enumerate(lines)
              for piece in wrap_line(snapshot, first_lap(line, radius))]
    strengths = [_strength(snapshot, style.field, piece) for _, piece in pieces]
    scale = cm.ScalarMappable(colors.Normalize(*style.strength_range) if style.strength_range
                              else _fitted_norm(np.concatenate(strengths)), "plasma")

    scene = Scene()
    for (index, piece), strength in zip(pieces, strengths):
        colour = (colormaps["tab10"](index % 10)[:3] if style.colour == "line"
                  else scale.to_rgba(strength)[:, :3])
        scene.add_tube(piece, radius, colour)
    for curve in outline(snapshot) if style.outline else []:
        scene.add_tube(curve, 0.0007 * snapshot.mesh.diagonal / style.zoom, (0.6,) * 3, sides=4)
    if style.arrows and snapshot.vector_field("velocity").any():
        _add_arrows(scene, snapshot, style.arrows)
    scene.draw(axes, style.azimuth, style.elevation, style.zoom)
    return scale


def lines_figure(snapshot: Snapshot, style: LineStyle = LineStyle()) -> Any:
    figure = new_figure(8, 7.2)
    axes = figure.add_subplot(title=f"{title_of(style.field)} at {snapshot.moment}")
    scale = draw_lines(axes, snapshot, style)
    if style.colour == "strength":
        add_colour_bar(axes, scale, f"{title_of(style.field)}, magnitude", shrink=0.5)
    return figure


def _strength(snapshot: Snapshot, field: str, points: Array) -> Array:
    # A line may graze the wall from outside, where `Snapshot.sample` has no value.
    cells, reference = snapshot.mesh.locate(points, LARGEST_SLACK)
    values = snapshot.mesh.interpolate(snapshot.fields[field], cells, reference)
    return lengths(values)


def _fitted_norm(strengths: Array) -> Any:
    top = strengths.max()
    if np.median(strengths) < top / 5:
        # Most of each line lies outside a strong core, and would be of one dark colour.
        return colors.PowerNorm(0.4, 0, top)
    # The cap keeps the noise of a uniform strength from filling the scale.
    return colors.Normalize(min(strengths.min(), 0.8 * top), top)


def _add_arrows(scene: Scene, snapshot: Snapshot, count: int) -> None:
    points = seeds_in_volume(snapshot, count, "velocity")
    velocity = snapshot.sample("velocity", points)
    longest = 1.5 * energy_radius(snapshot, "velocity") / max(count, 30) ** (1 / 3)
    for point, vector in zip(points, velocity * longest / lengths(velocity).max()):
        scene.add_arrow(point, vector, (0.1, 0.7, 0.7))
