"""The temperature: its laws, exact solutions, and what it is refused with."""

import numpy as np
import pytest

from cases import (DAMPED, ROUGH, cube, degree, moving_refinement, refine_where, reynolds, steps,
                   tangle)
from checks import adaptations, assert_one_error, assert_same_rows, drift
from convection import ANNULUS, R, SHELL, heated_cavity, manufactured, onset, temperature
from outputs import read_snapshot, snapshots
from wall_flows import QUIET, SLIP

BLOB = temperature(Initial_value="2 + sin(3*x)*cos(2*y) + z*x", Buoyancy_potential="z - x^2 - 3")
STIRRED = QUIET | SLIP | degree(2) | tangle() | BLOB
SLAB = SLIP | degree(3) | {"Mesh/Cells": "1, 1, 4", "Mesh/Periodic directions": "x, y"}


def assert_laws_hold(result, bound=1e-12):
    for defect, size in [("energy_defect", "total_energy"), ("heat_defect", "heat"),
                         ("temperature_defect", "heat")]:
        assert np.abs(result[defect]).max() < bound * np.abs(result[size]).max(), defect


@pytest.mark.parametrize("settings, ranks", [
    (cube(3), 1), (cube(3) | ROUGH | degree(1), 2), (ANNULUS | ROUGH, 1),
    (SHELL | {"Time stepping/Integrator": "gauss4"} | moving_refinement(0, 0.7, 0.6, every=3), 3)])
def test_an_ideal_run_keeps_the_heat_the_variance_and_the_energy(run, settings, ranks):
    result = run(None, STIRRED | steps(12) | settings, ranks=ranks)
    assert drift(result, "potential_energy") > 1e-4
    for name in "total_energy", "heat", "temperature_variance", "magnetic_helicity":
        assert drift(result, name) < 1e-11, name
    assert len(adaptations(result)) >= 2 * (ranks == 3)


@pytest.mark.parametrize("settings", [
    {}, ROUGH | DAMPED, {"Time stepping/Integrator": "backward euler", "Mesh/Warp": 0.03}])
def test_the_heat_changes_by_what_the_walls_and_the_source_bring(run, settings):
    result = run(None, STIRRED | cube(3) | reynolds(20, 30) | steps(8) | settings | temperature(
        Diffusivity=0.3, Source=2, Fixed_walls="x_min, z_max", Wall_value="2 + y*cos(9*t)",
        Wall_flux="0.5"), ranks=2)
    assert_laws_hold(result)
    np.testing.assert_allclose(result["heat_flux_y_min"], 0.5, 1e-12)
    fluxes = sum(values for name, values in result.columns.items() if "heat_flux" in name)
    np.testing.assert_allclose(np.diff(result["heat"]) / 0.01, 2 + fluxes[1:], 0,
                               1e-3 if "Solver/Accuracy" in settings else 1e-9)


def test_the_zeros_of_the_temperature_and_the_potential_do_not_matter(run):
    settings = STIRRED | SHELL | steps(6)
    plain, shifted = run(None, settings), run(None, settings | temperature(
        Initial_value="300 + sin(3*x)*cos(2*y) + z*x", Buoyancy_potential="z - x^2 + 1000"))
    for name in "kinetic_energy", "magnetic_energy", "temperature_variance":
        np.testing.assert_allclose(shifted[name], plain[name], 1e-8)


def test_a_stratified_fluid_rests_on_its_hydrostatic_pressure(run):
    result = run(None, SLAB | steps(3) | {"Diagnostics/Probes": "a: 0.5, 0.5, 0.3"} | temperature(
        Initial_value="1 + z", Buoyancy_potential="6*z"))
    _, points, fields = read_snapshot(snapshots(result.directory)[-1][1])
    z = points[:, 2]
    assert result["kinetic_energy"].max() < 1e-25 and "Warning" not in result.stdout
    np.testing.assert_allclose(fields["temperature"], 1 + z, 1e-6)
    np.testing.assert_allclose(fields["pressure"], 6 * z + 3 * z**2 - 4, 0, 1e-6)
    assert result["temperature_a"][-1] == pytest.approx(1.3, abs=1e-12)


