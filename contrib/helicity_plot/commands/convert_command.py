"""The command that converts grids: from options to a file and an exit status."""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Optional

import numpy as np

from ..base.errors import InputError
from ..grids.conversion import USUAL_NAMES, convert
from ..grids.foreign_grids import read_source
from ..grids.grid import check_netcdf_name, save_grid
from .arguments import Parser, number


def make_parser() -> Parser:
    parser = Parser(description="Converts a field on a grid, or a magnetogram, to the NetCDF file "
                    "that helicity_mhd reads.")
    add = parser.add_argument
    add("input", type=Path, metavar="FILE", help="a .vtk, .vti, .vtr, .npy or .npz file")
    add("-o", "--output", type=Path, metavar="FILE", help="(default: the input's name, with .nc)")
    add("--field", choices=list(USUAL_NAMES), default="magnetic_field",
        help="what to look for and write (default: %(default)s)")
    add("--variables", nargs="+", default=(), metavar="NAME",
        help="an array of vectors, three of components, or a plane of Bz (default: by name)")
    add("--axes", metavar="ORDER",
        help="of a NumPy array, such as xyz, zyx or yx; c marks the components, as in cxyz")
    add("--bounds", type=number, nargs="+", metavar="END",
        help="the first and the last point's x, then y, then z, for evenly spaced points")
    add("--scale", type=number, default=1.0, help="multiplies the values")
    return parser


def main(arguments: Optional[Sequence[str]] = None) -> int:
    parser = make_parser()
    try:
        options = parser.parse_args(arguments)
        if options.output:
            check_netcdf_name(options.output)
        grid = convert(read_source(options.input), options.field, options.variables, options.axes,
                       options.bounds, options.scale)
        path = options.output or options.input.with_suffix(".nc")
        save_grid(grid, path)
    except InputError as error:
        print(f"{parser.prog}: {error}", file=sys.stderr)
        return 2
    except MemoryError:
        print(f"{parser.prog}: out of memory", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    print(f"{path}: {', '.join(grid.variables)}")
    for axis, x in sorted(grid.coordinates.items()):
        print(f"{axis}: {len(x)} points from {x[0]:g} to {x[-1]:g}")
    if missing := sum(np.isnan(values).sum() for values in grid.variables.values()):
        print(f"Missing values: {missing}")
    return 0
