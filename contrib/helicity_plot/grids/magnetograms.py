"""Mends a magnetogram: its blank pixels, and the imbalance of its flux."""

from dataclasses import replace

import numpy as np

from ..base.arrays import Array
from ..base.errors import InputError
from ..base.packages import optional_module
from .grid import Grid

BLANK_TREATMENTS = ("refuse", "keep", "zero", "interpolate")
FLUX_TREATMENTS = ("keep", "subtract", "scale")


def is_magnetogram(grid: Grid) -> bool:
    return "z" not in grid.coordinates


def treat_blanks(grid: Grid, treatment: str) -> tuple[Grid, list[str]]:
    """Returns the magnetogram and notes on what was done."""
    values = grid.variables["Bz"]
    blank = np.isnan(values)
    if treatment == "keep" or not blank.any():
        return grid, []
    if treatment == "refuse":
        row, column = np.argwhere(blank)[0]
        raise InputError(f"the magnetogram has blank pixels, {blank.sum()} of {blank.size}, the "
                         f"first at x = {grid.coordinates['x'][column]:g}, "
                         f"y = {grid.coordinates['y'][row]:g}; say what to do with them: "
                         "--blank interpolate, --blank zero or --blank keep")
    filled = np.where(blank, 0, values)
    if treatment == "interpolate":
        filled[blank] = _harmonic(grid, filled, blank)
    done = "interpolated" if treatment == "interpolate" else "set to zero"
    return replace(grid, variables={"Bz": filled}), [f"Blank pixels {done}: {blank.sum()}"]


def treat_flux(grid: Grid, treatment: str) -> tuple[Grid, list[str]]:
    """Returns the magnetogram and notes on its balance. Blank pixels carry no flux."""
    values = grid.variables["Bz"]
    areas = np.outer(*(np.gradient(grid.coordinates[axis]) for axis in "yx")) * ~np.isnan(values)
    upward, downward = (float(np.nansum(areas * np.maximum(sign * values.astype(float), 0)))
                        for sign in (1, -1))
    net, unsigned = upward - downward, upward + downward
    notes = [f"The net flux is {net / (unsigned or 1):.2%} of the unsigned flux."]
    if treatment == "subtract":
        mean = net / areas.sum()
        values = values - mean
        notes.append(f"The mean field, {mean:.6g}, was subtracted to balance it.")
    elif treatment == "scale":
        if not (upward and downward):
            raise InputError("--flux scale needs both polarities, and the magnetogram lacks one")
        up, down = unsigned / (2 * upward), unsigned / (2 * downward)
        values = np.where(values > 0, up * values, down * values)
        notes.append(f"Positive values were multiplied by {up:.6g} and negative ones by "
                     f"{down:.6g} to balance it.")
    return replace(grid, variables={"Bz": values}), notes


def _harmonic(grid: Grid, values: Array, blank: Array) -> Array:
    """The solution of Laplace's equation on the blank pixels, where `values` is zero.

    It adds no extreme, so it does not amplify the noise round a gap.
    """
    sparse, solvers = (optional_module(name, "--blank interpolate")
                       for name in ("scipy.sparse", "scipy.sparse.linalg"))

    def stiffness(x: Array) -> object:
        differences = sparse.diags([-1.0, 1.0], [0, 1], (len(x) - 1, len(x)))
        return differences.T @ sparse.diags(1 / np.diff(x)) @ differences

    y, x = grid.coordinates["y"], grid.coordinates["x"]
    laplacian = (sparse.kron(stiffness(y), sparse.diags(np.gradient(x)))
                 + sparse.kron(sparse.diags(np.gradient(y)), stiffness(x)))
    unknown = np.flatnonzero(blank)
    rows = laplacian.tocsr()[unknown]
    return np.asarray(solvers.spsolve(rows[:, unknown], -rows @ values.ravel()))
