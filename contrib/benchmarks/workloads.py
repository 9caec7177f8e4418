"""The parts of the benchmark that time whole runs, as users make them."""
import subprocess
from pathlib import Path
from typing import Optional

from runner import HERE, SOLVER, Result, Rows, Runner, Settings, steps

WORKLOADS = HERE / "workloads"
EXAMPLES = HERE.parents[1] / "parameter_files"
NAMES = ["turbulence", "ball", "large_steps", "adaptive", "duct", "channel", "rotating_ball"]
ROUGH: Settings = {"Solver/Accuracy": "discretization"}


def build_commit(commit: str, build: Path) -> Path:
    """The program of an earlier commit, built once below the build directory."""
    if Path(commit).is_file():
        return Path(commit).resolve()
    git = ["git", "-C", str(HERE.parents[1])]
    found = subprocess.run([*git, "rev-parse", "--verify", "--quiet", commit + "^{commit}"],
                           capture_output=True, text=True)
    if found.returncode:
        raise SystemExit(f"--against: '{commit}' is neither a commit nor a program")
    tree = build / "earlier" / found.stdout.strip()
    if not (tree / "CMakeLists.txt").exists():
        tree.mkdir(parents=True, exist_ok=True)
        archive = subprocess.run([*git, "archive", tree.name], capture_output=True, check=True)
        subprocess.run(["tar", "-x", "-C", str(tree)], input=archive.stdout, check=True)
    for command in (["-S", ".", "-B", "build", "-G", "Ninja", "-DBUILD_TESTING=OFF"],
                    ["--build", "build", "--target", "helicity_mhd", "--parallel", "2"]):
        subprocess.run(["cmake", *command], cwd=tree, stdout=subprocess.DEVNULL, check=True)
    return tree / "build/helicity_mhd"


def faster(first: Result, second: Result) -> Result:
    return first if first.total <= second.total else second


def energy_change(result: Result, other: Result) -> float:
    return abs(float(result.column("kinetic_energy")[-1] / other.column("kinetic_energy")[-1]) - 1)


