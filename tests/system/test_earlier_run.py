"""Initial conditions/Earlier run."""

import shutil

import netCDF4
import numpy as np
import pytest

from cases import (ABC, DOMAINS, KINEMATIC, PERIODIC, abc, adaptive, alfven_wave, cube, degree,
                   initial, refine_where, reynolds, scaled, steps)
from checks import assert_conserved, assert_one_error
from physics import GAUSS4
from relaxations import SPREADS, limit, tube

INVARIANTS = ["kinetic_energy", "magnetic_energy", "magnetic_helicity", "cross_helicity"]


def after(result):
    return {"Initial conditions/Earlier run": result.directory}


def assert_starts_at_end(later, earlier, names=INVARIANTS, tolerance=1e-10):
    assert later["time"][0] == 0
    for name in names:
        assert later[name][0] == pytest.approx(earlier[name][-1], rel=tolerance), name


@pytest.mark.parametrize("domain", DOMAINS)
def test_two_runs_in_a_row_are_one_run(run, domain):
    settings = DOMAINS[domain] | reynolds(50, 50)
    whole, first = run(None, settings | steps(4)), run(None, settings | steps(2))
    second = run(None, settings | steps(2) | after(first), ranks=2)
    assert "Not added again" in second.stdout and "nothing to solve" not in second.stdout
    for name in INVARIANTS:
        np.testing.assert_allclose(second[name], whole[name][2:], rtol=1e-11, err_msg=name)


@pytest.mark.parametrize("domain, finer", [
    ("box", degree(3)), ("periodic", cube(6) | degree(2)), ("periodic", {"Mesh/Refinements": 1}),
    ("torus", degree(3))])
def test_a_finer_run_starts_with_the_same_field(run, domain, finer):
    first = run(None, adaptive(domain) | degree(2 if domain == "torus" else 1) | steps(2))
    second = run(None, DOMAINS[domain] | steps(2) | finer | after(first), ranks=3)
    assert second["unknowns"][0] > first["unknowns"][-1]
    assert_conserved(second)
    # Curved cells change their shape, and with it the energy and the field that carries the flux.
    if domain == "torus":
        assert_starts_at_end(second, first, ["magnetic_energy", "magnetic_helicity"], 0.02)
    else:
        assert_starts_at_end(second, first, ["magnetic_energy", "magnetic_helicity"])


def test_a_wave_goes_on_at_a_higher_degree(run):
    wave = alfven_wave() | {"Mesh/Cells": "6, 6, 1"}
    first = run(None, wave | degree(3) | steps(10, 0.02))
    shifted = {name: wave[name].replace("*t)", "*(t + 0.2))") for name in wave if "Exact" in name}
    second = run(None, wave | degree(4) | steps(10, 0.02) | shifted | after(first))
    assert second["error_b"][0] == pytest.approx(first["error_b"][-1], rel=1e-10)
    assert second["error_b"][-1] < 1.5 * first["error_b"][-1] < 0.1


def test_new_initial_data_are_added(run):
    settings = PERIODIC | cube(4) | degree(2) | steps(0)
    first = run(None, settings | abc(1, 1) | {"Initial conditions/Vector potential": ABC})
    added = {"Initial conditions/Velocity": scaled(2, ABC),
             "Initial conditions/Magnetic field": "0; 0; 3",
             "Initial conditions/Vector potential": ABC}
    second = run(None, settings | added | after(first))
    assert "started from the same: Vector potential." in second.stdout
    assert second["kinetic_energy"][0] == pytest.approx(9 * first["kinetic_energy"][0])
    assert second["magnetic_energy"][0] == pytest.approx(
        first["magnetic_energy"][0] + 4.5 * (2 * np.pi)**3)


SHEAR = PERIODIC | degree(3) | steps(0) | {
    "Mesh/Cells": "2, 2, 4", "Constants": "a=1", "Initial conditions/Velocity": "a*sin(z); 0; 0"}


def speed_over(result, earlier):
    return np.sqrt(result["kinetic_energy"][0] / earlier["kinetic_energy"][-1])


@pytest.mark.parametrize("change, factor, ranks", [
    ({"Constants": "a=3"}, 4, 1), ({"Constants": "a=3"}, 4, 3), ({"Constants": "a=1, b=2"}, 1, 1),
    ({"Constants": "", "Initial conditions/Velocity": "2*sin(z/2)*cos(z/2); 0*x; 0"}, 1, 3)])
def test_formulas_are_compared_by_their_values(run, change, factor, ranks):
    first = run(None, SHEAR)
    second = run(None, SHEAR | change | after(first), ranks=ranks)
    assert speed_over(second, first) == pytest.approx(factor, rel=1e-12)


def test_what_a_resume_changed_was_no_start(run):
    run(None, SHEAR, output="out")
    first = run(None, SHEAR | steps(1) | {"Constants": "a=3"}, output="out", flags=["--resume"])
    for a, factor in (1, 1), (3, 4):
        second = run(None, SHEAR | {"Constants": f"a={a}"} | after(first))
        assert speed_over(second, first) == pytest.approx(factor, rel=1e-12)


@pytest.mark.parametrize("change", [{}, {"Seed": 2}, {"Helicity fraction": 1}])
def test_random_fields_are_compared_by_all_their_parameters(run, change):
    section = "Initial conditions/Random velocity/"
    settings = PERIODIC | cube(4) | degree(2) | steps(0) | {section + "Energy": 1}
    first = run(None, settings)
    second = run(None, settings | {section + name: change[name] for name in change} | after(first))
    assert (second["kinetic_energy"][0] > 1.5) == bool(change)


