"""The command that converts VTK grids and NumPy arrays, as a user meets it."""

import subprocess
from pathlib import Path
from typing import Any

import numpy as np
import pytest
import xarray
from numpy.testing import assert_allclose
from vtkmodules import vtkCommonDataModel, vtkIOLegacy, vtkIOXML
from vtkmodules.util.numpy_support import numpy_to_vtk

from helicity_plot.commands.convert_command import main
from synthetic_run import Array

COMMAND = Path(__file__).resolve().parents[2] / "contrib" / "convert_field"
EVEN = {"x": np.linspace(-1, 2, 4), "y": np.linspace(0, 2, 5), "z": np.linspace(1, 6, 6)}
UNEVEN = {"x": EVEN["x"] ** 3, "y": EVEN["y"], "z": EVEN["z"][::-1] ** 2}
BOUNDS = "--bounds -1 2 0 2 1 6"


def field(axes: dict[str, Array]) -> Array:
    """As (x, y, z, component)."""
    x, y, z = np.meshgrid(*(axes[name] for name in "xyz"), indexing="ij")
    return np.stack([x + 10 * y, y - z, x * z + y], -1)


B = field(EVEN)


@pytest.fixture(autouse=True)
def in_scratch(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)


def assert_converted(command: str, axes: dict[str, Array], symbol: str = "B",
                     scale: float = 1) -> None:
    assert main([*command.split(), "-o", "out.nc"]) == 0
    data = xarray.load_dataset("out.nc")
    rising = {name: np.sort(x) for name, x in axes.items()}
    for index, name in enumerate("xyz"):
        assert_allclose(data[name], rising[name])
        assert data[symbol + name].dims == ("z", "y", "x")
        assert_allclose(data[symbol + name].T, scale * field(rising)[..., index], atol=1e-5)


def assert_refused(command: str, message: str, capfd: pytest.CaptureFixture[str]) -> None:
    assert main(command.split()) == 2
    error = capfd.readouterr().err
    assert message in error and error.count("\n") == 1
    assert not list(Path().glob("*.nc"))


def write_vtk(name: str, axes: dict[str, Array], arrays: dict[str, Array], binary: bool = True,
              cells: bool = False) -> None:
    if axes is UNEVEN or name.endswith(".vtr"):
        grid = vtkCommonDataModel.vtkRectilinearGrid()
        grid.SetDimensions(*map(len, axes.values()))
        for axis, x in axes.items():
            getattr(grid, f"Set{axis.upper()}Coordinates")(numpy_to_vtk(x, deep=True))
    else:
        grid = vtkCommonDataModel.vtkImageData()
        # The first point is not the origin.
        grid.SetExtent(2, len(axes["x"]) + 1, 0, len(axes["y"]) - 1, 0, len(axes["z"]) - 1)
        grid.SetOrigin(-3, 0, 1)
        grid.SetSpacing(1, 0.5, 1)
    for label, values in arrays.items():
        array = numpy_to_vtk(values.swapaxes(0, 2).reshape(np.prod(values.shape[:3]), -1), True)
        array.SetName(label)
        (grid.GetCellData() if cells else grid.GetPointData()).AddArray(array)
    writer = {"vtk": vtkIOLegacy.vtkDataSetWriter, "vti": vtkIOXML.vtkXMLImageDataWriter,
              "vtr": vtkIOXML.vtkXMLRectilinearGridWriter}[name[-3:]]()
    if binary and name.endswith(".vtk"):
        writer.SetFileTypeToBinary()
    writer.SetFileName(name)
    writer.SetInputData(grid)
    writer.Write()


@pytest.mark.parametrize("name, axes, binary", [
    ("a.vtk", EVEN, False), ("a.vtk", UNEVEN, True), ("a.vti", EVEN, True),
    ("a.vtr", UNEVEN, True)])
def test_vtk_grid_is_converted(name: str, axes: dict[str, Array], binary: bool) -> None:
    values = field(axes)
    write_vtk(name, axes, {"density": values[..., 0], "Magnetic_Field": values,
                           **{f"v{k + 1}": 2 * values[..., k] for k in range(3)}}, binary)
    assert_converted(name, axes)
    assert_converted(f"{name} --field velocity --scale 3", axes, "u", 6)
    assert_converted(f"{name} --variables v1 v2 v3", axes, "B", 2)


def test_cell_data_lies_at_the_centres() -> None:
    centres = {name: (x[1:] + x[:-1]) / 2 for name, x in EVEN.items()}
    write_vtk("a.vti", EVEN, {"b": field(centres)}, cells=True)
    assert_converted("a.vti", centres)


@pytest.mark.parametrize("order, axes", [("xyzc", "xyz"), ("czyx", "zyx"), ("ycxz", "ycxz")])
def test_array_is_converted_in_any_order(order: str, axes: str) -> None:
    np.save("a.npy", np.einsum(f"xyzc->{order}", B).astype(">f4"))
    assert_converted(f"a.npy --axes {axes} {BOUNDS}", EVEN)


