"""tests/extensions adds one file for each kind of plug-in, and tests/released has older ones."""

import hashlib
import re
from functools import partial
from pathlib import Path

import numpy as np
import pytest

from cases import DOMAINS, adaptive, cube, degree, reynolds, steps
from checks import adaptations, assert_balanced, assert_one_error, assert_same_rows
from outputs import checkpoint_steps, snapshot_times
from program import EXTENDED, PROGRAM, ROOT

WAVE = {"Mesh/Periodic directions": "x, y, z", "Mesh/Cells": "1, 1, 4", "Shear wave/Amplitude": 3,
        "Verification/Manufactured solution": "shear wave",
        "Time stepping/Integrator": "gauss4"} | degree(4) | reynolds(100, "inf")


@pytest.fixture
def extended(run):
    return partial(run, program=EXTENDED)


def test_a_case_a_term_and_a_diagnostic_act(extended):
    result = extended(None, WAVE | steps(10) | {
        "Physics/Drag": 2, "Diagnostics/Moment": "sin(2*pi*z); 0; 0"}, ranks=2)
    rate = 2 + 4 * np.pi**2 / 100
    decay = np.exp(-rate * result["time"])
    np.testing.assert_allclose(result["moment"], 1.5 * decay, rtol=5e-7)
    np.testing.assert_allclose(result["dragged_energy"], 2.25 * 2 / rate * (1 - decay**2),
                               rtol=5e-7)
    assert np.abs(result["energy_defect"]).max() < 1e-11
    assert extended(None, WAVE | steps(3))["error_u"].max() < 1e-3


def test_a_term_and_its_column_pass_through_adaptation_and_checkpoints(extended):
    settings = adaptive("periodic") | {"Physics/Drag": 2}
    unbroken = extended(None, settings | steps(4))
    extended(None, settings | steps(2), output="out")
    resumed = extended(None, settings | steps(4), output="out", flags=["--resume"])
    assert_balanced(resumed)
    assert_same_rows(resumed, unbroken, 1e-11)
    lost = unbroken["total_energy"][0] - unbroken["total_energy"]
    np.testing.assert_allclose(resumed["dragged_energy"], lost, rtol=1e-11)


def test_a_scheme_without_the_term_refuses_it(extended):
    result = extended(None, {"Physics/Drag": 2, "Discretization/Scheme": "edge field"}, status=2)
    assert_one_error(result, "edge field", "drag")


def test_a_parameter_says_how_it_is_checked(extended):
    result = extended(None, WAVE | {"Diagnostics/Moment": "sqrt(0.5 - t); 0; 0"},
                      flags=["--validate"], status=2)
    assert_one_error(result, "Diagnostics/Moment", "not finite")
    extended(None, WAVE | steps(1), output="out")
    result = extended(None, WAVE | {"Shear wave/Amplitude": 1}, output="out", flags=["--resume"],
                      status=2)
    assert_one_error(result, "Cannot resume", "Shear wave/Amplitude")


def test_a_model_without_time_shares_adaptation_output_and_checkpoints(extended):
    settings = adaptive("box") | {"Physics/Model": "halving", "Time stepping/End time": 0}
    result = extended(None, settings, output="out")
    assert result["kinetic_energy"][-1] < 2e-4 < result["kinetic_energy"][-3]
    assert len(adaptations(result)) >= 2
    assert checkpoint_steps(result.directory) == [result["step"][-1]]
    assert snapshot_times(result.directory) == [0, result["time"][-1]]
    again = extended(None, settings, output="out", flags=["--resume"])
    assert again["step"].tolist() == result["step"].tolist()


def test_the_files_of_the_first_release_still_work(extended):
    def solve(case, scheme):
        return extended(None, cube(3) | reynolds(10, 20) | steps(2) | {
            "Verification/Manufactured solution": case, "Discretization/Scheme": scheme}, ranks=2)

    released, present = solve("released", "released"), solve("unit size", "edge field")
    assert_same_rows(released, present, 1e-11)
    for name in ("error_u", "error_b", "error_p"):
        np.testing.assert_allclose(released[name], present[name], rtol=1e-11)


@pytest.mark.parametrize("name, digest", [
    ("edge_field", "6e0b5a16f2a2ba7f"),
    ("error_norms", "ea122f3e5c6ac2de"),
    ("unit_size_solution", "dfa128c31067d0c1")])
def test_those_files_are_unchanged(name, digest):
    content = (ROOT / "tests" / "released" / f"{name}.cc").read_bytes()
    assert hashlib.sha256(content).hexdigest().startswith(digest)


def test_the_program_does_not_use_the_headers_kept_for_them():
    files = [*(ROOT / "include").rglob("*.h"), *(ROOT / "source").rglob("*.cc")]
    forwarded = Path(PROGRAM).parent / "moved_headers"
    kept = {str(path.relative_to(forwarded)) for path in forwarded.rglob("*.h")} | {
        str(path.relative_to(ROOT / "include"))
        for path in (ROOT / "include" / "helicity_mhd" / "released").iterdir()}
    included = {name for path in files for name in re.findall("#include <(.*)>", path.read_text())}
    assert len(kept) > 5 and not kept & included


@pytest.mark.parametrize("victim, quantity, ranks, settings", [
    ("flow", "energy", 1, DOMAINS["periodic"]),
    ("flow", "energy", 2, adaptive("periodic", every=4)),
    ("sign of the flow", "cross helicity", 3, DOMAINS["periodic"]),
    ("mean potential", "magnetic helicity", 1, DOMAINS["periodic"]),
    ("net flux", "div B", 2, DOMAINS["periodic"])])
def test_the_guard_stops_a_corrupted_run(extended, victim, quantity, ranks, settings):
    settings = settings | steps(6) | {"Checkpoints/Steps between checkpoints": 2}
    result = extended(None, settings | {"Corruption/Victim": victim, "Corruption/Time": 0.025},
                      ranks=ranks, status=1, output="out")
    assert_one_error(result, "Step 4:", quantity, "last good state, of step 2")
    assert checkpoint_steps(result.directory) == [2]
    resumed = extended(None, settings, output="out", flags=["--resume"])
    assert_same_rows(resumed, extended(None, settings), 1e-11)


def test_a_corrupted_state_is_not_written(extended):
    result = extended(None, DOMAINS["box"] | steps(6) | {
        "Checkpoints/Steps between checkpoints": 1, "Corruption/Victim": "flow",
        "Corruption/Time": 0.025}, status=1)
    assert_one_error(result, "After step 3:", "energy")
    assert checkpoint_steps(result.directory) == [1, 2]
