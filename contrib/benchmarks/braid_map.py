"""Times `contrib/plot squashing` on braid.prm, and holds its map against the exact one."""

import math
import os
import resource
import subprocess
import time
from pathlib import Path
from typing import Iterator, Sequence

import numpy as np

PLOT = Path(__file__).resolve().parents[1] / "plot"


def exact_mapping(start: np.ndarray) -> np.ndarray:
    """From x + iy at the bottom to that at the top. Each twist turns circles about its centre.

    It neglects that neighbouring twists overlap, by 0.2% of each.
    """
    point = start
    # The walls cut off a tail of the first and of the last twist.
    outer = (1 + math.erf(2)) / 2
    for centre, part in zip([1, -1] * 3, [outer, 1, 1, 1, 1, outer]):
        angle = part * centre * np.sqrt(8 * np.pi) * np.exp(-np.abs(point - centre) ** 2 / 2)
        point = centre + (point - centre) * np.exp(1j * angle)
    return point


def exact_squashing(start: np.ndarray) -> np.ndarray:
    # The mapping keeps areas, so Q is the sum of the squares of its derivatives.
    return np.sum([np.abs((exact_mapping(start + step) - exact_mapping(start - step)) / 2e-7) ** 2
                   for step in (1e-7, 1e-7j)], axis=0)


def measure_squashing(run: Path, build: Path) -> Iterator[Sequence[object]]:
    def processor_seconds() -> float:
        return float(sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]))

    yield "seconds", "processor seconds", "median error of Q", "error at 9 in 10 pixels"
    start, used = time.monotonic(), processor_seconds()
    # Standard error is left to the progress bar.
    subprocess.run([PLOT, "squashing", run, "--pixels", "256"], check=True, stdout=subprocess.PIPE,
                   env={**os.environ, "HELICITY_MHD_BUILD_DIR": str(build)},
                   preexec_fn=lambda: os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2]))
    seconds, used = time.monotonic() - start, processor_seconds() - used
    x, y, _, q, _ = np.loadtxt(run / "plots" / "squashing.csv", delimiter=",", skiprows=1).T
    exact = exact_squashing(x + 1j * y)
    # Outside the braid, any method finds that Q is near 2.
    errors = np.abs(q / exact - 1)[exact > 10]
    yield (seconds, used, *map(float, np.quantile(errors, [0.5, 0.9])))
