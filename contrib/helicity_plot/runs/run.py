"""The output directory of a run, which may still be in progress."""

import math
import os
from pathlib import Path

import numpy as np

from ..base.arrays import Table
from ..base.clocks import Clock
from ..base.errors import InputError
from .snapshot import Snapshot
from .vtk_files import read_cells, read_series


class Run:
    def __init__(self, directory: str | Path) -> None:
        self.directory = Path(directory)
        if not self.directory.is_dir():
            raise InputError(f"{directory} is not a directory; give the output directory of a run")
        self.name = Path(os.path.abspath(directory)).name

    def parameters(self) -> dict[str, str]:
        """The values in force, under names such as "Mesh/Geometry"."""
        values = {}
        sections: list[str] = []
        for line in self._read("parameters.prm").replace("\\\n", "").splitlines():
            keyword, _, rest = " ".join(line.partition("#")[0].split()).partition(" ")
            if keyword == "subsection":
                sections.append(rest)
            elif keyword == "end":
                sections = sections[:-1]
            elif keyword == "set":
                name, _, value = rest.partition("=")
                values["/".join([*sections, name.strip()])] = value.strip()
        return values

    def coupling_number(self) -> float:
        text = self.parameters().get("Physics/Coupling number", "1")
        try:
            return float(text)
        except ValueError:
            raise InputError(f"{self.directory / 'parameters.prm'}: the coupling number "
                             f"'{text}' is not a number") from None

    def clock(self) -> Clock:
        # A table is often copied without the parameters.
        known = (self.directory / "parameters.prm").exists()
        model = self.parameters().get("Physics/Model", "").lower() if known else ""
        return Clock.STEP if model in ("relaxation", "steady") else Clock.TIME

    def diagnostics(self) -> Table:
        """The columns of diagnostics.csv by name. An empty entry is NaN."""
        path = self.directory / "diagnostics.csv"
        # What follows the last newline is still being written, even if it looks like a number.
        lines = self._read(path.name).split("\n")[:-1]
        if len(lines) < 2:
            raise InputError(f"{path} has no complete row yet")
        names = [name.strip() for name in lines[0].split(",")]
        if "time" not in names:
            raise InputError(f"{path} has no column 'time'")
        rows = np.empty((len(lines) - 1, len(names)))
        for index, line in enumerate(lines[1:]):
            try:
                row = [float(entry.strip() or "nan") for entry in line.split(",")]
            except ValueError:
                row = []
            if len(row) != len(names):
                raise InputError(f"{path}, line {index + 2}: expected {len(names)} numbers")
            rows[index] = row
        return dict(zip(names, rows.T))

    def times(self) -> list[float]:
        """The times of the snapshots written so far."""
        return [time for time, _ in read_series(self.directory / "solution.pvd")]

    def snapshot(self, time: float = math.inf) -> Snapshot:
        """The snapshot nearest to `time`; by default the newest."""
        if math.isnan(time):
            raise InputError("the snapshot's time is not a number")
        series = read_series(self.directory / "solution.pvd")
        time = min(max(time, series[0][0]), series[-1][0])
        found, path = min(series, key=lambda entry: abs(entry[0] - time))
        parameters = self.parameters()
        periodic = [axis in parameters.get("Mesh/Periodic directions", "") for axis in "xyz"]
        nodes, fields = read_cells(path)
        return Snapshot(found, nodes, fields, parameters.get("Mesh/Geometry", "box"), periodic,
                        self.clock())

    def _read(self, name: str) -> str:
        try:
            return (self.directory / name).read_text(encoding="utf-8", errors="replace")
        except OSError as error:
            raise InputError(f"cannot read {self.directory / name}: {error.strerror}") from None
