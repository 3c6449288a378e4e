"""Figures are the same from run to run, and drawing them leaves matplotlib as it was."""

import json
import subprocess
import sys

import pytest

# A fresh process, so that nothing of b3vol is imported before matplotlib's state is noted.
DRAW = """
import importlib, json, locale, pkgutil, sys
from pathlib import Path
import matplotlib, matplotlib.backends.backend_agg, matplotlib.backends.backend_pdf

modules = [module for name, module in sys.modules.items() if name.startswith("matplotlib")]

def state():
    found = {(m.__name__, k): v for m in modules for k, v in vars(m).items() if callable(v)}
    settings = {k: str(matplotlib.rcParams[k]) for k in matplotlib.rcParams if k != "backend"}
    return found | settings | {"locale": locale.setlocale(locale.LC_ALL)}

before = state()
import b3vol.report
for module in pkgutil.walk_packages(b3vol.report.__path__, "b3vol.report."):
    importlib.import_module(module.name)
from b3vol.papers.carvalho2003.settings import Settings
from b3vol.report.exhibits import SIMULATED, Plot
from b3vol.report.figures import write_plot
from b3vol.report.language import Language

plot = Plot("figure_01", lambda figure: figure.subplots().plot([1.5, 3, 2]), SIMULATED, 2)
language = Language("pt-BR", Settings(paper="carvalho2003"))
write_plot(plot, Path(sys.argv[1]), language, scratch=Path(sys.argv[1]).parent)
after = state()
changed = [str(key) for key, value in before.items() if after[key] != value]
print(json.dumps({"changed": changed, "pyplot": "matplotlib.pyplot" in sys.modules}))
"""


def draw(folder):
    done = subprocess.run([sys.executable, "-c", DRAW, folder], capture_output=True, check=True)
    return json.loads(done.stdout)


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    folder = tmp_path_factory.mktemp("figures")
    return folder, draw(folder)


def test_drawing_replaces_no_function_or_setting_of_matplotlib_and_picks_no_backend(first):
    assert first[1] == {"changed": [], "pyplot": False}


def test_another_run_writes_the_same_bytes(first, tmp_path):
    draw(tmp_path)
    for name in ("figure_01.png", "figure_01.pdf"):
        assert (tmp_path / name).read_bytes() == (first[0] / name).read_bytes()
