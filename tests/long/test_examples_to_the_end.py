"""The examples that step in time run to their ends, and keep their resolution."""

import numpy as np
import pytest

from checks import drift
from physics import spectra
from wall_flows import EXAMPLES, QUIET

# test_physics.py runs the first two, and the third has a test below.
ELSEWHERE = {"roberts_dynamo", "tearing_mode", "helical_turbulence"}
# A study, and a run from a measured field.
LEFT_OUT = {"unit_size", "active_region"}
NAMES = sorted(path.stem for path in EXAMPLES.glob("*.prm")
               if path.stem not in ELSEWHERE | LEFT_OUT and not path.stem.startswith("relaxed"))


@pytest.mark.parametrize("name", NAMES)
def test_it_does_not_warn(run, name):
    assert "Warning" not in run(EXAMPLES / f"{name}.prm", QUIET, timeout=1800).stdout


def test_helical_turbulence_moves_to_the_size_of_the_box(run):
    result = run(EXAMPLES / "helical_turbulence.prm", timeout=1800)
    assert "Warning" not in result.stdout
    assert drift(result, "magnetic_helicity") < 1e-9
    assert np.argmax(spectra(result)["magnetic_energy"]) == 1
