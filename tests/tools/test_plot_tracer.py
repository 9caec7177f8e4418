"""The compiled tracer where fields jump and walls curve, the smoothing, and finding the library."""

import os
import sys
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from numpy import cos, pi, sin
from numpy.polynomial import legendre
from numpy.testing import assert_allclose

import helicity_plot as plot
from helicity_plot.runs import library
from helicity_plot.runs.lagrange import LagrangeBasis
from helicity_plot.runs.smoothing import smoothed
from helicity_plot.field_lines.tracing import Ending, Tracer
from synthetic_run import Array, evaluate, graded_box, unit_cube


def snapshot_of(nodes: Array, field: Any, geometry: str = "box",
                periodic: str = "") -> plot.Snapshot:
    values = evaluate(field, nodes) if callable(field) else field
    return plot.Snapshot(0, nodes, {"magnetic_field": values, "vector_potential": 0 * values},
                         geometry, [axis in periodic for axis in "xyz"])


def two_halves(left: list[float], right: list[float]) -> plot.Snapshot:
    nodes = unit_cube(4, 1)
    return snapshot_of(nodes, 0 * nodes + np.where(nodes.mean(axis=1)[:, None, :1] < 0.5,
                                                   left, right))


def arch(a: Array, b: Array, c: Array) -> list[Any]:
    return [(3 + a) * cos(1.5 * pi * b), (3 + a) * sin(1.5 * pi * b), c]


def test_line_refracts_exactly_at_a_jump() -> None:
    end, = Tracer(two_halves([1, 0.9, 0], [1, -0.4, 0])).ends(np.array([[0, 0.1, 0.4]]), 1)
    assert_allclose(end["position"], [1, 0.35, 0.4], atol=1e-4)


@pytest.mark.parametrize("along, ending, height", [(1, Ending.WALL, 1), (0, Ending.NULL, 0.1)])
def test_line_driven_into_a_face_slides_or_stops(along: float, ending: Ending,
                                                 height: float) -> None:
    path, found = Tracer(two_halves([1, along, 0], [-1, along, 0])).path(np.full(3, 0.1), 1)
    assert found == ending and len(path) < 200
    assert_allclose(path[-1], [0.5, height, 0.1], atol=0.01)


def test_line_ends_on_a_curved_wall_and_follows_a_tangent_one() -> None:
    nodes = evaluate(arch, unit_cube(6, 4))
    line, = plot.trace_lines(snapshot_of(nodes, lambda x, y, z: [x, y, 0], "file"),
                             [[2, 3, 0.5]], length=9)
    assert_allclose(np.linalg.norm(line[[0, -1], :2], axis=1), [3, 4], atol=1e-6)
    line, = plot.trace_lines(snapshot_of(nodes, lambda x, y, z: [-y, x, 0], "file"),
                             [[0, 4, 0.5]], length=40)
    assert_allclose(line[[0, -1]], [[4, 0, 0.5], [0, -4, 0.5]], atol=2e-5)


def test_helicity_needs_a_domain_that_its_centre_sees() -> None:
    snapshot = snapshot_of(evaluate(arch, unit_cube(3, 2)), lambda x, y, z: [0, 0, 1], "file")
    with pytest.raises(plot.InputError, match="seen whole from its centre"):
        plot.helicity_map(snapshot, plot.MapStyle(pixels=4))


def test_squashing_is_exact_when_it_is_huge() -> None:
    snapshot = snapshot_of(unit_cube(12, 1) * [2, 2, 1] - [1, 1, 0],
                           lambda x, y, z: [12 * x, -12 * y, 1])
    style = plot.MapStyle(plot.Plane(2), pixels=2, window=[-1e-3, 1e-3, -1e-3, 1e-3])
    assert_allclose(plot.squashing_map(snapshot, style).columns["q"], 2 * np.cosh(24), rtol=0.01)


