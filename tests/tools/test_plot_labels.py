"""What the axes, titles and colour bars of the pictures say."""

from pathlib import Path
from typing import Any

import numpy as np
import pytest
from numpy.testing import assert_allclose

import helicity_plot as plot
from helicity_plot.base.figures import WholeValues
from synthetic_run import unit_cube, write_run

STYLE = plot.MapStyle(pixels=6)
# Each with the labels of its colour bars.
PICTURES = {
    "lines": (lambda s: plot.lines_figure(s, plot.LineStyle(count=2)),
              ["Magnetic field, magnitude"]),
    "scalar": (lambda s: plot.slice_figure(s, "pressure"), ["Pressure"]),
    "component": (lambda s: plot.slice_figure(s, "velocity", component=0),
                  ["Velocity, x component"]),
    "profile": (lambda s: plot.profile_figure(plot.compute_profile(s, axis=0, field="pressure")),
                []),
    "poincare": (lambda s: plot.poincare_figure(s, plot.poincare_section(s, None, None, 2, 2)), []),
    "spectra": (lambda s: plot.spectra_figure(plot.compute_spectra(s)), []),
    "transform": (lambda s: plot.transform_figure(plot.rotational_transform(s, 2, 2)), []),
    "twist": (lambda s: plot.map_figure(plot.twist_map(s, STYLE)), ["Twist number, in turns"])}


def make_run(directory: Path, model: str) -> plot.Run:
    """Its coordinates and values vary little beside their size, which invites an offset."""
    write_run(directory, unit_cube(2, 1) + [20000, 0, 0], {
        "magnetic_field": lambda x, y, z: [0.5 - y, x - 20000.5, 1],
        "velocity": lambda x, y, z: [1e-9 * y, 0, 0],
        "pressure": lambda x, y, z: [x]}, times=[0, 2], periodic="x, y, z")
    with (directory / "parameters.prm").open("a") as file:
        file.write(f"subsection Physics\n  set Model = {model}\nend\n")
    (directory / "diagnostics.csv").write_text("time,energy,energy_defect\n" + "".join(
        f"{step},{146 + 1e-3 * step},{1e-15 * (step > 0)}\n" for step in range(3)))
    return plot.open_run(directory)


def assert_ticks_show_their_values(figure: Any) -> None:
    figure.draw_without_rendering()
    for axis in (axis for axes in figure.axes if axes.axison for axis in (axes.xaxis, axes.yaxis)):
        assert not axis.get_offset_text().get_text()
        ticks = axis.get_majorticklocs()
        if axis.get_scale() == "linear" and len(ticks) > 1:
            shown = [float(label.get_text().replace("−", "-")) for label in axis.get_ticklabels()]
            assert_allclose(shown, ticks, rtol=0, atol=1e-3 * (ticks[1] - ticks[0]))


@pytest.mark.parametrize("name", PICTURES)
def test_picture_names_its_quantity_and_step(tmp_path: Path, name: str) -> None:
    draw, labels = PICTURES[name]
    figure = draw(make_run(tmp_path, "relaxation").snapshot())
    assert [axes.get_ylabel() for axes in figure.axes if axes.get_label() == "<colorbar>"] == labels
    titles = [text.get_text() for text in figure.texts] + [figure.axes[0].get_title()]
    assert "at step 2" in " ".join(titles)
    assert_ticks_show_their_values(figure)


def test_history_of_a_relaxation_counts_steps(tmp_path: Path) -> None:
    relaxed, timed = (make_run(tmp_path / model, model) for model in ("relaxation", "mhd"))
    assert timed.snapshot().moment == "t = 2"
    for runs, label in ([timed], "t"), ([timed, relaxed], "t or step"), ([relaxed], "step"):
        figure = plot.history_figure(runs, ["energy", "energy_defect"])
        assert [axes.get_xlabel() for axes in figure.axes] == [label, label]
    assert_ticks_show_their_values(figure)
    assert not (figure.axes[0].get_xticks() % 1).any()
    assert figure.axes[0].get_xlim() == figure.axes[1].get_xlim()

    (timed.directory / "parameters.prm").unlink()
    assert plot.history_figure([timed], ["energy"]).axes[0].get_xlabel() == "t"


@pytest.mark.parametrize("ticks, labels", [
    ([-0.25, 1e-17, 0.25], "−0.25 0 0.25"), ([1e-8, 1.5e-8], "1.0e−8 1.5e−8"),
    ([0, 2e7], "0 2e7"), (1 + 1e-7 * np.arange(2), "1.0000000 1.0000001"), ([3], "3")])
def test_ticks_have_the_digits_that_they_need(ticks: Any, labels: str) -> None:
    assert WholeValues().format_ticks(ticks) == labels.split()
