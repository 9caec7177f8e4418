"""A field on a plane, sampled at every pixel so that jumps between cells stay visible."""

from typing import Any, Optional

import numpy as np
from matplotlib.collections import LineCollection

from ..base.arrays import Array
from ..base.errors import InputError
from ..base.figures import add_colour_bar, new_figure, show_whole_values, title_of
from ..runs.components import Component, Quantity
from ..runs.mesh import Mesh
from ..runs.plane import Plane, cut_faces
from ..runs.snapshot import Snapshot
from .colours import SIGNED, colour_scale, draw_rim


def draw_slice(axes: Any, snapshot: Snapshot, field: str = "magnetic_field",
               plane: Plane = Plane(2), component: Component = None, show_mesh: bool = False,
               limits: Optional[tuple[float, float]] = None, pixels: int = 600) -> Any:
    """Shows a vector's magnitude unless given a component. Returns the image, for a colour bar."""
    mesh = snapshot.mesh
    quantity = Quantity.of(snapshot, field, component)
    # A plane along cell faces has two values. Move it to one side, away from any wall.
    level = plane.level(mesh)
    level += 2e-4 * mesh.finest[plane.axis] * (1 if level <= mesh.centre[plane.axis] else -1)
    plane = Plane(plane.axis, level)

    points = plane.raster(mesh, pixels)
    values = quantity.pick(snapshot.sample(field, points), points)
    if np.isnan(values).all():
        raise InputError(f"the plane {plane.label(mesh)} misses the domain")
    scale = colour_scale(values, limits)

    x, y = plane.across
    image = axes.imshow(values, origin="lower", interpolation="nearest", **scale,
                        # To scale, a cut across a planar box would be too thin to see.
                        aspect="equal" if min(values.shape) > pixels / 100 else "auto",
                        extent=(mesh.lower[x], mesh.upper[x], mesh.lower[y], mesh.upper[y]))
    draw_rim(axes, image)
    if show_mesh:
        grey = "0.25" if scale["cmap"] == SIGNED else "0.85"
        axes.add_collection(LineCollection(mesh_segments(mesh, plane), linewidths=0.35,
                                           colors=grey), autolim=False)
    axes.set(xlabel="xyz"[x], ylabel="xyz"[y])
    show_whole_values(axes)
    return image


def slice_figure(snapshot: Snapshot, field: str = "magnetic_field", plane: Plane = Plane(2),
                 component: Component = None, show_mesh: bool = False,
                 limits: Optional[tuple[float, float]] = None) -> Any:
    figure = new_figure(7, 6)
    axes = figure.add_subplot(
        title=f"{title_of(field)} on {plane.label(snapshot.mesh)} at {snapshot.moment}")
    image = draw_slice(axes, snapshot, field, plane, component, show_mesh, limits)
    add_colour_bar(axes, image, Quantity.of(snapshot, field, component).label, shrink=0.8)
    return figure


def mesh_segments(mesh: Mesh, plane: Plane) -> Array:
    """Where the faces of the cells meet the plane, as (segment, end, coordinate in the plane)."""
    level = plane.level(mesh)
    above = mesh.nodes[..., plane.axis] > level
    faces = mesh.basis.faces(mesh.nodes[above.any(axis=1) & ~above.all(axis=1)])
    return cut_faces(faces, plane.axis, level)[..., plane.across]
