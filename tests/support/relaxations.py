"""Fields to relax, as settings that combine with |."""

import netCDF4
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


def low_lou(path, cells):
    """Low and Lou's (1990) force-free field with n = m = 1, from a source 0.3 below the floor whose
    axis is tilted by 45 degrees. Its steepest part is finer than any mesh of a test."""
    a2, mu = 0.42741, np.linspace(-1 + 1e-4, 1 - 1e-4, 4001)

    def slope(mu, y):
        return np.array([y[1], -2 * y[0] * (1 + a2 * y[0]**2) / (1 - mu**2)])

    h, profile = mu[1] - mu[0], [np.array([1e-3, 10])]
    for start in mu[:-1]:
        y = profile[-1]
        profile.append(y + h * slope(start + h / 2, y + h / 2 * slope(start, y)))

    axes = {"x": np.linspace(-1, 1, 64), "y": np.linspace(-1, 1, 64), "z": np.linspace(0, 2, 64)}
    place = np.stack(np.meshgrid(*axes.values(), indexing="ij"), axis=-1) + [0, 0, 0.3]
    r = np.linalg.norm(place, axis=-1, keepdims=True)
    pole = np.array([1, 0, 1]) / np.sqrt(2)
    cosine = np.clip(place @ pole[:, None] / r, mu[0], mu[-1])
    p, dp = (np.interp(cosine, mu, column) for column in np.transpose(profile))
    across = p * (cosine * place / r - pole) + np.sqrt(a2) * p**2 * np.cross(pole, place / r)
    field = (across / (1 - cosine**2) - dp * place / r) / r**3
    with netCDF4.Dataset(path, "w") as file:
        for name, values in axes.items():
            file.createDimension(name, len(values))
            file.createVariable(name, "f8", name)[:] = values
        for k, name in enumerate(axes):
            file.createVariable("B" + name, "f8", tuple(axes))[:] = field[..., k]
    return RELAX | TIED | cube(cells) | degree(2) | {
        "Mesh/Lower corner": "-1, -1, 0", "Mesh/Upper corner": "1, 1, 2",
        "Initial conditions/Magnetic field file": path}


def limit(steps):
    return {"Relaxation/Maximum steps": steps}


def assert_descends(result):
    """The energy falls at every step, and div B stays zero."""
    assert (np.diff(result["magnetic_energy"]) < 0).all()
    assert result["kinetic_energy"].max() == 0
    assert result["div_b"].max() < 1e-11
    assert np.abs(result["energy_defect"]).max() < 2e-11 * result["total_energy"][0]
