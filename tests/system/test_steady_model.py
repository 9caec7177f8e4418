"""Model = steady finds the state that the equations have, or says that there is none."""

import numpy as np
import pytest

from cases import PERIODIC, adapt, cube, degree, initial, reynolds, steps
from checks import adaptations, assert_one_error
from ducts import EXAMPLES, STEADY, between_plates, plates
from outputs import snapshots
from program import EXTENDED
from wall_flows import QUIET

BOX = QUIET | STEADY | PERIODIC | degree(4) | {"Mesh/Cells": "3, 3, 1"}
CAVITY = QUIET | STEADY | {"Mesh/Cells": "6, 6, 1", "Time stepping/Steady tolerance": 0}

# Both vortices have a stream function of one wave number, so u x curl u is a gradient. The field is
# that of a flux function A = sin x sin 2y, which the applied electric field holds against the flow.
U, J = "sin(x)*cos(y); -cos(x)*sin(y); 0", "5*sin(x)*sin(2*y)"
B = ["2*sin(x)*cos(2*y)", "-cos(x)*sin(2*y)"]
VORTICES = BOX | reynolds(5, 2) | {
    "Physics/Body force": "0.4*sin(x)*cos(y); -0.4*cos(x)*sin(y); 0",
    "Physics/Applied electric field":
        f"0; 0; 0.3*({J}/2 - sin(x)*cos(y)*({B[1]}) - cos(x)*sin(y)*({B[0]}))",
    "Verification/Exact velocity": U,
    "Verification/Exact magnetic field": f"0.3*{B[0]}; 0.3*({B[1]}); 0"}


def size(result, name):
    return np.sqrt(2 * result[f"{name}_energy"][-1])


@pytest.mark.parametrize("solver, ranks", [("direct", 1), ("direct", 3), ("iterative", 2)])
def test_vortices_in_a_field_of_their_own_size(run, solver, ranks):
    result = run(None, VORTICES | {"Mesh/Cells": "6, 6, 1", "Solver/Newton solver": solver},
                 ranks=ranks)
    assert result["error_u"][-1] < 1e-3 * size(result, "kinetic")
    assert result["error_b"][-1] < 1e-2 * size(result, "magnetic")
    assert result["steady_residual"][0] == 1 and result["steady_residual"][-1] < 1e-8
    power = 0.4 * size(result, "kinetic")**2
    assert abs(result["energy_defect"][-1]) < 1e-8 * power < abs(result["energy_defect"][1])


def test_a_mesh_study_has_the_order(run):
    table = run(None, VORTICES | degree(2) | {
        "Mesh/Cells": "6, 6, 1", "Verification/Study": "mesh",
        "Verification/Levels": 2}).table("convergence.csv")
    assert table["order_b"][-1] > 1.9


def test_what_the_equations_leave_free_keeps_its_first_value(run):
    """A mean flow and a mean field, across a sine force. The flow along it shifts the sine."""
    result = run(None, BOX | reynolds(1, 1) | initial("0; 2; 0", "0; 0; 0.5") | {
        "Mesh/Cells": "1, 4, 1", "Physics/Body force": "sin(y); 0; 0",
        "Verification/Exact velocity": "(sin(y) - 2*cos(y))/5; 2; 0",
        "Verification/Exact magnetic field": "0; 0; 0.5"})
    assert result["error_u"][-1] < 1e-4 * size(result, "kinetic")
    assert result["error_b"][-1] < 1e-10


@pytest.mark.parametrize("solver", ["direct", "iterative"])
def test_the_error_of_a_coarse_mesh_drives_no_mean_flow(run, solver):
    """The force has no symmetry, and no mean along the channel."""
    result = run(None, BOX | degree(2) | reynolds(3, "inf") | {
        "Physics/Body force": "sin(y + 1) + cos(x + 2*y); cos(x + 0.3) - cos(x + 2*y)/2; 0",
        "Walls/Slip": "all", "Mesh/Periodic directions": "x, z", "Mesh/Cells": "5, 5, 1",
        "Initial conditions/Velocity": "0.25; 0; 0", "Solver/Newton solver": solver})
    assert result["mean_velocity_x"][-1] == pytest.approx(0.25, rel=1e-6)
    assert result["kinetic_energy"][-1] > 100 and abs(result["energy_defect"][-1]) < 1e-5


def test_a_rigid_rotation_in_a_slip_ball_is_steady(run):
    result = run(None, QUIET | STEADY | degree(3) | reynolds(1, "inf") | {
        "Mesh/Geometry": "ball", "Walls/Slip": "all",
        "Initial conditions/Velocity": "-y*(1 + z); x*(1 + z); 0"})
    assert result["kinetic_energy"][-1] == pytest.approx(4 * np.pi / 15, rel=0.02)
    assert result["kinetic_energy"][0] > 1.1 * result["kinetic_energy"][-1]


@pytest.mark.parametrize("settings", [
    initial("sin(y); sin(x); 0", "0; 0; 0"),
    initial("0; 0; 0", "sin(y); 1; cos(x)"),
    initial("0; 0; 0", "0.3; 1; 0"),
    initial("0; 0; 0", "0; 0; 0"),
    {"Physics/Body force": "cos(x); 0; 0"}])
def test_a_fluid_that_ends_at_rest(run, settings):
    result = run(None, BOX | reynolds(10, 3) | settings)
    assert result["kinetic_energy"][-1] < 1e-20 and result["step"][-1] < 15


