"""Finds the cell and the reference coordinates of many points at once.

Cells are treated as unrelated, so hanging nodes and duplicated points need no special care.
The tables are made here, and tracer/mesh.cc searches them.
"""

import numpy as np

from ..base.arrays import Array, lengths, ranks_in_groups
from ..base.errors import InputError
from .compiled import MeshTables, Nodal, doubles, indices, library
from .lagrange import LagrangeBasis

# How far outside a cell, as a fraction of it, a point may be asked to count as inside.
# Curved cells of different levels do not quite meet, and a field line must cross the gap.
LARGEST_SLACK = 0.05

# A fraction of a cell that covers the rounding of positions to single precision.
ROUNDING_SLACK = 1e-4


class Mesh:
    def __init__(self, nodes: Array) -> None:
        self.nodes = doubles(nodes)
        self.precision = np.result_type(nodes, np.float32)
        self.basis = LagrangeBasis(round(nodes.shape[1] ** (1 / 3)) - 1)
        if not 1 <= self.basis.degree <= 4:
            raise InputError(f"the cells have degree {self.basis.degree}, and not one of 1 to 4")
        lower, upper = self.nodes.min(axis=1), self.nodes.max(axis=1)
        self.lower, self.upper = lower.min(axis=0), upper.max(axis=0)
        self.extent = self.upper - self.lower
        self.centre = (self.lower + self.upper) / 2
        self.diagonal = float(lengths(self.extent))
        self.finest = (upper - lower).min(axis=0)

        # The nearest affine map of each cell, and how far off it is in reference coordinates.
        self.cell_centres = self.nodes.mean(axis=1)
        offsets = self.nodes - self.cell_centres[:, None]
        edges = np.linalg.pinv(self.basis.nodes) @ offsets
        self.volumes = np.abs(np.linalg.det(edges))
        self.widths = lengths(edges).min(axis=1)
        self.to_reference = doubles(np.linalg.inv(edges))
        straightened = offsets @ self.to_reference
        distortion = np.abs(straightened - self.basis.nodes).max(axis=1)
        # A thin cell far from the origin is misplaced by a larger part of its width.
        spacing = np.maximum(-lower, upper) * np.finfo(self.precision).eps
        rounding = np.einsum("ni,nij->nj", spacing, np.abs(self.to_reference))
        self.curved = bool((distortion > ROUNDING_SLACK + rounding).any())
        # In reference coordinates: how well each face is known, as (cell, direction),
        self.uncertainty = rounding + 1e-7 + (ROUNDING_SLACK if self.curved else distortion)
        # and how far a cell may stray from its affine map, between its nodes too.
        self.bulge = 1.5 * distortion.max(axis=1)
        self._rounding = doubles(rounding)

        margin = LARGEST_SLACK * (upper - lower)
        self._fill_bins(lower - margin, upper + margin)

    def tables(self) -> MeshTables:
        """For the compiled code. They point into this mesh, and must not outlive it."""
        return MeshTables(
            self.basis.degree, self.curved,
            *(table.ctypes.data for table in (self.nodes, self.cell_centres, self.to_reference,
                                              self._rounding, self.bulge)),
            tuple(dividers.ctypes.data for dividers in self._dividers),
            tuple(map(len, self._dividers)),
            self._bin_starts.ctypes.data, self._bin_cells.ctypes.data)

    def locate(self, points: Array, slack: float = ROUNDING_SLACK) -> tuple[Array, Array]:
        """The cell of each point, or -1 outside the mesh, and its reference coordinates there."""
        cells, reference = np.empty(len(points), np.int64), np.empty((len(points), 3))
        library().locate(self.tables(), len(points), doubles(points), slack, cells, reference)
        return cells, reference

    def coordinates(self, cells: Array, points: Array) -> Array:
        """Each point's reference coordinates in its given cell; may be infinite well outside."""
        reference = np.empty((len(points), 3))
        library().coordinates(self.tables(), len(points), indices(cells), doubles(points),
                              reference)
        return reference

    def interpolate(self, nodal: Array, cells: Array, reference: Array) -> Array:
        """The values at these places; zero where the cell is -1."""
        values = np.zeros((len(cells), nodal.shape[-1]))
        library().interpolate(self.tables(), Nodal(nodal), len(cells), indices(cells),
                              doubles(reference), values)
        return values

    def curl(self, nodal: Array) -> Array:
        """That of each cell's own polynomial, at its nodes."""
        def slopes(values: Array) -> Array:
            return np.stack([matrix @ values for matrix in self.basis.derivatives], axis=2)

        inverse = np.linalg.inv(slopes(self.nodes)) if self.curved else self.to_reference[:, None]
        gradient = inverse @ slopes(nodal)
        return np.stack([gradient[..., i, j] - gradient[..., j, i]
                         for i, j in [(1, 2), (2, 0), (0, 1)]], axis=-1)

    def _fill_bins(self, lower: Array, upper: Array) -> None:
        """Lists, for each box of a grid, the cells whose bounds meet it."""
        # About the number of cells that a line along each axis meets, however they are graded.
        shape = 1 / ((upper - lower) / self.extent).mean(axis=0)
        wanted = min(30 * len(lower), 2_000_000)
        parts = np.ceil(shape * (wanted / shape.prod()) ** (1 / 3)).astype(int)
        # Quantiles crowd where the cells do; a box of a uniform grid could hold most of them.
        self._dividers = [np.unique(np.quantile(np.r_[lower[:, axis], upper[:, axis]],
                                                np.arange(1, n) / n))
                          for axis, n in enumerate(parts)]
        self._shape = np.array([len(dividers) + 1 for dividers in self._dividers])
        self._strides = np.array([1, self._shape[0], self._shape[0] * self._shape[1]])
        first = self._bin(lower)
        spans = self._bin(upper) - first + 1
        cell = np.repeat(np.arange(len(lower)), spans.prod(axis=1))
        rank = ranks_in_groups(spans.prod(axis=1))
        bins = (first @ self._strides)[cell]
        for axis in range(3):
            rank, offset = np.divmod(rank, spans[cell, axis])
            bins += offset * self._strides[axis]
        self._bin_cells = indices(cell[np.argsort(bins, kind="stable")])
        self._bin_starts = indices(np.r_[0, np.bincount(bins, None, self._shape.prod()).cumsum()])

    def _bin(self, points: Array) -> Array:
        return np.column_stack([np.searchsorted(dividers, points[:, axis])
                                for axis, dividers in enumerate(self._dividers)])
