"""What the time of a run counts."""

from enum import Enum


class Clock(Enum):
    """The value is the label of an axis."""

    TIME = "t"
    STEP = "step"  # A model without time writes its steps in that place.

    def moment(self, time: float) -> str:
        return f"step {time:.0f}" if self is Clock.STEP else f"t = {time:g}"
