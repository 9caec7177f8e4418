"""The helicity of regions and Arnold's bound, against fields whose values are known."""

from math import cos, hypot, log2, pi, sin, sqrt

import pytest
from pytest import approx

from cases import ABC, PERIODIC

ONE_STEP = {
    "Time stepping/Step size": 1e-3,
    "Time stepping/End time": 1e-3,
    "Output/Time between snapshots": "inf",
}
REGIONS = "Diagnostics/Helicity regions"
FIELD = "Initial conditions/Magnetic field"
BALL = "4 - (x - 3)^2 - (y - 2.5)^2 - (z - 4)^2"


@pytest.fixture(scope="module")
def abc(shared_run):
    return shared_run(None, {
        **ONE_STEP, **PERIODIC, FIELD: ABC, "Mesh/Cells": "4, 4, 4", "Discretization/Degree": 3,
        "Diagnostics/Arnold bound": "true",
        REGIONS: f"slab: 1 + 1000*t - z; half: pi - z; ball: {BALL}; boolean: {BALL} > 0; no: -1"})


def test_slab_with_one_side_on_the_periodic_seam(abc):
    # |B|^2 has the mean 3 on each plane, and |sin y + cos x| the integral 32.
    assert abc["helicity_slab"] == approx([12 * pi**2, 24 * pi**2], rel=1e-3)
    assert abc["flux_slab"] == approx(64, rel=5e-3)


def test_boundary_on_cell_faces_counts_once(abc):
    assert abc["helicity_half"] == approx(12 * pi**3, rel=1e-3)
    assert abc["flux_half"] == approx(64, rel=1e-2)


def test_ball_inside_a_field(abc):
    # The rest of |B|^2 has the wave number k, so its mean over a ball is known.
    k, radius = sqrt(2), 2
    at_centre = 2 * (sin(4) * cos(2.5) + sin(3) * cos(4) + sin(2.5) * cos(3))
    weight = 4 * pi * (sin(k * radius) - k * radius * cos(k * radius)) / k**3
    assert abc["helicity_ball"] == approx(4 * pi * radius**3 + at_centre * weight, rel=2e-3)


def test_only_the_sign_of_a_formula_matters(abc):
    assert abc["helicity_boolean"].tolist() == abc["helicity_ball"].tolist()
    assert abc["flux_boolean"].tolist() == abc["flux_ball"].tolist()
    assert not abc["helicity_no"].any() and not abc["flux_no"].any()


@pytest.mark.parametrize("warp, ranks", [(0, 1), (0.04, 2)])
def test_uniform_field_through_a_sphere(run, warp, ranks):
    # A staircase of cells would give 2 pi r^2 times 5/3.
    result = run(None, {
        **ONE_STEP, FIELD: "1/3; 2/3; 2/3", "Mesh/Periodic directions": "x, y, z",
        "Mesh/Cells": "6, 6, 6", "Mesh/Warp": warp, "Discretization/Degree": 2,
        REGIONS: "ball: (x - 0.5)^2 + (y - 0.5)^2 + (z - 0.5)^2 < 0.16"}, ranks=ranks)
    assert result["flux_ball"] == approx(2 * pi * 0.16, rel=5e-3)


@pytest.mark.parametrize("degree", [1, 2])
def test_flux_through_a_flux_surface_tends_to_zero(run, degree):
    flux = [run(None, {
        **ONE_STEP, FIELD: "-sin(pi*x)*cos(pi*y); cos(pi*x)*sin(pi*y); 1",
        "Mesh/Periodic directions": "z", "Mesh/Cells": f"{n}, {n}, 1",
        "Mesh/Upper corner": f"1, 1, 1/{n}", "Discretization/Degree": degree,
        REGIONS: "tube: sin(pi*x)*sin(pi*y) > 0.4"})["flux_tube"][0] * n for n in (6, 24)]
    assert log2(flux[0] / flux[1]) / 2 > degree - 0.3


