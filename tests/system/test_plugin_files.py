"""A plug-in is built against the installed program, outside the checkout, and then loaded."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

from cases import PERIODIC, degree, initial, steps
from checks import assert_one_error
from physics import GAUSS4
from program import PROGRAM, ROOT

SHEAR = PERIODIC | GAUSS4 | degree(4) | initial("sin(2*z); 0; 0", "0; 0; 0") | {
    "Mesh/Cells": "1, 1, 12"}
DRAGGED = SHEAR | {"Physics/Drag": 2, "Diagnostics/Enstrophy": "true"}


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """The program, and the shipped plug-in project with the drag of the second release in it."""
    def cmake(*arguments):
        subprocess.run([os.environ.get("CMAKE", "cmake"), *arguments], check=True)

    prefix, project = tmp_path_factory.mktemp("prefix"), tmp_path_factory.mktemp("own") / "plugin"
    cmake("--install", Path(PROGRAM).parent, "--prefix", prefix)
    shutil.copytree(prefix / "share" / "helicity_mhd" / "plugin", project)
    shutil.copy(ROOT / "tests" / "extensions" / "drag.cc", project)
    # A minimal system has no make.
    generator = ["-G", "Ninja"] if shutil.which("ninja") else []
    cmake("-S", project, "-B", project / "build", f"-DCMAKE_PREFIX_PATH={prefix}", *generator)
    cmake("--build", project / "build")
    return prefix / "bin" / "helicity_mhd", project / "build" / "libmy_plugin.so"


@pytest.fixture
def loaded(run, installed):
    def start(settings, plugin=installed[1], flags=(), **options):
        return run(None, settings, program=installed[0], flags=["--plugin", plugin, *flags],
                   **options)
    return start


def test_its_term_and_its_diagnostic_act(loaded):
    result = loaded(DRAGGED | steps(10), ranks=2)
    energy = result["kinetic_energy"]
    np.testing.assert_allclose(energy / energy[0], np.exp(-4 * result["time"]), rtol=1e-9)
    np.testing.assert_allclose(result["enstrophy"], 4 * energy, rtol=1e-6)


def test_a_checkpoint_names_the_plugin_that_it_needs(run, loaded):
    loaded(DRAGGED | steps(1), output="out")
    resume = dict(output="out", flags=["--resume"])
    assert_one_error(run(None, SHEAR | steps(2), status=2, **resume), "'drag'", "libmy_plugin.so")
    assert loaded(DRAGGED | steps(2), **resume)["step"][-1] == 2


def test_other_files_are_refused_by_name(run, loaded, installed):
    older = run.directory / "older.so"
    older.write_bytes(re.sub(rb"(?<=built for helicity_mhd )\d", b"9", installed[1].read_bytes()))
    twin = shutil.copy(installed[1], run.directory / "twin.so")
    for plugin, flags, cause in [
            (older, [], "built for helicity_mhd 9."), ("absent.so", [], "no such file"),
            (ROOT / "README.md", [], "no plug-in"),
            (installed[1], ["--plugin", twin], "registered twice")]:
        assert_one_error(loaded(SHEAR, plugin, flags, status=2, ranks=2), "--plugin", cause)
