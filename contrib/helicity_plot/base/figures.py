"""Makes and saves figures without pyplot, which would look for a display."""

from pathlib import Path
from typing import Any, Optional

from matplotlib.figure import Figure

from .errors import InputError


def new_figure(width: float, height: float) -> Any:
    """A matplotlib figure of this size in inches."""
    return Figure(figsize=(width, height), dpi=150, layout="constrained")


def check_format(path: Path) -> None:
    if path.suffix.lower() not in (".png", ".jpg", ".pdf", ".svg"):
        raise InputError(f"the picture's name, {path}, must end in .png, .jpg, .pdf or .svg")


def check_limits(limits: Optional[tuple[float, float]]) -> None:
    if limits and not limits[0] < limits[1]:
        raise InputError("the colour range must go from a lower value to a higher one")


def save_figure(figure: Any, path: str | Path) -> None:
    path = Path(path)
    check_format(path)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        figure.savefig(path, bbox_inches="tight")
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def plain(text: str) -> str:
    """Keeps matplotlib from reading a user's text as a formula."""
    return text.replace("$", r"\$")


def title_of(name: str) -> str:
    """The name of a field or a column, in words."""
    return plain(name.replace("_", " ").capitalize())
