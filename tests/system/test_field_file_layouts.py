"""Labels, staggered grids, links, series and potentials: each is read exactly, or refused."""

import h5py
import netCDF4
import numpy as np
import pytest

from cases import steps
from checks import assert_one_error
from grids import (COARSE, QUADRATIC, SMALL, START, exact, from_file, relative_error, sample,
                   scalars, vector, write_hdf5, write_netcdf)

GOOD = scalars(QUADRATIC, COARSE)
ENDS = {"first_point": "0, -0.5, 1", "last_point": "1, 0.3, 2.2"}
CUBE = {name: np.linspace(x[0], x[-1], 7) for name, x in COARSE.items()}
STRETCHED = COARSE | {"z": 1 + 1.2 * (1.3**np.arange(8) - 1) / (1.3**7 - 1)}


def case(write, **settings):
    def make(path):
        write(path)
        return from_file(path, **settings)
    return make


def labelled(labels, kind="NETCDF4", name="c", characters=False):
    """The components are stored as z, x, y."""
    def write(path):
        values = np.stack(sample(QUADRATIC, COARSE))[[2, 0, 1]]
        write_netcdf(path, {"B": ("czyx", values)}, COARSE, kind=kind)
        with netCDF4.Dataset(path, "a") as file:
            if characters:
                file.createDimension("length", 20)
                file.createVariable(name, "S1", ("c", "length"))[:] = (
                    np.array(labels, "S20").view("S1").reshape(3, 20))
            elif name == "attribute":
                file["B"].components = " ".join(labels)
            else:
                file.createVariable(name, type(labels[0]), "c")[:] = np.array(labels, object)
    return write


def centres(axes):
    return {name: (x[1:] + x[:-1]) / 2 for name, x in axes.items()}


def staggered_arrays(formula, faces, symbol="B"):
    """B lies on the faces across its own axis, and A on the edges along it."""
    arrays = {}
    for d, own in enumerate("xyz"):
        on_faces = {name: (name == own) == (symbol == "B") for name in "zyx"}
        axes = {name: (faces if on_faces[name] else centres(faces))[name] for name in "zyx"}
        arrays[symbol + own] = ([name if on_faces[name] else f"{name}_mid" for name in "zyx"],
                                sample(formula, axes)[d])
    return arrays


def staggered(write, faces, lists):
    return lambda path: write(path, staggered_arrays(QUADRATIC, faces), lists)


def matlab(path):
    shapes = {"x": (1, -1), "y": (-1, 1), "z": (1, -1)}
    with h5py.File(path, "w", userblock_size=512) as file:
        file.update({name: x.reshape(shapes[name]) for name, x in COARSE.items()})
        file.update(zip(GOOD, sample(QUADRATIC, COARSE, "zxy")))
        file["#refs#/b"] = np.zeros((3, 4, 5, 6))


def linked(links, axes=COARSE, arrays=None):
    """The file part.nc beside it holds the field on a cube of points, with its coordinates."""
    def write(path):
        write_netcdf(path.with_name("part.nc"), scalars(QUADRATIC, CUBE), CUBE)
        write_hdf5(path.with_name("part.h5"), GOOD, {})
        write_hdf5(path, arrays or {}, axes)
        with h5py.File(path, "a") as file:
            for name, target in links.items():
                other, _, inside = target.rpartition(":")
                file[name] = h5py.ExternalLink(other, inside) if other else h5py.SoftLink(inside)
    return write


def links_to(file):
    return {name: f"{file}:/{name}" for name in GOOD}


def series(write, arrays=GOOD, time="time", place=0, **options):
    """The field is the second of three times."""
    stacked = {name: ([*order[:place], time, *order[place:]],
                      np.stack([0 * values, values, -values], axis=place))
               for name, (order, values) in arrays.items()}
    return lambda path: write(path, stacked, COARSE, **options)


def interrupted(path):
    """The third time got its Bx, and no more."""
    arrays = {name: ("tzyx", np.stack([values] * 2)) for name, (_, values) in GOOD.items()}
    write_netcdf(path, arrays, COARSE, unlimited="t")
    with netCDF4.Dataset(path, "a") as file:
        file["Bx"][2] = GOOD["Bx"][1]


