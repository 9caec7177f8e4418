"""The plotting command: from options to files and an exit status."""

import sys
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Optional

import numpy as np

from ..base.arrays import Table
from ..base.errors import InputError
from ..base.figures import check_format, check_limits, save_figure
from ..field_lines.poincare import poincare_figure, poincare_section
from ..grids.export import sample_grid
from ..grids.grid import check_netcdf_name, save_grid
from ..pictures.history import history_figure
from ..pictures.lines import LineStyle, lines_figure
from ..pictures.means import MEAN_COLUMNS, compute_mean, mean_figure
from ..pictures.profiles import POSITION_COLUMNS, compute_profile, profile_figure
from ..pictures.slices import slice_figure
from ..pictures.spectra import compute_spectra, spectra_figure
from ..pictures.spheres import SPHERE_COLUMNS, compute_sphere, sphere_figure
from ..runs.run import Run
from .options import make_parser
from .topology_command import TOPOLOGY_COMMANDS, draw_topology


def main(arguments: Optional[Sequence[str]] = None) -> int:
    parser = make_parser()
    try:
        options = parser.parse_args(arguments)
        if options.command == "export":
            _export(options)
        else:
            _plot(options)
    except InputError as error:
        print(f"{parser.prog}: {error}", file=sys.stderr)
        return 2
    except MemoryError:
        print(f"{parser.prog}: out of memory; ask for fewer lines or points", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0


def _export(options: Namespace) -> None:
    path = options.output or options.runs[0] / "plots" / "export.nc"
    check_netcdf_name(path)
    snapshot = Run(options.runs[0]).snapshot(options.time)
    save_grid(sample_grid(snapshot, options.points, options.fields, options.fill), path)
    print(path)


def _plot(options: Namespace) -> None:
    path = options.output or options.runs[0] / "plots" / f"{options.command}.png"
    check_format(path)
    check_limits(getattr(options, "range", None))
    figure, table, notes = (draw_topology(options) if options.command in TOPOLOGY_COMMANDS
                            else (*_draw(options), []))
    save_figure(figure, path)
    print(path)
    if table:
        _save_table(table, path.with_suffix(".csv"))
        print(path.with_suffix(".csv"))
    for note in notes:
        print(note)


def _draw(options: Namespace) -> tuple[Any, Table]:
    """The figure, and the numbers behind it where they are worth keeping."""
    runs = [Run(directory) for directory in options.runs]
    if options.command == "history":
        return history_figure(runs, options.columns, options.labels), {}

    snapshot = runs[0].snapshot(options.time)
    if options.command == "lines":
        return lines_figure(snapshot, LineStyle(
            field=options.field, count=options.count, seeds=options.seeds, length=options.length,
            radius=options.radius, colour=options.colour, arrows=options.arrows,
            outline=options.outline, azimuth=options.view[0], elevation=options.view[1],
            zoom=options.zoom)), {}
    if options.command == "slice":
        return slice_figure(snapshot, options.field, options.plane, options.component,
                            options.mesh, options.range), {}
    if options.command == "sphere":
        sphere = compute_sphere(snapshot, options.radius, options.field, options.component,
                                options.pixels)
        return sphere_figure(sphere, options.range), sphere.table()
    if options.command == "mean":
        mean = compute_mean(snapshot, options.field, options.component, options.pixels,
                            options.samples)
        return mean_figure(mean, options.range), mean.table()
    if options.command == "profile":
        profile = compute_profile(snapshot, options.start, options.end, axis=_index(options.axis),
                                  through=options.through, field=options.field,
                                  component=options.component)
        return profile_figure(profile), profile.table()
    if options.command == "poincare":
        section = poincare_section(snapshot, options.plane, options.seeds, options.count,
                                   options.crossings, options.field)
        return poincare_figure(snapshot, section), section.table()
    spectra = compute_spectra(snapshot, runs[0].coupling_number(), options.samples, options.field)
    return spectra_figure(spectra), spectra.table


def _index(axis: Optional[str]) -> Optional[int]:
    return "xyz".index(axis) if axis else None


def _kind(header: bytes) -> bytes:
    """What tables of one command share. The columns after these follow the chosen field."""
    starts = (",".join([*columns, ""]).encode() for columns in
              (POSITION_COLUMNS, SPHERE_COLUMNS, MEAN_COLUMNS, ("wavenumber", "kinetic_energy")))
    return next((start for start in starts if header.startswith(start)), header)


def _save_table(table: Table, path: Path) -> None:
    header = ",".join(table)
    try:
        # The user named only the picture, and diagnostics.png must not cost a run its results.
        if path.exists() and _kind(path.read_bytes().partition(b"\n")[0]) != _kind(header.encode()):
            raise InputError(f"{path} holds another table and was left alone; "
                             "give the picture another name")
        np.savetxt(path, np.column_stack(list(table.values())), fmt="%.12g", delimiter=",",
                   header=header, comments="")
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
