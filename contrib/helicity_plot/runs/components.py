"""Reduces a field to one number at each point: a Cartesian or curvilinear component, or a size."""

from dataclasses import dataclass
from typing import Optional

import numpy as np

from ..base.arrays import Array, lengths
from ..base.errors import InputError
from ..base.figures import title_of
from .snapshot import Snapshot

# s points away from the z axis and phi round it. r points away from the origin, and theta south.
COMPONENTS = ("x", "y", "z", "s", "phi", "r", "theta")

# One of those names, or 0, 1 or 2 for x, y or z.
Component = Optional[int | str]


@dataclass(frozen=True)
class Quantity:
    field: str
    part: Optional[str]  # A component or "magnitude", and None for a scalar field.

    @staticmethod
    def of(snapshot: Snapshot, field: str, component: Component = None) -> "Quantity":
        """Without a component, a vector stands for its magnitude."""
        if component is None:
            return Quantity(field, "magnitude" if snapshot.field(field).shape[-1] > 1 else None)
        snapshot.vector_field(field)
        if not isinstance(component, str) and component in range(3):
            component = COMPONENTS[component]
        if component not in COMPONENTS:
            raise InputError("the component must be 0, 1 or 2, or one of "
                             f"{', '.join(COMPONENTS)}, not {component!r}")
        return Quantity(field, str(component))

    @property
    def column(self) -> str:
        """The name in a table."""
        return f"{self.field}_{self.part}" if self.part else self.field

    @property
    def label(self) -> str:
        """The name on a colour bar."""
        if self.part in COMPONENTS:
            return f"{title_of(self.field)}, {self.part} component"
        return title_of(self.field) + (f", {self.part}" if self.part else "")

    def pick(self, values: Array, points: Array) -> Array:
        """From the field's values at the points, both as (..., component)."""
        if self.part is None:
            return values[..., 0]
        if self.part == "magnitude":
            return lengths(values)
        if self.part in COMPONENTS[:3]:
            return values[..., COMPONENTS.index(self.part)]
        return np.asarray((values * _direction(self.part, points)).sum(axis=-1))


def _direction(component: str, points: Array) -> Array:
    x, y, z = np.moveaxis(points, -1, 0)
    phi, theta = np.arctan2(y, x), np.arctan2(np.hypot(x, y), z)
    if component == "phi":
        return np.stack([-np.sin(phi), np.cos(phi), 0 * phi], -1)
    # The others lie in the meridional plane, at this angle to the z axis.
    tilt = {"s": np.full_like(theta, np.pi / 2), "r": theta, "theta": theta + np.pi / 2}[component]
    return np.stack([np.sin(tilt) * np.cos(phi), np.sin(tilt) * np.sin(phi), np.cos(tilt)], -1)
