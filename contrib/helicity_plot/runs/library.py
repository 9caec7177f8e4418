"""Finds the compiled code of tracer/: installed, in a build directory, or else compiled here."""

import hashlib
import os
import platform
import shlex
import subprocess
import tempfile
from pathlib import Path

from ..base.errors import InputError

NAME = "libhelicity_mhd_tracer.so"
PACKAGE = Path(__file__).resolve().parents[1]


def find_library() -> Path:
    installed = PACKAGE.parent.parent.parent / "lib" / "helicity_mhd" / NAME
    if PACKAGE.parent.name == "helicity_mhd" and installed.is_file():
        return installed
    sources = sorted(path for path in (PACKAGE / "tracer").iterdir()
                     if path.suffix in (".cc", ".h"))
    changed = max(source.stat().st_mtime for source in sources)
    for built in (directory / NAME for directory in _build_directories()):
        # An older one may lay out its arguments differently.
        if built.is_file() and built.stat().st_mtime >= changed:
            return built.resolve()
    return _compiled(sources)


def _build_directories() -> list[Path]:
    program, build = os.environ.get("HELICITY_MHD"), os.environ.get("HELICITY_MHD_BUILD_DIR")
    return [*([Path(program).parent] if program else []),
            Path(build) if build else PACKAGE.parent.parent / "build"]


def _compiled(sources: list[Path]) -> Path:
    """Plotting must not need deal.II, so without a build the library goes to the user's cache."""
    digest = hashlib.sha256(b"".join(map(Path.read_bytes, sources))).hexdigest()[:16]
    cache = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))
    library = cache / "helicity_mhd" / f"tracer-{platform.machine()}-{digest}.so"
    if library.is_file():
        return library
    compiler = shlex.split(os.environ.get("CXX") or "c++")
    try:
        library.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=library.parent) as scratch:
            # Under another name at first, since a second command may be looking for it.
            draft = Path(scratch) / NAME
            subprocess.run([*compiler, "-std=c++17", "-O3", "-fno-math-errno", "-shared", "-fPIC",
                            "-o", str(draft), *(str(s) for s in sources if s.suffix == ".cc")],
                           env={"PATH": os.defpath, **os.environ}, check=True, text=True,
                           capture_output=True)
            draft.replace(library)
    except (OSError, subprocess.CalledProcessError) as error:
        cause = (f"{error.filename}: {error.strerror}" if isinstance(error, OSError)
                 else error.stderr.strip().partition("\n")[0])
        raise InputError(f"sampling a field needs the library {NAME}. It has not been built, and "
                         f"compiling it failed ({cause}). Install a C++17 compiler, such as the "
                         "Debian package g++, or name one in CXX. The library goes to "
                         f"{library.parent}; set XDG_CACHE_HOME if that cannot be "
                         "written") from None
    return library
