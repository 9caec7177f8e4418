"""The options of the plotting command."""

import math
from pathlib import Path
from typing import Any

from ..field_lines.bundle import MapStyle
from ..field_lines.tracing import PATIENCE
from ..grids.export import MOST_DEFAULT_POINTS
from ..pictures.lines import LineStyle
from ..pictures.means import MEAN_PIXELS
from ..pictures.spheres import SPHERE_PIXELS
from ..runs.components import COMPONENTS
from ..runs.plane import Plane
from .arguments import Parser, number, positive, whole


def make_parser() -> Parser:
    parser = Parser(description="Draws a helicity_mhd run, finished or in progress.")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    add = _command(commands, "history", "energies, helicities and defects over time")
    add("runs", nargs="+", type=Path, metavar="DIR", help="output directories to compare")
    add("--columns", nargs="+", metavar="NAME",
        help="columns of diagnostics.csv, a panel for each")
    add("--labels", nargs="+", default=(), metavar="TEXT", help="a name for each run")

    add = _snapshot_command(commands, "lines", "field lines as tubes")
    _line_options(add, LineStyle.count)
    add("--length", type=positive, help="length of each line (default: follows the field)")
    add("--radius", type=positive, help="radius of the tubes (default: follows the field)")
    add("--colour", "--color", choices=["strength", "line"], default=LineStyle.colour,
        help="what the colour shows (default: %(default)s)")
    add("--arrows", type=whole, nargs="?", const=80, default=0, metavar="N",
        help="add N arrows of the velocity (%(const)s if N is left out)")
    add("--no-outline", action="store_false", dest="outline",
        help="leave out the domain and fit the view to the lines")
    add("--view", type=number, nargs=2, default=(LineStyle.azimuth, LineStyle.elevation),
        metavar=("AZIMUTH", "ELEVATION"), help="in degrees (default: %(default)s)")
    add("--zoom", type=positive, default=LineStyle.zoom, help="magnifies the middle")

    add = _colour_command(commands, "slice", "a field on a plane")
    add("--plane", type=Plane.parse, default="z", help="such as y=0.25, or y for the middle "
        "(default: %(default)s)")
    add("--mesh", action="store_true", help="draw the cells too")

    add = _colour_command(commands, "sphere", "a field on a sphere round the origin, also as CSV")
    add("--radius", type=positive, help="may be a wall's (default: halfway through the domain)")
    add("--pixels", type=whole, default=SPHERE_PIXELS, metavar="N",
        help="round the equator (default: %(default)s)")

    add = _colour_command(commands, "mean", "a field's mean round the z axis, also as CSV")
    add("--pixels", type=whole, default=MEAN_PIXELS, metavar="N",
        help="along each side (default: %(default)s)")
    add("--samples", type=whole, metavar="N",
        help="points on each circle (default: follows the mesh)")

    add = _snapshot_command(commands, "profile", "a field along a straight line, also as CSV")
    point = {"type": number, "nargs": 3, "metavar": ("X", "Y", "Z")}
    add("--axis", choices=["x", "y", "z"], help="the line runs along it, from wall to wall")
    add("--through", **point, help="a point on that line (default: the domain's centre)")
    add("--from", **point, dest="start", help="where the line starts, instead of --axis")
    add("--to", **point, dest="end", help="where it ends")
    add("--field", default="velocity", help="any field (default: %(default)s)")
    add("--component", choices=COMPONENTS, help="of a vector (default: x, y and z)")

    add = _snapshot_command(commands, "poincare", "a Poincaré section, also as CSV")
    _line_options(add, 24)
    add("--plane", type=Plane.parse, help="such as y=0.25, or y for the middle "
        "(default: follows the geometry and the field)")
    add("--crossings", type=whole, default=60, metavar="N",
        help="points on each line (default: %(default)s)")

    add = _snapshot_command(commands, "spectra", "spectra of a periodic box, also as CSV")
    add("--samples", type=whole, metavar="N",
        help="points in each direction (default: follows the mesh, up to 128)")
    add("--field", help="add the spectrum of this field's square")

    _topology_commands(commands)

    summary = "the fields on a regular grid, as NetCDF"
    add = commands.add_parser("export", help=summary, description=f"Writes {summary}.").add_argument
    add("-o", "--output", type=Path, metavar="FILE",
        help="a .nc file (default: DIR/plots/export.nc)")
    _snapshot_options(add)
    add("--points", type=whole, nargs=3, metavar=("NX", "NY", "NZ"),
        help=f"with both ends (default: follows the mesh, up to {MOST_DEFAULT_POINTS})")
    add("--fields", nargs="+", default=(), metavar="NAME", help="(default: all)")
    add("--fill", action="store_true",
        help="continue the fields beyond the walls, instead of marking those points as missing")
    return parser


