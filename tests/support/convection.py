"""Convection, rotating flows and fields in a vacuum whose results are known.

Each function that takes `run` returns a relative error.
"""

import numpy as np

from cases import degree, reynolds, steps
from wall_flows import EXAMPLES, QUIET

SHELL = {"Mesh/Geometry": "ball", "Mesh/Inner radius": 0.5}
ANNULUS = {"Mesh/Geometry": "cylinder", "Mesh/Inner radius": 0.5, "Mesh/Length": 1}
R = "sqrt(x^2 + y^2 + z^2)"

# After Chandrasekhar: the walls, Q, the rotation, the Rayleigh number and the wave number.
ONSETS = {"slip": ("Slip", 0, 0, 657.511, 2.2214),
          "no-slip": ("No-slip", 0, 0, 1707.762, 3.1163),
          "slip, field": ("Slip", 100, 0, 2653.71, 3.7015),
          "no-slip, field": ("No-slip", 100, 0, 3757.23, 4.012),
          "no-slip, rotation": ("No-slip", 0, 50, 4712.04, 4.7849)}
NUSSELT_NUMBERS = {1e3: 1.118, 1e5: 4.52, 1e6: 8.825}


def temperature(**entries):
    """temperature(Wall_value=1) is {"Temperature/Wall value": 1}."""
    return {f"Temperature/{name.replace('_', ' ')}": value for name, value in entries.items()}


def onset(run, name, cells=6):
    """Where the growth rate vanishes, between a run below the known value and one above."""
    walls, q, rotation, critical, k = ONSETS[name]
    factors, rates = (0.99, 1.01), []
    for factor in factors:
        result = run(EXAMPLES / "rayleigh_benard.prm", QUIET | steps(70, 0.01) | {
            "Constants": f"Ra={factor * critical}, Pr=1, Q={q or 1}, Pm=1, k={k}",
            "Initial conditions/Magnetic field": "0; 0; 1" if q else "0; 0; 0",
            "Physics/Rotation": f"0, 0, {rotation}", "Mesh/Cells": f"4, 1, {cells}",
            "Walls/No-slip": "", f"Walls/{walls}": "all",
            "Temperature/Initial value": "1 - z + 1e-4*cos(k*x)*sin(pi*z)",
            "Time stepping/Integrator": "backward euler"})
        rates.append(np.log(result["kinetic_energy"][-1] / result["kinetic_energy"][-6]))
    assert rates[0] < 0 < rates[1]
    return np.interp(0, rates, factors) - 1


def heated_cavity(run, ra, settings={}, **options):
    result = run(EXAMPLES / "heated_cavity.prm",
                 QUIET | settings | {"Constants": f"Ra={ra}, Pr=0.71"}, **options)
    assert abs(result["heat_flux_x_min"][-1] + result["heat_flux_x_max"][-1]) < 1e-7
    return result["heat_flux_x_min"][-1] / NUSSELT_NUMBERS[ra] - 1


def manufactured(p, cells):
    """A cell of flow carries a wave of T, between walls of given value and given flux."""
    T, kappa = "sin(2*x + 0.3)*cos(3*z - 2*t)", 0.1
    T_x, T_z = "2*cos(2*x + 0.3)*cos(3*z - 2*t)", "-3*sin(2*x + 0.3)*sin(3*z - 2*t)"
    u, w = "sin(pi*x)*cos(pi*z)", "-cos(pi*x)*sin(pi*z)"
    return QUIET | degree(p) | steps(8, 0.025) | reynolds(10, "inf") | temperature(
        Initial_value=T, Buoyancy_potential="z + x^2/2", Diffusivity=kappa,
        Source=f"({w} - 2/3)*({T_z}) + ({u})*{T_x} + 13*{kappa}*{T}",
        Fixed_walls="z_min, z_max", Wall_value=T, Wall_flux=f"{kappa}*(2*x - 1)*{T_x}") | {
        "Mesh/Cells": f"{cells}, 1, {cells}", "Mesh/Periodic directions": "y", "Walls/Slip": "all",
        "Initial conditions/Velocity": f"{u}; 0; {w}", "Time stepping/Integrator": "gauss4",
        "Physics/Body force": f"pi^2/5*{u} - x*{T}; 0; pi^2/5*({w}) - {T}",
        "Verification/Exact velocity": f"{u}; 0; {w}", "Verification/Exact temperature": T}


def decay_in_a_vacuum(run, toroidal, settings={}, **options):
    """The field starts as the exact mode, j1(k r) sin(theta) e_phi or the curl of that."""
    rate = 20.190729 if toroidal else np.pi**2
    kr = f"({rate**0.5}*{R})"
    profile = f"1e-4*(sin{kr}/{kr} - cos{kr})/{R}^2"
    mode, none = f"-y*{profile}; x*{profile}; 0", "0; 0; 0"
    result = run(EXAMPLES / "ball_decay.prm", QUIET | steps(8, 0.05 / rate) | {
        "Walls/Vacuum": "surface", "Initial conditions/Magnetic field": mode if toroidal else none,
        "Initial conditions/Vector potential": none if toroidal else mode} | settings, **options)
    assert "Warning" not in result.stdout
    energy = result["total_energy"]
    return np.log(energy[-2] / energy[-1]) / (2 * result["step_size"][-1]) / rate - 1, result


def circular_couette(run, settings={}):
    """The torques on both cylinders."""
    result = run(EXAMPLES / "taylor_couette.prm", QUIET | {
        "Constants": "Re=10", "Physics/Model": "steady", "Mesh/Length": 1,
        "Initial conditions/Velocity": "0; 0; 0"} | settings)
    torque = 16 * np.pi / 30
    return np.array([-result["torque_z_inner"][-1], result["torque_z_side"][-1]]) / torque - 1


def eigenvalue_of_dipole(result):
    """In units of the resistivity, over the second half of the run of Dudley and James."""
    late = result["time"] > result["time"][-1] / 2
    dipole = (result["dipole_x"] + 1j * result["dipole_y"])[late]
    return [160 * np.polyfit(result["time"][late], part, 1)[0]
            for part in (np.log(np.abs(dipole)), np.unwrap(np.angle(dipole)))]


def drift_of_columns(result, duration):
    """The angular velocity of the pattern with m = 4, from the probes of Christensen's cases."""
    wave = sum(result[f"temperature_p{k}"] * np.exp(1j * k * np.pi / 4) for k in range(8))
    late = result["time"] >= result["time"][-1] - duration
    return np.polyfit(result["time"][late], np.unwrap(np.angle(wave[late])) / 4, 1)[0]
