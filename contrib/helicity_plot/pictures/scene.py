"""Draws lit tubes in perspective by painting their facets from the back to the front."""

from typing import Any

import numpy as np
from matplotlib.collections import PolyCollection
from numpy.typing import ArrayLike

from ..base.arrays import Array, lengths, unit

# In the camera's frame: right, up, towards the eye.
LIGHT = unit(np.array([-0.4, 0.6, 0.7]))
HIGHLIGHT = unit(LIGHT + np.array([0, 0, 1]))


class Scene:
    def __init__(self) -> None:
        self._quads: list[Array] = []
        self._normals: list[Array] = []
        self._colours: list[Array] = []

    def add_tube(self, points: Array, radius: ArrayLike, colour: ArrayLike,
                 sides: int = 14) -> None:
        """A closed tube. The radius and the RGB colour are constant or given per point."""
        radii = np.broadcast_to(radius, len(points))
        colours = np.broadcast_to(colour, (len(points), 3))
        distinct = np.r_[True, lengths(np.diff(points, axis=0)) > 1e-3 * radii.max()]
        points, radii, colours = points[distinct], radii[distinct], colours[distinct]
        if len(points) < 2:
            return
        chords = unit(np.diff(points, axis=0))
        tangents = unit(np.concatenate([chords[:1], chords[:-1] + chords[1:], chords[-1:]]))
        first = _untwisted_normals(tangents)
        angles = np.linspace(0, 2 * np.pi, sides + 1)[:, None]
        spokes = (np.cos(angles) * first[:, None]
                  + np.sin(angles) * np.cross(tangents, first)[:, None])

        # A ring of no radius closes each end.
        ring = np.r_[0, np.arange(len(points)), -1]
        rings = points[ring, None] + np.r_[0, radii, 0][:, None, None] * spokes[ring]
        quads = np.stack([rings[:-1, :-1], rings[:-1, 1:], rings[1:, 1:], rings[1:, :-1]], 2)
        quads = quads.reshape(-1, 4, 3)
        self._quads.append(quads)
        self._normals.append(unit(np.cross(quads[:, 2] - quads[:, 0], quads[:, 3] - quads[:, 1])))
        self._colours.append(np.repeat((colours[ring[:-1]] + colours[ring[1:]]) / 2, sides, 0))

    def add_arrow(self, middle: Array, vector: Array, colour: ArrayLike) -> None:
        along = np.array([-0.5, -0.17, 0.15, 0.16, 0.5])
        radii = np.array([0.035, 0.035, 0.035, 0.11, 0]) * lengths(vector)
        self.add_tube(middle + along[:, None] * vector, radii, colour, sides=8)

    def draw(self, axes: Any, azimuth: float, elevation: float, zoom: float = 1) -> None:
        """Angles are in degrees: from the x axis towards y, and from the xy plane towards z."""
        phi, theta = np.radians([azimuth, elevation])
        towards = np.array([np.cos(phi) * np.cos(theta), np.sin(phi) * np.cos(theta),
                            np.sin(theta)])
        right = np.array([-np.sin(phi), np.cos(phi), 0])
        camera = np.column_stack([right, np.cross(towards, right), towards])

        quads = np.concatenate(self._quads)
        lower, upper = quads.min(axis=(0, 1)), quads.max(axis=(0, 1))
        eye = np.array([0, 0, 2.5 * lengths(upper - lower)])
        quads = (quads - (lower + upper) / 2) @ camera
        normals = np.concatenate(self._normals) @ camera
        centres = quads.mean(axis=1)
        facing = np.flatnonzero((normals * (eye - centres)).sum(axis=1) > 0)
        order = facing[np.argsort(centres[facing, 2])]

        colours = _shade(np.concatenate(self._colours)[order], normals[order], centres[order, 2])
        flat = quads[order, :, :2] / (1 - quads[order, :, 2:] / eye[2])
        # Stroking each facet hides the seams that antialiasing leaves between them.
        axes.add_collection(PolyCollection(flat, facecolors=colours, edgecolors=colours,
                                           linewidths=0.25, rasterized=True), autolim=False)
        lower, upper = flat.min(axis=(0, 1)), flat.max(axis=(0, 1))
        limits = (lower + upper) / 2 + np.outer([-0.51, 0.51], upper - lower) / zoom
        axes.set(xlim=limits[:, 0], ylim=limits[:, 1], aspect="equal")
        axes.set_axis_off()


def _untwisted_normals(tangents: Array) -> Array:
    """Carries a normal along the curve; Frenet's would flip at every inflection."""
    normals = np.empty_like(tangents)
    normal = np.eye(3)[np.abs(tangents[0]).argmin()]
    for index, tangent in enumerate(tangents):
        normal = normal - (normal @ tangent) * tangent
        normals[index] = normal = normal / max((normal @ normal) ** 0.5, 1e-300)
    return normals


def _shade(colours: Array, normals: Array, height: Array) -> Array:
    diffuse = 0.25 + 0.55 * np.maximum(normals @ LIGHT, 0) + 0.3 * np.abs(normals[:, 2])
    gloss = 0.35 * np.maximum(normals @ HIGHLIGHT, 0) ** 30
    lit = np.clip(colours * diffuse[:, None] + gloss[:, None], 0, 1)
    # A light haze tells the far tubes from the near ones.
    haze = 0.35 * ((height.max() - height) / np.ptp(height)) ** 2
    return np.asarray(lit + haze[:, None] * (1 - lit))
