"""A resumed run equals an unbroken one."""

import shutil

import numpy as np
import pytest

from cases import DOMAINS, ENDLESS, FORCED, STEP, adapt, adaptive, degree, steps, tangle
from checks import assert_balanced, assert_one_error, assert_same_rows
from meshes import from_file, gmsh_text, hexahedral_cube
from outputs import checkpoint_steps, contents, rows_written, snapshot_times
from program import DATA, read_table
from scenarios import assert_survives_kills

RESUME = {"output": "out", "flags": ["--resume"]}
BOX = DOMAINS["box"] | FORCED | {"Checkpoints/Steps between checkpoints": 2,
                                 "Output/Time between snapshots": STEP}
RUNS = {
    "fixed": DOMAINS["box"] | degree(2),
    "adaptive": adaptive("periodic", every=2),
    "torus": adaptive("torus"),
    "field jumps": DOMAINS["box"] | adapt("field jumps") | {"Time stepping/Integrator": "gauss4"},
    "edge field": DOMAINS["box"] | {"Discretization/Scheme": "edge field"},
}


@pytest.mark.parametrize("name", RUNS)
def test_on_the_same_and_on_other_ranks(run, tmp_path, name):
    settings = RUNS[name] | FORCED
    unbroken = run(None, settings | steps(6))
    run(None, settings | steps(3), output="out")
    shutil.copytree(tmp_path / "out", tmp_path / "copy")

    same = run(None, settings | steps(6), **RESUME)
    assert "Resuming from step 3" in same.stdout
    assert_same_rows(same, unbroken, 1e-12)

    run(None, settings | steps(5), ranks=3, output="copy", flags=["--resume"])
    other = run(None, settings | steps(6), output="copy", flags=["--resume"])
    assert "Resuming from step 5" in other.stdout
    assert_same_rows(other, unbroken, 1e-11)


def test_the_version_1_fixture(run, tmp_path):
    """Never write this fixture again: it stands for the checkpoints that users have."""
    shutil.copytree(DATA / "version_1", tmp_path / "out")
    file = DATA / "version_1" / "run.prm"
    resumed = run(file, steps(6), **RESUME)
    assert "Resuming from step 3" in resumed.stdout
    assert len(set(resumed["cells"])) > 1
    assert_same_rows(resumed, run(file, steps(6)), 1e-11)


@pytest.mark.parametrize("name", sorted(path.name for path in (DATA / "7235670").iterdir()))
def test_the_checkpoints_of_the_second_release(run, tmp_path, name):
    """That release wrote each at step 4, and went on to the rows of its diagnostics.csv."""
    fixture = DATA / "7235670" / name
    shutil.copytree(fixture, tmp_path / "out")
    resumed = run(fixture / "run.prm", ranks=2, **RESUME)
    assert "Resuming from step 4" in resumed.stdout
    expected = read_table(fixture / "diagnostics.csv")
    # A relaxation's path comes from rough solves.
    assert_same_rows(resumed, expected, 1e-8 if name == "relaxation" else 1e-11)
    for column in expected.keys() & {"growth_rate", "injected_energy", "wall_energy"}:
        np.testing.assert_allclose(resumed[column], expected[column], 1e-10, 1e-12)


@pytest.fixture(scope="module")
def originals(shared_run):
    return {count: shared_run(None, BOX | steps(count)) for count in (4, 6)}


@pytest.fixture
def earlier(originals, tmp_path):
    """A finished run of four steps."""
    directory = shutil.copytree(originals[4].directory, tmp_path / "out")
    assert checkpoint_steps(directory) == [2, 4]
    return directory


def flip_a_bit(path):
    content = bytearray(path.read_bytes())
    content[-100] ^= 1
    path.write_bytes(content)


def truncate(path):
    path.write_bytes(path.read_bytes()[:-100])


def test_extending_continues_the_table_the_log_and_the_series(run, earlier, originals):
    before = contents(earlier)
    result = run(None, BOX | steps(6), **RESUME)
    for name in ("diagnostics.csv", "log.txt"):
        assert (earlier / name).read_bytes().startswith(before[name])
    assert_same_rows(result, originals[6], 1e-12)
    assert snapshot_times(earlier) == snapshot_times(originals[6].directory)
    assert checkpoint_steps(earlier) == [4, 6]


