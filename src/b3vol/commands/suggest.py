"""A short configuration for the user's files."""

import re
from argparse import Namespace
from collections.abc import Mapping
from itertools import islice
from typing import Any

import yaml

from b3vol.api.sources import open_source
from b3vol.commands.reading import dataset_settings, print_warnings
from b3vol.commands.survey import survey
from b3vol.data.acquisition.find import find_files
from b3vol.data.reading.archives import members
from b3vol.data.reading.layouts import recognise
from b3vol.errors import InputError

_MOST_TICKERS = 10
_HEAD = """\
# Written by `b3vol init`. Run it with `b3vol run`; config/README.md in b3vol lists every setting.
format: 1
name: mine # results go to results/mine/
"""


def suggested_config(options: Namespace) -> str:
    """Write a dataset for each kind of data, and the studies that each can support."""
    settings = dataset_settings(options)
    datasets, studies = [], []
    by_kind = _by_kind(options.files, settings)
    for kind, places in by_kind.items():
        opened = open_source(places, settings)
        found = survey(opened)
        print_warnings(opened.ingestion.warnings())
        tickers = found.busiest(len(opened.settings.tickers) or _MOST_TICKERS)
        if not tickers:
            raise InputError(f"{opened.name}: no row lies in the session")
        entry = {"files": places, **settings}
        # With several files and no ticker left out, a list of the tickers would add nothing.
        if len(tickers) < len(found.rows) or len(opened.ingestion.files) == 1 or options.ticker:
            entry["tickers"] = [ticker.upper() for ticker in tickers]
        datasets.append(dataset_entry(kind, entry))
        if len(tickers) < len(found.rows):
            datasets.append(f"    # These are the busiest of {len(found.rows):,} tickers.\n")
        for paper, needs in found.studies(tickers):
            name = paper if len(by_kind) == 1 else f"{paper}_{kind}"
            studies.append(f"  {name}: {_inline({'paper': paper, 'dataset': kind, **needs})}\n")
    return f"{_HEAD}\ndatasets:\n{''.join(datasets)}\nstudies:\n{''.join(studies)}"


def dataset_entry(name: str, settings: Mapping[str, Any]) -> str:
    name = re.sub(r"\W+", "_", name.lower()).strip("_")[:40] or "mine"
    if len(settings["files"]) == 1:
        settings = {**settings, "files": settings["files"][0]}
    return f"  {name}:\n" + "".join(f"    {k}: {_inline(v)}\n" for k, v in settings.items())


def _inline(value: Any) -> str:
    """Write a value as YAML on one line."""
    text = yaml.safe_dump(
        [value], default_flow_style=True, allow_unicode=True, sort_keys=False, width=10**9
    )
    return text.strip()[1:-1]


def _by_kind(places: list[str], settings: Mapping[str, Any]) -> dict[str, list[str]]:
    """Group the places by kind of data. A folder or pattern is split only if it holds several."""
    options = open_source(places, settings).ingestion.options
    found: dict[str, list[str]] = {}
    for place in places:
        kinds: dict[str, list[str]] = {}
        for file in find_files([place], ""):
            for member in islice(members(file), 1):
                kinds.setdefault(recognise(member, options).kind, []).append(str(file))
        for kind, files in kinds.items():
            found.setdefault(kind, []).extend(files if len(kinds) > 1 else [place])
    return found
