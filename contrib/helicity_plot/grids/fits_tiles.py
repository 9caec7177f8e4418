"""Finds the blank pixels of a FITS image that is compressed in tiles.

Astropy 5.2 unpacks those of a floating-point image as numbers, which may look like real ones.
"""

from io import BytesIO
from typing import Any

import numpy as np

from ..base.arrays import Array

# The integer that stands for NaN where no ZBLANK is given, as Astropy 5.2 writes it.
USUAL_BLANK = -2 ** 31
# What a blank is made to unpack as. Not 0, which dithering keeps for exact zeros.
MARK = 1000
# Dithering moves a value by up to 1/2, and the compression leaves a gap beside the blank's integer.
MARK_TOLERANCE = 0.75


def blanks_of_tiles(fits: Any, content: bytes, number: int, unpacked: Array) -> Array:
    """Whether each pixel of the file's unit of this number is blank."""
    with fits.open(BytesIO(content), disable_image_compression=True) as units:
        table = units[number]
        changed = bytearray(content)
        tiles: Array = np.ndarray(table.header["NAXIS2"], table.columns.dtype.newbyteorder(">"),
                                  changed, table.fileinfo()["datLoc"])
        blank, columns = table.header.get("ZBLANK"), table.columns.names
    if unpacked.dtype.kind != "f" or not {"ZSCALE", "ZZERO"} <= set(columns):
        return np.asarray(unpacked == (np.nan if blank is None else blank))

    # Each tile holds integers, with a scale and an offset. Other ones make the blanks stand out.
    blank = tiles["ZBLANK"] if "ZBLANK" in columns else USUAL_BLANK if blank is None else blank
    tiles["ZSCALE"], tiles["ZZERO"] = 1, MARK - np.asarray(blank, float)
    with fits.open(BytesIO(changed), do_not_scale_image_data=True) as units:
        marked = units[number].data
    # A tile that could not be rounded holds floats, and comes out the same both times.
    return np.asarray((np.abs(marked - MARK) < MARK_TOLERANCE) & (marked != unpacked))
