"""The replicated papers, and three studies that join them.

A paper is a package with `settings.py` (its `Settings`, a Study), `exhibits.py` (its `build`),
`captions.csv`, `published.csv` if it has printed numbers, and a module for each analysis that its
settings name.
"""

from importlib import import_module
from types import ModuleType

PAPERS = {
    "araujo2017": "Araújo and Montini (2017)",
    "araujo2015": "Araújo and Montini (2015)",
    "carvalho2003": "Carvalho (2003)",
    "alves2018": "Alves (2018)",
    "fukui2000": "Fukui (2000)",
    "recipes": "Which recipe is right?",
    "contest": "Which model forecasts best?",
    "curve": "Does the conclusion depend on the recipe?",
}


def module_name(paper: str, module: str) -> str:
    return f"{__name__}.{paper}.{module}"


def load(paper: str, module: str) -> ModuleType:
    return import_module(module_name(paper, module))
