"""Our snapshots and contrib/paraview_field_lines.py in a real ParaView.

The tests use the command in HELICITY_MHD_PVPYTHON, or else the pvpython on the PATH.
"""

import os
import shlex
import shutil
import subprocess

import numpy as np
import pytest
from matplotlib.image import imread
from numpy.testing import assert_allclose

from grids import BOX, FILE, QUADRATIC
from outputs import snapshots
from program import ROOT, TIMEOUT

PVPYTHON = shlex.split(os.environ.get("HELICITY_MHD_PVPYTHON", ""))
if not PVPYTHON and shutil.which("pvpython"):
    PVPYTHON = ["pvpython"]
pytestmark = pytest.mark.skipif(not PVPYTHON, reason="found no ParaView; put pvpython on the PATH, "
                                "or name it in HELICITY_MHD_PVPYTHON")

SCRIPT = ROOT / "contrib" / "paraview_field_lines.py"
AT_THE_START = {"Time stepping/End time": 0}
# A thousand random places in the unit cube, and the same in BOX.
PLACES = np.random.default_rng(1).uniform(0.001, 0.999, (1000, 3))
IN_THE_BOX = [0, -0.5, 1] + PLACES * [1, 0.8, 1.2]


def pvpython(*arguments, status=0):
    """Returns what ParaView has printed."""
    # ParaView 5 cannot draw without a display.
    display = ["xvfb-run", "-a"] if "DISPLAY" not in os.environ and shutil.which("xvfb-run") else []
    done = subprocess.run([*display, *PVPYTHON, "--force-offscreen-rendering", *arguments],
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True,
                          timeout=TIMEOUT)
    assert done.returncode == status, done.stdout
    return done.stdout


@pytest.fixture
def paraview(tmp_path):
    """Runs a task of inside_paraview.py, and returns its arrays."""
    def call(*arguments):
        result = tmp_path / "seen.npz"
        printed = pvpython(ROOT / "tests" / "support" / "inside_paraview.py", result, *arguments)
        # What one version calls deprecated, a later one refuses.
        assert "ERR|" not in printed and "deprecated" not in printed.lower(), printed
        return dict(np.load(result))
    return call


@pytest.fixture
def opened(paraview, tmp_path):
    def call(result, places):
        np.save(tmp_path / "places.npy", places)
        seen = paraview("snapshots", result.directory, tmp_path / "places.npy")
        assert seen["probed_vtkValidPointMask"].all()
        return seen
    return call


@pytest.fixture(scope="module")
def wave(shared_run):
    """A quarter of a period, in which the wave changes by as much as its amplitude."""
    return shared_run(ROOT / "parameter_files" / "alfven_wave.prm", {
        "Time stepping/Step size": 0.05, "Time stepping/End time": 1,
        "Output/Time between snapshots": 0.5}, ranks=2)


@pytest.fixture(scope="module")
def torus(shared_run):
    """The field of a current along the z axis, whose lines are circles."""
    return shared_run(None, AT_THE_START | {
        "Mesh/Geometry": "torus", "Mesh/Major radius": 3, "Mesh/Radius": 1, "Mesh/Refinements": 1,
        "Discretization/Degree": 3, FILE: "-y/(x^2 + y^2); x/(x^2 + y^2); 0"}, ranks=3)


def evaluate(formula, points):
    names = dict(zip("xyz", points.astype(float).T))
    return np.stack([eval(part.replace("^", "**").strip(), names)
                     for part in formula.split(";")], axis=-1)


def wave_velocity(points, time):
    phase = points[:, 0] + points[:, 1] - np.sqrt(2) * time
    across = np.sin(phase) / np.sqrt(2)
    return 0.5 * np.stack([across, -across, -np.cos(phase)], axis=-1)


def lines_of(seen):
    return np.split(seen["points"][seen["order"]].astype(float), seen["starts"][1:-1])


# The elements hold each of these fields exactly. Only the last mesh is too large for one file.
@pytest.mark.parametrize("degree, cells, field, n_files", [
    (1, 3, "x + 1; 2*y; 2 - 3*z", 1), (2, 3, "x*y + z; x*z - y^2/2; x - y", 1),
    (3, 3, QUADRATIC, 1), (4, 17, QUADRATIC, 2)], ids=["1", "2", "3", "4"])
