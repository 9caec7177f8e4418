"""Meshes and results do not depend on the number of ranks."""

import pytest

from cases import PERIODIC, cube, degree, initial, refine_where, steps
from checks import adaptations, assert_conserved, assert_same_rows
from random_runs import assert_alike_on_any_ranks


@pytest.mark.parametrize("seed", [0, 1, 28])
def test_random_combinations(run, seed):
    assert assert_alike_on_any_ranks(run, seed) > 0


@pytest.mark.parametrize("seed", [200, 201, 202])
def test_random_combinations_with_closed_walls(run, seed):
    assert assert_alike_on_any_ranks(run, seed, with_walls=True) > 0


@pytest.mark.parametrize("seed", [300, 301])
def test_random_combinations_with_further_terms(run, seed):
    assert_alike_on_any_ranks(run, seed, with_walls=seed % 2 == 1, with_terms=True)


def test_a_new_mesh_on_which_each_rank_keeps_its_number_of_unknowns(run):
    settings = cube(4) | steps(2) | refine_where("(x - 0.5)*(0.005 - t)") | initial(
        "sin(3*z); sin(2*x); cos(y)", "sin(2*z) + cos(y); sin(2*x); sin(y)")
    parallel = run(None, settings, ranks=2)
    assert adaptations(parallel) == [(288, 288)]
    assert_conserved(parallel)
    assert_same_rows(parallel, run(None, settings), 1e-11)


def test_a_patch_that_crosses_the_periodic_sides_keeps_its_budget(run):
    settings = PERIODIC | cube(4) | degree(1) | steps(20, 0.008) | initial(
        "sin(z) + cos(y); sin(x); 0.3 + cos(x)", "0.6*sin(z); 0.2 + 0.6*cos(z); 1 + sin(x)")
    settings |= {"Mesh/Adaptivity/Maximum cells": 480} | refine_where(
        "2.5 - (x - 3.1 - 2.5*cos(40*t))^2 - (y - 3.1 - 2.5*sin(40*t))^2 - (z - 3.1)^2", levels=2)
    parallel = run(None, settings, ranks=3)
    assert 400 < parallel["cells"].max() <= 480
    assert_conserved(parallel, div_b=1e-11)
    assert_same_rows(parallel, run(None, settings), 1e-11)
