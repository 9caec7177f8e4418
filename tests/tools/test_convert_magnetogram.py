"""FITS magnetograms, their blank pixels and their flux, through the converting command."""

import gzip
import re
import sys
from pathlib import Path
from typing import Any, Optional

import numpy as np
import pytest
import xarray
from astropy.io import fits
from numpy.testing import assert_allclose

from helicity_plot import MapStyle, open_run, squashing_map
from helicity_plot.commands.convert_command import main
from program import ROOT
from synthetic_run import Array

Capture = pytest.CaptureFixture[str]

NX, NY = 14, 8
COLUMN, ROW = np.meshgrid(np.arange(NX) - (NX - 1) / 2, np.arange(NY) - (NY - 1) / 2)
RAMP = 30 * COLUMN - 7 * ROW + 12
SHARP = {"CTYPE1": "CRLN-CEA", "CTYPE2": "CRLT-CEA", "CUNIT1": "degree", "CUNIT2": "degree",
         "CDELT1": 0.03, "CDELT2": 0.03, "CRPIX1": (NX + 1) / 2, "CRPIX2": (NY + 1) / 2,
         "CRVAL1": 120.0, "CRVAL2": 20.0, "CROTA2": 0.0, "RSUN_REF": 6.96e8, "DSUN_OBS": 1.5e11,
         "BUNIT": "Mx/cm^2"}
PIXEL = 696 * np.radians(0.03)
DISC = {"CTYPE1": "HPLN-TAN", "CTYPE2": "HPLT-TAN", "CUNIT1": "arcsec", "CUNIT2": "arcsec",
        "CDELT1": 0.5, "CDELT2": 0.5}
DISC_PIXEL = (150_000 - 696) * np.radians(0.5 / 3600)


@pytest.fixture(autouse=True)
def in_scratch(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)


def write(stored: Array = RAMP, name: str = "a.fits", compression: Optional[str] = None,
          checksum: bool = False, **changes: Any) -> None:
    """Stores the numbers as they are. A keyword that is None is left out."""
    cards = {key: value for key, value in {**SHARP, **changes}.items() if value is not None}
    if compression:
        fits.HDUList([fits.PrimaryHDU(), fits.CompImageHDU(stored, compression_type=compression)]
                     ).writeto(name, overwrite=True)
    else:
        fits.writeto(name, stored, overwrite=True)
    with fits.open(name, "update", disable_image_compression=True, checksum=checksum) as units:
        units[-1].header.update(cards)


def write_packed(values: Array, kind: Any = np.int32, zero: int = 0, **settings: Any) -> None:
    """As SHARP's are: tenths of a gauss in integers, with the lowest for a blank."""
    blank = int(np.iinfo(kind).min)
    write(np.where(np.isnan(values), blank, np.rint((values - zero) * 10)).astype(kind),
          BSCALE=0.1, BZERO=zero, BLANK=blank, **settings)


def converted(command: str = "a.fits") -> xarray.DataArray:
    assert main(command.split()) == 0
    data = xarray.load_dataset("a.nc")
    assert list(data) == ["Bz"] and data.Bz.dims == ("y", "x")
    return data.Bz


def assert_ramp(bz: xarray.DataArray, dx: float = PIXEL, dy: float = PIXEL) -> None:
    assert_allclose(bz.x, abs(dx) * COLUMN[0])
    assert_allclose(bz.y, abs(dy) * ROW[:, 0])
    assert_allclose(bz, -7 * bz.y / dy + 30 * bz.x / dx + 12, atol=1e-6)


def assert_refused(command: str, message: str, capfd: Capture) -> None:
    assert main(command.split()) == 2
    error = capfd.readouterr().err
    assert message in error and error.count("\n") == 1
    assert not list(Path().glob("*.nc"))


@pytest.mark.parametrize("compression, kind, zero", [
    ("RICE_1", np.int32, 0), ("GZIP_1", np.int16, 100), (None, np.int16, -50)])
def test_packed_image_with_blanks_is_converted(compression: Optional[str], kind: Any, zero: int,
                                               capfd: Capture) -> None:
    values = RAMP.copy()
    values[2:5, 3:7] = values[6, 11] = np.nan
    write_packed(values, kind, zero, compression=compression, checksum=True)
    assert_refused("a.fits", f"13 of 112, the first at x = {-3.5 * PIXEL:g}, y = {-1.5 * PIXEL:g}",
                   capfd)
    assert_allclose(converted("a.fits --blank keep"), values)
    assert_allclose(converted("a.fits --blank zero --scale 2"), 2 * np.nan_to_num(values))
    assert_ramp(converted("a.fits --blank interpolate"))