def test_a_gravity_wave_has_its_frequency_and_limits_the_step(run):
    """With N = 10 and equal wave numbers along x and z, the flow is next at rest at t = 0.444."""
    result = run(None, QUIET | SLIP | degree(3) | temperature(
        Initial_value="z + 1e-5*cos(pi*x)*sin(pi*z)", Buoyancy_potential="100*z") | {
        "Mesh/Cells": "3, 1, 3", "Mesh/Periodic directions": "y", "Time stepping/Step size": 1,
        "Time stepping/End time": 0.45, "Time stepping/CFL number": 0.2})
    assert 0.016 < result["step_size"][1] <= 0.02
    exact = 100 * 1e-10 / 8 * np.sin(10 / np.sqrt(2) * result["time"])**2
    np.testing.assert_allclose(result["kinetic_energy"], exact, 0, 8e-3 * exact.max())


@pytest.mark.parametrize("p, cells", [(1, 8), (2, 4), (3, 3)])
def test_the_order_of_a_manufactured_solution(run, p, cells):
    coarse, fine = (run(None, manufactured(p, n)) for n in (cells, 2 * cells))
    assert np.log2(coarse["error_t"][-1] / fine["error_t"][-1]) > p + 0.7
    assert_laws_hold(fine, 1e-10)


def test_a_mesh_study_has_the_temperatures_order(run):
    result = run(None, manufactured(2, 2) | steps(1) | {
        "Verification/Study": "mesh", "Verification/Levels": 2})
    assert result.table("convergence.csv")["order_t"][-1] > 2.5


@pytest.mark.parametrize("solver", ["direct", "iterative"])
@pytest.mark.parametrize("shape, outer, flux", [
    (SHELL, "surface", 4 * np.pi), (ANNULUS, "side", 2 * np.pi / np.log(2))])
def test_conduction_between_curved_walls(run, shape, outer, flux, solver):
    result = run(None, QUIET | SLIP | shape | degree(3) | reynolds(1, 1) | temperature(
        Diffusivity=1, Fixed_walls=f"inner, {outer}",
        Wall_value=f"{R if shape is SHELL else 'hypot(x, y)'} < 0.7") | {
        "Physics/Model": "steady", "Solver/Newton solver": solver})
    assert result["heat_flux_inner"][-1] == pytest.approx(flux, rel=0.02)
    assert result[f"heat_flux_{outer}"][-1] == pytest.approx(-result["heat_flux_inner"][-1], 1e-7)


def test_long_steps_heat_an_insulated_ball_evenly(run):
    result = run(None, QUIET | SLIP | degree(2) | steps(6, 100) | temperature(
        Initial_value="x", Diffusivity=1, Source=0.01) | {
        "Mesh/Geometry": "ball", "Mesh/Refinements": 1,
        "Time stepping/Integrator": "backward euler"})
    assert result["temperature_variance"][-1] < 1e-20 and "Retrying" not in result.stdout
    assert result["heat"][-1] == pytest.approx(6 * 4 * np.pi / 3, rel=5e-3)


def test_the_onset_of_convection_in_a_field(run):
    assert abs(onset(run, "no-slip, field")) < 5e-4


def test_the_heated_cavity(run):
    assert abs(heated_cavity(run, 1e3, {"Mesh/Cells": "4, 1, 4", "Mesh/Grading": "1, 1, 1"})) < 1e-3


def test_radial_gravity_does_not_spin_a_disc(run):
    """No torque acts between slip walls, so the steady state is the one that time steps reach."""
    disc = QUIET | SLIP | degree(4) | reynolds(1, 1) | temperature(
        Buoyancy_potential="10*(x^2 + y^2)", Diffusivity=1, Fixed_walls="all",
        Wall_value="x + x*y + exp(0.7*x + 1.3*y)") | {
        "Mesh/Geometry": "cylinder", "Mesh/Length": 1, "Mesh/Periodic directions": "z"}
    steady = run(None, disc | {"Physics/Model": "steady"})
    timed = run(None, disc | steps(40, 0.05) | {"Time stepping/Integrator": "backward euler"})
    assert steady["kinetic_energy"][-1] == pytest.approx(timed["kinetic_energy"][-1], rel=0.01)


