"""Tensor-product Lagrange polynomials on equidistant nodes of the cube [-1/2, 1/2]^3."""

import numpy as np

from ..base.arrays import Array


class LagrangeBasis:
    def __init__(self, degree: int) -> None:
        self.degree = degree
        line = np.linspace(-0.5, 0.5, degree + 1)
        self.nodes = np.stack(np.meshgrid(line, line, line, indexing="ij")[::-1], -1).reshape(-1, 3)
        self._coefficients = np.linalg.inv(np.vander(line, increasing=True))

        # Derivatives lie in the same space, so one matrix per direction gives their nodal values.
        powers = np.arange(1, degree + 1)
        slope = np.vander(line, degree, increasing=True) * powers @ self._coefficients[1:]
        one = np.eye(degree + 1)
        self.derivatives = np.stack([np.kron(np.kron(z, y), x) for x, y, z in
                                     [(slope, one, one), (one, slope, one), (one, one, slope)]])

    def values(self, points: Array) -> Array:
        """Every basis function at every point, as (point, node)."""
        monomials = np.vander(points.ravel(), self.degree + 1, increasing=True)
        x, y, z = (monomials @ self._coefficients).reshape(-1, 3, self.degree + 1).swapaxes(0, 1)
        product = z[:, :, None, None] * y[:, None, :, None] * x[:, None, None, :]
        return np.asarray(product.reshape(len(points), len(self.nodes)))

    def faces(self, nodal: Array) -> Array:
        """Rearranges (cell, node, component) as (cell, face, row, column, component).

        The faces come in the order -x, +x, -y, +y, -z, +z.
        """
        n = self.degree + 1
        blocks = nodal.reshape(len(nodal), n, n, n, nodal.shape[-1])
        return np.stack([blocks.take(side, axis) for axis in (3, 2, 1) for side in (0, -1)], 1)