@pytest.mark.parametrize("kind", [np.float32, np.float64])
def test_compressed_floats_keep_their_blanks(kind: Any) -> None:
    values = np.where(RAMP > 200, np.nan, RAMP + np.sin(COLUMN ** 3))
    values[0, 0], values[5] = np.nan, 1000
    write(values.astype(kind), compression="RICE_1")
    # The compression rounds floats to a part of their noise.
    assert_allclose(converted("a.fits --blank keep"), values, atol=0.5)


@pytest.mark.parametrize("bits, scale", [(-32, 0.5), (32, 1)])
def test_blanks_that_only_the_tiles_declare_are_found(bits: int, scale: float) -> None:
    """Laid out as fpack does it, with a tile for each row."""
    blank = -2147483647
    stored = np.where(RAMP > 200, blank, 2 * RAMP).astype(">i4")
    columns = [fits.Column("COMPRESSED_DATA", "1PB", array=[
        np.frombuffer(gzip.compress(row.tobytes()), np.uint8) for row in stored])]
    if bits < 0:
        columns += [fits.Column("ZSCALE", "1D", array=[scale] * NY),
                    fits.Column("ZZERO", "1D", array=[0.0] * NY)]
    fits.BinTableHDU.from_columns(columns, fits.Header({
        "ZIMAGE": True, "ZCMPTYPE": "GZIP_1", "ZBITPIX": bits, "ZNAXIS": 2, "ZNAXIS1": NX,
        "ZNAXIS2": NY, "ZTILE1": NX, "ZTILE2": 1, "ZBLANK": blank, **SHARP})).writeto("a.fits")
    assert_allclose(converted("a.fits --blank keep"),
                    np.where(RAMP > 200, np.nan, 2 * scale * RAMP))


def test_interpolation_is_exact_for_a_harmonic_field_on_oblong_pixels() -> None:
    x, y = COLUMN, 3 * ROW
    np.savez("a.npz", bz=np.where(np.hypot(COLUMN, ROW) < 3, np.nan, x * x - y * y),
             x=x[0], y=y[:, 0])
    assert_allclose(converted("a.npz --blank interpolate"), x * x - y * y, atol=1e-10)


def test_packed_file_and_extra_axis_are_converted() -> None:
    write(RAMP[None])
    Path("a.FITS.gz").write_bytes(gzip.compress(Path("a.fits").read_bytes()))
    assert_ramp(converted("a.FITS.gz"))


COSINE = np.cos(np.radians(30))


@pytest.mark.parametrize("changes, dx, dy", [
    ({"RSUN_REF": None, "CUNIT1": None, "CUNIT2": None}, PIXEL, PIXEL),
    ({"RSUN_REF": 3.48e8, "CDELT2": 0.06}, PIXEL / 2, PIXEL),
    ({"CDELT1": -0.03}, -PIXEL, PIXEL),
    ({"PC2_2": -1.0}, PIXEL, -PIXEL),
    ({"CDELT1": None, "CDELT2": None, "CD1_1": 0.018, "CD2_1": 0.024, "CD1_2": -0.048,
      "CD2_2": 0.036}, PIXEL, 2 * PIXEL),
    ({"PC1_1": 0.0, "PC1_2": 1.0, "PC2_1": 1.0, "PC2_2": 0.0}, -PIXEL, PIXEL),
    # Cut from a larger map, at a latitude of 30°.
    ({"CRPIX2": 4.5 - np.degrees(0.5) / 0.03}, PIXEL * COSINE, PIXEL / COSINE),
    ({"CRPIX2": 4.5 - 1000, "CTYPE1": "HGLN-CAR", "CTYPE2": "HGLT-CAR"}, PIXEL * COSINE, PIXEL),
    ({"CUNIT1": "km", "CUNIT2": "Mm", "CDELT1": 360.0, "CDELT2": 0.5}, 0.36, 0.5),
    ({**DISC, "CROTA2": 180.0}, -DISC_PIXEL, -DISC_PIXEL),
    ({**DISC, "DSUN_OBS": None, "RSUN_OBS": 3600 * np.degrees(np.arcsin(696 / 150_000))},
     DISC_PIXEL, DISC_PIXEL)])
