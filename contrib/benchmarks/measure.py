"""Measures the figures of doc/performance.md. Run it through contrib/benchmark, on an idle machine.

Each part prints a Markdown table. Without arguments, `workloads` runs.
"""
import argparse
import itertools
import json
import re
import tempfile
from pathlib import Path
from typing import Callable

import numpy as np

from braid_map import measure_squashing
from helicity_plot import Run
from runner import HERE, INVARIANTS, SOLVER, Rows, Settings, box, steps
from time_to_error import measure_time_to_error
from workloads import WORKLOADS, Workloads, build_commit

ADAPTIVITY = "Mesh/Adaptivity/"
# Smooth in the unit ball, and about as fast as helical_box relative to the smallest cells.
BUMP = "(1 - x^2 - y^2 - z^2)^3"
IN_BALL: Settings = {"Initial conditions/Velocity": f"0; -2*z*{BUMP}; 2*y*{BUMP}",
                     "Initial conditions/Magnetic field": "0; 0; 0",
                     "Initial conditions/Vector potential": f"-y*{BUMP}/2; x*{BUMP}/2; {BUMP}/4"}


def tetrahedral_cube(n: int) -> str:
    """A Gmsh file of the unit cube, with six tetrahedra in each of n³ cubes."""
    nodes = [f"{1 + tag} {i / n} {j / n} {k / n}"
             for tag, (i, j, k) in enumerate(itertools.product(range(n + 1), repeat=3))]
    strides = np.array([(n + 1) ** 2, n + 1, 1])
    elements: list[str] = []
    for corner in itertools.product(range(n), repeat=3):
        for a, b, c in itertools.permutations(range(3)):
            tags = 1 + strides @ corner + np.cumsum([0, *strides[[a, b, c]]])
            order = [0, 1, 2, 3] if (b - a) % 3 == 1 else [1, 0, 2, 3]
            elements.append(f"{1 + len(elements)} 4 0 " + " ".join(map(str, tags[order])))
    return "\n".join(["$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$Nodes", str(len(nodes)), *nodes,
                      "$EndNodes", "$Elements", str(len(elements)), *elements, "$EndElements", ""])


