"""CMake refuses an unfit deal.II with the remedy. The installations here are mock-ups."""

import subprocess
from pathlib import Path

import pytest

SOURCE = Path(__file__).resolve().parents[2]
FEATURES = ["WITH_LAPACK", "WITH_MPI", "WITH_P4EST", "WITH_TRILINOS", "WITH_ZLIB",
            "TRILINOS_WITH_SACADO"]


def refusal(directory, version="9.4.1", without=None):
    """CMake's message when it can find nothing but the mock-up."""
    installation = directory / "installation"
    installation.mkdir()
    if version:
        (installation / "deal.IIConfigVersion.cmake").write_text(
            f"set(PACKAGE_VERSION {version})\n"
            "if(NOT PACKAGE_VERSION VERSION_LESS PACKAGE_FIND_VERSION)\n"
            "  set(PACKAGE_VERSION_COMPATIBLE TRUE)\n"
            "endif()\n")
        (installation / "deal.IIConfig.cmake").write_text(
            "".join(f"set(DEAL_II_{name} ON)\n" for name in FEATURES if name != without)
            + f'set(DEAL_II_INCLUDE_DIRS "{installation}")\n')
        if without != "ML":
            (installation / "ml_MultiLevelPreconditioner.h").touch()
    (directory / "CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.18)\n"
        "project(mock NONE)\n"
        f'set(CMAKE_FIND_ROOT_PATH "{directory}")\n'
        + "".join(f"set(CMAKE_FIND_ROOT_PATH_MODE_{kind} ONLY)\n"
                  for kind in ["PACKAGE", "INCLUDE", "LIBRARY"])
        + f'include("{SOURCE}/contrib/cmake/dependencies.cmake")\n')
    result = subprocess.run(
        ["cmake", "-S", directory, "-B", directory / "build", f"-DDEAL_II_DIR={installation}",
         "-DCMAKE_MAKE_PROGRAM=true"], capture_output=True, text=True)
    assert result.returncode != 0
    return " ".join(result.stderr.split())


def test_no_deal_ii(tmp_path):
    assert "deal.II was not found. On Debian" in refusal(tmp_path, version=None)


def test_old_deal_ii(tmp_path):
    assert "9.4 or later is needed, but only version 9.3.3" in refusal(tmp_path, version="9.3.3")


@pytest.mark.parametrize("feature", FEATURES)
def test_missing_feature(tmp_path, feature):
    remedy = "-DTrilinos_ENABLE_Sacado=ON" if "SACADO" in feature else f"-DDEAL_II_{feature}=ON"
    assert remedy in refusal(tmp_path, without=feature)


def test_a_trilinos_without_ml(tmp_path):
    assert "-DTrilinos_ENABLE_ML=ON" in refusal(tmp_path, without="ML")


def test_missing_library(tmp_path):
    assert "install libhypre-dev" in refusal(tmp_path)
