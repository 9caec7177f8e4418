"""The fields at one time, as functions of position."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Array, Table
from ..base.clocks import Clock
from ..base.errors import InputError
from .compiled import Nodal, Periods, doubles, library
from .mesh import ROUNDING_SLACK, Mesh


class Snapshot:
    def __init__(self, time: float, nodes: Array, fields: Table, geometry: str,
                 periodic: Sequence[bool], clock: Clock = Clock.TIME) -> None:
        self.time = time
        self.clock = clock
        self.mesh = Mesh(nodes)
        self.fields = fields
        self.geometry = geometry
        self.periodic = np.array(periodic)
        # The direction in which a planar run is one thin, periodic cell, and nothing varies.
        self.flat = (self.periodic & (self.mesh.finest > 0.9 * self.mesh.extent)
                     & (self.mesh.extent < 0.01 * self.mesh.diagonal))

    @property
    def moment(self) -> str:
        """The time in words, for titles and messages."""
        return self.clock.moment(self.time)

    def field(self, name: str) -> Array:
        """The nodal values, as (cell, node, component)."""
        if name not in self.fields:
            raise InputError(f"there is no field '{name}'; choose from {', '.join(self.fields)}")
        if not np.isfinite(self.fields[name]).all():
            raise InputError(f"{name} is not finite at {self.moment}")
        return self.fields[name]

    def vector_field(self, name: str) -> Array:
        if self.field(name).shape[-1] != 3:
            raise InputError(f"{name} is not a vector field")
        return self.fields[name]

    def periods(self, points: Array) -> Array:
        """What to subtract from each point to bring it into the periodic box."""
        mesh = self.mesh
        return np.asarray((points - mesh.lower) // mesh.extent * (mesh.extent * self.periodic))

    def sample(self, name: str, points: ArrayLike) -> Array:
        """The field at the points, as (..., component); NaN outside the domain."""
        nodal = self.field(name)
        flat = np.asarray(points, dtype=float).reshape(-1, 3)
        cells, reference = self.mesh.locate(flat - self.periods(flat))
        values = self.mesh.interpolate(nodal, cells, reference)
        values[cells < 0] = np.nan
        return values.reshape(*np.shape(points)[:-1], nodal.shape[-1])

    def mean_at(self, nodal: Array, points: Array, slack: float = ROUNDING_SLACK,
                largest_cell: bool = False) -> Array:
        """The mean over the cells that hold each point, or the largest's value; NaN outside."""
        flat, volumes = doubles(points.reshape(-1, 3)), doubles(self.mesh.volumes)
        sums, counts = np.zeros((len(flat), nodal.shape[-1])), np.empty(len(flat), np.int64)
        library().sum_over_holders(self.mesh.tables(), self.periodic_box(), Nodal(nodal),
                                   volumes.ctypes.data if largest_cell else None, len(flat), flat,
                                   slack, sums, counts)
        sums /= np.where(counts, counts, np.nan)[:, None]
        return sums.reshape(*points.shape[:-1], nodal.shape[-1])

    def periodic_box(self) -> Periods:
        """For the compiled code."""
        return Periods(tuple(self.mesh.lower), tuple(self.mesh.extent * self.periodic))

    def torus_radii(self) -> tuple[float, float]:
        """The major and minor radius, if the domain is a torus round the z axis."""
        distance = np.hypot(self.mesh.nodes[..., 0], self.mesh.nodes[..., 1])
        return (distance.max() + distance.min()) / 2, (distance.max() - distance.min()) / 2

    def is_torus(self) -> bool:
        """Whether the domain is a ring round the z axis, as a mesh from a file may be too."""
        if self.geometry != "file":
            return self.geometry == "torus"
        major = self.torus_radii()[0]
        angle = np.linspace(0, 2 * np.pi, 50)
        height = self.mesh.centre[2] + 0 * angle
        circle = np.column_stack([major * np.cos(angle), major * np.sin(angle), height])
        axis = np.linspace(self.mesh.lower, self.mesh.upper, 50) * [0, 0, 1]
        return bool((self.mesh.locate(circle)[0] >= 0).all()
                    and (self.mesh.locate(axis)[0] < 0).all())
