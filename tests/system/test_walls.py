"""What closed walls keep, and the input that they refuse."""

import numpy as np
import pytest

from cases import DOMAINS, adaptive, cube, degree, initial, reynolds, steps, tangle
from checks import assert_balanced, assert_conserved, assert_one_error, assert_same_rows
from meshes import QUADRILATERAL, from_file, gmsh_text, hexahedral_cube
from scenarios import assert_adapts_and_conserves
from wall_flows import BALL, IN_BALL, SLIP


@pytest.mark.parametrize("p", [1, 2, 4])
def test_the_slip_ball_keeps_all_three_invariants(run, p):
    result = run(None, BALL | SLIP | IN_BALL | degree(p) | steps(8) | {"Mesh/Refinements": 2 // p})
    assert_conserved(result)
    assert not result["wall_cross_helicity"].any()


def test_slip_walls_keep_them_through_twenty_changes_of_mesh(run):
    assert_adapts_and_conserves(run(None, adaptive("ball") | {"Mesh/Radius": 1} | SLIP | IN_BALL
                                    | steps(22)))


def test_the_relative_helicity_of_a_threading_field_is_kept(run):
    result = run(None, adaptive("box") | SLIP | degree(2) | steps(4), ranks=2)
    assert_balanced(result)
    np.testing.assert_allclose(result["magnetic_helicity"], result["magnetic_helicity"][0],
                               rtol=1e-11)


def test_a_weak_wave_on_a_line_tied_field(run):
    result = run(None, degree(4) | steps(10, 0.05) | initial("1e-11*sin(pi*z); 0; 0", "0; 0; 1") | {
        "Mesh/Cells": "1, 1, 4", "Mesh/Periodic directions": "x, y", "Walls/No-slip": "all",
        "Time stepping/Integrator": "gauss4"})
    np.testing.assert_allclose(result["kinetic_energy"] / 0.25e-22,
                               np.cos(np.pi * result["time"])**2, atol=1e-5)


def test_the_surfaces_of_a_file_are_walls_like_those_of_the_box(run, tmp_path):
    """The two ends are one physical surface in two pieces, and the sides are in none."""
    points, elements = hexahedral_cube(3)
    ends = [(QUADRILATERAL, [np.ravel_multi_index((i + a, j + b, k), (4, 4, 4))
                             for a, b in ((0, 0), (1, 0), (1, 1), (0, 1))])
            for i in range(3) for j in range(3) for k in (0, 3)]
    text = gmsh_text(points, ends + elements).replace(f" {QUADRILATERAL} 2 0 1 ", " 3 2 7 1 ")
    common = tangle() | degree(2) | reynolds(20, 30) | steps(2) | SLIP
    for kind in ("", "{}"):
        def walls(name):
            return {"Walls/No-slip": name, "Walls/Pseudo-vacuum": kind.format(name)}

        in_file = run(None, common | from_file(tmp_path / "cube.msh", text) | walls("7"), ranks=2)
        assert_same_rows(in_file, run(None, common | cube(3) | walls("z_min, z_max")), 1e-11)


def test_grading_sets_the_widths_of_the_cells(run):
    """A uniform flow's CFL step shows the narrowest: widths of 1, 3, 9, 3 and 1 seventeenths."""
    result = run(None, initial("1 + 0*x; 0; 0", "0; 0; 0") | steps(1, 1) | {
        "Mesh/Cells": "5, 1, 1", "Mesh/Grading": "9, 1, 1", "Mesh/Periodic directions": "x, y, z",
        "Time stepping/CFL number": 17.001 / 4})
    assert result["step_size"][1] == 0.25


@pytest.mark.parametrize("settings, words", [
    ({"Walls/Slip": "top"}, ["Walls/Slip", "'top'", "'x_min', 'x_max'"]),
    ({"Walls/Slip": "x_min", "Walls/Moving": "x_min"}, ["'x_min' is named twice"]),
    ({"Walls/Slip": "all", "Walls/No-slip": "all"}, ["'all' is named twice"]),
    ({"Walls/Slip": "x_min", "Mesh/Periodic directions": "x"}, ["'x_min' is periodic"]),
    ({"Walls/Pseudo-vacuum": "x_min"}, ["'x_min' is an open wall"]),
    ({"Walls/Moving": "z_max", "Walls/Velocity": "1; 0; t"}, ["through the wall 'z_max'"]),
    (BALL | {"Walls/Moving": "all", "Walls/Velocity": "1; 0; 0"}, ["through the wall 'surface'"]),
    ({"Walls/Slip": "z_min"} | initial("0; 0; 0", "0; 0; 1"), ["net flux of 1 into"]),
    (SLIP | {"Discretization/Scheme": "edge field"}, ["Walls/Slip", "only the conservative"]),
    ({"Mesh/Grading": "2, 1, 1"}, ["at least 3 cells along x"]),
    ({"Diagnostics/Probes": "far: 2, 0, 0"}, ["'far' lies outside"])])
def test_validation_finds_bad_walls(run, settings, words):
    assert_one_error(run(None, cube(2) | settings, flags=["--validate"], status=2), *words)


def test_a_wall_cannot_be_closed_on_resume(run):
    run(None, DOMAINS["box"] | steps(1), output="out")
    result = run(None, DOMAINS["box"] | SLIP, output="out", flags=["--resume"], status=2)
    assert_one_error(result, "Cannot resume", "Walls/Slip")