@pytest.mark.parametrize("case, scheme, ranks", [
    ("helical_box", "conservative", 2), ("periodic_guide_field", "conservative", 1),
    ("periodic_guide_field", "edge field", 1), ("periodic_guide_field", "stokes pair", 1)])
def test_whole_domain_gives_the_magnetic_helicity(run, case, scheme, ranks):
    result = run(case, {
        **ONE_STEP, "Mesh/Cells": "4, 4, 4", "Discretization/Scheme": scheme,
        "Discretization/Degree": 1, REGIONS: "all: 1"}, ranks=ranks)
    assert abs(result["magnetic_helicity"][0]) > 1e-3
    assert result["helicity_all"] == approx(result["magnetic_helicity"], rel=1e-11)
    assert not result["flux_all"].any()


def arnold_constant(run, settings, ranks=1):
    result = run("helical_box", {
        **ONE_STEP, "Mesh/Cells": "4, 4, 4", "Physics/Coupling number": 3,
        "Diagnostics/Arnold bound": "true", **settings}, ranks=ranks)
    assert (result["arnold_bound"] < result["magnetic_energy"]).all()
    return 2 * result["arnold_bound"] / (3 * abs(result["magnetic_helicity"]))


@pytest.mark.parametrize("corner, periodic, exact", [
    ("1, 1, 1", "", sqrt(2) * pi), ("1, 2, 1", "", hypot(pi, pi / 2)), ("1, 1, 1", "z", pi),
    ("3, 1, 1", "x, y", 2 * pi / 3), ("1, 1, 1", "x, y, z", 2 * pi)])
def test_arnold_constant_of_a_box(run, corner, periodic, exact):
    # The field has no net flux, and the slightest warp turns on the eigenvalue solver.
    box = {"Mesh/Upper corner": corner, "Mesh/Periodic directions": periodic}
    assert arnold_constant(run, box) == approx(exact, rel=1e-8)
    warped = {**box, "Mesh/Warp": 1e-9, "Discretization/Degree": 2}
    assert arnold_constant(run, warped) == approx(exact, rel=5e-3)


def test_arnold_constant_of_a_ball(run):
    # The lowest mode of a spherical cavity: the first zero of (r j1(r))'.
    ball = {"Mesh/Geometry": "ball", "Mesh/Radius": 2, "Mesh/Refinements": 1,
            "Discretization/Degree": 2, FIELD: "-y; x; 1 - x^2 - y^2"}
    assert arnold_constant(run, ball, ranks=2) == approx(2.743707 / 2, rel=2e-3)


def test_beltrami_field_attains_the_bound(abc):
    assert abc["arnold_bound"] == approx(abc["magnetic_energy"], rel=1e-3)


def test_bound_counts_a_guide_field(run):
    # The flow winds up the mean of A, which holds helicity but no energy.
    result = run(None, {
        **PERIODIC, "Mesh/Cells": "1, 1, 4", "Discretization/Degree": 3,
        FIELD: "sin(z); cos(z); 2", "Initial conditions/Velocity": "cos(z); -sin(z); 0",
        "Time stepping/Step size": 0.05, "Time stepping/End time": 0.3,
        "Diagnostics/Arnold bound": "true"})
    assert result["magnetic_energy"][-1] != approx(result["magnetic_energy"][0], rel=0.05)
    assert result["arnold_bound"] == approx(result["magnetic_energy"], rel=1e-4)


def test_bound_with_net_flux_between_walls(run):
    # A = sin(pi z) e_y / 2 and B_harmonic = e_y give Hm = 2 / pi, and lambda = pi.
    result = run(None, {
        **ONE_STEP, "Mesh/Periodic directions": "x, y", "Mesh/Cells": "1, 1, 4",
        "Discretization/Degree": 3, FIELD: "-pi*cos(pi*z)/2; 1; 0",
        "Diagnostics/Arnold bound": "true"})
    assert result["magnetic_helicity"] == approx(2 / pi, rel=1e-11)
    assert result["arnold_bound"] == approx((sqrt(8) - 1) / 2, rel=1e-11)
