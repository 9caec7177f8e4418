"""The example, from its magnetogram to a relaxed field and its Q map."""

import re
import subprocess

import numpy as np
import pytest

from checks import drift
from program import ROOT, read_table


def test_the_field_relaxes_and_has_a_q_map(run):
    result = run(ROOT / "parameter_files" / "active_region.prm")
    assert "the force is balanced" in result.stdout and "Warning" not in result.stdout
    assert drift(result, "magnetic_helicity") < 1e-12

    # No field with this flux has less energy than the potential one.
    least = float(re.search(r"magnetic energy of (\S+)\.\n", result.stdout)[1])
    free = result["magnetic_energy"] - least
    assert 0 < free[-1] < free[0] / 2 and np.all(np.diff(free) < 0)

    subprocess.run([ROOT / "contrib" / "plot", "squashing", result.directory, "--pixels", "64",
                    "--window", "-1.3", "1.3", "-0.9", "0.9"], check=True)
    q = read_table(result.directory / "plots" / "squashing.csv")["q"]
    assert np.nanmin(q) == pytest.approx(2, abs=2e-5) and np.nanmax(q) > 10
