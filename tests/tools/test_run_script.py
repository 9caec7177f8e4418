"""What contrib/run installs and starts, with mock-ups of the tools that it calls."""

import os
import subprocess
from pathlib import Path

import pytest

SOURCE = Path(__file__).resolve().parents[2]
DEMO = str(SOURCE / "parameter_files" / "demo.prm")


@pytest.fixture
def run_script(tmp_path):
    build = tmp_path / "my build"
    build.mkdir()
    (build / "CMakeCache.txt").write_text(f"MPIEXEC_EXECUTABLE:FILEPATH={build}/mpiexec\n")
    for name, body in {
        "helicity_mhd": 'printf "%s\\n" "$@"; exit 3',
        "mpiexec": 'shift 2; exec "$@"',
        "cmake": "echo building",
        "sudo": 'exec "$@"',
        "apt-get": 'echo "$*" >>apt.log',
        "dpkg-query": '[ "$3" = "$MISSING" ] || echo installed',
    }.items():
        (build / name).write_text(f"#!/bin/sh\n{body}\n")
        (build / name).chmod(0o755)

    def run(*arguments, missing=""):
        environment = dict(os.environ, PATH=f"{build}:{os.environ['PATH']}", MISSING=missing,
                           HELICITY_MHD_BUILD_DIR=str(build))
        result = subprocess.run([SOURCE / "contrib" / "run", *arguments], cwd=tmp_path,
                                env=environment, capture_output=True, text=True)
        assert result.returncode == 3, result.stderr
        return result.stdout.splitlines()

    return run


@pytest.mark.parametrize("given, passed", [
    ([], [DEMO, "--overwrite"]),
    (["--set", "Mesh/Cells=4, 4, 4"], [DEMO, "--set", "Mesh/Cells=4, 4, 4", "--overwrite"]),
    (["--resume"], [DEMO, "--resume"]),
    (["--output", "my results"], [DEMO, "--output", "my results"]),
    (["--set", "output/Directory = a"], [DEMO, "--set", "output/Directory = a"]),
    (["it's a & b.prm"], ["it's a & b.prm"]),
    (["--print-parameters"], ["--print-parameters"]),
])
def test_only_the_demos_own_output_is_overwritten(run_script, given, passed):
    assert run_script(*given) == passed


def test_only_missing_packages_are_installed(run_script, tmp_path):
    run_script()
    assert not (tmp_path / "apt.log").exists()
    run_script(missing="ccache")
    assert (tmp_path / "apt.log").read_text().endswith("--no-remove ccache\n")
