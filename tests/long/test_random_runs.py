"""Many more draws than the quick suite makes."""

import pytest

from long_runs import PLANETARY, assert_long_run, assert_rough_run, assert_steady_run


@pytest.mark.parametrize("seed", [*range(200), *range(PLANETARY, PLANETARY + 40)])
def test_random_combinations(run, seed):
    assert_long_run(run, seed)


@pytest.mark.parametrize("seed", [*range(60), *range(PLANETARY, PLANETARY + 15)])
def test_random_combinations_with_rough_steps(run, seed):
    assert_rough_run(run, seed)


@pytest.mark.parametrize("seed", [*range(40), *range(PLANETARY, PLANETARY + 15)])
def test_random_steady_states(run, seed):
    assert_steady_run(run, seed)
