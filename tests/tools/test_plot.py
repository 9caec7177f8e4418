"""What the plots are made of, on fields whose lines and spectra are known."""

from pathlib import Path
from typing import Any

import numpy as np
import pytest
from matplotlib.image import imread
from numpy import cos, pi, sin
from numpy.testing import assert_allclose

import helicity_plot as plot
from helicity_plot.pictures.history import DEFAULT_COLUMNS
from helicity_plot.pictures.outline import outline
from helicity_plot.pictures.scene import Scene
from helicity_plot.pictures.slices import mesh_segments
from helicity_plot.field_lines.tracing import first_lap, wrap_line
from synthetic_run import Array, evaluate, unit_cube, write_run

TWIST = 0.9


def snapshot_of(directory: Path, nodes: Array, field: Any, **settings: Any) -> plot.Snapshot:
    return plot.Run(write_run(directory, nodes, {"magnetic_field": field}, **settings)).snapshot()


def helix(x: Array, y: Array, z: Array) -> list[Any]:
    return [-TWIST * y, TWIST * x, 1]


def helix_box(directory: Path, periodic: str = "z") -> plot.Snapshot:
    return snapshot_of(directory, 2 * unit_cube(4, 1, True) - 1, helix, periodic=periodic)


@pytest.mark.parametrize("degree", [1, 2, 3, 4])
def test_polynomials_of_the_degree_are_sampled_exactly(tmp_path: Path, degree: int) -> None:
    def field(x: Array, y: Array, z: Array) -> list[Any]:
        return [(x * y * z) ** degree, x ** degree - 2 * y * z, z ** degree + 3 * x * y]

    snapshot = snapshot_of(tmp_path, unit_cube(3, degree, True) * [1, 1.1, 1.2], field)
    points = np.random.default_rng(1).random((3000, 3))
    assert_allclose(snapshot.sample("magnetic_field", points), evaluate(field, points), atol=5e-6)
    assert np.isnan(snapshot.sample("magnetic_field", [1.01, 0.5, 0.5])).all()


def test_points_are_found_in_curved_cells(tmp_path: Path) -> None:
    def bend(x: Array, y: Array, z: Array) -> list[Any]:
        return [x + 0.4 * y * y, y * (1 + x), z + 0.5 * x * x]

    nodes = unit_cube(2, 2, True)
    snapshot = snapshot_of(tmp_path, evaluate(bend, nodes), nodes, geometry="file")
    points = np.random.default_rng(1).random((3000, 3))
    assert_allclose(snapshot.sample("magnetic_field", evaluate(bend, points)), points, atol=5e-6)
    assert np.isnan(snapshot.sample("magnetic_field", [0.1, 0.9, 0.5])).all()
    curves = outline(snapshot)
    assert sum(len(curve) == 3 for curve in curves) == 12 * 2 + 3
    # The other curves are the cuts of the walls by the middle planes.
    cuts = np.concatenate([curve for curve in curves if len(curve) == 2])
    on_plane = np.abs(cuts - snapshot.mesh.centre) < 1e-6
    assert on_plane.any(axis=1).all() and on_plane.any(axis=0).all()


def test_a_closed_line_is_drawn_once() -> None:
    angle = np.linspace(0, 5 * pi, 101)
    circle = np.column_stack([cos(angle), sin(angle), 0 * angle])
    assert_allclose(first_lap(circle, 0.01), circle[:41], atol=1e-12)
    spiral = circle + np.outer(angle, [0, 0, 0.01])
    assert len(first_lap(spiral, 0.01)) == len(spiral)


def test_jumps_between_cells_are_kept(tmp_path: Path) -> None:
    nodes = unit_cube(2, 1)
    snapshot = snapshot_of(tmp_path, nodes, 0 * nodes + nodes.mean(axis=1, keepdims=True))
    assert_allclose(snapshot.sample("magnetic_field", [0.49999, 0.50001, 0]), [0.25, 0.75, 0.25])
    image = plot.draw_slice(plot.new_figure(2, 2).add_subplot(), snapshot, component=2, pixels=20)
    assert_allclose(image.get_array(), 0.75)


def test_nearest_snapshot_is_chosen(tmp_path: Path) -> None:
    run = plot.Run(write_run(tmp_path, unit_cube(2, 1), {"velocity": helix}, times=[0, 2, 10]))
    assert [run.snapshot(time).time for time in (-1, 1.1, 5, 99)] == [0, 2, 2, 10]
    assert_allclose(run.snapshot().sample("velocity", [0, 0, 0]), [0, 0, 11], atol=1e-6)


