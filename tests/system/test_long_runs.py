"""Runs of more than a hundred steps, which meet everything that is done only now and then."""

import pytest

from cases import degree, initial, refine_where, reynolds, steps, tangle
from checks import adaptations, assert_balanced, assert_conserved, assert_same_rows
from long_runs import assert_long_run
from wall_flows import QUIET, SLIP


@pytest.mark.parametrize("seed", [0, 7, 17, 37, 69, 1005])
def test_random_combinations(run, seed):
    assert assert_long_run(run, seed)


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_new_gauge_behind_pseudo_vacuum_walls(run, ranks):
    inside = "(1 - x^2 - y^2 - z^2)"
    settings = QUIET | SLIP | degree(2) | reynolds(20, 20) | initial(
        "0.2*y; -z - 0.2*x; y", f"-y*{inside}; x*{inside}; 0.5") | {
        "Mesh/Geometry": "ball", "Walls/Pseudo-vacuum": "all"}
    unbroken = run(None, settings | steps(120), ranks=ranks)
    assert abs(unbroken["magnetic_helicity"][100]) > 1e-3
    assert_balanced(unbroken)
    run(None, settings | steps(99), output="out")
    resumed = run(None, settings | steps(120), output="out", flags=["--resume"])
    assert_same_rows(resumed, unbroken, 1e-11)


def test_a_decay_past_the_smallest_number(run):
    walls = {"Walls/No-slip": "all", "Walls/Pseudo-vacuum": "all"}
    result = run(None, QUIET | walls | degree(2) | reynolds(1, 1) | tangle(1e-3, 1e-3) | {
        "Mesh/Geometry": "ball", "Time stepping/Integrator": "backward euler"} | steps(300, 1))
    assert result["total_energy"][-1] < 1e-200
    assert "Retrying" not in result.stdout and "lost its resolution" not in result.stdout


def test_a_fluid_that_gravity_holds_at_rest(run):
    result = run(None, QUIET | degree(2) | reynolds(1, 1) | steps(110, 0.5) | {
        "Mesh/Geometry": "ball", "Walls/No-slip": "all", "Physics/Body force": "0; 0; -1"})
    assert result["kinetic_energy"].max() < 1e-24 and "Warning" not in result.stdout


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_mesh_that_changes_along_walls_with_only_round_off_for_flux(run, ranks):
    swell = "(1 + 0.5*sin(pi*z))"
    result = run(None, QUIET | SLIP | degree(2) | steps(20) | initial(
        "-y*cos(pi*z); x*cos(pi*z); 0.4 + x", f"-y*{swell}; x*{swell}; 1 + 0.3*y")
        | refine_where("x*cos(20*t) + y*sin(20*t) - 0.5", every=4) | {
        "Mesh/Geometry": "cylinder", "Mesh/Periodic directions": "z", "Mesh/Refinements": 1},
        ranks=ranks)
    assert len(adaptations(result)) == 5
    assert_conserved(result)
