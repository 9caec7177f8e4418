"""Runs in ParaView's own Python, and saves what ParaView sees as a NumPy archive.

    pvpython inside_paraview.py RESULT.npz snapshots DIR PLACES.npy
    pvpython inside_paraview.py RESULT.npz script SCRIPT [ARGUMENT...]
"""

import runpy
import sys

import numpy as np
from paraview import servermanager, simple
from vtkmodules.util.numpy_support import vtk_to_numpy


def points_and_fields(source, prefix=""):
    data = servermanager.Fetch(source)
    fields = data.GetPointData()
    return {prefix + name: vtk_to_numpy(array).copy() for name, array in [
        ("points", data.GetPoints().GetData()),
        *((fields.GetArrayName(k), fields.GetArray(k)) for k in range(fields.GetNumberOfArrays()))]}


def snapshots(directory, places):
    """Each array has the time as its first axis. ParaView interpolates the fields at `places`."""
    run = simple.OpenDataFile(f"{directory}/solution.pvd")
    # With the tolerance that ParaView computes, it misses most places in curved cells.
    probes = simple.ResampleWithDataset(
        SourceDataArrays=run, ComputeTolerance=0, Tolerance=1e-4,
        DestinationMesh=simple.PolyPointSource(Points=np.load(places).ravel().tolist()))
    seen = []
    for time in simple.GetTimeKeeper().TimestepValues:
        probes.UpdatePipeline(time)
        seen.append({"time": time, "cells": run.GetDataInformation().GetNumberOfCells(),
                     **points_and_fields(run), **points_and_fields(probes, "probed_")})
    return {name: np.array([entry[name] for entry in seen]) for name in seen[0]}


def script(*command):
    """The field lines that the script leaves in ParaView's pipeline."""
    sys.argv = list(command)
    runpy.run_path(command[0], run_name="__main__")
    source = simple.FindSource("Field lines")
    lines = servermanager.Fetch(source).GetLines()
    return {"order": vtk_to_numpy(lines.GetConnectivityArray()).copy(),
            "starts": vtk_to_numpy(lines.GetOffsetsArray()).copy(), **points_and_fields(source)}


if __name__ == "__main__":
    result, task, *arguments = sys.argv[1:]
    np.savez(result, **{"snapshots": snapshots, "script": script}[task](*arguments))
