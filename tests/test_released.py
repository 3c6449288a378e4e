"""What a release offered keeps working. Additions are free, at the end of a signature."""

import inspect
import json
import pkgutil

import pytest
import yaml
from support import FIXTURES, ROOT, run_workflow

from b3vol.cli import main
from b3vol.config.loading import load_config
from b3vol.config.model import STUDY_TYPES, Config
from b3vol.settings.base import Settings
from b3vol.settings.dataset import Dataset
from b3vol.settings.study import Study
from b3vol.workflow.plan import Plan
from tools.settings_reference import nested_types

RELEASED = FIXTURES / "released"
SURFACE = json.loads((RELEASED / "surface.json").read_bytes())


@pytest.mark.parametrize(("name", "arguments"), SURFACE["functions"].items())
def test_functions_keep_their_paths_arguments_and_defaults(name, arguments):
    function = pkgutil.resolve_name(name)
    if arguments:
        given = inspect.signature(function).parameters.values()
        named = [p for p in given if p.kind != p.VAR_KEYWORD]
        found = [p.name if p.default is p.empty else f"{p.name}={p.default!r}" for p in named]
        assert found[: len(arguments)] == arguments
        assert all("=" in argument for argument in found[len(arguments) :])


@pytest.mark.parametrize("command", ["inspect", "measure", "init"])
def test_commands_keep_their_flags(command, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    text = capsys.readouterr().out
    assert [flag for flag in SURFACE["flags"][command] if flag not in text] == []


def keys_of(model, prefix=""):
    for key, field in model.model_fields.items():
        yield prefix + key
        for inner in nested_types(field.annotation):
            if isinstance(inner, type) and issubclass(inner, Settings):
                yield from keys_of(inner, f"{prefix}{key}.")


def test_configuration_keys_stay():
    sections = {"Top level": Config, "A dataset": Dataset, "Every study": Study}
    sections |= {f"A study of `{paper}`": model for paper, model in STUDY_TYPES.items()}
    keys = {f"{title}: {key}" for title, model in sections.items() for key in keys_of(model)}
    assert set(SURFACE["keys"]) - keys == set()


@pytest.mark.parametrize("name", ["b3", "full"])
def test_stored_configurations_still_plan(name):
    assert Plan(load_config([RELEASED / f"{name}.yaml"])).studies


def test_the_released_demo_still_gives_every_file(tmp_path):
    config = yaml.safe_load((RELEASED / "demo.yaml").read_bytes())
    targets = [f"results/demo/{path}" for path in SURFACE["paths"]]
    planned = run_workflow(tmp_path, config, "--dry-run", "--", *targets).stdout
    assert [target for target in targets if target not in planned] == []


def test_tables_keep_their_columns():
    lost = {}
    for name, header in SURFACE["columns"].items():
        if (path := ROOT / "results/reference" / name).exists():
            now = path.read_text(encoding="utf-8").partition("\n")[0].split(",")
            lost[name] = set(header.split(",")) - set(now)
    assert len(lost) > 150 and {name: gone for name, gone in lost.items() if gone} == {}
