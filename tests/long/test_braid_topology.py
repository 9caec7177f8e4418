"""The maps of the E3 braid, against lines integrated through its formula."""

import subprocess

import numpy as np
import pytest

from physics import LOST
from program import ROOT, read_table

EXAMPLE = ROOT / "parameter_files" / "relaxed_braid.prm"


def across(point, z):
    """B_x + i B_y at x + iy. B_z is 1."""
    return sum(1j * np.sqrt(2) * centre * (point - centre)
               * np.exp(-np.abs(point - centre)**2 / 2 - (z - height)**2 / 4)
               for centre, height in zip([1, -1] * 3, range(-20, 21, 8)))


def top_of(point, steps=800):
    """By the classical Runge-Kutta method."""
    h = 48 / steps
    for z in -24 + h * np.arange(steps):
        a = across(point, z)
        b = across(point + h / 2 * a, z + h / 2)
        c = across(point + h / 2 * b, z + h / 2)
        point = point + h / 6 * (a + 2 * (b + c) + across(point + h * c, z + h))
    return point


def drawn(command, result, *options):
    subprocess.run([ROOT / "contrib" / "plot", command, result.directory, "--pixels", "32",
                    "--window", "-3", "3", "-3", "3", *options], check=True)
    return read_table(result.directory / "plots" / f"{command}.csv")


@pytest.fixture(scope="module")
def relaxed(shared_run):
    return shared_run(EXAMPLE)


def test_the_initial_braid_has_its_mapping_and_squashing(relaxed):
    table = drawn("mapping", relaxed, "--time", "0")
    end, *beside = top_of(table["x"] + 1j * table["y"] + np.array([[0], [1e-8], [1e-8j]]))
    errors = np.abs(table["end_x"] + 1j * table["end_y"] - end)
    assert (np.quantile(errors, [0.5, 0.9]) < [0.01, 0.03]).all()
    # The mapping keeps areas, so Q is the sum of the squares of its derivatives.
    exact = (np.abs((beside - end) / 1e-8)**2).sum(axis=0)
    errors = np.abs(drawn("squashing", relaxed, "--time", "0")["q"] / exact - 1)[exact > 10]
    assert (np.quantile(errors, [0.5, 0.9]) < [0.01, 0.05]).all()


def test_a_braid_that_stays_resolved_keeps_its_connections_better(relaxed, run):
    assert "Warning" not in relaxed.stdout and "the force is balanced" in relaxed.stdout
    coarse = run(EXAMPLE, {"Discretization/Degree": 2, "Mesh/Cells": "10, 10, 30",
                           "Mesh/Grading": "1, 1, 1", "Relaxation/Maximum steps": 85})
    assert LOST in coarse.stdout and "larger Relaxation/Tolerance" in coarse.stdout
    assert "Damping" not in coarse.stdout
    kept, lost = (drawn("connections", result)["distance"].mean() for result in (relaxed, coarse))
    assert kept < lost / 2
