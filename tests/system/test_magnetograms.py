"""Potential fields from the flux through the walls, against closed forms."""

import re

import numpy as np
import pytest

from grids import FILE, exact, from_file, relative_error, sample, scalars, write_hdf5, write_netcdf

AXES = {"x": np.linspace(0, 1, 38), "y": np.linspace(0, 1, 40), "z": np.linspace(0, 1, 43)}
BOX = {"Mesh/Cells": "4, 4, 4", "Discretization/Degree": 3, "Walls/No-slip": "all"}
CUBED = "((x - 0.45)^2 + (y - 0.55)^2 + (z + 0.4)^2)^1.5"
SOURCE = f"(x - 0.45)/{CUBED}; (y - 0.55)/{CUBED}; (z + 0.4)/{CUBED}"


def six_sides(path):
    planes = {}
    for d, name in enumerate("xyz"):
        order = "zyx".replace(name, "")
        for side, place in ("min", 0.0), ("max", 1.0):
            values = sample(SOURCE, AXES | {name: [place]}, name + order)[d][0]
            planes[f"B{name}_{side}"] = (order, values)
    return from_file(write_hdf5(path, planes, AXES))


def volume(path):
    """What lies inside does not count."""
    bump = "100*sin(pi*x)*sin(pi*y)*sin(pi*z) + "
    return from_file(write_netcdf(path, scalars(bump + SOURCE, AXES), AXES), part="potential")


@pytest.mark.parametrize("write, ranks", [(six_sides, 3), (volume, 1)])
def test_a_buried_point_source(run, tmp_path, write, ranks):
    result = run(None, BOX | exact(SOURCE) | write(tmp_path / "b"), ranks=ranks)
    assert relative_error(result) < 0.01
    assert "Warning" not in result.stdout


def plane(path, formula, **more):
    axes = {name: (np.arange(n) + 0.5) / n for name, n in (("x", 40), ("y", 32))}
    arrays = {"Bz": ("yx", sample(formula, axes, "yx")[0])}
    return from_file(write_netcdf(path, arrays, axes), **more)


def arcade(k, rising, falling):
    """The potential field over cos(k x), with the profile `falling` of its vertical part."""
    return (f"sin({k}*x)*{rising}({k}*(1 - z))/{falling}({k}); 0; "
            f"cos({k}*x)*{falling}({k}*(1 - z))/{falling}({k})")


def test_the_other_sides_are_closed_and_the_formulas_add(run, tmp_path):
    twist = "sin(pi*x)*cos(pi*y); -cos(pi*x)*sin(pi*y); 0"
    both = "; ".join(map(" + ".join, zip(arcade("pi", "cosh", "sinh").split(";"),
                                         twist.split(";"))))
    result = run(None, BOX | exact(both) | {FILE: twist}
                 | plane(tmp_path / "b.nc", "4*cos(pi*x)", scale=0.25))
    assert relative_error(result) < 3e-3
    assert "Warning" not in result.stdout
    energy = float(re.search(r"magnetic energy of (\S+)\.\n", result.stdout)[1])
    assert energy == pytest.approx(1 / (4 * np.pi * np.tanh(np.pi)), rel=2e-5)
    assert float(re.search(r"changed it by (\S+)%", result.stdout)[1]) < 0.3


def test_an_axis_of_one_point_tells_the_side(run, tmp_path):
    axes = AXES | {"y": [1.0]}
    path = write_netcdf(tmp_path / "b.nc", scalars("cos(pi*x)", axes, "zyx", ["By"]), axes)
    field = "-sin(pi*x)*cosh(pi*y)/sinh(pi); cos(pi*x)*sinh(pi*y)/sinh(pi); 0"
    result = run(None, BOX | from_file(path) | exact(field))
    assert "on y_max" in result.stdout and relative_error(result) < 3e-3


def test_any_net_flux_leaves_through_a_pseudo_vacuum_wall(run, tmp_path):
    result = run(None, BOX | plane(tmp_path / "b.nc", "cos(2*pi*x) + 2") | {
        "Mesh/Periodic directions": "x, y", "Walls/Pseudo-vacuum": "z_max", "Mesh/Cells": "6, 1, 6",
    } | exact(arcade("2*pi", "sinh", "cosh") + " + 2"))
    assert relative_error(result) < 1e-3
    assert "Removed" not in result.stdout


def test_a_small_imbalance_is_removed(run, tmp_path):
    result = run(None, BOX | plane(tmp_path / "b.nc", "cos(pi*x) + 0.03"))
    net, share = re.search(r"net flux of (\S+) into the domain, which is (\S+)%",
                           result.stdout).groups()
    assert float(net) == pytest.approx(0.03)
    assert float(share) == pytest.approx(3 * np.pi / 2, rel=3e-3)
