"""rand() and rand_seed() in whole runs."""

import pytest

from cases import cube, initial, steps
from checks import assert_one_error, assert_same_rows

NOISE = "rand() - 0.5; rand() - 0.5; rand_seed(7) - 0.5"
# At degree 2, the middle cell has a quadrature point at the origin.
NOISY = cube(3) | initial(NOISE, NOISE) | {
    "Discretization/Degree": 2,
    "Mesh/Lower corner": "-0.7, -0.7, -0.7",
    "Mesh/Upper corner": "0.7, 0.7, 0.7",
    "Mesh/Periodic directions": "x, y, z",
    "Physics/Body force": "rand() - 0.5 + t; 0; 0"}


@pytest.fixture(scope="module")
def serial(shared_run):
    return shared_run(None, NOISY | steps(4))


def test_equal_formulas_give_unrelated_fields(serial):
    assert serial["kinetic_energy"][0] > 1e-4
    assert abs(serial["cross_helicity"][0]) < 0.2 * serial["total_energy"][0]


def test_ranks_and_a_resume_change_nothing(run, serial):
    first = run(None, NOISY | steps(2), ranks=3, output="out")
    resumed = run(first.directory / "parameters.prm", steps(4), ranks=2, output="out",
                  flags=["--resume"])
    assert_same_rows(resumed, serial, 1e-11)


def test_round_off_in_the_mesh_changes_nothing(run, serial):
    moved = run(None, NOISY | steps(4) | {"Mesh/Upper corner": "0.7 + 4e-16, 0.7, 0.7 - 4e-16"})
    assert_same_rows(moved, serial, 1e-11)


@pytest.mark.parametrize("name, formula", [
    ("Initial conditions/Vector potential", NOISE),
    ("Verification/Exact total pressure", "rand()")])
def test_noise_is_not_differentiated(run, name, formula):
    result = run(None, cube(2) | {name: formula}, flags=["--validate"], status=2)
    assert_one_error(result, name, "rand()")
