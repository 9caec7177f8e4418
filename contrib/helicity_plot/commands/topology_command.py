"""The topology commands: from their options to a figure, a table and lines for the screen."""

from argparse import Namespace
from typing import Any

import numpy as np

from ..base.arrays import Table
from ..base.errors import InputError
from ..field_lines.bundle import MapStyle
from ..field_lines.line_helicity import helicity_map
from ..field_lines.maps import map_figure
from ..field_lines.topology import (alpha_map, connection_map, footpoint_map, squashing_map,
                                    twist_map)
from ..field_lines.transform import rotational_transform, transform_figure
from ..runs.run import Run

MAPS = {"mapping": footpoint_map, "squashing": squashing_map, "twist": twist_map,
        "alpha": alpha_map, "helicity": helicity_map}
TOPOLOGY_COMMANDS = [*MAPS, "connections", "transform"]


def draw_topology(options: Namespace) -> tuple[Any, Table, list[str]]:
    run = Run(options.runs[0])
    snapshot = run.snapshot(options.time)
    if options.command == "transform":
        transform = rotational_transform(snapshot, options.count, options.turns, options.near)
        return transform_figure(transform), transform.table(), transform.notes()

    style = MapStyle(options.plane, options.pixels, options.window, options.length,
                     getattr(options, "returning", False))
    if options.command == "connections":
        earlier = (Run(options.earlier) if options.earlier else run).snapshot(options.since)
        if not options.earlier and earlier.time == snapshot.time:
            raise InputError(f"both snapshots are that of {snapshot.moment}; choose two, "
                             "with --since, --time or --earlier")
        result = connection_map(earlier, snapshot, style)
    else:
        result = MAPS[options.command](snapshot, style)
    if options.command == "helicity":
        result.summary.update(_run_helicity(run, snapshot.time))
    return map_figure(result, options.range), result.table(), result.notes()


def _run_helicity(run: Run, time: float) -> dict[str, float]:
    """For comparison, if the run's table has it. Snapshots are often copied without that."""
    try:
        table = run.diagnostics()
    except InputError:
        return {}
    rows = np.flatnonzero(np.isclose(table["time"], time, rtol=1e-9, atol=0))
    if not len(rows) or "magnetic_helicity" not in table:
        return {}
    return {"The run's magnetic helicity": float(table["magnetic_helicity"][rows[-1]])}
