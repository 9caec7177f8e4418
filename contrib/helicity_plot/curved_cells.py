"""Inverts the maps of cells that are not parallelepipeds."""

import numpy as np

from .arrays import Array, lengths
from .lagrange import LagrangeBasis, overshoot

FIRST, SECOND = np.triu_indices(4)


class CurvedCells:
    """Works in each cell's affine coordinates, in which its map is close to the identity."""

    def __init__(self, basis: LagrangeBasis, nodes: Array) -> None:
        self._basis = basis
        by_component = nodes.swapaxes(1, 2)
        self._maps = np.concatenate(
            [by_component, *(np.tensordot(by_component, matrix, (2, 1))
                             for matrix in basis.derivatives)], axis=1).copy()

        # A quadratic fit of the inverse rules out most cells, and leaves Newton one or two steps.
        samples = LagrangeBasis(max(basis.degree, 2)).nodes
        terms = _quadratic_terms(basis.values(samples) @ nodes)
        transposed = terms.swapaxes(1, 2)
        self._fits = np.linalg.solve(transposed @ terms, transposed @ samples)
        # The factor allows for larger errors between the samples than at them.
        self._fit_errors = 2 * np.abs(terms @ self._fits - samples).max(axis=(1, 2))

    def invert(self, cells: Array, points: Array, slack: float) -> Array:
        """The reference coordinates; infinite for a point well outside its cell."""
        guess = np.einsum("ni,nij->nj", _quadratic_terms(points), self._fits[cells])
        result = np.full_like(guess, np.inf)
        active = np.flatnonzero(overshoot(guess) <= slack + self._fit_errors[cells])
        guess = guess[active]
        for _ in range(8):
            if not len(active):
                break
            values = np.einsum("nk,nck->nc", self._basis.values(guess),
                               self._maps[cells[active]]).reshape(-1, 4, 3)
            # The shift keeps a degenerate corner from making the whole batch singular.
            jacobian = values[:, 1:].swapaxes(1, 2) + 1e-12 * np.eye(3)
            update = np.linalg.solve(jacobian, (points[active] - values[:, 0])[..., None])[..., 0]
            guess = guess + update
            # The error left is about the square of the update.
            converged = lengths(update) < 2e-3
            result[active[converged]] = guess[converged]
            go_on = ~converged & (overshoot(guess) < 0.5)
            active, guess = active[go_on], guess[go_on]
        return np.asarray(result)


def _quadratic_terms(points: Array) -> Array:
    padded = np.concatenate([np.ones_like(points[..., :1]), points], axis=-1)
    return np.asarray(padded[..., FIRST] * padded[..., SECOND])
