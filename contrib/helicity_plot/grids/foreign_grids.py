"""Reads the arrays of a file in another format, before anything is known of their meaning."""

import zipfile
import zlib
from collections.abc import Sequence
from pathlib import Path
from tokenize import TokenError
from typing import Optional

import numpy as np

from ..base.errors import InputError
from .fits_files import is_fits, read_fits
from .matlab_files import read_matlab
from .named_arrays import source_of
from .source import Source
from .vtk_grids import VTK_SUFFIXES, read_vtk

FORMATS = "a .vtk, .vti, .vtr, .vts, .npy, .npz, .mat or .fits file"


def read_source(path: Path, variables: Sequence[str] = (), pixel_size: Optional[float] = None,
                placed: bool = True) -> Source:
    """The arguments after the path are for `read_fits`."""
    suffix = path.suffix.lower()
    if suffix in (".nc", ".nc4", ".h5", ".hdf5"):
        raise InputError(f"{path} needs no conversion, since helicity_mhd reads NetCDF and HDF5 "
                         "files as they are; name it in the parameter file")
    if not is_fits(path) and suffix not in (".npy", ".npz", ".mat", *VTK_SUFFIXES):
        raise InputError(f"{path} is not {FORMATS}. Resample any other kind of VTK data to an "
                         "image first")
    try:
        with path.open("rb") as file:
            start = file.read(32)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if not start:
        raise InputError(f"{path} is empty")
    if is_fits(path):
        return read_fits(path, variables, pixel_size, placed)
    if suffix == ".mat":
        return read_matlab(path)
    return read_vtk(path) if suffix in VTK_SUFFIXES else _read_numpy(path, start)


def _read_numpy(path: Path, start: bytes) -> Source:
    if not start.startswith((b"\x93NUMPY", b"PK")):
        raise InputError(f"{path} is not a NumPy file, whatever its name says")
    try:
        if not start.startswith(b"PK"):
            # Mapping finds a header that claims too much before anything is allocated.
            return Source({path.stem: np.load(path, mmap_mode="r", allow_pickle=False)})
        with np.load(path, allow_pickle=False) as archive:
            arrays = {name: np.asarray(archive[name]) for name in archive.files}
    except (ValueError, EOFError, OSError, MemoryError, RuntimeError, TokenError, zlib.error,
            zipfile.BadZipFile) as error:
        raise InputError(f"{path} is damaged, or holds more than numbers: {error}") from None
    return source_of(path, arrays)
