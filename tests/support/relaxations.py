"""Fields to relax, as settings that combine with |."""

import numpy as np

from cases import cube, degree

RELAX = {"Physics/Model": "relaxation", "Output/Time between snapshots": "inf"}
TIED = {"Walls/No-slip": "all"}


def tube(twist, cells):
    """A line-tied tube in a uniform field."""
    bump = f"({twist})*exp(-x^2 - y^2)"
    return RELAX | TIED | cube(cells) | degree(2) | {
        "Mesh/Lower corner": "-3, -3, -4", "Mesh/Upper corner": "3, 3, 4",
        "Initial conditions/Magnetic field": f"-y*{bump}; x*{bump}; 1"}


UNTWISTS, SPREADS = "pi*sin(pi*z/4)", "2*exp(-z^2/2)"

# Force-free with k = 1, l = 0.6 and alpha = 0.8.
ARCADE_FIELD = "0.6*exp(-0.6*z)*cos(x); 0.8*exp(-0.6*z)*cos(x); -exp(-0.6*z)*sin(x)"


def arcade(cells):
    return RELAX | TIED | degree(3) | {
        "Mesh/Lower corner": "-pi/2, 0, 0", "Mesh/Upper corner": "pi/2, 1, 3",
        "Mesh/Cells": f"{cells}, 1, {cells}", "Mesh/Periodic directions": "y",
        "Initial conditions/Magnetic field": ARCADE_FIELD,
        "Verification/Exact magnetic field": ARCADE_FIELD}


def limit(steps):
    return {"Relaxation/Maximum steps": steps}


def assert_descends(result):
    """The energy falls at every step, and div B stays zero."""
    assert (np.diff(result["magnetic_energy"]) < 0).all()
    assert result["kinetic_energy"].max() == 0
    assert result["div_b"].max() < 1e-11
    assert np.abs(result["energy_defect"]).max() < 1e-10 * result["total_energy"][0]
