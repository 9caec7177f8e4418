"""Good input in odd forms, and bad input. The parser's own tests have many more of each."""

import re

import pytest

from cases import DOMAINS, cube, degree, initial, refine_where, steps
from checks import assert_one_error, assert_same_rows

CLEAN = """\
subsection Physics
  set Fluid Reynolds number = inf
end
subsection Mesh
  set Cells = 3, 3, 3  # größer
end
subsection Initial conditions
  set Velocity       = -sin(pi*y)^2; z; x
  set Magnetic field = sin(pi*z); x*y; 1
end
subsection Time stepping
  set Step size  = 0.001
  set End time   = 0.002
  set Integrator = gauss4
end
"""

FORMS = {
    "windows": CLEAN.replace("\n", "\r\n").rstrip().encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "latin-1 and tabs": CLEAN.replace("  ", "\t").encode("latin-1"),
    "fortran": CLEAN.replace("0.001", "1.d-3").replace("^", "**").replace("inf", "Infinity")
    .replace("Step size", "STEP SIZE").replace("gauss", "Gauss").encode(),
    "pasted": CLEAN.replace("-", "−").replace("pi*", "π*").replace("; ", ";\u00a0").encode(),
}


def write(path, content):
    path.write_bytes(content)
    return path


@pytest.fixture(scope="module")
def clean(shared_run):
    return shared_run(write(shared_run.directory / "clean.prm", CLEAN.encode()))


@pytest.mark.parametrize("form", FORMS)
def test_forms_give_the_clean_result(run, tmp_path, clean, form):
    assert_same_rows(run(write(tmp_path / "run.prm", FORMS[form])), clean, 1e-14)


def test_only_a_repeat_in_one_file_gets_a_warning(run, tmp_path):
    write(tmp_path / "base.prm", CLEAN.encode())
    text = "include base.prm\nset Mesh/Cells = 2, 2, 2\n" + 2 * "set Discretization/Degree = 2\n"
    result = run(write(tmp_path / "run.prm", text.encode()), flags=["--validate"])
    (warning,) = re.findall("Warning: (?!the initial).*", result.stdout)
    assert "Degree" in warning
    assert "8 cells of degree 2" in result.stdout


@pytest.mark.parametrize("right, wrong, words", [
    ("Step size", "Step sise", ["run.prm:12", "Step size"]),
    ("0.001", "0,001", ["run.prm:12", "Step size", "comma"]),
    ("0.002", "-1", ["run.prm:13", "End time"]),
    ("; z; x", "; z", ["run.prm:8", "Velocity", "3 components"]),
    ("x*y", "log(0.8 - x)", ["run.prm:9", "Magnetic field", "not finite"]),
])
def test_a_fault_is_named_before_any_solving(run, tmp_path, right, wrong, words):
    path = write(tmp_path / "run.prm", CLEAN.replace(right, wrong).encode())
    result = run(path, status=2)
    assert_one_error(result, *words)
    assert not result.directory.exists()
    assert run(path, flags=["--validate"], status=2).stderr == result.stderr


@pytest.mark.parametrize("settings, name", [
    ({"Physics/Body force": "sqrt(0.05 - t); 0; 0"}, "Body force"),
    (refine_where("sqrt(0.05 - t)"), "Formula"),
])
def test_a_formula_that_would_fail_later_is_found_at_once(run, settings, name):
    result = run(None, DOMAINS["box"] | steps(10) | settings, status=2)
    assert_one_error(result, name, "not finite")
    assert not result.directory.exists()


def test_a_fault_that_one_rank_sees_gives_one_message(run):
    settings = cube(4) | initial("sqrt(2.8 - x - y - z); 0; 0", "0; 0; 0")
    assert_one_error(run(None, settings, ranks=3, status=2), "Velocity", "not finite")


def test_a_missing_file(run, tmp_path):
    assert_one_error(run(tmp_path / "missing.prm", status=2), "missing.prm")


@pytest.mark.parametrize("settings, words, flags", [
    *((settings, "The limit is", flags) for flags in ([], ["--validate"])
      for settings in (cube(100000), {"Mesh/Geometry": "ball", "Mesh/Refinements": 15})),
    # Just below the limit on unknowns, at about 1.8 TB.
    (cube(691), "use more nodes", []),
])
def test_too_large_a_problem_is_refused_with_an_estimate(run, settings, words, flags):
    assert_one_error(run(None, settings, flags=flags, status=2), "too large", "GB", words)


def test_a_run_beyond_the_machine_is_validated_on_a_coarser_mesh(run):
    """It has 8.6e8 unknowns per edge field, and needs over a terabyte."""
    huge = degree(4) | {"Mesh/Cells": "160, 160, 176"}
    result = run(None, huge, flags=["--validate"])
    assert "With 4505600 cells" in result.stdout and "a coarser mesh" in result.stdout
    gigabytes, ranks = map(float, re.search(r"about (\S+) GB.*at least (\d+) rank", result.stdout,
                                            re.DOTALL).groups())
    assert 400 < gigabytes < 2 * ranks < 1.2 * gigabytes
    assert_one_error(run(None, huge | initial("sqrt(x - 0.5); 0; 0", "0; 0; 0"),
                         flags=["--validate"], status=2), "Velocity", "not finite")


def test_a_limit_on_address_space_counts_as_memory(run):
    """128^3 cells take 6 GB."""
    limited = ["prlimit", f"--as={6 * 10**9}"]
    run(None, cube(8), launcher=limited, flags=["--validate"])
    result = run(None, cube(128), launcher=limited, status=2)
    assert_one_error(result, "too large")
    assert float(re.search(r"about (\S+) GB", result.stderr)[1]) == pytest.approx(6, rel=0.1)


@pytest.mark.parametrize("case", ["helical_box", "helical_box_cubic", "periodic_guide_field",
                                  "paper_vortex"])
def test_good_fields_get_no_warning(run, case):
    """The velocity of the paper's vortex slides along the walls, but its field is good."""
    warning = "Warning: the initial magnetic" if case == "paper_vortex" else "Warning"
    assert warning not in run(case, steps(0)).stdout


@pytest.mark.parametrize("name, periodic, formula", [
    ("Velocity", "x, y, z", "3*sin(2*pi*x); 4*sin(2*pi*z); 0"),
    ("Magnetic field", "x, y, z", "3*sin(2*pi*x); 4*sin(2*pi*z); 0"),
    ("Magnetic field", "y", "3; 4; 0"),
])
def test_a_projected_field_gets_a_warning_with_the_amount(run, name, periodic, formula):
    """The x component is a gradient or crosses a wall, and is 3/5 of the norm."""
    result = run(None, cube(4) | degree(3) | steps(0) | {
        "Mesh/Periodic directions": periodic, f"Initial conditions/{name}": formula})
    assert f"Warning: the initial {name.lower()}" in result.stdout
    assert float(re.search(r"changed it by (\S+)%", result.stdout)[1]) == pytest.approx(60, abs=0.2)
