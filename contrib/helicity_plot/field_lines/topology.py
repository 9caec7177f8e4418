"""Maps of how the magnetic field lines connect and twist. All use the smoothed field."""

from dataclasses import replace

import numpy as np

from ..base.arrays import Array, Table, lengths, unit
from ..base.errors import InputError
from ..base.progress import Progress
from ..runs.smoothing import joined, smoothed
from ..runs.snapshot import Snapshot
from ..runs.walls import crosses_walls, is_normal_to_a_wall
from .bundle import (FIELD, Bundle, MapStyle, flux_mean, follow_bundle, is_footpoint, make_raster,
                     normal_field)
from .maps import Map, Panel, Raster
from .tracing import Tracer


def footpoint_map(snapshot: Snapshot, style: MapStyle = MapStyle()) -> Map:
    """Both ends of the line through each pixel."""
    raster = make_raster(snapshot, style)
    bundle = follow_bundle(snapshot, raster, _smooth_field(snapshot), style)
    start, end = (bundle.masked(ends["position"]) for ends in (bundle.start, bundle.end))
    length = bundle.total("length")
    panels = [Panel(f"Shift in {'xyz'[axis]} from the line's start to its end",
                    (end - start)[:, axis], signed=True)
              for axis in raster.plane.across]
    return Map(_title("Footpoint mapping", snapshot, raster), raster,
               {**_columns("start", start), **_columns("end", end), "length": length},
               [*panels, Panel("Length of the line", length)])


def squashing_map(snapshot: Snapshot, style: MapStyle = MapStyle()) -> Map:
    """The squashing factor Q of the mapping between the ends, and that across the field."""
    raster = make_raster(snapshot, style)
    bundle = follow_bundle(snapshot, raster, _smooth_field(snapshot), style)
    q = _squashing(bundle, "normal")
    return Map(_title("Squashing factor", snapshot, raster), raster,
               {"q": q, "q_perpendicular": _squashing(bundle, "direction")},
               [Panel("log₁₀ Q", np.log10(q))], {"Greatest Q": float(np.nanmax(q))})


def twist_map(snapshot: Snapshot, style: MapStyle = MapStyle()) -> Map:
    """The twist number: the integral of alpha along each line, over 4 pi."""
    raster = make_raster(snapshot, style)
    field = _smooth_field(snapshot)
    bundle = follow_bundle(snapshot, raster, field, style, _current(snapshot, field))
    twist = bundle.total("turning") / (4 * np.pi)
    return Map(_title("Twist number", snapshot, raster), raster, {"twist": twist},
               [Panel("Twist number, in turns", twist, signed=True)],
               {"Least": float(np.nanmin(twist)), "Greatest": float(np.nanmax(twist))})


def alpha_map(snapshot: Snapshot, style: MapStyle = MapStyle()) -> Map:
    """alpha = B . curl B / |B|^2 on the plane, and its mean along each line.

    The two agree where the field is force-free.
    """
    raster = make_raster(snapshot, style)
    field = _smooth_field(snapshot)
    current = _current(snapshot, field)
    b, j = (snapshot.mean_at(nodal, raster.points.reshape(-1, 3)) for nodal in (field, current))
    bundle = follow_bundle(snapshot, raster, field, style, current, may_fail=True)
    with np.errstate(divide="ignore", invalid="ignore"):
        alpha = (b * j).sum(axis=1) / lengths(b) ** 2
        mean = bundle.total("turning") / bundle.total("length")
    return Map(_title("Force-free parameter", snapshot, raster), raster,
               {"alpha": alpha, "mean_alpha": mean},
               [Panel("α on the plane", alpha, signed=True),
                Panel("Mean of α along the line", mean, signed=True)], one_scale=True)


def connection_map(earlier: Snapshot, later: Snapshot, style: MapStyle = MapStyle()) -> Map:
    """How far the end of each of the earlier lines has moved, with its start held fixed."""
    for snapshot in earlier, later:
        if not crosses_walls(snapshot):
            raise InputError(f"{FIELD} crosses no wall at {snapshot.moment}, so its lines "
                             "have no footpoints whose connections could be compared")
    bounds = [np.r_[snapshot.mesh.lower, snapshot.mesh.upper] for snapshot in (earlier, later)]
    if (np.abs(bounds[0] - bounds[1]).max() > 0.02 * earlier.mesh.diagonal
            or (earlier.periodic != later.periodic).any()):
        raise InputError("the two snapshots have different domains")
    style = replace(style, returning=False)
    raster = make_raster(earlier, style)
    bundle = follow_bundle(earlier, raster, _smooth_field(earlier), style)
    with Progress("Later lines", len(bundle.start)) as progress:
        ends = Tracer(later, nodal=_smooth_field(later), length=style.length).ends(
            bundle.start["position"], 1, progress)
    shift = bundle.masked(ends["position"] - bundle.end["position"])
    shift[~is_footpoint(ends)] = np.nan
    distance = lengths(shift)
    if np.isnan(distance).all():
        raise InputError(f"at {later.moment}, no line from the earlier footpoints has an end")
    return Map(f"Connections on {raster.label}, from {earlier.moment} to {later.moment}",
               raster, {**_columns("shift", shift), "distance": distance},
               [Panel("Distance that the line's end has moved", distance)],
               {"Mean over the flux": flux_mean(distance, normal_field(earlier, raster)),
                "Greatest": float(np.nanmax(distance))})


def _smooth_field(snapshot: Snapshot) -> Array:
    return smoothed(snapshot, snapshot.vector_field(FIELD))


def _current(snapshot: Snapshot, field: Array) -> Array:
    """The run's own is several times more accurate than the curl, but open walls hold it down."""
    own = snapshot.fields.get("current")
    if own is None or not own.any() or is_normal_to_a_wall(snapshot, "current"):
        return joined(snapshot, snapshot.mesh.curl(field))
    return smoothed(snapshot, own)


def _squashing(bundle: Bundle, normal: str) -> Array:
    """|D|^2 / |det D|, where D maps offsets between the planes with this normal at the two ends."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        (a, b, c), (d, e, f) = (_triangle(ends, ends[normal])
                                for ends in (bundle.start, bundle.end))
        # D = [[d, e], [0, f]] [[a, b], [0, c]]^-1. Sums of squares cannot cancel, however large Q.
        q = ((d / a) ** 2 + ((e - d * b / a) / c) ** 2 + (f / c) ** 2) * (a * c) / (d * f)
    return bundle.masked(np.where(np.isfinite(q), q, np.nan))


def _triangle(ends: Array, normal: Array) -> tuple[Array, Array, Array]:
    """The two offsets, moved along the field into a plane, as (a, 0) and (b, c) in that plane."""
    along = ends["direction"] / (ends["direction"] * normal).sum(axis=1, keepdims=True)
    first, second = (offset - along * (offset * normal).sum(axis=1, keepdims=True)
                     for offset in (ends["first"], ends["second"]))
    return (lengths(first), (unit(first) * second).sum(axis=1),
            lengths(np.cross(unit(first), second)))


def _columns(name: str, vectors: Array) -> Table:
    return {f"{name}_{axis}": values for axis, values in zip("xyz", vectors.T)}


def _title(name: str, snapshot: Snapshot, raster: Raster) -> str:
    return f"{name} on {raster.label} at {snapshot.moment}"
