"""The topology of the solver's own snapshots, against closed forms."""

from pathlib import Path
from typing import Any

import numpy as np
import pytest
from matplotlib.image import imread
from numpy import pi
from numpy.testing import assert_allclose

import helicity_plot as plot
from helicity_plot.commands.command_line import main
from program import ROOT

START = {"Time stepping/End time": 0, "Discretization/Degree": 2, "Walls/No-slip": "all"}
COARSE = plot.MapStyle(pixels=32)

# B = exp(-lz) (l cos x, alpha cos x, -sin x). A line from x < 0 ends at -x, and keeps dy/dx.
L, ALPHA = 0.8, 0.6
ARCADE = {**START, "Mesh/Lower corner": "-pi/2, -3, 0", "Mesh/Upper corner": "pi/2, 3, 3",
          "Mesh/Cells": "12, 4, 12", "Initial conditions/Magnetic field":
          f"exp(-{L}*z)*{L}*cos(x); exp(-{L}*z)*{ALPHA}*cos(x); -exp(-{L}*z)*sin(x)"}
ARCADES: dict[str, dict[str, Any]] = {
    "box": {},
    "graded and adaptive": {
        "Mesh/Cells": "14, 4, 14", "Mesh/Grading": "1.5, 1, 2",
        "Mesh/Adaptivity/Steps between adaptations": 9, "Mesh/Adaptivity/Extra levels": 1,
        "Mesh/Adaptivity/Indicator": "formula", "Mesh/Adaptivity/Formula": "1 - x^2 - y^2 - z^2"},
    "warped and periodic": {"Mesh/Cells": "12, 8, 12", "Mesh/Warp": 0.02,
                            "Mesh/Periodic directions": "y"},
    "periodic both ways": {"Mesh/Lower corner": "-pi, -3, 0", "Mesh/Upper corner": "pi, 3, 3",
                           "Mesh/Cells": "24, 1, 12", "Mesh/Periodic directions": "x, y"}}


def tube(twist: float, **settings: Any) -> dict[str, Any]:
    """Lines turn by twist (1 - r^2) per unit length, in a cylinder of length 2."""
    return {**START, "Mesh/Geometry": "cylinder", "Mesh/Refinements": 1,
            "Discretization/Degree": 4, "Initial conditions/Magnetic field":
            f"-{twist}*y*(1 - x^2 - y^2); {twist}*x*(1 - x^2 - y^2); 1", **settings}


@pytest.fixture(scope="module", params=ARCADES)
def arcade(request: Any, shared_run: Any) -> plot.Run:
    ranks = 2 if "adaptive" in request.param else 1
    return plot.Run(shared_run(None, {**ARCADE, **ARCADES[request.param]}, ranks=ranks).directory)


@pytest.fixture(scope="module")
def tied_tube(shared_run: Any) -> Path:
    return Path(shared_run(None, tube(1.5)).directory)


@pytest.mark.parametrize("height", [0, 0.3])
def test_arcade_has_its_closed_forms(arcade: plot.Run, height: float) -> None:
    snapshot = arcade.snapshot()
    style = plot.MapStyle(plot.Plane(2, height), 20, window=[-1.2, 1.2, -0.8, 0.8])
    table = plot.footpoint_map(snapshot, style).table()
    foot = np.arccos(np.cos(table["x"]) * np.exp(-L * height))
    length = 2 / L * np.arctanh(np.sin(foot))
    for name, exact in [("start_x", -foot), ("end_x", foot), ("length", length)]:
        assert_allclose(table[name], exact, rtol=0.01, err_msg=name)
    assert_allclose(table["end_y"] - table["start_y"], 2 * foot * ALPHA / L, rtol=0.01)
    assert_allclose(table["end_y"] - table["y"], (foot - table["x"]) * ALPHA / L, atol=1e-3)
    assert_allclose(plot.squashing_map(snapshot, style).columns["q"], 2 + 4 * (ALPHA / L) ** 2,
                    rtol=0.01)
    assert_allclose(plot.twist_map(snapshot, style).columns["twist"], ALPHA * length / (4 * pi),
                    rtol=0.01)
    for values in plot.alpha_map(snapshot, style).columns.values():
        assert_allclose(values, ALPHA, rtol=0.01)


