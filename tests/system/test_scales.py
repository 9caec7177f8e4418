"""Results depend neither on the units nor on how weak a linear part is."""

import numpy as np
import pytest

from cases import cube, degree, initial, refine_where, reynolds, scaled, steps, tangle
from checks import adaptations
from outputs import read_snapshot, snapshots

CLOSED = {"Mesh/Periodic directions": "x, y, z"}
GAUSS4 = {"Time stepping/Integrator": "gauss4"}
INVARIANTS = ("kinetic_energy", "magnetic_energy", "magnetic_helicity", "cross_helicity")


def iterations(result):
    return result["nonlinear_iterations"].sum()


@pytest.mark.parametrize("start", ["flow", "field"])
def test_a_weak_standing_wave_has_the_alfven_frequency(run, start):
    wave = "1e-11*sin(2*pi*z); 0; "
    fields = initial(wave + "0", "0; 0; 1") if start == "flow" else initial("0; 0; 0", wave + "1")
    result = run(None, CLOSED | fields | degree(4) | GAUSS4 | steps(20, 0.03)
                 | {"Mesh/Cells": "1, 1, 4"})
    phase = (np.cos if start == "flow" else np.sin)(2 * np.pi * result["time"])
    np.testing.assert_allclose(result["kinetic_energy"] / 0.25e-22, phase**2, atol=4e-5)
    assert "Warning" not in result.stdout


@pytest.mark.parametrize("settings, ranks", [
    (degree(2) | steps(30, 0.02), 2),
    (steps(4, 0.2), 1),
    (GAUSS4 | reynolds(30, 50) | steps(10, 0.05), 1),
    (steps(6, 0.05) | {"Discretization/Scheme": "edge field"}, 1),
    (steps(6, 0.05) | refine_where("cos(2*pi*(x - 3*t)) - 0.3", every=2), 1)])
def test_a_linear_result_does_not_depend_on_the_amplitude(run, settings, ranks):
    def solve(a):
        flow = scaled(a, "sin(2*pi*z); cos(2*pi*z)*sin(2*pi*x); 0")
        result = run(None, CLOSED | cube(4) | settings | initial(flow, "0; 0; 1"), ranks=ranks)
        return result["kinetic_energy"] / result["kinetic_energy"][0]

    strong = solve(1e-6)
    assert strong.min() < 0.9
    np.testing.assert_allclose(solve(1e-11), strong, rtol=1e-3, atol=1e-4)


@pytest.mark.parametrize("settings", [degree(2), refine_where("cos(9*t) - x", every=2)])
def test_a_seed_field_grows_alike_however_weak(run, settings):
    def solve(a):
        return run(None, cube(4) | tangle(1, a) | reynolds("inf", 200) | settings
                   | steps(8, 0.04))["magnetic_energy"] / a**2

    strong = solve(1e-6)
    assert abs(strong[-1] / strong[0] - 1) > 0.01
    np.testing.assert_allclose(solve(1e-25), strong, rtol=1e-9)


def test_a_wave_below_round_off_gets_a_warning(run):
    result = run(None, CLOSED | cube(2) | steps(1) | initial("1e-15*sin(2*pi*z); 0; 0", "0; 0; 1"))
    assert "Warning: the initial velocity varies by only" in result.stdout


def in_units(length, speed, settings):
    """The same problem, with the coordinates X, Y and Z of the unit cube."""
    def convert(formula):
        for name in "XYZ":
            formula = formula.replace(name, f"(2*pi*{name.lower()}/{length})")
        return formula

    result = {name: convert(value) if isinstance(value, str) else value
              for name, value in settings.items()}
    result |= initial(scaled(speed, convert("sin(Z) + cos(Y); sin(X); cos(Y) + 0.3")),
                      scaled(speed, convert("cos(Y); sin(Z) + 0.2; cos(X) + sin(Y)")))
    for name in reynolds(0, 0):
        result[name] = settings.get(name, 10) / (length * speed)
    size = "Mesh/Radius" if "Mesh/Geometry" in settings else "Mesh/Upper corner"
    result[size] = length if "Mesh/Geometry" in settings else f"{length}, {length}, {length}"
    return result | steps(4, 0.01 * length / speed)


@pytest.mark.parametrize("settings", [
    CLOSED | cube(4) | degree(2),
    cube(8) | reynolds(1e-3, 1e-3),
    cube(3) | refine_where("cos(X) + sin(Z) - 0.5"),
    {"Mesh/Geometry": "ball", "Mesh/Refinements": 1} | degree(2)])
def test_any_unit_of_length(run, settings):
    unit = run(None, in_units(1, 1, settings))
    for length, speed in (1e-9, 1e-3), (1e24, 1e6):
        result = run(None, in_units(length, speed, settings))
        assert iterations(result) <= 1.5 * iterations(unit)
        assert adaptations(result) == adaptations(unit)
        for name in INVARIANTS:
            scale = speed**2 * length**(4 if name == "magnetic_helicity" else 3)
            np.testing.assert_allclose(result[name] / scale, unit[name], rtol=1e-11,
                                       atol=1e-10 * unit["total_energy"][0], err_msg=name)

    fields, expected = (read_snapshot(snapshots(r.directory)[-1][1])[2] for r in (result, unit))
    for name, scale in ("current", speed / length), ("helicity_density", speed**2 * length):
        size = np.abs(expected[name]).max()
        np.testing.assert_allclose(fields[name].astype(float) / scale, expected[name],
                                   atol=1e-6 * size)
