"""The default solver settings cope with every regime."""

import numpy as np
import pytest

from cases import adaptive, cube, degree, regime, tangle
from checks import adaptations, assert_balanced, drift

REYNOLDS_NUMBERS = [0.1, 1, 100, 1e4, "inf"]


@pytest.mark.parametrize("coupling", [0.01, 1, 100])
@pytest.mark.parametrize("magnetic", REYNOLDS_NUMBERS)
@pytest.mark.parametrize("fluid", REYNOLDS_NUMBERS)
def test_balance_laws(run, fluid, magnetic, coupling):
    result = run("helical_box", cube(3) | degree(2) | regime(fluid, magnetic, coupling))
    assert_balanced(result, 1e-10)


@pytest.mark.parametrize("number", [0.1, 100, "inf"])
@pytest.mark.parametrize("u, b", [(1e-6, 1e-6), (1e6, 1e6), (1e-6, 1e6), (1e6, 1e-6)])
def test_scaled_fields(run, u, b, number):
    settings = cube(4) | tangle(u, b) | regime(number, number, 1)
    result = run(None, settings | {"Time stepping/End time": min(3, 0.3 / max(u, b))})
    # A strong field drives a flow nearly normal to it, so (u, B) is a sum that all but cancels.
    norms = 2 * np.sqrt(result["kinetic_energy"] * result["magnetic_energy"])
    for defect, scale in {"energy_defect": result["total_energy"],
                          "magnetic_helicity_defect": result["magnetic_helicity"],
                          "cross_helicity_defect": norms}.items():
        assert np.abs(result[defect]).max() <= 1e-11 * np.abs(scale).max(), defect


@pytest.mark.parametrize("domain, fluid, magnetic, coupling", [
    ("ball", 0.1, 0.1, 1),
    *((domain, *numbers) for domain in ("ball", "torus")
      for numbers in [(0.1, "inf", 100), ("inf", 1, 0.01), (1e4, 100, 100)])])
def test_adaptive_curved_meshes(run, domain, fluid, magnetic, coupling):
    result = run(None, adaptive(domain) | regime(fluid, magnetic, coupling))
    assert len(adaptations(result)) >= 2
    assert_balanced(result, 1e-10)


def test_a_torus_that_has_decayed_to_its_net_flux_keeps_the_helicities(run):
    """The energy of that field follows the geometry, which changes with the mesh."""
    result = run(None, adaptive("torus") | regime(0.1, 0.1, 1))
    assert "no cells are merged" in result.stdout
    assert (np.diff(result["total_energy"]) < 0).all()
    for name in ("magnetic_helicity", "cross_helicity"):
        assert np.abs(result[f"{name}_defect"]).max() <= 1e-10 * np.abs(result[name]).max()


def test_viscous_relaxation_stays_above_arnolds_bound(run):
    result = run("helical_box", cube(6) | regime(10, "inf", 1)
                 | {"Time stepping/End time": 100})
    assert drift(result, "magnetic_helicity") <= 1e-11
    assert (np.diff(result["total_energy"]) < 0).all()
    bound = np.sqrt(2) * np.pi * np.abs(result["magnetic_helicity"]) / 2
    assert (result["magnetic_energy"] > bound).all()
    assert result["kinetic_energy"][-1] < 1e-3 * result["kinetic_energy"][0]