@pytest.mark.parametrize("count", [4, 3])
def test_a_run_at_or_past_its_end_stays_as_it_is(run, earlier, count):
    before = contents(earlier)
    run(None, BOX | steps(count), **RESUME)
    after = contents(earlier)
    assert after.keys() == before.keys()
    assert all(after[name] == before[name] for name in before.keys()
               - {"log.txt", "parameters.prm"})


def test_without_an_earlier_run_it_starts(run, originals):
    assert_same_rows(run(None, BOX | steps(4), **RESUME), originals[4], 0)


@pytest.mark.parametrize("damage", [flip_a_bit, truncate])
def test_it_falls_back_from_a_damaged_checkpoint(run, earlier, originals, damage):
    damage(earlier / "checkpoint-000004.bin")
    result = run(None, BOX | steps(6), **RESUME)
    assert "damaged" in result.stdout and "Resuming from step 2" in result.stdout
    assert_same_rows(result, originals[6], 1e-12)
    assert snapshot_times(earlier) == snapshot_times(originals[6].directory)


def test_with_only_damaged_checkpoints_nothing_is_changed(run, earlier):
    for path in earlier.glob("checkpoint-*"):
        flip_a_bit(path)
    before = contents(earlier)
    assert_one_error(run(None, BOX | steps(6), status=1, **RESUME), "no good checkpoint")
    assert contents(earlier) == before


def test_with_its_checkpoints_removed_a_run_is_not_started_again(run, earlier):
    for path in earlier.glob("checkpoint-*"):
        path.unlink()
    before = contents(earlier)
    assert_one_error(run(None, BOX | steps(6), status=1, **RESUME), "are gone", "--overwrite")
    assert contents(earlier) == before


def test_a_run_killed_before_its_first_checkpoint_starts_again(run, earlier, originals):
    """It has replaced a run that had checkpoints."""
    settings = BOX | ENDLESS | {"Checkpoints/Steps between checkpoints": 0}
    job = run.start(None, settings, output="out", flags=["--overwrite"])
    job.wait_until(lambda: rows_written(earlier) > 6)
    job.kill()
    assert_same_rows(run(None, BOX | steps(4), **RESUME), originals[4], 0)
    assert snapshot_times(earlier) == snapshot_times(originals[4].directory)


@pytest.mark.parametrize("name, value", [
    ("Discretization/Degree", 2), ("Discretization/Scheme", "edge field"),
    ("Mesh/Geometry", "ball"), ("Mesh/Cells", "3, 3, 4"), ("Mesh/Upper corner", "1, 1, 2"),
    ("Mesh/Periodic directions", "z")])
def test_other_spaces_are_refused_by_name(run, earlier, name, value):
    before = contents(earlier)
    assert_one_error(run(None, BOX | {name: value}, status=2, **RESUME), "Cannot resume", name)
    assert contents(earlier) == before


def test_validate_finds_a_refusal(run, earlier):
    result = run(None, BOX | degree(2), output="out", flags=["--resume", "--validate"], status=2)
    assert_one_error(result, "Discretization/Degree")


def test_other_changes_are_logged_and_take_effect(run, earlier):
    changes = {"Physics/Magnetic Reynolds number": "inf", "Physics/Coupling number": 2,
               "Time stepping/Step size": STEP / 2, "Time stepping/End time": 6 * STEP}
    result = run(None, BOX | changes, **RESUME)
    log = (earlier / "log.txt").read_text()
    assert all(f"{name} changed" in log for name in changes)
    np.testing.assert_allclose(result["time"][4:] / STEP, [4, 4.5, 5, 5.5, 6])
    np.testing.assert_allclose(result["magnetic_helicity"][5:], result["magnetic_helicity"][4],
                               rtol=1e-11)
    assert_balanced(result)


def test_a_mesh_file_may_move_but_not_change(run, tmp_path):
    def settings(name, seed):
        return tangle() | from_file(tmp_path / name, gmsh_text(*hexahedral_cube(3, seed)))

    run(None, settings("a.msh", 1) | steps(1), output="out")
    assert_one_error(run(None, settings("a.msh", 2) | steps(2), status=2, **RESUME), "Mesh/File")
    moved = settings("b.msh", 1) | steps(2)
    assert_same_rows(run(None, moved, **RESUME), run(None, moved), 1e-12)


def test_a_few_kills(run):
    assert_survives_kills(run, adaptive("box") | FORCED, 5)
