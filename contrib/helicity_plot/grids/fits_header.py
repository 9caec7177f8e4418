"""The keywords of a FITS header, checked as they are read."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Optional

from ..base.errors import InputError
from ..base.packages import optional_module


@dataclass(frozen=True)
class Header:
    path: Path
    cards: Any  # Astropy's header.

    def has(self, keyword: str) -> bool:
        return self._value(keyword) is not None

    def text(self, keyword: str) -> str:
        return str(self._value(keyword)).strip() if self.has(keyword) else ""

    def number(self, keyword: str, default: Optional[float] = None) -> float:
        if not self.has(keyword):
            if default is None:
                raise InputError(f"{self.path} lacks the keyword {keyword}")
            return default
        try:
            if math.isfinite(value := float(self.text(keyword))):
                return value
        except ValueError:
            pass
        raise InputError(f"{keyword} in {self.path} is '{self.text(keyword)}', not a number")

    def _value(self, keyword: str) -> Any:
        fits = optional_module("astropy.io.fits", "reading a FITS file")
        try:
            return self.cards.get(keyword)
        except fits.VerifyError:
            raise InputError(f"the value of {keyword} in {self.path} cannot be read") from None
