"""One made-up file for each kind of misreading, with its right result."""

import io
import os
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support import FIXTURES

from b3vol.cli import main


@pytest.fixture
def run(capsys, monkeypatch):
    """Run a command, and give its table, or None if it failed, and what it said."""
    monkeypatch.chdir(FIXTURES / "files")

    def run(command):
        code = main(shlex.split(command))
        out, said = capsys.readouterr()
        return None if code else pd.read_csv(io.StringIO(out)), said

    return run


RETURNS = "measure --measures close_to_close"
EWMA = "forecast --model ewma --horizons 1"


@pytest.mark.parametrize(
    ("command", "rows", "column", "value"),
    [
        ("measure ABCD3_M1.csv", "", "rcov", "2.4827e-04"),
        ("measure ABCD3_ticks_flag_16.csv", "", "trades", "200"),
        ("measure ABCD3_compact_stamps.csv", "day == '2014-05-08'", "rcov", "2.1747e-04"),
        ("measure WDOFUTH1.csv", "ticker == 'WDOFUT' and bars == 9", "rcov", "3.1816e-05"),
        ("measure b3_consolidated.csv", "ticker == 'ABCD3'", "parkinson", "4.6302e-04"),
        *(
            (f"{RETURNS} {file}", "ticker == 'ABCD3'", "close_to_close", "0.016070")
            for file in (
                *("ABCD3_no_header.xlsx", "bloomberg.csv", "yfinance.parquet"),
                *("yfR.csv", "ABCD3.feather"),
            )
        ),
        (
            f"{RETURNS} ptax.csv --date-order dmy --column price=venda",
            "",
            "close_to_close",
            "0.016063",
        ),
        (f"{RETURNS} index_sheet_per_year.xlsx", "index == 59", "close_to_close", "-0.013147"),
        (
            f"{RETURNS} history_ABCD4.csv --actions bonus.csv",
            "day == '2024-04-15'",
            "close_to_close",
            "-0.003",
        ),
        (f"{EWMA} ABCD3_sheet_per_year.xlsx", "origin == '2024-04-15'", "value_at_risk", "0.1031"),
        (f"{EWMA} returns.csv --kind returns --unit simple", "", "value_at_risk", "0.0274"),
        (f"{EWMA} ABCD3_adjusted_crash.csv", "", "value_at_risk", "0.2296"),
        (f"{EWMA} ABCD3_adjusted_crash.csv --actions real_move.csv", "", "value_at_risk", "0.2296"),
        ("forecast --horizons 1 --model tarch ABCD3_frozen.csv", "", "value_at_risk", "0.037"),
        ("forecast --horizons 1 ABCD3_frozen.csv", "", "value_at_risk", "0.04"),
        ("forecast --horizons 1 --model tarch ABCD3_250_closes.csv", "", "horizon", "1"),
    ],
)
def test_the_last_row_has_the_right_value_to_its_printed_digits(run, command, rows, column, value):
    table, _ = run(command)
    digits, _, exponent = value.partition("e")
    half_a_unit = 0.5 * 10.0 ** (int(exponent or 0) - len(digits.partition(".")[2]))
    found = (table.query(rows) if rows else table)[column].iloc[-1]
    assert found == pytest.approx(float(value), abs=half_a_unit)


@pytest.mark.parametrize(
    ("command", "words"),
    [
        (f"{RETURNS} wide_other_columns.csv", "the columns DÓLAR, Ouro spot are read only if"),
        ("measure ABCD3_blank_open.csv", "the first bar has no open"),
        ("measure ABCD3_saturday.csv", "2014-05-10: has rows on a Saturday"),
        ("measure WDOFUTH1.csv", "the hours, 09:00-18:30, are assumed"),
        (f"{RETURNS} ABCD3_frozen.csv", "frozen for 38 days, from 2024-03-20 to 2024-05-14"),
        ("forecast realized_variances.csv", "there is no value at risk"),
    ],
)
def test_a_doubt_gets_one_warning_after_the_gist(run, command, words):
    table, said = run(command)
    gist, warning = said.splitlines()
    assert len(table) and gist.startswith("b3vol: read ") and words in warning


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("forecast returns.csv", "they look like returns, not prices"),
        ("forecast returns.csv --kind returns", "Set `unit` (--unit) to one of: log, log_percent"),
        ("measure ABCD3_weekly.csv", "its rows are weekly, not daily"),
        ("forecast readjusted", "a ratio of 1 to 0.9"),
        ("measure DOLFUT_renko.csv", "bars of no fixed length"),
        ("forecast realized_variances.csv --model ewma", "ewma reads close_to_close"),
        ("forecast realized_variances.csv --model harq", "harq reads quarticity"),
        ("covariance realized_variances.csv", "needs trades or bars"),
    ],
)
def test_a_refusal_is_one_line_that_names_the_file_and_the_cause(run, command, words):
    table, said = run(command)
    (line,) = said.splitlines()
    assert table is None and command.split()[1] in line and words in line


