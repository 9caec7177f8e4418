"""Random initial fields and the random force have the spectrum asked for."""

import numpy as np
import pytest

from cases import PERIODIC, cube, degree, steps
from checks import assert_balanced, assert_one_error
from physics import GAUSS4, VOLUME, spectra

FLOW, FIELD = (f"Initial conditions/Random {name}" for name in ("velocity", "magnetic field"))
FORCE = "Physics/Random force"


def section(name, **values):
    return {f"{name}/{key.replace('_', ' ')}": value for key, value in values.items()}


def test_energy_helicity_and_slopes(run):
    result = run(None, PERIODIC | cube(6) | degree(4) | steps(0) | {"Physics/Coupling number": 2}
                 | section(FLOW, Energy=3, Helicity_fraction=-0.5, Largest_wave_number=4,
                           Slope_above_the_peak="-5/3")
                 | section(FIELD, Energy=7, Helicity_fraction=1, Largest_wave_number=4,
                           Peak_wave_number=2, Slope_below_the_peak=4, Slope_above_the_peak=-2))
    assert result["kinetic_energy"][0] == pytest.approx(3, rel=1e-12)
    assert result["magnetic_energy"][0] == pytest.approx(7, rel=1e-12)
    assert result["div_b"][0] < 1e-12 and result["div_u"][0] < 1e-10

    # The mean of |k| and of 1 / |k| over the wave vectors of each shell.
    lengths = np.linalg.norm(np.mgrid[-4:5, -4:5, -4:5], axis=0)
    shells = [lengths[np.rint(lengths) == k] for k in (1, 2, 3, 4)]
    mean, mean_inverse = (np.array([np.mean(s**power) for s in shells]) for power in (1, -1))
    flow, field = np.arange(1, 5)**(-5 / 3), np.array([2**-4, 1, 1.5**-2, 2**-2])
    flow, field = 3 * flow / flow.sum(), 7 * field / field.sum()

    assert result["magnetic_helicity"][0] == pytest.approx(field @ mean_inverse, rel=3e-4)
    table = spectra(result)
    for name, values in {"kinetic_energy": flow, "magnetic_energy": field,
                         "kinetic_helicity": -flow * mean,
                         "magnetic_helicity": field * mean_inverse}.items():
        np.testing.assert_allclose(table[name][1:5], values, rtol=0.03, err_msg=name)


def test_the_field_follows_the_seed_and_not_the_mesh(run):
    def probe(cells, seed):
        result = run(None, PERIODIC | cube(cells) | degree(4) | steps(0) | {
            "Diagnostics/Probes": "p: 1, 2, 3"} | section(
            FIELD, Energy=VOLUME / 2, Largest_wave_number=1, Seed=seed))
        return np.array([result[f"magnetic_field_{axis}_p"][0] for axis in "xyz"])

    first = probe(3, 1)
    assert np.abs(probe(4, 1) - first).max() < 0.02
    assert np.abs(probe(3, 2) - first).max() > 0.2


def test_a_weak_force_has_its_amplitude_and_helicity(run):
    """Early in its correlation time, u = t f."""
    result = run(None, PERIODIC | cube(3) | degree(4) | GAUSS4 | steps(1, 1e-3) | section(
        FORCE, Amplitude=2, Largest_wave_number=1, Helicity_fraction=1))
    energy = VOLUME * (2 * 1e-3)**2 / 2
    assert result["kinetic_energy"][-1] == pytest.approx(energy, rel=5e-5)
    assert result["injected_energy"][-1] == pytest.approx(result["kinetic_energy"][-1], rel=1e-11)
    # The first shell has 6 wave vectors of length 1 and 12 of length sqrt(2).
    helicity = 2 * energy * (6 + 12 * np.sqrt(2)) / 18
    assert spectra(result)["kinetic_helicity"].sum() == pytest.approx(helicity, rel=3e-3)


def test_a_resumed_run_on_other_ranks_continues_the_sequence(run):
    settings = PERIODIC | cube(4) | section(FIELD, Energy=5, Largest_wave_number=1,
                                            Helicity_fraction=1) | section(
        FORCE, Amplitude=3, Largest_wave_number=1, Correlation_time=0.025)
    unbroken = run(None, settings | steps(8))
    assert_balanced(unbroken)
    run(None, settings | steps(3), ranks=2, output="out")
    resumed = run(None, settings | steps(8), output="out", flags=["--resume"])
    for name in ("kinetic_energy", "injected_energy", "cross_helicity"):
        np.testing.assert_allclose(resumed[name], unbroken[name], 1e-11, 1e-12, err_msg=name)


@pytest.mark.parametrize("settings, name", [
    (cube(8), "Mesh/Periodic directions"),
    (PERIODIC | cube(8) | {"Mesh/Warp": 0.02}, "Mesh/Warp"),
    (PERIODIC | cube(6), "Largest wave number"),
    (PERIODIC | cube(8) | section(FLOW, Smallest_wave_number=4), "Smallest wave number"),
    (PERIODIC | cube(8) | section(FORCE, Amplitude=1, Correlation_time=1e-4), "Correlation time")])
def test_what_cannot_be_drawn_is_refused(run, settings, name):
    assert_one_error(run(None, settings | section(FLOW, Energy=1), status=2), name)
