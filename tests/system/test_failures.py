"""A failure ends all ranks with one message and status 1, and leaves earlier files valid."""

import os
import resource
import signal

import numpy as np
import pytest

from cases import DOMAINS, ENDLESS, STEP, cube, reynolds, steps
from checks import assert_one_error, assert_same_rows
from outputs import checkpoint_steps, read_snapshot, rows_written, snapshot_times, snapshots
from scenarios import assert_resumes

BOX = DOMAINS["box"]
CHECKPOINTS = {"Checkpoints/Steps between checkpoints": 1}
SNAPSHOTS = {"Output/Time between snapshots": STEP}


def test_an_iteration_that_does_not_converge(run):
    result = run("helical_box", cube(4) | {"Solver/Maximum iterations": 2}, status=1)
    assert_one_error(result, "Step 1,", "did not converge")
    assert "did not converge" in (result.directory / "log.txt").read_text()
    assert result["step"].tolist() == [0]


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_blow_up_leaves_the_last_good_state(run, ranks):
    force = {"Physics/Body force": f"if(t > {3 * STEP} && z > 0.7, 1e300*y, 0); 0; 0"}
    result = run(None, BOX | force | steps(9), ranks=ranks, status=1)
    assert result["step"][-1] == 3
    assert all(np.isfinite(values).all() for values in result.columns.values())
    assert checkpoint_steps(result.directory) == [3]
    assert snapshot_times(result.directory) == pytest.approx([0, 3 * STEP])
    assert_resumes(run, BOX, result.directory, 1e-12 if ranks == 1 else 1e-11)
    assert_one_error(result, "Step 4,", "not finite", "last good state")


STIFF_SCHUR = reynolds(1e-4, 1e-4) | {"Solver/Velocity-pressure solver": "schur"}


@pytest.mark.parametrize("size, settings", [
    (1e300, STIFF_SCHUR), (1e100, STIFF_SCHUR),
    (1e300, {"Discretization/Scheme": "edge field"}),
    (1e300, {"Discretization/Scheme": "stokes pair"}),
    (1e300, {"Time stepping/Integrator": "gauss4"})])
def test_no_solver_takes_an_overflow_for_convergence(run, size, settings):
    force = {"Physics/Body force": f"if(t > {STEP} && z > 0.7, {size}*y, 0); 0; 0"}
    result = run(None, BOX | settings | force | steps(3), status=1)
    assert_one_error(result, "Step 2,", "last good state")
    assert checkpoint_steps(result.directory) == [1]


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_force_that_is_nan_for_a_moment_in_one_corner(run, ranks):
    """The checks of the input sample the times, and miss this one."""
    force = f"if(abs(t - {3.5 * STEP}) < 1e-9 && x + y + z > 2.5, sqrt(-x), 0); 0; 0"
    result = run(None, BOX | CHECKPOINTS | steps(9) | {"Physics/Body force": force}, ranks=ranks,
                 status=1)
    assert_one_error(result, "Body force", "not finite")
    assert result["step"][-1] == checkpoint_steps(result.directory)[-1] == 3


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_diagnostic_that_fails_in_one_corner_leaves_a_checkpoint(run, ranks):
    settings = BOX | steps(10) | {"Verification/Exact velocity":
                                  f"if(z > 0.7 && abs(t - {7 * STEP}) < 1e-9, sqrt(-1), 0); 0; 0"}
    result = run(None, settings, ranks=ranks, status=1, output="out")
    assert_one_error(result, "Exact velocity", "not finite", "of step 7")
    assert checkpoint_steps(result.directory) == [7]
    resumed = run(None, settings, output="out", flags=["--resume"])
    assert np.isnan(resumed["error_u"]).tolist() == [step == 7 for step in range(11)]
    assert_same_rows(resumed, run(None, BOX | steps(10)), 1e-11)


def test_a_write_that_fails_on_the_first_rank(run):
    settings = BOX | CHECKPOINTS | SNAPSHOTS
    first = run(None, settings | steps(1), output="out")
    obstacle = snapshots(first.directory)[0][1].with_name("solution-000003.0000.vtu")
    obstacle.mkdir()
    result = run(None, settings | steps(9), ranks=3, output="out", flags=["--resume"], status=1)
    assert_one_error(result, obstacle.name)
    assert snapshot_times(result.directory) == pytest.approx([0, STEP, 2 * STEP])
    obstacle.rmdir()
    assert_resumes(run, settings, result.directory, 1e-11)


def test_a_write_that_fails_on_another_rank(run):
    """The mesh is just large enough for two files, of which the second rank writes the second."""
    settings = BOX | cube(41)
    first = run(None, settings | steps(0), ranks=2, output="out")
    obstacle = snapshots(first.directory)[0][1].with_name("solution-000001.0001.vtu")
    assert obstacle.with_name("solution-000000.0001.vtu").is_file()
    obstacle.mkdir()
    result = run(None, settings | steps(1, 1e-4), ranks=2, output="out", flags=["--resume"],
                 status=1)
    assert_one_error(result, obstacle.name, "of step 1, is in the checkpoint")
    assert snapshot_times(result.directory) == [0]
    assert not list(result.directory.rglob("*.partial"))


@pytest.mark.parametrize("settings, name", [
    (BOX, "diagnostics.csv"),
    (BOX | cube(8) | CHECKPOINTS, "checkpoint-"),
    (BOX | cube(8) | SNAPSHOTS, "solution-")])
def test_a_full_disk(run, settings, name):
    """A limit on file sizes stands in for it. It comes late, as MPI needs large files to start."""
    job = run.start(None, settings | ENDLESS)
    job.wait_until(lambda: rows_written(job.directory) > 2)
    limit = (job.directory / "diagnostics.csv").stat().st_size + 8000
    resource.prlimit(job.process.pid, resource.RLIMIT_FSIZE, (limit, limit))
    result = job.finish(status=1)

    assert_one_error(result, "Cannot write", name)
    assert (result.directory / "diagnostics.csv").read_text().endswith("\n")
    assert not list(result.directory.rglob("*.partial"))
    assert np.isfinite(read_snapshot(snapshots(result.directory)[-1][1])[2]["velocity"]).all()
    resumed, _ = assert_resumes(run, settings, result.directory)
    assert "damaged" not in resumed.stdout


@pytest.mark.parametrize("ranks, flags", [(2, []), (1, ["--validate"])])
def test_an_output_directory_below_a_file(run, tmp_path, ranks, flags):
    (tmp_path / "file").touch()
    result = run(None, BOX, output="file/out", ranks=ranks, flags=flags, status=1)
    assert_one_error(result, "Cannot write", "file/out")


def test_a_read_only_directory(run, tmp_path):
    (tmp_path / "closed").mkdir(mode=0o555)
    # Root obeys permissions only without this capability.
    launcher = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    result = run(None, BOX | steps(1), output="closed/out", launcher=launcher, status=1)
    assert_one_error(result, "closed/out", "Permission denied")


def test_two_runs_cannot_share_a_directory(run):
    first = run.start(None, BOX | ENDLESS, output="out")
    first.wait_until(lambda: rows_written(first.directory) > 2)
    first.process.send_signal(signal.SIGSTOP)
    others = [run.start(None, BOX | steps(1), output="out", flags=[flag])
              for flag in ("--resume", "--overwrite")]
    for other in others:
        assert_one_error(other.finish(status=1), "in use by another run")

    first.process.send_signal(signal.SIGUSR1)
    first.process.send_signal(signal.SIGCONT)
    result = first.finish(status=3)
    assert_same_rows(result, run(None, BOX | steps(result["step"][-1])), 1e-12)
