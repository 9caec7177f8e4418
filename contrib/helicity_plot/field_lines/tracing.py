"""Follows field lines. The steps themselves are in tracer/line.cc."""

import os
from concurrent.futures import ThreadPoolExecutor
from ctypes import pointer
from enum import IntEnum
from typing import Optional

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Array, lengths
from ..base.errors import InputError
from ..base.progress import Progress
from ..runs import compiled
from ..runs.mesh import LARGEST_SLACK
from ..runs.plane import Plane
from ..runs.snapshot import Snapshot
from ..runs.walls import face_kinds

# A line that has not ended within this many diagonals of the domain is given up.
PATIENCE = 8


class Ending(IntEnum):
    WALL = 0
    SECTION = 1
    NULL = 2
    LENGTH = 3
    OUTSIDE = 4


class Tracer:
    """Positions are never wrapped, so that a line stays continuous across periodic faces.

    Lines end on walls, and on `section`. They follow the snapshot's field, or `nodal` values that
    cross the same walls. `integrand` is the field W of tracer/runge_kutta.h.
    """

    def __init__(self, snapshot: Snapshot, field: str = "magnetic_field", *,
                 nodal: Optional[Array] = None, integrand: Optional[Array] = None,
                 section: Optional[Plane] = None, length: Optional[float] = None,
                 longest_step: Optional[float] = None) -> None:
        self._snapshot = snapshot
        mesh = snapshot.mesh
        # The task points into these arrays.
        self._faces = face_kinds(snapshot, field)
        self._nodal = compiled.doubles(snapshot.fields[field] if nodal is None else nodal)
        self._integrand = None if integrand is None else compiled.doubles(integrand)
        # A step may cross a planar box many times, unless the crossings are being counted.
        varies = ~snapshot.flat | (np.arange(3) == (section.axis if section else -1))
        self._task = compiled.Task(
            mesh=pointer(mesh.tables()), field=self._nodal.ctypes.data,
            integrand=None if self._integrand is None else self._integrand.ctypes.data,
            faces=self._faces.ctypes.data, periods=snapshot.periodic_box(),
            varies=tuple(varies.astype(float)), section=_section(snapshot, section),
            # Below this, single precision leaves the field without a direction.
            negligible=1e-7 * float(np.abs(self._nodal).max()), slack=LARGEST_SLACK,
            longest_step=longest_step or mesh.diagonal / 30,
            longest_line=PATIENCE * mesh.diagonal if length is None else length)

    def checked(self, seeds: ArrayLike) -> Array:
        """The user's seeds as rows, if they are in the domain."""
        snapshot, mesh = self._snapshot, self._snapshot.mesh
        points = np.asarray(seeds, dtype=float).reshape(-1, 3)
        outside = points[mesh.locate(points - snapshot.periods(points), LARGEST_SLACK)[0] < 0]
        if len(outside):
            raise InputError(f"the seed ({', '.join(f'{x:g}' for x in outside[0])}) "
                             "is outside the domain")
        walled = ~snapshot.periodic & (snapshot.geometry == "box")
        return np.where(walled, np.clip(points, mesh.lower, mesh.upper), points)

    def ends(self, seeds: Array, sense: float, progress: Optional[Progress] = None) -> Array:
        """A record of `compiled.END` for each seed. The sense is 1 along the field, or else -1."""
        seeds = compiled.doubles(seeds)
        ends = np.empty(len(seeds), compiled.END)
        find_ends, threads = compiled.library().find_ends, len(os.sched_getaffinity(0))
        # Small enough to keep all threads busy, and to answer an interrupt soon.
        size = min(256, len(seeds) // (4 * threads) + 1)

        def follow(start: int) -> int:
            batch = seeds[start:start + size]
            find_ends(self._task, len(batch), batch, sense, ends[start:start + size])
            return len(batch)

        pool = ThreadPoolExecutor(threads)
        try:
            for count in pool.map(follow, range(0, len(seeds), size)):
                if progress:
                    progress.advance(count)
        finally:
            pool.shutdown(cancel_futures=True)
        self._put_on_walls(ends)
        return ends

    def path(self, seed: Array, sense: float) -> tuple[Array, Ending]:
        """The points from the seed on, and why there are no more."""
        end, count = np.empty(1, compiled.END), 4096
        points = np.empty((0, 3))
        while count >= len(points):
            points = np.empty((count + 1, 3))
            count = compiled.library().find_path(self._task, compiled.doubles(seed), sense, count,
                                                 points[1:], end)
        self._put_on_walls(end)
        points[count], points[0] = end["position"][0], seed
        return points[:count + 1].copy(), Ending(end["ending"][0])

    def _put_on_walls(self, ends: Array) -> None:
        """The walls of a box are known better than the rounded faces of its cells."""
        mesh, position = self._snapshot.mesh, ends["position"]
        if self._snapshot.geometry == "box":
            normal = (ends["ending"] == Ending.WALL)[:, None] & (np.abs(ends["normal"]) > 0.999)
            position[normal] = np.where(position < mesh.centre, mesh.lower, mesh.upper)[normal]


def _section(snapshot: Snapshot, plane: Optional[Plane]) -> compiled.Section:
    if plane is None:
        return compiled.Section(axis=-1, half_axis=-1)
    mesh, extent = snapshot.mesh, snapshot.mesh.extent[plane.axis]
    return compiled.Section(
        axis=plane.axis, half_axis=plane.across[0] if plane.is_poloidal(snapshot) else -1,
        level=plane.level(mesh), period=extent * snapshot.periodic[plane.axis],
        tolerance=1e-6 * extent)


def trace_lines(snapshot: Snapshot, seeds: ArrayLike, length: float,
                field: str = "magnetic_field") -> list[Array]:
    """The points, along the field, of the line that reaches length/2 to either side of each seed.

    A line ends sooner at a wall or a null. It is not wrapped into a periodic box.
    """
    # The steps are short enough to look smooth on a coarse mesh too.
    tracer = Tracer(snapshot, field, length=length / 2,
                    longest_step=min(snapshot.mesh.diagonal / 100, length / 300))
    return [np.concatenate([tracer.path(seed, -1)[0][:0:-1], tracer.path(seed, 1)[0]])
            for seed in tracer.checked(seeds)]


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
    # A planar box would cut the line at every step.
    line = np.where(snapshot.flat, mesh.centre, line)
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