MIDDLES = {f"{name}_mid": x for name, x in centres(COARSE).items()}
SCALED = "; ".join(f"({part})/{k}" for part, k in zip(QUADRATIC.split(";"), (2, -1, 0.5)))
READ = {
    "labels with other letters": case(labelled([f"{d}_flux_density" for d in "zxy"])),
    "labels as rows of characters": case(labelled(["B3", "B1", "B2"], characters=True)),
    "labels in another variable": case(labelled(
        ["Bz (gauss)", "Bx (gauss)", "By (gauss)"], "NETCDF3_CLASSIC", "names", True)),
    "labels in an attribute": case(labelled("zxy", name="attribute")),
    "numbers for labels": case(labelled([2, 0, 1])),
    "labels chosen": case(labelled(["Br", "Bp", "Bt"]), variables="Bp, Bt, Br"),
    "staggered, no coordinates": case(staggered(write_hdf5, CUBE, {}), axes="z, y, x", **ENDS),
    "staggered, faces alone": case(staggered(write_netcdf, STRETCHED, STRETCHED)),
    "staggered, unnamed cube": case(staggered(write_hdf5, CUBE, CUBE)),
    "staggered, centres alone": case(staggered(write_hdf5, COARSE, centres(COARSE))),
    "staggered, rescaled": case(staggered(write_netcdf, COARSE, {
        name: 5 - 3 * x for name, x in (COARSE | MIDDLES).items()}), **ENDS),
    "matlab": case(matlab),
    "external links": case(linked(links_to("part.h5"))),
    "links that bring their scales": case(linked(links_to("part.nc"), {})),
    "link to a group": case(linked({"data": "part.nc:/"}, {})),
    "link back to its own file": case(linked(
        {"By": "b:/q"}, arrays=dict(zip(("Bx", "q", "Bz"), GOOD.values())))),
    "soft links": case(linked({"Bx": "/p", "By": "/q", "Bz": "/r"},
                              arrays=dict(zip("pqr", GOOD.values())))),
    "links that do not matter": case(linked(
        {"copy": "part.h5:/", "top": "/", "lost": "gone.h5:/a", "loop": "/loop"}, arrays=GOOD)),
    "series": case(series(write_netcdf, unlimited="time", kind="NETCDF3_CLASSIC"), time=1),
    "series of vectors": case(series(write_netcdf, vector(QUADRATIC, COARSE), place=2), time=-2,
                              axes="z, y, x, c"),
    "series without names": case(series(write_hdf5, place=3), time=-1, scale=-1),
    "series by its axes": case(series(write_hdf5, vector(QUADRATIC, COARSE)), time=1,
                               axes="t, z, y, x, c"),
    "before an interruption": case(interrupted, time=1),
    "three factors": case(lambda path: write_netcdf(path, vector(SCALED, COARSE), COARSE),
                          scale="2, -1, 1/2"),
}


@pytest.mark.parametrize("form", READ)
def test_the_field_comes_back(run, tmp_path, form):
    (tmp_path / "data").mkdir()
    result = run(None, SMALL | exact(QUADRATIC) | READ[form](tmp_path / "data" / "b"),
                 ranks=3 if form == "external links" else 1)
    assert relative_error(result) < 1e-10


PLANE = {"Bz_min": ("yx", sample("x - 0.5", COARSE, "yx")[0])}
REFUSED = {
    "spherical": (case(labelled(["Br", "Bt", "Bp"])), "'Br, Bt, Bp'", "field variables"),
    "cylindrical": (case(labelled(["z", "r", "phi"], characters=True)), "'z, r, phi'"),
    "a label twice": (case(labelled(["Bz", "Bx", "Bx"])), "'Bz, Bx, Bx'"),
    "uneven centres alone": (case(staggered(write_hdf5, STRETCHED, centres(STRETCHED))),
                             "along z", "uneven"),
    "broken link": (case(linked(links_to("part.h5") | {"By": "gone.h5:/By"})), "By is a link",
                    "gone.h5"),
    "circular link": (case(linked(links_to("b"))), "Bx is a link", "circle"),
    "lost side": (case(linked({"Bz_max": "gone.h5:/top"}, arrays=PLANE)), "gone.h5"),
    "no time chosen": (case(series(write_netcdf)), "several times", "field time", "0 to 2"),
    "too late": (case(series(write_netcdf), time=3), "is 3", "0 to 2"),
    "too early": (case(series(write_netcdf), time=-4), "is -4"),
    "half a time": (case(series(write_netcdf), time=0.5), "index"),
    "no series": (case(lambda path: write_netcdf(path, GOOD, COARSE), time=1), "only one time"),
    "interrupted": (case(interrupted, time=-1), "By", "never stored"),
    "two factors": (case(matlab, scale="1; 2"), "3 components"),
    "two files": (lambda path: from_file(path) | {"Initial conditions/Vector potential file": path},
                  "only one file"),
}


