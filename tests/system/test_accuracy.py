"""Solver/Accuracy = discretization: fewer sweeps, with the same errors and invariants."""

import numpy as np
import pytest

from cases import (DOMAINS, HALL, KINEMATIC, PERIODIC, ROUGH, abc, adaptive, alfven_wave, cube,
                   degree, initial, reynolds, steps)
from checks import assert_balanced, assert_conserved, assert_one_error, assert_same_rows
from long_runs import assert_rough_run
from program import EXTENDED

SLIP = {"Walls/Slip": "all"}


def sweeps(result):
    return result["nonlinear_iterations"][1:].mean()


def both(run, settings, **options):
    return run(None, settings | ROUGH, **options), run(None, settings, **options)


@pytest.mark.parametrize("settings, ranks", [
    (DOMAINS["periodic"] | degree(3), 1),
    (DOMAINS["box"] | degree(2) | {"Time stepping/Integrator": "gauss4"}, 1),
    (DOMAINS["ball"], 3),
    (adaptive("periodic", every=10) | degree(2), 1)])
def test_the_invariants_stay_with_far_fewer_sweeps(run, settings, ranks):
    rough, exact = both(run, settings | steps(70), ranks=ranks)
    assert_conserved(rough)
    assert sweeps(rough) < 0.6 * sweeps(exact)
    assert 1e-9 < rough["correction"].max() < 1e-4
    assert "correction" not in exact.columns
    np.testing.assert_allclose(rough["kinetic_energy"], exact["kinetic_energy"], rtol=5e-6)


@pytest.mark.parametrize("integrator", ["midpoint", "gauss4", "backward euler"])
def test_an_error_in_time_grows_by_less_than_a_tenth(run, integrator):
    # A longer step of backward Euler is split, and how often would hang on the round-off.
    size = 0.05 if integrator == "backward euler" else 0.25
    rough, exact = both(run, alfven_wave() | degree(4) | steps(20, size) | {
        "Mesh/Cells": "6, 6, 1", "Time stepping/Integrator": integrator})
    assert_balanced(rough)
    assert sweeps(rough) < 0.6 * sweeps(exact)
    for name in ("error_u", "error_b"):
        assert rough[name][-1] == pytest.approx(exact[name][-1], rel=0.1)


@pytest.mark.parametrize("amplitude", [1e-3, 1e-7, 1e-11])
def test_a_weak_wave_on_a_strong_field(run, amplitude):
    result = run(None, PERIODIC | ROUGH | degree(4) | steps(40, 0.025) | initial(
        f"{amplitude}*sin(z); 0; 0", "0; 0; 1") | {"Mesh/Cells": "1, 1, 4"})
    energy = result["kinetic_energy"]
    np.testing.assert_allclose(energy / energy[0], np.cos(result["time"])**2, atol=6e-5)


def test_a_beltrami_state_sweeps_on(run):
    # The invariants' gradients are parallel here, so no small correction need exist.
    rough, exact = both(run, PERIODIC | cube(4) | degree(4) | abc(1, 0.5) | steps(40, 0.03))
    assert_balanced(rough)
    assert_same_rows(rough, exact, 1e-9)


def test_stiff_diffusion(run):
    # The step is over a thousand times the diffusion time of the shortest wave.
    result = run(None, PERIODIC | ROUGH | degree(4) | reynolds(1, 0.5) | steps(20, 0.1) | initial(
        "sin(z); 0; 0", "0; 1e-4*cos(z); 0") | {"Mesh/Cells": "1, 1, 64"})
    for name, rate in (("kinetic_energy", 1), ("magnetic_energy", 2)):
        factor = ((1 - 0.05 * rate) / (1 + 0.05 * rate))**(2 * result["step"])
        np.testing.assert_allclose(result[name], result[name][0] * factor, rtol=5e-5)


@pytest.mark.parametrize("seed", [1, 7, 17, 22, 37])
def test_random_combinations(run, seed):
    assert assert_rough_run(run, seed)


def test_a_resume_may_change_the_accuracy(run):
    settings = DOMAINS["ball"] | SLIP | degree(2) | HALL
    run(None, settings | ROUGH | steps(6), output="out")
    run(None, settings | steps(9), output="out", flags=["--resume"])
    resumed = run(None, settings | ROUGH | steps(12), output="out", flags=["--resume"])
    assert_balanced(resumed)
    assert_same_rows(resumed, run(None, settings | steps(12)), 1e-5)


@pytest.mark.parametrize("settings, words", [
    ({"Corruption/Victim": "flow", "Corruption/Time": 0.045}, ["Step 6:", "energy"]),
    ({"Corruption/Victim": "sign of the flow", "Corruption/Time": 0.045}, ["Step 6:", "cross"]),
    ({"Corruption/Victim": "mean potential", "Corruption/Time": 0.045}, ["Step 6:", "magnetic"]),
    ({"Corruption/Victim": "law", "Corruption/Time": 0.045}, ["energy"]),
    ({"Tracer/Initial value": "sin(x)", "Tracer/Leak": 1e-5}, ["Step 1:", "tracer"])])
def test_no_correction_hides_a_fault_for_long(run, settings, words):
    result = run(None, DOMAINS["periodic"] | ROUGH | steps(33) | settings, program=EXTENDED,
                 status=1)
    assert_one_error(result, "The result would be wrong", *words)


def test_a_tracer_keeps_its_norm(run):
    rough, exact = both(run, DOMAINS["periodic"] | KINEMATIC | degree(2) | steps(40) | {
        "Tracer/Initial value": "sin(x)"}, program=EXTENDED)
    assert sweeps(rough) < 0.6 * sweeps(exact)
    np.testing.assert_allclose(rough["squared_tracer"], rough["squared_tracer"][0], rtol=1e-13)


def test_a_run_that_sweeps_much_suggests_it_once(run):
    rough, exact = both(run, DOMAINS["periodic"] | degree(2) | steps(45, 0.1))
    assert exact.stdout.count("Solver/Accuracy = discretization") == 1
    assert "Solver/Accuracy" not in rough.stdout


def test_a_comparison_scheme_refuses_it(run):
    result = run(None, ROUGH | {"Discretization/Scheme": "edge field"}, status=2)
    assert_one_error(result, "Solver/Accuracy", "Discretization/Scheme")
