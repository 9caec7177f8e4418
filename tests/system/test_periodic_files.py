"""Mesh files with periodic sides, prisms and curved elements, with the other features."""

import numpy as np
import pytest

from cases import degree, initial, moving_refinement, reynolds, steps, tangle
from checks import (adaptations, assert_balanced, assert_conserved, assert_one_error,
                    assert_same_rows)
from grids import relative_error, scalars, write_netcdf
from meshes import (QUADRILATERAL, bulging_cube, from_file, from_gmsh, gmsh_text, hexahedral_cube,
                    periodic_section)
from wall_flows import SLIP

# With a net flux in every direction, and a mean flow.
WAVES = initial("0.2 + sin(2*pi*z); sin(2*pi*x) + cos(2*pi*z); cos(2*pi*y)",
                "0.3 + cos(2*pi*y) + sin(2*pi*z); cos(2*pi*z) - 0.5; 1 + sin(2*pi*(x + y))")
AT_A_CORNER = moving_refinement(0.15, 0.2, 0.4)
EARLIER = "Initial conditions/Earlier run"


@pytest.mark.parametrize("cells, axes, ranks, settings", [
    (4, "xyz", 1, degree(2)),
    (1, "xyz", 1, degree(3)),
    (2, "xyz", 3, degree(3) | AT_A_CORNER),
    (2, "xz", 2, degree(2) | SLIP | {"Mesh/Refinements": 1}),
    (3, "y", 1, degree(2) | SLIP | reynolds(20, 30) | {"Walls/Pseudo-vacuum": "all"}),
])
def test_a_periodic_cube_of_turned_cells_is_the_box(run, tmp_path, cells, axes, ranks, settings):
    points, elements = hexahedral_cube(cells)
    text = gmsh_text(points, elements) + periodic_section(points, axes)
    common = WAVES | steps(2) | settings
    box = {"Mesh/Cells": f"{cells}, {cells}, {cells}", "Mesh/Periodic directions": ", ".join(axes)}
    assert_same_rows(run(None, common | from_file(tmp_path / "cube.msh", text), ranks=ranks),
                     run(None, common | box), 1e-11)


def test_a_duct_in_each_format_is_the_box(run):
    common = tangle() | degree(2) | reynolds(20, 30) | steps(2)
    box = run(None, common | {
        "Mesh/Cells": "3, 2, 2", "Mesh/Upper corner": "2, 1, 1", "Mesh/Periodic directions": "x",
        "Walls/No-slip": "z_min", "Walls/Slip": "y_min, y_max, z_max",
        "Walls/Pseudo-vacuum": "z_max"})
    for name, ranks in [("22", 1), ("22_binary", 3), ("40", 1), ("41", 1), ("41_binary", 1)]:
        walls = {"Walls/No-slip": "floor", "Walls/Slip": "sides, lid", "Walls/Pseudo-vacuum": "lid"}
        assert_same_rows(run(None, common | from_gmsh(f"duct_{name}") | walls, ranks=ranks),
                         box, 1e-11)


def test_a_periodic_surface_is_no_wall(run):
    result = run(None, from_gmsh("duct_41") | {"Walls/Slip": "ends"}, status=2)
    assert_one_error(result, "'ends' is periodic")


def test_periodic_tetrahedra_adapt_and_resume_on_other_ranks(run):
    settings = from_gmsh("tetrahedra") | WAVES | degree(2) | moving_refinement(0.15, 0.2, 0.3)
    unbroken = run(None, settings | steps(3, 0.005))
    assert len(adaptations(unbroken)) >= 2
    assert_conserved(unbroken, div_b=1e-11)
    run(None, settings | steps(1, 0.005), output="out")
    resumed = run(None, settings | steps(3, 0.005), ranks=3, output="out", flags=["--resume"])
    assert_same_rows(resumed, unbroken, 1e-11)


@pytest.mark.parametrize("name, walls", [("tetrahedra", {}), ("layers", SLIP)])
def test_a_uniform_field_is_held_exactly(run, name, walls):
    """It goes round the periodic directions, and through the layers from wall to wall."""
    result = run(None, from_gmsh(name) | walls | initial("0; 0; 0", "1; 2; 3") | degree(2)
                 | steps(1))
    np.testing.assert_allclose(result["magnetic_energy"], 7, rtol=1e-11)
    assert result["kinetic_energy"][-1] < 1e-23


def test_prisms_beside_tetrahedra_balance_between_closed_walls(run):
    assert_balanced(run(None, from_gmsh("layers") | WAVES | degree(2) | reynolds(20, 30) | steps(2)
                        | {"Walls/No-slip": "floor", "Walls/Slip": "lid"}))


