"""Many more draws than the quick suite makes."""

import pytest

from random_runs import assert_alike_on_any_ranks


@pytest.mark.parametrize("seed", range(200))
def test_random_combinations(run, seed):
    assert_alike_on_any_ranks(run, seed)


@pytest.mark.parametrize("seed", range(200, 240))
def test_random_combinations_with_closed_walls(run, seed):
    assert_alike_on_any_ranks(run, seed, with_walls=True)


@pytest.mark.parametrize("seed", range(300, 340))
def test_random_combinations_with_further_terms(run, seed):
    assert_alike_on_any_ranks(run, seed, with_walls=seed % 2 == 1, with_terms=True)