def test_line_follows_a_helix_through_periodic_faces(tmp_path: Path) -> None:
    snapshot = helix_box(tmp_path)
    line, = plot.trace_lines(snapshot, [[0.7, 0, 0]], length=10)
    x, y, z = line.T
    assert_allclose(x + 1j * y, 0.7 * np.exp(1j * TWIST * z), atol=1e-5)
    assert_allclose(z[[0, -1]], np.array([-5, 5]) / np.hypot(1, 0.7 * TWIST), atol=1e-5)
    pieces = wrap_line(snapshot, line)
    assert len(pieces) == 5
    for piece, following in zip(pieces, pieces[1:]):
        assert_allclose([piece[-1, 2], following[0, 2]], [1, -1])
        assert_allclose(piece[-1, :2], following[0, :2], atol=1e-12)


def test_line_ends_at_a_wall_or_a_null(tmp_path: Path) -> None:
    line, = plot.trace_lines(helix_box(tmp_path / "wall", ""), [[0.7, 0, 0]], length=10)
    assert_allclose(line[[0, -1], 2], [-1, 1], atol=0.04)
    saddle = snapshot_of(tmp_path / "null", 2 * unit_cube(3, 1) - 1, lambda x, y, z: [-x, y, 0])
    line, = plot.trace_lines(saddle, [[0.5, 0, 0]], length=100)
    assert abs(line[-1, 0]) < 0.04 and len(line) < 40


def test_seeds_lie_where_the_field_is(tmp_path: Path) -> None:
    snapshot = snapshot_of(tmp_path, unit_cube(4, 1), lambda x, y, z: [0, 0, x > 0.8])
    seeds = plot.seeds_in_volume(snapshot, 10)
    assert len(np.unique(seeds, axis=0)) == 10 and seeds[:, 0].min() > 0.75


@pytest.mark.parametrize("level", [-1, 0.3, 1])
def test_poincare_map_of_a_helix_is_a_rotation(tmp_path: Path, level: float) -> None:
    section = plot.poincare_section(helix_box(tmp_path), plot.Plane(2, level),
                                    [[0.3, 0, level], [0.8, 0, level]], crossings=5)
    assert section.crossing.tolist() == 2 * [-2, -1, 1, 2, 3]
    assert_allclose(section.points[:, 0] + 1j * section.points[:, 1],
                    np.repeat([0.3, 0.8], 5) * np.exp(2j * TWIST * section.crossing), atol=1e-5)


def test_poincare_map_of_a_torus_turns_by_the_rotational_transform(tmp_path: Path) -> None:
    def ring(a: Array, b: Array, c: Array) -> list[Any]:
        return [(2 + 2 * a) * cos(2 * pi * b), (2 + 2 * a) * sin(2 * pi * b), 2 * c - 1]

    def field(x: Array, y: Array, z: Array) -> list[Any]:
        r = np.hypot(x, y)
        return [-y - 0.3 * z * x / r, x - 0.3 * z * y / r, 0.3 * (r - 3)]

    snapshot = snapshot_of(tmp_path, evaluate(ring, unit_cube(5, 4)), field, geometry="torus")
    section = plot.poincare_section(snapshot, count=2, crossings=4)
    assert section.crossing.tolist() == 2 * [-2, -1, 1, 2]
    assert_allclose(section.points[:, 0] - 3 + 1j * section.points[:, 2],
                    np.repeat([0.45, 0.9], 4) * np.exp(0.6j * pi * section.crossing), atol=2e-3)


@pytest.mark.parametrize("axis, handedness", [(0, 1), (1, -1), (2, 1)])
def test_helical_mode_fills_one_shell(tmp_path: Path, axis: int, handedness: int) -> None:
    k, side = 2 * pi / 3, 6  # The second shell. The mode's curl is handedness * k times itself.
    nodes = side * unit_cube(4, 4) - 1
    phase = handedness * k * nodes[..., axis]
    mode = np.roll(np.stack([0 * phase, sin(phase), cos(phase)], -1), axis, -1)
    run = plot.Run(write_run(tmp_path, nodes, {"magnetic_field": mode + [0, 0, 0.5],
                                               "velocity": -2 * mode},
                             periodic="x, y, z", coupling=3))
    table = plot.compute_spectra(run.snapshot(), run.coupling_number()).table
    assert table["wavenumber"][2] == pytest.approx(k)
    for name, mean, wave in [("kinetic_energy", 0, 2), ("magnetic_energy", 3 / 8, 3 / 2),
                             ("magnetic_helicity", 0, handedness / k), ("cross_helicity", 0, -2),
                             ("kinetic_helicity", 0, 4 * handedness * k)]:
        expected = np.zeros(len(table[name]))
        expected[[0, 2]] = mean, wave
        assert_allclose(table[name] / side ** 3, expected, rtol=5e-3, atol=1e-3, err_msg=name)


