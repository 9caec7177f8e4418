"""Induction in a given flow."""

import numpy as np
import pytest

from cases import KINEMATIC, PERIODIC, cube, degree, initial, steps
from checks import assert_one_error
from physics import GAUSS4, VOLUME, plane, roberts_error
from wall_flows import QUIET

WAVE = plane(4) | degree(4) | KINEMATIC


def test_the_roberts_dynamo_on_a_coarse_mesh(run):
    error, result = roberts_error(run, {"Mesh/Cells": "4, 4, 2"} | steps(100, 0.5))
    assert abs(error) < 0.05
    assert np.ptp(result["kinetic_energy"]) < 1e-11 * result["kinetic_energy"][0]


def test_a_flow_that_varies_in_time_carries_a_field_of_any_strength(run):
    """The field's pressure would move the fluid of the full equations."""
    result = run(None, WAVE | GAUSS4 | steps(10, 0.1) | initial("2*t; 0; 0", "0; 0; 1e3*sin(x)") | {
        "Verification/Exact velocity": "2*t; 0; 0",
        "Verification/Exact magnetic field": "0; 0; 1e3*sin(x - t^2)"})
    assert result["error_u"].max() < 1e-11
    assert result["error_b"].max() < 5e-3 * 1e3 * np.sqrt(VOLUME / 2)


def test_the_fit_leaves_out_the_mean_field_and_survives_a_resume(run):
    settings = WAVE | GAUSS4 | initial("0; 0; 1", "0; 0; 5 + sin(x)") | {
        "Physics/Magnetic Reynolds number": 4}
    unbroken = run(None, settings | steps(8, 0.25))
    assert unbroken["growth_rate"][-1] == pytest.approx(-0.25, rel=1e-5)

    run(None, settings | steps(6, 0.25), output="out")
    resumed = run(None, settings | steps(8, 0.25), output="out", flags=["--resume"])
    np.testing.assert_allclose(resumed["growth_rate"], unbroken["growth_rate"], rtol=1e-11)


def test_the_flow_may_compress_the_field(run):
    """At first, dB/dt = -B div u."""
    result = run(None, WAVE | initial("sin(x); 0; 0", "0; 0; 1") | steps(1, 1e-3)
                 | {"Verification/Exact magnetic field": "0; 0; 1 - t*cos(x)"})
    assert "Warning" not in result.stdout
    assert result["error_b"][-1] < 1e-5 * np.sqrt(VOLUME / 2)


def test_the_cfl_number_knows_no_alfven_waves(run):
    settings = plane(4) | KINEMATIC | steps(1, 2) | {"Time stepping/CFL number": 0.5}
    weak, strong = (run(None, settings | initial("1; 0; 0", f"0; 0; {size}*sin(x)"))
                    for size in (1e-3, 1e3))
    assert weak["step_size"].tolist() == strong["step_size"].tolist()


def test_it_needs_the_conservative_scheme(run):
    result = run(None, KINEMATIC | {"Discretization/Scheme": "edge field"}, status=2)
    assert_one_error(result, "Physics/Model", "Discretization/Scheme")


DECAYING = PERIODIC | QUIET | KINEMATIC | degree(2) | cube(4) | initial(
    "0; 0; 0", "sin(z); cos(z); 0") | {"Physics/Magnetic Reynolds number": 1}


@pytest.mark.parametrize("settings, ranks", [
    ({}, 1), ({}, 3), ({"Solver/Tolerance": 1e-7}, 1),
    ({"Initial conditions/Magnetic field": "sin(z); cos(z); 100"}, 1)])
def test_round_off_has_no_growth_rate(run, settings, ranks):
    """The field decays at the rate 1, to the 0.8% that four cells leave."""
    result = run(None, DECAYING | steps(800, 0.1) | settings, ranks=ranks)
    np.testing.assert_allclose(result["growth_rate"][50:], -1, rtol=0.01)
    assert "nothing is left to fit" in result.stdout


def test_a_potential_field_at_rest_has_none(run):
    result = run(None, DECAYING | steps(10) | {"Initial conditions/Magnetic field": "1; 2; 3"})
    assert np.isnan(result["growth_rate"]).all()
