"""A run that calls itself steady is within its Steady tolerance of the limit."""

import numpy as np
import pytest

from cases import KINEMATIC, PERIODIC, degree, initial, reynolds
from wall_flows import QUIET, shercliff

STEADY, NOT_STEADY = "the fields are steady", "Warning: the fields are not steady"


def stepping(size, end, tolerance):
    return {"Time stepping/Integrator": "backward euler", "Time stepping/Step size": size,
            "Time stepping/End time": end, "Time stepping/Steady tolerance": tolerance}


def channel(fluid, force):
    """Degree 2 holds the parabola exactly. Its mean is force Re / 3."""
    return QUIET | degree(2) | reynolds(fluid, "inf") | {
        "Physics/Body force": f"{force}; 0; 0", "Mesh/Lower corner": "0, 0, -1",
        "Mesh/Cells": "1, 1, 4", "Mesh/Periodic directions": "x, y", "Walls/No-slip": "all"}


@pytest.mark.parametrize("fluid, size, tolerance, ranks", [
    (100, 0.1, 1e-2, 1), (100, 0.5, 1e-2, 3), (10, 0.2, 1e-7, 1), (1e-3, 1e-5, 1e-3, 1)])
def test_a_flow_that_starts_near_its_limit(run, fluid, size, tolerance, ranks):
    result = run(None, channel(fluid, 3 / fluid) | stepping(size, 10 * fluid, tolerance)
                 | initial("1 - z^2; 0; 0", "0; 0; 0"), ranks=ranks)
    assert STEADY in result.stdout
    assert 0.5 * tolerance < 1 - result["mean_velocity_x"][-1] < tolerance


def test_a_flow_that_starts_at_its_limit_ends_at_once(run):
    result = run(None, channel(1, 3) | stepping(0.1, 100, 1e-6)
                 | initial("1.5*(1 - z^2); 0; 0", "0; 0; 0"))
    assert STEADY in result.stdout and result["step"][-1] < 10


@pytest.mark.parametrize("force", ["0; 0; 0", "0; 0; -1"])
@pytest.mark.parametrize("number", [1, "inf"])
def test_a_fluid_at_rest_in_a_potential_field_is_steady(run, force, number):
    result = run(None, channel(1, 0) | reynolds(number, number) | stepping(0.1, 10, 1e-6)
                 | initial("0; 0; 0", "1; 0; 3") | {"Physics/Body force": force})
    assert STEADY in result.stdout and result["step"][-1] < 10


def test_a_fast_layer_does_not_hide_a_slow_flow_along_the_field(run):
    """Across the field the flow is braked within 1/Ha^2, and along it only by viscosity."""
    result = run(None, QUIET | degree(3) | reynolds(1, 1) | stepping(0.01, 100, 1e-3) | initial(
        "0; 0; 0", "0; 0; 30") | {
        "Mesh/Upper corner": "2*pi, 1, 1", "Mesh/Cells": "4, 1, 3",
        "Mesh/Periodic directions": "x, y, z", "Diagnostics/Probes": "p: pi/2, 0, 0",
        "Physics/Body force": "0; sin(2*pi*z); 1e-3*sin(x)"})
    assert STEADY in result.stdout
    assert result["velocity_z_p"][-1] == pytest.approx(1e-3, rel=2e-3)


def test_a_strong_field_does_not_hide_the_flow(run):
    """Hunt's duct, whose side jets need about Ha times as long as its core."""
    ha = 5000
    result = run(None, channel(1, 1) | reynolds(1, 1) | stepping(2 / ha**2, 60 / ha**2, 1e-2) | {
        "Mesh/Lower corner": "0, -1, -1", "Mesh/Cells": "1, 6, 6", "Mesh/Grading": "1, 30, 30",
        "Mesh/Periodic directions": "x", "Walls/Pseudo-vacuum": "y_min, y_max",
        "Walls/Outside field": f"0; 0; {ha}", "Initial conditions/Magnetic field": f"0; 0; {ha}"})
    assert NOT_STEADY in result.stdout
    assert np.diff(result["kinetic_energy"])[-1] > 1e-3 * result["kinetic_energy"][-1]


def test_a_flow_that_speeds_up_for_ever_is_not_steady(run):
    result = run(None, channel(1, 1) | stepping(1, 200, 1e-2)
                 | {"Walls/No-slip": "", "Walls/Slip": "all"})
    assert NOT_STEADY in result.stdout
    assert result["mean_velocity_x"][-1] == pytest.approx(200, rel=1e-11)


@pytest.mark.parametrize("drive, mean", [
    ({"Physics/Body force": "3 + 3*(t > 50); 0; 0"}, 2),
    ({"Physics/Body force": "3*(t > 50); 0; 0"}, 1),
    ({"Physics/Body force": "3 + (t > 50 && t < 50.5); 0; -1e3"}, 1),
    ({"Physics/Body force": "3*tanh(t/10); 0; 0"}, 1),
    ({"Walls/Moving": "z_max", "Walls/Velocity": "2*(t > 50); 0; 0"}, 2)])
def test_a_drive_that_changes_later_is_waited_for(run, drive, mean):
    result = run(None, channel(1, 3) | stepping(0.25, 1e6, 1e-4) | drive)
    assert STEADY in result.stdout and 45 < result["time"][-1] < 70
    assert result["mean_velocity_x"][-1] == pytest.approx(mean, rel=1e-4)


def test_a_given_flow_that_starts_later_is_waited_for(run):
    """The shear makes B_x = sin(z) of B_z = 1."""
    result = run(None, QUIET | PERIODIC | KINEMATIC | degree(4) | reynolds("inf", 1) | initial(
        "-cos(z)*(t > 20); 0; 0", "0; 0; 1") | stepping(0.5, 100, 1e-5) | {
        "Mesh/Cells": "1, 1, 6", "Verification/Exact magnetic field": "sin(z); 0; 1"})
    assert STEADY in result.stdout
    assert result["error_b"][-1] < 1e-3 * result["error_b"][0]


def test_a_drive_that_drifts_is_never_steady(run):
    result = run(None, channel(1, "3 + 1e-4*t") | stepping(1, 300, 1e-3))
    assert result["time"][-1] > 295


def test_a_resumed_run_ends_where_an_unbroken_one_does(run):
    settings = channel(1, 3) | stepping(0.1, 100, 1e-5)
    unbroken = run(None, settings)
    run(None, settings | {"Time stepping/End time": 2}, output="out")
    resumed = run(None, settings, output="out", flags=["--resume"], ranks=2)
    assert resumed["step"][-1] == unbroken["step"][-1]


def test_the_noise_of_a_strong_field_does_not_keep_a_run_going(run):
    """At Ha = 500, a step's round-off is 1e-5 of the flow."""
    error = shercliff(run, 500, {"Solver/Tolerance": 1e-8} | stepping("60/Ha^2", "6000/Ha^2", 1e-3))
    assert abs(error) < 5e-3
