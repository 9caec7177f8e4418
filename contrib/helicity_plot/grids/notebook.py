"""A run as a notebook wants it: its table as arrays, and its fields as an xarray dataset."""

import math
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, Optional

import numpy as np

from ..base.arrays import Table
from ..base.errors import InputError
from ..base.packages import optional_module
from ..runs.run import Run
from .export import sample_grid


class OpenedRun(Run):
    @cached_property
    def history(self) -> Table:
        """The columns of diagnostics.csv by name.

        They are read once, so that they have the same length while the run goes on.
        """
        return self.diagnostics()

    def grid(self, points: int | Sequence[int], time: Optional[float] = None, *,
             fields: Sequence[str] = (), fill: bool = False) -> Any:
        """The snapshot nearest to `time`, by default the newest, as an `xarray.Dataset`.

        `points` is the number of points along x, y and z, or one number for all three.
        `fill` continues the fields beyond the walls, where they are otherwise NaN.
        """
        xarray = optional_module("xarray", "a run's grid")
        counts = np.asarray(points, dtype=object)
        if counts.shape not in ((), (3,)) or not all(
                isinstance(count, (int, np.integer)) for count in counts.flat):
            raise InputError("points must be the number of points along each axis, "
                             "as one whole number or as three")
        grid = sample_grid(self.snapshot(math.inf if time is None else time),
                           np.broadcast_to(counts, 3).tolist(),
                           [fields] if isinstance(fields, str) else fields, fill)
        return xarray.Dataset(
            {name: (tuple(grid.coordinates), values) for name, values in grid.variables.items()},
            grid.coordinates, grid.attributes)


def open_run(directory: str | Path) -> OpenedRun:
    """Opens the output directory of a run, which may still be in progress."""
    return OpenedRun(directory)
