"""The table of doc/verification.md for steady states. `pytest -s` prints its figures."""

import pytest

from checks import assert_within
from ducts import EXAMPLES, FLOW_RATES, STEADY, between_plates, duct, pipe, plates
from program import ROOT
from wall_flows import QUIET, cavity


@pytest.mark.parametrize("name, ha", [(name, ha) for name in FLOW_RATES for ha in FLOW_RATES[name]])
def test_the_square_ducts(run, name, ha):
    assert_within(f"{name} {ha}", duct(run, name, ha, ranks=2), 1e-3)


@pytest.mark.parametrize("c_w", [0.01, 0.1, 1, 10, 100])
def test_thin_plates(run, c_w):
    result = run(None, plates(100, 1e-7, c_w) | STEADY)
    error = result["mean_velocity_x"][-1] / between_plates(100, c_w) - 1
    assert_within(f"Plates {c_w}", error, 5e-5)


@pytest.mark.parametrize("c_w", [0, 0.1])
def test_the_pipe(run, c_w):
    assert_within(f"Pipe {c_w}", pipe(run, c_w, ranks=2), 3e-3)


def test_the_cavity_from_rest(run):
    settings = STEADY | {"Mesh/Cells": "16, 16, 1", "Time stepping/Steady tolerance": 0}
    assert_within("Cavity", cavity(run, 1000, settings), 5e-3)


def test_the_rotating_ball(run):
    """Benchmark 3 of Marti and others. The thin layer of cells holds the Ekman layer."""
    result = run(ROOT / "contrib/benchmarks/workloads/rotating_ball.prm",
                 STEADY | {"Mesh/Radial cells": 2, "Mesh/Radial grading": 3}, ranks=2)
    assert_within("Ball", result["kinetic_energy"][-1] / 0.06183075 - 1, 1e-3)


def test_a_duct_in_three_dimensions(run):
    """The iterations hardly grow with the mesh, and the force's power is all dissipated."""
    coarse, fine = (run(EXAMPLES / "lead_lithium.prm", QUIET | {"Mesh/Refinements": refinements},
                        ranks=2, timeout=3000) for refinements in (0, 1))
    print(f"\nIterations: {[result['nonlinear_iterations'].sum() for result in (coarse, fine)]}")
    assert fine["nonlinear_iterations"].sum() <= 2 * coarse["nonlinear_iterations"].sum()
    assert fine["mean_velocity_x"][-1] == pytest.approx(coarse["mean_velocity_x"][-1], rel=5e-3)
    power = 0.05 / 9800 * 0.05**2 * fine["mean_velocity_x"][-1]
    assert_within("Budget", fine["energy_defect"][-1] / power, 1e-7)