def test_pieces_of_three_ranks_hold_the_exact_field(run, opened, degree, cells, field, n_files):
    result = run(None, BOX | AT_THE_START | {
        "Discretization/Degree": degree, "Mesh/Cells": f"{cells}, {cells}, {cells}", FILE: field},
        ranks=3)
    files = list(snapshots(result.directory)[0][1].parent.glob("*.vtu"))
    assert len(files) == n_files and sum(f.read_bytes().count(b"<Piece") for f in files) >= 3

    seen = opened(result, IN_THE_BOX)
    assert seen["cells"] == [cells**3]
    assert_allclose(seen["magnetic_field"][0], evaluate(field, seen["points"][0]), atol=3e-6)
    # Between the points, the values are right only if ParaView takes the points in our order.
    assert_allclose(seen["probed_magnetic_field"][0], evaluate(field, IN_THE_BOX), atol=3e-6)


def test_each_time_shows_the_travelling_wave(wave, opened):
    places = 2 * np.pi * PLACES
    seen = opened(wave, places)
    assert_allclose(seen["time"], [0, 0.5, 1])
    for time, u, b in zip(seen["time"], seen["probed_velocity"], seen["probed_magnetic_field"]):
        assert_allclose(u, wave_velocity(places, time), atol=0.01)
        assert_allclose(b, np.sqrt([0.5, 0.5, 0]) - wave_velocity(places, time), atol=0.01)


def test_curved_cells_reach_the_wall(torus, opened):
    """Cells with straight edges would leave out the places that are nearest to the wall."""
    around, across = 2 * np.pi * PLACES.T[:2]
    depth = 0.99 * PLACES[:, 2]**0.25
    r = 3 + depth * np.cos(across)
    places = np.stack([r * np.cos(around), r * np.sin(around), depth * np.sin(across)], axis=-1)
    assert_allclose(opened(torus, places)["probed_magnetic_field"][0],
                    evaluate("-y; x; 0*z", places) / r[:, None]**2, atol=0.01)


def test_script_draws_the_circles_of_a_torus(torus, paraview, tmp_path):
    seen = paraview("script", SCRIPT, torus.directory, "--count", "12",
                    "--picture", tmp_path / "lines.png")
    lines = lines_of(seen)
    # One line runs forwards from each seed, and one backwards.
    assert len(lines) == 2 * 12
    for x, y, z in (line.T for line in lines):
        assert np.ptp(np.hypot(x, y)) < 0.01 and np.ptp(z) < 0.01
        assert np.ptp(np.unwrap(np.arctan2(y, x))) > np.pi

    # The background, the outline and the text are all nearly grey.
    colours = imread(tmp_path / "lines.png")[..., :3]
    assert colours.shape == (1000, 1200, 3)
    middle = colours[250:750, 250:950]
    assert (np.ptp(middle, axis=-1) > 0.2).mean() > 0.05
    assert (middle[..., 0] - middle[..., 2]).max() > 0.3
    assert (middle[..., 2] - middle[..., 0]).max() > 0.3


def test_script_takes_the_chosen_field_and_time(wave, paraview):
    seen = paraview("script", SCRIPT, wave.directory, "--field", "velocity", "--time", "0.6",
                    "--count", "5")
    assert_allclose(seen["velocity"], wave_velocity(seen["points"], 0.5), atol=0.01)
    # The flow is uniform in each plane of constant phase and stays in it, so lines are straight.
    for line in lines_of(seen):
        direction = 2 * wave_velocity(line[:1], 0.5)
        assert np.abs(np.cross(line - line[0], direction)).max() < 0.1


@pytest.mark.parametrize("field, message", [("pressure", "has no vector field 'pressure'"),
                                            ("velocity", "velocity is zero everywhere")])
def test_script_refuses_a_field_without_lines(torus, field, message):
    assert message in pvpython(SCRIPT, torus.directory, "--field", field, status=2)
