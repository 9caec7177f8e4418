"""Problems with damping, the Hall term, rotation or a given flow whose solutions are known."""

import re
import subprocess
import sys

import numpy as np

from cases import PERIODIC, degree, initial, scaled, steps
from checks import assert_balanced, drift
from program import ROOT, read_table
from wall_flows import EXAMPLES, QUIET

LOST = "has lost its resolution"
GAUSS4 = {"Time stepping/Integrator": "gauss4"}
VOLUME = (2 * np.pi)**3
VORTEX = "sin(x)*cos(y); -cos(x)*sin(y); 0"


def plane(cells):
    return PERIODIC | QUIET | {"Mesh/Cells": f"{cells}, {cells}, 1"}


def exact(velocity, magnetic_field):
    """The run starts from these formulas, and reports its errors against them."""
    return initial(*(re.sub(r"\bt\b", "0", field) for field in (velocity, magnetic_field))) | {
        "Verification/Exact velocity": velocity,
        "Verification/Exact magnetic field": magnetic_field}


def spectra(result):
    subprocess.run([sys.executable, ROOT / "contrib" / "plot", "spectra", result.directory],
                   check=True, capture_output=True)
    return read_table(result.directory / "plots" / "spectra.csv")


def assert_only_energy_is_damped(result):
    energy, damped = result["total_energy"], result["damped_energy"]
    assert damped[-1] > 1e-3 * energy[0]
    assert (np.diff(energy) < 0).all()
    assert np.abs(energy + damped - energy[0]).max() < 1e-11 * energy[0]
    assert drift(result, "magnetic_helicity") < 1e-11
    assert result["div_b"].max() < 1e-11
    assert_balanced(result)


def steady_error(run, name, cells, settings, **options):
    """The relative error at t = 1 of a vortex beside something strong and uniform."""
    fields, column, size = {
        "guide field": (exact(VORTEX, "0; 0; 10"), "error_u", 1),
        "axial flow": (exact("0; 0; 10", scaled(1e-3, VORTEX)), "error_b", 1e-3)}[name]
    result = run(None, plane(cells) | degree(2) | fields | steps(100) | settings, **options)
    return result[column][-1] / (size * np.sqrt(VOLUME / 2)), result


def oblique_wave_error(run, p, cells, settings):
    """The relative error at t = 1 of a weak Alfven wave along (1, 1, 0) on B = (1, 0, 10)."""
    x, y, z = "1e-3*cos(x + y - t)/sqrt(2)", "-1e-3*cos(x + y - t)/sqrt(2)", "1e-3*sin(x + y - t)"
    result = run(None, plane(cells) | degree(p) | steps(100) | settings | exact(
        scaled(-1, f"{x}; {y}; {z}"), f"1 + {x}; {y}; 10 + {z}"))
    error = max(result["error_u"][-1], result["error_b"][-1])
    return error / (1e-3 * np.sqrt(VOLUME)), result


def circular(size, hand, mean=0):
    """A wave along (1, 1, 0), whose curl is -hand sqrt(2) times itself, on a mean along it."""
    across = f"{hand * size}*sin(x + y)/sqrt(2)"
    return f"{mean}/sqrt(2) + {across}; {mean}/sqrt(2) - {across}; {size}*cos(x + y)"


def frequency(run, settings, field, hand):
    """How fast a circular() wave turns at a point."""
    result = run(None, plane(4) | degree(4) | GAUSS4 | {"Diagnostics/Probes": "p: 1, 2, 3"}
                 | settings)
    x, y, z = (result[f"{field}_{axis}_p"] for axis in "xyz")
    phase = np.unwrap(np.arctan2(hand * (x - y) / np.sqrt(2), z))
    return -np.polyfit(result["time"], phase, 1)[0], result


def hall_wave_error(run, whistler):
    """Of the frequency, at an amplitude of half the mean field."""
    c, hall, k, hand = 2, 0.5, np.sqrt(2), -1 if whistler else 1
    half = k * hall / np.sqrt(c) / 2
    omega = k * np.sqrt(c) * (np.hypot(1, half) - hand * half)
    found, result = frequency(
        run, {"Physics/Coupling number": c, "Physics/Hall parameter": hall} | steps(25, 0.02)
        | initial(circular(-0.5 * c * k / omega, hand), circular(0.5, hand, mean=1)),
        "magnetic_field", hand)
    return found / omega - 1, result


def inertial_wave_error(run, hand):
    """Its frequency is twice the part of Omega along the wave."""
    found, result = frequency(
        run, {"Physics/Rotation": "2, -0.5, 1"} | steps(10, 0.1)
        | initial(circular(0.5, hand), "0; 0; 0"), "velocity", hand)
    return found / (2 * hand * 1.5 / np.sqrt(2)) - 1, result


def roberts_error(run, settings):
    result = run(EXAMPLES / "roberts_dynamo.prm", QUIET | settings)
    rate = float(re.search(r"Growth rate of B: (\S+),.*\nDone", result.stdout)[1])
    assert abs(rate / result["growth_rate"][-1] - 1) < 3e-6
    return rate / 0.0364076 - 1, result


def tearing_error(run, settings):
    """Of the flow's growth rate over the last third of the run."""
    result = run(EXAMPLES / "tearing_mode.prm", QUIET | settings, timeout=1800)
    late = result["time"] > 2 / 3 * result["time"][-1]
    rate = np.polyfit(result["time"][late], np.log(result["kinetic_energy"][late]), 1)[0] / 2
    return rate / 0.0131 - 1, result
