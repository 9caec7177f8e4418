"""A run that loses its resolution says so, and damping cures it without touching the helicity."""

import numpy as np
import pytest

from cases import (DAMPED, DOMAINS, PERIODIC, abc, adaptive, alfven_wave, cube, degree, initial,
                   reynolds, steps)
from checks import adaptations
from physics import (GAUSS4, LOST, assert_only_energy_is_damped, oblique_wave_error, plane,
                     steady_error)
from wall_flows import SLIP


@pytest.mark.parametrize("name, bound", [("guide field", 0.08), ("axial flow", 0.05)])
def test_a_steady_vortex_needs_damping(run, name, bound):
    error, plain = steady_error(run, name, 8, {})
    assert error > 0.5
    assert plain.stdout.count(LOST) == 1 and "Damping = 0.3" in plain.stdout
    assert "damped_energy" not in plain.columns

    error, damped = steady_error(run, name, 8, DAMPED)
    assert error < bound
    assert "Warning" not in damped.stdout


@pytest.mark.parametrize("p, cells", [(2, 8), (3, 4), (4, 2)])
def test_an_oblique_wave_needs_damping(run, p, cells):
    (error, plain), (smaller, damped) = (
        oblique_wave_error(run, p, cells, settings | steps(50, 0.02)) for settings in ({}, DAMPED))
    assert LOST in plain.stdout and "Warning" not in damped.stdout
    assert smaller < error / 1.5


@pytest.mark.parametrize("p, cells", [(1, 16), (2, 8), (3, 4), (4, 3)])
def test_a_resolved_wave_does_not_warn(run, p, cells):
    result = run(None, alfven_wave() | plane(cells) | degree(p) | steps(20, 0.05))
    assert "Warning" not in result.stdout
    assert 0 < result["unresolved"].max() < 0.02


def test_the_shortest_wave_is_all_unresolved(run):
    saw = "0; abs(mod(4*x/pi, 2) - 1) - 0.5; 0"
    result = run(None, plane(8) | degree(1) | initial(saw, "0; 0; 0") | steps(1))
    assert result["unresolved"][0] == pytest.approx(1, abs=1e-6)
    assert LOST not in result.stdout


@pytest.mark.parametrize("n_steps, warns", [(3, True), (20, False)])
def test_a_run_from_rest_may_start_with_a_thin_layer(run, n_steps, warns):
    result = run(None, degree(2) | reynolds(10, 10) | steps(n_steps, 0.002) | {
        "Mesh/Cells": "1, 1, 4", "Mesh/Periodic directions": "x, y", "Walls/No-slip": "z_max",
        "Walls/Moving": "z_min", "Walls/Velocity": "1; 0; 0"})
    assert result["unresolved"][1] > 0.02
    assert (LOST in result.stdout) == warns == (result["unresolved"][-1] > 0.02)


def test_a_resumed_run_does_not_warn_again(run):
    first = steady_error(run, "guide field", 4, steps(30), output="out")[1]
    second = steady_error(run, "guide field", 4, steps(35), output="out", flags=["--resume"])[1]
    assert LOST in first.stdout and LOST not in second.stdout


@pytest.mark.parametrize("settings", [
    DOMAINS["periodic"] | degree(2) | GAUSS4,
    DOMAINS["box"] | degree(2) | SLIP,
    DOMAINS["ball"] | degree(1),
    adaptive("periodic", every=3)], ids=["periodic", "slip", "ball", "adaptive"])
def test_only_energy_is_damped(run, settings):
    result = run(None, settings | DAMPED | steps(10))
    assert_only_energy_is_damped(result)
    assert bool(adaptations(result)) == ("Mesh/Adaptivity/Formula" in settings)


def test_stiff_damping_needs_no_smaller_step(run):
    result = run(None, DOMAINS["periodic"] | degree(2) | steps(3, 0.05)
                 | {"Discretization/Damping": 30})
    assert "Retrying" not in result.stdout
    assert_only_energy_is_damped(result)


def test_damping_spares_a_resolved_field(run):
    """At degree p, it takes energy from a smooth field at the order 2 p - 1."""
    lost = [run(None, PERIODIC | cube(n) | degree(2) | abc(0.5, 1) | DAMPED | steps(1))
            ["damped_energy"][-1] for n in (4, 8)]
    assert np.log2(lost[0] / lost[1]) > 2.7
