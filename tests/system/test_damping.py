"""A run that loses its resolution says so, and damping cures it without touching the helicity."""

import numpy as np
import pytest

from cases import (DAMPED, DOMAINS, KINEMATIC, PERIODIC, abc, adaptive, alfven_wave, cube, degree,
                   initial, reynolds, steps)
from checks import adaptations, drift
from physics import (GAUSS4, LOST, assert_only_energy_is_damped, exact, oblique_wave_error, plane,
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


@pytest.mark.parametrize("field", ["Velocity", "Magnetic field"])
@pytest.mark.parametrize("p, k", [(1, 1), (2, 1), (2, 3), (3, 3), (3, 5)])
def test_a_ripple_counts_about_as_much_on_flat_cells(run, field, p, k):
    """It runs along the long side, and no wall is near."""
    cubic, flat = (run(None, PERIODIC | degree(p) | steps(0) | {
        "Mesh/Cells": f"4, 4, {n}", f"Initial conditions/{field}": f"0; sin({k}*x + 1); 0"})
        ["unresolved"][0] for n in (4, 40))
    assert cubic > 1e-6
    assert 0.6 * cubic < flat < 1.001 * cubic


def test_a_steep_but_resolved_slope_on_flat_cells_is_no_ripple(run):
    wave = "0; sin(x)*sin(100*z); 0"
    result = run(None, PERIODIC | degree(2) | steps(0) | initial(wave, wave)
                 | {"Mesh/Upper corner": "2*pi, 2*pi, 0.02*pi", "Mesh/Cells": "8, 1, 8"})
    assert result["unresolved"][0] < 2e-3


@pytest.mark.parametrize("speed, settings, ranks", [
    (1, {}, 1), (1, {}, 3), (0.01, degree(2), 1), (1, KINEMATIC, 1)])
def test_a_potential_field_that_is_carried_along_does_not_warn(run, speed, settings, ranks):
    field = f"exp(-z)*cos(x - {speed}*t); 0; -exp(-z)*sin(x - {speed}*t)"
    result = run(None, degree(3) | exact(f"{speed}; 0; 0", field) | steps(50, 0.02) | {
        "Mesh/Upper corner": "2*pi, 1, 2", "Mesh/Cells": "12, 1, 6", "Walls/Moving": "all",
        "Mesh/Periodic directions": "x, y", "Walls/Velocity": f"{speed}; 0; 0"} | settings,
        ranks=ranks)
    assert result["error_b"].max() < 0.02
    assert "Warning" not in result.stdout


@pytest.mark.parametrize("ranks", [1, 3])
def test_no_change_of_mesh_adds_energy_to_a_field_at_rest(run, ranks):
    result = run(None, adaptive("periodic", every=2) | degree(2) | abc(0, 1) | DAMPED | steps(12),
                 ranks=ranks)
    assert "no cells are merged" in result.stdout and adaptations(result)
    assert np.diff(result["total_energy"]).max() < 0
    assert drift(result, "magnetic_helicity") < 1e-12


def test_the_shortest_wave_is_all_unresolved(run):
    saw = "0; abs(mod(4*x/pi, 2) - 1) - 0.5; 0"
    result = run(None, plane(8) | degree(1) | initial(saw, "0; 0; 0") | steps(1))
    assert result["unresolved"][0] == pytest.approx(1, abs=1e-11)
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