def test_arcade_s_line_helicity_sums_to_its_relative_helicity(arcade: plot.Run) -> None:
    summary = plot.helicity_map(arcade.snapshot(), COARSE).summary
    assert summary["Sum over the flux"] == pytest.approx(
        arcade.diagnostics()["magnetic_helicity"][0], rel=0.01)


@pytest.mark.parametrize("periodic", [False, True])
def test_tube_has_its_closed_forms(run: Any, tied_tube: Path, periodic: bool) -> None:
    snapshot = plot.Run(run(None, tube(1.5, **{"Mesh/Periodic directions": "z"})).directory
                        if periodic else tied_tube).snapshot()
    table = plot.footpoint_map(snapshot, COARSE).table()
    start = table["x"] + 1j * table["y"]
    square = np.where(np.abs(start) < 1, np.abs(start) ** 2, np.nan)
    assert_allclose(table["end_x"] + 1j * table["end_y"], start * np.exp(3j * (1 - square)),
                    atol=2e-3)
    columns = plot.squashing_map(snapshot, COARSE).columns
    assert_allclose(columns["q"], 2 + (6 * square) ** 2, rtol=5e-3)
    # Across the field, the shear is foreshortened by the line's pitch.
    assert_allclose(columns["q_perpendicular"],
                    2 + (6 * square) ** 2 / (1 + 1.5 ** 2 * square * (1 - square) ** 2), rtol=5e-3)
    # alpha is the axial current over |B|^2, and a line's length is 2 |B|.
    strength = np.sqrt(1 + 1.5 ** 2 * square * (1 - square) ** 2)
    assert_allclose(plot.twist_map(snapshot, COARSE).columns["twist"],
                    1.5 * (1 - 2 * square) / (pi * strength), atol=2e-3)
    helicity = plot.helicity_map(snapshot, COARSE)
    assert_allclose(helicity.columns["line_helicity"], 0.75 * (1 - square ** 2), atol=5e-4)
    assert helicity.summary["Sum over the flux"] == pytest.approx(pi / 2, rel=3e-3)
    if periodic:
        table = plot.rotational_transform(snapshot, count=4, turns=4).table()
        assert_allclose(table["iota"], 3 * (1 - table["radius"] ** 2) / (2 * pi), atol=5e-5)


def test_alpha_is_right_where_the_field_is_not_force_free(run: Any) -> None:
    twist = "2*exp(-x^2 - y^2 - (z + 3.5)^2/4)"
    result = run(None, {**START, "Discretization/Degree": 3, "Mesh/Cells": "8, 8, 8",
                        "Mesh/Lower corner": "-3, -3, -4", "Mesh/Upper corner": "3, 3, 4",
                        "Initial conditions/Magnetic field": f"-y*{twist}; x*{twist}; 1"})
    table = plot.alpha_map(plot.Run(result.directory).snapshot(), COARSE).table()
    square = table["x"] ** 2 + table["y"] ** 2
    q = 2 * np.exp(-square - 1 / 16)
    exact = 2 * q * (1 - square) / (1 + q ** 2 * square)
    assert_allclose(table["alpha"], exact, atol=0.01 * exact.max())


@pytest.mark.parametrize("closed", ["", "z_min", "all"])
def test_alpha_is_right_up_to_open_and_closed_walls(run: Any, closed: str) -> None:
    result = run(None, {**START, "Discretization/Degree": 3, "Walls/No-slip": closed,
                        "Mesh/Cells": "2, 2, 6", "Mesh/Periodic directions": "x, y",
                        "Physics/Coupling number": 4,
                        "Initial conditions/Magnetic field": "sin(z); cos(z); 0"})
    alpha = plot.alpha_map(plot.Run(result.directory).snapshot(), COARSE)
    assert alpha.raster.plane.axis != 2
    assert_allclose(alpha.columns["alpha"], 1, rtol=5e-5)


def test_relaxed_tube_keeps_its_connections(run: Any) -> None:
    result = run(ROOT / "parameter_files" / "relaxed_tube.prm")
    first, last = (plot.Run(result.directory).snapshot(time) for time in (0, np.inf))
    table = plot.footpoint_map(last, COARSE).table()
    start = table["x"] + 1j * table["y"]
    # An ideal relaxation keeps the mapping of the initial formula. The tube's radius is 1.
    exact = start * np.exp(2j * np.sqrt(2 * pi) * np.exp(-np.abs(start) ** 2))
    assert_allclose(table["end_x"] + 1j * table["end_y"], exact, atol=0.1)
    assert plot.connection_map(first, last, COARSE).summary["Mean over the flux"] < 0.01
    assert plot.helicity_map(last, COARSE).summary["Sum over the flux"] == pytest.approx(
        2 * pi * np.sqrt(2 * pi), rel=0.01)
    alpha, mean = plot.alpha_map(last, COARSE).columns.values()
    assert_allclose(alpha, mean, atol=0.05 * mean.max())


