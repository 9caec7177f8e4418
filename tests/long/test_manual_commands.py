"""Types the commands of each page of the manual, in order, in an empty copy of the top folder.

Each must end with status 0. manual.NOT_RUN lists those that are left out. The others differ from
what a reader does in three ways, which keep the test short:

- contrib/run installs and builds nothing, and starts the program under test on one rank.
  tests/tools/test_run_script.py tests the script itself.
- Maps of field lines have 32 pixels along a side, unless the command gives a number.
- The runs of the gallery end after one step. tests/long/test_examples_to_the_end.py has the rest.
"""

import os
import re
import shlex
import subprocess
import sys

import pytest

from manual import PAGES, commands
from program import PROGRAM, ROOT, TIMEOUT

GALLERY = "doc/gallery.md"
MAPS = "mapping|squashing|twist|alpha|helicity|connections"

RUN = """
[ $# -gt 0 ] || set -- parameter_files/demo.prm --overwrite
if [ -n "$ONE_STEP" ]; then
  set -- "$@" --set "Time stepping/End time=0.001" --set "Relaxation/Maximum steps=1"
fi
exec helicity_mhd "$@"
"""
PLOT = f"""
case "$*" in
  *--pixels*) ;;
  *) case $1 in {MAPS}) set -- "$@" --pixels 32 ;; esac ;;
esac
exec {shlex.quote(str(ROOT / "contrib" / "plot"))} "$@"
"""


class Reader:
    """Someone at a terminal, in a folder that looks like the repository's."""

    def __init__(self, folder, one_step):
        self.folder = folder
        (folder / "parameter_files").symlink_to(ROOT / "parameter_files")
        scripts = {"contrib/run": RUN, "contrib/plot": PLOT,
                   "build/helicity_mhd": f'exec {shlex.quote(PROGRAM)} "$@"'}
        for name, body in scripts.items():
            (folder / name).parent.mkdir(exist_ok=True)
            (folder / name).write_text(f"#!/bin/sh\n{body}\n")
            (folder / name).chmod(0o755)
        self.environment = dict(
            os.environ, PATH=f"{folder / 'build'}:{os.environ['PATH']}",
            PYTHONPATH=str(ROOT / "contrib"), MPLBACKEND="agg", ONE_STEP="yes" if one_step else "")

    def type(self, text, interpreter=("bash", "-e")):
        result = subprocess.run(
            [*interpreter, "-c", text], cwd=self.folder, env=self.environment, timeout=TIMEOUT,
            stdin=subprocess.DEVNULL, capture_output=True, errors="replace")
        assert result.returncode == 0, "\n".join([text, result.stdout[-2000:], result.stderr])

    def run_the_example_behind(self, text):
        """The gallery asks for this once, and not under each picture."""
        for name in re.findall(r"\boutput_(\w+)", text):
            if not (self.folder / f"output_{name}").exists():
                self.type(f"contrib/run parameter_files/{name}.prm")


def runnable(page):
    return [command for command in commands(page) if command.is_run()]


@pytest.mark.parametrize("page", [page for page in PAGES if runnable(page)])
def test_its_commands_work(page, tmp_path):
    reader = Reader(tmp_path, one_step=page == GALLERY)
    python = []
    for command in runnable(page):
        if command.language == "python":
            python.append(command.text)
            continue
        if page == GALLERY:
            reader.run_the_example_behind(command.text)
        reader.type(command.text)
    # A page's blocks of Python are one session, which may use the results of its other commands.
    if python:
        reader.type("\n".join(python), [sys.executable])
