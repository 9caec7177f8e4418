"""What the readers of other formats return."""

from dataclasses import dataclass, field
from typing import Optional

from ..base.arrays import Array, Table


@dataclass(frozen=True)
class Source:
    arrays: Table
    # The x, y and z of each array, if the format says. Its axes are then z, y, x and component.
    coordinates: Optional[dict[str, list[Array]]] = None
    # How the file was understood, for the user to check.
    notes: list[str] = field(default_factory=list)
    # The names of an array's components, where the file gives them.
    labels: dict[str, list[str]] = field(default_factory=dict)