def test_header_gives_the_pixels(changes: dict[str, Any], dx: float, dy: float) -> None:
    write(**changes)
    assert_ramp(converted(), dx, dy)


def test_view_of_the_disc_is_reported(capfd: Capture) -> None:
    write(**DISC, CRVAL1=0.6 * 3600 * np.degrees(696 / 150_000) - 0.25 * NX, CRVAL2=0.0)
    converted()
    assert "foreshortened by up to 20.0%" in capfd.readouterr().out


def test_options_replace_the_header_s_size() -> None:
    write(CUNIT1="pixel", CDELT1=-1.0, CDELT2=None)
    assert_ramp(converted("a.fits --pixel-size 0.1"), -0.1, 0.1)
    assert_ramp(converted("a.fits --bounds -13 13 -3.5 3.5"), 2, 1)


def test_flux_is_reported_and_balanced(capfd: Capture) -> None:
    # Equal areas of 3 and of -1, and two rows of zero.
    values = np.where(COLUMN > 0, 3.0, -1.0) * (np.abs(ROW) < 3)
    write(values)
    assert_allclose(converted(), values)
    assert "net flux is 50.00% of" in capfd.readouterr().out
    assert_allclose(converted("a.fits --flux subtract"), values - 0.75)
    assert_allclose(converted("a.fits --flux scale"), 2 * np.sign(values))
    write(np.where(values == 0, np.nan, values))
    assert_allclose(converted("a.fits --flux subtract --blank keep")[1:-1],
                    2 * np.sign(values[1:-1]))


def test_flux_is_weighted_by_area() -> None:
    # The pixels are 1, 2 and 3 wide.
    np.savez("a.npz", bz=[[6.0, 0, 0]] * 2, x=[0, 1, 4], y=[0, 1])
    assert_allclose(converted("a.npz --flux subtract"), [[5, -1, -1]] * 2)


@pytest.mark.parametrize("changes, options, message", [
    ({"CDELT2": None}, "", "lacks the keyword CDELT2; give the pixels' size with --pixel-size"),
    ({"CDELT1": "nan"}, "", "CDELT1 in a.fits is 'nan', not a number"),
    ({"CDELT1": 0.0}, "", "have no area"),
    ({"PC1_2": 0.1}, "", "not at right angles"),
    ({"CUNIT2": "Sine Latitude"}, "", "'degree' and 'Sine Latitude'"),
    ({"CTYPE1": None, "CTYPE2": None}, "", "do not say what length"),
    ({"CTYPE1": "CRLT-CEA", "CTYPE2": "CRLN-CEA"}, "", "do not say what length"),
    ({"CDELT1": 360 / NX}, "", "more than a hemisphere"),
    ({"CRPIX2": -5000.0}, "", "beyond the pole"),
    ({"RSUN_REF": 0.0}, "", "RSUN_REF in a.fits is not positive"),
    ({**DISC, "DSUN_OBS": None}, "", "lacks the keyword DSUN_OBS"),
    ({**DISC, "DSUN_OBS": 1.0}, "", "inside the Sun"),
    ({**DISC, "CRVAL1": 960.0}, "", "beyond the Sun's limb"),
    ({"BUNIT": "DN/s"}, "", "'DN/s', which is not known as a unit of the magnetic field"),
    ({"DRMS_ID": "hmi.sharp_cea_720s:1:Bt"}, "", "the segment Bt"),
    ({"stored": np.stack([RAMP] * 3)}, "", "14 × 8 × 3 pixels"),
    ({"stored": np.where(RAMP > 0, -32768, 1).astype(np.int16)}, "", "no keyword BLANK"),
    ({"stored": RAMP * np.nan}, "--blank zero", "no values at all"),
    ({"stored": np.abs(RAMP)}, "--flux scale", "needs both polarities"),
    ({}, "--axes xy", "its own order of axes"),
    ({}, "--field velocity", "only a magnetogram"),
    ({}, "--pixel-size 1 --bounds 0 1 0 1", "does not go with --bounds")])
