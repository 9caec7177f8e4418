"""Every shipped parameter file takes a step, and the examples start as their comments say."""

import math
import re

import pytest

from checks import assert_matches_reference, drift
from example_claims import CLAIMS
from program import ROOT

FOLDER = ROOT / "parameter_files"
STUDIES = {"paper/convergence.prm": "convergence.csv", "paper/minres.prm": "minres.csv",
           "unit_size.prm": "convergence.csv"}
STEADY_OR_LARGE = ["christensen_0.prm", "christensen_1.prm", "heated_cavity.prm", "hunt.prm",
                   "insulating_duct.prm", "lead_lithium.prm", "pipe.prm"]
FILES = sorted(set(FOLDER.rglob("*.prm"))
               - {FOLDER / name for name in [*STUDIES, *STEADY_OR_LARGE]})

# No file has a shorter step than this.
ONE_STEP = {"Time stepping/End time": 0.001, "Output/Time between snapshots": "inf",
            "Time stepping/Steady tolerance": 0, "Solver/Tolerance": 1e-12}
ONE_DESCENT = {"Relaxation/Maximum steps": 1, "Output/Time between snapshots": "inf"}


def is_relaxation(path):
    return re.search(r"Model\s*=\s*relaxation", path.read_text()) is not None


@pytest.fixture(scope="module")
def first_step(shared_run):
    results = {}

    def result_of(path):
        if path not in results:
            results[path] = shared_run(path, ONE_DESCENT if is_relaxation(path) else ONE_STEP)
        return results[path]

    return result_of


@pytest.mark.parametrize("path", FILES, ids=lambda path: str(path.relative_to(FOLDER)))
def test_a_step_without_warnings(first_step, path):
    result = first_step(path)
    # A relaxation that is cut short must say so.
    cut_short = result.stdout.count("Maximum steps is reached")
    assert (result.stdout + result.stderr).count("Warning") == cut_short == is_relaxation(path)
    assert result["step"].tolist() == [0, 1]
    energy = abs(result["total_energy"]).max()
    assert energy > 0
    for name in ("energy_defect", "magnetic_helicity_defect", "cross_helicity_defect"):
        assert abs(result[name][-1]) < 1e-11 * energy, name
    assert result["div_b"][-1] < 1e-12 * math.sqrt(energy)


@pytest.mark.parametrize("name", STEADY_OR_LARGE)
def test_a_steady_or_large_example_starts_without_warnings(run, name):
    result = run(FOLDER / name, flags=["--validate"])
    assert "is valid" in result.stdout and "Warning" not in result.stdout + result.stderr


def test_each_has_a_claim_for_the_long_tests():
    assert {FOLDER / f"{name}.prm" for name in CLAIMS} == set(FOLDER.rglob("*.prm"))


@pytest.mark.parametrize("name", STUDIES)
def test_the_first_level_of_a_study(run, name):
    result = run(FOLDER / name, {"Verification/Levels": 1, "Time stepping/End time": 0.001})
    assert "Warning" not in result.stdout + result.stderr
    assert len(result.table(STUDIES[name])["h"]) == 1


@pytest.mark.parametrize("name, helicity", [("hopf", 6 / 13), ("linked_rings", 2 * 0.25**2)])
def test_initial_helicity(first_step, name, helicity):
    result = first_step(FOLDER / f"{name}.prm")
    assert result["magnetic_helicity"][0] == pytest.approx(helicity, rel=0.03)


def test_the_spheromak_has_the_least_energy_for_its_helicity(first_step):
    result = first_step(FOLDER / "spheromak.prm")
    ratio = 2 * result["magnetic_energy"][0] / result["magnetic_helicity"][0]
    assert ratio == pytest.approx(4.493409457909, rel=1e-3)


def test_the_braid_has_no_net_helicity(first_step):
    result = first_step(FOLDER / "braid.prm")
    # Its energy beyond that of the uniform field: six twists of |B|^2 = 2 pi sqrt(2 pi) each.
    twists = 6 * math.pi * math.sqrt(2 * math.pi)
    assert result["magnetic_energy"][0] - 8 * 8 * 48 / 2 == pytest.approx(twists, rel=0.03)
    assert abs(result["magnetic_helicity"][0]) < 1e-11


def test_the_demo_has_both_helicities_to_conserve(first_step):
    for name in ("magnetic_helicity", "cross_helicity"):
        assert drift(first_step(FOLDER / "demo.prm"), name) < 1e-12


def test_the_papers_vortex_is_the_reference_case(run):
    result = run(FOLDER / "paper" / "ideal.prm", {"Time stepping/End time": 0.1})
    assert_matches_reference(result, "paper_vortex")
