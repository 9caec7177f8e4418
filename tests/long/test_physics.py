"""The table of doc/verification.md for the further physics. `pytest -s` prints its figures."""

import numpy as np
import pytest

from cases import (DAMPED, DOMAINS, HALL, ORBITS, adaptive, cube, degree, initial,
                   moving_refinement, steps)
from checks import adaptations, drift
from physics import (LOST, assert_only_energy_is_damped, hall_wave_error,
                     inertial_wave_error, oblique_wave_error, roberts_error, steady_error,
                     tearing_error)
from wall_flows import QUIET


@pytest.mark.parametrize("name", ["guide field", "axial flow"])
def test_a_steady_vortex_on_twice_the_cells(run, name):
    plain, damped = (steady_error(run, name, 16, settings) for settings in ({}, DAMPED))
    print(f"\n{name}: {plain[0]}, damped {damped[0]}")
    assert damped[0] < 0.015
    assert LOST in plain[1].stdout and LOST not in damped[1].stdout


@pytest.mark.parametrize("p, cells", [(2, 8), (3, 6), (4, 4)])
def test_the_order_of_a_damped_oblique_wave(run, p, cells):
    coarse, fine = (oblique_wave_error(run, p, n, DAMPED)[0] for n in (cells, 2 * cells))
    print(f"\nDegree {p}: {coarse}, {fine}, order {np.log2(coarse / fine)}")
    assert np.log2(coarse / fine) > p - 0.3


@pytest.mark.parametrize("file, settings", [
    (None, DOMAINS["periodic"] | degree(2)), ("slip_box", cube(3) | degree(2)),
    (None, adaptive("periodic", every=47)),
    ("slip_box", cube(4) | moving_refinement(*ORBITS["box"], every=47))],
    ids=["periodic", "slip", "adaptive", "adaptive slip"])
def test_a_thousand_damped_steps(run, file, settings):
    result = run(file, settings | DAMPED | QUIET | steps(1000, 0.001))
    print(f"\nHelicity: {drift(result, 'magnetic_helicity')}, "
          f"damped {result['damped_energy'][-1] / result['total_energy'][0]}")
    assert len(adaptations(result)) >= (20 if "Mesh/Adaptivity/Formula" in settings else 0)
    assert_only_energy_is_damped(result)


def test_damping_to_rest_on_a_mesh_that_changes(run):
    field = "sin(z) + cos(y) + sin(2*y); sin(x) + cos(z) + cos(2*x); sin(y) + cos(x)"
    result = run(None, adaptive("periodic", every=47) | initial("0; 0; 0", field) | DAMPED | QUIET
                 | steps(3000, 0.03))
    assert "no cells are merged" in result.stdout
    assert result["kinetic_energy"][-1] < 1e-2 * result["magnetic_energy"][-1]
    assert np.diff(result["total_energy"]).max() < 0
    assert drift(result, "magnetic_helicity") < 1e-11


def test_a_thousand_steps_with_the_hall_term(run):
    result = run(None, DOMAINS["periodic"] | degree(2) | HALL | QUIET | steps(1000, 0.002))
    drifts = [drift(result, name)
              for name in ("total_energy", "magnetic_helicity", "hybrid_helicity")]
    print("\nDrifts:", drifts)
    assert max(drifts) < 1e-11


@pytest.mark.parametrize("wave, branch", [(hall_wave_error, False), (hall_wave_error, True),
                                          (inertial_wave_error, -1), (inertial_wave_error, 1)])
def test_frequencies(run, wave, branch):
    error = wave(run, branch)[0]
    print(f"\n{wave.__name__} {branch}: {error}")
    assert abs(error) < 2e-3


@pytest.mark.parametrize("growth, bound", [(roberts_error, 0.01), (tearing_error, 0.05)])
def test_growth_rates(run, growth, bound):
    error, result = growth(run, {})
    print(f"\n{growth.__name__}: {error}")
    assert abs(error) < bound
    assert "Warning" not in result.stdout
