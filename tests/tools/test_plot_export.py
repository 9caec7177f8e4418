"""Snapshots on a regular grid, as xarray sees them."""

from pathlib import Path
from typing import Any

import h5py
import numpy as np
import xarray
from numpy import cos, pi, sin
from numpy.testing import assert_allclose

from helicity_plot.commands.command_line import main
from synthetic_run import Array, evaluate, unit_cube, write_run


def export(run: Path, *options: str) -> xarray.Dataset:
    assert main(["export", str(run), *options]) == 0
    return xarray.load_dataset(run / "plots" / "export.nc")


def positions(data: xarray.Dataset) -> Array:
    return np.stack(np.meshgrid(data.z, data.y, data.x, indexing="ij")[::-1], -1)


def linear(x: Array, y: Array, z: Array) -> list[Any]:
    return [y + 2 * z, z - x, 3 * x + y]


def test_box_comes_out_with_its_names_axes_and_ends(tmp_path: Path) -> None:
    def velocity(x: Array, y: Array, z: Array) -> list[Any]:
        return [x * y, z * z, x]

    run = write_run(tmp_path, unit_cube(2, 2, True) * [0.7, 2 * pi, 5 / 3], {
        "magnetic_field": linear, "velocity": velocity, "pressure": lambda x, y, z: [x * z]},
        times=[0, 1, 2])
    data = export(run, "--points", "4", "5", "6", "--time", "1")
    assert h5py.is_hdf5(run / "plots" / "export.nc") and data.time == 1
    assert list(data) == ["Bx", "By", "Bz", "ux", "uy", "uz", "pressure"]
    assert data.Bx.dims == ("z", "y", "x") and data.Bx.shape == (6, 5, 4)
    # The snapshot has single precision, which rounds 0.7 and 5/3 down.
    assert data.x[-1] == 0.7 and 0 <= data.y[-1] - 2 * pi < 1e-6 and 0 <= data.z[-1] - 5 / 3 < 1e-6
    for symbol, field in ("B", linear), ("u", velocity):
        assert_allclose(np.stack([data[symbol + axis] for axis in "xyz"], -1),
                        2 * evaluate(field, positions(data)), atol=1e-5)
    assert list(export(run, "--fields", "pressure")) == ["pressure"]


def test_point_on_a_face_has_the_mean_of_both_sides(tmp_path: Path) -> None:
    nodes = unit_cube(2, 1)
    run = write_run(tmp_path, nodes, {"velocity": 0 * nodes + nodes.mean(axis=1, keepdims=True)},
                    periodic="y")
    data = export(run, "--points", "5", "5", "2")
    assert_allclose(data.ux[0, 0], [0.25, 0.25, 0.5, 0.75, 0.75])
    assert_allclose(data.uy[0, :, 0], [0.5, 0.25, 0.5, 0.75, 0.5])


def test_points_outside_a_curved_mesh_are_missing_or_filled(tmp_path: Path) -> None:
    def ring(a: Array, b: Array, c: Array) -> list[Any]:
        return [(1 + a) * cos(2 * pi * b + 0.1), (1 + a) * sin(2 * pi * b + 0.1), c]

    run = write_run(tmp_path, evaluate(ring, unit_cube(5, 4)), {"magnetic_field": linear},
                    geometry="torus")
    data = export(run, "--points", "40", "41", "3")
    # No node lies on the bounding box.
    assert_allclose([data.x[[0, -1]], data.y[[0, -1]]], 2 * [[-2, 2]], atol=0.012)
    assert min(-data.x[0], data.x[-1], -data.y[0], data.y[-1]) > 1.9995
    points = positions(data)
    outside = np.abs(np.hypot(points[..., 0], points[..., 1]) - 1.5) - 0.5
    exact, values = evaluate(linear, points)[..., 2], data.Bz.values
    assert np.isnan(values[outside > 1e-3]).all()
    assert_allclose(values[outside < -1e-3], exact[outside < -1e-3], atol=1e-5)

    values = export(run, "--points", "40", "41", "3", "--fill").Bz.values
    assert_allclose(values[outside < 0.15], exact[outside < 0.15], atol=1e-4)
    assert np.abs(values).max() < np.abs(exact).max()
