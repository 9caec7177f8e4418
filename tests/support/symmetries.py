"""The same problem in other axes and other units, and what that does to its results."""

import re
from dataclasses import dataclass

import numpy as np

# The powers of length and of speed in a formula, and whether a mirror reverses it like a vorticity.
VECTORS = {"Initial conditions/Velocity": (0, 1, False),
           "Initial conditions/Magnetic field": (0, 1, True),
           "Initial conditions/Vector potential": (1, 1, False),
           "Physics/Body force": (-1, 2, False),
           "Physics/Applied electric field": (0, 2, False),
           "Physics/Rotation": (-1, 1, True),
           "Walls/Velocity": (0, 1, False),
           "Walls/Outside field": (0, 1, True)}
SCALARS = {"Mesh/Adaptivity/Formula": (0, 0), "Temperature/Initial value": (0, 0),
           "Temperature/Buoyancy potential": (0, 2), "Temperature/Source": (-1, 1),
           "Temperature/Wall value": (0, 0), "Temperature/Wall flux": (0, 1)}
NUMBERS = {"Physics/Fluid Reynolds number": (-1, -1), "Physics/Magnetic Reynolds number": (-1, -1),
           "Physics/Hall parameter": (1, 0), "Physics/Random force/Amplitude": (-1, 2),
           "Physics/Random force/Correlation time": (1, -1),
           "Initial conditions/Random velocity/Energy": (3, 2),
           "Initial conditions/Random magnetic field/Energy": (3, 2),
           "Mesh/Radius": (1, 0), "Mesh/Major radius": (1, 0), "Mesh/Length": (1, 0),
           "Mesh/Inner radius": (1, 0), "Temperature/Diffusivity": (1, 1),
           "Time stepping/Step size": (1, -1), "Time stepping/End time": (1, -1),
           "Output/Time between snapshots": (1, -1)}
WALLS = ["Walls/Slip", "Walls/No-slip", "Walls/Moving", "Walls/Pseudo-vacuum",
         "Temperature/Fixed walls"]
# The same for columns, and whether a mirror reverses them.
COLUMNS = {"kinetic_energy": (3, 2, False), "magnetic_energy": (3, 2, False),
           "total_energy": (3, 2, False), "energy_defect": (3, 2, False),
           "magnetic_helicity": (4, 2, True), "magnetic_helicity_defect": (4, 2, True),
           "cross_helicity": (3, 2, True), "cross_helicity_defect": (3, 2, True),
           "hybrid_helicity": (3, 2, True), "damped_energy": (3, 2, False),
           "injected_energy": (3, 2, False), "div_b": (0.5, 1, False),
           "heat": (3, 0, False), "potential_energy": (3, 2, False), "outer_energy": (3, 2, False),
           "time": (1, -1, False), "step_size": (1, -1, False), "growth_rate": (-1, 1, False)}


@dataclass
class Image:
    """The new axis d is signs[d] times the old axis axes[d]."""

    axes: tuple = (0, 1, 2)
    signs: tuple = (1, 1, 1)
    length: float = 1
    speed: float = 1

    @property
    def handedness(self):
        return round(np.linalg.det(np.diag(self.signs) @ np.eye(3)[list(self.axes)]))

    def unit(self, of_length, of_speed, is_reversed=False):
        return self.length**of_length * self.speed**of_speed * (
            self.handedness if is_reversed else 1)

    def formula(self, text):
        old = {"xyz"[axis]: f"({self.signs[d]}*{'xyz'[d]}/{self.length})"
               for d, axis in enumerate(self.axes)} | {"t": f"(t/{self.unit(1, -1)})"}
        return re.sub(r"\b[xyzt]\b", lambda name: old[name[0]], text)

    def reordered(self, text, separator=","):
        parts = text.split(separator)
        return [parts[axis].strip() for axis in self.axes]

    def side(self, name):
        found = re.fullmatch("([xyz])(_min|_max|)", name)
        if not found:
            return name
        d = self.axes.index("xyz".index(found[1]))
        opposite = {"_min": "_max", "_max": "_min", "": ""}
        return "xyz"[d] + (found[2] if self.signs[d] > 0 else opposite[found[2]])

    def of(self, settings):
        """`settings` must give the sizes of the domain, and leave its lower corner at zero."""
        new = dict(settings)
        for name, value in settings.items():
            if name in VECTORS:
                separator = ";" if ";" in value else ","
                new[name] = separator.join(
                    f"{sign * self.unit(*VECTORS[name])}*({self.formula(part)})"
                    for sign, part in zip(self.signs, self.reordered(value, separator)))
            elif name in NUMBERS:
                new[name] = float(value) * self.unit(*NUMBERS[name])
            elif name in WALLS + ["Mesh/Periodic directions"]:
                new[name] = ", ".join(self.side(side.strip()) for side in value.split(",") if side)
            elif name == "Walls/Conductance":
                walls = [part.split(":") for part in value.split(";") if part]
                new[name] = "; ".join(f"{self.side(side.strip())}: {float(c_w) * self.length}"
                                      for side, c_w in walls)
            elif name in ("Mesh/Cells", "Mesh/Grading"):
                new[name] = ", ".join(self.reordered(value))
            elif name in SCALARS:
                new[name] = f"{self.unit(*SCALARS[name])}*({self.formula(value)})"
            elif name == "Mesh/Upper corner":
                ends = list(zip(self.signs, self.reordered(value)))
                for corner, side in ("Lower", -1), ("Upper", 1):
                    new[f"Mesh/{corner} corner"] = ", ".join(
                        f"{sign * self.length}*({end})" if sign == side else "0"
                        for sign, end in ends)
        return new

    def undo(self, result):
        """Turns the columns of a run of the image into those of the problem itself."""
        for name in COLUMNS.keys() & result.columns.keys():
            result.columns[name] = result[name] / self.unit(*COLUMNS[name])
        return result
