"""Sampling and tracing in graded and planar boxes, and up to walls that the field crosses."""

import tracemalloc
from typing import Any

import numpy as np
import pytest
from numpy import pi, sin
from numpy.testing import assert_allclose

import helicity_plot as plot
from helicity_plot.field_lines.tracing import Tracer, wrap_line
from synthetic_run import Array, Formula, evaluate, graded_box, towards_walls

EVEN = np.linspace(-1, 1, 5)


def box(faces: list[Any], field: Formula, periodic: str = "", degree: int = 2) -> plot.Snapshot:
    nodes = graded_box(faces, degree)
    values = evaluate(field, nodes).astype(np.float32)
    fields = {"magnetic_field": values, "velocity": values}
    return plot.Snapshot(0, nodes.astype(np.float32), fields, "box",
                         [axis in periodic for axis in "xyz"])


def helix(x: Array, y: Array, z: Array) -> list[Any]:
    return [-y, x, 1]


@pytest.mark.parametrize("depth", [towards_walls(8, 1e3), [0, 1e-5]])
def test_graded_cells_are_found_without_trying_most_of_them(depth: Any) -> None:
    faces = towards_walls(40, 1e4)
    mesh = box([faces, faces, depth], helix, degree=1).mesh
    tracemalloc.start()
    cells, reference = mesh.locate(mesh.cell_centres)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (cells == np.arange(len(cells))).all() and np.abs(reference).max() < 1e-9
    # A cell that is tried takes about 150 bytes.
    assert peak < 2000 * len(cells)


def test_rounded_wall_of_a_thin_cell_is_inside() -> None:
    snapshot = box([[0, 1], [0, 0.69, 0.6999, 0.69999, 0.7], [0, 1e-5]], helix)
    on, beyond = snapshot.sample("velocity", [[1, 0.7, 1e-5], [1, 0.7001, 1e-5]])
    assert_allclose(on, [-0.7, 1, 1], atol=1e-6)
    assert np.isnan(beyond).all()


def test_step_follows_the_cell_along_the_line() -> None:
    along = box([EVEN, towards_walls(8, 1e4), [0, 1e-5]], lambda x, y, z: [1, 0, 0])
    path = Tracer(along, "velocity", longest_step=1).path(np.array([0.01, 0.9999, 0]), 1)[0]
    assert_allclose(path[1] - path[0], [0.5 / 3, 0, 0], atol=1e-12)


@pytest.mark.parametrize("ratio", [1, 1e4])
def test_line_ends_on_a_wall_that_it_crosses(ratio: float) -> None:
    faces = towards_walls(12, ratio)
    snapshot = box([EVEN, faces, [0, 1]], lambda x, y, z: [y, 1, 0])
    line, = plot.trace_lines(snapshot, [[0, 0, 0]], length=10)
    assert line[[0, -1], 1].tolist() == [-1, 1]
    assert_allclose(line[:, 0], line[:, 1] ** 2 / 2, atol=1e-6)
    assert np.histogram(line[:, 1], faces)[0].min() > 0


@pytest.mark.parametrize("wall", [-1, 1])
def test_section_in_a_wall_shows_where_lines_end(wall: int) -> None:
    snapshot = box([EVEN, EVEN, [0, 1]], lambda x, y, z: [wall - y, x, 0])
    section = plot.poincare_section(snapshot, plot.Plane(1, wall), [[0.6, wall, 0.5]], crossings=2)
    assert_allclose(section.points, [[-0.6, wall, 0.5]], atol=2e-5)


def test_planar_box_is_traced_in_long_steps_and_drawn_in_its_plane() -> None:
    snapshot = box([EVEN, EVEN, [0, 1e-5]], helix, "z")
    line, = plot.trace_lines(snapshot, [[0.7, 0, 0]], length=3)
    assert len(line) < 400 and len(wrap_line(snapshot, line)) == 1
    assert_allclose(line[:, 0] + 1j * line[:, 1], 0.7 * np.exp(1j * line[:, 2]), atol=1e-5)
    assert plot.poincare_section(snapshot, count=1, crossings=2).plane.axis == 1
    section = plot.poincare_section(snapshot, plot.Plane(2, 0), [[0.7, 0, 0]], crossings=4)
    assert_allclose(section.points[:, 1], 0.7e-5 * section.crossing, rtol=1e-4)

    axes = plot.new_figure(2, 2).add_subplot()
    plot.draw_lines(axes, snapshot, plot.LineStyle(seeds=[[0.7, 0, 0]], length=1, outline=False))
    sides = [np.ptp(path.vertices, axis=0).min() for path in axes.collections[0].get_paths()]
    assert np.median(sides) > 1e-3
    assert plot.draw_slice(axes, snapshot, plane=plot.Plane(0)).axes.get_aspect() == "auto"


def test_spectra_of_a_graded_planar_box() -> None:
    snapshot = box([towards_walls(24, 1e3), EVEN, [0, 1e-5]],
                   lambda x, y, z: [0, sin(pi * x), 0], "xyz", degree=4)
    energy = plot.compute_spectra(snapshot).table["kinetic_energy"] / 4e-5
    assert len(energy) < 100
    assert_allclose(energy, (np.arange(len(energy)) == 1) / 4, atol=1e-4)
