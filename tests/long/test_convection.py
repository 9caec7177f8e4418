"""The table of doc/verification.md for convection and dynamos. `pytest -s` prints its figures."""

import numpy as np
import pytest

from cases import ROUGH, cube, degree, moving_refinement, steps, tangle
from checks import adaptations, assert_within, drift
from convection import (NUSSELT_NUMBERS, ONSETS, SHELL, circular_couette, decay_in_a_vacuum,
                        heated_cavity, manufactured, onset, temperature)
from wall_flows import QUIET, SLIP


@pytest.mark.parametrize("name", ONSETS)
def test_the_onset(run, name):
    assert_within(f"Onset, {name}", onset(run, name, cells=8), 5e-4)


@pytest.mark.parametrize("ra", NUSSELT_NUMBERS)
def test_the_heated_cavity(run, ra):
    assert_within(f"Nusselt number at {ra}", heated_cavity(run, ra, ranks=2), 2e-3)


@pytest.mark.parametrize("p, cells", [(1, 16), (2, 8), (3, 6), (4, 4)])
def test_the_order(run, p, cells):
    coarse, fine = (run(None, manufactured(p, n) | steps(40, 0.005)) for n in (cells, 2 * cells))
    order = np.log2(coarse["error_t"][-1] / fine["error_t"][-1])
    assert_within(f"Order at degree {p}, less {p + 1}", order - (p + 1), 0.1)


@pytest.mark.parametrize("toroidal", [False, True])
def test_decay_in_a_vacuum(run, toroidal):
    assert_within(f"Decay, toroidal: {toroidal}", decay_in_a_vacuum(run, toroidal)[0], 1e-3)


def test_circular_couette_flow(run):
    assert_within("Torques", circular_couette(run), 3e-6)


@pytest.mark.parametrize("accuracy", [{}, ROUGH])
@pytest.mark.parametrize("mesh", [cube(4), SHELL | moving_refinement(0, 0.7, 0.6, every=50)])
def test_a_thousand_ideal_steps(run, mesh, accuracy):
    result = run(None, QUIET | SLIP | degree(2) | tangle() | mesh | accuracy | steps(1000, 0.002)
                 | temperature(Initial_value="2 + sin(3*x)*cos(2*y) + z*x",
                               Buoyancy_potential="z - x^2 - 3"))
    assert drift(result, "potential_energy") > 1e-3
    assert "Mesh/Cells" in mesh or len(adaptations(result)) > 10
    names = "total_energy", "magnetic_helicity", "heat", "temperature_variance"
    assert_within("Drifts", [drift(result, name) for name in names], 1e-11)