@pytest.mark.parametrize("p, refinements, tolerance", [(2, 0, 1e-7), (2, 1, 1e-7), (1, 2, 2e-3)])
def test_refinement_keeps_the_curvature(run, p, refinements, tolerance):
    """The energy of a uniform flow is the volume, of which the corners alone miss a tenth."""
    result = run(None, from_gmsh("pipe") | SLIP | initial("0; 0; 1", "0; 0; 0") | degree(p)
                 | steps(0) | {"Mesh/Refinements": refinements})
    half = np.pi / 8
    volume = 1.5 * 8 * np.sin(half) * (np.cos(half) + 4 / 3 * (1 - np.cos(half)))
    np.testing.assert_allclose(2 * result["kinetic_energy"][0], volume, rtol=tolerance)


def test_a_grid_of_one_period_covers_a_periodic_file(run, tmp_path):
    flow = "1; 0; sin(pi*x)"
    axes = {"x": np.arange(30) / 15, "y": [0, 1], "z": [0, 1]}
    path = write_netcdf(tmp_path / "u.nc", scalars(flow, axes, names="uvw"), axes)
    settings = (from_gmsh("duct_41") | degree(3) | steps(0)
                | {"Walls/Slip": "sides", "Verification/Exact velocity": flow})
    result = run(None, settings | {"Initial conditions/Velocity file": path})
    assert "The mesh file is periodic along (2, 0, 0)." in result.stdout
    expected = run(None, settings | initial(flow, "0; 0; 0"))
    assert relative_error(result, "u") == pytest.approx(relative_error(expected, "u"), abs=2e-7)


def test_a_checkpoint_keeps_the_shape_of_its_elements(run, tmp_path):
    """Release 0.1 took elements by their corners, so it wrote what the straight file gives here."""
    def on(bulge, count, output, **options):
        mesh = from_file(tmp_path / "cube.msh", gmsh_text(*bulging_cube(bulge)))
        return run(None, mesh | tangle() | degree(3) | steps(count), output=output,
                   flags=["--resume"], **options)

    on(0, 1, "straight")
    assert "curvature is ignored" in on(0.1, 2, "straight").stdout
    assert_same_rows(on(0.1, 3, "straight"), on(0, 3, "unbroken straight"), 1e-11)
    on(0.1, 1, "curved")
    assert_one_error(on(0.2, 2, "curved", status=2), "not that of the checkpoint")
    assert_same_rows(on(0.1, 2, "curved"), on(0.1, 2, "unbroken curved"), 1e-11)


def test_an_earlier_run_keeps_the_shape_of_its_elements(run, tmp_path):
    def on(bulge, earlier="", **options):
        mesh = from_file(tmp_path / "cube.msh", gmsh_text(*bulging_cube(bulge)))
        return run(None, mesh | tangle() | degree(3) | steps(1) | {EARLIER: earlier}, **options)

    for bulge in 0, 0.1:
        first = on(bulge)
        second = on(0.1, first.directory)
        assert ("curvature is ignored" in second.stdout) == (bulge == 0)
        for name in "kinetic_energy", "magnetic_energy", "magnetic_helicity":
            assert second[name][0] == pytest.approx(first[name][-1], rel=1e-11)
    assert_one_error(on(0.2, first.directory, status=2), EARLIER, "not that of the checkpoint")


def test_walls_of_a_checkpoint_do_not_turn_periodic(run, tmp_path):
    """Release 0.1 ignored the section."""
    points, elements = hexahedral_cube(2)
    path, text = tmp_path / "cube.msh", gmsh_text(points, elements)
    first = run(None, from_file(path, text) | tangle() | steps(1), output="out")
    periodic = from_file(path, text + periodic_section(points, "x")) | tangle() | steps(2)
    for result in (run(None, periodic, output="out", flags=["--resume"], status=2),
                   run(None, periodic | {EARLIER: first.directory}, status=2)):
        assert_one_error(result, "Remove its $Periodic section")


@pytest.mark.parametrize("name, warns", [("periodic_0_l", True), ("non-periodic", False)])
def test_a_side_that_is_periodic_only_by_its_name_gets_a_warning(run, tmp_path, name, warns):
    points, elements = hexahedral_cube(1)
    text = gmsh_text(points, [*elements, (QUADRILATERAL, [0, 1, 3, 2])])
    text = text.replace("\n2 3 2 0 1 ", "\n2 3 2 7 1 ").replace(
        "$Nodes", f'$PhysicalNames\n1\n2 7 "{name}"\n$EndPhysicalNames\n$Nodes')
    result = run(None, steps(0) | from_file(tmp_path / "cube.msh", text) | {"Walls/Slip": name})
    assert (f"{name} of the mesh file are periodic only by their names" in result.stdout) == warns
