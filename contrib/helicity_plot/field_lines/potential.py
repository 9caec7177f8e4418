"""A vector potential of the potential field B_p = B - curl A, which a snapshot does not hold.

It is Poincaré's: an integral of B_p along the straight path from the domain's core to each point.
The core is the centre, drawn out along the periodic directions, or a torus's centre line.
"""

import numpy as np
from numpy.polynomial import legendre

from ..base.arrays import Array
from ..base.errors import InputError
from ..runs.mesh import LARGEST_SLACK
from ..runs.plane import Plane
from ..runs.snapshot import Snapshot

PATH_POINTS = 20
# A net flux below this part of the field's strength times the area is an error of the sampling.
NEGLIGIBLE_FLUX = 1e-3


def vector_potential_of(snapshot: Snapshot, field: Array) -> Array:
    """At the nodes, for a field without divergence or curl that is given at the nodes."""
    mesh = snapshot.mesh
    points = mesh.nodes.reshape(-1, 3)
    # The path is core + t rays. `along` is the core's direction in a torus.
    rays, along = (points - mesh.centre) * ~snapshot.periodic, np.zeros_like(points)
    distance = np.ones((len(points), 1))
    if snapshot.is_torus():
        distance = np.hypot(points[:, :1], points[:, 1:2])
        outward = points * [1, 1, 0] / distance
        rays = points - snapshot.torus_radii()[0] * outward - [0, 0, mesh.centre[2]]
        along = np.cross([0, 0, 1], outward)
    widening = (rays * np.cross(along, [0, 0, 1])).sum(axis=1, keepdims=True) / distance

    potential = np.zeros_like(points)
    for node, weight in zip(*legendre.leggauss(PATH_POINTS)):
        t = (1 + node) / 2
        cells, reference = mesh.locate(points - (1 - t) * rays, LARGEST_SLACK)
        if (cells < 0).any():
            raise InputError("field-line helicity needs a domain that can be seen whole from its "
                             "centre, or from its centre line if it is a torus")
        term = np.cross(mesh.interpolate(field, cells, reference), rays)
        # Offsets shrink with t on the way to the core, except those along it.
        potential += weight / 2 * term * np.where(snapshot.periodic, 1, t)
        potential += (weight / 2 * (1 - t) * (1 - widening) * along
                      * (term * along).sum(axis=1, keepdims=True))
    for axis in range(3):
        if np.delete(snapshot.periodic, axis).all():
            potential += _of_flux_through(snapshot, field, Plane(axis), points)
    return potential.reshape(mesh.nodes.shape)


def _of_flux_through(snapshot: Snapshot, field: Array, plane: Plane, points: Array) -> Array:
    """The potential of what crosses a core that is periodic both ways, by Fourier's method."""
    mesh, across = snapshot.mesh, plane.across
    normal = snapshot.mean_at(field, plane.raster(mesh, 512))[..., plane.axis].T
    if abs(normal.mean()) > NEGLIGIBLE_FLUX * np.abs(snapshot.fields["magnetic_field"]).max():
        raise InputError(f"the field has a net flux along {'xyz'[plane.axis]}, across two periodic "
                         "directions, so it has no vector potential and its lines no helicity")
    shape = np.array(normal.shape)
    spacing = mesh.extent[across] / shape
    waves = np.zeros((*shape, 3))
    waves[..., across] = np.stack(np.meshgrid(
        *(2 * np.pi * np.fft.fftfreq(n, h) for n, h in zip(shape, spacing)), indexing="ij"), -1)
    square = (waves ** 2).sum(axis=-1, keepdims=True)
    square[0, 0] = 1
    grid = np.fft.ifft2(1j * np.cross(waves, np.eye(3)[plane.axis]) / square
                        * np.fft.fft2(normal)[..., None], axes=(0, 1)).real

    index, part = np.divmod((points - mesh.lower)[:, across] / spacing - 0.5, 1)
    potential = np.zeros_like(points)
    for corner in np.ndindex(2, 2):
        i, j = ((index.astype(int) + corner) % shape).T
        potential += np.where(corner, part, 1 - part).prod(axis=1, keepdims=True) * grid[i, j]
    return potential
