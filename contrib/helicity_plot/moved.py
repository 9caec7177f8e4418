"""Earlier releases had all modules at the top of the package, and their names still work."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import ModuleType
from typing import Optional

PACKAGE = __name__.rpartition(".")[0]
NEW_NAMES = {f"{PACKAGE}.{path.stem}": f"{PACKAGE}.{path.parent.name}.{path.stem}"
             for path in Path(__file__).parent.glob("*/[a-z]*.py")}


class MovedModules(MetaPathFinder, Loader):
    def find_spec(self, name: str, path: object, target: object = None) -> Optional[ModuleSpec]:
        return ModuleSpec(name, self) if name in NEW_NAMES else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(NEW_NAMES[module.__name__])


def moved_module(name: str) -> ModuleType:
    """The package's __getattr__, for `helicity_plot.tracing` without an import of that."""
    if f"{PACKAGE}.{name}" not in NEW_NAMES:
        raise AttributeError(f"module '{PACKAGE}' has no attribute '{name}'")
    return import_module(f"{PACKAGE}.{name}")


sys.meta_path.append(MovedModules())
