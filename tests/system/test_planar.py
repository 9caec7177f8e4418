"""One layer of cells holds no mode that varies across it, and several hold the true ones."""

import numpy as np
import pytest

from cases import KINEMATIC, ROUGH, adapt, degree, initial, refine_where, reynolds, steps
from checks import adaptations
from outputs import read_snapshot, snapshots
from physics import GAUSS4
from relaxations import arcade, limit

CLOSED = {"Mesh/Periodic directions": "x, y, z"}
UNSPLIT = {"Time stepping/Maximum halvings": 0}
INVARIANTS = ("kinetic_energy", "magnetic_energy", "magnetic_helicity", "cross_helicity")
PLANAR = "The run is planar"


def slab(thickness, axis=2):
    """A vortex with all three components, which does not depend on the coordinate `axis`."""
    def turned(items):
        return items[2 - axis:] + items[:2 - axis]

    a, b = "xyz"[(axis + 1) % 3], "xyz"[(axis + 2) % 3]
    return CLOSED | {
        "Mesh/Upper corner": ", ".join(turned(["2*pi", "2*pi", str(thickness)])),
        "Mesh/Cells": ", ".join(turned(["4", "4", "1"])), "Time stepping/CFL number": 0.3,
        "Time stepping/Step size": 1, "Time stepping/End time": 0.3} | initial(
        "; ".join(turned([f"-sin({b})", f"sin({a})", f"0.5*cos({a})"])),
        "; ".join(turned([f"-sin({b})", f"sin(2*{a})", f"1 + cos({b})"])))


@pytest.mark.parametrize("axis, ranks, settings", [
    (2, 2, degree(2)),
    (0, 1, degree(3) | GAUSS4 | reynolds(20, 1e-3)),
    (1, 3, degree(1) | {"Mesh/Refinements": 1}),
    (0, 3, degree(2) | adapt("field jumps", levels=2) | {"Mesh/Adaptivity/Maximum cells": 200}),
    (2, 1, degree(2) | refine_where("sin(x + 20*t) - 0.5")),
    (2, 1, degree(2) | {"Mesh/Periodic directions": "z", "Discretization/Scheme": "edge field"})])
def test_any_thickness_of_a_planar_box(run, axis, ranks, settings):
    thick = run(None, slab(0.01, axis) | settings | UNSPLIT, ranks=ranks)
    thin = run(None, slab(1e-5, axis) | settings | UNSPLIT, ranks=ranks)
    assert PLANAR in thin.stdout
    assert thin["step_size"].tolist() == thick["step_size"].tolist()
    assert thin["nonlinear_iterations"].sum() <= 1.5 * thick["nonlinear_iterations"].sum()
    for name in INVARIANTS:
        np.testing.assert_allclose(thin[name] / 1e-3, thick[name], rtol=1e-11,
                                   atol=1e-10 * thick["total_energy"][0], err_msg=name)


def test_a_thin_box_that_is_not_planar_keeps_its_true_derivatives(run):
    """The wave decays at its own rate, also after a resume without the formula that started it."""
    box = CLOSED | degree(4) | GAUSS4 | reynolds(1e5, "inf") | {
        "Mesh/Upper corner": "1, 1, 0.01", "Mesh/Cells": "1, 1, 4"}
    run(None, box | initial("sin(200*pi*z); 0; 0", "0; 0; 0") | steps(3), output="out")
    result = run(None, box | steps(6), output="out", flags=["--resume"])
    decay = np.exp(-2 * (200 * np.pi)**2 / 1e5 * result["time"])
    np.testing.assert_allclose(result["kinetic_energy"], 0.0025 * decay, rtol=5e-6)


def rolls(height, cells):
    """Roberts's flow, which amplifies a field only if that varies along z, and slowly enough."""
    return CLOSED | KINEMATIC | degree(2) | reynolds("inf", 3) | steps(1200, 0.25) | initial(
        "sin(y); sin(x); cos(x) - cos(y)", "sin(y); cos(x); 0") | {
        "Mesh/Upper corner": f"2*pi, 2*pi, {height}", "Mesh/Cells": cells,
        "Output/Time between snapshots": "inf"}


@pytest.mark.parametrize("settings, is_planar, ranks", [
    (rolls(0.5, "4, 4, 8"), False, 1), (rolls(0.5, "4, 4, 8"), False, 3),
    (rolls(0.5, "4, 4, 8") | ROUGH, False, 1),
    (rolls(0.5, "2, 2, 1") | {"Mesh/Refinements": 1}, False, 1),
    (rolls(0.5, "4, 4, 1"), True, 1), (rolls("4*pi", "4, 4, 1"), True, 3)])
def test_round_off_starts_no_false_dynamo(run, settings, is_planar, ranks):
    """The field decays at the rate 1/Rm, to the 0.8% that four cells leave."""
    result = run(None, settings, ranks=ranks)
    assert (PLANAR in result.stdout) == is_planar
    assert result["growth_rate"][-1] == pytest.approx(-1 / 3, rel=0.01)
    assert result["magnetic_energy"][-1] < 1e-20 * result["magnetic_energy"][0]


def test_round_off_starts_a_true_dynamo(run):
    """The rate is that of a field that is given the right wave from the start."""
    tall = rolls("4*pi", "4, 4, 4")
    seeded = run(None, tall | steps(400, 0.25)
                 | {"Initial conditions/Magnetic field": "cos(z/2); sin(z/2) + cos(z/2); 0"})
    assert seeded["growth_rate"][-1] > 0.05
    assert run(None, tall | steps(1600, 0.25))["growth_rate"][-1] == pytest.approx(
        seeded["growth_rate"][-1], rel=1e-6)


@pytest.mark.parametrize("settings", [
    slab(0.3, 1) | degree(3) | refine_where("sin(x + 20*t) - 0.5"),
    arcade(4) | limit(10) | {"Output/Time between snapshots": 0}], ids=["mhd", "relaxation"])
def test_nothing_varies_across_one_layer(run, settings):
    result = run(None, settings, ranks=2)
    assert bool(adaptations(result)) == ("Mesh/Adaptivity/Indicator" in settings)
    _, points, fields = read_snapshot(snapshots(result.directory)[-1][1])
    # Cells differ at their common faces, so each is taken by itself.
    for places, values in zip(*(a.reshape(-1, 64, 3) for a in (points, fields["magnetic_field"]))):
        behind = np.all(np.abs(places[:, None, ::2] - places[None, :, ::2]) < 1e-5, axis=2)
        assert behind.sum() == 4 * 64
        assert np.abs(values[:, None] - values[None, :])[behind].max() < 1e-6 * np.abs(values).max()


def test_a_planar_run_can_be_kicked_out_of_its_plane(run):
    """The field crosses the walls, so its potential field must fit the true derivatives too."""
    tied = arcade(3) | steps(2, 1e-3) | {"Physics/Model": "mhd",
                                         "Mesh/Upper corner": "pi/2, 0.1, 3"}
    planar = run(None, tied)
    kicked = run(None, tied | {"Initial conditions/Earlier run": planar.directory,
                               "Initial conditions/Velocity": "1e-3*sin(20*pi*y); 0; 0"})
    assert PLANAR in planar.stdout and PLANAR not in kicked.stdout
    for name in "magnetic_energy", "magnetic_helicity":
        assert kicked[name][0] == pytest.approx(planar[name][-1], rel=1e-11)
