"""Many more draws than the quick suite makes."""

import pytest

from long_runs import assert_long_run


@pytest.mark.parametrize("seed", range(200))
def test_random_combinations(run, seed):
    assert_long_run(run, seed)
