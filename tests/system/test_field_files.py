"""Initial fields from grids in NetCDF and HDF5."""

import re
import subprocess

import netCDF4
import numpy as np
import pytest
import xarray

from cases import refine_where, steps
from checks import assert_same_rows
from grids import (AXES, BOX, FILE, SMOOTH, START, exact, from_file, relative_error, sample,
                   scalars, vector, write_hdf5, write_netcdf)
from program import ROOT

UNEVEN = {"x": AXES["x"][::-1]**1.5, "y": np.sinh(np.linspace(-0.6, 0.4, 40)),
          "z": AXES["z"][::-1]}
CENTRES = {name: (x[1:] + x[:-1]) / 2 for name, x in AXES.items()}
CUBE = {name: np.linspace(x[0], x[-1], 40) for name, x in AXES.items()}


def staggered(path):
    axes = {f"{name}_face": x for name, x in AXES.items()} | CENTRES
    arrays = {}
    for d, name in enumerate("xyz"):
        values = sample(SMOOTH, CENTRES | {name: AXES[name]})[d]
        arrays[f"b{d + 1}"] = ([f"{a}_face" if a == name else a for a in "zyx"], values)
    return from_file(write_netcdf(path, arrays, axes))


def with_time(path):
    arrays = {name: ("t" + order, values[None]) for name, (order, values) in scalars().items()}
    return from_file(write_netcdf(path, arrays, kind="NETCDF3_64BIT_OFFSET", unlimited="t"))


def unsigned_bytes(path):
    """256 levels hold a linear field on 38 points exactly."""
    x = sample("x", AXES)[0]
    stored = np.round(74 + 37 * 4 * x).astype("u1").view("i1")
    arrays = {name: ("zyx", stored) for name in ("Bx", "By", "Bz")}
    write_netcdf(path, arrays, kind="NETCDF3_CLASSIC", dtype="i1")
    with netCDF4.Dataset(path, "a") as file:
        for name, scale in ("Bx", 0.0), ("By", 1 / 148), ("Bz", -2 / 148):
            file[name].setncatts({"_Unsigned": "true", "scale_factor": scale, "add_offset": 1.0})
    return from_file(path) | exact("1; 1.5 + x; -2*x")


def labelled(kind, labels):
    """As xarray stacks variables: the coordinates of the components are their names."""
    def write(path):
        values = np.stack(sample(SMOOTH, AXES))[[2, 0, 1]]
        array = xarray.DataArray(values, AXES | {"c": labels}, list("czyx"), "B")
        array.to_netcdf(path, format=kind)
        return from_file(path)
    return write


