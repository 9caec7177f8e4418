"""The convergence studies in full."""

import pytest

from paper import ERRORS, PAPER, assert_errors_match, minres_counts


@pytest.mark.parametrize("degree", ERRORS)
def test_the_papers_solution_at_every_mesh_size(run, degree):
    levels = len(ERRORS[degree])
    result = run(PAPER / "convergence.prm",
                 {"Discretization/Degree": degree, "Verification/Levels": levels}, ranks=2)
    assert_errors_match(result, degree, levels)


@pytest.mark.parametrize("degree, cells", [(1, 12), (2, 8), (3, 6), (4, 4)])
def test_the_solution_of_unit_size_converges_at_the_order_of_the_degree(run, degree, cells):
    result = run(PAPER.parent / "unit_size.prm",
                 {"Discretization/Degree": degree, "Mesh/Cells": f"{cells}, {cells}, {cells}"},
                 ranks=2)
    table = result.table("convergence.csv")
    assert table["order_u"][-1] == pytest.approx(degree, abs=0.4)
    assert table["order_b"][-1] == pytest.approx(degree, abs=0.4)


def test_the_minres_count_is_flat(run):
    counts = minres_counts(run, {}, ranks=2)
    assert counts[64] <= 1.3 * counts[8]


def test_a_stronger_preconditioner_needs_no_more_iterations_than_the_papers(run):
    counts = minres_counts(run, {"Solver/Preconditioner cycles": 2}, ranks=2)
    assert list(counts) == [4, 8, 16, 32, 64]
    assert max(counts.values()) <= 13
