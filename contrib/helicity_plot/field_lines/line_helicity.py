"""Field-line helicity, relative to the potential field.

With B = curl (A + A_p) and B_p = curl A_p, it is the integral of A + A_p along a line of B, less
that of A_p along the line of B_p from the same start. Summed over the flux, these give
(A + A_p, B) - (A_p, B_p), which is the run's (A, B + B_p) because A x n = 0 on conducting walls.
"""

from dataclasses import replace

import numpy as np

from ..base.arrays import Array
from ..base.errors import InputError
from ..base.progress import Progress
from ..runs.snapshot import Snapshot
from ..runs.walls import crosses_walls, inflow, wall_shares
from .bundle import FIELD, MapStyle, follow_bundle, is_footpoint, make_raster, normal_field
from .maps import Map, Panel
from .potential import vector_potential_of
from .tracing import Tracer


def helicity_map(snapshot: Snapshot, style: MapStyle = MapStyle()) -> Map:
    """It follows the snapshot's own field, which alone keeps the flux of a tube exactly."""
    style = replace(style, returning=False)
    raster = make_raster(snapshot, style)
    field, own = snapshot.vector_field(FIELD), snapshot.vector_field("vector_potential")
    if wall_shares(snapshot, "vector_potential")[1] > 1e-2:
        raise InputError("field-line helicity needs conducting walls. The vector potential runs "
                         "along a wall here, as it does on a pseudo-vacuum one")
    potential_field = field - snapshot.mesh.curl(own)
    reference = vector_potential_of(snapshot, potential_field)
    bundle = follow_bundle(snapshot, raster, field, style, own + reference)
    helicity = bundle.total("circulation")

    if crosses_walls(snapshot):
        tracers = [Tracer(snapshot, nodal=nodal, integrand=integrand, length=style.length)
                   for nodal, integrand in [(field, own + reference), (potential_field, reference)]]
        # The plane need not meet every line, so the sum has its own seeds, on all walls.
        seeds, flux = inflow(snapshot, max(style.pixels, 100) ** 2 // 2)
        with Progress("Potential field and sum", len(helicity) + 2 * len(seeds)) as progress:
            helicity -= _circulation(tracers[1], bundle.start["position"], progress)
            whole, potential = (_circulation(tracer, seeds, progress) for tracer in tracers)
        terms = (whole - potential) * flux
    else:
        # B_p is then harmonic, and A_p is normal to it.
        pixel = np.diff(raster.window).prod() / len(helicity)
        terms = helicity * normal_field(snapshot, raster) * pixel
    return Map(f"Field-line helicity on {raster.label} at {snapshot.moment}", raster,
               {"line_helicity": helicity}, [Panel("Field-line helicity", helicity, signed=True)],
               {"Sum over the flux": float(np.nansum(terms)),
                "Sum without signs": float(np.nansum(np.abs(terms)))})


def _circulation(tracer: Tracer, seeds: Array, progress: Progress) -> Array:
    ends = tracer.ends(seeds, 1, progress)
    return np.where(is_footpoint(ends), ends["circulation"], np.nan)