def test_a_uniform_temperature_stays_so_on_a_curved_mesh_that_changes(run):
    result = run(None, QUIET | SLIP | SHELL | degree(3) | steps(3) | moving_refinement(0, 0.7, 0.6)
                 | temperature(Initial_value=300, Diffusivity=1, Fixed_walls="all", Wall_value=300))
    assert len(adaptations(result)) == 3 and "Warning" not in result.stdout
    assert np.abs(result["heat_flux_inner"]).max() < 1e-6
    assert np.abs(result["heat_defect"]).max() < 1e-12 * result["heat"][0]


@pytest.mark.parametrize("zero", [0, 300])
def test_a_run_is_not_steady_before_its_heat_has_spread(run, zero):
    result = run(None, QUIET | SLAB | reynolds(1, 1) | steps(400, 20) | temperature(
        Diffusivity=1e-3, Fixed_walls="z_min", Initial_value=zero, Wall_value=zero + 1) | {
        "Time stepping/Integrator": "backward euler", "Time stepping/Steady tolerance": 0.01})
    assert "are steady" in result.stdout and 0.99 < result["heat"][-1] - zero < 0.999


def test_a_resume_with_another_gravity_makes_no_defect(run):
    settings = STIRRED | cube(2) | temperature(Diffusivity=0.1, Fixed_walls="z_min", Wall_value=2)
    unbroken = run(None, settings | steps(4))
    run(None, settings | steps(2), output="out", ranks=2)
    resumed = run(None, settings | steps(4), output="out", flags=["--resume"])
    assert_same_rows(resumed, unbroken, 1e-11)
    np.testing.assert_allclose(resumed["heat_flux_z_min"], unbroken["heat_flux_z_min"], 1e-8)
    assert_laws_hold(run(None, settings | steps(6) | temperature(
        Buoyancy_potential="5*z - 9", Wall_value=3), output="out", flags=["--resume"]))

    later = run(None, settings | steps(1) | degree(3) | {
        "Initial conditions/Earlier run": unbroken.directory})
    assert later["temperature_variance"][0] == pytest.approx(unbroken["temperature_variance"][-1])


def test_the_mesh_and_the_column_unresolved_follow_the_temperature(run):
    front = QUIET | SLIP | cube(4) | degree(2) | steps(1) | temperature(
        Initial_value="tanh(30*(z - 0.4))")
    coarse, smooth = run(None, front), run(None, front | temperature(Initial_value="sin(2*z)"))
    adapted = run(None, front | refine_where("", 2) | {
        "Mesh/Adaptivity/Indicator": "field jumps", "Mesh/Adaptivity/Formula": 0})
    assert smooth["unresolved"][0] < 1e-4 and coarse["unresolved"][0] > 2e-3
    assert adapted["cells"][0] < 16**3 / 3
    assert adapted["unresolved"][0] < coarse["unresolved"][0] / 30


@pytest.mark.parametrize("settings, words", [
    ({"Walls/Slip": "z_min, z_max"}, ["Temperature", "'x_min' is an open wall"]),
    ({"Mesh/Periodic directions": "z"}, ["Buoyancy potential", "periodic sides"]),
    (temperature(Buoyancy_potential="z*t"), ["Buoyancy potential", "may not contain t"]),
    (temperature(Fixed_walls="z_min"), ["Fixed walls", "diffusivity"]),
    (temperature(Fixed_walls="floor", Diffusivity=1), ["Fixed walls", "floor"]),
    (temperature(Fixed_walls="all", Diffusivity=1, Wall_value="1/z"), ["Wall value", "z = 0"]),
    (temperature(Diffusivity=-1), ["Diffusivity"]),
    ({"Physics/Model": "kinematic"}, ["Temperature/Initial value", "Physics/Model"]),
    ({"Physics/Model": "relaxation"}, ["Temperature/Initial value", "Physics/Model"])])
def test_refusals(run, settings, words):
    assert_one_error(run(None, STIRRED | cube(2) | steps(1) | settings, status=2), *words)
