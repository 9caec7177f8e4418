"""Tiny magnetic Prandtl numbers, thin conducting walls and the meshes for their layers."""

import re

import numpy as np
import pytest

from cases import cube, degree, reynolds, steps, tangle
from checks import assert_balanced, assert_one_error
from ducts import FLOW_RATES, STEADY, between_plates, duct, in_hunts_duct, pipe, plates
from outputs import read_snapshot, snapshots
from wall_flows import QUIET

BACKWARD = {"Time stepping/Integrator": "backward euler"}


def mean(result):
    return result["mean_velocity_x"][-1]


def square(ha, pm, cells):
    return plates(ha, pm) | {
        "Mesh/Lower corner": "0, -1, -1", "Mesh/Cells": f"1, {cells}, {cells}",
        "Mesh/Grading": f"1, {ha**0.5}, {ha / 3}", "Mesh/Periodic directions": "x",
        "Walls/Outside field": f"0; 0; {ha / pm**0.5}"}


def test_the_series_has_the_published_flow_rates():
    for name, c_w in ("insulating_duct", 0), ("hunt", 0.01):
        for ha, rate in FLOW_RATES[name].items():
            assert 4 * in_hunts_duct(ha, c_w) == pytest.approx(rate, rel=5e-4)


@pytest.mark.parametrize("integrator", ["backward euler", "midpoint", "gauss4"])
def test_a_start_from_rest_does_not_depend_on_pm(run, integrator):
    """The layers brake the core at the rate Ha, so it has come 1 - exp(-1.2) of its way."""
    settings = steps(6, 0.01) | {"Time stepping/Integrator": integrator}
    results = [run(None, plates(20, pm) | settings, ranks=ranks)
               for pm, ranks in ((1e-6, 1), (1e-8, 2 if integrator == "gauss4" else 1))]
    assert mean(results[0]) == pytest.approx(mean(results[1]), rel=1e-5)
    assert 0.6 < mean(results[0]) / between_plates(20) < 0.8
    iterations = [result["nonlinear_iterations"].sum() for result in results]
    assert iterations[1] <= 1.5 * iterations[0]


@pytest.mark.parametrize("pm, solver", [(1e-4, "automatic"), (1e-7, "automatic"),
                                        (1e-8, "automatic"), (1e-8, "iterative")])
def test_time_steps_end_at_hartmanns_flow(run, pm, solver):
    result = run(None, plates(20, pm) | BACKWARD | steps(200, 0.05) | {
        "Time stepping/Steady tolerance": 1e-5, "Solver/Newton solver": solver})
    assert "are steady" in result.stdout and result["step"][-1] < 30
    assert mean(result) == pytest.approx(between_plates(20), rel=2e-5)


def test_an_applied_field_that_is_given_only_outside(run):
    result = run(None, square(20, 1e-7, 6) | STEADY
                 | {"Initial conditions/Magnetic field": "0; 0; 0"})
    assert 4 * mean(result) == pytest.approx(0.15328713, rel=2e-3)
    assert result["step"][-1] <= 5


def test_the_snapshot_has_a_current_far_below_the_round_off_of_the_field(run):
    """In the core its force balances the drive."""
    ha, pm = 1000, 1e-8
    result = run(None, square(ha, pm, 8) | STEADY | {"Output/Time between snapshots": 0})
    points, values = read_snapshot(snapshots(result.directory)[-1][1])[1:]
    in_core = np.abs(points[:, 1:]).max(axis=1) < 0.3
    assert values["current"][in_core, 1] * ha / pm**0.5 == pytest.approx(-1, rel=0.03)


@pytest.mark.parametrize("c_w, ranks", [(0, 1), (0.01, 3), (1, 1), (100, 1)])
@pytest.mark.parametrize("pm", [1, 1e-8])
def test_hartmann_flow_between_thin_walls(run, c_w, ranks, pm):
    result = run(None, plates(50, pm, c_w) | STEADY, ranks=ranks)
    assert mean(result) == pytest.approx(between_plates(50, c_w), rel=2e-5)
    # No net current flows, so E is the mean of -u x B over 1 + c_w.
    if c_w > 0:
        assert result["wall_joule_heat"][-1] == pytest.approx(
            2 * c_w * (50 * between_plates(50, c_w) / (1 + c_w))**2, rel=1e-4)


@pytest.mark.parametrize("p, bound", [(1, 0.02), (2, 1e-3)])
def test_sweeps_find_the_same_flow_between_thin_walls(run, p, bound):
    result = run(None, plates(5, 1, 0.3) | degree(p) | BACKWARD | steps(500, 0.1)
                 | {"Time stepping/Steady tolerance": 1e-5})
    assert mean(result) == pytest.approx(between_plates(5, 0.3), rel=bound)


@pytest.mark.parametrize("p, walls, ranks", [(1, "Slip", 1), (1, "No-slip", 2), (2, "Slip", 3),
                                             (3, "No-slip", 1)])
def test_the_laws_hold_beside_thin_and_perfect_conductors(run, p, walls, ranks):
    result = run(None, QUIET | tangle() | cube(3) | degree(p) | reynolds(20, 10) | steps(4) | {
        f"Walls/{walls}": "all", "Walls/Pseudo-vacuum": "x_min, y_max, z_max",
        "Walls/Conductance": "x_min: 0.5; z_max: 3", "Walls/Outside field": "0; 0.2; 1",
        "Mesh/Warp": 0.02, "Physics/Hall parameter": 0.01}, ranks=ranks)
    assert_balanced(result)
    assert 1e-4 < result["wall_joule_heat"][-1] / result["total_energy"][0] < 1


