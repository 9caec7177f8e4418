"""Chooses where field lines start. The choice is repeatable."""

import numpy as np

from ..base.arrays import Array, lengths
from ..base.errors import InputError
from ..runs.snapshot import Snapshot


def seeds_in_volume(snapshot: Snapshot, count: int, field: str = "magnetic_field") -> Array:
    """Points that each stand for a similar share of the field's energy."""
    mesh = snapshot.mesh
    random = np.random.default_rng(0)
    cells = random.choice(len(mesh.nodes), 60 * count, p=_energy_shares(snapshot, field))
    points = mesh.interpolate(mesh.nodes, cells, random.uniform(-0.45, 0.45, (len(cells), 3)))
    return spread_out(points, count)


def energy_radius(snapshot: Snapshot, field: str) -> float:
    """The size of the region that holds the field: the radius of gyration of its energy."""
    mesh, shares = snapshot.mesh, _energy_shares(snapshot, field)
    offsets = mesh.cell_centres - shares @ mesh.cell_centres
    return float(np.sqrt(shares @ (lengths(offsets) ** 2 + mesh.widths ** 2 / 4)))


def spread_out(points: Array, count: int) -> Array:
    """Picks `count` of the points, as dense as they are but without their clumps (k-means)."""
    centres = points[:count].copy()
    for _ in range(8):
        # Squared distances, less a term that is the same for every centre.
        owner = (lengths(centres) ** 2 - 2 * points @ centres.T).argmin(axis=1)
        for index in np.unique(owner):
            centres[index] = points[owner == index].mean(axis=0)
    # A centre itself may lie in a hole of the domain or of the field.
    return np.array([points[lengths(points - centre).argmin()] for centre in centres])


def _energy_shares(snapshot: Snapshot, field: str) -> Array:
    density = (lengths(snapshot.vector_field(field).astype(float)) ** 2).mean(axis=1)
    energy = density * snapshot.mesh.volumes
    if not energy.any():
        raise InputError(f"{field} is zero at {snapshot.moment}, so it has no field lines")
    return np.asarray(energy / energy.sum())
