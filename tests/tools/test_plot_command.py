"""The plotting command as a user meets it."""

import shlex
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from matplotlib.image import imread

from helicity_plot.runs import library
from helicity_plot.commands.command_line import main
from helicity_plot.pictures.history import DEFAULT_COLUMNS
from synthetic_run import unit_cube, write_run

CONTRIB = Path(__file__).resolve().parents[2] / "contrib"
Capture = pytest.CaptureFixture[str]


@pytest.fixture
def run(tmp_path: Path) -> Path:
    directory = write_run(tmp_path / "_Alfvén's \"run\" & $x^$", unit_cube(2, 2), {
        "magnetic_field": lambda x, y, z: [0.5 - y, x - 0.5, 1],
        "velocity": lambda x, y, z: [z, 0, 0],
        "current": lambda x, y, z: [0, 0, 0],
        "pressure": lambda x, y, z: [x - y]}, periodic="x, y, z")
    (directory / "diagnostics.csv").write_text(
        f"time,{','.join(DEFAULT_COLUMNS)}\n0{',0' * 9}\n1{',1e-3' * 8},nan\n2,1")
    return directory


def plot(command: str, run: Path) -> int:
    return main([word.replace("DIR", str(run)) for word in shlex.split(command)])


def assert_refused(command: str, run: Path, message: str, capfd: Capture) -> None:
    assert plot(command, run) == 2
    error = capfd.readouterr().err
    assert message in error and error.count("\n") == 1


@pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")
@pytest.mark.parametrize("command, header", [
    ("history DIR DIR", ""),
    ("lines DIR --count 3 --arrows 5 --view -1e1 90", ""),
    ("slice DIR --field pressure --plane z=1 --mesh", ""),
    ("poincare DIR --count 3 --crossings 4", "line,crossing,x,y,z\n"),
    ("profile DIR --axis z", "distance,x,y,z,velocity_x,velocity_y,velocity_z\n"),
    ("spectra DIR", "wavenumber,kinetic_energy,"),
    ("spectra DIR --field pressure", "wavenumber,kinetic_energy,"),
    ("sphere DIR --field pressure --pixels 40", "longitude,latitude,pressure\n"),
    ("transform DIR --count 8 --turns 2", "radius,x,y,z,iota,uncertainty\n"),
    ("alpha DIR --pixels 8", "x,y,z,alpha,mean_alpha\n"),
])
def test_command_draws(run: Path, command: str, header: str) -> None:
    assert plot(command, run) == 0
    path = run / "plots" / f"{command.split()[0]}.png"
    # Axes, text and outlines are grey, so only data has colour.
    assert (np.ptp(imread(path)[..., :3], axis=-1) > 0.2).sum() > 200
    if header:
        assert path.with_suffix(".csv").read_text().startswith(header)


@pytest.mark.parametrize("command, message", [
    ("history DIR/none", "is not a directory"),
    ("history DIR/snapshots", "cannot read"),
    ("history DIR --columns heat", "no column 'heat'; choose from time"),
    ("history DIR --labels a b", "one label per run"),
    ("lines DIR --field pressure", "not a vector field"),
    ("lines DIR --field current", "current is zero"),
    ("lines DIR --count 0", "not positive"),
    ("lines DIR --time nan", "not a finite number"),
    ("lines DIR -o picture.doc", "must end in .png"),
    ("slice DIR --field heat", "choose from magnetic_field"),
    ("slice DIR --plane z=2", "z runs from 0 to 1"),
    ("slice DIR --plane xy", "not a plane"),
    ("slice DIR --range 1 0", "colour range"),
    ("sphere DIR --field temperature", "no field 'temperature'; choose from magnetic_field"),
    ("sphere DIR --field pressure --component r", "not a vector field"),
    ("sphere DIR --radius 2", "r = 2 misses the domain, where r runs from 0 to 1.7321"),
    ("sphere DIR --pixels 9000", "from 1 to 8192 pixels"),
    ("sphere DIR --pixels 9 -o DIR/diagnostics.png", "left alone"),
    ("mean DIR", "whole circles round the z axis, and none lies in the domain"),
    ("mean DIR --samples 2", "at least 3 samples"),
    ("spectra DIR --field temperature", "no field 'temperature'; choose from magnetic_field"),
    ("profile DIR", "either by both end points, or by an axis"),
    ("profile DIR --from 0 0 0", "either by both end points"),
    ("profile DIR --axis x --from 0 0 0 --to 1 1 1", "either by both end points"),
    ("profile DIR --through 0 0 0 --from 0 0 0 --to 1 1 1", "either by both end points"),
    ("profile DIR --from 1 1 1 --to 1 1 1", "must differ"),
    ("profile DIR --axis x --through 0 2 0", "misses the domain, whose bounds are x from 0"),
    ("profile DIR --from 1 1 1 --to 2 2 2", "misses the domain"),
    ("profile DIR --axis x --field pressure --component x", "not a vector field"),
    ("profile DIR --axis x -o DIR/diagnostics.png", "left alone"),
    ("spectra DIR -o DIR/solution.pvd/a.png", "cannot write"),
    ("spectra DIR -o DIR/diagnostics.png", "left alone"),
    ("poincare DIR --field velocity --plane y", "does not cross"),
    ("poincare DIR --field velocity --plane y --seed 0 0.2 0.5", "returns to the plane"),
    ("squashing DIR --pixels 9000", "from 1 to 8192 pixels"),
    ("squashing DIR --window 0 1 1 0", "each side of the window"),
    ("twist DIR --range 1 1", "colour range"),
    ("mapping DIR --pixels 4 --length 0.1", "no field line through the plane z = 0.5 returns"),
    ("helicity DIR", "no field 'vector_potential'"),
    ("connections DIR", "both snapshots are that of t = 0"),
    ("connections DIR --earlier DIR", "crosses no wall"),
    ("transform DIR --turns 1", "at least 2 turns"),
    ("export DIR -o grid.png", "must end in .nc"),
    ("export DIR --points 1 4 4", "at least 2 points"),
    ("export DIR --points 1e4 1e4 1e4", "at most 2147483648"),
    ("export DIR --fields heat", "no field 'heat'"),
    ("export DIR --points 2 2 2 -o DIR/solution.pvd/a.nc", "cannot write"),
])
def test_bad_option_is_refused(run: Path, command: str, message: str, capfd: Capture) -> None:
    assert_refused(command, run, message, capfd)


