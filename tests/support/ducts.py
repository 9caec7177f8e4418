"""Steady flows across a field whose flow rates are known."""

import numpy as np

from program import ROOT
from wall_flows import QUIET

EXAMPLES = ROOT / "parameter_files"
STEADY = {"Physics/Model": "steady"}
# Smolentsev and others (2015).
FLOW_RATES = {"insulating_duct": {500: 7.680e-3, 5000: 7.902e-4, 10000: 3.965e-4, 15000: 2.648e-4},
              "hunt": {500: 1.405e-3, 5000: 1.907e-5, 10000: 5.169e-6, 15000: 2.425e-6}}
PIPE_VELOCITIES = {0: 8.152e-3, 0.1: 9.614e-4}


def plates(ha, pm=1, c_w=0):
    """Hartmann flow between walls at -1 and 1, with a unit force and viscosity."""
    return QUIET | {
        "Physics/Fluid Reynolds number": 1, "Physics/Magnetic Reynolds number": pm,
        "Physics/Body force": "1; 0; 0", "Discretization/Degree": 3,
        "Mesh/Lower corner": "0, 0, -1", "Mesh/Upper corner": "1, 1, 1", "Mesh/Cells": "1, 1, 16",
        "Mesh/Grading": f"1, 1, {ha / 2}", "Mesh/Periodic directions": "x, y",
        "Walls/No-slip": "all", "Walls/Pseudo-vacuum": "all", "Walls/Conductance": f"all: {c_w}",
        "Initial conditions/Magnetic field": f"0; 0; {ha / pm**0.5}"}


def between_plates(ha, c_w=0):
    """The mean velocity."""
    return (1 + c_w) * (1 - np.tanh(ha) / ha) / (ha * (c_w * ha + np.tanh(ha)))


def in_hunts_duct(ha, c_w, n_terms=4000):
    """The mean velocity between insulating sides, from Hunt's series in cos(k y)."""
    k = (np.arange(n_terms) + 0.5) * np.pi
    root = np.sqrt(ha**2 + 4 * k**2)
    r = np.array([root + ha, root - ha]) / 2
    # Each term is u = 1/k^2 + sum of a cosh(r z)/cosh(r), with b = -/+ a sinh(r z)/cosh(r).
    at_wall = np.tanh(r) + c_w * r
    a = -at_wall[::-1] / at_wall.sum(axis=0) / k**2
    return np.sum(2 / k**2 * (1 / k**2 + (a * np.tanh(r) / r).sum(axis=0)))


def duct(run, name, ha, pm=1e-7, settings={}, **options):
    """The relative error of an example's flow rate."""
    result = run(EXAMPLES / f"{name}.prm", QUIET | settings | {"Constants": f"Ha={ha}, Pm={pm}"},
                 **options)
    assert "Warning" not in result.stdout
    return 4 * result["mean_velocity_x"][-1] / FLOW_RATES[name][ha] - 1


def pipe(run, c_w, **options):
    result = run(EXAMPLES / "pipe.prm", QUIET | {"Walls/Conductance": f"side: {c_w}"}, **options)
    return result["mean_velocity_z"][-1] / PIPE_VELOCITIES[c_w] - 1
