"""Hollow shapes, the vacuum behind spheres, and the torques on walls."""

import numpy as np
import pytest

from cases import ROUGH, degree, initial, moving_refinement, reynolds, steps, tangle
from checks import adaptations, assert_balanced, assert_conserved, assert_one_error, drift
from convection import ANNULUS, R, SHELL, circular_couette, decay_in_a_vacuum
from wall_flows import BALL, QUIET, SLIP

VACUUM = SLIP | {"Walls/Vacuum": "all"}
SWIRL = "sin(3*z) + cos(2*y); sin(2*x); 0.3 + sin(y) + cos(x)"


@pytest.mark.parametrize("shape, field, energy", [
    (SHELL | {"Mesh/Refinements": 1}, f"x/{R}^3; y/{R}^3; z/{R}^3", 2 * np.pi),
    (ANNULUS, "-y/(x^2 + y^2); x/(x^2 + y^2); 0", np.pi * np.log(2)),
    (ANNULUS, "x/(x^2 + y^2); y/(x^2 + y^2); 0", np.pi * np.log(2))])
def test_a_harmonic_field_lasts_through_changes_of_mesh(run, shape, field, energy):
    settings = QUIET | SLIP | shape | degree(3) | steps(4)
    still = run(None, settings | reynolds(1, 1) | initial("0; 0; 0", field))
    np.testing.assert_allclose(still["magnetic_energy"], energy, 2e-3)
    assert drift(still, "magnetic_energy") < 1e-12

    stirred = run(None, settings | degree(2) | initial(SWIRL, field)
                  | moving_refinement(0, 0.7, 0.5) | {
        "Initial conditions/Vector potential":
        "sin(2*z) + cos(y); sin(2*x) + cos(z); sin(y) + cos(2*x)"}, ranks=3)
    assert len(adaptations(stirred)) >= 2
    assert_balanced(stirred)
    assert max(drift(stirred, name) for name in ("total_energy", "magnetic_helicity")) < 1e-11


def test_graded_layers_hold_a_profile_beside_both_walls(run):
    layers = QUIET | SLIP | SHELL | degree(2) | steps(1) | {
        "Mesh/Radial cells": 7, "Mesh/Refinements": 1,
        "Temperature/Initial value": f"exp(50*(0.5 - {R})) + exp(50*({R} - 1))"}
    layers["Verification/Exact temperature"] = layers["Temperature/Initial value"]
    even, graded = (run(None, layers | {"Mesh/Radial grading": g}) for g in (1, 8))
    assert graded["cells"][0] == 6 * 7 * 8 and graded["error_t"][0] < even["error_t"][0]


@pytest.mark.parametrize("toroidal", [False, True])
def test_the_slowest_modes_of_a_ball_in_a_vacuum(run, toroidal):
    error, result = decay_in_a_vacuum(run, toroidal, ranks=1 + toroidal)
    assert abs(error) < 1e-3
    if not toroidal:
        # On the surface A = 1e-4 sin(theta) e_phi, which is also that of the dipole.
        assert result["dipole_z"][0] == pytest.approx(1e-4, rel=1e-3)
        assert result["outer_spectrum_1"][0] == pytest.approx(4e-8 * np.pi / 3, rel=2e-3)
        np.testing.assert_allclose(result["outer_spectrum_1"], result["outer_energy"], 1e-5)


def test_the_energy_of_a_potential_field_behind_both_walls(run):
    """grad(x y) continues into the core, and falls off as r^-4 outside."""
    result = run(None, QUIET | VACUUM | SHELL | degree(4) | steps(1) | initial("0; 0; 0", "y; x; 0")
                 | {"Mesh/Refinements": 1})
    inside = 4 * np.pi / 15
    assert result["outer_spectrum_2"][0] == pytest.approx(2 / 3 * inside, rel=1e-4)
    assert result["outer_energy"][0] == pytest.approx((2 / 3 + 0.5**5) * inside, rel=1e-4)


@pytest.mark.parametrize("settings", [
    {"Physics/Model": "steady"}, {"Physics/Model": "steady", "Solver/Newton solver": "iterative"},
    steps(12, 1) | {"Time stepping/Integrator": "backward euler"}])
def test_an_applied_field_soaks_through_a_shell(run, settings):
    result = run(None, QUIET | SHELL | degree(3) | reynolds(1, 1) | settings | {
        "Walls/No-slip": "all", "Walls/Vacuum": "all", "Walls/Outside field": "0; 0.6; 0.8"})
    assert result["magnetic_energy"][-1] == pytest.approx(2 * np.pi / 3 * 7 / 8, rel=0.02)


@pytest.mark.parametrize("settings, ranks", [
    (BALL | degree(1), 1), (SHELL | degree(2) | ROUGH, 2),
    (SHELL | degree(2) | moving_refinement(0, 0.7, 0.6, every=2), 3)])
def test_the_energy_with_that_outside_obeys_its_law(run, settings, ranks):
    ideal = QUIET | VACUUM | tangle() | steps(8) | settings
    result = run(None, ideal, ranks=ranks)
    assert drift(result, "outer_energy") > 1e-3 and drift(result, "total_energy") < 1e-11
    assert_balanced(result)
    assert_balanced(run(None, ideal | reynolds(5, 2) | {"Walls/Conductance": "surface: 0.1"}))


