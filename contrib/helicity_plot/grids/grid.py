"""Fields on a rectilinear grid, and the NetCDF layout in which the solver and xarray read them."""

import os
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from ..base.arrays import Table
from ..base.errors import InputError
from ..base.packages import optional_module

# What the names of a vector's components start with.
SYMBOLS = {"magnetic_field": "B", "velocity": "u", "current": "j", "vorticity": "omega",
           "electric_field": "E", "vector_potential": "A"}


@dataclass(frozen=True)
class Grid:
    coordinates: Table  # In the order of the variables' dimensions: z, y, x, or y, x for a plane.
    variables: Table  # NaN is a missing value.
    attributes: dict[str, float] = field(default_factory=dict)


def check_netcdf_name(path: Path) -> None:
    if path.suffix.lower() not in (".nc", ".nc4"):
        raise InputError(f"the grid's name, {path}, must end in .nc or .nc4")


def save_grid(grid: Grid, path: str | Path) -> None:
    """Writes NetCDF-4. An older file is replaced only by a complete one."""
    netCDF4 = optional_module("netCDF4", "writing NetCDF")
    path = Path(path)
    check_netcdf_name(path)
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        # The library reports every failure to create a file as a lack of permission.
        draft.touch()
        try:
            with netCDF4.Dataset(draft, "w", format="NETCDF4") as file:
                file.setncatts(grid.attributes)
                for name, values in grid.coordinates.items():
                    file.createDimension(name, len(values))
                    coordinate = file.createVariable(name, float, (name,))
                    coordinate[:], coordinate.axis = values, name.upper()
                for name, values in grid.variables.items():
                    kind = np.float32 if values.dtype.itemsize <= 4 and values.dtype.kind == "f" \
                        else np.float64
                    file.createVariable(name, kind, tuple(grid.coordinates),
                                        fill_value=np.nan)[:] = values.astype(kind)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except (OSError, RuntimeError) as error:
        raise InputError(f"cannot write {path}: {getattr(error, 'strerror', error)}") from None