def test_the_gist_has_what_was_read_its_span_and_what_was_left(run):
    _, said = run(f"{RETURNS} yfinance.parquet --ticker ABCD3")
    assert said.startswith("b3vol: read 15 daily prices of ABCD3, from 2024-01-02 to 2024-01-22; ")
    assert "left 15 rows (15 other_ticker), 2 columns (" in said and "1 ticker (EFGH4)" in said


def test_the_closing_auction_closes_the_day_and_stays_out_of_the_session(run):
    table, said = run(
        "measure AUCT3_bars.csv --measures return,overnight,close_to_close,rcov,whole_day"
    )
    bars = pd.read_csv("AUCT3_bars.csv")
    closes = bars.groupby(bars.iloc[:, 0].str[:10]).close
    last, before_auction = closes.last().to_numpy(), closes.nth(-2).to_numpy()
    assert "warning" not in said and set(table.bars) == {28}
    np.testing.assert_allclose(table.close_to_close[1:], np.diff(np.log(last)))
    np.testing.assert_allclose(table.overnight[1:], 0, atol=1e-12)
    auctions = np.log(last / before_auction)
    np.testing.assert_allclose((table.close_to_close - table["return"])[1:], auctions[1:])
    np.testing.assert_allclose((table.whole_day - table.rcov)[1:], auctions[1:] ** 2)


def test_a_ticker_with_an_accent_prints_under_an_ascii_locale(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("ticker,date,close\nAÇÃO,2024-03-04,10\nAÇÃO,2024-03-05,11\n", encoding="utf-8")
    ascii_only = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    for command in ("measure", "inspect"):
        done = subprocess.run(
            [Path(sys.executable).with_name("b3vol"), command, path],
            env=os.environ | ascii_only,
            capture_output=True,
        )
        assert done.returncode == 0 and "AÇÃO" in done.stdout.decode()


def test_a_row_that_begins_with_a_spreadsheets_error_is_no_comment(run, tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("EFGH4 BZ EQUITY,ABCD3 BZ EQUITY,DATES\n#N/A,10,2024-03-04\n5,11,2024-03-05\n")
    table, _ = run(f"{RETURNS} {path} --ticker ABCD3")
    assert table.close_to_close.iloc[-1] == pytest.approx(np.log(1.1))


def test_a_return_may_have_a_typeset_minus(run, tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("date,return\n2024-03-04,0.01\n2024-03-05,\u22120.02\n", encoding="utf-8")
    assert run(f"measure {path} --unit log")[0].close_to_close.tolist() == [0.01, -0.02]


def test_a_percent_sign_needs_a_unit_in_percent(run, tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("Data;Retorno\n25/03/2024;1,25%\n26/03/2024;-2,50%\n")
    assert run(f"measure {path} --unit log_percent")[0].close_to_close.tolist() == [0.0125, -0.025]
    assert "'1,25%' is not a number" in run(f"measure {path} --unit log")[1]


def test_sheets_of_two_unknown_tickers_are_not_taken_for_one(run, tmp_path):
    with pd.ExcelWriter(path := tmp_path / "a.xlsx") as book:
        for title, closes in (("AAPL", [10, 11]), ("MSFT", [20, 21])):
            rows = pd.DataFrame({"date": ["2024-03-04", "2024-03-05"], "close": closes})
            rows.to_excel(book, sheet_name=title, index=False)
    assert "nothing names their tickers" in run(f"{RETURNS} {path}")[1]
    table, _ = run(f"{RETURNS} {path} --ticker AAPL --ticker MSFT")
    np.testing.assert_allclose(table.close_to_close.dropna(), np.log([1.1, 1.05]))


def test_daily_prices_a_century_early_are_implausible(run, tmp_path):
    (path := tmp_path / "a.csv").write_text("date,close\n1924-03-05,10\n1924-03-06,11\n")
    assert "implausible years: it has daily prices from 1924" in run(f"{RETURNS} {path}")[1]
