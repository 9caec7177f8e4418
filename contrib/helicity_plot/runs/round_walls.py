"""The spherical walls of a ball or a shell, which the faces of the cells only approximate."""

from dataclasses import dataclass
from typing import Optional

import numpy as np

from ..base.arrays import Array, lengths, unit
from .mesh import LARGEST_SLACK, Mesh
from .snapshot import Snapshot
from .walls import wall_faces

# A wall from a mesh file counts as a sphere if its radius varies by less than this part.
ROUNDNESS = 0.02


@dataclass(frozen=True)
class RoundWall:
    snapshot: Snapshot
    faces: Array  # Whether each face belongs to the wall, as (cell, face).

    @property
    def radius(self) -> float:
        """The corners of the faces lie on the true sphere, unless they are hanging nodes."""
        nodes, last = self.on_faces(self.snapshot.mesh.nodes), self.snapshot.mesh.basis.degree
        return float(np.median(lengths(nodes[:, ::last, ::last])))

    def on_faces(self, nodal: Array) -> Array:
        """The nodal values on the wall, as (face, row, column, component)."""
        cells = self.faces.any(axis=1)
        return np.asarray(self.snapshot.mesh.basis.faces(nodal[cells])[self.faces[cells]])

    def sample(self, name: str, points: Array) -> Array:
        """The field at the places that `meet` gives."""
        return self._along_rays(self.snapshot.field(name), points)

    def meet(self, points: Array) -> Array:
        """Where the ray from the origin through each point, given as rows, meets the faces."""
        return self._along_rays(self.snapshot.mesh.nodes, points)

    def _along_rays(self, field: Array, points: Array) -> Array:
        mesh = self.snapshot.mesh

        def stretch(nodal: Array, factors: Array) -> Array:
            layers = self.on_faces(nodal)[:, None] * factors[:, None, None, None]
            return layers.reshape(len(layers), -1, nodal.shape[-1])

        # Stretched along the rays, each face is a thick cell that holds its part of the true
        # sphere, even where the wall is a cube. The field is constant along the rays.
        factors = np.linspace(0.5, 2, mesh.basis.degree + 1)
        cones = Mesh(stretch(mesh.nodes, factors))
        cells, reference = cones.locate(self.radius * unit(points), LARGEST_SLACK)
        values = cones.interpolate(stretch(field, np.ones_like(factors)), cells, reference)
        values[cells < 0] = np.nan
        return values


def round_walls(snapshot: Snapshot) -> tuple[Optional[RoundWall], Optional[RoundWall]]:
    """The inner and the outer wall, each if it is a sphere round the origin."""
    if snapshot.geometry not in ("ball", "file"):
        return None, None
    mesh = snapshot.mesh
    walls = wall_faces(mesh, snapshot.periodic)
    distances = lengths(mesh.nodes)[..., None]
    inward = mesh.basis.faces(distances).mean(axis=(2, 3, 4)) < distances.mean(axis=1)

    def if_round(wall: RoundWall) -> Optional[RoundWall]:
        radii = wall.on_faces(distances)
        if radii.size and (snapshot.geometry == "ball" or np.ptp(radii) < ROUNDNESS * radii.max()):
            return wall
        return None

    return (if_round(RoundWall(snapshot, walls & inward)),
            if_round(RoundWall(snapshot, walls & ~inward)))
