"""A run that checkpoints every step loses nothing to SIGKILL."""

import pytest

from cases import DOMAINS, FORCED, adaptive
from scenarios import assert_survives_kills


@pytest.mark.parametrize("settings", [DOMAINS["box"], adaptive("periodic")],
                         ids=["fixed", "adaptive"])
def test_a_hundred_kills(run, settings):
    assert_survives_kills(run, settings | FORCED, 100)
