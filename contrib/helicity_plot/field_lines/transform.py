"""The rotational transform: how often a line circles the magnetic axis in one turn of a torus.

A box or a cylinder that is periodic counts as a straight torus. Right-handed twist is positive.
"""

from dataclasses import dataclass
from typing import Any, Optional

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Array, Table, lengths
from ..base.clocks import Clock
from ..base.errors import InputError
from ..base.figures import new_figure, show_whole_values
from ..base.progress import Progress
from ..runs.plane import natural_plane
from ..runs.smoothing import smoothed
from ..runs.snapshot import Snapshot
from .bundle import FIELD
from .tracing import Ending, Tracer


@dataclass(frozen=True)
class Transform:
    time: float
    axis: Array  # Where the magnetic axis meets the section.
    seeds: Array
    iota: Array  # NaN for a line that does not complete its turns.
    uncertainty: Array  # Half the difference between the two halves of the line.
    clock: Clock = Clock.TIME

    def table(self) -> Table:
        return {"radius": lengths(self.seeds - self.axis), **dict(zip("xyz", self.seeds.T)),
                "iota": self.iota, "uncertainty": self.uncertainty}

    def notes(self) -> list[str]:
        return [f"Magnetic axis: {', '.join(f'{x:.6g}' for x in self.axis)}"]


class _Turns:
    """Follows lines round the torus, one turn at a time."""

    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot, self.toroidal = snapshot, snapshot.is_torus()
        if not snapshot.vector_field(FIELD).any():
            raise InputError(f"{FIELD} is zero at {snapshot.moment}, so it has no field lines")
        self.plane = natural_plane(snapshot, FIELD)
        if not (self.toroidal or snapshot.periodic[self.plane.axis]):
            raise InputError("the rotational transform needs a torus round the z axis, "
                             "or a periodic direction that the field runs along")
        self.tracer = Tracer(snapshot, nodal=smoothed(snapshot, snapshot.fields[FIELD]),
                             section=self.plane, longest_step=snapshot.mesh.diagonal / 100)

    def turn(self, seed: Array) -> Optional[Array]:
        """The points of one whole turn, if the line makes it."""
        path, ending = self.tracer.path(seed, 1)
        whole = ending == Ending.SECTION and self.split(path)[0][-1] > 0.5
        return path if whole else None

    def split(self, path: Array) -> tuple[Array, Array]:
        """How much of a turn each point has made, and its place in the cross-section.

        The place is a complex number whose angle grows by the right-hand rule about the turn.
        """
        if self.toroidal:
            x, y, z = path.T
            part, place = np.unwrap(np.arctan2(y, x)) / (2 * np.pi), z + 1j * np.hypot(x, y)
        else:
            along, first, second = np.roll(path, -self.plane.axis, axis=1).T
            part, place = along / self.snapshot.mesh.extent[self.plane.axis], first + 1j * second
        return (part - part[0], place) if part[-1] > part[0] else (part[0] - part, place.conj())


def rotational_transform(snapshot: Snapshot, count: int = 24, turns: int = 40,
                         near: Optional[ArrayLike] = None) -> Transform:
    """For `count` lines from the magnetic axis out to the wall. The axis is sought from `near`."""
    if turns < 2:
        raise InputError("the rotational transform needs at least 2 turns of each line")
    ring = _Turns(snapshot)
    axis = _magnetic_axis(ring, near)
    # Outwards in a torus, and to the nearest wall or periodic face.
    outward = np.eye(3)[ring.plane.across[0]]
    ray = axis[0] + np.outer(np.linspace(0, 1, 2001), (snapshot.mesh.upper - axis[0]) * outward)
    inside = np.logical_and.accumulate(snapshot.mesh.locate(ray)[0] >= 0)
    seeds = axis[0] + np.outer(0.95 * np.arange(1, count + 1) / count, ray[inside][-1] - axis[0])

    rotations = np.empty((count, turns))
    with Progress("Field lines", count) as progress:
        for line, seed in enumerate(seeds):
            rotations[line] = _rotations(ring, axis, seed, turns)
            progress.advance(1)
    if np.isnan(rotations).any(axis=1).all():
        raise InputError(f"no field line beside the magnetic axis completes {turns} turns")
    first, second = map(_smooth_mean, np.array_split(rotations, 2, axis=1))
    return Transform(snapshot.time, axis[0], seeds, _smooth_mean(rotations),
                     np.abs(first - second) / 2, snapshot.clock)


def transform_figure(transform: Transform) -> Any:
    figure = new_figure(7, 5)
    axes = figure.add_subplot(xlabel="Distance from the magnetic axis",
                              ylabel="ι, in poloidal turns per toroidal turn")
    axes.set_title("\n".join([f"Rotational transform at {transform.clock.moment(transform.time)}",
                              *transform.notes()]), fontsize="medium")
    axes.errorbar(transform.table()["radius"], transform.iota, transform.uncertainty, marker="o",
                  markersize=4)
    axes.set_xlim(left=0)
    show_whole_values(axes)
    axes.grid(alpha=0.3)
    return figure


def _magnetic_axis(ring: _Turns, near: Optional[ArrayLike]) -> Array:
    """One turn of the line that closes after it, by Newton's method."""
    mesh, across = ring.snapshot.mesh, ring.plane.across
    point = mesh.centre.copy()
    size = mesh.extent[across].min()
    if ring.toroidal:
        point[0] = ring.snapshot.torus_radii()[0]
    if near is not None:
        point[across] = near
    point[ring.plane.axis] = ring.plane.level(mesh)
    start = ring.tracer.checked(point)[0]
    offsets = 1e-4 * size * np.eye(3)[across]
    for _ in range(40):
        paths = [path for seed in (point, *(point + offsets))
                 if (path := ring.turn(seed)) is not None]
        if len(paths) < 3:
            break
        miss, *others = ((path[-1] - path[0])[across] for path in paths)
        if lengths(miss) < 1e-6 * size:
            return paths[0]
        update = np.linalg.lstsq((np.array(others) - miss).T / 1e-4, -miss, rcond=None)[0]
        point[across] += size * update * min(1, 0.05 / max(float(lengths(update)), 1e-300))
    raise InputError(f"found no magnetic axis from ({', '.join(f'{x:g}' for x in start)}); "
                     "give a point near it, which a Poincaré section shows")


def _rotations(ring: _Turns, axis: Array, seed: Array, turns: int) -> Array:
    """The poloidal turns made in each toroidal one."""
    rotations = np.full(turns, np.nan)
    axis_part, axis_place = ring.split(axis)
    for turn in range(turns):
        path = ring.turn(seed)
        if path is None:
            break
        part, place = ring.split(path)
        angle = np.unwrap(np.angle(place - np.interp(part, axis_part, axis_place)))
        rotations[turn], seed = (angle[-1] - angle[0]) / (2 * np.pi), path[-1]
    return rotations


def _smooth_mean(rotations: Array) -> Array:
    """With weights that fade at both ends, the mean on a flux surface converges much faster."""
    t = (np.arange(rotations.shape[1]) + 0.5) / rotations.shape[1]
    weights = np.exp(-1 / (t * (1 - t)))
    return np.asarray(rotations @ weights / weights.sum())
