"""The size of a magnetogram's pixels on the Sun, from its FITS header."""

import re
from typing import Optional

import numpy as np

from ..base.arrays import Array, lengths
from ..base.errors import InputError
from .fits_header import Header

MEGAMETRES = {"cm": 1e-8, "m": 1e-6, "km": 1e-3, "Mm": 1.0}
RADIANS = {"rad": 1.0, **dict.fromkeys(["deg", "degree", "degrees"], np.pi / 180),
           "arcmin": np.pi / 10800, **dict.fromkeys(["arcsec", "arcsecs"], np.pi / 648000)}
# In metres, for a header without RSUN_REF. It is the value that SHARP's headers have.
SOLAR_RADIUS = 6.96e8
# The cosine of the angle between rows and columns that a matrix with few digits may show.
GREATEST_SKEW = 1e-3
# In radians. A map of more than a hemisphere is synoptic, and no box stands on it.
WIDEST_MAP = np.pi

# CTYPE1 and CTYPE2, joined by a space.
ON_THE_SURFACE = re.compile(r"(CR|HG)LN-(CEA|CAR) \1LT-\2")
ON_THE_SKY = re.compile(r"HPLN-TAN HPLT-TAN|SOLAR[-_]?X SOLAR[-_]?Y")


def pixel_steps(header: Header, counts: Array,
                pixel_size: Optional[float]) -> tuple[Array, list[str]]:
    """The steps in x and y from one pixel to the next, and notes on how they were found."""
    if pixel_size is not None:
        signs, notes = _orientation(header, _matrix(header, unknown_step=1))
        return signs * pixel_size, notes
    try:
        matrix = _matrix(header)
        signs, notes = _orientation(header, matrix)
        sizes, remarks = _sizes(header, matrix, counts)
    except InputError as error:
        raise InputError(f"{error}; give the pixels' size with --pixel-size") from None
    return signs * sizes, [f"Lengths are in Mm, and a pixel is {sizes[0]:.6g} by {sizes[1]:.6g}.",
                           *notes, *remarks]


def _matrix(header: Header, unknown_step: Optional[float] = None) -> Array:
    """What a step along a row, and one along a column, add to the header's two coordinates."""
    def entries(prefix: str, defaults: Array) -> Array:
        return np.array([[header.number(f"{prefix}{i + 1}_{j + 1}", defaults[i, j])
                          for j in range(2)] for i in range(2)])

    def has_matrix(prefix: str) -> bool:
        return any(header.has(f"{prefix}{i}_{j}") for i in (1, 2) for j in (1, 2))

    if has_matrix("CD") and not has_matrix("PC"):
        return entries("CD", np.zeros((2, 2)))
    steps = np.diag([header.number(f"CDELT{axis}", unknown_step) or unknown_step or 0
                     for axis in (1, 2)])
    if has_matrix("PC"):
        return np.asarray(steps @ entries("PC", np.eye(2)))
    angle = np.radians(header.number("CROTA2", 0))
    return np.asarray([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]] @ steps)


def _orientation(header: Header, matrix: Array) -> tuple[Array, list[str]]:
    """A turned image stays so, but a mirrored one would have the wrong sign of helicity."""
    if not np.linalg.det(matrix):
        raise InputError(f"the pixels of {header.path} have no area, by its header")
    signs = np.where(np.diag(matrix) < 0, -1.0, 1.0)
    if np.linalg.det(matrix * signs) < 0:
        signs[0] *= -1
    notes = [f"The order of the pixels along {axis} is reversed, as the header asks."
             for axis, sign in zip("xy", signs) if sign < 0]
    along_x = signs[0] * matrix[:, 0]
    if angle := round(float(np.degrees(np.arctan2(along_x[1], along_x[0]))), 2):
        notes.append(f"The x axis follows the image's rows, at {angle:g}° to the header's axis.")
    return signs, notes


