"""Runs the solver for the benchmark, and reads what it reports."""
import os
import re
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator, Optional, Sequence

import numpy as np

from helicity_plot import Run

HERE = Path(__file__).resolve().parent
HELICAL_BOX = HERE.parents[1] / "tests/reference/helical_box.prm"
INVARIANTS = ["total_energy", "magnetic_helicity", "cross_helicity"]
SOLVER = "Solver/Velocity-pressure solver"
STOPPED = 3
Settings = dict[str, object]
Rows = Iterator[Sequence[object]]


@dataclass
class Result:
    directory: Path
    output: str

    def column(self, name: str) -> np.ndarray:
        return Run(self.directory).diagnostics()[name]

    def number(self, pattern: str) -> float:
        return float(re.findall(pattern, self.output)[-1])

    @property
    def seconds(self) -> float:
        """Per step, with its diagnostics, from the first step on."""
        return float(np.diff(self.column("wall_seconds")).mean())

    @property
    def total(self) -> float:
        """The seconds of the whole run, with its set-up."""
        return float(self.column("wall_seconds")[-1])

    @property
    def defect(self) -> float:
        """The largest miss of a balance law, over the energy."""
        return max(float(abs(self.column(name.removeprefix("total_") + "_defect")).max())
                   for name in INVARIANTS) / float(self.column("total_energy").max())

    @property
    def drift(self) -> float:
        return max(float(abs(values / values[0] - 1).max())
                   for values in map(self.column, INVARIANTS))

    @property
    def edges(self) -> float:
        return self.number(r"(\d+) per edge field")

    @property
    def memory(self) -> float:
        return 1e6 * self.number(r"all ranks: (\d+) MB")

    @property
    def iterations(self) -> float:
        return float(self.column("nonlinear_iterations")[1:].mean())


def box(cells: int, degree: int = 1) -> Settings:
    return {"Mesh/Cells": f"{cells}, {cells}, {cells}", "Discretization/Degree": degree}


def steps(count: int, size: float = 0.002) -> Settings:
    return {"Time stepping/Step size": size, "Time stepping/End time": count * size}


class Runner:
    def __init__(self, build: Path, scratch: Path) -> None:
        self.build, self.scratch = build, scratch

    def launch(self, ranks: int, command: Sequence[object], mpi: Sequence[str] = ()) -> str:
        crowded = ["--oversubscribe"] if ranks > (os.cpu_count() or 1) else []
        done = subprocess.run(["mpirun", "-np", str(ranks), *crowded, *mpi, *map(str, command)],
                              capture_output=True, text=True, cwd=self.scratch)
        if done.returncode not in (0, STOPPED):
            raise SystemExit(f"{command[0]} failed:\n{done.stdout}{done.stderr}")
        return done.stdout

    def run(self, settings: Settings, ranks: int = 2, file: Path = HELICAL_BOX,
            mpi: Sequence[str] = (), program: Optional[Path] = None) -> Result:
        directory = Path(tempfile.mkdtemp(dir=self.scratch))
        command: list[object] = [program or self.build / "helicity_mhd", file,
                                 "--output", directory]
        quiet: Settings = {"Output/Time between snapshots": "inf"}
        for name, value in (quiet | settings).items():
            command += ["--set", f"{name}={value}"]
        return Result(directory, self.launch(ranks, command, mpi))