def test_an_insulator_holds_no_net_flux(run):
    monopole = QUIET | VACUUM | SHELL | degree(2) | steps(1) | initial(
        "0; 0; 0", f"x/{R}^3; y/{R}^3; z/{R}^3")
    result = run(None, monopole)
    assert "not divergence-free, or does not fit" in result.stdout
    assert result["magnetic_energy"][0] < 0.05
    assert_one_error(run(None, monopole | {"Walls/Vacuum": "surface"}, status=2), "net flux")


def test_an_annulus_between_slip_walls_keeps_all_three_invariants(run):
    assert_conserved(run(None, QUIET | SLIP | ANNULUS | degree(2) | steps(8) | initial(
        SWIRL, "-y; x; 1") | {"Mesh/Periodic directions": "z", "Mesh/Length": 2 * np.pi / 3}))


def test_the_torque_of_circular_couette_flow(run):
    assert np.abs(circular_couette(run)).max() < 3e-6


def test_the_torque_between_two_spheres(run):
    result = run(None, QUIET | SHELL | degree(4) | reynolds(0.01, 1) | {
        "Physics/Model": "steady", "Mesh/Radial cells": 2, "Walls/No-slip": "surface",
        "Walls/Moving": "inner", "Walls/Velocity": "0; -z; y", "Diagnostics/Wall forces": "true"})
    torque = 8 * np.pi * 100 / 7
    assert result["torque_x_surface"][-1] == pytest.approx(torque, rel=0.02)
    assert result["torque_x_inner"][-1] == pytest.approx(-torque, rel=0.02)


@pytest.mark.parametrize("walls", [SLIP, {"Walls/Moving": "all", "Walls/Velocity": "-y; x; 0"}])
def test_a_rigid_rotation_exerts_no_torque(run, walls):
    result = run(None, QUIET | SHELL | walls | degree(4) | reynolds(1, 1) | steps(1) | {
        "Initial conditions/Velocity": "-y; x; 0", "Diagnostics/Wall forces": "true"})
    # Each of the two terms that cancel on the outer wall is 16 pi / 3.
    assert max(abs(result[f"torque_z_{name}"][-1]) for name in ("inner", "surface")) < 0.05


def test_a_field_that_is_applied_behind_a_vacuum_must_have_no_curl(run):
    settings = QUIET | VACUUM | SHELL | degree(2) | steps(1)
    assert "has a curl" in run(None, settings | {"Walls/Outside field": "-y; x; 0"}).stdout
    assert "has a curl" not in run(None, settings | {"Walls/Outside field": "y; x; 1"}).stdout


@pytest.mark.parametrize("insulator", ["Vacuum", "Pseudo-vacuum"])
def test_a_liquid_metal_loses_its_field_in_a_few_steps(run, insulator):
    result = run(None, QUIET | SLIP | tangle() | reynolds(1, 1e-8) | steps(40, 1) | {
        "Mesh/Geometry": "ball", f"Walls/{insulator}": "all", "Physics/Coupling number": 1e8,
        "Time stepping/Integrator": "backward euler"})
    assert result["total_energy"][-1] < 1e-35 and "Retrying" not in result.stdout


def test_a_twisted_field_turns_the_wall_that_it_crosses(run):
    """B_r = B_phi = 1/r has no current, and hands the torque 2 pi c from one wall to the other."""
    result = run(None, QUIET | SLIP | ANNULUS | degree(4) | steps(1) | initial(
        "0; 0; 0", "(x - y)/(x^2 + y^2); (x + y)/(x^2 + y^2); 0") | {
        "Mesh/Radial cells": 2, "Physics/Coupling number": 3, "Diagnostics/Wall forces": "true"})
    assert result["magnetic_torque_z_inner"][0] == pytest.approx(6 * np.pi, rel=1e-3)
    assert result["magnetic_torque_z_side"][0] == pytest.approx(-6 * np.pi, rel=1e-3)


@pytest.mark.parametrize("settings, words", [
    (VACUUM, ["Walls/Vacuum", "not a sphere", "Pseudo-vacuum"]),
    (VACUUM | ANNULUS, ["Walls/Vacuum", "not a sphere", "Pseudo-vacuum"]),
    (SHELL | {"Walls/Vacuum": "inner"}, ["Walls/Vacuum", "open wall"]),
    (SHELL | SLIP | {"Walls/Vacuum": "inner", "Walls/Pseudo-vacuum": "inner"}, ["named twice"]),
    (SHELL | VACUUM | {"Physics/Model": "relaxation"}, ["Walls/Vacuum", "Physics/Model"]),
    ({"Mesh/Inner radius": 0.5}, ["Inner radius", "only a ball or a cylinder"]),
    (SHELL | {"Mesh/Radius": 0.5}, ["Inner radius", "below"]),
    (SHELL | {"Mesh/Radial cells": 2, "Mesh/Radial grading": 2}, ["at least 3"]),
    (SHELL | moving_refinement(0, 0.7, 0.5) | {"Mesh/Inner radius": 0.95}, ["inside out"])])
def test_refusals(run, settings, words):
    assert_one_error(run(None, settings | steps(1), status=2), *words)
