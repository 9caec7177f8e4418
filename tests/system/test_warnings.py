"""What a run says of its initial data is true, and --validate says the same."""

import pytest

from cases import DAMPED, HALL, KINEMATIC, ROTATING, cube, degree, initial, steps

LAYER = "if(abs(y - 0.5) < 0.25, 0.5, -0.5)"
PLANE = {"Mesh/Cells": "8, 8, 1", "Mesh/Periodic directions": "x, y, z"} | degree(2)
NONE = "0; 0; 0"


def warnings(result):
    return [line for line in result.stdout.splitlines() if line.startswith("Warning")]


@pytest.mark.parametrize("settings, expected", [
    (PLANE | initial(f"{LAYER}; 0.01*sin(2*pi*x); 0", f"{LAYER}; 0; 0"), []),
    (PLANE | initial(f"0; {LAYER}; 0", "1; 0; 0"), ["initial velocity is not divergence-free"]),
    (PLANE | initial(NONE, f"1; {LAYER}; 0"), ["initial magnetic field is not divergence-free"]),
    (cube(4) | initial(NONE, "0; 0; 1"), ["Walls/Slip = z_min, z_max", "nothing to solve"]),
    (cube(4) | initial(NONE, "0; 0; 1") | {"Walls/Slip": "z_min, z_max"}, []),
    (cube(2) | {"Walls/Moving": "z_min", "Walls/Velocity": "1; 0; 0"}, ["without viscosity"]),
    (cube(2), ["nothing to solve"]),
    (cube(2) | DAMPED | HALL | ROTATING, ["nothing to solve"]),
    (cube(2) | KINEMATIC | initial("0; 0; sin(pi*x)*sin(pi*y)", NONE), ["B starts at zero"]),
    (PLANE | {"Physics/Applied electric field": "sin(2*pi*y); 0; 0"}, []),
    (PLANE | {"Initial conditions/Random velocity/Energy": 1}, []),
    (PLANE | KINEMATIC | {"Initial conditions/Random magnetic field/Energy": 1}, []),
    (PLANE | {"Physics/Body force": "sin(2*pi*y); 0; 0"}, [])])
def test_a_run_and_its_validation_warn_alike(run, settings, expected):
    found = warnings(run(None, settings | steps(1)))
    assert len(found) == len(expected)
    assert all(words in line for words, line in zip(expected, found))
    assert warnings(run(None, settings | steps(1), flags=["--validate"], ranks=2)) == found