def test_torus_has_its_transform_and_helicity(run: Any) -> None:
    # Circular flux surfaces, on which the toroidal field falls off as 1/R.
    toroidal, poloidal = -3, 0.4
    flux = f"{poloidal}*(1 - (hypot(x, y) - 3)^2 - z^2)/(x^2 + y^2)"
    result = run(None, {
        "Time stepping/End time": 0, "Mesh/Geometry": "torus", "Mesh/Refinements": 1,
        "Discretization/Degree": 3,
        "Initial conditions/Vector potential": f"-y*{flux}; x*{flux}; 0",
        "Initial conditions/Magnetic field":
        f"-({toroidal})*y/(x^2 + y^2); {toroidal}*x/(x^2 + y^2); 0"})
    snapshot = plot.Run(result.directory).snapshot()
    # Reversing the field does not change its handedness.
    for _ in range(2):
        transform = plot.rotational_transform(snapshot, count=5, near=[3.3, 0.2])
        assert_allclose(transform.axis, [3, 0, 0], atol=2e-4)
        assert_allclose(transform.iota,
                        2 * poloidal / toroidal * np.sqrt(9 - transform.table()["radius"] ** 2),
                        rtol=2e-3)
        snapshot.fields["magnetic_field"] *= -1
    assert plot.helicity_map(snapshot, COARSE).summary["Sum over the flux"] == pytest.approx(
        result["magnetic_helicity"][0], rel=0.01)


def test_connections_move_by_the_change_of_twist(run: Any, tied_tube: Path,
                                                 capsys: pytest.CaptureFixture[str]) -> None:
    later = run(None, tube(1.7)).directory
    # On the middle plane, the line through a pixel is another one in the second snapshot.
    assert main(["connections", str(later), "--earlier", str(tied_tube), "--plane", "z",
                 "--pixels", "32"]) == 0
    table = np.genfromtxt(later / "plots/connections.csv", delimiter=",", names=True)
    radius = np.hypot(table["x"], table["y"])
    exact = np.where(radius < 1, 2 * radius * np.sin(0.2 * (1 - radius ** 2)), np.nan)
    assert_allclose(table["distance"], exact, atol=5e-4)
    mean = capsys.readouterr().out.partition("Mean over the flux:")[2].split()[0]
    assert float(mean) == pytest.approx(np.nanmean(exact), rel=3e-4)


@pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")
@pytest.mark.parametrize("command, columns, note", [
    ("mapping", "start_x,start_y,start_z,end_x,end_y,end_z,length", ""),
    ("squashing", "q,q_perpendicular", "Greatest Q: 3"),
    ("twist", "twist", "Least: -0.4"),
    ("helicity", "line_helicity", "The run's magnetic helicity: 1.57")])
def test_command_draws_a_map(tied_tube: Path, command: str, columns: str, note: str,
                             capsys: pytest.CaptureFixture[str]) -> None:
    assert main([command, str(tied_tube), "--pixels", "24"]) == 0
    path = tied_tube / "plots" / f"{command}.png"
    assert (np.ptp(imread(path)[..., :3], axis=-1) > 0.2).mean() > 0.1
    assert path.with_suffix(".csv").read_text().startswith(f"x,y,z,{columns}\n")
    assert note in capsys.readouterr().out


@pytest.mark.parametrize("settings, message", [
    ({"Walls/Pseudo-vacuum": "z_max"}, "needs conducting walls"),
    ({"Mesh/Periodic directions": "x, y", "Initial conditions/Magnetic field": "z; 0; 1"},
     "net flux along z")])
def test_helicity_without_a_gauge_is_refused(run: Any, settings: dict[str, str],
                                             message: str) -> None:
    result = run(None, {**ARCADE, "Mesh/Cells": "4, 2, 4", **settings})
    with pytest.raises(plot.InputError, match=message):
        plot.helicity_map(plot.Run(result.directory).snapshot(), COARSE)
