"""The command that converts VTK grids and NumPy and MATLAB arrays, as a user meets it."""

import struct
import subprocess
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import pytest
import scipy.io
import xarray
from numpy.testing import assert_allclose
from vtkmodules import vtkCommonCore, vtkCommonDataModel, vtkIOLegacy, vtkIOXML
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
    save_vtk(name, grid, arrays, binary, cells)


def structured(points: Array) -> Any:
    grid, stored = vtkCommonDataModel.vtkStructuredGrid(), vtkCommonCore.vtkPoints()
    stored.SetData(numpy_to_vtk(points.swapaxes(0, 2).reshape(-1, 3).astype("f4"), deep=True))
    grid.SetDimensions(*points.shape[:3])
    grid.SetPoints(stored)
    return grid


def positions(axes: dict[str, Array]) -> Array:
    return np.stack(np.meshgrid(*axes.values(), indexing="ij"), -1)


def save_vtk(name: str, grid: Any, arrays: dict[str, Array], binary: bool = True,
             cells: bool = False) -> None:
    for label, values in arrays.items():
        array = numpy_to_vtk(values.swapaxes(0, 2).reshape(np.prod(values.shape[:3]), -1), True)
        array.SetName(label)
        (grid.GetCellData() if cells else grid.GetPointData()).AddArray(array)
    writer = {"vtk": vtkIOLegacy.vtkDataSetWriter, "vti": vtkIOXML.vtkXMLImageDataWriter,
              "vtr": vtkIOXML.vtkXMLRectilinearGridWriter,
              "vts": vtkIOXML.vtkXMLStructuredGridWriter}[name[-3:]]()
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


@pytest.mark.parametrize("name, binary, order", [
    ("a.vts", True, "xyz"), ("a.vts", True, "zxy"), ("a.vtk", False, "yxz"),
    ("a.vtk", True, "zyx")])
def test_structured_grid_is_converted_in_any_order(name: str, binary: bool, order: str) -> None:
    def stored(values: Array) -> Array:
        return np.asarray(np.einsum(f"xyzc->{order}c", values))

    grid = structured(stored(positions(UNEVEN) + 1e-9 * np.sin(B)))
    save_vtk(name, grid, {"B": stored(field(UNEVEN))}, binary)
    assert main([name]) == 0
    data = xarray.load_dataset("a.nc")
    assert_allclose(data.z, UNEVEN["z"][::-1])
    assert np.abs(data.Bz - (data.x * data.z + data.y)).max() < 1e-6

    centres = {axis: (x[1:] + x[:-1]) / 2 for axis, x in UNEVEN.items()}
    save_vtk(name, structured(stored(positions(UNEVEN))), {"B": stored(field(centres))}, binary,
             cells=True)
    assert_converted(name, centres)


@pytest.mark.parametrize("name", ["a.vts", "a.vtk"])
def test_labels_decide_the_order_of_components(name: str,
                                               capfd: pytest.CaptureFixture[str]) -> None:
    def write(*labels: str) -> None:
        grid = structured(positions(EVEN))
        save_vtk(name, grid, {"B": B[..., [2, 0, 1]]})
        for index, label in enumerate(labels):
            grid.GetPointData().GetArray("B").SetComponentName(index, label)
        save_vtk(name, grid, {})

    write("Br", "Bphi", "Bz")
    assert_refused(name, "labelled Br, Bphi, Bz", capfd)
    for labels in ("Bz", "B_x", "Y"), ("z_flux [T]", "x_flux [T]", "y_flux [T]"):
        write(*labels)
        assert_converted(name, EVEN)


@pytest.mark.parametrize("name, kind", [("a.npz", "U"), ("a.npz", "S"), ("a.mat", "U"),
                                        ("a.mat", "O")])
def test_list_of_labels_decides_the_order_of_components(name: str, kind: str,
                                                        capfd: pytest.CaptureFixture[str]) -> None:
    def write(*labels: str) -> None:
        arrays = {"B": np.moveaxis(B[..., [2, 0, 1]], -1, 0), "components": np.array(labels, kind),
                  **EVEN}
        if name == "a.npz":
            np.savez(name, **arrays)
        else:
            scipy.io.savemat(name, arrays)

    write("Br", "Bt", "Bp")
    assert_refused(name, "labelled Br, Bt, Bp", capfd)
    write("Bz", "Bx", "By")
    assert_converted(name, EVEN)


@pytest.mark.parametrize("sparse", [False, True])
def test_archive_may_hold_what_meshgrid_makes(sparse: bool) -> None:
    x, y, z = np.meshgrid(*UNEVEN.values(), sparse=sparse)
    np.savez("a.npz", X=x, Y=y, Z=z, B=field(UNEVEN).swapaxes(0, 1), title="A run")
    assert_converted("a.npz", UNEVEN)
    np.savez("a.npz", X=x, Y=y, Z=z, B=field(UNEVEN).transpose(3, 1, 0, 2))
    assert_converted("a.npz", UNEVEN)


