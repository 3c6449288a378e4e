"""The replicated papers.

A paper is a package with `settings.py` (its `Settings`, a Study), `exhibits.py` (its `build`),
`published.csv`, and a module for each analysis that its settings name.
"""

from importlib import import_module
from types import ModuleType

PAPERS = {
    "araujo2017": "Araújo and Montini (2017)",
    "araujo2015": "Araújo and Montini (2015)",
    "carvalho2003": "Carvalho (2003)",
    "alves2018": "Alves (2018)",
    "fukui2000": "Fukui (2000)",
}


def module_name(paper: str, module: str) -> str:
    return f"{__name__}.{paper}.{module}"


def load(paper: str, module: str) -> ModuleType:
    return import_module(module_name(paper, module))
