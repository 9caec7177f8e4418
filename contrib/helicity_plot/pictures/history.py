"""Columns of diagnostics.csv over time."""

from collections.abc import Sequence
from typing import Any, Optional

import numpy as np
from matplotlib.ticker import MaxNLocator

from ..base.arrays import Table
from ..base.clocks import Clock
from ..base.errors import InputError
from ..base.figures import PLAIN_SIZES, new_figure, plain, show_whole_values, title_of
from ..runs.run import Run

DEFAULT_COLUMNS = (
    "kinetic_energy", "magnetic_energy", "div_b",
    "total_energy", "magnetic_helicity", "cross_helicity",
    "energy_defect", "magnetic_helicity_defect", "cross_helicity_defect",
)
# In this order, the first two stand above their defects.
THERMAL_COLUMNS = ("temperature_variance", "heat", "potential_energy")


def history_figure(runs: Sequence[Run], columns: Optional[Sequence[str]] = None,
                   labels: Sequence[str] = ()) -> Any:
    """One panel per column, with one curve per run."""
    if labels and len(labels) != len(runs):
        raise InputError(f"give one label per run, not {len(labels)} for {len(runs)}")
    distinct = len({run.name for run in runs}) == len(runs)
    labels = labels or [run.name if distinct else str(run.directory) for run in runs]
    tables = [run.diagnostics() for run in runs]
    columns = columns or _default_columns(tables)
    for run, table in zip(runs, tables):
        for column in columns:
            if column not in table:
                raise InputError(f"{run.directory / 'diagnostics.csv'} has no column "
                                 f"'{column}'; choose from {', '.join(table)}")

    across = 2 if len(columns) == 4 else min(len(columns), 3)
    down = -(-len(columns) // across)
    figure = new_figure(4.2 * across, 2.9 * down + 0.3)
    clocks = list(dict.fromkeys(run.clock() for run in runs))
    for index, column in enumerate(columns):
        axes = figure.add_subplot(down, across, index + 1,
                                  xlabel=" or ".join(clock.value for clock in clocks))
        draw_history(axes, column, tables)
        if clocks == [Clock.STEP]:
            axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    if len(runs) > 1:
        # The leading space keeps a name that starts with an underscore in the legend.
        figure.axes[0].legend(figure.axes[0].lines, [" " + plain(label) for label in labels])
    else:
        figure.suptitle(plain(labels[0]))
    return figure


def draw_history(axes: Any, column: str, tables: Sequence[Table]) -> None:
    """One curve for each table of `Run.diagnostics`."""
    curves = [(table["time"], table[column]) for table in tables]
    title = {"div_b": "‖div B‖", "div_u": "‖div u‖"}.get(column, title_of(column))
    values = np.concatenate([curve for _, curve in curves])
    values = values[np.isfinite(values)]
    size = np.abs(values).max(initial=0)
    # These should vanish, so what matters is their order of magnitude.
    logarithmic = size > 0 and (column.endswith("_defect") or column.startswith(("div_", "error_")))
    if logarithmic:
        axes.set_yscale("log")
        curves = [(time, np.where(curve == 0, np.nan, np.abs(curve))) for time, curve in curves]
        title = f"|{title}|" if column.endswith("_defect") else title
    elif size > 0 and np.ptp(values) < 1e-6 * size:
        # Left to itself, the axis would magnify the round-off of an invariant into a trend.
        axes.set_ylim(values[0] - 0.01 * size, values[0] + 0.01 * size)
    for index, (time, curve) in enumerate(curves):
        # Dashes let a curve show through one that coincides with it, and dots show lone values.
        axes.plot(time, curve, linestyle=["-", "--", "-.", ":"][index % 4],
                  marker="." if len(time) < 20 or np.isnan(curve).any() else None)
        # The axis spans the whole run, also where a logarithmic curve has no points.
        axes.update_datalim([(moment, 1) for moment in time[[0, -1]]], updatey=False)
    low, high = axes.get_ylim()
    if logarithmic and high < 100 * low:
        # Within a decade or two, the ticks would spell out the digits of round-off.
        middle = (low * high) ** 0.5
        axes.set_ylim(middle / 10, middle * 10)
    axes.set_title(title, fontsize="medium")
    if not PLAIN_SIZES[0] <= max(abs(time).max() for time, _ in curves) < PLAIN_SIZES[1]:
        # With their exponents, more labels would overlap.
        axes.locator_params("x", nbins=4)
    show_whole_values(axes)
    axes.grid(alpha=0.3)


def _default_columns(tables: Sequence[Table]) -> list[str]:
    """Those of every run, and then those of the further fields that all of these runs have."""
    defects = [name for name in tables[0] if name.endswith("_defect")]
    return [*DEFAULT_COLUMNS,
            *(name for name in [*THERMAL_COLUMNS, *defects]
              if name not in DEFAULT_COLUMNS and all(name in table for table in tables))]
