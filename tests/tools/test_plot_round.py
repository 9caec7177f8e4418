"""Spheres, means over longitude and the other pictures, in shells and annuli with known fields."""

from pathlib import Path
from typing import Any

import numpy as np
import pytest
from numpy import cos, hypot, sin
from numpy.linalg import norm
from numpy.testing import assert_allclose

import helicity_plot as plot
from helicity_plot.commands.command_line import main
from helicity_plot.pictures.colours import colour_scale
from helicity_plot.pictures.outline import outline
from helicity_plot.runs.walls import wall_faces
from program import ROOT, Runner, read_table
from synthetic_run import Array, annulus, evaluate, graded_box, shell, unit_cube, write_run


def conduction(x: Array, y: Array, z: Array) -> list[Any]:
    """From 1 at r = 1 to 0 at r = 2."""
    return [2 / norm([x, y, z], axis=0) - 1]


def dipole(x: Array, y: Array, z: Array) -> list[Any]:
    r = norm([x, y, z], axis=0)
    return [3 * x * z / r ** 5, 3 * y * z / r ** 5, 3 * z * z / r ** 5 - 1 / r ** 3]


def swirl(x: Array, y: Array, z: Array) -> list[Any]:
    """A rigid rotation, an outflow and a jet, and a wind along x that no mean keeps."""
    return [-2 * y + 0.5 * x + 7, 2 * x + 0.5 * y, 3 + x]


def position(x: Array, y: Array, z: Array) -> list[Any]:
    return [x, y, z]


def snapshot_of(directory: Path, nodes: Array, geometry: str, **settings: Any) -> plot.Snapshot:
    fields = {"velocity": swirl, "position": position}
    return plot.Run(write_run(directory, nodes, fields, geometry=geometry, **settings)).snapshot()


def angles_of(sphere: plot.Sphere) -> list[Array]:
    """phi and theta."""
    return np.meshgrid(np.radians(sphere.longitude), np.radians(90 - sphere.latitude))


def assert_near(values: Any, exact: Any, bound: float) -> None:
    """Where `exact` is NaN, the values must be too."""
    assert_allclose(values, np.broadcast_to(exact, np.shape(values)), rtol=0, atol=bound)


@pytest.fixture(scope="module")
def directory(tmp_path_factory: pytest.TempPathFactory) -> Path:
    return write_run(tmp_path_factory.mktemp("shell"), shell([1, 1.2, 1.55, 2], 2, 4), {
        "temperature": conduction, "magnetic_field": dipole, "velocity": swirl,
        "position": position}, geometry="ball")


@pytest.fixture(scope="module")
def snapshot(directory: Path) -> plot.Snapshot:
    return plot.Run(directory).snapshot()


@pytest.mark.parametrize("asked, radius", [(None, 1.5), (1, 1), (0.997, 1), (1.0001, 1.0001),
                                           (1.9999, 1.9999), (2, 2), (2.005, 2)])
def test_sphere_shows_conduction_and_a_dipole(snapshot: plot.Snapshot, asked: Any,
                                              radius: float) -> None:
    sphere = plot.compute_sphere(snapshot, asked, "temperature", pixels=40)
    assert sphere.radius == pytest.approx(radius, abs=1e-6)
    assert_near(sphere.values, 2 / radius - 1, 6e-5)
    theta = angles_of(sphere)[1]
    for component, exact in ("r", 2 * cos(theta)), ("theta", sin(theta)), ("phi", 0):
        sphere = plot.compute_sphere(snapshot, asked, component=component, pixels=40)
        assert_near(sphere.values * radius ** 3, exact, 7e-4)


def test_sphere_has_east_to_the_right_and_north_at_the_top(snapshot: plot.Snapshot) -> None:
    sphere = plot.compute_sphere(snapshot, 1.3, "position", "y", pixels=8)
    phi, theta = angles_of(sphere)
    assert_near(sphere.values, 1.3 * sin(theta) * sin(phi), 1e-12)
    axes, bar = plot.sphere_figure(sphere).axes
    corners = axes.collections[0].get_coordinates()
    assert_allclose((corners[1:, 1:] + corners[:-1, :-1]) / 2,
                    np.stack([phi, np.pi / 2 - theta], -1))
    assert bar.get_ylabel() == "Position, y component"
    assert axes.get_title() == "Position on r = 1.3 at t = 0"


