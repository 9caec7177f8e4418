"""Mesh files, adaptivity and orders of convergence, at all degrees."""

import pytest

from cases import DOMAINS, adaptive, degree, steps
from checks import assert_matches_reference
from meshes import reference_cube
from scenarios import alfven_order, assert_adapts_and_conserves


@pytest.mark.parametrize("turned_in_space", [False, True])
@pytest.mark.parametrize("case", ["helical_box", "helical_box_resistive", "helical_box_cubic"])
def test_a_cube_of_turned_cells_gives_the_digits_of_the_box(run, tmp_path, case, turned_in_space):
    settings = reference_cube(tmp_path / "cube.msh", case, turned_in_space)
    assert_matches_reference(run(case, settings), case)


@pytest.mark.parametrize("p, levels, ranks", [(1, 2, 2), (2, 1, 1), (3, 1, 1), (4, 1, 1)])
@pytest.mark.parametrize("domain", DOMAINS)
def test_twenty_adaptations(run, domain, p, levels, ranks):
    assert_adapts_and_conserves(run(None, adaptive(domain, levels) | degree(p) | steps(22),
                                    ranks=ranks))


@pytest.mark.parametrize("p, cells", [(1, 8), (2, 8), (3, 4), (4, 4)])
@pytest.mark.parametrize("mesh", ["warped", "locally refined"])
def test_the_alfven_wave_converges_at_the_order_of_the_degree(run, mesh, p, cells):
    assert alfven_order(run, mesh, p, cells) > p - 0.3
