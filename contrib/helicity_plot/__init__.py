"""Pictures of helicity_mhd runs, with no need for a display or OpenGL."""

from .bundle import MapStyle
from .errors import InputError
from .export import sample_grid
from .figures import new_figure, save_figure
from .grid import Grid, save_grid
from .history import draw_history, history_figure
from .line_helicity import helicity_map
from .lines import LineStyle, draw_lines, lines_figure
from .maps import Map, draw_map, map_figure
from .plane import Plane
from .poincare import poincare_figure, poincare_section
from .profiles import Profile, compute_profile, draw_profile, profile_figure
from .run import Run
from .seeds import seeds_in_volume
from .slices import draw_slice, slice_figure
from .snapshot import Snapshot
from .spectra import compute_spectra, spectra_figure
from .topology import alpha_map, connection_map, footpoint_map, squashing_map, twist_map
from .tracing import trace_lines
from .transform import Transform, rotational_transform, transform_figure

__all__ = [
    "Grid", "InputError", "LineStyle", "Map", "MapStyle", "Plane", "Profile", "Run", "Snapshot",
    "Transform", "alpha_map", "compute_profile", "compute_spectra", "connection_map",
    "draw_history", "draw_lines", "draw_map", "draw_profile", "draw_slice", "footpoint_map",
    "helicity_map", "history_figure", "lines_figure", "map_figure", "new_figure",
    "poincare_figure", "poincare_section", "profile_figure", "rotational_transform", "sample_grid",
    "save_figure", "save_grid", "seeds_in_volume", "slice_figure", "spectra_figure",
    "squashing_map", "trace_lines", "transform_figure", "twist_map",
]
