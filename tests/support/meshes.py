"""Gmsh files of the unit cube."""

import itertools
import re

import numpy as np

from cases import initial
from program import DATA, REFERENCE

TETRAHEDRON, HEXAHEDRON, CURVED_HEXAHEDRON, PYRAMID, QUADRILATERAL = 4, 5, 17, 7, 3
CORNERS = np.array([(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0),
                    (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)])
TURNS = [matrix for order in itertools.permutations(range(3))
         for signs in itertools.product((1, -1), repeat=3)
         if np.linalg.det(matrix := np.diag(signs)[list(order)]) > 0]


def gmsh_text(points, elements):
    """Format 2.2. Each element is a Gmsh type and a list of indices into `points`."""
    lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$Nodes", str(len(points))]
    lines += [f"{n + 1} " + " ".join(f"{x:.17g}" for x in point) for n, point in enumerate(points)]
    lines += ["$EndNodes", "$Elements", str(len(elements))]
    lines += [f"{n + 1} {kind} 2 0 1 " + " ".join(str(node + 1) for node in nodes)
              for n, (kind, nodes) in enumerate(elements)]
    return "\n".join(lines + ["$EndElements", ""])


def hexahedral_cube(n, seed=1):
    """Points and elements of n^3 cells, shuffled, and each turned at random."""
    random = np.random.default_rng(seed)
    points = np.array(list(np.ndindex(n + 1, n + 1, n + 1))) / n
    elements = []
    for cell in random.permutation(list(np.ndindex(n, n, n))):
        corners = ((2 * CORNERS - 1) @ TURNS[random.integers(24)] + 1) // 2
        elements.append((HEXAHEDRON, np.ravel_multi_index((cell + corners).T, (n + 1,) * 3)))
    return points, elements


def tetrahedral_cube():
    ring = [1, 2, 3, 7, 4, 5, 1]
    return CORNERS, [(TETRAHEDRON, [0, a, b, 6]) for a, b in zip(ring, ring[1:])]


def bulging_cube(bulge):
    """One hexahedron of 20 nodes, whose first edge is bent outwards."""
    edges = [(0, 1), (0, 3), (0, 4), (1, 2), (1, 5), (2, 3), (2, 6), (3, 7), (4, 5), (4, 7), (5, 6),
             (6, 7)]
    middles = CORNERS[np.array(edges)].mean(axis=1)
    middles[0, 1] -= bulge
    return [*CORNERS, *middles], [(CURVED_HEXAHEDRON, range(20))]


def periodic_section(points, axes):
    """Joins opposite sides of the unit cube, by their nodes."""
    numbers = {tuple(point): n + 1 for n, point in enumerate(points)}
    lines = ["$Periodic", str(len(axes))]
    for d in map("xyz".index, axes):
        pairs = [f"{n} {numbers[point[:d] + (0,) + point[d + 1:]]}"
                 for point, n in numbers.items() if point[d] == 1]
        lines += [f"2 {2 * d + 2} {2 * d + 1}", str(len(pairs)), *pairs]
    return "\n".join(lines + ["$EndPeriodic", ""])


def from_gmsh(name):
    return {"Mesh/Geometry": "file", "Mesh/File": DATA / "gmsh" / f"{name}.msh"}


def from_file(path, text):
    path.write_text(text)
    return {"Mesh/Geometry": "file", "Mesh/File": path}


def reference_cube(path, case, turned_in_space):
    """Settings that pose a reference case on a mesh file."""
    text = (REFERENCE / f"{case}.prm").read_text().replace("\\\n", "")

    def value(name):
        return re.search(rf"set {name} *= (.*)", text)[1]

    points, elements = hexahedral_cube(int(value("Cells").split(",")[0]))
    if not turned_in_space:
        return from_file(path, gmsh_text(points, elements))

    rotation = np.array([(2, -10, 11), (14, 5, 2), (-5, 10, 10)]) / 15

    def combine(weights, terms):
        return "(" + " + ".join(f"({w:.17g})*({term})" for w, term in zip(weights, terms)) + ")"

    def turn(formula):
        original = {name: combine(column, "xyz") for name, column in zip("xyz", rotation.T)}
        components = re.sub(r"\b[xyz]\b", lambda match: original[match[0]], formula).split(";")
        return "; ".join(combine(row, components) for row in rotation)

    return (from_file(path, gmsh_text(points @ rotation.T, elements))
            | initial(turn(value("Velocity")), turn(value("Magnetic field"))))
