"""Reads MATLAB's files up to version 7, through SciPy."""

import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ..base.arrays import Array
from ..base.errors import InputError
from ..base.packages import optional_module
from .named_arrays import source_of
from .source import Source


def read_matlab(path: Path) -> Source:
    found = dict(_arrays(_load(path)))
    # The members of a structure go by their own names, unless another array has the same.
    short = [name.rpartition(".")[2] for name in found]
    arrays = {own if short.count(own) == 1 else name: found[name]
              for name, own in zip(found, short)}
    return source_of(path, arrays)


def _load(path: Path) -> dict[str, Any]:
    io = optional_module("scipy.io", "reading a .mat file")
    try:
        with warnings.catch_warnings(), path.open("rb") as file:
            # SciPy only warns of a variable that it cannot read, or that occurs twice.
            warnings.simplefilter("error", UserWarning)
            return dict(io.loadmat(file))
    except NotImplementedError:
        raise InputError(f"{path} is a MATLAB file of version 7.3, which helicity_mhd reads as it "
                         "is; name it in the parameter file") from None
    # SciPy has no one class for the faults of a file.
    except Exception as error:
        raise InputError(f"{path} is damaged, or is not the binary MATLAB file that its name says "
                         f"({' '.join(str(error).split())})") from None


def _arrays(variables: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Array]]:
    """Those of numbers and texts, without the axes of one point that MATLAB gives every list."""
    for name, value in variables.items():
        if name.startswith("__") or not isinstance(value, np.ndarray) or not value.size:
            continue
        if value.dtype.names and value.size == 1:
            yield from _arrays(dict(zip(value.dtype.names, value.item())), f"{prefix}{name}.")
        elif value.dtype.kind in "fiucU":
            yield prefix + name, value.squeeze()
        elif value.dtype.kind == "O" and all(map(_is_text, value.flat)):
            yield prefix + name, np.array([cell.item() for cell in value.flat])


def _is_text(cell: Any) -> bool:
    return isinstance(cell, np.ndarray) and cell.dtype.kind == "U" and cell.size == 1