FORMS = {
    "classic": lambda path: from_file(write_netcdf(path, scalars(), kind="NETCDF3_CLASSIC")),
    "one time": with_time,
    "cdf-5 vector": lambda path: from_file(write_netcdf(
        path, vector(order="cxzy", name="Magnetic_Field"), kind="NETCDF3_64BIT_DATA")),
    "single, compressed, uneven, descending": lambda path: from_file(write_netcdf(
        path, scalars(axes=UNEVEN, order="yxz", names=["BX", "b_y", "bZ"]), UNEVEN, dtype="f4",
        zlib=True, chunksizes=[7, 38, 20])),
    "packed": lambda path: from_file(write_netcdf(
        path, vector(order="xyzc"), dtype="i2",
        attributes={"scale_factor": 5e-5, "add_offset": 0.15})),
    "unsigned": unsigned_bytes,
    "staggered": staggered,
    "components named z, x, y": labelled("NETCDF4", ["Bz", "Bx", "By"]),
    "the same, classic": labelled("NETCDF3_CLASSIC", ["Z", "X", "Y"]),
    "hdf5 by lengths, in a group, at centres": lambda path: from_file(write_hdf5(
        path, vector(axes=CENTRES, order="yczx", name="fields/b"), CENTRES, compression="gzip")),
    "hdf5 scales": lambda path: from_file(write_hdf5(
        path, scalars(axes=CUBE, order="zxy"), CUBE, naming="scales", dtype=">f4")),
    "hdf5 labels": lambda path: from_file(write_hdf5(
        path, vector(axes=CUBE, order="xzyc"), CUBE, naming="labels")),
    "all by parameters": lambda path: from_file(
        write_hdf5(path, scalars("; ".join(f"4*({c})" for c in SMOOTH.split(";")),
                                 CUBE | {"y": CUBE["y"][::-1]}, "yzx", ["p", "q", "r"]), {}),
        variables="P, q, /r", axes="y, z, x", scale=0.25, first_point="0, 0.3, 1",
        last_point="1, -0.5, 2.2"),
    "rescaled coordinates": lambda path: from_file(
        write_netcdf(path, scalars(axes=AXES | {"x": UNEVEN["x"]}),
                     AXES | {"x": 7e6 * UNEVEN["x"] + 1e6}),
        first_point="1, 0, 0"),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_smooth_field_comes_back(run, tmp_path, form):
    result = run(None, BOX | exact(SMOOTH) | FORMS[form](tmp_path / "field"))
    assert relative_error(result) < 1e-3
    assert "Warning" not in result.stdout


def test_a_file_is_as_good_as_its_formula_and_adds_to_others(run, tmp_path):
    """The error of the interpolation is far below that of the elements, which is 1e-4."""
    settings = BOX | steps(1) | {"Initial conditions/Velocity": "y; z; 0"}
    expected = run(None, START | settings | {FILE: SMOOTH})
    path = write_netcdf(tmp_path / "a.nc", scalars(SMOOTH.replace("+ 0.5", "+ 0.5 - y")))
    result = run(None, from_file(path) | settings | {FILE: "y; 0; 0"}, ranks=3)
    assert_same_rows(result, expected, 1e-7)


@pytest.mark.parametrize("x", [np.arange(30) / 30, np.arange(30) / 30 + 0.513,
                               np.linspace(4, 3, 30)],
                         ids=["without the end", "shifted", "shifted with the end"])
def test_periodic_directions(run, tmp_path, x):
    """The file has no z, and the formulas alone would make all directions planar."""
    flow = "sin(2*pi*y); cos(2*pi*x); sin(2*pi*(x + y))"
    axes = {"x": x, "y": (np.arange(33) + 0.5) / 33}
    path = write_netcdf(tmp_path / "u.nc", scalars(flow, axes, "xy", "uvw"), axes)
    settings = START | {"Mesh/Cells": "6, 6, 1", "Mesh/Upper corner": "1, 1, 0.01",
                        "Mesh/Periodic directions": "x, y, z", "Discretization/Degree": 4,
                        "Verification/Exact velocity": flow}
    result = run(None, settings | {"Initial conditions/Velocity file": path})
    assert relative_error(result, "u") < 1e-4


def test_the_log_says_what_the_projection_changed(run, tmp_path):
    """The x component is a gradient, and 3/5 of the norm."""
    axes = {name: np.arange(20 + d) / (20 + d) for d, name in enumerate("xyz")}
    path = write_hdf5(tmp_path / "b.h5", scalars("3*sin(2*pi*x); 4*sin(2*pi*z); 0", axes), axes)
    result = run(None, from_file(path) | {"Mesh/Cells": "4, 4, 4", "Discretization/Degree": 3,
                                          "Mesh/Periodic directions": "x, y, z"})
    assert float(re.search(r"changed it by (\S+)%", result.stdout)[1]) == pytest.approx(60, abs=0.2)


def test_a_small_net_flux_is_removed_and_reported(run, tmp_path):
    """1 enters through z_min and 1.06 leaves through z_max, each on an area of 0.8."""
    path = write_netcdf(tmp_path / "b.nc", scalars("0; 0; 1 + 0.05*(z - 1)"))
    result = run(None, BOX | from_file(path) | exact("0; 0; 2*1.06/2.06"), ranks=2)
    assert "Removed a net flux of 0.048 out of the domain, which is 2.91%" in result.stdout
    assert relative_error(result) < 1e-11


def test_gaps_outside_a_curved_mesh(run, tmp_path):
    """As an export has them. This field has no part across the sphere."""
    field = "-y*cos(2*z); x*cos(2*z); 0"
    axes = {name: np.linspace(-1, 1, 38 + d) for d, name in enumerate("xyz")}
    outside = sample("x^2 + y^2 + z^2", axes)[0] > 1
    arrays = {name: (order, np.ma.masked_where(outside, values))
              for name, (order, values) in scalars(field, axes).items()}
    ball = START | exact(field) | {"Mesh/Geometry": "ball", "Mesh/Refinements": 1,
                                   "Discretization/Degree": 3, "Walls/Slip": "all"}
    path = write_netcdf(tmp_path / "b.nc", arrays, axes, fill_value=-999.0)
    result, expected = run(None, ball | from_file(path), ranks=2), run(None, ball | {FILE: field})
    assert relative_error(result) == pytest.approx(relative_error(expected), abs=5e-7)
    assert result["magnetic_energy"] == pytest.approx(expected["magnetic_energy"], rel=5e-5)

    arrays["By"][1][25, 20, 30] = np.ma.masked
    write_netcdf(path, arrays, axes, fill_value=-999.0)
    assert "By has a missing value" in run(None, ball | from_file(path), status=2).stderr


def test_an_adaptive_run_resumes_without_its_file(run, tmp_path):
    path = write_netcdf(tmp_path / "b.nc", scalars())
    settings = (BOX | from_file(path) | exact(SMOOTH) | refine_where("0.3 - x + 20*t")
                | {"Discretization/Degree": 2, "Mesh/Cells": "3, 2, 2"})
    formula = run(None, settings | steps(2) | {f"{FILE} file": "", FILE: SMOOTH})
    run(None, settings | steps(1), output="out", ranks=2)
    path.unlink()
    run(None, settings | steps(2), output="out", flags=["--resume", "--validate"])
    resumed = run(None, settings | steps(2), output="out", flags=["--resume"])
    assert 12 < resumed["cells"][0] < resumed["cells"][2]
    assert_same_rows(resumed, formula, 1e-7)


def test_an_export_is_read_again(run, tmp_path):
    first = run(None, BOX | steps(0) | {FILE: SMOOTH, "Output/Time between snapshots": 1})
    subprocess.run([ROOT / "contrib" / "plot", "export", first.directory, "-o", tmp_path / "b.nc"],
                   check=True)
    assert relative_error(run(None, BOX | from_file(tmp_path / "b.nc") | exact(SMOOTH))) < 1e-3


def test_a_study_reads_the_file_on_each_mesh(run, tmp_path):
    result = run(None, BOX | from_file(write_hdf5(tmp_path / "b.h5", vector())) | exact(SMOOTH) | {
        "Mesh/Cells": "2, 2, 2", "Verification/Study": "mesh", "Verification/Levels": 2})
    assert result.table("convergence.csv")["order_b"][1] == pytest.approx(3, abs=0.01)


def test_the_path_is_relative_to_the_parameter_file_and_never_a_url(run, tmp_path):
    """NetCDF's library would take this name for the address of a Zarr store."""
    folder = tmp_path / "file:" / "b.nc#mode=nczarr,file"
    folder.mkdir(parents=True)
    write_netcdf(folder / "b.nc#mode=zarr", scalars(), kind="NETCDF3_CLASSIC")
    (folder / "run.prm").write_text(f'set {FILE} file = "b.nc#mode=zarr"\n')
    assert relative_error(run(folder / "run.prm", BOX | START | exact(SMOOTH))) < 1e-3
    refused = run(None, from_file(f"file://{folder}/b.nc"), status=2)
    assert "only a local file" in refused.stderr
