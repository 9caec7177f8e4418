"""Numbers on the pixels of a plane, as a table and as a picture."""

from dataclasses import dataclass, field
from typing import Any, Optional

import numpy as np

from ..base.arrays import Array, Table
from ..base.figures import add_colour_bar, check_limits, new_figure, show_whole_values
from ..runs.plane import Plane


@dataclass(frozen=True)
class Raster:
    plane: Plane
    label: str
    window: Array  # As (axis in the plane, end).
    points: Array  # As (row, column, 3).


@dataclass(frozen=True)
class Panel:
    label: str
    values: Array  # For each pixel, row by row.
    signed: bool = False


@dataclass(frozen=True)
class Map:
    title: str
    raster: Raster
    columns: Table  # For each pixel, row by row; NaN where there is no value.
    panels: list[Panel]
    summary: dict[str, float] = field(default_factory=dict)
    one_scale: bool = False  # For panels that are to be compared.

    def table(self) -> Table:
        return {**dict(zip("xyz", self.raster.points.reshape(-1, 3).T)), **self.columns}

    def notes(self) -> list[str]:
        return [f"{name}: {value:.6g}" for name, value in self.summary.items()]


def draw_map(axes: Any, result: Map, panel: int = 0,
             limits: Optional[tuple[float, float]] = None) -> Any:
    """Pixels without a value are grey. Returns the image, for a colour bar."""
    check_limits(limits)
    raster, values = result.raster, result.panels[panel].values
    signed = result.panels[panel].signed
    # A few pixels beside a null would otherwise take the whole scale.
    known = np.concatenate([each.values for each in result.panels]) if result.one_scale else values
    known = known[np.isfinite(known)]
    low, high = np.quantile(known, [0.001, 0.999]) if len(known) else (0, 1)
    if signed:
        low, high = min(low, -high), max(-low, high)
    low, high = limits or (low, high)
    x, y = raster.plane.across
    axes.set(xlabel="xyz"[x], ylabel="xyz"[y], facecolor="0.75")
    show_whole_values(axes)
    return axes.imshow(values.reshape(raster.points.shape[:2]), origin="lower", vmin=low,
                       vmax=high, cmap="RdBu_r" if signed else "viridis", interpolation="nearest",
                       extent=raster.window.ravel(),
                       aspect="equal" if 0.01 < _shape(raster) < 100 else "auto")


def map_figure(result: Map, limits: Optional[tuple[float, float]] = None) -> Any:
    count = len(result.panels)
    height = np.clip((5.2 if count == 1 else 3.7) * _shape(result.raster), 2, 7)
    figure = new_figure(7 if count == 1 else 5.2 * count, height + 1 + 0.2 * len(result.summary))
    figure.suptitle("\n".join([result.title, *result.notes()]), fontsize="medium")
    for index, panel in enumerate(result.panels):
        axes = figure.add_subplot(1, count, index + 1)
        add_colour_bar(axes, draw_map(axes, result, index, limits), panel.label, shrink=0.9)
    return figure


def _shape(raster: Raster) -> float:
    width, height = np.diff(raster.window)[:, 0]
    return float(height / width)
