"""A grid that cannot be read for certain is refused with its cause."""

import os
import struct

import h5py
import numpy as np
import pytest

from checks import assert_one_error
from grids import BOX, from_file, sample, scalars, vector, write_hdf5, write_netcdf

AXES = {"x": np.linspace(0, 1, 6), "y": np.linspace(-0.5, 0.3, 7), "z": np.linspace(1, 2.2, 8)}
GOOD = scalars(axes=AXES)
SMALL = BOX | {"Mesh/Cells": "2, 2, 2", "Discretization/Degree": 1}


def netcdf(arrays=GOOD, axes=AXES, **options):
    return lambda path: write_netcdf(path, arrays, axes, **options)


def hdf5(arrays=GOOD, axes=AXES, **options):
    return lambda path: write_hdf5(path, arrays, axes, **options)


def edited(write, edit):
    return lambda path: path.write_bytes(edit(write(path).read_bytes()))


def with_value(value):
    values = GOOD["By"][1].copy()
    values[7, 6, 4] = value
    return GOOD | {"By": ("zyx", values)}


def claiming(shape):
    """Chunks that were never written take no room."""
    def write(path):
        with h5py.File(path, "w") as file:
            for name, length in zip("xyz", shape):
                file[name] = np.linspace(AXES[name][0], AXES[name][-1], min(length, 10**5))
            dataset = file.create_dataset("B", (*shape, 3), "f8", chunks=(8, 8, 8, 3))
            for dimension, name in zip(dataset.dims, "xyz"):
                dimension.label = name
    return write


CLASSIC = netcdf(kind="NETCDF3_CLASSIC")
CUBE = {name: np.linspace(x[0], x[-1], 6) for name, x in AXES.items()}
TIMES = {name: ("tzyx", np.stack([values] * 3)) for name, (_, values) in GOOD.items()}
PLANE = {"Bz": ("yx", sample("x - 0.5", AXES, "yx")[0])}

FAULTS = {
    "missing": (lambda path: None, "No such file"),
    "a pipe": (os.mkfifo, "pipe"),
    "empty": (lambda path: path.touch(), "empty"),
    "text": (lambda path: path.write_text("x,y,z\n0,0,0\n"), "neither NetCDF nor HDF5"),
    "numpy": (lambda path: np.save(path.open("wb"), np.ones(3)), "NumPy", "convert_field"),
    "fits": (lambda path: path.write_text("SIMPLE  = T".ljust(2880)), "FITS", "convert_field"),
    "classic, last byte": (edited(CLASSIC, lambda data: data[:-1]), "truncated"),
    "classic, last record": (edited(netcdf(kind="NETCDF3_CLASSIC", unlimited="z"),
                                    lambda data: data[:-1]), "truncated"),
    "classic, header": (edited(CLASSIC, lambda data: data[:50]), "truncated"),
    "classic, many dimensions": (edited(
        CLASSIC, lambda data: data[:12] + struct.pack(">i", 2**31 - 1) + data[16:]), "limit"),
    "classic, a long one": (edited(
        CLASSIC, lambda data: data[:24] + struct.pack(">i", 2**31 - 1) + data[28:]), "claims"),
    "netcdf-4, cut": (edited(netcdf(), lambda data: data[:-100]), "truncated"),
    "hdf5, header": (edited(hdf5(), lambda data: data[:20]), "truncated"),
    "hdf5, too many points": (claiming((5000, 5001, 5002)), "too large", "limit"),
    "hdf5, too long": (claiming((2**40, 8, 9)), "too large", "limit"),
    "unknown filter": (hdf5(compression="lzf"), "lzf", "gzip"),
    "no field": (netcdf({"rho": GOOD["Bx"], "Bz": GOOD["Bz"]}), "rho(z = 8", "field variables"),
    "two fields": (netcdf(GOOD | vector(axes=AXES)), "ambiguous", "'Bx, By, Bz' or 'B'"),
    "two cases": (netcdf(GOOD | {"bx": GOOD["By"]}), "ambiguous", "bx"),
    "equal lengths": (hdf5(scalars(axes=CUBE), CUBE), "ambiguous", "field axes"),
    "several times": (netcdf(TIMES), "several times"),
    "no coordinates": (netcdf(axes={}), "coordinates along x", "first point"),
    "repeated coordinate": (netcdf(axes=AXES | {"x": np.array([0, 0.2, 0.2, 0.6, 0.8, 1])}),
                            "along x", "number 3 of 6"),
    "too short": (netcdf(axes=AXES | {"z": np.linspace(1, 2, 8)}), "does not cover", "along z"),
    "flat": (netcdf(scalars("y; x; 1", AXES, "yx")), "does not cover", "magnetogram"),
    "nan": (hdf5(with_value(np.nan)), "By has a missing value", "x = 0.8, y = 0.3, z = 2.2"),
    "never written": (netcdf(with_value(9.969209968386869e36)), "missing value"),
    "marked": (netcdf(with_value(-1e30), dtype="f4", fill_value=-1e30), "missing value"),
    "out of range": (netcdf(with_value(11), attributes={"valid_max": 10.0}), "missing value"),
    "net flux": (netcdf(scalars("0; 0; z", AXES)), "net flux", "Pseudo-vacuum"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_of_the_file(run, tmp_path, fault):
    write, *words = FAULTS[fault]
    write(tmp_path / "b.nc")
    result = run(None, SMALL | from_file(tmp_path / "b.nc"), status=2,
                 ranks=3 if fault in ("nan", "netcdf-4, cut") else 1)
    assert_one_error(result, *words)
    assert "HDF5-DIAG" not in result.stderr and not result.directory.exists()


@pytest.mark.parametrize("arrays, settings, words", [
    (GOOD, from_file("b.nc", variables="Bx, By, Bq"), ["'Bq'", "Bz(z = 8"]),
    (GOOD, from_file("b.nc", axes="x, y, z"), ["axis 1", "the file has z"]),
    (GOOD, from_file("b.nc", axes="z, y"), ["names 2 axes"]),
    (PLANE, from_file("b.nc") | {"Walls/Slip": "z_max"}, ["z_min", "Walls/No-slip"]),
    (GOOD, from_file("b.nc", part="potential") | {"Walls/Slip": ""}, ["conducting walls"]),
])
def test_a_fault_of_the_parameters(run, tmp_path, arrays, settings, words):
    write_netcdf(tmp_path / "b.nc", arrays, AXES)
    assert_one_error(run(None, SMALL | settings, flags=["--validate"], status=2), *words)


def test_a_grid_beyond_the_memory_stops_a_run_but_not_its_validation(run, tmp_path):
    """It takes 24 GB."""
    claiming((1000, 1001, 1002))(tmp_path / "b.h5")
    settings, limited = SMALL | from_file("b.h5"), ["prlimit", f"--as={6 * 10**9}"]
    assert_one_error(run(None, settings, launcher=limited, status=2), "too large", "24.6 GB")
    result = run(None, settings, launcher=limited, flags=["--validate"])
    assert "about 24.58 GB" in result.stdout and "were not checked" in result.stdout
