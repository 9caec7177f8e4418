"""Fields that give the solvers little to measure themselves by."""

import numpy as np
import pytest

from cases import STEP, adapt, cube, initial, refine_where, reynolds, steps
from checks import assert_one_error
from outputs import checkpoint_steps

CLOSED = {"Mesh/Periodic directions": "x, y, z"}
UNSPLIT = {"Time stepping/Maximum halvings": 0}


@pytest.mark.parametrize("solver", ["minres", "schur"])
@pytest.mark.parametrize("cells", [4, 8])
def test_a_field_decays_to_nothing_beside_a_potential_that_stays(run, cells, solver):
    fields = initial("sin(2*pi*z); sin(2*pi*x + 1); cos(2*pi*y)",
                     "sin(2*pi*z) + cos(2*pi*y); cos(2*pi*z); sin(2*pi*(x + y))")
    result = run(None, CLOSED | UNSPLIT | cube(cells) | reynolds(1, 1) | fields | steps(300, 0.005)
                 | {"Solver/Velocity-pressure solver": solver})
    energy = result["total_energy"]
    assert energy[-1] < 1e-24 * energy[0]
    assert np.abs(result["energy_defect"]).max() < 1e-11 * energy[0]


def test_a_field_at_the_scale_of_the_grid_has_no_projection_onto_the_edges(run):
    result = run(None, CLOSED | UNSPLIT | cube(2) | steps(3)
                 | initial("0; 0; 0", "sin(2*pi*z); 0; 0"))
    # The means of the sine over the two cells are ±2/pi.
    np.testing.assert_allclose(result["magnetic_energy"], 2 / np.pi**2, rtol=1e-4)


@pytest.mark.parametrize("indicator", ["field jumps", "current"])
def test_a_uniform_field_is_not_refined(run, indicator):
    result = run(None, CLOSED | cube(4) | steps(3) | adapt(indicator)
                 | initial("0; 0; 0", "0.3; 0.7; 1"))
    assert set(result["cells"]) == {64}


def test_an_indicator_that_fails_leaves_the_last_good_state(run):
    formula = f"if(abs(t - {7 * STEP}) < 1e-6, sqrt(-1), x - 0.5)"
    result = run(None, cube(2) | steps(10) | refine_where(formula)
                 | initial("0; 0; sin(pi*x)*sin(pi*y)", "0; 0; 0"), status=1)
    assert_one_error(result, "Formula", "not finite")
    assert result["step"][-1] == checkpoint_steps(result.directory)[-1] == 7
