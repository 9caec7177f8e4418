"""The error of the turbulence workload against its seconds, for each degree and accuracy."""
from pathlib import Path

import numpy as np

from helicity_plot import Run
from runner import Rows, Runner, Settings, box, steps
from workloads import ROUGH, WORKLOADS

END_TIME = 0.6
# By degree, so that each has about 24, 32 and 48 nodes along a side.
CELLS = {2: (12, 16, 24), 3: (8, 11, 16), 4: (6, 8, 12)}
ACCURACIES: dict[str, Settings] = {"round-off": {}, "discretization": ROUGH}
Curves = dict[tuple[int, str], list[tuple[float, float]]]


def draw(curves: Curves, file: Path) -> None:
    # Only this part of the benchmark needs Matplotlib.
    from matplotlib.figure import Figure

    figure = Figure(figsize=(5.5, 3.8), layout="constrained")
    axes = figure.add_subplot(xlabel="seconds on two ranks", ylabel="relative error of B")
    for (degree, accuracy), points in curves.items():
        axes.loglog(*zip(*points), "o-" if ACCURACIES[accuracy] else "o--", color=f"C{degree - 2}",
                    label=f"degree {degree}, {accuracy}")
    axes.grid(which="both", alpha=0.2)
    axes.legend(fontsize="small")
    figure.savefig(file, dpi=110)


def measure_time_to_error(runner: Runner, picture: Path) -> Rows:
    points = np.random.default_rng(0).uniform(0, 2 * np.pi, (50000, 3))

    def solve(cells: int, degree: int, settings: Settings) -> tuple[float, np.ndarray]:
        # About one step for each node along a side.
        count = cells * degree
        result = runner.run({**box(cells, degree), **steps(count, END_TIME / count),
                             "Output/Time between snapshots": 0, **settings},
                            file=WORKLOADS / "turbulence.prm")
        run = Run(result.directory)
        # The last row's time includes the first snapshot.
        return (result.total - result.number(r"snapshots +\S+ +\d+ +(\S+)"),
                run.snapshot(run.times()[-1]).sample("magnetic_field", points))

    _, exact = solve(20, 4, ROUGH | steps(120, END_TIME / 120))
    yield "degree", "cells", "accuracy", "relative error of B", "seconds"
    curves: Curves = {}
    for degree, counts in CELLS.items():
        for cells in counts:
            for accuracy, settings in ACCURACIES.items():
                seconds, field = solve(cells, degree, settings)
                error = float(np.linalg.norm(field - exact) / np.linalg.norm(exact))
                curves.setdefault((degree, accuracy), []).append((seconds, error))
                yield degree, f"{cells}³", accuracy, error, seconds
    draw(curves, picture)