class Workloads(Runner):
    def __init__(self, build: Path, scratch: Path, earlier: Optional[Path] = None) -> None:
        super().__init__(build, scratch)
        self.earlier = earlier

    def run_earlier(self, file: Path) -> Optional[Result]:
        """Nothing without an earlier program, or if it does not know the file's parameters."""
        if not self.earlier or subprocess.run([self.earlier, file, "--validate"],
                                              capture_output=True).returncode == 2:
            return None
        return self.run({}, file=file, program=self.earlier)

    def workloads(self) -> Rows:
        """Whole runs at the steps that people take, at both accuracies; see --against."""
        yield ("workload", "edge unknowns", "iterations", "seconds",
               "rough: iterations", "seconds", "change of kinetic energy", "largest defect",
               *(["earlier", "ratio", "rough ratio", "change of kinetic energy"]
                 if self.earlier else []))
        for name in NAMES:
            file = WORKLOADS / f"{name}.prm"
            # In turn and the better of two, since a machine's speed drifts.
            rounds = [[run for run in (self.run({}, file=file), self.run(ROUGH, file=file),
                                       self.run_earlier(file)) if run] for _ in range(2)]
            now, rough, *earlier = map(faster, *rounds)
            row = [name, round(now.edges), now.iterations, now.total, rough.iterations,
                   rough.total, energy_change(rough, now), max(now.defect, rough.defect)]
            if earlier:
                seconds = earlier[0].total
                row += [seconds, seconds / now.total, seconds / rough.total,
                        energy_change(now, earlier[0])]
            elif self.earlier:
                row += ["refused", "", "", ""]
            yield row

    def choices(self) -> Rows:
        """What the other solver, gauss4, damping and a temperature cost, against the default."""
        yield "workload", "choice", "iterations", "seconds", "ratio"
        damped: Settings = {"Discretization/Damping": 0.3}
        heated: Settings = {"Temperature/Initial value": "sin(x)*cos(2*y) + cos(z)",
                            "Temperature/Buoyancy potential": "0.1*cos(z)",
                            "Temperature/Diffusivity": 0.04}
        choices: dict[str, dict[str, Settings]] = {
            "turbulence": {"schur": {SOLVER: "schur"}, "damping": damped, "temperature": heated,
                           "gauss4 at 4 times the step": {"Time stepping/Integrator": "gauss4",
                                                          **steps(15, 0.04)}},
            "ball": {"schur": {SOLVER: "schur"}, "damping": damped},
            "channel": {"temperature": heated | {"Temperature/Fixed walls": "all"}}}
        for name, others in choices.items():
            default: dict[str, Settings] = {"default": {}}
            # In turn and the better of two, since a machine's speed drifts.
            rounds = [{choice: self.run(settings, file=WORKLOADS / f"{name}.prm")
                       for choice, settings in (default | others).items()} for _ in range(2)]
            seconds = {choice: min(runs[choice].total for runs in rounds) for choice in rounds[0]}
            for choice, total in seconds.items():
                yield name, choice, rounds[0][choice].iterations, total, total / seconds["default"]

    def ducts(self) -> Rows:
        """The steady flow rates of Shercliff's and Hunt's ducts, against the published ones."""
        yield "duct", "Ha", "error of the flow rate", "seconds"
        published = {"insulating_duct": [7.680e-3, 7.902e-4, 3.965e-4, 2.648e-4],
                     "hunt": [1.405e-3, 1.907e-5, 5.169e-6, 2.425e-6]}
        for name, rates in published.items():
            for ha, rate in zip([500, 5000, 10000, 15000], rates):
                result = self.run({"Constants": f"Ha={ha}, Pm=1e-7"}, file=EXAMPLES / f"{name}.prm")
                yield (name, ha, float(4 * result.column("mean_velocity_x")[-1] / rate - 1),
                       result.total)

    def steady(self) -> Rows:
        """Steady states from rest, with the direct solver and then with the iterative one."""
        yield "problem", "edge unknowns", "iterates", "GMRES iterations", "seconds", "MB"
        problems: dict[str, tuple[Path, Settings]] = {
            "cavity": (EXAMPLES / "cavity.prm", {"Physics/Fluid Reynolds number": 1000,
                                                 "Mesh/Cells": "16, 16, 1",
                                                 "Time stepping/Steady tolerance": 0}),
            "rotating ball": (WORKLOADS / "rotating_ball.prm",
                              {"Mesh/Radial cells": 2, "Mesh/Radial grading": 3}),
            "lead-lithium": (EXAMPLES / "lead_lithium.prm", {}),
            "the same, refined": (EXAMPLES / "lead_lithium.prm", {"Mesh/Refinements": 1})}
        for name, (file, settings) in problems.items():
            result = self.run(settings | {"Physics/Model": "steady"}, file=file)
            yield (name, round(result.edges), round(result.column("step")[-1]),
                   round(result.column("nonlinear_iterations").sum()), result.total,
                   round(result.memory / 1e6))

    def relaxation(self) -> Rows:
        """The braid's way to a force residual of 0.01. Slower methods get ten times as long."""
        yield "method", "steps", "seconds", "force residual"
        braid = HERE / "braid.prm"
        mesh: Settings = {"Mesh/Cells": "10, 10, 30", "Time stepping/End time": 1e6}
        relaxed = mesh | {"Physics/Model": "relaxation"}
        fast = self.run(relaxed, file=braid)
        limit: Settings = {"Checkpoints/Wall time limit in minutes": 10.2 * fast.total / 60}
        friction = self.run(relaxed | limit | {"Relaxation/Method": "magneto-friction"}, file=braid)
        for name, result in ("conjugate gradients", fast), ("magneto-friction", friction):
            yield (name, round(result.column("step")[-1]), result.total,
                   result.column("force_residual").min())

        # Its flow is incompressible, so only the force that no pressure balances counts.
        viscous = self.run(mesh | limit | {"Physics/Fluid Reynolds number": 2,
                                           "Time stepping/Step size": 0.25}, file=braid)
        probe = relaxed | {"Relaxation/End state": "with pressure", "Relaxation/Maximum steps": 1}
        starts: list[Settings] = [{}, {"Initial conditions/Earlier run": viscous.directory}]
        first, last = (self.run(probe | start, file=braid).number(r"force starts at (\S+)\.\n")
                       for start in starts)
        yield "viscous steps", round(viscous.column("step")[-1]), viscous.total, last / first