def test_files_are_compared_by_their_contents_and_scales(run):
    def write(name, speed):
        with netCDF4.Dataset(run.directory / name, "w") as file:
            for axis in "xyz":
                file.createDimension(axis, 5)
                file.createVariable(axis, "f8", axis)[:] = np.linspace(0, 2 * np.pi, 5)
            for axis, value in zip("xyz", (speed, 0, 0)):
                file.createVariable("u" + axis, "f8", ("x", "y", "z"))[:] = value
        return PERIODIC | cube(2) | steps(0) | {"Initial conditions/Velocity file": name}

    first = run(None, write("flow.nc", 1))
    shutil.copy(run.directory / "flow.nc", run.directory / "moved.nc")
    for change, factor in [({"Initial conditions/Velocity file": "moved.nc"}, 1),
                           ({"Initial conditions/Velocity file": "moved.nc",
                             "Initial conditions/Velocity scale": 2}, 3), ({}, 6)]:
        second = run(None, write("flow.nc", 5) | change | after(first))
        assert speed_over(second, first) == pytest.approx(factor, rel=1e-12)


@pytest.mark.parametrize("model, own, speed", [
    ("mhd", "0; 0; 0", 2), ("mhd", "1; 0; 0", 2), ("mhd", "3; 0; 0", 3),
    ("kinematic", "0; 0; 0", 1), ("kinematic", "1; 0; 0", 1)])
def test_a_kinematic_run_keeps_the_earlier_flow_unless_it_gives_another(run, model, own, speed):
    """The earlier run's force speeds its flow up from 1 to 2. Then that carries B_z along x."""
    settings = PERIODIC | degree(4) | GAUSS4 | {"Mesh/Cells": "4, 1, 1"}
    first = run(None, settings | initial("1; 0; 0", "0; 0; 0") | steps(1, 1)
                | {"Physics/Body force": "1; 0; 0", "Physics/Model": model})
    later = settings | KINEMATIC | initial(own, "0; 0; sin(x)") | after(first) | refine_where(
        "cos(x - 3*t)", every=2) | {
        "Verification/Exact velocity": f"{speed}; 0; 0",
        "Verification/Exact magnetic field": f"0; 0; sin(x - {speed}*t)"}
    run(None, later | steps(3, 0.05), output="out")
    shutil.rmtree(first.directory)
    second = run(None, later | steps(8, 0.05), output="out", flags=["--resume"], ranks=2)
    assert len(set(second["cells"])) > 1
    assert second["error_u"][1::2].max() < 3e-11
    assert second["error_b"].max() < 0.05


def test_a_relaxed_field_is_shaken_and_relaxed_again(run):
    settings = tube(SPREADS, 4) | limit(5) | {"Initial conditions/Velocity": "0; sin(z); 0"}
    relaxed = run(None, settings)
    checkpoint = shutil.copy(max(relaxed.directory.glob("checkpoint*")), run.directory / "copy")
    shaking = settings | steps(2) | {"Physics/Model": "mhd", "Walls/No-slip": "z_min, z_max",
                                     "Walls/Slip": "all",
                                     "Initial conditions/Earlier run": checkpoint}
    shaken = run(None, shaking)
    assert_starts_at_end(shaken, relaxed, ["magnetic_energy", "magnetic_helicity"])
    assert shaken["kinetic_energy"][0] > 1

    # A resumed run has no need of it.
    checkpoint.unlink()
    shaken = run(None, shaking | steps(3), output=shaken.directory.name, flags=["--resume"])
    again = run(None, settings | after(shaken))
    assert_starts_at_end(again, shaken, ["magnetic_energy", "magnetic_helicity"])
    assert again["kinetic_energy"].max() == 0


@pytest.fixture(scope="module")
def small(shared_run):
    settings = DOMAINS["box"] | cube(2) | degree(2) | steps(1) | {"Walls/Slip": "z_min, z_max"}
    return settings, shared_run(None, settings)


@pytest.mark.parametrize("change, cause", [
    (degree(1), "can only rise"), (cube(1), "Mesh/Cells"), (cube(3), "Mesh/Cells"),
    ({"Mesh/Upper corner": "1, 1, 2"}, "the domain cannot change"),
    ({"Walls/Slip": "z_min"}, "other walls are closed"),
    ({"Walls/Pseudo-vacuum": "z_min"}, "Walls/Pseudo-vacuum"),
    ({"Initial conditions/Earlier run": "nowhere"}, "no directory or file"),
    ({"Initial conditions/Earlier run": "."}, "holds no checkpoint"),
    ({"Initial conditions/Earlier run": __file__}, "no good checkpoint")])
def test_a_run_that_does_not_fit_is_refused(run, small, change, cause):
    settings, first = small
    flags = ["--validate"] if "Walls/Slip" in change else []
    assert_one_error(run(None, settings | after(first) | change, flags=flags, status=2),
                     "Initial conditions/Earlier run", cause)


def test_the_earlier_run_is_not_overwritten(shared_run, small):
    settings, first = small
    files = sorted(first.directory.iterdir())
    result = shared_run(None, settings | after(first), output=first.directory.name,
                        flags=["--overwrite"], status=2)
    assert_one_error(result, "own output")
    assert sorted(first.directory.iterdir()) == files
