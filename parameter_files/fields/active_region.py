#!/usr/bin/python3
"""Writes active_region.nc, a made-up magnetogram in gauss, at the centres of its pixels."""

from pathlib import Path

import netCDF4
import numpy as np

# x, y, radius and peak field: a leading spot, and two weaker ones that follow it.
SPOTS = [(0.65, 0.0, 0.45, 1500), (-0.6, 0.3, 0.42, -1050), (-0.75, -0.4, 0.36, -850)]

x = (np.arange(48) + 0.5) / 12 - 2
y = (np.arange(36) + 0.5) / 12 - 1.5
field = sum(peak * np.exp(-((x - a)**2 + (y[:, None] - b)**2) / radius**2)
            for a, b, radius, peak in SPOTS)

with netCDF4.Dataset(Path(__file__).with_suffix(".nc"), "w", format="NETCDF3_CLASSIC") as file:
    for name, values in ("x", x), ("y", y):
        file.createDimension(name, len(values))
        file.createVariable(name, "f8", [name])[:] = values
    variable = file.createVariable("Bz", "f4", ["y", "x"])
    variable.units = "gauss"
    variable[:] = field
