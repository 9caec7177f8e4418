"""A progress bar, on a terminal only, so that logs and error messages stay clean."""

import sys
import time

WIDTH = 30


class Progress:
    def __init__(self, label: str, total: int) -> None:
        self._label, self._total, self._done = label, max(total, 1), 0
        self._start, self._percent = time.monotonic(), -1

    def __enter__(self) -> "Progress":
        return self

    def __exit__(self, *exception: object) -> None:
        if self._percent >= 0:
            print(file=sys.stderr)

    def advance(self, count: int) -> None:
        self._done += count
        percent = 100 * self._done // self._total
        if percent != self._percent and sys.stderr.isatty():
            self._percent = percent
            bar = "#" * (WIDTH * percent // 100)
            print(f"\r{self._label} [{bar:{WIDTH}}] {percent:3}% "
                  f"{time.monotonic() - self._start:4.0f} s", end="", file=sys.stderr, flush=True)
