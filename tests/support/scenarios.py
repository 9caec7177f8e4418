"""Checks that the quick tests make at a small size and the long ones in full."""

import random
import time

import numpy as np

from cases import ENDLESS, STEP, alfven_wave, degree, refine_where, steps
from checks import adaptations, assert_conserved, assert_same_rows
from outputs import checkpoint_steps, rows_written, snapshot_times, snapshots


def assert_adapts_and_conserves(result):
    changes = adaptations(result)
    assert len(changes) >= 20
    assert any(after > before for before, after in changes)
    assert any(after < before for before, after in changes)
    assert_conserved(result, div_b=1e-11)


def alfven_order(run, mesh, p, cells):
    """The order of the error in B between `cells` and twice as many across the wave."""
    errors = []
    for n in (cells, 2 * cells):
        settings = alfven_wave() | degree(p) | steps(4, 0.1) | {
            "Time stepping/Integrator": "gauss4", "Output/Time between snapshots": "inf"}
        if mesh == "warped":
            settings |= {"Mesh/Warp": 0.03, "Mesh/Cells": f"{n}, {n}, {n}"}
        else:
            # The wave does not depend on z. The refined part touches the periodic boundary.
            settings |= refine_where("x < pi && y < pi && z < pi", every=10**9) | {
                "Mesh/Cells": f"{n}, {n}, 2"}
        result = run(None, settings)
        assert mesh == "warped" or result["cells"][-1] == 2 * n * n + 7 * n * n / 4
        errors.append(result["error_b"][-1])
    return np.log2(errors[0] / errors[1])


def assert_resumes(run, settings, directory, tolerance=1e-12):
    """An interrupted run goes on for three steps and then equals one that was not."""
    settings = settings | steps(rows_written(directory) + 2)
    resumed = run(None, settings, output=directory, flags=["--resume"])
    unbroken = run(None, settings)
    assert_same_rows(resumed, unbroken, tolerance)
    assert not list(directory.rglob("*.partial"))
    return resumed, unbroken


def assert_survives_kills(run, settings, n_kills):
    settings = settings | {"Checkpoints/Steps between checkpoints": 1,
                           "Output/Time between snapshots": 2 * STEP}
    generator = random.Random(n_kills)
    directory = run.directory / "killed"
    for kill in range(n_kills):
        newest = checkpoint_steps(directory)[-1:]
        job = run.start(None, settings | ENDLESS, output=directory, flags=["--resume"])
        if kill % 4 == 1:
            # While it reads the checkpoint and cuts back the table.
            job.wait_until(lambda: "Resuming" in job.texts()[0])
            time.sleep(generator.uniform(0, 0.003))
        else:
            job.wait_until(lambda: checkpoint_steps(directory)[-1:] > newest)
            time.sleep(generator.uniform(0, 0.05))
        job.kill()
        assert "damaged" not in job.finish(status=-9).stdout
        assert all(path.exists() for _, path in snapshots(directory))

    resumed, unbroken = assert_resumes(run, settings, directory)
    assert "Resuming from step" in resumed.stdout
    assert snapshot_times(directory) == snapshot_times(unbroken.directory)