class Benchmark(Workloads):
    def baseline(self) -> Rows:
        """Steps 2 and 3 of ideal helical_box, here and in FEniCSx on its better rank count."""
        yield "degree", "cells", "FEniCSx's ranks", "its s per step", "ours", "ratio", "our drift"
        rank_counts = [1, 2]
        for degree, cells in (1, 24), (2, 12), (3, 6):
            command = [HERE / "fenicsx_baseline.py", "--cells", cells, "--degree", degree,
                       "--steps", 2]
            theirs, ranks = min((float(json.loads(self.launch(n, command).splitlines()[-1])
                                       ["seconds"]), n) for n in rank_counts)
            # Higher degrees do more work per message, so they gain at least as much from a rank.
            rank_counts = [n for n in rank_counts if n >= ranks]
            result = self.run({**box(cells, degree), **steps(3)})
            ours = float(np.diff(result.column("wall_seconds"))[1:].mean())
            yield degree, f"{cells}³", ranks, theirs, ours, round(theirs / ours), result.drift

    def kernels(self) -> Rows:
        """Each kernel against a stream triad, out of cache."""
        for line in self.launch(2, [self.build / "kernel_benchmark"]).splitlines():
            yield re.split(r"\s{2,}", line.strip())

    def regimes(self) -> Rows:
        """Stiff, curved and adaptive steps against an ideal step on a box, per unknown."""
        yield "degree", "run", "edge unknowns", "iterations", "s per step", "box steps"
        refined: Settings = {ADAPTIVITY + "Steps between adaptations": 1000,
                             ADAPTIVITY + "Extra levels": 1, ADAPTIVITY + "Indicator": "formula",
                             ADAPTIVITY + "Formula": "0.45^2 - (x-0.5)^2 - (y-0.5)^2 - (z-0.5)^2"}
        for degree, cells in (1, 32), (2, 16):
            runs: dict[str, Settings] = {
                "box": {},
                "Re = Rm = 1": {"Physics/Fluid Reynolds number": 1,
                                "Physics/Magnetic Reynolds number": 1},
                "warped box": {"Mesh/Warp": 0.03},
                "ball": {"Mesh/Geometry": "ball", "Mesh/Refinements": 5 - degree, **IN_BALL},
                "refined in a sphere": {**box(cells // 2, degree), **refined}}
            unit = 0.0
            for name, settings in runs.items():
                result = self.run({**box(cells, degree), **steps(40), **settings})
                unit = unit or result.seconds / result.edges
                yield (degree, name, round(result.edges), result.iterations, result.seconds,
                       result.seconds / result.edges / unit)

    def walls(self) -> Rows:
        """An ideal step between closed walls against one between open walls."""
        yield "degree", "walls", "iterations", "s per step", "open steps"
        kinds: dict[str, Settings] = {"open": {}, "slip": {"Walls/Slip": "all"}}
        for degree, cells in (1, 32), (2, 16), (3, 8):
            unit = 0.0
            for name, settings in kinds.items():
                result = self.run({**box(cells, degree), **steps(60), **settings})
                unit = unit or result.seconds
                yield degree, name, result.iterations, result.seconds, result.seconds / unit

    def scaling(self) -> Rows:
        """Problem size at one CFL number, rank counts and set-up, at degree 2."""
        yield "measure", "value"
        walls: dict[str, Settings] = {
            "open": {}, "no-slip": {"Walls/No-slip": "all", "Physics/Fluid Reynolds number": 1000}}
        for name, settings in walls.items():
            small, large = (self.run({**box(n, 2), **steps(12, 0.06 / n), **settings})
                            for n in (12, 26))
            yield (f"time per unknown and step at {large.edges / small.edges:.1f} times the "
                   f"unknowns, between {name} walls",
                   large.seconds / large.edges / (small.seconds / small.edges))
        # The best of three, since whatever else runs on the machine slows two ranks more than one.
        runs = [self.run({**box(20, 2), **steps(8, 0.003)}, ranks) for ranks in 3 * [1, 2]]
        one, two = (min(runs[k::2], key=lambda run: run.seconds) for k in (0, 1))
        eight = self.run({**box(20, 2), **steps(2, 0.003)}, 8)
        yield "speed of 2 ranks over 1, on 20³", one.seconds / two.seconds
        yield "relative difference of 8 ranks from 2", max(
            abs(eight.column(name)[2] / two.column(name)[2] - 1)
            for name in ["kinetic_energy", *INVARIANTS])
        yield "set-up on 20³, in steps", two.column("wall_seconds")[0] / two.seconds

    def memory(self) -> Rows:
        """The peak on 64³ cells at degree 1, less that on 4³, once the histories are full."""
        yield "run", "iterations", "bytes per edge unknown"
        libraries = self.run({**box(4), **steps(1)}).memory
        for name, size in ("small steps", 0.0005), ("with Anderson's method", 0.008):
            result = self.run({**box(64), **steps(10, size)})
            yield name, result.iterations, round((result.memory - libraries) / result.edges)

    def degrees(self) -> Rows:
        """The error of an exact Alfvén wave against the time it takes, by degree."""
        yield "degree", "cells", "error in B", "seconds"
        b = "sin({0})/sqrt(8); -sin({0})/sqrt(8); cos({0})/2".format("x + y - sqrt(2)*t")
        wave = {"u": "; ".join(f"-({c})" for c in b.split("; ")),
                "B": "; ".join(f"{mean} + {c}" for mean, c in
                               zip(["sqrt(0.5)", "sqrt(0.5)", "0"], b.split("; ")))}
        for degree, counts in (1, (16, 32)), (2, (8, 16)), (3, (4, 8)), (4, (4, 8)):
            for cells in counts:
                result = self.run({
                    **box(cells, degree), **steps(50, 0.01), "Mesh/Periodic directions": "x, y, z",
                    "Mesh/Upper corner": "2*pi, 2*pi, 2*pi",
                    "Initial conditions/Velocity": wave["u"],
                    "Initial conditions/Magnetic field": wave["B"],
                    "Verification/Exact magnetic field": wave["B"]})
                yield (degree, f"{cells}³", result.column("error_b")[-1],
                       result.number(r"time steps +(\S+)"))

    def accuracy(self) -> Rows:
        """Error against seconds for degrees 2 to 4 at both accuracies, also as accuracy.png."""
        yield from measure_time_to_error(self, Path("accuracy.png"))

    def tetrahedra(self) -> Rows:
        """The relative error of a weak, resistively decaying mode on split tetrahedra."""
        yield "mesh", "cells", "degree 1", "degree 2"
        mode = ("-1e-6*sin(pi*x)*cos(pi*y)*exp(-2*pi^2*t); "
                "1e-6*cos(pi*x)*sin(pi*y)*exp(-2*pi^2*t); 0")
        meshes: dict[str, Settings] = {"box": box(12)}
        for n, refinements in (2, 0), (4, 0), (8, 0), (2, 1), (2, 2):
            (self.scratch / f"{n}.msh").write_text(tetrahedral_cube(n))
            meshes[f"{6 * n**3} tetrahedra, {refinements} refinements"] = {
                "Mesh/Geometry": "file", "Mesh/File": self.scratch / f"{n}.msh",
                "Mesh/Refinements": refinements}
        for name, mesh in meshes.items():
            results = [self.run({
                **mesh, **steps(4), "Discretization/Degree": degree, SOLVER: "schur",
                "Physics/Magnetic Reynolds number": 1, "Initial conditions/Velocity": "0; 0; 0",
                "Initial conditions/Magnetic field": mode,
                "Verification/Exact magnetic field": mode}) for degree in (1, 2)]
            yield (name, round(results[0].column("cells")[0]),
                   *(r.column("error_b")[-1] / np.sqrt(2 * r.column("magnetic_energy")[-1])
                     for r in results))

    def messages(self) -> Rows:
        """What rank 0 of 2 sends in a step of two workloads, counted by Open MPI's monitoring."""
        yield "workload", "iterations", "messages", "kB", "in collectives", "their kB"
        monitoring = ["--mca", "pml", "ob1,monitoring", "--mca", "pml_monitoring_enable", "2",
                      "--mca", "pml_monitoring_enable_output", "3",
                      "--mca", "pml_monitoring_filename", "sent"]
        for name, step in ("turbulence", 0.01), ("ball", 0.02):
            counts = []
            for n in 10, 20:
                result = self.run(steps(n, step), file=WORKLOADS / f"{name}.prm", mpi=monitoring)
                text = (self.scratch / "sent.0.prof").read_text()
                (size, direct), (shared, collective) = (
                    re.findall(kind + r"\t0\t1\t(\d+) bytes\t(\d+)", text)[0] for kind in "EI")
                counts.append(np.array([n * result.iterations, int(direct),
                                        int(size) / 1e3, int(collective), int(shared) / 1e3]))
            yield (name, *((counts[1] - counts[0]) / 10))

    def adaptivity(self) -> Rows:
        """The moving Hopf field on a uniform and an adaptive mesh, against a fine uniform one."""
        yield "mesh", "most unknowns", "relative L² distance of B", "seconds"
        points = np.random.default_rng(0).uniform(-4, 4, (200000, 3))
        runs: dict[str, Settings] = {
            "48³": box(48, 2), "24³": box(24, 2), "32³": box(32, 2),
            "adaptive": {**box(6, 2), ADAPTIVITY + "Steps between adaptations": 20,
                         ADAPTIVITY + "Extra levels": 3, ADAPTIVITY + "Maximum cells": 2000,
                         ADAPTIVITY + "Refine fraction": 0.9}}
        fields: list[np.ndarray] = []
        for name, settings in runs.items():
            result = self.run({**settings, "Output/Time between snapshots": 0},
                              file=HERE / "hopf.prm")
            run = Run(result.directory)
            fields.append(run.snapshot(run.times()[-1]).sample("magnetic_field", points))
            yield (name, round(result.column("unknowns").max()),
                   np.linalg.norm(fields[-1] - fields[0]) / np.linalg.norm(fields[0]),
                   result.total)

    def topology(self) -> Rows:
        """A 256² map of the line-tied braid's squashing factor, against its closed form."""
        result = self.run({"Output/Time between snapshots": 0}, file=HERE / "braid.prm")
        yield from measure_squashing(result.directory, self.build)


PARTS: dict[str, Callable[[Benchmark], Rows]] = {part.__name__: part for part in (
    Benchmark.workloads, Benchmark.choices, Benchmark.relaxation, Benchmark.baseline,
    Benchmark.kernels, Benchmark.regimes, Benchmark.walls, Benchmark.scaling,
    Benchmark.memory, Benchmark.degrees, Benchmark.tetrahedra, Benchmark.messages,
    Benchmark.ducts, Benchmark.steady,
    Benchmark.accuracy, Benchmark.adaptivity, Benchmark.topology)}


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="contrib/benchmark", description=__doc__,
        epilog="\n".join(f"{name:12}{part.__doc__}" for name, part in PARTS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--build", type=Path, required=True, help=argparse.SUPPRESS)
    parser.add_argument("parts", nargs="*", metavar="PART", default=["workloads"])
    parser.add_argument("--against", metavar="COMMIT",
                        help="`workloads` times this commit too, or the program at this path")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"there is no part {unknown.pop()}; choose among {', '.join(PARTS)}")

    build = arguments.build.resolve()
    earlier = build_commit(arguments.against, build) if arguments.against else None
    for name in arguments.parts:
        print(f"\n{PARTS[name].__doc__}\n")
        with tempfile.TemporaryDirectory() as scratch:
            rows = PARTS[name](Benchmark(build, Path(scratch), earlier))
            for index, row in enumerate(rows):
                cells = [f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in row]
                print("| " + " | ".join(cells) + " |", flush=True)
                if index == 0:
                    print("|" + " --- |" * len(cells))


if __name__ == "__main__":
    main()
