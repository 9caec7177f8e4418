"""Options, the echo of the parameters, the log, and what happens to an earlier run."""

import re

import pytest

from cases import DOMAINS, FORCED, adaptive, cube, steps
from checks import assert_one_error, assert_same_rows
from outputs import checkpoint_steps, contents, snapshots

SMALL = DOMAINS["box"] | steps(3)


def test_help_names_every_option(run):
    result = run(flags=["--help"])
    for option in ("set", "output", "resume", "overwrite", "validate", "print-parameters",
                   "plugin", "version"):
        assert f"--{option}" in result.stdout
    assert not result.directory.exists()


def test_version_is_printed_once(run):
    assert re.fullmatch(r"helicity_mhd \d+\.\d+.*\n", run(flags=["--version"], ranks=2).stdout)


def test_unknown_option(run):
    assert_one_error(run("helical_box", flags=["--resum"], status=2), "--resum")


def test_printed_parameters_are_a_parameter_file(run, tmp_path):
    printed = run(None, SMALL, flags=["--print-parameters"])
    assert not printed.directory.exists()
    (tmp_path / "printed.prm").write_text(printed.stdout)
    assert_same_rows(run(tmp_path / "printed.prm"), run(None, SMALL), 0)


def test_the_echo_reproduces_the_run(run):
    first = run("helical_box", adaptive("torus") | FORCED | steps(2)
                | {"Constants": "a=1/3", "Physics/Coupling number": "a*pi"})
    assert_same_rows(run(first.directory / "parameters.prm"), first, 0)


def test_the_log_holds_what_the_screen_showed(run):
    result = run(None, SMALL, ranks=2)
    assert (result.directory / "log.txt").read_text() == result.stdout
    for words in ("27 cells", "Unknowns", "time left", "Conservation", "Timings"):
        assert result.stdout.count(words) == 1


def test_the_last_setting_wins(run):
    result = run("helical_box", cube(2) | steps(0), flags=["--set", "Mesh/Cells=3, 2, 4"])
    assert result["cells"].tolist() == [24]


def test_an_earlier_run_is_left_alone(run):
    directory = run(None, SMALL, output="out").directory
    before = contents(directory)
    assert_one_error(run(None, SMALL, output="out", status=2), "--resume", "--overwrite")
    for fault in ({"Mesh/Cels": 3}, {"Initial conditions/Velocity": "sqrt(x - 0.5); 0; 0"},
                  {"Mesh/Geometry": "file", "Mesh/File": "missing.msh"}):
        run(None, SMALL | fault, output="out", flags=["--overwrite"], status=2)
    run(None, SMALL, output="out", flags=["--overwrite", "--validate"])
    assert contents(directory) == before


def test_overwrite_removes_only_the_programs_files(run):
    directory = run(None, SMALL, output="out").directory
    last_snapshot = snapshots(directory)[-1][1]
    foreign = [directory / "notes.txt", directory / "diagnostics.csv.bak",
               directory / "checkpoint-best.bin", last_snapshot.with_name("mine.vtu")]
    for path in foreign:
        path.write_text("mine")

    result = run(None, SMALL | steps(1), output="out", flags=["--overwrite"])
    assert result["step"].tolist() == [0, 1]
    assert checkpoint_steps(directory) == [1]
    assert not last_snapshot.exists()
    assert all(path.read_text() == "mine" for path in foreign)


@pytest.mark.parametrize("name, flags", [
    ("parameters.prm", ["--overwrite"]), ("log.txt", ["--resume"]), ("solution.pvd", [])])
def test_a_users_file_under_one_of_our_names_is_left_alone(run, tmp_path, name, flags):
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / name).write_text("mine")
    result = run(None, SMALL, output="out", flags=flags, status=2)
    assert_one_error(result, name, "no run of this program")
    assert [path.read_text() for path in result.directory.iterdir()] == ["mine"]


def test_validate_writes_nothing(run):
    result = run("helical_box", flags=["--validate"])
    assert "512 cells" in result.stdout and "input is valid" in result.stdout
    assert not result.directory.exists()


@pytest.mark.parametrize("name", ["my run & 'yours' \"2\"", "résumé <#1>, $HOME"])
def test_awkward_paths(run, tmp_path, name):
    first = run(None, SMALL, output=name)
    assert all(path.exists() for _, path in snapshots(tmp_path / name))
    resumed = run(first.directory / "parameters.prm", steps(4), output=name, flags=["--resume"])
    assert "Resuming from step 3" in resumed.stdout
    assert len(snapshots(tmp_path / name)) == 3
