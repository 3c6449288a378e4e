import pydoc
import re
import subprocess
import sys
import tomllib

import numpy as np
import pandas as pd
import pytest
from markets import HOURS, volatile_bars
from support import ROOT

import b3vol
from b3vol.cli import main
from b3vol.common.warning_log import WarningLog
from b3vol.estimators.catalog import MEASURES
from b3vol.estimators.matrices.catalog import ESTIMATORS
from b3vol.forecasting.catalog import BLEND
from b3vol.settings.dataset import Source
from b3vol.settings.forecasting import MODEL_NAMES

CALLS = ["read", "measure", "spot", "forecast", "covariance"]
CALLS += ["backtest", "forecast_covariance"]


@pytest.mark.parametrize(
    ("call", "choices"),
    [
        ("read", Source.model_fields),
        ("measure", MEASURES),
        ("spot", []),
        ("forecast", [BLEND, *MODEL_NAMES]),
        ("backtest", []),
        ("forecast_covariance", []),
        ("portfolio", []),
        ("covariance", ESTIMATORS),
    ],
)
def test_help_lists_every_choice_in_the_catalog(call, choices):
    text = pydoc.render_doc(getattr(b3vol, call))
    assert re.findall(r"- `(\w+)`: ", text) == list(choices)
    assert "Raises" in text and "Warns" in text and not re.search(r"\{\w+\}", text)


def test_help_names_the_default_models_and_the_calls():
    assert f'model : str, default "{BLEND}"' in b3vol.forecast.__doc__
    functions = pydoc.plain(pydoc.render_doc(b3vol)).split("FUNCTIONS")[1]
    assert all(f"{call}(source" in functions and call in b3vol.__doc__ for call in CALLS)


def test_the_calls_load_without_docstrings():
    code = f"import b3vol; print({{getattr(b3vol, call).__doc__ for call in {CALLS}}})"
    assert subprocess.check_output([sys.executable, "-OO", "-c", code], text=True) == "{None}\n"


def test_the_version_is_the_projects(capsys):
    version = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]
    with pytest.raises(SystemExit):
        main(["--version"])
    assert (b3vol.__version__, capsys.readouterr().out) == (version, f"b3vol {version}\n")


@pytest.mark.parametrize(
    ("call", "typed", "meant"),
    [
        *((call, "ticker", "tickers") for call in CALLS),
        ("forecast", "horizon", "horizons"),
        ("covariance", "estimater", "estimator"),
        ("measure", "measure", "measures"),
        ("spot", "minute", "minutes"),
    ],
)
def test_a_mistyped_keyword_suggests_the_right_one(call, typed, meant):
    with pytest.raises(b3vol.InputError, match=f"^{typed}: unknown key; did you mean `{meant}`"):
        getattr(b3vol, call)("unread.csv", **{typed: 1})


def test_a_keyword_like_no_other_gets_the_whole_list():
    with pytest.raises(b3vol.InputError, match=r"choose from: .*horizons.*tickers"):
        b3vol.forecast("unread.csv", xyz=1)


def with_a_bad_price():
    frame = volatile_bars(np.random.default_rng(1), 120)
    frame.loc[5, "close"] = -1
    return frame


@pytest.mark.parametrize("call", CALLS)
def test_each_call_warns_once_at_the_users_line(call):
    with pytest.warns(b3vol.DataWarning) as caught:
        getattr(b3vol, call)(with_a_bad_price(), **HOURS)
    assert sum("1 bad_price" in str(warning.message) for warning in caught) == 1
    assert {warning.filename for warning in caught} == {__file__}


def test_the_command_names_each_ticker_without_a_forecast_first(tmp_path, capsys):
    frame = with_a_bad_price()
    short = [frame[:280].assign(ticker=ticker) for ticker in ("SIM2", "SIM3")]
    pd.concat([frame, *short]).to_csv(path := tmp_path / "bars.csv", index=False)
    assert main(["forecast", str(path), "--open", "10:00", "--close", "17:00"]) == 0
    gist, first, *_, last = capsys.readouterr().err.splitlines()
    assert gist.startswith("b3vol: read 3,917 bars of SIM1, SIM2, SIM3, from 2010-01-04 to")
    assert first.startswith("b3vol: warning: SIM2: no forecast") and first.endswith(": SIM3)")
    assert "3 bad_price" in last


def test_distinct_warnings_stay_apart_unless_they_are_given_one_kind():
    warnings, joined = WarningLog(), WarningLog()
    for subject in "ABA":
        warnings.add_distinct(subject, "is short")
    assert warnings.lines() == ["A: is short", "B: is short"]
    joined.extend(warnings, kind="short")
    assert list(joined.by_kind()) == ["short"] and len(joined.entries) == 2


@pytest.mark.parametrize("source", [[30.0, 30.1], 7, None])
def test_a_source_that_is_neither_paths_nor_a_frame_is_refused(source):
    with pytest.raises(b3vol.InputError, match="must be a path"):
        b3vol.measure(source)
