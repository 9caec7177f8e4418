"""Reads one image of a FITS file as a magnetogram, through Astropy."""

import gzip
import re
import warnings
from collections.abc import Sequence
from io import BytesIO
from pathlib import Path
from typing import Any, Optional

import numpy as np

from ..base.arrays import Array
from ..base.errors import InputError
from ..base.packages import optional_module
from .fits_header import Header
from .fits_pixels import pixel_steps
from .fits_tiles import blanks_of_tiles
from .source import Source

SUFFIX = re.compile(r"\.(fits?|fts)(\.gz|\.fz)?$|\.fz$", re.IGNORECASE)

# In lower case, and without spaces and the signs of powers.
FIELD_UNITS = {"g", "gauss", "kg", "kgauss", "mx/cm2", "mxcm-2", "maxwell/cm2", "maxwells/cm2",
               "t", "tesla", "mt", "ut", "nt"}
# The images of a SHARP record that have the unit of a field or none, but are not the normal field.
OTHER_SEGMENTS = re.compile(r"[.:](Bp|Bt|field|\w+_err|bitmap|\w*disambig|\w+_map)$")


def is_fits(path: Path) -> bool:
    return bool(SUFFIX.search(path.name))


def read_fits(path: Path, variables: Sequence[str], pixel_size: Optional[float],
              placed: bool) -> Source:
    """The origin is the image's centre. Lengths are in Mm, unless `pixel_size` is given.

    If the image is not to be `placed`, they are in pixels, whatever the header says.
    """
    if len(variables) > 1:
        raise InputError("of a FITS file only the normal field is converted; name one image")
    fits = optional_module("astropy.io.fits", "reading a FITS file")
    try:
        with warnings.catch_warnings(record=True) as complaints:
            # Archives bend the standard in harmless ways, and Astropy remarks on each.
            warnings.simplefilter("always")
            content = _content(path)
            _check_whole(fits, path, content, complaints)
            with fits.open(BytesIO(content), do_not_scale_image_data=True) as units:
                name, unit = _chosen_image(path, units, variables)
                header = Header(path, unit.header.copy())
                stored = np.asarray(unit.data)
                blank = (blanks_of_tiles(fits, content, units.index(unit), stored)
                         if isinstance(unit, fits.CompImageHDU) else np.zeros(stored.shape, bool))
                values = _physical_values(header, stored, blank)
    except (InputError, MemoryError):
        raise
    # Astropy has no one class for the faults of a file.
    except Exception as error:
        raise InputError(f"{path} is damaged: {' '.join(str(error).split())}") from None

    if not variables:
        _check_is_normal_field(header, name)
    if values.ndim < 2 or values.size != np.prod(values.shape[-2:]):
        raise InputError(f"the image in {path} has {' × '.join(map(str, values.shape[::-1]))} "
                         "pixels, but a magnetogram is one plane")
    counts = np.array(values.shape[:-3:-1])
    steps, notes = pixel_steps(header, counts, pixel_size) if placed else (np.ones(2), [])
    x, y = (step * (np.arange(count) - (count - 1) / 2) for step, count in zip(steps, counts))
    return Source({name: values.reshape(1, len(y), len(x))}, {name: [x, y, np.zeros(1)]},
                  [f"The image's unit is {header.text('BUNIT') or 'not given'}.", *notes])


def _content(path: Path) -> bytes:
    content = path.read_bytes()
    if content.startswith(b"\x1f\x8b"):
        content = gzip.decompress(content)
    if not content.startswith(b"SIMPLE"):
        raise InputError(f"{path} is not a FITS file, whatever its name says")
    return content


def _check_whole(fits: Any, path: Path, content: bytes, complaints: list[Any]) -> None:
    """Looks at the bytes as they are stored, since damaged ones may unpack without an error."""
    with fits.open(BytesIO(content), disable_image_compression=True,
                   do_not_scale_image_data=True) as units:
        for unit in units:
            if unit.fileinfo()["datLoc"] + unit.size > len(content):
                raise InputError(f"{path} is damaged: it ends before its data do")
            if not unit.verify_datasum():
                raise InputError(f"{path} is damaged: its data do not have the checksum in "
                                 "DATASUM. If you changed them yourself, remove that keyword")
    if any("Error validating header" in str(complaint.message) for complaint in complaints):
        raise InputError(f"{path} is damaged: one of its headers is incomplete")


def _chosen_image(path: Path, units: Any, variables: Sequence[str]) -> tuple[str, Any]:
    """An image goes by its EXTNAME if no other has the same, and otherwise by its number."""
    labels = [str(unit.header.get("EXTNAME", "")) for unit in units]
    images = {label if label and labels.count(label) == 1 else str(number): unit
              for number, (label, unit) in enumerate(zip(labels, units))
              if unit.is_image and unit.header["NAXIS"] > 0}
    if not images:
        raise InputError(f"{path} holds no image")
    if not variables and len(images) > 1:
        raise InputError(f"{path} holds the images {', '.join(images)}; choose the normal field "
                         "with --variables")
    name = variables[0] if variables else next(iter(images))
    if name not in images:
        raise InputError(f"there is no image '{name}'; choose from {', '.join(images)}")
    return name, images[name]


def _physical_values(header: Header, stored: Array, blank: Array) -> Array:
    """Astropy's own scaling would lose the blanks of an image of unsigned integers."""
    values = stored.astype(float) * header.number("BSCALE", 1) + header.number("BZERO", 0)
    values[blank] = np.nan
    if header.has("BLANK"):
        values[stored == header.number("BLANK")] = np.nan
    elif stored.dtype.kind == "i" and not header.number("BZERO", 0):
        lowest = np.iinfo(stored.dtype).min
        if (stored[~blank] == lowest).any():
            raise InputError(f"{header.path} has pixels of {lowest}, which usually marks a blank "
                             "one, but no keyword BLANK that says so")
    return np.asarray(values)


def _check_is_normal_field(header: Header, name: str) -> None:
    remedy = f"To take it as the normal field all the same, give --variables {name}"
    unit = header.text("BUNIT")
    if unit and re.sub(r"[\s^*]", "", unit.lower()) not in FIELD_UNITS:
        raise InputError(f"the image in {header.path} is in '{unit}', which is not known as a unit "
                         f"of the magnetic field. {remedy}")
    stem = SUFFIX.sub("", header.path.name)
    if other := OTHER_SEGMENTS.search(header.text("DRMS_ID") or stem):
        raise InputError(f"{header.path} holds the segment {other[1]}, while the normal field is "
                         f"in the segment Br. {remedy}")
