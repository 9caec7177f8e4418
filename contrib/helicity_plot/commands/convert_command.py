"""The command that converts grids: from options to a file and an exit status."""

import multiprocessing
import signal
import sys
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import Optional

import numpy as np

from ..base.errors import InputError
from ..grids.conversion import USUAL_NAMES, convert
from ..grids.fits_files import is_fits
from ..grids.foreign_grids import FORMATS, read_source
from ..grids.grid import Grid, check_netcdf_name, save_grid
from ..grids.magnetograms import (BLANK_TREATMENTS, FLUX_TREATMENTS, is_magnetogram, treat_blanks,
                                  treat_flux)
from .arguments import Parser, number, positive


def make_parser() -> Parser:
    parser = Parser(description="Converts a field on a grid, or a magnetogram, to the NetCDF file "
                    "that helicity_mhd reads.")
    add = parser.add_argument
    add("input", type=Path, metavar="FILE", help=FORMATS)
    add("-o", "--output", type=Path, metavar="FILE", help="(default: the input's name, with .nc)")
    add("--field", choices=list(USUAL_NAMES), default="magnetic_field",
        help="what to look for and write (default: %(default)s)")
    add("--variables", nargs="+", default=(), metavar="NAME",
        help="an array of vectors, three of components, or a plane of Bz (default: by name)")
    add("--axes", metavar="ORDER",
        help="of a NumPy or MATLAB array, such as xyz, zyx or yx; c marks the components, "
        "as in cxyz")
    add("--bounds", type=number, nargs="+", metavar="END",
        help="the first and the last point's x, then y, then z, for evenly spaced points")
    add("--scale", type=number, default=1.0, help="multiplies the values")

    add = parser.add_argument_group("magnetograms").add_argument
    add("--pixel-size", type=positive, metavar="LENGTH",
        help="of a FITS image (default: from its header, in Mm)")
    add("--blank", choices=BLANK_TREATMENTS,
        help="what to do with blank pixels (default: refuse in a FITS file, keep in others)")
    add("--flux", choices=FLUX_TREATMENTS,
        help="keep a net flux, subtract the mean field, or scale the two polarities to the same "
        "flux (default: keep)")
    return parser


def main(arguments: Optional[Sequence[str]] = None) -> int:
    parser = make_parser()
    try:
        options = parser.parse_args(arguments)
        if options.output:
            check_netcdf_name(options.output)
        return _in_own_process(parser.prog, options)
    except InputError as error:
        print(f"{parser.prog}: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130


def _in_own_process(program: str, options: Namespace) -> int:
    """The compiled readers of VTK, SciPy and Astropy crash on some damaged files."""
    worker = multiprocessing.get_context("fork").Process(
        target=lambda: sys.exit(_convert_file(program, options)))
    worker.start()
    worker.join()
    status = worker.exitcode or 0
    if -status in (signal.SIGSEGV, signal.SIGBUS, signal.SIGABRT, signal.SIGFPE):
        raise InputError(f"{options.input} is probably damaged: the library that reads it crashed")
    if status == -signal.SIGKILL:
        print(f"{program}: killed, probably for lack of memory", file=sys.stderr)
    # A shell reports a signal in the same way.
    return status if status >= 0 else 128 - status


def _convert_file(program: str, options: Namespace) -> int:
    try:
        grid, notes = _converted(options)
        path = options.output or _default_output(options.input)
        save_grid(grid, path)
    except InputError as error:
        print(f"{program}: {error}", file=sys.stderr)
        return 2
    except MemoryError:
        print(f"{program}: out of memory", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    print(f"{path}: {', '.join(grid.variables)}")
    for axis, x in sorted(grid.coordinates.items()):
        print(f"{axis}: {len(x)} points from {x[0]:g} to {x[-1]:g}")
    if missing := sum(np.isnan(values).sum() for values in grid.variables.values()):
        print(f"Missing values: {missing}")
    for note in notes:
        print(note)
    return 0


def _converted(options: Namespace) -> tuple[Grid, list[str]]:
    fits = is_fits(options.input)
    if options.pixel_size and (options.bounds or not fits):
        raise InputError("--pixel-size is for a FITS image, and does not go with --bounds")
    source = read_source(options.input, options.variables, options.pixel_size,
                         placed=options.bounds is None)
    grid = convert(source, options.field, list(source.arrays) if fits else options.variables,
                   options.axes, options.bounds, options.scale)
    if not is_magnetogram(grid):
        if options.blank or options.flux:
            raise InputError("--blank and --flux are for a magnetogram, not for a field in space")
        return grid, source.notes
    grid, on_blanks = treat_blanks(grid, options.blank or ("refuse" if fits else "keep"))
    grid, on_flux = treat_flux(grid, options.flux or "keep")
    return grid, [*source.notes, *on_blanks, *on_flux]


def _default_output(path: Path) -> Path:
    """Both b.fits and b.fits.gz give b.nc."""
    unpacked = path.with_suffix("")
    return (unpacked if is_fits(path) and is_fits(unpacked) else path).with_suffix(".nc")