def test_archive_s_coordinates_tell_the_order() -> None:
    values = field(UNEVEN).transpose(3, 1, 2, 0)
    np.savez_compressed("a.npz", BX=values[0], By=values[1], b_z=values[2], rho=values[0], **UNEVEN)
    assert_converted("a.npz", UNEVEN)


@pytest.mark.parametrize("command", ["a.npy --axes xy --bounds -1 2 0 2", "a.npz", "a.vti"])
def test_magnetogram_is_converted(command: str) -> None:
    np.save("a.npy", B[:, :, 0, 2])
    np.savez("a.npz", bz=B[:, :, 0, 2].T, x=EVEN["x"], y=EVEN["y"])
    write_vtk("a.vti", {**EVEN, "z": EVEN["z"][:1]}, {"B": B[:, :, :1]})
    assert main(command.split()) == 0
    data = xarray.load_dataset("a.nc")
    assert list(data) == ["Bz"] and data.Bz.dims == ("y", "x")
    assert_allclose(data.Bz, data.y + data.x)


@pytest.mark.parametrize("arrays, options, message", [
    ({"B": B}, BOUNDS, "order of the axes of an array of 4 × 5 × 6 × 3 values is not known"),
    ({"B": B[:3]}, f"--axes xyz {BOUNDS}", "is not known"),
    ({"B": B}, "--axes xyz", "no coordinate z; give --bounds"),
    ({"B": B}, "--axes xyz --bounds 0 1", "needs 6 numbers"),
    ({"B": B}, "--axes xyz --bounds 0 1 0 0 0 1", "y must be finite, and only rise"),
    ({"B": B, **EVEN}, "--axes zyx", "do not fit"),
    ({"B": B[1:], **EVEN}, "", "neither a field in space nor a plane with the file's coordinates"),
    ({"B": B, "x": B[..., 0]}, "", "x must be a list of numbers"),
    ({"B": B, "b": B}, "", "B and b could each be"),
    ({"B": B, "bx": B, "by": B, "bz": B}, "", "B and bx by bz could each be"),
    ({"p": B, "q": B}, "", "choose with --variables from p, q"),
    ({"velocity": B, **EVEN}, "", "no array has a usual name"),
    (EVEN, "", "holds no field"),
    ({"B": B}, "--variables C", "no array 'C'; choose from B"),
    ({"B": B}, "--variables B B", "name one array of vectors, three"),
    ({"bx": B, "by": B, "bz": B[0]}, "", "differ in their shapes"),
    ({"Bz": B[..., 2], **EVEN}, "", "needs all three"),
    ({"B": 1j * B}, "", "does not hold real numbers"),
    ({"B": np.array([None])}, "", "holds more than numbers"),
    ({"B": B + np.inf, **EVEN}, "", "infinite values"),
    ({"B": B[:1]}, f"--axes xyz {BOUNDS}", "fewer than 2 points along x"),
    ({"u": B[:, :, 0]}, "--field velocity --axes xyc", "only a magnetogram"),
    ({"B": B, **EVEN}, "-o a.npz", "must end in .nc"),
    ({"B": B, **EVEN}, "-o a.npz/b.nc", "cannot write")])
def test_unfit_arrays_are_refused(arrays: dict[str, Any], options: str, message: str,
                                  capfd: pytest.CaptureFixture[str]) -> None:
    np.savez("a.npz", **arrays)
    assert_refused(f"a.npz {options}", message, capfd)


@pytest.mark.parametrize("name, binary", [("a.vtk", False), ("a.vtk", True), ("a.vti", True),
                                          ("a.vtr", True), ("a.npy", True), ("a.npz", True)])
def test_damaged_file_is_refused(name: str, binary: bool,
                                 capfd: pytest.CaptureFixture[str]) -> None:
    assert_refused(name, "cannot read", capfd)
    np.save("a.npy", B)
    np.savez("a.npz", B=B, **EVEN)
    if ".vt" in name:
        write_vtk(name, EVEN, {"B": B}, binary)
    whole = Path(name).read_bytes()
    for content, message in [(whole[:len(whole) * 4 // 5], "damaged"), (whole[:90], "damaged"),
                             (b"", "is empty"), (b"x, y, z\n1, 2, 3\n", "name says")]:
        Path(name).write_bytes(content)
        assert_refused(name, message, capfd)


def test_other_kinds_of_vtk_data_are_refused(capfd: pytest.CaptureFixture[str]) -> None:
    Path("a.vtk").write_text("# vtk DataFile Version 3.0\n\nASCII\nDATASET POLYDATA\n"
                             "POINTS 1 float\n0 0 0\n")
    assert_refused("a.vtk", "holds a PolyData", capfd)
    assert_refused("a.vtu", "Resample", capfd)


def test_command_runs_and_reports_missing_values() -> None:
    np.savez("a.npz", B=np.where(B == B.max(), np.nan, B), **EVEN)
    done = subprocess.run([COMMAND, "a.npz"], capture_output=True, text=True, check=True)
    assert "z: 6 points from 1 to 6\nMissing values: 6" in done.stdout
    assert xarray.load_dataset("a.nc").Bx.isnull().sum() == 6
