"""Every public function explains itself in NumPy's style. Pytest runs the examples as doctests."""

import inspect
import json
import pkgutil
import re

import pytest
from support import FIXTURES

NAMES = json.loads((FIXTURES / "released/surface.json").read_bytes())["functions"]


def is_public(found):
    return inspect.isfunction(found) and not (found.__doc__ or "").startswith("Deprecated alias")


PUBLIC = [name for name in NAMES if is_public(pkgutil.resolve_name(name))]


def sections(function):
    _, *parts = re.split(r"^(\w+(?: \w+)?)\n-{3,}$", inspect.getdoc(function), flags=re.MULTILINE)
    return dict(zip(parts[::2], parts[1::2], strict=True))


@pytest.mark.parametrize("name", PUBLIC)
def test_the_parameters_the_result_and_an_example_are_documented(name):
    function = pkgutil.resolve_name(name)
    found = sections(function)
    assert {"Parameters", "Returns", "Examples"} <= set(found) and ">>>" in found["Examples"]
    headings = re.findall(r"^([\w*][\w*, ]*?)(?: :.*)?$", found["Parameters"], flags=re.MULTILINE)
    documented = [word.strip("* ") for heading in headings for word in heading.split(",")]
    assert documented == list(inspect.signature(function).parameters)
