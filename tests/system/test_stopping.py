"""A request to stop ends the run at a step, with a checkpoint and status 3."""

import signal

import pytest

from cases import DOMAINS, ENDLESS, FORCED, steps
from outputs import checkpoint_steps, rows_written
from scenarios import assert_resumes

BOX = DOMAINS["box"] | FORCED


def under_way(run, ranks=1):
    job = run.start(None, BOX | ENDLESS, ranks=ranks)
    job.wait_until(lambda: rows_written(job.directory) > 2)
    return job


def assert_stopped(run, result, reason, tolerance=1e-12):
    assert reason in result.stdout and "--resume" in result.stdout
    assert checkpoint_steps(result.directory) == [result["step"][-1]]
    resumed, _ = assert_resumes(run, BOX, result.directory, tolerance)
    assert f"Resuming from step {result['step'][-1]:.0f}," in resumed.stdout


@pytest.mark.parametrize("name", ["SIGTERM", "SIGINT", "SIGUSR1"])
def test_signals(run, name):
    job = under_way(run)
    job.process.send_signal(signal.Signals[name])
    assert_stopped(run, job.finish(status=3), f"received {name}")


def test_sigusr1_to_mpirun(run):
    job = under_way(run, ranks=2)
    job.process.send_signal(signal.SIGUSR1)
    assert_stopped(run, job.finish(status=3), "received SIGUSR1", 1e-9)


def test_the_stop_file(run):
    job = under_way(run, ranks=2)
    (job.directory / "stop").touch()
    result = job.finish(status=3)
    assert not (job.directory / "stop").exists()
    assert_stopped(run, result, "stop file", 1e-9)


def test_the_wall_time_limit(run):
    settings = BOX | ENDLESS | {"Checkpoints/Wall time limit in minutes": 1e-6}
    assert_stopped(run, run(None, settings, status=3), "wall time")


def test_checkpoints_by_wall_time(run):
    result = run(None, BOX | steps(5) | {"Checkpoints/Minutes between checkpoints": 1e-9})
    assert checkpoint_steps(result.directory) == [4, 5]