def test_unfit_image_is_refused(changes: dict[str, Any], options: str, message: str,
                                capfd: Capture) -> None:
    write(**changes)
    assert_refused(f"a.fits {options}", message, capfd)


def test_other_segment_is_converted_only_on_request(capfd: Capture) -> None:
    write(name="hmi.Bp.fits")
    assert_refused("hmi.Bp.fits", "all the same, give --variables 0", capfd)
    assert_ramp(converted("hmi.Bp.fits --variables 0 -o a.nc"))


def test_one_of_several_images_must_be_named(capfd: Capture) -> None:
    fits.PrimaryHDU().writeto("a.fits")
    assert_refused("a.fits", "holds no image", capfd)
    fits.append("a.fits", 0 * RAMP)
    fits.append("a.fits", RAMP, fits.Header({**SHARP, "EXTNAME": "BR"}))
    assert_refused("a.fits", "the images 1, BR; choose", capfd)
    assert_refused("a.fits --variables Bz", "no image 'Bz'; choose from 1, BR", capfd)
    assert_refused("a.fits --variables 1 BR", "name one image", capfd)
    assert_ramp(converted("a.fits --variables BR"))


@pytest.mark.parametrize("compression", [None, "RICE_1"])
def test_damaged_file_is_refused(compression: Optional[str], capfd: Capture) -> None:
    write_packed(RAMP, compression=compression, checksum=True)
    whole = Path("a.fits").read_bytes()
    data = len(whole) - 2880
    for content, message in [
            (whole[:data + 100], "ends before its data"), (whole[:data - 1000], "damaged"),
            (whole[:data + 100] + b"\x55" + whole[data + 101:], "checksum"),
            (gzip.compress(whole)[:-30], "damaged"), (b"<html>", "name says"),
            (re.sub(rb"(CDELT1  = +0)\.03", rb"\1..3", whole), "CDELT1")]:
        Path("a.fits").write_bytes(content)
        assert_refused("a.fits", message, capfd)


@pytest.mark.parametrize("segment", ["bitmap", "conf_disambig"])
def test_mask_without_a_unit_is_refused(segment: str, capfd: Capture) -> None:
    write(name=f"a.{segment}.fits", BUNIT=None)
    assert_refused(f"a.{segment}.fits", f"holds the segment {segment}", capfd)


def test_centre_may_be_given_without_a_reference_pixel(capfd: Capture) -> None:
    """At 0.6 of the way to the limb, lengths appear 0.8 times as long."""
    limb = np.degrees(696 / 150_000) * 3600
    write(**{**DISC, "CDELT1": 0.01, "CDELT2": 0.01}, CRVAL1=None, CRVAL2=None, XCEN=0.6 * limb,
          YCEN=0)
    converted()
    assert "foreshortened by up to 20.0%" in capfd.readouterr().out


def test_missing_package_is_named(capfd: Capture, monkeypatch: pytest.MonkeyPatch) -> None:
    write()
    monkeypatch.setitem(sys.modules, "astropy.io.fits", None)
    assert_refused("a.fits", "python3-astropy", capfd)


def test_manual_s_example_gives_the_potential_field(run: Any) -> None:
    """Bz = sin kx on the floor of a closed box falls with height as sinh k(h - z)."""
    manual = (ROOT / "doc" / "converting.md").read_text(encoding="utf-8")
    Path("region.prm").write_text(manual.split("```")[1])
    command = re.findall(r"contrib/convert_field (hmi.*)", manual)[0].split()
    a, b, h = 127, 72, 100
    k = np.pi / (2 * a)
    values = (1000 * np.sin(k * PIXEL * (np.arange(700) - 349.5)) + 150
              + np.random.default_rng(0).normal(0, 10, (400, 700)))
    values[30:40, 50:60] = np.nan
    write_packed(values, name=command[0], compression="RICE_1", CRPIX1=350.5, CRPIX2=200.5)
    assert main(command) == 0
    result = run(Path("region.prm").resolve(), {"Mesh/Cells": "6, 2, 4"})
    assert result["magnetic_energy"][0] == pytest.approx(a * b / (k * np.tanh(k * h)), rel=2e-3)
    # Each line ends at the mirror image of its start, so Q has its least value.
    q = squashing_map(open_run(result.directory).snapshot(), MapStyle(pixels=8)).table()["q"]
    assert np.nanmedian(q) == pytest.approx(2, abs=0.01)