@pytest.mark.parametrize("command, file, text, message", [
    ("history DIR", "diagnostics.csv", "time,div_b\n0,", "no complete row yet"),
    ("history DIR", "diagnostics.csv", "time,div_b\n0\n1,1\n", "line 2: expected 2 numbers"),
    ("slice DIR", "solution.pvd", "<VTKFile/>", "no snapshot yet"),
    ("slice DIR", "solution.pvd", "<VTKF", "solution.pvd is damaged"),
    ("slice DIR", "snapshots/0.pvtu", '<a><Piece Source="gone.vtu"/></a>', "gone.vtu is missing"),
    ("slice DIR", "snapshots/0.1.vtu", '<VTKFile type="UnstructuredGrid"><U', "1.vtu is damaged"),
    ("spectra DIR", "parameters.prm", "", "periodic in x, y and z"),
    ("lines DIR --seed 2 0 0", "parameters.prm", "", "(2, 0, 0) is outside"),
    ("transform DIR", "parameters.prm", "", "needs a torus"),
    ("twist DIR --pixels 4 --window 2 3 2 3", "parameters.prm", "", "misses the domain"),
])
def test_unfit_run_is_refused(run: Path, command: str, file: str, text: str, message: str,
                              capfd: Capture) -> None:
    (run / file).write_text(text)
    assert_refused(command, run, message, capfd)


def test_profile_replaces_that_of_another_field(tmp_path: Path) -> None:
    run = write_run(tmp_path, unit_cube(2, 2), {"velocity": lambda x, y, z: [0, x * y, 0],
                                                "pressure": lambda x, y, z: [z * z]}, times=[0, 1])
    for options, name, exact in [
            ("--axis x --through 9 0.25 0 --component y", "velocity_y", lambda s: s / 2),
            ("--from 0 0 0 --to 0.6 0 0.8 --field pressure --time 0", "pressure",
             lambda s: (0.8 * s) ** 2)]:
        assert plot(f"profile DIR {options}", run) == 0
        table = np.genfromtxt(run / "plots/profile.csv", delimiter=",", names=True)
        assert table.dtype.names == ("distance", "x", "y", "z", name)
        assert table["distance"][[0, -1]] == pytest.approx([0, 1])
        assert table[name] == pytest.approx(exact(table["distance"]), abs=1e-6)


def test_installed_command_works_through_a_link_without_a_display(run: Path) -> None:
    prefix = run / "prefix"
    shutil.copytree(CONTRIB / "helicity_plot", prefix / "share/helicity_mhd/helicity_plot")
    # Without its sources, the package can only work with the installed library.
    shutil.rmtree(prefix / "share/helicity_mhd/helicity_plot/tracer")
    (prefix / "lib/helicity_mhd").mkdir(parents=True)
    shutil.copy(library.find_library(), prefix / "lib/helicity_mhd" / library.NAME)
    (prefix / "bin").mkdir()
    (run / "link").symlink_to(shutil.copy(CONTRIB / "plot", prefix / "bin/helicity_mhd_plot"))
    subprocess.run([run / "link", "slice", run, "-o", "a.pdf"], cwd=run, env={"LANG": "C"},
                   check=True)
    assert (run / "a.pdf").read_bytes().startswith(b"%PDF")
