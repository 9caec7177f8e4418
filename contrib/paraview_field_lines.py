"""Opens a helicity_mhd run in ParaView, with its field lines as tubes.

    pvbatch paraview_field_lines.py DIR --picture lines.png
    HELICITY_MHD_RUN=DIR paraview --script=paraview_field_lines.py
"""

import argparse
import math
import os
import sys
from pathlib import Path
from typing import Any, NoReturn

from paraview import simple

# A fraction of the range of strengths, then its red, green and blue. ParaView's own colour maps
# change their names between versions, and their dark ends vanish on its grey background.
COLOURS = [0.0, 0.35, 0.6, 1.0,
           0.35, 0.85, 0.45, 0.85,
           0.7, 1.0, 0.6, 0.3,
           1.0, 1.0, 1.0, 0.55]


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="paraview_field_lines.py",
                                     description="Opens a run with its field lines as tubes.")
    add = parser.add_argument
    # The graphical program passes no arguments on to a script.
    add("run", nargs="?", type=Path, default=os.environ.get("HELICITY_MHD_RUN", "output"),
        metavar="DIR", help="the output directory (default: $HELICITY_MHD_RUN, or output)")
    add("--picture", type=Path, metavar="FILE.png", help="save a picture")
    add("--field", default="magnetic_field", help="any vector field (default: %(default)s)")
    add("--time", type=float, default=math.inf, help="the nearest snapshot (default: the newest)")
    add("--count", type=int, default=30, help="number of seeds (default: %(default)s)")
    options = parser.parse_args(getattr(sys, "argv", [])[1:])
    if options.count < 1:
        parser.error("--count must be at least 1")
    if math.isnan(options.time):
        parser.error("--time must be a number")
    if options.picture and not (options.picture.suffix == ".png"
                                and options.picture.parent.is_dir()):
        parser.error(f"{options.picture} must be a .png file in an existing directory")
    if not (options.run / "solution.pvd").is_file():
        parser.error(f"there is no {options.run / 'solution.pvd'}")
    return options


def open_run(directory: Path, time: float) -> tuple[Any, float]:
    """The reader, and the time of its snapshot nearest to `time`."""
    run = simple.PVDReader(registrationName="Run", FileName=str(directory / "solution.pvd"))
    scene = simple.GetAnimationScene()
    scene.UpdateAnimationUsingDataTimeSteps()
    times: list[float] = list(scene.TimeKeeper.TimestepValues) or [0]
    time = min(times, key=lambda t: abs(t - min(max(time, times[0]), times[-1])))
    scene.AnimationTime = time
    run.UpdatePipeline(time)
    return run, time


def make_tubes(run: Any, field: str, count: int, time: float) -> Any:
    bounds = run.GetDataInformation().GetBounds()
    diagonal = math.dist(bounds[::2], bounds[1::2])

    # Seeds go where the field is strong, which suits a torus or a knot as well as a box.
    centres = simple.CellCenters(Input=simple.PointDatatoCellData(Input=run), VertexCells=1)
    strength = simple.Calculator(Input=centres, ResultArrayName="strength",
                                 Function=f"mag({field})")
    strength.UpdatePipeline(time)
    strongest = strength.PointData["strength"].GetRange()[1]
    strong = simple.Threshold(registrationName="Strong field", Input=strength,
                              Scalars=["POINTS", "strength"], LowerThreshold=0.3 * strongest,
                              UpperThreshold=1e30)
    seeds = simple.MaskPoints(registrationName="Seeds", Input=strong, OnRatio=1,
                              MaximumNumberofPoints=count, RandomSampling=1,
                              RandomSamplingMode="Random Sampling")

    # Cells share no points, so the tracer cannot walk from one to its neighbour.
    lines = simple.StreamTracerWithCustomSource(
        registrationName="Field lines", Input=run, SeedSource=seeds, Vectors=["POINTS", field],
        InterpolatorType="Interpolator with Cell Locator", IntegratorType="Runge-Kutta 4",
        InitialStepLength=0.1, MaximumStreamlineLength=1.5 * diagonal, ComputeVorticity=0)
    return simple.Tube(registrationName="Tubes", Input=lines, Radius=0.004 * diagonal,
                       NumberofSides=12)


def show(run: Any, tubes: Any, field: str, time: float) -> Any:
    view = simple.GetActiveViewOrCreate("RenderView")
    view.ViewTime = time
    simple.Show(run, view).SetRepresentationType("Outline")
    display = simple.Show(tubes, view)
    simple.ColorBy(display, ("POINTS", field, "Magnitude"))
    colours = simple.GetColorTransferFunction(field)
    colours.ColorSpace, colours.RGBPoints = "Lab", COLOURS
    display.RescaleTransferFunctionToDataRange(False, True)
    display.SetScalarBarVisibility(view, True)
    display.Specular = 0.4
    simple.Render(view)
    view.CameraFocalPoint = [0, 0, 0]
    view.CameraPosition = [0.52, -0.74, 0.42]
    view.CameraViewUp = [0, 0, 1]
    simple.ResetCamera(view)
    return view


def refuse(message: str) -> NoReturn:
    print(message, file=sys.stderr)
    sys.exit(2)


def main() -> None:
    options = parse_options()
    run, time = open_run(options.run.resolve(), options.time)
    vectors = [array.GetName() for array in run.PointData if array.GetNumberOfComponents() == 3]
    if not vectors:
        refuse(f"the snapshot of {options.run} at time {time:g} is missing or damaged")
    if options.field not in vectors:
        refuse(f"{options.run} has no vector field '{options.field}'; "
               f"choose from {', '.join(vectors)}")
    if run.PointData[options.field].GetRange(-1)[1] == 0:
        refuse(f"{options.field} is zero everywhere at time {time:g}, so it has no lines")
    view = show(run, make_tubes(run, options.field, options.count, time), options.field, time)
    if options.picture:
        simple.SaveScreenshot(str(options.picture), view, ImageResolution=[1200, 1000],
                              FontScaling="Do not scale fonts")


main()
