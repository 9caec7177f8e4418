"""The files of an output directory other than its tables."""

from xml.etree import ElementTree


def snapshots(directory):
    """The times and paths that solution.pvd lists."""
    return [(float(entry.get("timestep")), directory / entry.get("file"))
            for entry in ElementTree.parse(directory / "solution.pvd").iter("DataSet")]


def snapshot_times(directory):
    return [time for time, _ in snapshots(directory)]


def read_snapshot(path):
    """The VTK grid, its points and its fields by name."""
    # VTK takes long to load, and few tests need it.
    from vtkmodules.util.numpy_support import vtk_to_numpy
    from vtkmodules.vtkIOXML import vtkXMLPUnstructuredGridReader

    reader = vtkXMLPUnstructuredGridReader()
    reader.SetFileName(str(path))
    reader.Update()
    grid = reader.GetOutput()
    data = grid.GetPointData()
    fields = {data.GetArrayName(k): vtk_to_numpy(data.GetArray(k))
              for k in range(data.GetNumberOfArrays())}
    return grid, vtk_to_numpy(grid.GetPoints().GetData()), fields


def checkpoint_steps(directory):
    paths = directory.glob("checkpoint-[0-9]*.bin")
    return sorted(int(path.stem.split("-")[1]) for path in paths)


def rows_written(directory):
    table = directory / "diagnostics.csv"
    return max(0, table.read_bytes().count(b"\n") - 1) if table.exists() else 0


def contents(directory):
    """Every file but the lock, to show that nothing has changed."""
    return {str(path.relative_to(directory)): path.read_bytes()
            for path in directory.rglob("*") if path.is_file() and path.name != ".lock"}
