"""Physics/Model = relaxation."""

import numpy as np
import pytest

from cases import DOMAINS, PERIODIC, cube, degree, refine_where, tangle
from checks import adaptations, assert_one_error, assert_same_rows, drift
from relaxations import (RELAX, SPREADS, TIED, UNTWISTS, arcade, assert_descends, limit, low_lou,
                         tube)


def test_a_tube_untwists_to_the_uniform_field(run):
    result = run(None, tube(UNTWISTS, 8))
    assert_descends(result)
    assert result["step"][-1] <= 80
    assert result["force_residual"][-1] <= 0.01 < result["force_residual"][-2]
    # Half the integral of q^2 r^2 exp(-2 r^2), and half the box's volume.
    assert result["free_energy"][0] == pytest.approx(np.pi**3 / 2, rel=0.01)
    assert result["magnetic_energy"] - result["free_energy"] == pytest.approx(144, rel=1e-8)
    assert result["free_energy"][-1] < 1e-3 * result["free_energy"][0]
    assert "free energy" in result.stdout and "the force is balanced" in result.stdout


def test_a_twist_spreads_along_its_tube(run):
    result = run(None, tube(SPREADS, 8) | {"Relaxation/Tolerance": 0.02})
    assert_descends(result)
    assert result["free_energy"][-1] == pytest.approx(1.22, rel=0.01)
    assert drift(result, "magnetic_helicity") < 1e-11


def test_a_force_free_arcade_stays_as_it_is(run):
    errors = [run(None, arcade(cells) | limit(40))["error_b"] for cells in (4, 8)]
    for error in errors:
        assert error.max() < 2 * error[0]
    assert errors[1].max() < errors[0].max() / 6


@pytest.mark.parametrize("ranks", [1, 3])
def test_it_stops_at_what_the_mesh_allows(run, ranks):
    result = run(None, low_lou(run.directory / "field.nc", 12) | limit(200), ranks=ranks)
    assert "has reached what this mesh allows" in result.stdout
    assert result["step"][-1] < 200
    assert result["force_residual"][-1] < 1.01 * result["force_residual"].min() < 0.15
    assert result["current_weighted_sine"][0] < 0.1


@pytest.mark.parametrize("field, sine", [
    ("1; 0; 0", 0), ("0; sin(x); cos(x)", 0), ("0; 0; 2 + cos(x)", 1),
    ("1; sin(x); cos(x)", np.sqrt(0.5))])
def test_the_current_weighted_sine(run, field, sine):
    result = run(None, sheet("force-free") | limit(1)
                 | {"Initial conditions/Magnetic field": field})
    assert result["current_weighted_sine"][0] == pytest.approx(sine, abs=5e-3)


def sheet(end_state):
    """B = b(x) e_z has only a magnetic pressure."""
    return RELAX | PERIODIC | degree(3) | {
        "Mesh/Cells": "6, 1, 1", "Initial conditions/Magnetic field": "0; 0; 1 + 0.5*cos(x)",
        "Relaxation/End state": end_state}


@pytest.mark.parametrize("method", ["conjugate gradients", "magneto-friction"])
def test_a_force_free_end_state_spreads_the_flux_evenly(run, method):
    result = run(None, sheet("force-free") | {
        "Relaxation/Method": method, "Relaxation/Tolerance": 1e-3,
        "Verification/Exact magnetic field": "0; 0; 1"})
    assert_descends(result)
    assert result["error_b"][-1] < 2e-3 * result["error_b"][0]


def test_a_pressure_holds_what_a_force_free_state_cannot(run):
    result = run(None, sheet("with pressure"))
    assert result["magnetic_energy"][-1] == pytest.approx(result["magnetic_energy"][0], rel=1e-11)
    assert "the force is balanced" in result.stdout


def test_with_pressure_bent_lines_straighten_and_keep_their_strength(run):
    bent = "x + 0.3*sin(z)"
    result = run(None, sheet("with pressure") | {
        "Mesh/Cells": "5, 1, 5", "Relaxation/Tolerance": 0.003,
        "Initial conditions/Magnetic field":
            f"-0.3*cos(z)*(1 + 0.5*cos({bent})); 0; 1 + 0.5*cos({bent})",
        "Verification/Exact magnetic field": "0; 0; 1 + 0.5*cos(x)"})
    assert_descends(result)
    assert result["error_b"][-1] < 0.03 * result["error_b"][0]


FIELD = {"Initial conditions/Magnetic field": tangle()["Initial conditions/Magnetic field"]}
HELIX = {"Initial conditions/Magnetic field": "-y*(2 + z); x*(2 + z); 1"}
SETTINGS = {
    "open box": cube(3) | degree(2) | FIELD,
    "periodic box, with pressure": PERIODIC | cube(3) | FIELD | degree(2) | {
        "Relaxation/End state": "with pressure"},
    "slip ball": DOMAINS["ball"] | HELIX | {"Walls/Slip": "all"},
    "tied and adaptive": cube(3) | HELIX | TIED | refine_where("0.12*t - z", every=3),
    "torus": DOMAINS["torus"],
    "pseudo-vacuum": cube(3) | degree(2) | HELIX | TIED | {"Walls/Pseudo-vacuum": "z_max"}}


@pytest.mark.parametrize("name", SETTINGS)
def test_any_domain_on_any_ranks_and_through_a_resume(run, name):
    settings = SETTINGS[name] | RELAX | {"Initial conditions/Velocity": "0; 0; 0",
                                         "Relaxation/Tolerance": 1e-4}
    whole = run(None, settings | limit(8))
    assert "Relaxation/Maximum steps is reached" in whole.stdout
    assert_descends(whole)
    assert whole["magnetic_energy"][-1] < 0.999 * whole["magnetic_energy"][0]
    helicity = np.abs(whole["magnetic_helicity"]).max()
    assert np.abs(whole["magnetic_helicity_defect"]).max() < 1e-11 * helicity
    assert name == "pseudo-vacuum" or drift(whole, "magnetic_helicity") < 1e-10
    assert bool(adaptations(whole)) == ("adaptive" in name)

    run(None, settings | limit(4), ranks=2, output="parts")
    parts = run(None, settings | limit(8), ranks=3, output="parts", flags=["--resume"])
    # Directions come from rough solves, so the path is not the same to round-off.
    assert_same_rows(parts, whole, 1e-8)


@pytest.mark.parametrize("settings, cause", [
    ({"Time stepping/Integrator": "gauss4"}, "midpoint"),
    ({"Walls/Moving": "z_max", "Walls/Velocity": "1; 0; 0"}, "no time"),
    ({"Discretization/Scheme": "edge field"}, "conservative scheme")])
def test_what_a_relaxation_cannot_do_is_refused(run, settings, cause):
    assert_one_error(run(None, RELAX | FIELD | settings, status=2), "Physics/Model", cause)
