"""Reads VTK's images, its rectilinear grids, and its structured grids that are rectilinear."""

import mmap
import os
import re
from pathlib import Path
from typing import Any

import numpy as np
from vtkmodules import vtkIOLegacy, vtkIOXML
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonDataModel import vtkDataSetAttributes

from ..base.arrays import Array, Table
from ..base.errors import InputError
from ..runs.vtk_files import complaints_of
from .rectilinear import rectilinear_axes
from .source import Source

XML_READERS = {".vti": vtkIOXML.vtkXMLImageDataReader,
               ".vtr": vtkIOXML.vtkXMLRectilinearGridReader,
               ".vts": vtkIOXML.vtkXMLStructuredGridReader}
VTK_SUFFIXES = (".vtk", *XML_READERS)
PIECE_EXTENT = re.compile(rb"""<Piece\s[^>]*?\bExtent\s*=\s*["']\s*((?:[-+]?\d+\s+){5}[-+]?\d+)""")


def read_vtk(path: Path) -> Source:
    grid = _read_grid(path)
    corners = _corners(path, grid)
    if path.suffix.lower() in XML_READERS:
        _check_pieces(path, grid)
    centres = {axis: (x[1:] + x[:-1]) / 2 if len(x) > 1 else x for axis, x in corners.items()}
    arrays, coordinates, labels = {}, {}, {}
    for data, axes, hidden in [(grid.GetCellData(), centres, vtkDataSetAttributes.HIDDENCELL),
                               (grid.GetPointData(), corners, vtkDataSetAttributes.HIDDENPOINT)]:
        found = _arrays(path, data, axes)
        # A blanked point has a number in the file, but no value.
        blanked = (found.pop(vtkDataSetAttributes.GhostArrayName(), np.zeros(1)).astype(int)
                   & hidden).astype(bool)
        for name, values in found.items():
            values = np.where(blanked, np.nan, values) if blanked.any() else values
            arrays[name] = values[..., 0] if values.shape[-1] == 1 else values
            coordinates[name] = [axes[axis] for axis in "xyz"]
            labels[name] = _labels(data.GetArray(name))
    return Source(arrays, coordinates, labels=labels)


def _labels(array: Any) -> list[str]:
    if array is None or not array.HasAComponentName():
        return []
    return [array.GetComponentName(index) or "" for index in range(array.GetNumberOfComponents())]


def _read_grid(path: Path) -> Any:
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
    return grid


def _check_pieces(path: Path, grid: Any) -> None:
    """Where no piece covers the whole extent, VTK makes up values without a complaint."""
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
        end = content.find(b"<AppendedData")
        pieces = PIECE_EXTENT.findall(content, 0, end if end >= 0 else len(content))
    first, last = np.reshape(grid.GetExtent(), (3, 2)).T
    # Along an axis of more than one point, there is one cell fewer than there are points.
    for data, fewer in (grid.GetPointData(), 0), (grid.GetCellData(), last > first):
        if not data.GetNumberOfArrays():
            continue
        stored = np.zeros(np.maximum(last - first + 1 - fewer, 0), bool)
        for piece in pieces:
            lower, upper = np.reshape(list(map(int, piece.split())), (3, 2)).T - first
            stored[tuple(map(slice, np.maximum(lower, 0),
                             np.maximum(upper + 1 - fewer, 0)))] = True
        if not stored.all():
            raise InputError(f"the pieces in {path} cover only a part of its WholeExtent. If it is "
                             "one file of a parallel set, save the whole set as one file first")


def _arrays(path: Path, data: Any, axes: Table) -> Table:
    """Each as (z, y, x, component)."""
    shape, order = [len(x) for x in axes.values()], [list(axes).index(axis) for axis in "zyx"]
    arrays = {}
    for array in map(data.GetArray, range(data.GetNumberOfArrays())):
        # Text and bits are no fields.
        if array is None or array.IsA("vtkBitArray"):
            continue
        name = str(array.GetName())
        if array.GetNumberOfTuples() != np.prod(shape):
            raise InputError(f"{path} is damaged: {name} does not fill the grid")
        arrays[name] = vtk_to_numpy(array).reshape(*shape, -1).transpose(*order, 3)
    return arrays


def _corners(path: Path, grid: Any) -> Table:
    """The coordinates of the points, with the one that runs fastest in the file last."""
    if grid.IsA("vtkStructuredGrid"):
        return _structured_corners(path, grid)
    if grid.IsA("vtkRectilinearGrid"):
        lines = [vtk_to_numpy(x).astype(float) for x in
                 (grid.GetXCoordinates(), grid.GetYCoordinates(), grid.GetZCoordinates())]
    elif grid.IsA("vtkImageData"):
        lines = _image_corners(path, grid)
    else:
        raise InputError(f"{path} holds a {grid.GetClassName()[3:]}, not an image or a rectilinear "
                         "grid; resample it to an image first")
    return dict(zip("zyx", lines[::-1]))


def _image_corners(path: Path, grid: Any) -> list[Array]:
    if not grid.GetDirectionMatrix().IsIdentity():
        raise InputError(f"the axes of the image in {path} are turned away from x, y and z; "
                         "resample it first")
    return [origin + spacing * np.arange(first, last + 1) for origin, spacing, (first, last)
            in zip(grid.GetOrigin(), grid.GetSpacing(), np.reshape(grid.GetExtent(), (3, 2)))]


def _structured_corners(path: Path, grid: Any) -> Table:
    shape = [last - first + 1 for first, last in np.reshape(grid.GetExtent(), (3, 2))[::-1]]
    points = grid.GetPoints()
    if min(shape) < 1 or points is None or points.GetNumberOfPoints() != np.prod(shape):
        raise InputError(f"{path} is damaged: its points do not fill the grid")
    corners = rectilinear_axes(dict(zip("xyz", vtk_to_numpy(points.GetData()).T
                                        .reshape(3, *shape))))
    if corners is None:
        raise InputError(f"the structured grid in {path} is not rectilinear: its lines do not run "
                         "along x, y and z. Resample it to an image first")
    return corners
