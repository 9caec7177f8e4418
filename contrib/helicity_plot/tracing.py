"""Integrates dx/ds = B/|B| by the classical Runge-Kutta method, for all lines together."""

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Array, lengths
from .errors import InputError
from .mesh import LARGEST_SLACK
from .snapshot import Snapshot


class Tracer:
    """Positions are never wrapped, so that a line stays continuous across periodic faces."""

    def __init__(self, snapshot: Snapshot, field: str) -> None:
        self._snapshot = snapshot
        self._nodal = snapshot.vector_field(field)
        # Below this, single precision leaves the field without a direction.
        self._negligible = 1e-7 * float(np.abs(self._nodal).max())

    def both_ways(self, seeds: ArrayLike) -> tuple[Array, Array]:
        """Each seed twice, and the sense in which to leave it: all +1, then all -1."""
        points = np.asarray(seeds, dtype=float).reshape(-1, 3)
        outside = points[self.direction(points)[1] < 0]
        if len(outside):
            raise InputError(f"the seed ({', '.join(f'{x:g}' for x in outside[0])}) "
                             "is outside the domain")
        return np.concatenate([points, points]), np.repeat([1.0, -1.0], len(points))

    def direction(self, points: Array) -> tuple[Array, Array]:
        """The unit field, which is zero at a null and outside the domain, and the cells."""
        mesh = self._snapshot.mesh
        cells, reference = mesh.locate(points - self._snapshot.periods(points), LARGEST_SLACK)
        field = mesh.interpolate(self._nodal, cells, reference)
        strength = lengths(field)
        strength[(cells < 0) | (strength <= self._negligible)] = np.inf
        return field / strength[:, None], cells

    def advance(self, points: Array, limit: Array) -> tuple[Array, Array, Array]:
        """One step of at most |limit|, against the field where that is negative.

        Returns the new points, the signed steps, and which lines were able to take theirs.
        """
        mesh = self._snapshot.mesh
        k1, cells = self.direction(points)
        # A third of the way through the cell, which may be much longer than it is wide.
        rate = np.abs(np.einsum("ni,nij->nj", k1, mesh.to_reference[cells])).max(axis=1)
        crossing = 1 / np.maximum(rate, 1 / (3 * mesh.widths[cells]))
        step = np.copysign(np.minimum(crossing / 3, np.abs(limit)), limit)
        h = step[:, None]
        k2 = self.direction(points + h / 2 * k1)[0]
        k3 = self.direction(points + h / 2 * k2)[0]
        k4 = self.direction(points + h * k3)[0]
        slope = (k1 + 2 * k2 + 2 * k3 + k4) / 6
        # Stages that cancel mean a null, at which the line would otherwise dither for ever.
        return points + h * slope, step, (lengths(slope) > 0.5) & (lengths(k4) > 0)


def trace_lines(snapshot: Snapshot, seeds: ArrayLike, length: float,
                field: str = "magnetic_field") -> list[Array]:
    """The points, along the field, of the line that reaches length/2 to either side of each seed.

    A line ends sooner at a wall or a null. It is not wrapped into a periodic box.
    """
    tracer = Tracer(snapshot, field)
    points, senses = tracer.both_ways(seeds)
    halves = [[point] for point in points]
    line = np.arange(len(points))
    left = np.full(len(points), length / 2)
    # Short enough to look smooth on a coarse mesh too.
    longest_step = min(snapshot.mesh.diagonal / 100, length / 300)
    while len(line):
        points, step, moved = tracer.advance(points, senses[line] * np.minimum(left, longest_step))
        for index, point in zip(line[moved], points[moved]):
            halves[index].append(point)
        left = left - np.abs(step)
        go_on = moved & (left > 1e-9 * length)
        line, points, left = line[go_on], points[go_on], left[go_on]
    count = len(halves) // 2
    return [np.array(backward[:0:-1] + forward)
            for forward, backward in zip(halves[:count], halves[count:])]


def first_lap(line: Array, tolerance: float) -> Array:
    """The line up to where it comes back to within `tolerance` of its first point, if it does."""
    offsets, chords = line[0] - line[:-1], np.diff(line, axis=0)
    along = (offsets * chords).sum(axis=1) / np.maximum(lengths(chords) ** 2, 1e-300)
    distance = lengths(offsets - np.clip(along, 0, 1)[:, None] * chords)
    has_left = np.maximum.accumulate(distance > 4 * tolerance)
    returns = np.flatnonzero(has_left & (distance < tolerance))
    return np.concatenate([line[:returns[0] + 1], line[:1]]) if len(returns) else line


def wrap_line(snapshot: Snapshot, line: Array) -> list[Array]:
    """Cuts a line at the periodic faces and moves each piece into the box."""
    mesh = snapshot.mesh
    periods = snapshot.periods(line)
    pieces = []
    for piece in np.split(np.arange(len(line)),
                          np.flatnonzero(np.diff(periods, axis=0).any(axis=1)) + 1):
        # One more point at each end, pulled back to the face, lets the piece reach it.
        points = line[max(piece[0] - 1, 0):piece[-1] + 2] - periods[piece[0]]
        for end, inner in [(0, 1), (-1, -2)] if len(points) > 1 else []:
            beyond = np.abs(points[end] - np.clip(points[end], mesh.lower, mesh.upper))
            chord = points[end] - points[inner]
            part = (beyond * snapshot.periodic / np.maximum(np.abs(chord), 1e-300)).max()
            points[end] -= min(part, 1) * chord
        pieces.append(points)
    return pieces
