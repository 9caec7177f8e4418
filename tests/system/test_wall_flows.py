"""Closed walls against exact solutions. tests/long has the slower ones."""

import numpy as np
import pytest

from cases import degree, initial, refine_where, reynolds, steps
from checks import adaptations
from wall_flows import (BALL, SLIP, WALL_TYPES, ball_decay, hartmann, launched_wave,
                        manufactured_orders, twisted_footpoints)


def assert_small_defects(result):
    for name in ("energy_defect", "magnetic_helicity_defect", "cross_helicity_defect", "div_b"):
        assert np.abs(result[name]).max() < 1e-11 * result["total_energy"].max(), name


@pytest.mark.parametrize("ha, insulating, settings", [
    (5, False, {"Time stepping/Step size": 0.2, "Mesh/Cells": "1, 1, 24"}), (100, True, {})])
def test_hartmann_flow(run, ha, insulating, settings):
    error, result = hartmann(run, ha, insulating, settings)
    assert abs(error) < 1e-3
    # Each wall takes half of the body force, by friction or through the field.
    friction = 1 if insulating else np.tanh(ha) / ha
    for wall in ("z_min", "z_max"):
        assert result[f"force_x_{wall}"][-1] == pytest.approx(friction, rel=1e-3)
        assert result[f"magnetic_force_x_{wall}"][-1] == pytest.approx(1 - friction, abs=3e-4)
    centre = np.tanh(ha / 2) / ha if insulating else (1 - 1 / np.cosh(ha)) / ha**2
    assert result["velocity_x_centre"][-1] == pytest.approx(centre, rel=1e-3)
    assert result["magnetic_field_z_centre"][-1] == pytest.approx(ha, rel=1e-11)


def test_couette_flow_takes_the_work_of_its_wall(run):
    """u = z, so the stress and the power are 1/Re. The pressure carries the weight of the fluid."""
    result = run(None, degree(2) | reynolds(2, "inf") | steps(500, 0.5) | {
        "Mesh/Cells": "1, 1, 3", "Mesh/Periodic directions": "x, y", "Walls/No-slip": "z_min",
        "Walls/Moving": "z_max", "Walls/Velocity": "1; 0; 0", "Physics/Body force": "0; 0; -1",
        "Time stepping/Integrator": "backward euler", "Time stepping/Steady tolerance": 1e-8,
        "Diagnostics/Wall forces": "true", "Diagnostics/Probes": "low: 0.2, 0.3, 0.25"})
    expected = {"mean_velocity_x": 0.5, "velocity_x_low": 0.25, "pressure_low": 0.25,
                "force_x_z_min": 0.5, "force_x_z_max": -0.5, "force_z_z_min": -0.5}
    assert {name: result[name][-1] for name in expected} == pytest.approx(expected, rel=1e-8)
    assert result["time"][-1] < 20
    assert np.diff(result["wall_energy"])[-1] / 0.5 == pytest.approx(0.5, rel=1e-8)
    assert result["integrator_energy"][-1] > 0.01
    assert_small_defects(result)


@pytest.mark.parametrize("speed", [0.7, 1.01, 1.3])
def test_a_sweep_that_mends_only_the_pressure_does_not_end_a_step(run, speed):
    """Near a steady state the guess is so good that one rough solve could pass for convergence."""
    assert_small_defects(run(None, degree(2) | reynolds(2, "inf") | steps(15, 0.5) | {
        "Mesh/Cells": "1, 1, 3", "Mesh/Periodic directions": "x, y", "Walls/No-slip": "z_min",
        "Walls/Moving": "z_max", "Walls/Velocity": f"{speed}; 0; 0",
        "Physics/Body force": "0; 0; -1", "Time stepping/Integrator": "backward euler"}))


@pytest.mark.parametrize("insulating", [False, True])
@pytest.mark.parametrize("toroidal", [False, True])
def test_free_decay_in_the_ball(run, toroidal, insulating):
    assert abs(ball_decay(run, toroidal, insulating)) < 1e-3


def test_a_launched_wave(run):
    error, result = launched_wave(run, "4, 4, 6")
    assert error < 0.03
    gained = result["total_energy"] - result["total_energy"][0]
    np.testing.assert_allclose(result["wall_energy"], gained, rtol=0, atol=1e-11)
    assert_small_defects(result)


@pytest.mark.parametrize("settings", [
    {}, degree(3) | {"Mesh/Cells": "4, 4, 2"} | refine_where("x + 2*t - 0.5 - z", every=4)])
def test_twisted_footpoints_inject_helicity(run, settings):
    error, result = twisted_footpoints(run, settings)
    assert abs(error) < 2e-3
    assert bool(adaptations(result)) == bool(settings)
    np.testing.assert_allclose(result["wall_helicity"], result["magnetic_helicity"], 0, atol=1e-11)
    assert_small_defects(result)


def test_a_sliding_wall_carries_its_footpoints_along(run):
    """Both walls and the fluid move together, and the field with them."""
    field = "0; 0; 1 + 0.3*sin(x - t)"
    start = initial("1; 0; 0", field.replace(" - t", ""))
    result = run(None, degree(4) | steps(10, 0.05) | start | {
        "Mesh/Upper corner": "2*pi, 1, 1", "Mesh/Cells": "6, 1, 2", "Walls/Velocity": "1; 0; 0",
        "Mesh/Periodic directions": "x, y", "Walls/Moving": "all",
        "Verification/Exact magnetic field": field})
    assert result["error_b"].max() < 2e-3
    assert_small_defects(result)


def test_a_rigid_rotation_of_the_slip_ball_does_not_decay(run):
    """Without the curvature term its energy would fall at the rate 20/Re."""
    result = run(None, BALL | SLIP | degree(3) | reynolds(1, "inf") | steps(10, 0.02)
                 | initial("-y; x; 0", "0; 0; 0"))
    np.testing.assert_allclose(result["kinetic_energy"], 4 * np.pi / 15, rtol=3e-4)


@pytest.mark.parametrize("kind", WALL_TYPES)
def test_a_manufactured_solution_converges(run, kind):
    assert min(manufactured_orders(run, WALL_TYPES[kind], 2, 3)) > 1.7
