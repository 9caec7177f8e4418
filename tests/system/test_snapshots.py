"""The snapshots, read back with VTK."""

import numpy as np
import pytest

from cases import DOMAINS, alfven_wave, degree, reynolds, steps
from outputs import read_snapshot, snapshot_times, snapshots

SPEED, DIFFUSIVITY = 2, 0.25
VTK_LAGRANGE_HEXAHEDRON = 72


def exact_fields(points, time):
    """A damped Alfven wave. The force is a gradient, which only the pressure feels."""
    x, y, _ = points.T
    k = np.sqrt(2)
    phase = x + y - SPEED * k * time
    b = np.column_stack([np.cos(phase) / k, -np.cos(phase) / k, np.sin(phase)]) / 2
    b *= np.exp(-DIFFUSIVITY * k * k * time)
    u, field = -SPEED * b, b + np.array([1, 1, 0]) / k
    total_pressure = (1 + 5 * time) * np.cos(x)
    return {
        "velocity": u,
        "magnetic_field": field,
        "vorticity": k * u,
        "current": k * b,
        "electric_field": DIFFUSIVITY * k * b - np.cross(u, field),
        "vector_potential": b / k,
        "total_pressure": total_pressure,
        "pressure": total_pressure - (u * u).sum(axis=1) / 2,
        "helicity_density": (b / k * field).sum(axis=1),
    }


@pytest.mark.parametrize("ranks", [1, 2])
def test_every_field_is_that_of_the_snapshots_own_time(run, ranks):
    """A lag of half a step would be an error of 7%."""
    settings = alfven_wave(SPEED) | reynolds(1 / DIFFUSIVITY, 1 / DIFFUSIVITY) | degree(4)
    result = run(None, settings | steps(4, 0.05) | {
        "Mesh/Cells": "8, 8, 1",
        "Physics/Body force": "-(1 + 5*t)*sin(x); 0; 0",
        "Output/Time between snapshots": 0.1}, ranks=ranks)

    assert snapshot_times(result.directory) == pytest.approx([0, 0.1, 0.2])
    for time, path in snapshots(result.directory):
        grid, points, fields = read_snapshot(path)
        assert grid.GetNumberOfCells() == 64
        assert grid.GetCellType(0) == VTK_LAGRANGE_HEXAHEDRON
        assert grid.GetCell(0).GetNumberOfPoints() == 5**3
        assert grid.GetBounds() == pytest.approx([0, 2 * np.pi] * 3)

        expected = exact_fields(points, time)
        assert fields.keys() == expected.keys()
        for name, values in expected.items():
            assert np.abs(fields[name] - values).max() < 0.01 * np.abs(values).max(), (name, time)


def test_curved_cells_reach_the_sphere(run):
    result = run(None, DOMAINS["ball"] | degree(2) | steps(0))
    _, points, _ = read_snapshot(snapshots(result.directory)[0][1])
    radii = np.linalg.norm(points, axis=1)
    assert radii.max() == pytest.approx(0.9)
    assert np.isclose(radii, 0.9).sum() == 24 * 3**2


@pytest.mark.parametrize("interval, times", [(0, [0, 0.07]), (0.025, [0, 0.03, 0.05, 0.07])])
def test_times(run, interval, times):
    result = run(None, DOMAINS["box"] | steps(7) | {"Output/Time between snapshots": interval})
    assert snapshot_times(result.directory) == pytest.approx(times)


def test_an_infinite_interval_writes_none(run):
    result = run(None, DOMAINS["box"] | steps(2) | {"Output/Time between snapshots": "inf"})
    assert not list(result.directory.rglob("*vtu"))