def test_hunts_duct_at_the_largest_hartmann_number(run):
    assert abs(duct(run, "hunt", 15000, 1e-8, {"Mesh/Cells": "1, 8, 16"})) < 5e-3


def test_steps_far_beyond_the_alfven_time_are_not_split(run):
    """Its walls across the field conduct perfectly."""
    settings = square(100, 1, 6) | {"Walls/Pseudo-vacuum": "y_min, y_max"}
    result = run(None, settings | BACKWARD | steps(50, 0.2)
                 | {"Time stepping/Steady tolerance": 1e-4, "Solver/Maximum iterations": 30})
    assert "are steady" in result.stdout and "Retrying" not in result.stdout
    assert mean(result) == pytest.approx(in_hunts_duct(100, 1e12), rel=5e-3)
    assert mean(result) == pytest.approx(mean(run(None, settings | STEADY)), rel=1e-4)


def test_a_pipe_with_a_conducting_wall(run):
    assert abs(pipe(run, 0.1, ranks=3)) < 3e-3


@pytest.mark.parametrize("geometry, volume, per_layer", [
    ("ball", 4 * np.pi / 3, 6), ("cylinder", 2 * np.pi, 8), ("torus", 6 * np.pi**2, 48)])
def test_radial_layers_fill_the_same_shape(run, geometry, volume, per_layer):
    """A rigid rotation round z has a known energy, and the last layer is the thin one."""
    result = run(None, degree(4) | steps(0) | {
        "Mesh/Geometry": geometry, "Mesh/Radial cells": 3, "Mesh/Radial grading": 16,
        "Walls/Slip": "all", "Initial conditions/Velocity": "-y; x; 0"})
    mean_square = {"ball": 2 / 5, "cylinder": 1 / 2, "torus": 9 + 3 / 4}[geometry]
    assert result["kinetic_energy"][0] == pytest.approx(volume * mean_square / 2, rel=2e-3)
    assert result["cells"][0] == 3 * per_layer + per_layer // (6 if geometry == "ball" else 4)

    points = read_snapshot(snapshots(result.directory)[0][1])[1]
    on_ray = np.abs(points[:, 1:]).max(axis=1) < 1e-9
    radii = np.unique(np.round(points[on_ray, 0], 9))[-13::4]
    assert np.diff(radii) / np.diff(radii)[-1] == pytest.approx([16, 4, 1], rel=1e-5)


@pytest.mark.parametrize("settings, words", [
    ({"Mesh/Radial grading": 3}, ["Radial grading", "at least 2"]),
    ({"Mesh/Radial cells": 2, "Mesh/Adaptivity/Steps between adaptations": 5},
     ["Radial cells", "Steps between adaptations"])])
def test_radial_layers_that_are_refused(run, settings, words):
    assert_one_error(run(None, {"Mesh/Geometry": "ball"} | settings, status=2), *words)


def test_the_grading_that_a_warning_names_does(run):
    coarse = plates(2000) | STEADY | {"Mesh/Grading": "1, 1, 5", "Mesh/Cells": "1, 1, 8"}
    warned = run(None, coarse)
    assert abs(mean(warned) / between_plates(2000) - 1) > 0.1
    cells, grading = re.search(
        r"Warning: the Hartmann layer .* Mesh/Cells to (\d+) and Mesh/Grading to (\d+)",
        warned.stdout).groups()
    mended = run(None, coarse | {"Mesh/Grading": f"1, 1, {grading}",
                                 "Mesh/Cells": f"1, 1, {cells}"})
    assert "Warning" not in mended.stdout
    assert mean(mended) == pytest.approx(between_plates(2000), rel=3e-3)


@pytest.mark.parametrize("field, warns", [("0; 0; 2 + sin(2*pi*x)", True),
                                          ("cos(2*pi*x)*sinh(2*pi*z); 0; sin(2*pi*x)*cosh(2*pi*z)",
                                           False)])
def test_an_applied_field_with_a_curl(run, field, warns):
    settings = square(10, 1e-6, 4) | STEADY | {
        "Mesh/Cells": "4, 4, 4", "Mesh/Lower corner": "0, 0, 0", "Mesh/Upper corner": "1, 0.2, 0.2",
        "Walls/Outside field": field,
        "Initial conditions/Magnetic field": field}
    result = run(None, settings, flags=["--validate"])
    assert ("drives a current through them" in result.stdout) == warns


@pytest.mark.parametrize("settings, words", [
    ({"Walls/Conductance": "z_min: -0.1"}, ["z_min", "negative"]),
    ({"Walls/Conductance": "0.1"}, ["BOUNDARY: NUMBER"]),
    ({"Walls/Conductance": "z_min: 1, z_max: 2"}, ["semicolons"]),
    ({"Walls/Conductance": "z_min: 1; z_min: 2"}, ["z_min", "twice"]),
    ({"Walls/Conductance": "top: 1"}, ["top"]),
    ({"Walls/Conductance": "z_max: 1", "Walls/Pseudo-vacuum": "z_min"}, ["z_max", "pseudo-vacuum"]),
    ({"Walls/Conductance": "all: 1", "Walls/Pseudo-vacuum": ""}, ["pseudo-vacuum"]),
    ({"Walls/Conductance": "all: 1", "Walls/Moving": "z_max"}, ["z_max", "Moving"]),
    ({"Walls/Conductance": "all: 1", "Physics/Magnetic Reynolds number": "inf"}, ["finite"])])
def test_a_conductance_that_is_refused(run, settings, words):
    assert_one_error(run(None, plates(5) | settings, status=2), "Walls/Conductance", *words)
