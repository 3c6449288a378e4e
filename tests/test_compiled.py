"""A kernel's cache is used when nothing that the kernel reads has changed, and only then."""

import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from support import ROOT

from b3vol.common.compiled import compiled

CONSTANTS = """
from enum import IntEnum
from typing import NamedTuple
import numpy as np

NUMBER = 1.0
ATTRIBUTE = 1.0
DEEP = 1.0
NESTED = 1.0
DEFAULT = 1.0
ENCLOSED = 1.0
PAIR = (0.0, (0.0, 1.0))
ARRAY = np.zeros(5000)
ARRAY[2500] = 1.0
FUNCTION = np.floor

class Kind(IntEnum):
    ONE = 1

class Point(NamedTuple):
    x: float; y: float

POINT = Point(1.0, 0.0)
"""
PARTS = """
from b3vol.common.compiled import compiled
from package.constants import DEEP

@compiled()
def deepest(): return DEEP

@compiled()
def deep(): return deepest()

@compiled()
def body(): return 1.0

@compiled(error_model="python")
def inverse(x): return 1 / x
"""
KERNELS = """
import numpy as np
import package.constants
from b3vol.common.compiled import compiled
from package import parts
from package.constants import *
from package.parts import deep, inverse

@compiled()
def number(): return NUMBER
@compiled()
def attribute(): return package.constants.ATTRIBUTE
@compiled()
def pair(): return PAIR[1][1]
@compiled()
def array(): return ARRAY[2500]
@compiled()
def function(): return FUNCTION(1.5)
@compiled()
def enum(): return Kind.ONE.value
@compiled()
def named_tuple(): return POINT.x + POINT.y * 2
@compiled()
def nested():
    def inner(): return NESTED
    return inner()
@compiled()
def default(x=DEFAULT): return x
def make(value):
    @compiled()
    def enclosed(): return value
    return enclosed
enclosed = make(ENCLOSED)
@compiled()
def callee_constant(): return deep()
@compiled()
def callee_body(): return parts.body()
@compiled()
def callee_option():
    try: return min(inverse(0.0), 2.0)
    except Exception: return 1.0
@compiled()
def untouched(): return np.sqrt(1.0) if 1 in (1, 2) else 0.0
"""
# Each edit turns that kernel's result from 1 into 2, and none is in the kernel's own file.
EDITS = {
    "number": ("NUMBER = 1", "NUMBER = 2"),
    "attribute": ("ATTRIBUTE = 1", "ATTRIBUTE = 2"),
    "pair": ("(0.0, 1.0)", "(0.0, 2.0)"),
    "array": ("[2500] = 1", "[2500] = 2"),
    "function": ("np.floor", "np.ceil"),
    "enum": ("ONE = 1", "ONE = 2"),
    "named_tuple": ("x: float; y: float", "y: float; x: float"),
    "nested": ("NESTED = 1", "NESTED = 2"),
    "default": ("DEFAULT = 1", "DEFAULT = 2"),
    "enclosed": ("ENCLOSED = 1", "ENCLOSED = 2"),
    "callee_constant": ("DEEP = 1", "DEEP = 2"),
    "callee_body": ("return 1.0", "return 2.0"),
    "callee_option": ('"python"', '"numpy"'),
}
NAMES = [*EDITS, "untouched"]
REPORT = """
import json, sys
from package import kernels
chosen = {name: getattr(kernels, name) for name in sys.argv[1:]}
print(json.dumps({n: [k(), k.dispatcher.stats.cache_hits.total()] for n, k in chosen.items()}))
"""


def write_package(folder, edits=()):
    (folder / "package").mkdir(exist_ok=True)
    (folder / "package/kernels.py").write_text(KERNELS)
    for name, text in (("constants", CONSTANTS), ("parts", PARTS)):
        for old, new in edits:
            text = text.replace(old, new)
        (folder / f"package/{name}.py").write_text(text)


def python(folder, code, *arguments, **variables):
    environment = {"PYTHONPATH": str(ROOT / "src"), "HOME": str(folder / "home"), **variables}
    command = [sys.executable, "-B", "-c", code, *arguments]
    return subprocess.check_output(command, cwd=folder, env=environment, text=True)


