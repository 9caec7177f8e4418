"""The same draws with a temperature, hollow shapes and a vacuum, with rough steps, and steady."""

import pytest

from long_runs import PLANETARY, assert_long_run, assert_rough_run, assert_steady_run


def planetary(count):
    return range(PLANETARY, PLANETARY + count)


@pytest.mark.parametrize("seed", planetary(30))
def test_random_planets(run, seed):
    assert_long_run(run, seed)


@pytest.mark.parametrize("seed", [*range(60), *planetary(15)])
def test_random_combinations_with_rough_steps(run, seed):
    assert_rough_run(run, seed)


@pytest.mark.parametrize("seed", [*range(40), *planetary(15)])
def test_random_steady_states(run, seed):
    assert_steady_run(run, seed)