def test_spectrum_of_a_scalar_holds_its_mean_and_its_wave(tmp_path: Path) -> None:
    run = write_run(tmp_path, 2 * pi * unit_cube(4, 4), {
        "velocity": helix, "magnetic_field": helix,
        "temperature": lambda x, y, z: [3 + sin(y)]}, periodic="x, y, z")
    table = plot.compute_spectra(plot.Run(run).snapshot(), field="temperature").table
    assert_allclose(table["temperature_squared"][:3] / (2 * pi) ** 3, [9, 0.5, 0], atol=5e-5)


def test_slice_has_the_right_axes_and_mesh(tmp_path: Path) -> None:
    snapshot = snapshot_of(tmp_path, unit_cube(2, 2, True) * [1, 1, 2],
                           lambda x, y, z: [0, x + 10 * y + 100 * z, 0])
    image = plot.draw_slice(plot.new_figure(2, 2).add_subplot(), snapshot,
                            plane=plot.Plane(1, 0.1), pixels=4)
    assert_allclose(image.get_array(),
                    1 + np.add.outer([25, 75, 125, 175], [0.25, 0.75]), atol=1e-2)
    # The perimeters of three coarse cells and four fine ones.
    segments = mesh_segments(snapshot.mesh, plot.Plane(1, 0.1))
    assert np.linalg.norm(np.diff(segments, axis=1), axis=-1).sum() == pytest.approx(9 + 6)


@pytest.mark.parametrize("azimuth, visible", [(0, 0), (180, 2)])
def test_near_tube_hides_the_far_one(tmp_path: Path, azimuth: float, visible: int) -> None:
    scene = Scene()
    scene.add_tube(np.linspace([1, -1, 0], [1, 1, 0], 9), 0.2, (1, 0, 0))
    scene.add_tube(np.linspace([-1, 0, -1], [-1, 0, 1], 9), 0.2, (0, 0, 1))
    figure = plot.new_figure(1, 1)
    scene.draw(figure.add_subplot(), azimuth, elevation=0)
    plot.save_figure(figure, tmp_path / "cross.png")
    picture = imread(tmp_path / "cross.png")
    middle = picture[picture.shape[0] // 2, picture.shape[1] // 2, :3]
    assert middle[visible] > 0.6 > middle[2 - visible]


def test_history_adds_the_further_columns_that_all_runs_have(tmp_path: Path) -> None:
    further = ["temperature_variance", "heat", "potential_energy", "heat_defect", "dye_defect"]
    for name, columns in ("hot", [*DEFAULT_COLUMNS, *further]), ("cold", DEFAULT_COLUMNS):
        (tmp_path / name).mkdir()
        (tmp_path / name / "diagnostics.csv").write_text(
            f"time,{','.join(columns)}\n" + "".join(f"{t}{',-50' * len(columns)}\n" for t in "01"))
    hot, cold = plot.Run(tmp_path / "hot"), plot.Run(tmp_path / "cold")
    panels = {axes.get_title(): axes for axes in plot.history_figure([hot]).axes}
    assert list(panels)[9:] == ["Temperature variance", "Heat", "Potential energy",
                                "|Heat defect|", "|Dye defect|"]
    assert panels["|Heat defect|"].get_yscale() == "log"
    assert panels["Total energy"].get_ylim() == (-50.5, -49.5)
    assert len(plot.history_figure([hot, cold]).axes) == 9


def test_history_leaves_out_a_torn_row(tmp_path: Path) -> None:
    (tmp_path / "diagnostics.csv").write_text("time,energy_defect\n0,0\n1,-1.5e-14\n2,1.5e-1")
    axes, = plot.history_figure([plot.Run(tmp_path)], ["energy_defect"]).axes
    assert axes.get_yscale() == "log"
    assert_allclose(axes.lines[0].get_xydata(), [[0, np.nan], [1, 1.5e-14]])
