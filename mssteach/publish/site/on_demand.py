"""Runs in the student's browser, and fetches each package at its first import."""

import importlib
import sys
import sysconfig
from collections.abc import Callable
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType


class OnDemand(MetaPathFinder, Loader):
    """Asking whether a package exists fetches nothing. `fetch(name)` unpacks its archive."""

    def __init__(self, names: list[str], fetch: Callable[[str], str | None]) -> None:
        self.names, self.fetch = set(names), fetch

    def find_spec(self, name: str, *_: object, **__: object) -> ModuleSpec | None:
        if name not in self.names:
            return None
        spec = ModuleSpec(name, self)
        spec.submodule_search_locations = [f"{sysconfig.get_path('purelib')}/{name}"]
        return spec

    def exec_module(self, module: ModuleType) -> None:
        name = module.__name__
        if problem := self.fetch(name):
            raise ImportError(f"{name} could not be fetched: {problem}. Check the connection.")
        self.names.remove(name)
        del sys.modules[name]
        importlib.invalidate_caches()
        importlib.import_module(name)  # An import gives whatever is then in `sys.modules`.
