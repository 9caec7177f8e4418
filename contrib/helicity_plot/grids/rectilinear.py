"""Recognises a rectilinear grid in the positions of all its points."""

from typing import Optional

import numpy as np

from ..base.arrays import Table

# How far a point may lie off its plane, as a part of the least spacing. This admits positions that
# were printed with six digits, and changes the field far less than its interpolation does.
STRAIGHTNESS = 1e-3


def rectilinear_axes(positions: Table) -> Optional[Table]:
    """The list of each coordinate's values, in the order of the arrays' axes.

    `positions` holds x, y and perhaps z at every point. The result is None unless each of them
    varies along an axis of its own and no other.
    """
    shape = next(iter(positions.values())).shape
    if len(shape) != len(positions) or not all(
            x.shape == shape and np.isfinite(x).all() for x in positions.values()):
        return None
    lines = {}
    unused = {name: x.astype(float) for name, x in positions.items()}
    # An axis of one point tells nothing, so it comes last and takes what is left.
    for axis in sorted(range(len(shape)), key=lambda axis: shape[axis] == 1):
        first = tuple(slice(None) if other == axis else slice(1) for other in range(len(shape)))
        name = max(unused, key=lambda name: float(np.ptp(unused[name][first])))
        lines[axis] = name, unused.pop(name)[first]

    spacings = {name: np.abs(np.diff(line.ravel())).min() for name, line in lines.values()
                if line.size > 1}
    for name, line in lines.values():
        spacing = spacings.get(name, min(spacings.values(), default=0))
        if np.abs(positions[name] - line).max() > STRAIGHTNESS * spacing:
            return None
    return {lines[axis][0]: lines[axis][1].ravel() for axis in range(len(shape))}
