"""Reads the arrays of VTK grids and NumPy files, before anything is known of their meaning."""

import os
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path
from tokenize import TokenError
from typing import Any, Optional

import numpy as np
from vtkmodules import vtkIOLegacy, vtkIOXML
from vtkmodules.util.numpy_support import vtk_to_numpy

from ..base.arrays import Array, Table
from ..base.errors import InputError
from ..runs.vtk_files import complaints_of

XML_READERS = {".vti": vtkIOXML.vtkXMLImageDataReader,
               ".vtr": vtkIOXML.vtkXMLRectilinearGridReader}


@dataclass(frozen=True)
class Source:
    arrays: Table
    # The x, y and z of each array, if the format says. Its axes are then z, y, x and component.
    coordinates: Optional[dict[str, list[Array]]] = None


def read_source(path: Path) -> Source:
    suffix = path.suffix.lower()
    if suffix not in (".vtk", ".npy", ".npz", *XML_READERS):
        raise InputError(f"{path} is not a .vtk, .vti, .vtr, .npy or .npz file. Resample any "
                         "other kind of VTK data to an image first")
    try:
        with path.open("rb") as file:
            start = file.read(32)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if not start:
        raise InputError(f"{path} is empty")
    return _read_numpy(path, start) if suffix in (".npy", ".npz") else _read_vtk(path)


def _read_numpy(path: Path, start: bytes) -> Source:
    if not start.startswith((b"\x93NUMPY", b"PK")):
        raise InputError(f"{path} is not a NumPy file, whatever its name says")
    try:
        if not start.startswith(b"PK"):
            # Mapping finds a header that claims too much before anything is allocated.
            return Source({path.stem: np.load(path, mmap_mode="r", allow_pickle=False)})
        with np.load(path, allow_pickle=False) as archive:
            return Source({name: np.asarray(archive[name]) for name in archive.files})
    except (ValueError, EOFError, OSError, MemoryError, RuntimeError, TokenError, zlib.error,
            zipfile.BadZipFile) as error:
        raise InputError(f"{path} is damaged, or holds more than numbers: {error}") from None


def _read_vtk(path: Path) -> Source:
    if path.suffix.lower() == ".vtk":
        reader = vtkIOLegacy.vtkDataSetReader()
        reader.ReadAllScalarsOn()
        reader.ReadAllVectorsOn()
        reader.ReadAllFieldsOn()
    else:
        reader = XML_READERS[path.suffix.lower()]()
    reader.SetFileName(os.fsencode(path))
    # The legacy reader only warns of a file that ends early.
    complaints = complaints_of(reader)
    grid = reader.GetOutput()
    if "ERROR" in complaints or "Error reading" in complaints or grid is None:
        raise InputError(f"{path} is damaged, or is not the kind of VTK file that its name says")
    corners = _corners(path, grid)
    centres = [(x[1:] + x[:-1]) / 2 if len(x) > 1 else x for x in corners]
    arrays, coordinates = {}, {}
    for data, axes in (grid.GetCellData(), centres), (grid.GetPointData(), corners):
        for array in map(data.GetArray, range(data.GetNumberOfArrays())):
            # Text and bits are no fields.
            if array is None or array.IsA("vtkBitArray"):
                continue
            name, shape = str(array.GetName()), [len(x) for x in axes[::-1]]
            if array.GetNumberOfTuples() != np.prod(shape):
                raise InputError(f"{path} is damaged: {name} does not fill the grid")
            values = vtk_to_numpy(array).reshape(*shape, -1)
            arrays[name] = values[..., 0] if values.shape[-1] == 1 else values
            coordinates[name] = axes
    return Source(arrays, coordinates)


def _corners(path: Path, grid: Any) -> list[Array]:
    if grid.IsA("vtkRectilinearGrid"):
        return [vtk_to_numpy(x).astype(float) for x in
                (grid.GetXCoordinates(), grid.GetYCoordinates(), grid.GetZCoordinates())]
    if not grid.IsA("vtkImageData"):
        raise InputError(f"{path} holds a {grid.GetClassName()[3:]}, not an image or a rectilinear "
                         "grid; resample it to an image first")
    if not grid.GetDirectionMatrix().IsIdentity():
        raise InputError(f"the axes of the image in {path} are turned away from x, y and z; "
                         "resample it first")
    return [origin + spacing * np.arange(first, last + 1) for origin, spacing, (first, last)
            in zip(grid.GetOrigin(), grid.GetSpacing(), np.reshape(grid.GetExtent(), (3, 2)))]