def run(folder, names, **variables):
    """Give each kernel's result in a new process, and 1 if it came from the cache."""
    return json.loads(python(folder, REPORT, *names, **variables))


@pytest.fixture(scope="module")
def history(tmp_path_factory):
    folder, found = tmp_path_factory.mktemp("kernels"), {}
    for step, edits in (("first", ()), ("again", ()), ("edited", EDITS.values())):
        write_package(folder, edits)
        found[step] = run(folder, NAMES, PYTHONHASHSEED=str(len(found)))
    return found | {"files": [path.suffix for path in folder.glob("package/__pycache__/*")]}


def test_a_second_process_uses_the_cache(history):
    assert history["first"] == {name: [1, 0] for name in NAMES}
    assert history["again"] == {name: [1, 1] for name in NAMES}


@pytest.mark.parametrize("name", EDITS)
def test_an_edit_in_another_file_is_noticed(history, name):
    assert history["edited"][name] == [2, 0]


def test_a_kernel_that_reads_nothing_edited_stays_cached(history):
    assert history["edited"]["untouched"] == [1, 1]


def test_only_the_newest_version_stays_on_disk(history):
    assert sorted(history["files"]) == [".nbc"] * len(NAMES) + [".nbi"] * len(NAMES)


def test_processes_of_two_versions_can_share_a_cache_at_once(tmp_path):
    write_package(tmp_path)
    code = "import os, package.constants as c; c.NUMBER = float(os.environ['NUMBER'])" + REPORT

    def number(value):
        return json.loads(python(tmp_path, code, "number", NUMBER=str(value)))["number"][0]

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(number, [3, 4, 3, 4])) == [3, 4, 3, 4]
    assert run(tmp_path, ["number"]) == {"number": [1, 0]}
    assert len(list(tmp_path.rglob("*.nbi"))) == 1


def test_threads_can_make_the_first_call_together(tmp_path):
    write_package(tmp_path)
    code = """
from concurrent.futures import ThreadPoolExecutor
from package import kernels, parts
calls = [kernels.callee_constant, parts.deep, parts.deepest] * 4
print(set(ThreadPoolExecutor(len(calls)).map(lambda call: call(), calls)))
"""
    assert python(tmp_path, code) == "{1.0}\n"


def test_kernels_run_where_no_folder_can_be_written(tmp_path):
    write_package(tmp_path)
    # Permissions would not stop root; a file in a folder's place stops anyone.
    (tmp_path / "package/__pycache__").touch()
    (tmp_path / "home").touch()
    assert run(tmp_path, ["number"]) == {"number": [1, 0]}


def test_kernels_run_as_plain_python_for_a_debugger(tmp_path):
    write_package(tmp_path)
    code = "from package import kernels; print(kernels.callee_constant())"
    assert python(tmp_path, code, NUMBA_DISABLE_JIT="1") == "1.0\n"


@compiled()
def real(x, scale=1.0):
    return scale / x.real


def test_a_kernel_takes_keywords_raises_and_may_share_its_name_with_an_attribute():
    assert real(2 + 1j, scale=3.0) == 1.5
    with pytest.raises(ZeroDivisionError):
        real(1j, scale=3.0)


def test_measuring_a_table_of_trades_does_not_wait_for_numba(tmp_path):
    code = "import sys, b3vol; b3vol.measure(sys.argv[1]); print('numba' in sys.modules)"
    trades = os.fspath(ROOT / "examples/SIM1_trades.csv.gz")
    assert python(tmp_path, code, trades, PYTHONWARNINGS="ignore") == "False\n"


def test_precompile_reaches_every_kernel(tmp_path):
    code = """
import gc, importlib, pathlib, b3vol
from b3vol import precompile
from b3vol.common.compiled import Kernel
for use in precompile.USES:
    use()
root = pathlib.Path(b3vol.__file__).parent
for path in root.rglob("*.py"):
    if "@compiled" in path.read_text(encoding="utf-8"):
        importlib.import_module(".".join(path.relative_to(root.parent).with_suffix("").parts))
print([k.__name__ for k in gc.get_objects() if type(k) is Kernel and "versioned" not in vars(k)])
"""
    assert python(tmp_path, code) == "[]\n"
