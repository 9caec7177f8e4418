"""The fixtures of the end-to-end tests. pytest.ini puts support/ on the path."""

import fcntl
import os
import tempfile

import pytest

pytest.register_assert_rewrite("checks", "example_claims", "long_runs", "random_runs", "scenarios")

from program import Runner  # noqa: E402


@pytest.fixture(scope="session", autouse=True)
def own_folder_for_mpi():
    """Runs without mpirun share one folder of Open MPI's, and each removes it as it ends."""
    with tempfile.TemporaryDirectory() as folder:
        os.environ["OMPI_MCA_orte_tmpdir_base"] = folder
        yield


@pytest.fixture(scope="session", autouse=True)
def own_core():
    """Ranks that wait give way to each other. Beside another test, each message would wait for it.

    ctest names a folder for the locks in those tests that it gives one core.
    """
    folder = os.environ.get("HELICITY_MHD_CORE_LOCKS")
    for core in sorted(os.sched_getaffinity(0)) if folder else []:
        with open(f"{folder}/core-{core}.lock", "w") as lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                continue
            os.sched_setaffinity(0, {core})
            yield
            return
    yield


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
