"""Step sizes, orders in time, and every regime with the default solver settings."""

import re

import numpy as np
import pytest

from cases import DOMAINS, FORCED, PERIODIC, adaptive, cube, degree, initial, regime, steps, tangle
from checks import DEFECTS, adaptations, assert_balanced, assert_conserved


@pytest.mark.parametrize("end, n_steps", [
    (0.07, 7), (0.070000000001, 7), (0.0701, 8), (0.077, 8), (0.004, 1)])
def test_the_last_step_lands_on_the_end_time_without_a_sliver(run, end, n_steps):
    result = run(None, DOMAINS["box"] | steps(1) | {"Time stepping/End time": end})
    assert result["time"][-1] == end
    sizes = np.diff(result["time"])
    assert len(sizes) == n_steps
    assert min(end, 0.005) <= sizes.min() and sizes.max() <= 0.01 * (1 + 1e-6)
    np.testing.assert_allclose(result["step_size"][1:], sizes, rtol=1e-9)


@pytest.mark.parametrize("integrator, order", [("midpoint", 2), ("gauss4", 4)])
def test_order_in_time(run, integrator, order):
    result = run("helical_box", cube(4) | FORCED | steps(4, 0.04) | {
        "Time stepping/Integrator": integrator, "Verification/Study": "time step",
        "Verification/Levels": 2})
    table = result.table("convergence.csv")
    for field in "ub":
        errors = table[f"error_{field}"]
        assert np.log2(errors[0] / errors[1]) == pytest.approx(order, abs=0.05)
        assert table[f"order_{field}"][1] == pytest.approx(order, abs=0.05)


def test_gauss4_conserves(run):
    assert_conserved(run("helical_box", cube(5) | steps(100, 0.02)
                         | {"Time stepping/Integrator": "gauss4"}))


@pytest.mark.parametrize("u, b, coupling, speed", [(2, 0, 1, 2), (0, 1, 25, 5), (0.01, 0, 1, 0)])
def test_the_cfl_number_sets_the_step(run, u, b, coupling, speed):
    """Uniform fields along x, in cells of width 1/4. The last flow is too slow to matter."""
    result = run(None, cube(4) | initial(f"{u}; 0; 0", f"{b}; 0; 0") | {
        "Mesh/Periodic directions": "x, y, z", "Physics/Coupling number": coupling,
        "Time stepping/CFL number": 0.5, "Time stepping/Step size": 0.11,
        "Time stepping/End time": 0.3})
    limit = 0.5 * 0.25 / speed if speed else 0.11
    assert 0.8 * limit < result["step_size"][1] <= limit


def test_the_step_shrinks_as_the_flow_speeds_up(run):
    result = run(None, PERIODIC | cube(2) | steps(20, 0.1) | {
        "Physics/Body force": "20; 0; 0", "Time stepping/CFL number": 0.5})
    speed = 20 * result["time"]
    np.testing.assert_allclose(result["kinetic_energy"], speed**2 * 4 * np.pi**3, rtol=1e-11)
    assert result["step_size"][1] == 0.1
    assert (speed[:-1] * result["step_size"][1:]).max() <= 0.5 * np.pi


def test_a_failed_step_is_retried_in_pieces(run):
    settings = cube(4) | {"Solver/Maximum iterations": 12}
    split = run("helical_box", settings | steps(1, 0.2))
    pieces = int(re.findall(r"Retrying.* (\d+) pieces", split.stdout)[-1])
    assert split["time"].tolist() == [0, 0.2]
    assert_conserved(split)
    small = run("helical_box", cube(4) | steps(pieces, 0.2 / pieces))
    assert split["kinetic_energy"][-1] == pytest.approx(small["kinetic_energy"][-1], rel=1e-11)


@pytest.mark.parametrize("fluid, magnetic, coupling", [
    (0.1, 0.1, 1), (0.1, "inf", 100), ("inf", 0.1, 100), (1, 1e4, 0.01), (100, 1, 1),
    ("inf", "inf", 100)])
def test_regimes(run, fluid, magnetic, coupling):
    assert_balanced(run("helical_box", cube(4) | regime(fluid, magnetic, coupling)))


@pytest.mark.parametrize("scale", [1e-6, 1e6])
def test_scaled_fields_give_the_scaled_solution(run, scale):
    def solve(factor):
        return run(None, cube(4) | tangle(factor, factor) | regime(10 / factor, 100 / factor, 1)
                   | {"Time stepping/Step size": 1 / factor,
                      "Time stepping/End time": 0.3 / factor})

    result, unit = solve(scale), solve(1)
    assert_balanced(result)
    for name in ("kinetic_energy", *DEFECTS):
        np.testing.assert_allclose(result[name], scale**2 * unit[name], rtol=1e-11, err_msg=name)


@pytest.mark.parametrize("u, b", [(0, 1), (1, 0), (0, 0)])
def test_vanishing_fields(run, u, b):
    result = run(None, cube(4) | tangle(u, b) | regime(1, 100, 1))
    assert result["time"][-1] == 0.4
    assert (result["kinetic_energy"][-1] > 0) == bool(u or b)
    assert result["magnetic_energy"].any() == bool(b)
    for defect in DEFECTS.values():
        assert np.abs(result[defect]).max() <= 1e-11 * result["total_energy"][0]


def test_stiff_diffusion_on_an_adaptive_curved_mesh(run):
    result = run(None, adaptive("torus") | degree(2) | regime(0.1, 1, 1)
                 | {"Time stepping/End time": 0.06})
    assert len(adaptations(result)) >= 2
    assert_balanced(result)
