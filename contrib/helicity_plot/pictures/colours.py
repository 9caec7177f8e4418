"""Chooses the colours for the values of one quantity, and tells them from the blank outside."""

from typing import Any, Optional

import numpy as np

from ..base.arrays import Array
from ..base.figures import check_limits

SIGNED, UNSIGNED = "RdBu_r", "viridis"

# Values that cross zero by less than this part of their range are taken to have one sign.
# A temperature that undershoots its cold wall would otherwise lose half of the colours.
OVERSHOOT = 0.03
# Values that differ by less than this part of their size differ only by rounding.
ROUNDING = 2e-6


def colour_scale(values: Array, limits: Optional[tuple[float, float]]) -> dict[str, Any]:
    """The keywords for matplotlib's images. Values of both signs get white at zero."""
    check_limits(limits)
    if limits:
        low, high = limits
        signed = low < 0 < high
    else:
        low, high = float(np.nanmin(values)), float(np.nanmax(values))
        size = max(-low, high)
        signed = min(-low, high) > OVERSHOOT * (high - low)
        if signed:
            low, high = -size, size
        elif not size:
            high = 1
        elif high - low < ROUNDING * size:
            low, high = low - 0.01 * size, high + 0.01 * size
    return {"cmap": SIGNED if signed else UNSIGNED, "vmin": low, "vmax": high}


def draw_rim(axes: Any, image: Any) -> None:
    """A line round the blank pixels of an image, where they would look like the white of zero."""
    blank = np.ma.getmaskarray(image.get_array())
    if image.get_cmap().name == SIGNED and blank.any() and min(blank.shape) > 1:
        axes.contour(blank.astype(float), [0.5], origin="lower", extent=image.get_extent(),
                     colors="0.5", linewidths=0.6)
