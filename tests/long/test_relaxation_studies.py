"""Relaxations that take minutes."""

import numpy as np

from checks import drift
from program import ROOT
from relaxations import UNTWISTS, assert_descends, tube


def test_the_steps_do_not_grow_with_the_mesh(run):
    counts = []
    for cells in 8, 16:
        result = run(None, tube(UNTWISTS, cells), ranks=2)
        assert_descends(result)
        is_untwisted = result["free_energy"] < 1e-3 * result["free_energy"][0]
        counts.append(np.flatnonzero(is_untwisted)[0])
    assert counts[1] <= min(400, 1.5 * counts[0])


def test_the_hopf_field_ends_above_arnolds_bound(run):
    result = run(ROOT / "parameter_files" / "relaxed_hopf.prm", ranks=2)
    assert_descends(result)
    assert result["force_residual"][-1] <= 0.01
    assert drift(result, "magnetic_helicity") < 1e-11
    assert result["magnetic_energy"][-1] > result["arnold_bound"][-1] > 0
