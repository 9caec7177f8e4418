"""A request to stop ends the run at a step, with a checkpoint, a snapshot and status 3."""

import fcntl
import os
import signal

import pytest

from cases import DOMAINS, ENDLESS, FORCED, cube, steps
from checks import assert_one_error
from outputs import checkpoint_steps, rows_written, snapshot_times
from program import MPIEXEC, PROGRAM, ROOT
from scenarios import assert_resumes

BOX = DOMAINS["box"] | FORCED


def under_way(run, **options):
    job = run.start(None, BOX | ENDLESS, **options)
    job.wait_until(lambda: rows_written(job.directory) > 2)
    return job


def through_contrib_run(run, directory):
    """With the real launcher and solver, and nothing to install or build."""
    (directory / "CMakeCache.txt").write_text(f"MPIEXEC_EXECUTABLE:FILEPATH={MPIEXEC}\n")
    (directory / "helicity_mhd").symlink_to(PROGRAM)
    for name in ("cmake", "dpkg-query"):
        (directory / name).write_text("#!/bin/sh\necho installed\n")
        (directory / name).chmod(0o755)
    environment = dict(os.environ, PATH=f"{directory}:{os.environ['PATH']}",
                       HELICITY_MHD_BUILD_DIR=str(directory), HELICITY_MHD_RANKS="2")
    return under_way(run, program=ROOT / "contrib" / "run", env=environment,
                     start_new_session=True)


def assert_stopped(run, result, reason, tolerance=1e-12):
    assert reason in result.stdout and "--resume" in result.stdout
    assert checkpoint_steps(result.directory) == [result["step"][-1]]
    assert snapshot_times(result.directory) == pytest.approx([0, result["time"][-1]])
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
    assert_stopped(run, job.finish(status=3), "received SIGUSR1", 1e-11)


def test_the_stop_file(run):
    job = under_way(run, ranks=2)
    (job.directory / "stop").touch()
    result = job.finish(status=3)
    assert not (job.directory / "stop").exists()
    assert_stopped(run, result, "stop file", 1e-11)


def test_the_wall_time_limit(run):
    settings = BOX | ENDLESS | {"Checkpoints/Wall time limit in minutes": 1e-6}
    assert_stopped(run, run(None, settings, status=3), "wall time")


def test_checkpoints_by_wall_time(run):
    result = run(None, BOX | steps(5) | {"Checkpoints/Minutes between checkpoints": 1e-9})
    assert checkpoint_steps(result.directory) == [4, 5]


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM"])
def test_contrib_run_stops_where_mpirun_would_kill(run, tmp_path, name):
    """The signal goes to the whole process group, as Ctrl-C does."""
    job = through_contrib_run(run, tmp_path)
    os.killpg(job.process.pid, signal.Signals[name])
    assert_stopped(run, job.finish(status=3), "received SIGUSR1", 1e-11)


def test_the_ranks_do_not_outlive_contrib_run(run, tmp_path):
    """They hold the lock until they end, which left alone they do after 100,000 steps."""
    job = through_contrib_run(run, tmp_path)
    job.kill()
    with open(job.directory / ".lock") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
    assert rows_written(job.directory) < 1e5


def test_a_study_keeps_its_finished_levels(run):
    job = run.start(None, cube(2) | steps(20) | {
        "Verification/Manufactured solution": "unit size", "Verification/Study": "mesh",
        "Verification/Levels": 5})
    table = job.directory / "convergence.csv"
    job.wait_until(lambda: table.exists() and table.read_text().count("\n") > 1)
    job.process.send_signal(signal.SIGTERM)
    result = job.finish(status=1)
    levels = len(result.table("convergence.csv")["h"])
    assert 1 <= levels < 5
    assert_one_error(result, "received SIGTERM", f"{levels} finished levels")


def test_a_study_heeds_the_wall_time_limit(run):
    result = run(None, cube(2) | {"Verification/Study": "minres",
                                  "Checkpoints/Wall time limit in minutes": 1e-6}, status=1)
    assert_one_error(result, "wall time", "0 finished levels")
