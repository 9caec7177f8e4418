"""What the commands share in reading their options."""

import argparse
import math
import re
from typing import Any, NoReturn

from ..base.errors import InputError


class Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        # Otherwise -1e-3 is taken for an option.
        self._negative_number_matcher = re.compile(r"-\.?\d")

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see '{self.prog} --help')")


def number(text: str) -> float:
    try:
        if math.isfinite(float(text)):
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"'{text}' is not a finite number")


def positive(text: str) -> float:
    if number(text) <= 0:
        raise argparse.ArgumentTypeError(f"'{text}' is not positive")
    return float(text)


def whole(text: str) -> int:
    if not positive(text).is_integer():
        raise argparse.ArgumentTypeError(f"'{text}' is not a whole number")
    return int(float(text))
