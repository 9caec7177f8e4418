"""tests/extensions adds a passive scalar and a ring, each as one file."""

from functools import partial

import numpy as np
import pytest

from cases import DOMAINS, adaptive, degree, reynolds, steps
from checks import adaptations, assert_balanced, assert_one_error, assert_same_rows
from outputs import read_snapshot, snapshots
from program import EXTENDED

K = 2 * np.pi
STRIPES = {"Mesh/Periodic directions": "x, y, z", "Mesh/Cells": "4, 1, 4",
           "Tracer/Initial value": "sin(2*pi*x)"} | degree(3)
SHEAR = STRIPES | {"Initial conditions/Velocity": "1 + sin(2*pi*z)/2; 0; 0"}
PATCH = {"Mesh/Adaptivity/Steps between adaptations": 4, "Mesh/Adaptivity/Extra levels": 1,
         "Mesh/Adaptivity/Indicator": "formula",
         "Mesh/Adaptivity/Formula": "0.2 - hypot(x - 0.3 - 3*t, z - 0.5)"}


@pytest.fixture
def extended(run):
    return partial(run, program=EXTENDED)


def tracer_error(result, exact):
    _, points, fields = read_snapshot(snapshots(result.directory)[-1][1])
    return np.abs(fields["tracer"] - exact(*points.T)).max()


def sheared(time):
    return lambda x, y, z: np.sin(K * (x - time * (1 + np.sin(K * z) / 2)))


@pytest.mark.parametrize("settings, ranks, bound", [
    ({}, 1, 0.01),
    ({"Time stepping/Integrator": "gauss4", "Mesh/Cells": "8, 1, 8"}, 2, 6e-4),
    ({"Physics/Model": "kinematic"}, 1, 0.01),
    ({"Mesh/Warp": 0.02, "Mesh/Cells": "4, 2, 4"}, 1, 0.04),
    (PATCH, 3, 0.02)])
def test_a_shear_flow_tilts_the_stripes_of_a_tracer(extended, settings, ranks, bound):
    result = extended(None, SHEAR | steps(15) | settings, ranks=ranks)
    assert tracer_error(result, sheared(0.15)) < bound
    if settings is PATCH:
        assert len(adaptations(result)) >= 2
        assert np.diff(result["cells"]).min() < 0 < np.diff(result["cells"]).max()
    else:
        np.testing.assert_allclose(result["squared_tracer"], result["squared_tracer"][0],
                                   rtol=1e-11)


@pytest.mark.parametrize("integrator, factor", [
    ("midpoint", lambda z: (1 + z / 2) / (1 - z / 2)), ("backward euler", lambda z: 1 / (1 - z))])
def test_a_tracer_diffuses_as_it_is_carried(extended, integrator, factor):
    result = extended(None, STRIPES | steps(10) | {
        "Initial conditions/Velocity": "1; 0; 0", "Mesh/Cells": "8, 1, 1",
        "Tracer/Diffusivity": 0.002, "Time stepping/Integrator": integrator})
    amplitude = factor(0.01 * (-1j * K - 0.002 * K**2))**10
    assert tracer_error(result, lambda x, y, z: (amplitude * np.exp(1j * K * x)).imag) < 3e-4


def test_a_tracer_passes_through_a_resume_beside_a_net_flux(extended):
    settings = adaptive("periodic") | {"Tracer/Initial value": "sin(2*pi*x) + cos(2*pi*y)"}
    unbroken = extended(None, settings | steps(4))
    extended(None, settings | steps(2), output="out", ranks=2)
    resumed = extended(None, settings | steps(4), output="out", flags=["--resume"])
    assert_balanced(resumed)
    assert_same_rows(resumed, unbroken, 1e-11)
    np.testing.assert_allclose(resumed["squared_tracer"], unbroken["squared_tracer"], rtol=1e-10)

    result = extended(None, settings | {"Tracer/Initial value": 0}, output="out",
                      flags=["--resume"], status=2)
    assert_one_error(result, "Cannot resume", "lacks the checkpoint's field 'tracer'")


def test_a_later_run_takes_the_tracer_or_brings_one(extended):
    first = extended(None, SHEAR | steps(5) | degree(2), output="first")
    earlier = {"Initial conditions/Earlier run": str(first.directory), "Mesh/Refinements": 1}
    second = extended(None, SHEAR | steps(5) | earlier)
    assert second["squared_tracer"][0] == pytest.approx(first["squared_tracer"][-1], rel=1e-10)
    assert tracer_error(second, sheared(0.1)) < 0.04

    without = extended(None, SHEAR | steps(1) | earlier | {"Tracer/Initial value": 0}, output="out")
    assert without["kinetic_energy"][0] == pytest.approx(first["kinetic_energy"][-1], rel=1e-10)
    result = extended(None, SHEAR | steps(2) | earlier, output="out", flags=["--resume"], status=2)
    assert_one_error(result, "Cannot resume", "lacks the field 'tracer'")


def test_the_guard_watches_a_tracer(extended):
    result = extended(None, DOMAINS["periodic"] | steps(2) | {
        "Tracer/Initial value": "sin(2*pi*x)", "Tracer/Leak": 1e-5}, status=1)
    assert_one_error(result, "Step 1:", "norm of 'tracer'")


def test_a_run_is_not_steady_before_its_tracer_is(extended):
    result = extended(None, STRIPES | degree(1) | reynolds(1, 1) | {
        "Mesh/Cells": "4, 1, 1", "Tracer/Initial value": "1 + sin(2*pi*x)",
        "Tracer/Diffusivity": 0.1, "Time stepping/Step size": 0.02, "Time stepping/End time": 10,
        "Time stepping/Steady tolerance": 1e-3})
    assert result["time"][-1] < 10
    assert 1e-4 < tracer_error(result, lambda x, y, z: 1) < 2e-3


RING = {"Mesh/Geometry": "ring", "Mesh/Hole": 0.4, "Mesh/Radius": 2, "Walls/Slip": "all"}


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_ring_has_a_flux_round_its_hole_and_curved_walls(extended, ranks):
    # The field has no potential in the ring, and only the walls' curvature lets the fluid spin on.
    result = extended(None, RING | degree(4) | reynolds(1, 1) | steps(5) | {
        "Initial conditions/Magnetic field": "-y/(x^2 + y^2); x/(x^2 + y^2); 0",
        "Initial conditions/Velocity": "-y; x; 0"}, ranks=ranks)
    np.testing.assert_allclose(result["magnetic_energy"], np.pi * np.log(1 / 0.4), rtol=2e-5)
    np.testing.assert_allclose(result["kinetic_energy"], np.pi / 4 * 2**4 * (1 - 0.4**4), rtol=1e-7)


def test_a_ring_is_refused_what_it_lacks(extended):
    result = extended(None, RING | {"Mesh/Periodic directions": "z"}, status=2)
    assert_one_error(result, "Mesh/Periodic directions", "can be periodic")
    result = extended(None, RING | {"Walls/Slip": "surface"}, status=2)
    assert_one_error(result, "surface", "'inner', 'outer', 'z_min', 'z_max'")
