"""Imports the packages that only some tasks need, and that are slow to load."""

from importlib import import_module
from typing import Any

from .errors import InputError


def optional_module(name: str, task: str) -> Any:
    try:
        return import_module(name)
    except ModuleNotFoundError:
        package = name.partition(".")[0]
        raise InputError(f"{task} needs {package}; install the Debian package "
                         f"python3-{package.lower()}, or run 'pip install {package}'") from None
