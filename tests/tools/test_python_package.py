"""The package as pip installs it, used outside the checkout, and `open_run`."""

import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path
from typing import Any

import numpy as np
import pytest
import xarray
from numpy.testing import assert_allclose

import helicity_plot as plot
from helicity_plot.commands.command_line import main
from helicity_plot.runs.library import find_library
from synthetic_run import unit_cube, write_run

ROOT = Path(__file__).resolve().parents[2]
OFFLINE = ["--no-build-isolation", "--no-deps", "--no-index", "--no-cache-dir"]
NOTEBOOK = """
import helicity_plot
run = helicity_plot.open_run("output")
print(helicity_plot.__file__, run.history["magnetic_energy"][-1], flush=True)
print(float(run.grid(3).Bx.sel(x=0, y=0.5, z=1)))
"""


@pytest.fixture
def output(tmp_path: Path) -> Path:
    directory = write_run(tmp_path / "output", unit_cube(2, 1), {
        "magnetic_field": lambda x, y, z: [y + 2 * z, z - x, 3 * x],
        "pressure": lambda x, y, z: [x * z]}, times=[0, 1, 2])
    (directory / "diagnostics.csv").write_text("time,magnetic_energy\n0,1\n1,4\n2,9\n")
    return directory


def call(directory: Path, *command: Any, **variables: Any) -> subprocess.CompletedProcess[str]:
    """With nothing in the environment that leads to the checkout or its build."""
    return subprocess.run(command, cwd=directory, capture_output=True, text=True,
                          env={"PATH": os.environ["PATH"], "HOME": directory, **variables})


def succeed(directory: Path, *command: Any, **variables: Any) -> str:
    done = call(directory, *command, **variables)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def install(directory: Path, route: str) -> Path:
    """Installs from a copy of contrib/, which is gone afterwards."""
    clone, site = directory / "clone", directory / "site"
    shutil.copytree(ROOT / "contrib", clone / "contrib",
                    ignore=shutil.ignore_patterns("build", "*.egg-info"))
    pip = [sys.executable, "-m", "pip"]
    if route == "wheel":
        succeed(directory, *pip, "wheel", *OFFLINE, clone / "contrib")
        source = str(next(directory.glob("helicity_plot-*-none-any.whl")))
    else:
        for step in ["init"], ["add", "."], ["commit", "-m", "All"]:
            succeed(clone, "git", "-c", "user.name=A", "-c", "user.email=a@example.org", *step)
        source = f"git+{clone.as_uri()}#subdirectory=contrib"
    succeed(directory, *pip, "install", *OFFLINE, "--no-compile", "--target", site, source)
    shutil.rmtree(clone)
    return site


def test_wheel_reads_a_run_and_compiles_its_tracer(tmp_path: Path, output: Path) -> None:
    site = install(tmp_path, "wheel")
    done = call(tmp_path, sys.executable, "-c", NOTEBOOK, PYTHONPATH=site, CXX="no-such-compiler")
    assert done.stdout.split() == [str(site / "helicity_plot" / "__init__.py"), "9.0"]
    assert "Install a C++17 compiler" in done.stderr.splitlines()[-1]

    printed = succeed(tmp_path, sys.executable, "-c", NOTEBOOK, PYTHONPATH=site)
    assert float(printed.split()[-1]) == pytest.approx((1 + 2) * (0.5 + 2 * 1))


def test_git_url_gives_the_package_and_its_commands(tmp_path: Path, output: Path) -> None:
    site = install(tmp_path, "git")
    # A copy is newer than the sources, and saves compiling them a second time.
    shutil.copy(find_library(), tmp_path / "libhelicity_mhd_tracer.so")
    printed = succeed(tmp_path, sys.executable, "-c", NOTEBOOK, PYTHONPATH=site,
                      HELICITY_MHD_BUILD_DIR=tmp_path).split()
    assert Path(printed[0]).is_relative_to(site) and float(printed[-1]) == pytest.approx(7.5)
    for name in "helicity_mhd_plot", "helicity_mhd_convert_field":
        done = call(tmp_path, site / "bin" / name, PYTHONPATH=site)
        assert done.returncode == 2 and done.stderr.startswith(f"{name}: ")


def test_version_is_the_program_s() -> None:
    version = re.findall(r"helicity_mhd VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())
    project = tomllib.loads((ROOT / "contrib" / "pyproject.toml").read_text())["project"]
    assert [project["version"]] == version


def test_grid_is_the_export(output: Path) -> None:
    run = plot.open_run(output)
    data = run.grid((3, 4, 5), time=0.9)
    assert data.time == 1 and data.Bx.shape == (5, 4, 3)
    assert np.abs(data.By - 2 * (data.z - data.x)).max() < 1e-6
    assert main(["export", str(output), "--points", "3", "4", "5", "--time", "1"]) == 0
    xarray.testing.assert_equal(data, xarray.load_dataset(output / "plots" / "export.nc"))
    assert run.grid(np.array([2, 2, 2])).time == 2 and run.grid(2, 0).time == 0
    assert list(run.grid(2, fields="pressure")) == ["pressure"]


def test_columns_keep_one_length_while_the_run_goes_on(output: Path) -> None:
    run = plot.open_run(output)
    time = run.history["time"]
    with (output / "diagnostics.csv").open("a") as file:
        file.write("3,16\n")
    assert_allclose(run.history["magnetic_energy"], (1 + time) ** 2)
    assert len(plot.open_run(output).history["time"]) == 4


@pytest.mark.parametrize("points, time, message", [
    ((3, 3), None, "one whole number or as three"), (2.5, None, "whole number"),
    ([[0, 0, 0], [1, 1, 1], [2, 2, 2]], None, "number of points"), (1, None, "at least 2 points"),
    (3, np.nan, "time is not a number")])
def test_bad_request_is_refused(output: Path, points: Any, time: Any, message: str) -> None:
    with pytest.raises(plot.InputError, match=message):
        plot.open_run(output).grid(points, time)


def test_missing_package_is_named(output: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setitem(sys.modules, "xarray", None)
    with pytest.raises(plot.InputError, match="python3-xarray, or run 'pip install xarray'"):
        plot.open_run(output).grid(3)
