"""The Hall term, rotation and the applied electric field, against exact solutions."""

import numpy as np
import pytest

from cases import (ABC, DAMPED, DOMAINS, HALL, PERIODIC, ROTATING, cube, degree, initial, reynolds,
                   scaled, steps)
from checks import DEFECTS, assert_balanced, assert_one_error, drift
from physics import GAUSS4, VOLUME, exact, hall_wave_error, inertial_wave_error, plane
from wall_flows import SLIP


@pytest.mark.parametrize("whistler", [False, True])
def test_hall_waves(run, whistler):
    error, result = hall_wave_error(run, whistler)
    assert abs(error) < 5e-3
    assert "Warning" not in result.stdout


@pytest.mark.parametrize("hand", [-1, 1])
def test_inertial_waves(run, hand):
    error, result = inertial_wave_error(run, hand)
    assert abs(error) < 2e-3
    assert drift(result, "total_energy") < 1e-11


def test_the_hall_term_keeps_the_hybrid_helicity_in_a_periodic_box(run):
    result = run(None, DOMAINS["periodic"] | degree(2) | HALL | steps(20)
                 | {"Physics/Coupling number": 0.7})
    assert drift(result, "cross_helicity") > 1e-4
    for name in ("total_energy", "magnetic_helicity", "hybrid_helicity"):
        assert drift(result, name) < 1e-11, name


def test_the_hybrid_helicity_of_a_beltrami_state(run):
    result = run(None, PERIODIC | cube(3) | degree(4) | HALL | initial(scaled(2, ABC), ABC)
                 | steps(0) | {"Physics/Coupling number": 0.5})
    assert result["hybrid_helicity"][0] == pytest.approx(3 * VOLUME * (2 + 0.1 * 4), rel=1e-4)


@pytest.mark.parametrize("settings", [DOMAINS["box"] | SLIP, DOMAINS["ball"]], ids=["slip", "ball"])
def test_neither_term_changes_the_energy_or_the_magnetic_helicity(run, settings):
    result = run(None, settings | HALL | ROTATING | steps(10, 0.002))
    assert drift(result, "total_energy") < 1e-11
    assert drift(result, "magnetic_helicity") < 1e-11
    assert_balanced(result)


def test_the_cfl_number_follows_the_whistlers(run):
    """Their frequency goes as k^2."""
    settings = initial("0; 0; 0", "1; 0.1*sin(x); 0") | steps(1, 0.05) | {
        "Physics/Hall parameter": 10, "Time stepping/CFL number": 0.5}
    results = [run(None, plane(n) | settings | {"Time stepping/End time": 0.02}) for n in (8, 16)]
    assert all("Retrying" not in result.stdout for result in results)
    assert 3 < results[0]["step_size"][1] / results[1]["step_size"][1] < 5


def test_a_plane_does_not_depend_on_its_thickness(run):
    settings = plane(4) | degree(2) | DAMPED | HALL | ROTATING | steps(3) | initial(
        "sin(y); sin(x); cos(x + y)", "sin(2*y); 0.3 + sin(x); 1 + cos(x)") | {
        "Physics/Applied electric field": "cos(y); sin(x); sin(x + y)"}
    thick, thin = (run(None, settings | {"Mesh/Upper corner": f"2*pi, 2*pi, {side}"})
                   for side in (1, 1e-4))
    for name in ("kinetic_energy", "damped_energy", "hybrid_helicity"):
        np.testing.assert_allclose(1e4 * thin[name], thick[name], rtol=1e-11, err_msg=name)
    np.testing.assert_allclose(thin["unresolved"], thick["unresolved"], rtol=1e-11)


def test_an_applied_field_holds_a_force_free_field_against_diffusion(run):
    field = "0; sin(x); cos(x)"
    result = run(None, plane(4) | degree(4) | reynolds(1, 2) | exact("0; 0; 0", field)
                 | {"Physics/Applied electric field": scaled(0.5, field)} | steps(10, 0.1))
    assert result["error_b"].max() < 2e-3 * np.sqrt(VOLUME)
    for defect in DEFECTS.values():
        assert np.abs(result[defect]).max() < 1e-11 * VOLUME, defect


def test_an_applied_field_that_varies_in_time_builds_a_field(run):
    field = "0; sin(x); cos(x)"
    result = run(None, plane(4) | degree(4) | GAUSS4 | exact("0; 0; 0", scaled("sin(t)", field))
                 | {"Physics/Applied electric field": scaled("cos(t)", field)} | steps(5, 0.2))
    assert result["error_b"].max() < 2e-3 * np.sqrt(VOLUME)
    assert result["magnetic_helicity"][-1] == pytest.approx(VOLUME * np.sin(1)**2, rel=5e-6)


@pytest.mark.parametrize("term", [DAMPED, HALL, ROTATING,
                                  {"Physics/Applied electric field": "y; 0; 0"}])
def test_the_comparison_schemes_refuse_them(run, term):
    result = run(None, DOMAINS["box"] | term | {"Discretization/Scheme": "edge field"}, status=2)
    assert_one_error(result, "edge field")
