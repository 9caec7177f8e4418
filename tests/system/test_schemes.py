"""The two comparison schemes solve the equations, and lose what the conservative one keeps."""

from math import pi

import numpy as np
import pytest
from pytest import approx

from checks import assert_conserved, assert_same_rows, drift

SHORT = {
    "Mesh/Cells": "4, 4, 4",
    "Time stepping/Step size": 0.01,
    "Time stepping/End time": 0.04,
    "Output/Time between snapshots": "inf",
}
STOKES = {**SHORT, "Discretization/Scheme": "stokes pair"}


def assert_defect_is_pollution(result):
    pollution = result["helicity_pollution"]
    scale = np.abs(result["magnetic_helicity"]).max()
    assert np.abs(pollution).max() > 1e-6 * scale
    assert np.abs(result["magnetic_helicity_defect"] - pollution).max() <= 1e-11 * scale
    assert np.abs(result["energy_defect"]).max() <= 1e-11 * result["total_energy"].max()
    assert result["div_b"].max() <= 1e-12
    assert result["div_u"].max() <= 1e-11


@pytest.fixture(scope="module")
def stokes(shared_run):
    return shared_run("helical_box", STOKES)


@pytest.mark.parametrize("ranks", [1, 2])
def test_only_the_conservative_scheme_keeps_the_helicities(run, ranks):
    assert_conserved(run("helical_box", SHORT, ranks=ranks))
    for scheme in ("edge field", "stokes pair"):
        result = run("helical_box", {**SHORT, "Discretization/Scheme": scheme}, ranks=ranks)
        assert drift(result, "total_energy") <= 1e-11, scheme
        assert drift(result, "magnetic_helicity") > 1e-6, scheme
        assert drift(result, "cross_helicity") > 1e-6, scheme


def test_change_in_helicity_is_the_pollution_term(stokes):
    assert_defect_is_pollution(stokes)


@pytest.mark.parametrize("case, settings", [
    ("helical_box", {"Physics/Fluid Reynolds number": 0.5, "Physics/Magnetic Reynolds number": 20,
                     "Physics/Coupling number": 2, "Physics/Body force": "y*t; z; x*y",
                     "Mesh/Cells": "3, 4, 5", "Time stepping/Integrator": "gauss4"}),
    ("periodic_guide_field", {"Discretization/Degree": 1})])
def test_pollution_term_beside_other_terms(run, case, settings):
    result = run(case, {**STOKES, **settings})
    assert "Retrying" not in result.stdout
    assert_defect_is_pollution(result)


def test_resume_on_two_ranks(run, stokes):
    run("helical_box", {**STOKES, "Time stepping/End time": 0.02}, output="out")
    result = run("helical_box", STOKES, output="out", flags=["--resume"], ranks=2)
    assert_same_rows(result, stokes, 1e-11)
    assert_defect_is_pollution(result)


def test_stokes_pair_converges(run):
    table = run(None, {
        **STOKES, "Mesh/Cells": "6, 6, 6", "Verification/Manufactured solution": "unit size",
        "Verification/Study": "mesh", "Verification/Levels": 2,
        "Physics/Fluid Reynolds number": 10, "Physics/Magnetic Reynolds number": 10,
        "Time stepping/Step size": 0.02}).table("convergence.csv")
    # B of degree 1 limits the order of all fields.
    assert table["order_b"][-1] == approx(1, abs=0.2)
    assert table["order_u"][-1] > 1
    assert table["order_p"][-1] > 0.6


def test_flow_sticks_to_the_walls(run):
    # The first mode of a channel decays as exp(-pi^2 t / Re); the midpoint rule's factor is known.
    result = run(None, {
        **STOKES, "Mesh/Periodic directions": "x, y", "Mesh/Cells": "1, 1, 8",
        "Physics/Fluid Reynolds number": 0.5, "Initial conditions/Velocity": "sin(pi*z); 0; 0"})
    half = 0.01 * pi**2
    assert result["kinetic_energy"] == approx(
        ((1 - half) / (1 + half))**(2 * result["step"]) / 4, rel=2e-4)


def test_cross_helicity_defect_is_an_error_of_the_mesh(run):
    defects = [run(None, {
        **STOKES, "Mesh/Periodic directions": "x, y, z", "Mesh/Cells": f"1, 1, {n}",
        "Physics/Fluid Reynolds number": 10, "Physics/Magnetic Reynolds number": 20,
        "Physics/Body force": "5*sin(2*pi*z); 0; 0",
        "Initial conditions/Velocity": "sin(2*pi*z); 0; 0",
        "Initial conditions/Magnetic field": "sin(2*pi*z); cos(2*pi*z); 1",
    })["cross_helicity_defect"][-1] for n in (8, 16)]
    assert defects[0] / defects[1] == approx(4, rel=0.15)


def test_force_accelerates_one_cell_without_walls(run):
    result = run(None, {**STOKES, "Mesh/Periodic directions": "x, y, z", "Mesh/Cells": "1, 1, 1",
                        "Physics/Body force": "0; 3; 4"})
    assert result["kinetic_energy"] == approx((5 * result["time"])**2 / 2, rel=1e-11)


@pytest.mark.parametrize("name, value", [
    ("Mesh/Cells", "1, 1, 4"), ("Discretization/Degree", 2), ("Verification/Study", "minres")])
def test_stokes_pair_refuses_by_name(run, name, value):
    result = run("helical_box", {**STOKES, name: value}, status=2)
    assert name in result.stderr and "stokes pair" in result.stderr
