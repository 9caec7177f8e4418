"""A change of mesh keeps the invariants."""

import re

import numpy as np
import pytest

from cases import (DOMAINS, FORCED, ORBITS, abc, adapt, adaptive, cube, degree, initial,
                   moving_refinement, refine_where, steps)
from checks import (DEFECTS, adaptations, assert_balanced, assert_conserved, assert_same_rows,
                    drift)
from scenarios import assert_adapts_and_conserves

UNCORRECTED = {"Mesh/Adaptivity/Restore invariants": "false"}
FROM_THE_COARSE_MESH = {"Mesh/Adaptivity/Adapt initial mesh": "false"}


@pytest.mark.parametrize("domain", DOMAINS)
def test_twenty_adaptations(run, domain):
    result = run(None, adaptive(domain) | steps(22))
    assert_adapts_and_conserves(result)
    assert result["div_u"].max() <= 1e-11
    sizes = [float(size) for size in re.findall(r"relative size (\S+)", result.stdout)]
    assert len(sizes) == len(adaptations(result)) and 0 < max(sizes) < 0.5


@pytest.mark.parametrize("indicator", ["field jumps", "current"])
def test_indicators_follow_a_moving_field_within_the_budget(run, indicator):
    """A flux rope drifts through the periodic box."""
    bump = "exp(2*(cos(x) + cos(y) - 2))"
    rope = initial("3; 2; 0.5", f"-sin(y)*{bump}; sin(x)*{bump}; 0.2 + {bump}")
    result = run(None, DOMAINS["periodic"] | rope | adapt(indicator) | steps(50, 0.1) | {
        "Mesh/Cells": "8, 8, 1", "Mesh/Adaptivity/Maximum cells": 190})
    assert_adapts_and_conserves(result)
    assert result["cells"].max() <= 190


def test_the_budget_limits_refinement(run):
    settings = adapt("field jumps", levels=2) | cube(4) | steps(2)
    free = run("helical_box", settings)
    limited = run("helical_box", settings | {"Mesh/Adaptivity/Maximum cells": 200})
    assert 64 < limited["cells"].min() <= limited["cells"].max() <= 200 < free["cells"].min()


def test_the_balance_laws_hold_on_any_number_of_ranks(run):
    settings = adaptive("periodic") | FORCED | degree(2) | steps(3)
    serial, parallel = run(None, settings), run(None, settings, ranks=3)
    assert len(adaptations(serial)) == 3
    assert_balanced(parallel)
    assert_same_rows(parallel, serial, 1e-11)


def test_the_initial_adaptation_evaluates_the_formulas_anew(run):
    adapted = run("helical_box", cube(2) | refine_where("1", levels=2, every=9) | steps(1))
    assert_same_rows(adapted, run("helical_box", steps(1)), 1e-11)


def test_without_the_correction_the_defects_show_the_loss(run):
    result = run(None, adaptive("box") | UNCORRECTED | steps(3))
    assert "relative size" not in result.stdout
    for name, defect in DEFECTS.items():
        assert drift(result, name) > 1e-6
        np.testing.assert_allclose(result[defect], result[name] - result[name][0], atol=1e-13)
    assert result["div_b"].max() <= 1e-11


@pytest.mark.parametrize("domain", DOMAINS)
def test_pure_refinement_keeps_both_helicities_by_itself(run, domain):
    centre, orbit, _ = ORBITS[domain]
    front = refine_where(f"{centre} + {orbit}*(60*t - 1.3) - x")
    result = run(None, DOMAINS[domain] | front | UNCORRECTED | FROM_THE_COARSE_MESH | steps(3))
    assert len(adaptations(result)) >= 2
    assert drift(result, "magnetic_helicity") <= 1e-11
    assert drift(result, "cross_helicity") <= 1e-11


@pytest.mark.parametrize("domain, p", [("box", 1), ("box", 3), ("periodic", 2)])
def test_a_field_of_the_coarsest_mesh_passes_unchanged(run, domain, p):
    """The steps are too short to move B. Its distance from a polynomial serves as a fingerprint."""
    centre, orbit, radius = ORBITS[domain]
    moving = moving_refinement(centre, orbit, radius)
    moving["Mesh/Adaptivity/Formula"] = moving["Mesh/Adaptivity/Formula"].replace("*t)", "e8*t)")
    result = run(None, DOMAINS[domain] | moving | UNCORRECTED | FROM_THE_COARSE_MESH | degree(p)
                 | steps(5, 1e-10) | {"Initial conditions/Velocity": "0; 0; 0",
                                      "Verification/Exact magnetic field": "y*z/9; x/3; x*y/9"})
    assert len(adaptations(result)) == 5
    for name in ("magnetic_energy", "magnetic_helicity", "error_b"):
        assert drift(result, name) <= 1e-11, name


@pytest.mark.parametrize("settings", [
    adaptive("box"), DOMAINS["box"] | adapt("field jumps"), DOMAINS["box"] | adapt("current")])
def test_rest_stays_rest(run, settings):
    result = run(None, settings | initial("0; 0; 0", "0; 0; 0") | steps(3))
    for name in (*DEFECTS, *DEFECTS.values()):
        assert not result[name].any()


def test_zero_helicities_stay_zero(run):
    result = run("paper_vortex", cube(4) | moving_refinement(*ORBITS["box"]) | steps(5))
    assert len(adaptations(result)) == 5
    assert drift(result, "total_energy") <= 1e-11
    for name in ("magnetic_helicity", "cross_helicity"):
        assert np.abs(result[name]).max() <= 1e-11 * result["total_energy"][0]


def test_a_flow_without_field_keeps_its_energy(run):
    result = run(None, adaptive("box") | steps(4) | {"Initial conditions/Magnetic field": "0;0;0"})
    assert drift(result, "total_energy") <= 1e-11
    assert not result["magnetic_energy"].any()


def test_uniform_fields_stay_uniform(run):
    u, b = "0.5; -0.2; 0.1", "0.3; 0.2; 1"
    result = run(None, adaptive("periodic") | initial(u, b) | steps(5) | {
        "Verification/Exact velocity": u, "Verification/Exact magnetic field": b})
    assert len(adaptations(result)) == 5
    assert max(result["error_u"].max(), result["error_b"].max()) <= 1e-11
    assert np.abs(result["magnetic_helicity"]).max() <= 1e-11 * result["total_energy"][0]


@pytest.mark.parametrize("u", [0, 0.5, 1])
def test_a_beltrami_state_keeps_its_helicities_and_its_shape(run, u):
    """It has the least energy for its helicities, so cells are not merged if that needs more."""
    state = abc(u, 1)
    result = run(None, adaptive("periodic") | state | degree(2) | steps(5) | {
        "Verification/Exact magnetic field": state["Initial conditions/Magnetic field"]})
    coarse = run(None, DOMAINS["periodic"] | state | degree(2) | steps(0) | {
        "Verification/Exact magnetic field": state["Initial conditions/Magnetic field"]})
    assert len(adaptations(result)) >= 3
    for name in ("total_energy", "magnetic_helicity", "cross_helicity"):
        assert np.abs(result[name] - result[name][0]).max() <= 1e-11 * result["total_energy"][0]
    assert result["error_b"].max() < 1.5 * coarse["error_b"][0]


def test_gauss4_adapts_too(run):
    result = run(None, adaptive("torus") | steps(3) | {"Time stepping/Integrator": "gauss4"})
    assert len(adaptations(result)) == 3
    assert_conserved(result, div_b=1e-11)