@pytest.mark.parametrize("data, whole, incomplete", [
    ("PointData", [(1, 2), (2, 4)], [(1, 2)]), ("CellData", [(1, 3), (3, 4)], [(1, 2), (3, 4)])])
def test_pieces_must_cover_the_grid(data: str, whole: Any, incomplete: Any,
                                    capfd: pytest.CaptureFixture[str]) -> None:
    def write(pieces: list[tuple[int, int]]) -> None:
        text = '<VTKFile type="ImageData"><ImageData WholeExtent="1 4 0 2 0 0" Spacing="1 1 1">'
        for first, last in pieces:
            x = np.arange(first, last + 1.0)
            values = np.tile(x, 3) if data == "PointData" else np.tile(x[1:] - 0.5, 2)
            text += (f'<Piece Extent="{first} {last} 0 2 0 0"><{data}><DataArray type="Float64" '
                     f'Name="Bz" format="ascii">{" ".join(map(str, values))}</DataArray></{data}>'
                     "</Piece>")
        Path("a.vti").write_text(text + "</ImageData></VTKFile>")

    write(incomplete)
    assert_refused("a.vti", "cover only a part", capfd)
    write(whole)
    assert main(["a.vti"]) == 0
    plane = xarray.load_dataset("a.nc")
    assert np.abs(plane.Bz - plane.x).max() == 0


def test_blanked_point_of_a_structured_plane_is_missing() -> None:
    grid = structured(positions(EVEN)[:, :, :1].transpose(2, 1, 0, 3))
    grid.BlankPoint(1)
    save_vtk("a.vts", grid, {"image": B[:, :, :1, 2].T})
    assert main(["a.vts"]) == 0
    data = xarray.load_dataset("a.nc")
    assert np.argwhere(data.Bz.isnull().values).tolist() == [[1, 0]]
    assert np.abs(data.Bz - (data.x + data.y)).max() == 0


@pytest.mark.parametrize("shift", [0.01 * positions(EVEN)[..., ::-1], 0.01 * (B == B.max()),
                                   np.where(B == B.max(), np.nan, 0)])
def test_bent_structured_grid_is_refused(shift: Array, capfd: pytest.CaptureFixture[str]) -> None:
    save_vtk("a.vts", structured(positions(EVEN) + shift), {"B": B})
    assert_refused("a.vts", "is not rectilinear", capfd)


@pytest.mark.parametrize("settings", [{"oned_as": "column"}, {"do_compression": True}])
def test_matlab_arrays_and_structures_are_converted(settings: dict[str, Any]) -> None:
    variables = {"B": B.swapaxes(0, 1), "t": 1.5, "title": "A run", "none": [], **EVEN}
    for content in variables, {"run": variables}:
        scipy.io.savemat("a.mat", content, **settings)
        assert_converted("a.mat", EVEN)
    scipy.io.savemat("a.mat", {"old": {"B": B}, "new": {"B": 2 * B}, **EVEN}, **settings)
    assert_converted("a.mat --variables new.B", EVEN, scale=2)


@pytest.mark.parametrize("indexing", ["xy", "ij"])
def test_matlab_s_full_coordinates_tell_the_order_of_a_cube(indexing: Any) -> None:
    cube = {axis: x[:4] for axis, x in UNEVEN.items()}
    x, y, z = np.meshgrid(*cube.values(), indexing=indexing)
    parts = {"Bx": x + 10 * y, "By": y - z, "Bz": x * z + y}
    for arrays in parts, {"B": np.stack(list(parts.values()), -1)}:
        scipy.io.savemat("a.mat", {"X": x, "Y": y, "Z": z, **cube, **arrays})
        assert_converted("a.mat", cube)

    scipy.io.savemat("a.mat", {"X": x[..., 0], "Y": y[..., 0], "Bz": (x - 2 * y)[..., 0]},
                     format="4")
    assert main(["a.mat"]) == 0
    data = xarray.load_dataset("a.nc")
    assert np.abs(data.Bz - (data.x - 2 * data.y)).max() == 0


FULL = dict(zip("XYZ", np.moveaxis(positions(EVEN), -1, 0)))


@pytest.mark.parametrize("arrays, message", [
    ({"B": B[:4, :4, :4], **{axis: x[:4] for axis, x in EVEN.items()}}, "is not known"),
    ({"B": B, **FULL, "X": FULL["X"] + FULL["Y"] / 9}, "not the points of one rectilinear grid"),
    ({"B": B, "X": FULL["X"]}, "not the points of one rectilinear grid"),
    ({"Bz": B[:, :, :3, 2], "X": FULL["X"][..., 0], "Y": FULL["Y"][..., 0], "z": EVEN["z"][:3]},
     "not the points of one rectilinear grid"),
    ({"Bx": B, "By": B, "Bz": B, **FULL}, "are vectors, not the components of one"),
    ({"B": B[1:], **FULL}, "has the shape of X"),
    ({"B": B[:3, :3, :3], **{axis: x[:3, :3, :3] for axis, x in FULL.items()}}, "any axis of B"),
    ({"B": B, **EVEN, "X": 2 * EVEN["x"]}, "x and X could each be"),
    ({"B": 1j * B, **EVEN}, "does not hold real numbers"),
    ({"old": {"B": B}, "new": {"B": B}, **EVEN}, "from old.B, new.B")])
