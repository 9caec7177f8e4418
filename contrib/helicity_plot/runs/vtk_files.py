"""Reads .pvd, .pvtu and .vtu files into arrays indexed by (cell, node, component)."""

import os
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules import vtkCommonCore, vtkCommonDataModel, vtkIOXML

from ..base.arrays import Array, Table
from ..base.errors import InputError


def read_series(path: Path) -> list[tuple[float, Path]]:
    """The times and files that a .pvd file lists, oldest first."""
    try:
        series = sorted((float(entry.attrib["timestep"]), path.parent / entry.attrib["file"])
                        for entry in _parse(path).iter("DataSet"))
    except (KeyError, ValueError):
        raise InputError(f"{path} is damaged: an entry lacks its time or its file") from None
    if not series:
        raise InputError(f"{path} lists no snapshot yet")
    return series


def read_cells(path: Path) -> tuple[Array, Table]:
    """The positions and the point fields of a snapshot. Within a cell, x runs fastest."""
    files = [path]
    if path.suffix == ".pvtu":
        # VTK's parallel reader would skip a missing piece and leave a hole in the picture.
        files = [path.parent / piece.get("Source", "") for piece in _parse(path).iter("Piece")]
    grids = ((file, grid) for file in files for grid in _read_pieces(file))
    pieces = [_by_cell(file, grid) for file, grid in grids if grid.GetNumberOfCells() > 0]
    if not pieces:
        raise InputError(f"{path} holds no cells")
    try:
        return (np.concatenate([nodes for nodes, _ in pieces]),
                {name: np.concatenate([fields[name] for _, fields in pieces])
                 for name in pieces[0][1]})
    except (KeyError, ValueError):
        raise InputError(f"the pieces of {path} differ in their fields or degree") from None


def complaints_of(reader: Any) -> str:
    """Runs the reader, and returns what it has to say."""
    return _printed_by(reader.Update)


def _printed_by(method: Callable[..., object], *arguments: int) -> str:
    """VTK reports failure only by printing, so this catches what it prints."""
    window = vtkCommonCore.vtkOutputWindow
    previous, messages = window.GetInstance(), vtkCommonCore.vtkStringOutputWindow()
    vtkCommonCore.vtkLogger.SetStderrVerbosity(vtkCommonCore.vtkLogger.VERBOSITY_OFF)
    window.SetInstance(messages)
    method(*arguments)
    window.SetInstance(previous)
    return str(messages.GetOutput())


def _parse(path: Path) -> ElementTree.Element:
    try:
        return ElementTree.parse(path).getroot()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    except ElementTree.ParseError as error:
        raise InputError(f"{path} is damaged: {error}") from None


def _read_pieces(path: Path) -> Iterator[Any]:
    """One at a time, each in place of the last.

    In a file of version 0.1, VTK swaps two edges of every cell read so far after each piece.
    """
    if not path.is_file():
        raise InputError(f"the snapshot file {path} is missing")
    reader = vtkIOXML.vtkXMLUnstructuredGridReader()
    reader.SetFileName(os.fsencode(path))
    complaints = _printed_by(reader.UpdateInformation)
    count = reader.GetNumberOfPieces()
    for piece in range(count):
        complaints += _printed_by(reader.UpdatePiece, piece, count, 0)
        if "ERROR" not in complaints:
            yield reader.GetOutput()
    if "ERROR" in complaints:
        raise InputError(f"the snapshot file {path} is damaged or unreadable")


def _by_cell(path: Path, grid: Any) -> tuple[Array, Table]:
    sizes = np.diff(vtk_to_numpy(grid.GetCells().GetOffsetsArray()))
    degree = round(sizes[0] ** (1 / 3)) - 1
    hexahedra = [vtkCommonDataModel.VTK_HEXAHEDRON, vtkCommonDataModel.VTK_LAGRANGE_HEXAHEDRON]
    if (np.any(sizes != (degree + 1) ** 3)
            or not grid.IsHomogeneous() or grid.GetCellType(0) not in hexahedra):
        raise InputError(f"{path} holds cells other than hexahedra of one degree")
    order = [vtkCommonDataModel.vtkLagrangeHexahedron.PointIndexFromIJK(i, j, k, [degree] * 3)
             for k, j, i in np.ndindex(degree + 1, degree + 1, degree + 1)]
    points = vtk_to_numpy(grid.GetCells().GetConnectivityArray()).reshape(len(sizes), -1)[:, order]

    def gather(values: Any) -> Array:
        return np.asarray(vtk_to_numpy(values)[points].reshape(*points.shape, -1))

    data = grid.GetPointData()
    return (gather(grid.GetPoints().GetData()),
            {data.GetArrayName(i): gather(data.GetArray(i))
             for i in range(data.GetNumberOfArrays())})
