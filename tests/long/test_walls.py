"""The table of doc/verification.md for closed walls. `pytest -s` prints its figures."""

import numpy as np
import pytest

from cases import STEP, cube, degree, initial, moving_refinement, reynolds, steps
from checks import adaptations, assert_conserved, assert_within
from wall_flows import (BALL, IN_BALL, QUIET, SLIP, WALL_TYPES, ball_decay, cavity, hartmann,
                        launched_wave, manufactured_orders, shercliff, twisted_footpoints)


@pytest.mark.parametrize("ha, insulating, bound", [
    (20, False, 8e-6), (20, True, 5e-5), (100, False, 3e-5), (100, True, 4e-4)])
def test_hartmann_flow(run, ha, insulating, bound):
    assert_within(f"Hartmann {ha} {insulating}", hartmann(run, ha, insulating)[0], bound)


@pytest.mark.parametrize("ha, settings", [(20, {}), (500, {
    "Solver/Tolerance": 1e-8, "Time stepping/Step size": "60/Ha^2",
    "Time stepping/Steady tolerance": 1e-2})])
def test_shercliff_flow(run, ha, settings):
    assert_within(f"Shercliff {ha}", shercliff(run, ha, settings), 5e-3 if ha > 20 else 1e-3)


@pytest.mark.parametrize("number, settings", [(100, {}), (1000, {
    "Mesh/Cells": "14, 14, 1", "Time stepping/Step size": 0.15, "Solver/Tolerance": 1e-6})])
def test_the_cavity(run, number, settings):
    assert_within(f"Cavity {number}", cavity(run, number, settings), 0.01)


@pytest.mark.parametrize("insulating", [False, True])
@pytest.mark.parametrize("toroidal", [False, True])
def test_free_decay_in_the_ball(run, toroidal, insulating):
    assert_within(f"Ball {toroidal} {insulating}", ball_decay(run, toroidal, insulating), 1e-3)


def test_the_launched_wave(run):
    assert_within("Wave", launched_wave(run, "6, 6, 8")[0], 0.01)


def test_the_twisted_footpoints(run):
    assert_within("Footpoints", twisted_footpoints(run)[0], 1e-3)


@pytest.mark.parametrize("p, cells", [(1, 6), (2, 4), (3, 3)])
@pytest.mark.parametrize("kind", WALL_TYPES)
def test_orders(run, kind, p, cells):
    orders = manufactured_orders(run, WALL_TYPES[kind], p, cells)
    print(f"\nOrders {kind} {p}: {orders}")
    assert min(orders) > p - 0.05


CYLINDER = {"Mesh/Geometry": "cylinder", "Mesh/Refinements": 1} | degree(2) | initial(
    "-y*(1 + z); x*(1 + z); 0", "-y; x; 0") | moving_refinement(0, 0.5, 0.5, every=47) | {
    "Initial conditions/Vector potential":
        "-y*(1 - x^2 - y^2)*(1 - z^2); x*(1 - x^2 - y^2)*(1 - z^2); 0"}


@pytest.mark.parametrize("file, settings", [
    ("slip_box", {}), ("slip_box_quadratic", {}), (None, BALL | IN_BALL | SLIP | degree(2)),
    (None, CYLINDER | SLIP)])
def test_a_thousand_ideal_steps_between_slip_walls(run, file, settings):
    result = run(file, settings | QUIET | steps(1000, STEP / 5))
    assert len(adaptations(result)) >= (20 if "Mesh/Adaptivity/Formula" in settings else 0)
    print("\nDrifts:", [np.abs(result[name] / result[name][0] - 1).max()
                        for name in ("total_energy", "magnetic_helicity", "cross_helicity")])
    assert_conserved(result, div_b=1e-11)


@pytest.mark.parametrize("number", [1, 1000])
def test_no_slip_iterations_hardly_grow_with_the_mesh(run, number):
    counts = [run("moving_lid", QUIET | cube(n) | degree(1) | reynolds(number, 200)
                  | steps(3, 0.05 / n))["nonlinear_iterations"][1:].mean() for n in (6, 24)]
    print(f"\nIterations at Re = {number}: {counts}")
    assert counts[1] <= 1.5 * counts[0]
