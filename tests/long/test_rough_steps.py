"""Thousands of steps with Solver/Accuracy = discretization."""

import pytest

from cases import DOMAINS, ROUGH, adaptive, cube, degree, steps
from checks import assert_conserved


@pytest.mark.parametrize("settings", [
    DOMAINS["periodic"] | degree(3), DOMAINS["box"] | cube(4) | {"Walls/Slip": "all"} | degree(2),
    DOMAINS["ball"] | degree(2), adaptive("periodic", every=50) | degree(2)],
    ids=["periodic", "closed box", "ball", "adaptive"])
def test_the_invariants_stay_for_2000_steps(run, settings):
    result = run(None, settings | ROUGH | steps(2000, 0.002), ranks=2)
    assert (result["correction"] > 0).mean() > 0.7
    if "Walls/Slip" in settings:
        # The pressure changes the cross helicity where the field crosses a wall.
        result.columns["cross_helicity"] = result["cross_helicity"] - result["wall_cross_helicity"]
    assert_conserved(result)
