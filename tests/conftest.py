"""The fixtures of the end-to-end tests. pytest.ini puts support/ on the path."""

import pytest

pytest.register_assert_rewrite("checks", "example_claims", "long_runs", "random_runs", "scenarios")

from program import Runner  # noqa: E402


@pytest.fixture
def run(tmp_path):
    """Runs the program in the test's own directory; see Runner."""
    with Runner(tmp_path) as runner:
        yield runner


@pytest.fixture(scope="module")
def shared_run(tmp_path_factory):
    """The same, for results that several tests of a file share."""
    with Runner(tmp_path_factory.mktemp("shared")) as runner:
        yield runner
