"""The program agrees with solutions of the continuous equations and with published figures."""

import math

import numpy as np
import pytest

from cases import ABC, PERIODIC, abc, reynolds, scaled
from paper import PAPER, assert_errors_match, minres_counts
from program import ROOT

EXAMPLES = ROOT / "parameter_files"
VOLUME = (2 * math.pi)**3
NO_SNAPSHOTS = {"Output/Time between snapshots": "inf"}


def test_taylor_green_energies_of_spectraldns(run):
    result = run(EXAMPLES / "taylor_green.prm", {
        "Mesh/Cells": "4, 4, 4", "Time stepping/Step size": 0.01, "Time stepping/End time": 0.1,
        **NO_SNAPSHOTS})
    assert result["kinetic_energy"][-1] / VOLUME == pytest.approx(0.1245654, abs=1e-6)
    assert result["magnetic_energy"][-1] / VOLUME == pytest.approx(0.1246378, abs=1e-6)


@pytest.mark.parametrize("degree, cells", [(1, 12), (2, 12), (3, 4)])
def test_alfven_wave_converges_at_the_order_of_the_degree(run, degree, cells):
    # After a quarter of a period, a wave that stood still or ran backwards is wrong by its size.
    errors = []
    for n in (cells, 2 * cells):
        result = run(EXAMPLES / "alfven_wave.prm", {
            "Discretization/Degree": degree, "Mesh/Cells": f"{n}, {n}, 1",
            "Time stepping/End time": "pi/2/k", **NO_SNAPSHOTS})
        errors.append(np.array([result["error_b"][-1], result["error_u"][-1]]))
    assert np.log2(errors[0] / errors[1]) == pytest.approx([degree] * 2, abs=0.4)
    wave = 0.5 * math.sqrt(VOLUME)
    assert errors[1].max() < {1: 0.12, 2: 0.007, 3: 0.004}[degree] * wave


def test_abc_fields_decay_each_at_its_own_rate(run):
    result = run(None, {
        **PERIODIC, **reynolds(2, 5), **abc(0.5, 0.3), **NO_SNAPSHOTS,
        "Mesh/Cells": "4, 4, 4", "Discretization/Degree": 3,
        "Verification/Exact velocity": scaled("0.5*exp(-t/2)", ABC),
        "Verification/Exact magnetic field": scaled("0.3*exp(-t/5)", ABC),
        "Time stepping/Step size": 0.05, "Time stepping/End time": 1})
    u, b = 0.5 * np.exp(-result["time"] / 2), 0.3 * np.exp(-result["time"] / 5)
    squared_norm = 3 * VOLUME
    for name, expected in [("kinetic_energy", u * u / 2), ("magnetic_energy", b * b / 2),
                           ("magnetic_helicity", b * b), ("cross_helicity", u * b)]:
        np.testing.assert_allclose(result[name], squared_norm * expected, rtol=1e-3, err_msg=name)
    assert (result["error_u"] < 0.02 * u * math.sqrt(squared_norm)).all()
    assert (result["error_b"] < 0.02 * b * math.sqrt(squared_norm)).all()


@pytest.mark.parametrize("degree, levels", [(1, 2), (2, 1)])
def test_the_papers_solution_on_coarse_meshes(run, degree, levels):
    result = run(PAPER / "convergence.prm",
                 {"Discretization/Degree": degree, "Verification/Levels": levels})
    assert_errors_match(result, degree, levels)


def test_the_minres_count_is_flat(run):
    counts = minres_counts(run, {"Verification/Levels": 4})
    assert counts[32] <= 1.3 * counts[8]