@pytest.mark.parametrize("radius", [0.99, 2.02])
def test_sphere_beyond_a_wall_is_refused(snapshot: plot.Snapshot, radius: float) -> None:
    with pytest.raises(plot.InputError, match="misses the domain, where r runs from 1 to 2"):
        plot.compute_sphere(snapshot, radius, pixels=20)


@pytest.mark.parametrize("radius", [1, 1.5, 2])
def test_sphere_is_moved_onto_walls_that_are_cubes(tmp_path: Path, radius: float) -> None:
    snapshot = snapshot_of(tmp_path, shell([1, 1.01, 1.99, 2], 1, 1), "ball")
    sphere = plot.compute_sphere(snapshot, radius, "position", "r", pixels=40)
    rays = np.abs([plot.compute_sphere(snapshot, 1, "position", axis, 40).values for axis in "xyz"])
    unit_cube_distance = norm(rays, axis=0) / rays.max(axis=0) / np.sqrt(3)
    assert_near(sphere.values, np.minimum(radius, (1 if radius == 1 else 2) * unit_cube_distance),
                2e-7)


def test_walls_of_thin_bent_layers_are_found(tmp_path: Path) -> None:
    snapshot = snapshot_of(tmp_path, shell([1, 1.01, 1.99, 2], 2, 1), "ball")
    assert wall_faces(snapshot.mesh, snapshot.periodic).sum(axis=0).tolist() == [0, 0, 0, 0, 24, 24]


def test_sphere_is_blank_outside_a_periodic_box(tmp_path: Path) -> None:
    snapshot = snapshot_of(tmp_path, unit_cube(2, 1), "box", periodic="x, y, z")
    sphere = plot.compute_sphere(snapshot, 0.5, "position", "r", pixels=16)
    phi, theta = angles_of(sphere)
    octant = (0 < phi) & (phi < np.pi / 2) & (theta < np.pi / 2)
    assert_near(sphere.values, np.where(octant, 0.5, np.nan), 1e-12)


@pytest.mark.parametrize("component", ["s", "phi", "z", "r", "theta"])
def test_mean_takes_components_before_it_averages(snapshot: plot.Snapshot, component: str) -> None:
    mean = plot.compute_mean(snapshot, "velocity", component, pixels=12)
    s, z = np.meshgrid(mean.s, mean.z)
    r = hypot(s, z)
    exact = {"s": s / 2, "phi": 2 * s, "z": 3, "r": (s * s / 2 + 3 * z) / r,
             "theta": (z / 2 - 3) * s / r}[component]
    assert_near(mean.values, np.where((1 < r) & (r < 2), exact, np.nan), 4e-7)


def ring(a: Array, b: Array, c: Array) -> list[Any]:
    """Makes a torus whose section is a square on its corner."""
    s = 3 + (a + c - 1)
    return [s * cos(2 * np.pi * b), s * sin(2 * np.pi * b), c - a]


@pytest.mark.parametrize("geometry, nodes, window, inside", [
    ("cylinder", annulus([1, 1.5, 2], 8, 4), [1, 2, -1, 1], lambda s, z: s > 0),
    ("torus", evaluate(ring, graded_box([[0, 1], np.linspace(0, 1, 9), [0, 1]], 4)), [2, 4, -1, 1],
     lambda s, z: abs(s - 3) + abs(z) < 1),
    ("box", 3 * unit_cube(2, 1) - [1, 1.5, 0], [0, 1, 0, 3], lambda s, z: s > 0),
], ids=["annulus", "torus", "box"])
def test_mean_covers_the_whole_circles(tmp_path: Path, geometry: str, nodes: Array, window: Any,
                                       inside: Any) -> None:
    mean = plot.compute_mean(snapshot_of(tmp_path, nodes, geometry), "velocity", "phi", pixels=11)
    s, z = np.meshgrid(mean.s, mean.z)
    assert_near(mean.values, np.where(inside(s, z), 2 * s, np.nan), 2e-7)
    axes, bar = plot.mean_figure(mean).axes
    assert_allclose(axes.images[0].get_extent(), window, atol=1e-6)
    assert bar.get_ylabel() == "Velocity, phi component"