def test_unfit_matlab_file_is_refused(arrays: dict[str, Any], message: str,
                                      capfd: pytest.CaptureFixture[str]) -> None:
    scipy.io.savemat("a.mat", arrays)
    assert_refused("a.mat", message, capfd)


def test_matlab_s_hdf5_file_is_left_to_the_solver(capfd: pytest.CaptureFixture[str]) -> None:
    h5py.File("a.mat", "w", userblock_size=512).close()
    with open("a.mat", "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")
    assert_refused("a.mat", "version 7.3", capfd)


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
    ({"B": B, "x": B[..., 0]}, "", "not the points of one rectilinear grid"),
    ({"B": B, "x": 1j * EVEN["x"]}, "", "x must be a list of numbers"),
    ({"B": B, "b": B}, "", "B and b could each be"),
    ({"B": B, "bx": B, "by": B, "bz": B}, "", "B and bx by bz could each be"),
    ({"p": B, "q": B}, "", "choose with --variables from p, q"),
    ({"velocity": B, **EVEN}, "", "no array has a usual name"),
    ({"A": B, **EVEN}, "", "choose with --variables from A"),
    ({"Vorticity": B, **EVEN}, "", "choose with --variables from Vorticity"),
    ({"Bx": B[:, :, 0, 0], "x": EVEN["x"], "y": EVEN["y"]}, "", "choose with --variables from Bx"),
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
    ({"B": B, **EVEN}, "--flux subtract", "are for a magnetogram"),
    ({"B": B, **EVEN}, "--pixel-size 1", "is for a FITS image"),
    ({"B": B, **EVEN}, "-o a.npz", "must end in .nc"),
    ({"B": B, **EVEN}, "-o a.npz/b.nc", "cannot write")])
def test_unfit_arrays_are_refused(arrays: dict[str, Any], options: str, message: str,
                                  capfd: pytest.CaptureFixture[str]) -> None:
    np.savez("a.npz", **arrays)
    assert_refused(f"a.npz {options}", message, capfd)


@pytest.mark.parametrize("name, binary", [("a.vtk", False), ("a.vtk", True), ("a.vti", True),
                                          ("a.vtr", True), ("a.npy", True), ("a.npz", True),
                                          ("a.vts", True), ("a.mat", True)])
def test_damaged_file_is_refused(name: str, binary: bool,
                                 capfd: pytest.CaptureFixture[str]) -> None:
    assert_refused(name, "cannot read", capfd)
    np.save("a.npy", B)
    np.savez("a.npz", B=B, **EVEN)
    scipy.io.savemat("a.mat", {"B": B, **EVEN})
    if name == "a.vts":
        save_vtk(name, structured(positions(EVEN)), {"B": B})
    elif ".vt" in name:
        write_vtk(name, EVEN, {"B": B}, binary)
    whole = Path(name).read_bytes()
    for content, message in [(whole[:len(whole) * 4 // 5], "damaged"), (whole[:90], "damaged"),
                             (b"", "is empty"), (b"x, y, z\n1, 2, 3\n", "name says")]:
        Path(name).write_bytes(content)
        assert_refused(name, message, capfd)


def test_file_that_crashes_its_reader_is_refused() -> None:
    """SciPy looks up the type of an array's numbers in a table, without checking the index."""
    scipy.io.savemat("a.mat", {"B": B, **EVEN})
    doubles = struct.pack("=II", 9, B.nbytes)
    whole = Path("a.mat").read_bytes()
    assert whole.count(doubles) == 1
    Path("a.mat").write_bytes(whole.replace(doubles, struct.pack("=II", 0, B.nbytes)))
    done = subprocess.run([COMMAND, "a.mat"], capture_output=True, text=True)
    assert done.returncode == 2 and "damaged" in done.stderr and done.stderr.count("\n") == 1
    assert not list(Path().glob("*.nc"))


def test_other_kinds_of_vtk_data_are_refused(capfd: pytest.CaptureFixture[str]) -> None:
    Path("a.vtk").write_text("# vtk DataFile Version 3.0\n\nASCII\nDATASET POLYDATA\n"
                             "POINTS 1 float\n0 0 0\n")
    assert_refused("a.vtk", "holds a PolyData", capfd)
    assert_refused("a.vtu", "Resample", capfd)
    assert_refused("a.h5", "needs no conversion", capfd)


def test_command_runs_and_reports_missing_values() -> None:
    np.savez("a.npz", B=np.where(B == B.max(), np.nan, B), **EVEN)
    done = subprocess.run([COMMAND, "a.npz"], capture_output=True, text=True, check=True)
    assert "z: 6 points from 1 to 6\nMissing values: 6" in done.stdout
    assert xarray.load_dataset("a.nc").Bx.isnull().sum() == 6
