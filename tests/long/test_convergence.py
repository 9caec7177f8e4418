"""The convergence studies in full."""

import pytest

from paper import PAPER, assert_errors_match, minres_counts


def test_the_papers_solution_at_degree_2(run):
    """Degree 1 is the example's own claim."""
    result = run(PAPER / "convergence.prm", {"Discretization/Degree": 2, "Verification/Levels": 2},
                 ranks=2)
    assert_errors_match(result, 2, 2)


@pytest.mark.parametrize("degree, cells", [(1, 12), (2, 8), (3, 6), (4, 4)])
def test_the_solution_of_unit_size_converges_at_the_order_of_the_degree(run, degree, cells):
    result = run(PAPER.parent / "unit_size.prm",
                 {"Discretization/Degree": degree, "Mesh/Cells": f"{cells}, {cells}, {cells}"},
                 ranks=2)
    table = result.table("convergence.csv")
    assert table["order_u"][-1] == pytest.approx(degree, abs=0.4)
    assert table["order_b"][-1] == pytest.approx(degree, abs=0.4)


def test_a_stronger_preconditioner_needs_no_more_iterations_than_the_papers(run):
    counts = minres_counts(run, {"Solver/Preconditioner cycles": 2}, ranks=2)
    assert list(counts) == [4, 8, 16, 32, 64]
    assert max(counts.values()) <= 13