def _sizes(header: Header, matrix: Array, counts: Array) -> tuple[Array, list[str]]:
    """In Mm."""
    kinds = f"{header.text('CTYPE1')} {header.text('CTYPE2')}".upper()
    units = [header.text("CUNIT1"), header.text("CUNIT2")]
    if all(unit in MEGAMETRES for unit in units):
        return _sides(header, np.diag([MEGAMETRES[unit] for unit in units]) @ matrix), []

    surface = ON_THE_SURFACE.fullmatch(kinds)
    # The standard says that longitudes and latitudes are in degrees by default.
    angles = [unit.lower() or ("deg" if surface else "") for unit in units]
    if not all(angle in RADIANS for angle in angles):
        raise InputError(f"CUNIT1 and CUNIT2 in {header.path} are '{units[0]}' and '{units[1]}', "
                         "which are neither both lengths nor both angles")
    to_radians = np.diag([RADIANS[angle] for angle in angles])
    matrix = to_radians @ matrix
    # From the reference pixel to the image's centre.
    shift = matrix @ [middle - header.number(f"CRPIX{axis}", middle)
                      for axis, middle in zip((1, 2), (counts + 1) / 2)]
    if surface:
        return _on_the_surface(header, matrix, counts, shift[1], surface[2]), []
    if ON_THE_SKY.fullmatch(kinds):
        # Older instruments give the image's centre instead of a reference pixel.
        if header.has("XCEN") and not header.has("CRVAL1"):
            centre = to_radians @ [header.number("XCEN"), header.number("YCEN")]
            return _on_the_sky(header, matrix, counts, centre)
        reference = to_radians @ [header.number(f"CRVAL{axis}", 0) for axis in (1, 2)]
        return _on_the_sky(header, matrix, counts, reference + shift)
    raise InputError(f"CTYPE1 and CTYPE2 in {header.path} are '{header.text('CTYPE1')}' and "
                     f"'{header.text('CTYPE2')}', which do not say what length an angle spans")


def _sides(header: Header, matrix: Array) -> Array:
    sides = lengths(matrix.T)
    if abs(matrix[:, 0] @ matrix[:, 1]) > GREATEST_SKEW * sides.prod():
        raise InputError(f"the rows and columns of {header.path} are not at right angles")
    return sides


def _on_the_surface(header: Header, matrix: Array, counts: Array, height: float,
                    projection: str) -> Array:
    """The sides at the image's centre, which is `height` above the projection's equator."""
    if (lengths(matrix.T) * counts).max() > WIDEST_MAP:
        raise InputError(f"{header.path} spans more than a hemisphere, so it is no flat patch")
    equal_area = projection == "CEA"
    stretch = header.number("PV2_1", 1) if equal_area else 1
    if not 0 < stretch <= 1 or abs(stretch * height) >= (1 if equal_area else np.pi / 2):
        raise InputError(f"CRPIX2 or PV2_1 puts the centre of {header.path} beyond the pole")
    cosine = np.cos(np.arcsin(stretch * height) if equal_area else height)
    to_arcs = np.diag([cosine, stretch / cosine if equal_area else 1])
    return _sides(header, to_arcs @ matrix) * _solar_radius(header)


def _on_the_sky(header: Header, matrix: Array, counts: Array,
                centre: Array) -> tuple[Array, list[str]]:
    """The sides that the pixels would have at the centre of the Sun's disc."""
    radius = _solar_radius(header)
    if header.has("DSUN_OBS") or not header.has("RSUN_OBS"):
        distance = header.number("DSUN_OBS") * MEGAMETRES["m"]
    else:
        sine = np.sin(header.number("RSUN_OBS") * RADIANS["arcsec"])
        distance = radius / sine if sine else 0
    if distance <= radius:
        raise InputError(f"DSUN_OBS or RSUN_OBS in {header.path} puts the observer inside the Sun")
    corners = centre + np.array([[1, 1], [1, -1], [-1, 1], [-1, -1]]) * counts / 2 @ matrix.T
    reach = lengths(corners).max() * distance / radius
    if reach >= 1:
        raise InputError(f"{header.path} reaches beyond the Sun's limb, so it is no flat patch")
    return _sides(header, matrix) * (distance - radius), [
        "Warning: the image is a view of the disc, not a map of the surface. Its lengths are "
        f"foreshortened by up to {1 - np.sqrt(1 - reach ** 2):.1%}, and its values are not "
        "corrected for the line of sight."]


def _solar_radius(header: Header) -> float:
    """In Mm."""
    radius = header.number("RSUN_REF", SOLAR_RADIUS)
    if radius <= 0:
        raise InputError(f"RSUN_REF in {header.path} is not positive")
    return radius * MEGAMETRES["m"]
