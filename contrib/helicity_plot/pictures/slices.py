"""A field on a plane, sampled at every pixel so that jumps between cells stay visible."""

from typing import Any, Optional

import numpy as np
from matplotlib.collections import LineCollection

from ..base.arrays import Array, lengths
from ..base.errors import InputError
from ..base.figures import add_colour_bar, check_limits, new_figure, show_whole_values, title_of
from ..runs.mesh import Mesh
from ..runs.plane import Plane, cut_faces
from ..runs.snapshot import Snapshot


def draw_slice(axes: Any, snapshot: Snapshot, field: str = "magnetic_field",
               plane: Plane = Plane(2), component: Optional[int] = None, show_mesh: bool = False,
               limits: Optional[tuple[float, float]] = None, pixels: int = 600) -> Any:
    """Shows a vector's magnitude unless given a component. Returns the image, for a colour bar."""
    mesh = snapshot.mesh
    if component is not None:
        snapshot.vector_field(field)
    check_limits(limits)
    # A plane along cell faces has two values. Move it to one side, away from any wall.
    level = plane.level(mesh)
    level += 2e-4 * mesh.finest[plane.axis] * (1 if level <= mesh.centre[plane.axis] else -1)
    plane = Plane(plane.axis, level)

    values = snapshot.sample(field, plane.raster(mesh, pixels))
    magnitude = values.shape[-1] > 1 and component is None
    values = lengths(values) if magnitude else values[..., component or 0]
    if np.isnan(values).all():
        raise InputError(f"the plane {plane.label(mesh)} misses the domain")
    low, high = limits or (np.nanmin(values), np.nanmax(values))
    signed = low < 0 < high
    if signed and not limits:
        low, high = min(low, -high), max(-low, high)

    x, y = plane.across
    image = axes.imshow(values, origin="lower", cmap="RdBu_r" if signed else "viridis",
                        vmin=low, vmax=high, interpolation="nearest",
                        # To scale, a cut across a planar box would be too thin to see.
                        aspect="equal" if min(values.shape) > pixels / 100 else "auto",
                        extent=(mesh.lower[x], mesh.upper[x], mesh.lower[y], mesh.upper[y]))
    if show_mesh:
        axes.add_collection(LineCollection(mesh_segments(mesh, plane), linewidths=0.35,
                                           colors="0.25" if signed else "0.85"), autolim=False)
    axes.set(xlabel="xyz"[x], ylabel="xyz"[y])
    show_whole_values(axes)
    return image


def slice_figure(snapshot: Snapshot, field: str = "magnetic_field", plane: Plane = Plane(2),
                 component: Optional[int] = None, show_mesh: bool = False,
                 limits: Optional[tuple[float, float]] = None) -> Any:
    figure = new_figure(7, 6)
    axes = figure.add_subplot(
        title=f"{title_of(field)} on {plane.label(snapshot.mesh)} at {snapshot.moment}")
    image = draw_slice(axes, snapshot, field, plane, component, show_mesh, limits)
    label = title_of(field)
    if snapshot.fields[field].shape[-1] > 1:
        label += ", magnitude" if component is None else f", {'xyz'[component]} component"
    add_colour_bar(axes, image, label, shrink=0.8)
    return figure


def mesh_segments(mesh: Mesh, plane: Plane) -> Array:
    """Where the faces of the cells meet the plane, as (segment, end, coordinate in the plane)."""
    level = plane.level(mesh)
    above = mesh.nodes[..., plane.axis] > level
    faces = mesh.basis.faces(mesh.nodes[above.any(axis=1) & ~above.all(axis=1)])
    return cut_faces(faces, plane.axis, level)[..., plane.across]
