"""Curves that suggest the shape of the domain."""

from itertools import combinations, product

import numpy as np

from ..base.arrays import Array
from ..runs.mesh import Mesh
from ..runs.plane import cut_faces
from ..runs.round_walls import round_walls
from ..runs.snapshot import Snapshot
from ..runs.walls import wall_faces

# For each axis and side of the reference cell, which cells have that face on a wall.
Boundary = dict[tuple[int, int], Array]


def outline(snapshot: Snapshot) -> list[Array]:
    mesh = snapshot.mesh
    angles = np.linspace(0, 2 * np.pi, 97)
    circle = np.column_stack([np.cos(angles), np.sin(angles), 0 * angles])
    if snapshot.geometry == "box":
        corners = np.array(list(product(*zip(mesh.lower, mesh.upper))))
        # In short segments, since each is painted at one depth.
        return [np.linspace(a, b, 40) for a, b in combinations(corners, 2) if (a != b).sum() == 1]
    if snapshot.geometry == "ball":
        return [wall.radius * np.roll(circle, i, axis=1)
                for wall in round_walls(snapshot) if wall for i in range(3)]
    if snapshot.geometry == "torus":
        major, minor = snapshot.torus_radii()
        return [(major - minor) * circle, (major + minor) * circle,
                *(np.outer(major + minor * circle[:, 0], spoke)
                  + np.outer(minor * circle[:, 1], [0, 0, 1]) for spoke in circle[:-1:24])]
    walls = wall_faces(mesh, np.zeros(3, bool))
    boundary = dict(zip(product(range(3), (-1, 1)), walls.T))
    return _sharp_edges(mesh, boundary) + _girths(mesh, boundary)


def _girths(mesh: Mesh, boundary: Boundary) -> list[Array]:
    """Where the walls meet the three middle planes. A smooth vessel has no edges to show."""
    faces = np.concatenate([mesh.basis.faces(mesh.nodes[cells])[:, index]
                            for index, cells in enumerate(boundary.values()) if cells.any()])
    return [segment for axis in range(3) for segment in cut_faces(faces, axis, mesh.centre[axis])]


def _sharp_edges(mesh: Mesh, boundary: Boundary) -> list[Array]:
    """The edges at which two boundary faces of one cell meet."""
    edges: list[Array] = []
    for (a, side_a), (b, side_b) in combinations(boundary, 2):
        if a != b:
            on_edge = (mesh.basis.nodes[:, [a, b]] == [side_a / 2, side_b / 2]).all(axis=1)
            edges.extend(mesh.nodes[boundary[a, side_a] & boundary[b, side_b]][:, on_edge])
    return edges
