"""Where field lines pierce a plane, over and over."""

from dataclasses import dataclass
from typing import Any, Optional

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Array, Table
from ..base.errors import InputError
from ..base.figures import new_figure, show_whole_values, title_of
from ..runs.plane import Plane, natural_plane
from ..runs.snapshot import Snapshot
from .seeds import spread_out
from .tracing import Ending, Tracer


@dataclass(frozen=True)
class Section:
    field: str
    plane: Plane
    points: Array
    line: Array  # For each point, the index of its seed,
    crossing: Array  # and its number along that line: 1, 2, ... ahead, -1, -2, ... behind.

    def table(self) -> Table:
        return {"line": self.line, "crossing": self.crossing, **dict(zip("xyz", self.points.T))}


def poincare_section(snapshot: Snapshot, plane: Optional[Plane] = None,
                     seeds: Optional[ArrayLike] = None, count: int = 24, crossings: int = 60,
                     field: str = "magnetic_field") -> Section:
    """Follows each line both ways from its seed, for half of the crossings each way."""
    mesh = snapshot.mesh
    snapshot.vector_field(field)
    plane = plane or natural_plane(snapshot, field)
    tracer = Tracer(snapshot, field, section=plane)
    seeds = tracer.checked(_seeds_on(snapshot, plane, count, field) if seeds is None else seeds)
    hits: list[tuple[Array, ...]] = []
    for sense, wanted in (1, crossings - crossings // 2), (-1, crossings // 2):
        line, points = np.arange(len(seeds)), seeds
        for number in range(1, wanted + 1):
            ends = tracer.ends(points, sense)
            returned = ends["ending"] == Ending.SECTION
            if not returned.any():
                break
            line, points = line[returned], ends["position"][returned]
            hits.append((line, np.full(len(line), sense * number), points))

    if not hits:
        raise InputError(f"no line of {field} returns to the plane {plane.label(mesh)}; "
                         "choose another plane or other seeds")
    line, crossing, points = (np.concatenate(column) for column in zip(*hits))
    points -= snapshot.periods(points)
    points[:, plane.axis] = plane.level(mesh)
    order = np.lexsort((crossing, line))
    return Section(field, plane, points[order], line[order], crossing[order])


def poincare_figure(snapshot: Snapshot, section: Section) -> Any:
    mesh, (x, y) = snapshot.mesh, section.plane.across
    figure = new_figure(6.5, 6.5)
    axes = figure.add_subplot(xlabel="xyz"[x], ylabel="xyz"[y], aspect="equal",
                              xlim=(mesh.lower[x], mesh.upper[x]),
                              ylim=(mesh.lower[y], mesh.upper[y]))
    if section.plane.is_poloidal(snapshot):
        major, minor = snapshot.torus_radii()
        axes.set_xlim(major - minor, major + minor)
    axes.scatter(section.points[:, x], section.points[:, y], c=section.line % 10, cmap="tab10",
                 vmin=-0.5, vmax=9.5, s=np.clip(1e4 / len(section.line), 1, 10), linewidths=0)
    show_whole_values(axes)
    axes.set_title(f"{title_of(section.field)}: Poincaré section on "
                   f"{section.plane.label(mesh)} at {snapshot.moment}", fontsize="medium")
    return figure


def _seeds_on(snapshot: Snapshot, plane: Plane, count: int, field: str) -> Array:
    if plane.is_poloidal(snapshot):
        # Along a minor radius, to meet each of the nested surfaces once.
        major, minor = snapshot.torus_radii()
        radii = major + 0.9 * minor * np.arange(1, count + 1) / count
        return np.asarray(np.outer(radii, np.eye(3)[plane.across[0]])
                          + [0, 0, snapshot.mesh.centre[2]])
    points, flux = plane.flux(snapshot, field, 100)
    if not flux.any():
        raise InputError(f"{field} does not cross the plane {plane.label(snapshot.mesh)}")
    return spread_out(np.random.default_rng(0).choice(points, 60 * count, p=flux / flux.sum()),
                      count)
