"""Every kind of study, by the name that a configuration's `paper` gives it.

A study is a package with `settings.py` (its `Settings`, a Study), `exhibits.py` (its `build`),
`exhibits.csv`, `published.csv` if it has printed numbers, and a module for each analysis that its
settings name.
"""

from importlib import import_module
from types import ModuleType

_PACKAGES = {
    "papers": ("araujo2017", "araujo2015", "carvalho2003", "alves2018", "fukui2000"),
    "studies": ("recipes", "contest", "curve", "risk"),
}
KINDS = {name: package for package, names in _PACKAGES.items() for name in names}


def load(kind: str, module: str) -> ModuleType:
    return import_module(f"b3vol.{KINDS[kind]}.{kind}.{module}")
