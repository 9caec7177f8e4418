"""Parameter files that can be read only once, on several ranks."""

import os
import shlex
import threading
from pathlib import Path

import pytest

from cases import DOMAINS, steps
from checks import assert_one_error, assert_same_rows
from program import MPIEXEC

SETTINGS = DOMAINS["box"] | steps(2) | {"Discretization/Degree": 1}
TEXT = "".join(f"set {name} = {value}\n" for name, value in SETTINGS.items())
TIMEOUT = 120


@pytest.fixture(scope="module")
def expected(shared_run):
    return shared_run(None, SETTINGS)


def through_stdin(run, text, **options):
    script = f'printf %s {shlex.quote(text)} | "$@"'
    return run(Path("/dev/stdin"), launcher=["sh", "-c", script, "sh", MPIEXEC, "-n", 2],
               timeout=TIMEOUT, **options)


def fifo(path, text):
    os.mkfifo(path)
    threading.Thread(target=path.write_text, args=[text], daemon=True).start()
    return path


def test_standard_input(run, expected):
    assert_same_rows(through_stdin(run, TEXT), expected, 1e-11)


def test_a_fifo_that_includes_a_fifo(run, tmp_path, expected):
    fifo(tmp_path / "inner", TEXT)
    result = run(fifo(tmp_path / "outer", "include inner\n"), ranks=3, timeout=TIMEOUT)
    assert_same_rows(result, expected, 1e-11)


@pytest.mark.parametrize("line, words", [
    ("set Mesh/Cels = 2, 2, 2", "unknown parameter"), ("include absent.prm", "cannot open")])
def test_an_error_is_reported_once(run, line, words):
    assert_one_error(through_stdin(run, line, status=2), "/dev/stdin:1", words)