def _topology_commands(commands: Any) -> None:
    for name, summary in [("mapping", "where the field lines end"),
                          ("squashing", "the squashing factor Q"),
                          ("twist", "the twist number"),
                          ("alpha", "the force-free parameter")]:
        _map_command(commands, name, summary)(
            "--return", action="store_true", dest="returning",
            help="end lines where they return to the plane, even if the field crosses walls")
    _map_command(commands, "helicity", "field-line helicity")

    add = _map_command(commands, "connections", "how far the lines' ends have moved")
    add("--since", type=number, default=-math.inf, metavar="TIME",
        help="compare with the snapshot nearest to this time (default: the first)")
    add("--earlier", type=Path, metavar="DIR", help="take that snapshot from another run")

    add = _snapshot_command(commands, "transform", "the rotational transform, also as CSV")
    add("--count", type=whole, default=24, metavar="N",
        help="number of lines (default: %(default)s)")
    add("--turns", type=whole, default=40, metavar="N",
        help="of each line round the torus (default: %(default)s)")
    add("--near", type=number, nargs=2, metavar=("A", "B"),
        help="a point of the section near the magnetic axis: x and z in a torus "
        "(default: the centre)")


def _map_command(commands: Any, name: str, summary: str) -> Any:
    add = _snapshot_command(commands, name, f"a map of {summary}, also as CSV")
    add("--plane", type=Plane.parse, help="such as y=0.25, or y for the middle "
        "(default: a wall that the field crosses, or else that of a Poincaré section)")
    add("--pixels", type=whole, default=MapStyle.pixels, metavar="N",
        help="along the longer side (default: %(default)s)")
    add("--window", type=number, nargs=4, metavar=("LEFT", "RIGHT", "BOTTOM", "TOP"),
        help="the part of the plane to show")
    add("--length", type=positive,
        help=f"give a line up after this length (default: {PATIENCE} diagonals of the domain)")
    add("--range", type=number, nargs=2, metavar=("LOW", "HIGH"), help="of the colours")
    return add


def _colour_command(commands: Any, name: str, summary: str) -> Any:
    add = _snapshot_command(commands, name, summary)
    add("--field", default="magnetic_field", help="any field (default: %(default)s)")
    add("--component", choices=COMPONENTS, help="of a vector (default: its magnitude)")
    add("--range", type=number, nargs=2, metavar=("LOW", "HIGH"), help="of the colours")
    return add


def _command(commands: Any, name: str, summary: str) -> Any:
    add = commands.add_parser(name, help=summary, description=f"Draws {summary}.").add_argument
    add("-o", "--output", type=Path, metavar="FILE",
        help=f"a .png, .jpg, .pdf or .svg file (default: DIR/plots/{name}.png)")
    return add


def _snapshot_command(commands: Any, name: str, summary: str) -> Any:
    add = _command(commands, name, summary)
    _snapshot_options(add)
    return add


def _snapshot_options(add: Any) -> None:
    add("runs", nargs=1, type=Path, metavar="DIR", help="the output directory of a run")
    add("--time", type=number, default=math.inf,
        help="use the snapshot nearest to this time (default: the newest)")


def _line_options(add: Any, count: int) -> None:
    add("--field", default="magnetic_field", help="any vector field (default: %(default)s)")
    add("--count", type=whole, default=count, metavar="N",
        help="number of lines (default: %(default)s)")
    add("--seed", type=number, nargs=3, action="append", dest="seeds", metavar=("X", "Y", "Z"),
        help="follow the line through this point instead; may be repeated")
