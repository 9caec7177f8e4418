"""The invariants and the balance laws on boxes of every shape."""

import numpy as np
import pytest

from cases import FORCED, PERIODIC, abc, cube, degree, reynolds, steps, tangle
from checks import DEFECTS, assert_balanced, assert_conserved, assert_same_rows, drift


def test_a_thousand_ideal_steps(run):
    result = run("helical_box", steps(1000, 0.002))
    assert result["step"][-1] == 1000
    assert_conserved(result)
    assert result["div_u"].max() <= 1e-11


@pytest.mark.parametrize("integrator", ["midpoint", "gauss4"])
@pytest.mark.parametrize("p, cells", [(1, 5), (2, 3), (4, 2)])
def test_balance_laws_with_viscosity_resistivity_and_force(run, integrator, p, cells):
    result = run("helical_box", FORCED | cube(cells) | degree(p) | steps(10)
                 | {"Physics/Coupling number": 0.7, "Time stepping/Integrator": integrator})
    assert all(drift(result, name) > 1e-2 for name in DEFECTS)
    assert_balanced(result)
    assert result["div_b"].max() <= 1e-12


def test_beltrami_fields_decay_at_the_exact_rates(run):
    result = run(None, PERIODIC | cube(3) | degree(4) | abc(0.5, 1) | reynolds(2, 4) | steps(10))
    u, b = 0.5 * np.exp(-result["time"] / 2), np.exp(-result["time"] / 4)
    norm = 3 * (2 * np.pi)**3
    for name, exact in {"kinetic_energy": u * u / 2, "magnetic_energy": b * b / 2,
                        "magnetic_helicity": b * b, "cross_helicity": u * b}.items():
        np.testing.assert_allclose(result[name], norm * exact, rtol=1e-4, err_msg=name)


@pytest.mark.parametrize("cells, periodic, p", [
    ("5, 3, 2", "", 1),
    ("3, 4, 1", "x, y, z", 2),
    ("3, 2, 1", "z", 2),
    ("2, 3, 3", "x, y", 1),
    ("2, 1, 1", "", 3),
    ("1, 1, 1", "", 4),
    ("1, 1, 1", "x, y, z", 3),
])
def test_awkward_boxes_on_one_and_three_ranks(run, cells, periodic, p):
    """The last three leave ranks without cells."""
    settings = tangle() | degree(p) | steps(3) | {
        "Mesh/Lower corner": "-0.5, 0, 0.2", "Mesh/Upper corner": "2, 1.7, 1.5",
        "Mesh/Cells": cells, "Mesh/Periodic directions": periodic}
    serial, parallel = run(None, settings), run(None, settings, ranks=3)
    assert_conserved(serial)
    assert_conserved(parallel)
    assert_same_rows(parallel, serial, 1e-11)


def test_one_periodic_layer_equals_three(run):
    flat = PERIODIC | degree(2) | steps(3) | {
        "Initial conditions/Velocity": "sin(y); sin(x); cos(x + y)",
        "Initial conditions/Magnetic field": "sin(2*y); 0.3 + sin(x); 1 + cos(x)"}
    thin, thick = (run(None, flat | {"Mesh/Cells": f"4, 3, {n}"}) for n in (1, 3))
    assert_conserved(thin)
    for name in ("kinetic_energy", *DEFECTS):
        np.testing.assert_allclose(thin[name], thick[name], rtol=1e-11, err_msg=name)


def test_a_mesh_without_unknowns_holds_no_field(run):
    result = run("helical_box", cube(1) | steps(2))
    assert result["total_energy"].tolist() == [0, 0, 0]
    assert "Warning: the initial" in result.stdout or "changed it by 100%" in result.stdout