@pytest.mark.parametrize("fault", REFUSED)
def test_nothing_is_guessed(run, tmp_path, fault):
    make, *words = REFUSED[fault]
    assert_one_error(run(None, SMALL | make(tmp_path / "b"), status=2), *words)


def test_a_series_of_magnetograms(run, tmp_path):
    """Three times must not pass for three components."""
    series(write_netcdf, {"Br": ("yx", np.full((7, 6), 2.0))})(tmp_path / "b.nc")
    settings = SMALL | exact("0; 0; -2") | from_file("b.nc", time=-1) | {
        "Walls/Pseudo-vacuum": "z_max"}
    assert relative_error(run(None, settings)) < 1e-10


# Its curl is QUADRATIC.
POTENTIAL = "z^3/3 - x*y*z - y; z*x^2/2 + x*y^2/2 + x^3/3 - 2*z; y^2*z/2"
A_FILE = "Initial conditions/Vector potential"
FINE = {name: np.linspace(x[0], x[-1], 3 * len(x)) for name, x in COARSE.items()}


@pytest.mark.parametrize("arrays, axes", [
    (vector(POTENTIAL, COARSE, name="A"), COARSE),
    (scalars(POTENTIAL, FINE, names=("Ax", "Ay", "Az")), FINE),
    (staggered_arrays(POTENTIAL, COARSE, "A"), COARSE),
], ids=["vector", "finer than the mesh", "on edges"])
def test_the_field_is_the_curl_of_a_potential(run, tmp_path, arrays, axes):
    path = write_netcdf(tmp_path / "a.nc", arrays, axes)
    result = run(None, SMALL | START | exact(QUADRATIC) | {f"{A_FILE} file": path})
    assert relative_error(result) < 1e-10
    assert "the curl of A" in result.stdout


def test_a_potential_beside_gaps(run, tmp_path):
    axes = COARSE | {"x": np.linspace(0, 1.4, 8)}
    arrays = vector(POTENTIAL, axes, name="A")
    arrays["A"][1][:, :, -1] = np.nan
    path = write_netcdf(tmp_path / "a.nc", arrays, axes)
    result = run(None, SMALL | START | exact(QUADRATIC) | {f"{A_FILE} file": path})
    assert relative_error(result) < 1e-6


def test_an_earlier_run_knows_its_potential_and_its_time(run, tmp_path):
    series(write_netcdf, vector(POTENTIAL, COARSE, name="A"))(tmp_path / "a.nc")
    settings = SMALL | steps(0) | {f"{A_FILE} file": "a.nc", f"{A_FILE} time": 1}
    first = run(None, settings)
    settings |= {"Initial conditions/Earlier run": first.directory}
    same = run(None, settings | {f"{A_FILE} scale": "1, 1, 1"})
    assert same["magnetic_energy"][0] == pytest.approx(first["magnetic_energy"][0], rel=1e-10)
    other = run(None, settings | {f"{A_FILE} time": 2, f"{A_FILE} scale": -1})
    assert other["magnetic_energy"][0] == pytest.approx(4 * first["magnetic_energy"][0], rel=1e-10)


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_fine_magnetogram_is_averaged(run, tmp_path, ranks):
    """Each cell holds 20 waves each way, which carry no flux."""
    axes = {"x": np.linspace(0, 1, 401), "y": np.linspace(-0.5, 0.3, 403)}
    waves = "2 + 5*cos(80*pi*x)*cos(100*pi*(y + 0.5))"
    path = write_netcdf(tmp_path / "b.nc", {"Bz": ("yx", sample(waves, axes, "yx")[0])}, axes)
    settings = SMALL | exact("0; 0; 2") | from_file(path) | {"Walls/Pseudo-vacuum": "z_max"}
    assert relative_error(run(None, settings, ranks=ranks)) < 1e-4


def test_a_fine_volume_is_averaged(run, tmp_path):
    """The waves are orthogonal to the elements but for moments of the order of 1/k^2."""
    axes = COARSE | {"x": np.linspace(0, 1, 1601)}
    waves = QUADRATIC + " + cos(320*pi*x)"
    path = write_netcdf(tmp_path / "b.nc", scalars(waves, axes), axes)
    assert relative_error(run(None, SMALL | exact(QUADRATIC) | from_file(path))) < 1e-4
