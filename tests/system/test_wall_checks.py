"""Walls that do not fit the field are refused, or get a warning that names the remedy."""

import pytest

from cases import degree, initial, reynolds, steps
from checks import assert_one_error
from wall_flows import QUIET

CAVITY = QUIET | degree(2) | reynolds(100, 1) | steps(2) | initial("0; 0; 0", "0; 0; 1") | {
    "Mesh/Cells": "4, 1, 4", "Mesh/Periodic directions": "y", "Walls/No-slip": "all",
    "Walls/Moving": "z_max", "Walls/Velocity": "1; 0; 0"}
CYLINDER = {"Mesh/Geometry": "cylinder", "Mesh/Periodic directions": ""}
VORTEX = {"Mesh/Lower corner": "-2, -2, 0", "Mesh/Upper corner": "2, 2, 2", "Mesh/Cells": "4, 4, 2",
          "Mesh/Periodic directions": "",
          "Walls/Velocity": "-y*exp(-x^2 - y^2); x*exp(-x^2 - y^2); 0"}


@pytest.mark.parametrize("settings, options", [
    ({}, {}), ({}, {"ranks": 3}), ({}, {"flags": ["--validate"]}),
    ({"Walls/Velocity": "1e-9*max(0, t - 0.01); 0; 0"}, {}),
    ({"Initial conditions/Magnetic field": "0; 1; 1e-4"}, {}),
    ({"Walls/No-slip": "z_min"}, {}), ({"Physics/Model": "kinematic"}, {}),
    (CYLINDER | {"Walls/Velocity": "x - y; x + y; 0"}, {})])
def test_a_lid_that_carries_flux_across_its_rim_is_refused(run, settings, options):
    assert_one_error(run(None, CAVITY | settings, status=2, **options),
                     "Walls/Moving", "'z_max'", "flux across its rim")


@pytest.mark.parametrize("settings", [
    VORTEX, CYLINDER | {"Walls/Velocity": "-y; x; 0"}, {"Walls/Velocity": "0; 1; 0"},
    {"Walls/Velocity": "sin(pi*x)^2; 0; 0"}, {"Initial conditions/Magnetic field": "0; 1; 0"},
    {"Initial conditions/Magnetic field": "1; 0; 0"}, {"Walls/Pseudo-vacuum": "z_max"},
    {"Walls/Pseudo-vacuum": "x_min, x_max", "Walls/Outside field": "0; 0; 1"},
    {"Mesh/Periodic directions": "x, y"}])
def test_a_lid_that_carries_none_runs(run, settings):
    assert "its rim" not in run(None, CAVITY | settings).stdout


def test_flux_that_reaches_the_rim_later_gets_one_warning(run):
    settings = CAVITY | initial("0; 0; 0", "0; 0; exp(-(10*x - 4)^2)") | {"Mesh/Cells": "8, 1, 2"}
    assert "its rim" not in run(None, settings | steps(5, 0.02), output="out").stdout
    later = run(None, settings | steps(30, 0.02), output="out", flags=["--resume"])
    assert later.stdout.count("flux has reached the end of a moving wall") == 1


DUCT = QUIET | degree(2) | reynolds(1, 1) | steps(1) | initial("0; 0; 0", "0; 0; 10") | {
    "Mesh/Cells": "1, 3, 3", "Mesh/Periodic directions": "x", "Walls/No-slip": "all",
    "Walls/Pseudo-vacuum": "all"}
MISFIT = "does not fit the pseudo-vacuum walls"


@pytest.mark.parametrize("outside, walls, ranks", [
    ("0; 0; 0", "y_min, y_max", 1), ("0; 0; 0", "y_min, y_max", 3), ("0; 0; 9", "y_min, y_max", 1),
    ("0; 10; 10", "z_min, z_max", 1), ("0; 0; 10*y", "y_min", 1), ("0; 0; 10", None, 1)])
def test_a_field_along_a_pseudo_vacuum_wall_needs_its_outside_field(run, outside, walls, ranks):
    said = run(None, DUCT | {"Walls/Outside field": outside}, ranks=ranks).stdout
    assert said.count(MISFIT) == (walls is not None)
    assert walls is None or f"{MISFIT} {walls}: " in said and "Walls/Outside field" in said


def test_so_does_the_field_of_an_earlier_run(run):
    outside = {"Walls/Outside field": "0; 0; 10"}
    after = DUCT | {"Initial conditions/Earlier run": run(None, DUCT | outside).directory}
    assert MISFIT not in run(None, after | outside).stdout
    assert MISFIT in run(None, after).stdout