def test_lines_can_end_on_their_return_although_walls_are_crossed() -> None:
    snapshot = snapshot_of(unit_cube(2, 1), lambda x, y, z: [0.25, 0, 1], periodic="z")
    table = plot.footpoint_map(snapshot, plot.MapStyle(plot.Plane(2), 4)).table()
    assert_allclose(table["end_z"] - table["start_z"], 4)
    table = plot.footpoint_map(snapshot, plot.MapStyle(pixels=4, returning=True)).table()
    assert_allclose(table["end_x"], np.minimum(table["x"] + 0.25, 1))


def test_field_without_a_closed_line_has_no_axis() -> None:
    snapshot = snapshot_of(unit_cube(2, 1), lambda x, y, z: [0.1, 0, 1], periodic="z")
    with pytest.raises(plot.InputError, match="found no magnetic axis"):
        plot.rotational_transform(snapshot)


@pytest.mark.parametrize("degree", [1, 2, 3])
def test_smoothing_gains_an_order(degree: int) -> None:
    def field(x: Array, y: Array, z: Array) -> list[Any]:
        return [sin(5 * y + 4 * z + 1), sin(2 * pi * x), cos(4 * y - 5 * z + 1)]

    # What the solver has: one degree less, and right at the Gauss points.
    gauss = legendre.leggauss(degree)[0] / 2
    nodes = LagrangeBasis(degree).nodes
    points = np.stack(np.meshgrid(gauss, gauss, gauss, indexing="ij")[::-1], -1).reshape(-1, 3)
    line = np.vander(nodes[:degree + 1, 0], degree) @ np.linalg.inv(np.vander(gauss))
    errors = []
    for cells in 24, 48:
        across = np.arange(4) / cells
        positions = graded_box([np.linspace(0, 1, cells + 1), across, across], degree)
        samples = evaluate(field, positions.mean(axis=1, keepdims=True) + points / cells)
        rough = np.kron(np.kron(line, line), line) @ samples
        result = smoothed(snapshot_of(positions, rough, periodic="x"), rough)
        errors.append(np.abs(result - evaluate(field, positions)).max())
    assert np.log2(errors[0] / errors[1]) > degree + 0.7


def test_smoothed_field_is_continuous_at_hanging_and_periodic_faces() -> None:
    nodes = unit_cube(2, 2, refine_first=True)
    snapshot = snapshot_of(nodes, np.random.default_rng(0).random(nodes.shape), periodic="x")
    snapshot.fields["smooth"] = smoothed(snapshot, snapshot.fields["magnetic_field"])
    points = np.random.default_rng(1).random((200, 3))
    for face in 0, 0.5:
        points[:, 0] = face
        assert_allclose(*(snapshot.sample("smooth", points + [side, 0, 0])
                          for side in (-1e-9, 1e-9)), atol=1e-6)


@pytest.mark.parametrize("terminal", [False, True])
def test_progress_shows_on_a_terminal_only(terminal: bool, monkeypatch: pytest.MonkeyPatch,
                                           capsys: pytest.CaptureFixture[str]) -> None:
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    plot.squashing_map(two_halves([0, 0, 1], [0, 0, 1]), plot.MapStyle(pixels=8))
    shown = capsys.readouterr().err
    assert (" 50%" in shown and "#] 100%" in shown) if terminal else not shown


def test_library_is_a_fresh_build_or_else_compiled_once(tmp_path: Path,
                                                        monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.delenv("HELICITY_MHD", raising=False)
    monkeypatch.setenv("HELICITY_MHD_BUILD_DIR", str(tmp_path))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    built = tmp_path / library.NAME
    built.touch()
    assert library.find_library() == built.resolve()

    os.utime(built, (0, 0))
    with monkeypatch.context() as patch:
        patch.setenv("CXX", "no-such-compiler")
        with pytest.raises(plot.InputError, match="compiling it failed .no-such-compiler"):
            library.find_library()
    compiled = library.find_library()
    assert compiled.is_relative_to(tmp_path / "cache") and b"find_ends" in compiled.read_bytes()
    monkeypatch.setenv("CXX", "no-such-compiler")
    assert library.find_library() == compiled
