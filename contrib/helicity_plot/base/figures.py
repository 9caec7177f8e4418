"""Makes and saves figures without pyplot, which would look for a display."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Optional

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import Formatter

from .errors import InputError

# Ticks of these sizes are short enough without an exponent.
PLAIN_SIZES = 1e-3, 1e6
# A label may be off by this part of the distance between ticks, which is less than a pixel.
TICK_ROUNDING = 1e-3
# Double precision has no more.
MOST_DECIMALS = 16
MOST_PIXELS = 8192


class WholeValues(Formatter):
    """Writes each tick's own value.

    Matplotlib would move a shared offset or power of ten to a corner, where it is overlooked.
    """

    def __call__(self, value: float, position: Optional[int] = None) -> str:
        return self.fix_minus(f"{value:g}")

    def format_ticks(self, values: Sequence[float]) -> list[str]:
        size, step = np.abs(values).max(initial=0), min(np.abs(np.diff(values)), default=0)
        if not step:
            return [self(value) for value in values]
        power = 0 if PLAIN_SIZES[0] <= size < PLAIN_SIZES[1] else math.floor(math.log10(size))
        ticks, step = np.array(values) / 10.0 ** power, step / 10.0 ** power
        decimals = next((count for count in range(MOST_DECIMALS)
                         if abs(ticks.round(count) - ticks).max() < TICK_ROUNDING * step),
                        MOST_DECIMALS)
        return [self.fix_minus(f"{tick:.{decimals}f}" + (f"e{power}" if power else ""))
                if tick else "0" for tick in ticks.round(decimals)]


def show_whole_values(axes: Any) -> None:
    for axis in axes.xaxis, axes.yaxis:
        if axis.get_scale() == "linear":
            axis.set_major_formatter(WholeValues())


def add_colour_bar(axes: Any, scale: Any, label: str, shrink: float) -> None:
    axes.figure.colorbar(scale, ax=axes, label=label, shrink=shrink, format=WholeValues())


def new_figure(width: float, height: float) -> Any:
    """A matplotlib figure of this size in inches."""
    return Figure(figsize=(width, height), dpi=150, layout="constrained")


def check_format(path: Path) -> None:
    if path.suffix.lower() not in (".png", ".jpg", ".pdf", ".svg"):
        raise InputError(f"the picture's name, {path}, must end in .png, .jpg, .pdf or .svg")


def check_limits(limits: Optional[tuple[float, float]]) -> None:
    if limits and not limits[0] < limits[1]:
        raise InputError("the colour range must go from a lower value to a higher one")


def check_pixels(pixels: int) -> None:
    if not 1 <= pixels <= MOST_PIXELS:
        raise InputError(f"a map has from 1 to {MOST_PIXELS} pixels along a side, not {pixels}")


def save_figure(figure: Any, path: str | Path) -> None:
    path = Path(path)
    check_format(path)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        figure.savefig(path, bbox_inches="tight")
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def plain(text: str) -> str:
    """Keeps matplotlib from reading a user's text as a formula."""
    return text.replace("$", r"\$")


def title_of(name: str) -> str:
    """The name of a field or a column, in words."""
    return plain(name.replace("_", " ").capitalize())
