"""Mesh files and curved domains."""

import numpy as np
import pytest

from cases import DOMAINS, cube, degree, initial, steps, tangle
from checks import assert_conserved, assert_matches_reference, assert_one_error
from meshes import (CORNERS, HEXAHEDRON, PYRAMID, QUADRILATERAL, TETRAHEDRON, from_file,
                    gmsh_text, hexahedral_cube, reference_cube, tetrahedral_cube)
from program import DATA
from scenarios import alfven_order


@pytest.mark.parametrize("turned_in_space, ranks", [(False, 2), (True, 1)])
@pytest.mark.parametrize("case", ["helical_box", "helical_box_resistive", "helical_box_cubic"])
def test_a_cube_of_turned_cells_gives_the_first_step_of_the_box(run, tmp_path, case,
                                                                turned_in_space, ranks):
    settings = reference_cube(tmp_path / "cube.msh", case, turned_in_space) | steps(1, 0.002)
    assert_matches_reference(run(case, settings, ranks=ranks), case, last_step=1)


@pytest.mark.parametrize("mesh, p, warns", [
    (tetrahedral_cube(), 1, True), (tetrahedral_cube(), 2, False), (hexahedral_cube(3), 1, False)])
def test_distorted_cells_conserve_but_get_a_warning_at_degree_1(run, tmp_path, mesh, p, warns):
    settings = from_file(tmp_path / "cube.msh", gmsh_text(*mesh))
    result = run(None, settings | tangle() | degree(p) | steps(3))
    assert ("far from parallelepipeds" in result.stdout) == warns
    assert_conserved(result)


def test_tetrahedra_of_opposite_handedness_are_a_valid_mesh(run, tmp_path):
    points, elements = tetrahedral_cube()
    mixed = [(kind, [b, a, c, d] if n % 2 else [a, b, c, d])
             for n, (kind, (a, b, c, d)) in enumerate(elements)]
    results = [run(None, from_file(tmp_path / f"{n}.msh", gmsh_text(points, cells))
                   | initial("1 + y; z; x", "0; 0; 0") | degree(2) | steps(1))
               for n, cells in enumerate([elements, mixed])]
    np.testing.assert_allclose(*(result["kinetic_energy"] for result in results), rtol=1e-11)


def test_the_mesh_file_is_relative_to_the_parameter_file(run, tmp_path):
    folder = tmp_path / "café & co"
    folder.mkdir()
    (folder / "my cube.msh").write_text(gmsh_text(*hexahedral_cube(2)), newline="\r\n")
    (folder / "run.prm").write_text("set Mesh/Geometry = file\nset Mesh/File = my cube.msh\n")
    assert "8 cells" in run(folder / "run.prm", flags=["--validate"]).stdout


GOOD = gmsh_text(*hexahedral_cube(2))
BAD_MESHES = {
    "truncated": GOOD[:GOOD.rindex("\n", 0, -60) + 1],
    "2D": gmsh_text(CORNERS, [(QUADRILATERAL, range(4))]),
    "not conforming": gmsh_text([*CORNERS, (0, 0, 2)],
                                [(HEXAHEDRON, range(8)), (TETRAHEDRON, [4, 5, 7, 8])]),
    "pyramids": gmsh_text(CORNERS, [(PYRAMID, range(5))]),
    "empty": "",
    "limit": GOOD.replace("\n27\n", "\n4000000000\n"),
    "binary": GOOD.replace("2.2 0", "2.2 1"),
    "rotational": (DATA / "gmsh" / "sector.msh").read_text(),
    "inverted": gmsh_text(CORNERS, [(HEXAHEDRON, [0, 1, 3, 2, 4, 5, 6, 7])]),
    "tangled": gmsh_text(CORNERS, [(TETRAHEDRON, [0, 1, 3, 4]), (TETRAHEDRON, [1, 0, 3, 6])]),
    "periodic": GOOD + "$Periodic\n1\n2 2 1\n0\n$EndPeriodic\n",
}


@pytest.mark.parametrize("cause", BAD_MESHES)
def test_a_bad_mesh_is_refused_with_its_cause(run, tmp_path, cause):
    result = run(None, from_file(tmp_path / "bad.msh", BAD_MESHES[cause]), status=2)
    assert_one_error(result, "bad.msh")
    assert cause in result.stderr.split("bad.msh")[-1]
    assert not result.directory.exists()


def test_a_missing_mesh_is_found_by_validate(run):
    settings = {"Mesh/Geometry": "file", "Mesh/File": "missing.msh"}
    assert_one_error(run(None, settings, flags=["--validate"], ranks=2, status=2), "missing.msh")


def test_the_torus_keeps_the_energy_of_its_net_flux(run):
    """The field of a wire along the axis is harmonic, so it has no vector potential here."""
    wire = initial("0; 0; 0", "-y/(x^2 + y^2); x/(x^2 + y^2); 0")
    result = run(None, DOMAINS["torus"] | wire | degree(3) | steps(2))
    exact = 2 * np.pi**2 * (1.5 - np.sqrt(1.5**2 - 0.8**2))
    np.testing.assert_allclose(result["magnetic_energy"], exact, rtol=2e-3)
    assert result["kinetic_energy"][-1] < 1e-24


def test_the_periodic_cylinder_holds_a_uniform_field(run):
    result = run(None, initial("0; 0; 0", "0; 0; 1") | degree(3) | steps(1) | {
        "Mesh/Geometry": "cylinder", "Mesh/Radius": 0.5, "Mesh/Length": 1.5,
        "Mesh/Periodic directions": "z"})
    np.testing.assert_allclose(result["magnetic_energy"], np.pi * 0.5**2 * 1.5 / 2, rtol=1e-3)


def test_a_torus_from_gmsh_conserves(run):
    assert_conserved(run(None, tangle() | steps(2) | {
        "Mesh/Geometry": "file", "Mesh/File": DATA / "torus.msh"}))


@pytest.mark.parametrize("mesh, cells", [("warped", 3), ("locally refined", 4)])
def test_the_alfven_wave_converges_at_degree_3(run, mesh, cells):
    assert alfven_order(run, mesh, 3, cells) > 2.7


def test_separate_bodies_each_need_an_open_wall(run, tmp_path):
    points, elements = hexahedral_cube(2)
    one = tangle() | degree(2) | steps(2)
    two = one | from_file(tmp_path / "two.msh", gmsh_text(
        [*points, *(points + [0, 0, 2 * np.pi])],
        elements + [(kind, nodes + len(points)) for kind, nodes in elements]))
    assert run(None, two)["total_energy"] == pytest.approx(
        2 * run(None, one | cube(2))["total_energy"], rel=1e-11)
    assert_one_error(run(None, two | {"Walls/Slip": "all"}, status=2), "Mesh/File", "2 bodies")
