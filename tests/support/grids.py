"""Fields on grids, saved as users save them."""

import h5py
import netCDF4
import numpy as np

FILE = "Initial conditions/Magnetic field"

# Without divergence or any symmetry, so that swapped axes or components show.
SMOOTH = "sin(2*y + z) + 0.5; cos(1.5*z - x); sin(x + 1.3*y) - 0.2"
BOX = {"Mesh/Lower corner": "0, -0.5, 1", "Mesh/Upper corner": "1, 0.3, 2.2",
       "Mesh/Cells": "4, 4, 4", "Discretization/Degree": 3, "Walls/Slip": "all"}
AXES = {"x": np.linspace(0, 1, 38), "y": np.linspace(-0.5, 0.3, 40), "z": np.linspace(1, 2.2, 43)}
START = {"Time stepping/End time": 0, "Output/Time between snapshots": "inf"}

# This grid and these elements both hold this field exactly, so any misreading shows.
QUADRATIC = "y*z - x^2/2 + 2; z^2 - x*y; 2*x*z + y^2/2 + x^2 + 1"
COARSE = {"x": np.linspace(0, 1, 6), "y": np.linspace(-0.5, 0.3, 7), "z": np.linspace(1, 2.2, 8)}
SMALL = BOX | {"Mesh/Cells": "2, 2, 2"}


def sample(formula, axes, order="zyx"):
    """The components, each with its axes in that order."""
    points = dict(zip(order, np.meshgrid(*(axes[name] for name in order), indexing="ij")))
    zero = 0 * points[order[0]]
    return [zero + eval(part.replace("^", "**").strip(), dict(vars(np)), points)
            for part in formula.split(";")]


def scalars(formula=SMOOTH, axes=AXES, order="zyx", names=("Bx", "By", "Bz")):
    return {name: (order, values) for name, values in zip(names, sample(formula, axes, order))}


def vector(formula=SMOOTH, axes=AXES, order="zyxc", name="B"):
    components = sample(formula, axes, order.replace("c", ""))
    return {name: (order, np.stack(components, axis=order.index("c")))}


def write_netcdf(path, arrays, axes=AXES, *, kind="NETCDF4", dtype="f8", attributes=None,
                 unlimited=None, **options):
    """`arrays` maps each name to its dimensions and its values."""
    with netCDF4.Dataset(path, "w", format=kind) as file:
        for dimensions, values in arrays.values():
            for name, length in zip(dimensions, values.shape):
                if name not in file.dimensions:
                    file.createDimension(name, None if name == unlimited else length)
        for name in axes.keys() & file.dimensions.keys():
            file.createVariable(name, "f4" if dtype == "f4" else "f8", [name])[:] = axes[name]
        for name, (dimensions, values) in arrays.items():
            variable = file.createVariable(name, dtype, list(dimensions), **options)
            variable.setncatts(attributes or {})
            variable[:] = values
    return path


def write_hdf5(path, arrays, axes=AXES, *, naming=None, **options):
    """Axes are named by "scales", by "labels", or not at all."""
    with h5py.File(path, "w") as file:
        for name, values in axes.items():
            file[name] = values
        for name, (order, values) in arrays.items():
            dataset = file.create_dataset(name, data=values, **options)
            for dimension, letter in zip(dataset.dims, order):
                if naming == "labels":
                    dimension.label = letter
                elif naming == "scales" and letter in axes:
                    file[letter].make_scale()
                    dimension.attach_scale(file[letter])
    return path


def from_file(path, **more):
    """from_file(path, first_point="0, 0, 0") sets "Magnetic field first point" too."""
    return START | {f"{FILE} file": path} | {
        f"{FILE} {name.replace('_', ' ')}": value for name, value in more.items()}


def exact(formula):
    return {"Verification/Exact magnetic field": formula}


def relative_error(result, field="b"):
    energy = result["magnetic_energy" if field == "b" else "kinetic_energy"][0]
    return result[f"error_{field}"][0] / np.sqrt(2 * energy)