def test_mean_bridges_the_gap_between_cells_of_two_levels(tmp_path: Path) -> None:
    nodes = np.concatenate([annulus([1, 1.5], 24, 1), annulus([1.5, 2], 48, 1)])
    mean = plot.compute_mean(snapshot_of(tmp_path, nodes, "cylinder"), "velocity", "phi", 61)
    assert_near(mean.values, 2 * mean.s, 2e-7)


def test_hole_is_blank_in_slices_profiles_and_grids(directory: Path,
                                                    snapshot: plot.Snapshot) -> None:
    image = plot.draw_slice(plot.new_figure(2, 2).add_subplot(), snapshot, "velocity",
                            component="phi", pixels=10)
    x, y = np.meshgrid(*2 * [np.linspace(-1.8, 1.8, 10)])
    s = hypot(x, y)
    assert_near(image.get_array().filled(np.nan),
                np.where((1 < s) & (s < 2), 2 * s - 7 * y / s, np.nan), 2e-6)

    table = plot.compute_profile(snapshot, axis=2, component="r", field="magnetic_field").table()
    z = table["z"][~np.isnan(table["magnetic_field_r"])]
    assert len(z) == len(table["z"]) - 1
    assert_near(table["magnetic_field_r"][abs(table["z"]) > 0.9], 2 / z ** 3, 1.2e-4)

    grid = plot.open_run(directory).grid(8, fields=["temperature", "position"])
    r = norm([grid.position_x, grid.position_y, grid.position_z], axis=0)
    exact_r = norm(np.meshgrid(grid.x, grid.y, grid.z), axis=0)
    assert_near(r, np.where((1 < exact_r) & (exact_r < 2), exact_r, np.nan), 2e-7)
    assert_near(grid.temperature.values, 2 / r - 1, 1.5e-5)


def test_lines_of_a_dipole_run_between_the_walls(snapshot: plot.Snapshot) -> None:
    for line in plot.trace_lines(snapshot, plot.seeds_in_volume(snapshot, 8), length=20):
        r = norm(line, axis=1)
        assert_near(abs(r[[0, -1]] - 1.5), 0.5, 5e-5)
        flux = (line[:, 0] ** 2 + line[:, 1] ** 2) / r ** 3
        assert_near(flux, flux[0], 6e-5)
    assert_near(norm(outline(snapshot), axis=-1), np.repeat([1, 2], 3)[:, None], 2e-7)


@pytest.mark.parametrize("values, colours, limits", [
    ([-0.01, 1], "viridis", (-0.01, 1)), ([-0.5, np.nan, 1], "RdBu_r", (-1, 1)),
    ([0, 0], "viridis", (0, 1)), ([2, 2 + 1e-7], "viridis", (1.98, 2.02))])
def test_colours_ignore_overshoots_and_rounding(values: Any, colours: str, limits: Any) -> None:
    scale = colour_scale(np.array(values), None)
    assert scale["cmap"] == colours and (scale["vmin"], scale["vmax"]) == pytest.approx(limits)


def test_commands_draw_the_solver_s_shell(run: Runner) -> None:
    """The benchmark starts from conduction, and a ripple that has no mean over longitude."""
    output = run(ROOT / "parameter_files" / "christensen_0.prm",
                 {"Discretization/Degree": 3, "Time stepping/End time": 0.001}).directory
    inner, outer = 7 / 13, 20 / 13

    def numbers(command: str, *options: str) -> dict[str, Array]:
        assert main([command, str(output), "--time", "0", "--pixels", "16", *options]) == 0
        return read_table(output / "plots" / f"{command}.csv")

    # The second table of each command replaces the first.
    assert not numbers("sphere", "--component", "r")["magnetic_field_r"].any()
    assert_near(numbers("sphere", "--field", "temperature", "--radius", "0.538")["temperature"], 1,
                1e-7)
    assert list(numbers("mean", "--field", "velocity")) == ["s", "z", "velocity_magnitude"]
    table = numbers("mean", "--field", "temperature")
    r = hypot(table["s"], table["z"])
    assert_near(table["temperature"],
                np.where((inner < r) & (r < outer), inner * outer / r - inner, np.nan), 3e-4)
