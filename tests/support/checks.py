"""What many tests ask of a run's diagnostics."""

import re

import numpy as np

from program import REFERENCE, read_table

DEFECTS = {
    "total_energy": "energy_defect",
    "magnetic_helicity": "magnetic_helicity_defect",
    "cross_helicity": "cross_helicity_defect",
}


def drift(result, name):
    """The largest change of a column, relative to its first value."""
    values = result[name]
    assert abs(values[0]) > 1e-4 * result["total_energy"][0], f"{name} is too small to test"
    return np.abs(values / values[0] - 1).max()


def assert_conserved(result, tolerance=1e-11, div_b=1e-12):
    """The three invariants stay, while energy moves between flow and field."""
    assert drift(result, "magnetic_energy") > 1e-5
    for name in DEFECTS:
        assert drift(result, name) <= tolerance, name
    assert result["div_b"].max() <= div_b


def assert_balanced(result, tolerance=1e-11):
    """Each defect is small beside the largest value of its invariant."""
    for name, defect in DEFECTS.items():
        assert np.abs(result[defect]).max() <= tolerance * np.abs(result[name]).max(), name


def assert_matches_reference(result, case, last_step=None, tolerance=1e-9):
    """Relative to the initial energy, in all rows of the reference up to `last_step`."""
    expected = read_table(REFERENCE / f"{case}.csv")
    steps = expected.pop("step").astype(int)
    steps = steps[steps <= (last_step or steps[-1])]
    assert result["step"][-1] == steps[-1]
    scale = expected["kinetic_energy"][0] + expected["magnetic_energy"][0]
    for name, values in expected.items():
        if np.isnan(values).all():
            continue
        assert np.abs(result[name][steps] - values[:len(steps)]).max() <= tolerance * scale, name


def assert_same_rows(result, expected, tolerance):
    """The same steps on the same meshes, with values equal relative to the energy."""
    for name in ("step", "cells", "unknowns"):
        assert result[name].tolist() == expected[name].tolist(), name
    for name in ("time", "step_size"):
        np.testing.assert_allclose(result[name], expected[name], rtol=tolerance, err_msg=name)
    scale = expected["total_energy"].max()
    for name in ("kinetic_energy", "magnetic_energy", *DEFECTS, *DEFECTS.values()):
        assert np.abs(result[name] - expected[name]).max() <= tolerance * scale, name


def assert_within(name, error, bound):
    """`pytest -s` prints the error, for the tables of the manual."""
    print(f"\n{name}: {error}")
    assert np.abs(error).max() < bound


def assert_one_error(result, *words):
    """One message, however many ranks failed, that has all the words."""
    assert len(re.findall("^Error", result.stderr, re.MULTILINE)) == 1, result.stderr
    for word in words:
        assert word in result.stderr


def adaptations(result):
    """The numbers of cells before and after each change of mesh."""
    found = re.findall(r"adapted from (\d+) to (\d+) cells", result.stdout)
    return [(int(before), int(after)) for before, after in found]
