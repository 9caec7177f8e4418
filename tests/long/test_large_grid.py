"""A grid of 256^3 points, of which each rank reads its own part."""

import re
import sys

import h5py
import numpy as np
import pytest

from grids import BOX, FILE, SMOOTH, START, exact, from_file, relative_error, sample
from program import MPIEXEC

# Runs a command, and adds its peak memory to a file.
MEASURE = """import resource, subprocess, sys
status = subprocess.call(sys.argv[2:], close_fds=False)
with open(sys.argv[1], "a") as file:
    file.write(f"{1024 * resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss}\\n")
sys.exit(status)
"""


@pytest.mark.parametrize("ranks", [2, 3])
def test_no_rank_holds_it_all(run, tmp_path, ranks):
    axes = {"x": np.linspace(0, 1, 256), "y": np.linspace(-0.5, 0.3, 256),
            "z": np.linspace(1, 2.2, 256)}
    with h5py.File(tmp_path / "b.h5", "w") as file:
        file.update(axes)
        field = file.create_dataset("B", (256, 256, 256, 3), "f4")
        for k in range(256):
            field[k] = np.stack(sample(SMOOTH, axes | {"z": axes["z"][k:k + 1]}), axis=-1)[0]

    def peak(name, settings):
        result = run(None, BOX | exact(SMOOTH) | settings, launcher=[
            MPIEXEC, "-n", ranks, sys.executable, "-c", MEASURE, tmp_path / name])
        assert relative_error(result) < 1e-3
        return result, np.loadtxt(tmp_path / name).max()

    _, without = peak("formula", START | {FILE: SMOOTH})
    result, with_file = peak("file", from_file("b.h5", axes="z, y, x, c"))
    share = (with_file - without) / (256**3 * 3 * 4)
    print(f"{ranks} ranks: {share:.0%} of the grid;", re.search("No rank.*", result.stdout)[0])
    assert 0.5 / ranks < share < 0.7