def test_a_moving_conductor_beside_an_insulator(run):
    """Hartmann-Couette flow. No current leaves the wall's frame, so u'' = Ha^2 (u - 1)."""
    ha = 5
    result = run(None, plates(ha) | STEADY | {
        "Physics/Body force": "0; 0; 0", "Walls/Moving": "z_max", "Walls/Velocity": "1; 0; 0",
        "Walls/Pseudo-vacuum": "z_min"})
    assert result["mean_velocity_x"][-1] == pytest.approx(1 - np.tanh(ha) / (2 * ha), rel=1e-5)


def test_a_term_and_a_field_of_a_plug_in(run):
    """The drag halves the flow, and the tracer ends at its mean."""
    result = run(None, BOX | reynolds(1, "inf") | {
        "Mesh/Cells": "1, 4, 1", "Physics/Body force": "sin(y); 0; 0", "Physics/Drag": 1,
        "Tracer/Initial value": "2 + cos(y)", "Tracer/Diffusivity": 1,
        "Solver/Newton solver": "direct",
        "Verification/Exact velocity": "sin(y)/2; 0; 0"}, program=EXTENDED)
    assert result["error_u"][-1] < 1e-3 * size(result, "kinetic")
    assert result["squared_tracer"][-1] == pytest.approx(4 * (2 * np.pi)**3, rel=1e-10)


def test_time_steps_stay_at_the_state_with_every_term(run):
    """The two solvers share only the residual."""
    settings = QUIET | cube(2) | degree(2) | reynolds(3, 2) | {
        "Walls/No-slip": "all", "Walls/Slip": "x_min", "Walls/Pseudo-vacuum": "z_min, y_max",
        "Walls/Conductance": "y_max: 0.2", "Mesh/Warp": 0.03, "Walls/Outside field": "0; 0; 1",
        "Initial conditions/Magnetic field": "0; 0; 1", "Physics/Rotation": "1, 0, 2",
        "Physics/Body force": "50*z; 50*x; 50*y", "Physics/Hall parameter": 0.05,
        "Discretization/Damping": 0.3}
    steady = run(None, settings | STEADY, ranks=2)
    later = run(None, settings | steps(5, 0.01) | {
        "Initial conditions/Earlier run": steady.directory})
    assert steady["kinetic_energy"][-1] > 0.01
    for name in "kinetic_energy", "magnetic_energy":
        assert later[name] == pytest.approx(steady[name][-1], rel=1e-9)


def test_a_stop_a_resume_and_a_branch(run):
    file, fast = EXAMPLES / "cavity.prm", {"Physics/Fluid Reynolds number": 400}
    whole = run(file, CAVITY | fast)
    stopped = run(file, CAVITY | fast | {"Checkpoints/Wall time limit in minutes": 1e-6},
                  output="resumed", status=3)
    assert stopped["step"][-1] == 1 < whole["step"][-1]
    resumed = run(file, CAVITY | fast, output="resumed", flags=["--resume"], ranks=3)
    near = run(file, CAVITY | {"Physics/Fluid Reynolds number": 350})
    followed = run(file, CAVITY | fast | {"Initial conditions/Earlier run": near.directory})
    assert followed["step"][-1] <= 5 < whole["step"][-1]
    for other in resumed, followed:
        assert other["kinetic_energy"][-1] == pytest.approx(whole["kinetic_energy"][-1], rel=1e-10)


def test_the_mesh_follows_the_layers(run):
    settings = plates(40, 1e-7) | STEADY | degree(2) | {
        "Mesh/Cells": "1, 1, 6", "Mesh/Grading": "1, 1, 1", "Mesh/Upper corner": "0.3, 0.3, 1"}
    adapted = run(None, settings | adapt("field jumps", 3), ranks=2)
    errors = [abs(result["mean_velocity_x"][-1] / between_plates(40) - 1)
              for result in (run(None, settings), adapted)]
    assert len(adaptations(adapted)) >= 3 and adapted["steady_residual"][-1] < 1e-10
    assert errors[1] < 0.01 < 0.1 < errors[0]


def test_a_force_that_nothing_balances(run):
    result = run(None, plates(5) | STEADY | {
        "Walls/No-slip": "", "Walls/Slip": "all", "Output/Time between snapshots": 0},
        status=1, ranks=2)
    assert_one_error(result, "No steady state")
    assert result["steady_residual"][-1] == result["steady_residual"][1:].min() > 0.5
    assert len(snapshots(result.directory)) == 2 and any(result.directory.glob("*checkpoint*"))


@pytest.mark.parametrize("settings, words", [
    ({"Physics/Fluid Reynolds number": "inf"}, ["Fluid Reynolds number"]),
    ({"Physics/Magnetic Reynolds number": "inf"}, ["Magnetic Reynolds number"]),
    ({"Physics/Body force": "t; 0; 0"}, ["Body force"]),
    ({"Walls/Outside field": "0; t; 0"}, ["Outside field"]),
    ({"Verification/Study": "time step"}, ["Study"]),
    ({"Mesh/Cells": "256, 256, 256", "Solver/Newton solver": "direct"}, ["GB"])])
def test_what_is_refused(run, settings, words):
    assert_one_error(run(None, plates(5) | STEADY | settings, status=2), *words)
