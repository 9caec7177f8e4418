"""The program gives the digits of an independent implementation."""

import numpy as np
import pytest

from checks import DEFECTS, assert_balanced, assert_matches_reference
from program import REFERENCE, read_table


@pytest.mark.parametrize("ranks", [1, 2, 3])
@pytest.mark.parametrize("case", ["paper_vortex", "helical_box", "helical_box_resistive",
                                  "helical_box_cubic", "periodic_guide_field"])
def test_on_any_number_of_ranks(run, case, ranks):
    assert_matches_reference(run(case, ranks=ranks), case)


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize("case", ["slip_box", "slip_box_quadratic", "moving_lid", "line_tied",
                                  "pseudo_vacuum"])
def test_closed_walls(run, case, ranks):
    result = run(case, ranks=ranks)
    assert_matches_reference(result, case)
    # Some start without helicity, so the energy is the scale.
    for defect in DEFECTS.values():
        assert abs(result[defect]).max() < 1e-12 * result["total_energy"][0], defect


@pytest.mark.parametrize("solver", ["minres", "schur"])
@pytest.mark.parametrize("case", ["large_step", "stiff_diffusion"])
def test_hard_steps_need_no_splitting(run, case, solver):
    result = run(case, {"Solver/Velocity-pressure solver": solver})
    assert "Retrying" not in result.stdout
    assert_matches_reference(result, case)
    assert_balanced(result)


def test_schur_solver_with_net_flux(run):
    result = run("periodic_guide_field", {"Solver/Velocity-pressure solver": "schur"})
    assert_matches_reference(result, "periodic_guide_field")


@pytest.mark.parametrize("ranks", [1, 3])
def test_the_hall_term(run, ranks):
    result = run("hall", ranks=ranks)
    # This reference integrates its initial data with more points, which moves all rows by 1e-8.
    assert_matches_reference(result, "hall", tolerance=2e-8)
    expected = read_table(REFERENCE / "hall.csv")
    rows = expected.pop("step").astype(int)
    for name, values in expected.items():
        assert np.ptp(result[name][rows] - values) < 1e-9 * result["total_energy"][0], name
    assert_balanced(result)


def test_edge_field_scheme(run):
    assert_matches_reference(run("edge_field_scheme"), "edge_field_scheme", tolerance=1e-8)
