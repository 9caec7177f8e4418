"""Pictures of helicity_mhd runs, with no need for a display or OpenGL."""

from .base.errors import InputError
from .base.figures import new_figure, save_figure
from .field_lines.bundle import MapStyle
from .field_lines.line_helicity import helicity_map
from .field_lines.maps import Map, draw_map, map_figure
from .field_lines.poincare import poincare_figure, poincare_section
from .field_lines.seeds import seeds_in_volume
from .field_lines.topology import alpha_map, connection_map, footpoint_map, squashing_map, twist_map
from .field_lines.tracing import trace_lines
from .field_lines.transform import Transform, rotational_transform, transform_figure
from .grids.export import sample_grid
from .grids.grid import Grid, save_grid
from .grids.notebook import open_run
from .moved import moved_module
from .pictures.history import draw_history, history_figure
from .pictures.lines import LineStyle, draw_lines, lines_figure
from .pictures.means import Mean, compute_mean, draw_mean, mean_figure
from .pictures.profiles import Profile, compute_profile, draw_profile, profile_figure
from .pictures.slices import draw_slice, slice_figure
from .pictures.spectra import compute_spectra, spectra_figure
from .pictures.spheres import Sphere, compute_sphere, draw_sphere, sphere_figure
from .runs.plane import Plane
from .runs.run import Run
from .runs.snapshot import Snapshot

__getattr__ = moved_module

__all__ = [
    "Grid", "InputError", "LineStyle", "Map", "MapStyle", "Mean", "Plane", "Profile", "Run",
    "Snapshot", "Sphere", "Transform", "alpha_map", "compute_mean", "compute_profile",
    "compute_spectra", "compute_sphere", "connection_map", "draw_history", "draw_lines", "draw_map",
    "draw_mean", "draw_profile", "draw_slice", "draw_sphere", "footpoint_map", "helicity_map",
    "history_figure", "lines_figure", "map_figure", "mean_figure", "new_figure", "open_run",
    "poincare_figure", "poincare_section", "profile_figure", "rotational_transform", "sample_grid",
    "save_figure", "save_grid", "seeds_in_volume", "slice_figure", "spectra_figure",
    "sphere_figure", "squashing_map", "trace_lines", "transform_figure", "twist_map",
]
