"""Reads the manual: its pages, their links, and the commands that they tell a reader to type.

A command is a line of an indented block, or a whole cell of a table, that starts with one of
PROGRAMS. A fenced block marked `sh` or `python` is one command. Other blocks hold equations,
parameters or output.
"""

import re
from typing import NamedTuple

from program import ROOT

PAGES = ["README.md", *sorted(f"doc/{path.name}" for path in (ROOT / "doc").glob("*.md"))]

# One of our scripts, or another program with an argument.
PROGRAMS = re.compile(r"(\w+=\S+ )*(contrib/|build/|\.ci/|(helicity_mhd\w*|mpirun|srun|sbatch|"
                      r"cmake|ctest|sudo|pip|python3|paraview|pvbatch|gmsh|cat|cd|touch) )")
FENCE = re.compile(r"^```(\w*)\n(.*?)^```$", re.M | re.S)

# The commands that tests/long/test_manual_commands.py leaves out. Each pattern is sought in
# "PAGE#SECTION: COMMAND", and is followed by the test that covers it or the reason why none does.
NOT_RUN = {
    r": (\S+=\S+ )?(contrib/test\b|ctest |\.ci/run)":
        "These run the tests, of which this is one",
    r"architecture.md#checks: contrib/(lint|fuzz|test_on_debian)":
        "They install packages and check the code; .ci/run runs the linters",
    r"architecture.md#checks: contrib/draw_manual": "It would rewrite the pictures in the source",
    r"architecture.md#plug-in-files: ": "tests/system/test_plugin_files.py",
    r"cluster.md#with-your-own-dealii: cmake":
        "They build the program under test; tests/tools/test_configure.py has their refusals",
    r"cluster.md#a-debian-package.*: ": "They need a second, portable build, and root to install",
    r"cluster.md#a-slurm-job: ": "tests/system/test_slurm_script.py",
    r"converting.md#fits-magnetograms: ": "tests/tools/test_convert_magnetogram.py",
    r"converting.md#(vtk-grids|numpy-and-matlab-arrays): ":
        "They name the reader's own files; tests/tools/test_convert_field.py has each format",
    r"meshes.md#gmsh-files: gmsh ": "It is another project's program",
    r"output.md#running-and-output: .* FILE.prm": "They show the syntax, and name no real file",
    r"performance.md#.*: contrib/benchmark ": "They need an idle machine, and one needs FEniCSx",
    r"plotting.md#from-python: pip ": "tests/tools/test_python_package.py",
    r"plotting.md#(testing-a-version-of-)?paraview: ":
        "tests/long/test_paraview.py, where there is a ParaView",
    r"verification.md#verification: contrib/reproduce_paper":
        "It takes minutes; tests/long/test_examples_to_the_end.py runs its parameter files",
}


class Command(NamedTuple):
    page: str
    section: str
    language: str
    text: str

    def __str__(self):
        return f"{self.page}#{self.section}: {self.text}"

    def is_run(self):
        return not any(re.search(pattern, str(self)) for pattern in NOT_RUN)


def read(page):
    return (ROOT / page).read_text("utf-8")


def anchor(heading):
    """The name that GitHub gives to a heading."""
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


def anchors(page):
    return [anchor(title) for title in re.findall(r"^#+ (.*)", FENCE.sub("", read(page)), re.M)]


def links(page):
    """The targets of the page's links and pictures within the project."""
    prose = re.sub(r"`[^`\n]*`", "", FENCE.sub("", read(page)))
    targets = re.findall(r"\]\(([^)]*)\)", prose) + re.findall(r'<img src="([^"]*)"', prose)
    return [target for target in targets if not re.match(r"https?://", target)]


def commands(page):
    """In the order in which a reader meets them."""
    parts = re.compile(rf"{FENCE.pattern}|^#+ ([^\n]*)|^    ((?:[^\n]*\\\n)*[^\n]*)"
                       r"|(?<=\| )`([^`\n]*)`(?= \|)", re.M | re.S)
    section = ""
    for language, block, heading, line, cell in parts.findall(read(page)):
        if heading:
            section = anchor(heading)
        elif language in ("sh", "bash", "python"):
            yield Command(page, section, language, block)
        elif PROGRAMS.match(line or cell):
            yield Command(page, section, "sh", line or cell)
