"""What students download, written here by pandas and the workbook libraries."""

import re
import zipfile

import exports
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import xlwt
from hypothesis import given
from hypothesis import strategies as st
from support import read

from b3vol.data.reading import archives
from b3vol.data.reading.tables.stamp_parts import split_stamps
from b3vol.errors import InputError

DAYS = pd.bdate_range("2024-03-04", periods=15, name="Date")
CLOSES = pd.DataFrame({"PETR4": 30.25 + np.arange(15), "VALE3": 60.5 - np.arange(15)}, DAYS)
CLOSES.loc[DAYS[:3], "VALE3"] = np.nan
TRADES = exports.trades(900)


def closes_in(path, **options):
    days, _ = read(path, **options)
    rows = pd.DataFrame([(d.ticker, d.day, *d["close"]) for d in days], columns=[*"tdc"])
    return rows.pivot(index="d", columns="t", values="c")


def yahoo(swap=False, named=True):
    wide = CLOSES.add_suffix(".SA")
    parts = {"Close": wide, "High": wide + 1, "Low": wide - 1, "Open": wide, "Volume": wide * 0}
    frame = pd.concat(parts, axis=1, names=["Price", "Ticker"] if named else None)
    return frame.swaplevel(axis=1).sort_index(axis=1) if swap else frame


ECONOMATICA = CLOSES.add_prefix("Fechamento\najust p/ prov\nEm moeda orig\n").join(
    CLOSES.add_prefix("Volume$\nEm moeda orig\nem milhares\n") * 7
)
WIDE = {
    "yfinance": yahoo().to_csv,
    "yfinance by ticker": yahoo(swap=True).to_csv,
    "yfinance without level names": yahoo(named=False).to_csv,
    "yfinance in Excel": lambda path: yahoo().to_excel(path, engine="openpyxl"),
    "a column per ticker": CLOSES.to_csv,
    "quantmod": CLOSES.add_suffix(".SA.Adjusted").rename_axis("Index").to_csv,
    "write.csv": CLOSES.rename_axis(None).to_csv,
    "write.table": lambda path: CLOSES.to_csv(path, sep=" ", index_label=False, na_rep="NA"),
    "Economatica": lambda path: ECONOMATICA.to_csv(path, sep=";", decimal=",", na_rep="-"),
    "Economatica in Excel": lambda path: ECONOMATICA.to_excel(path, startrow=3, na_rep="-"),
    "Parquet": CLOSES.to_parquet,
}


@pytest.mark.parametrize("form", WIDE)
def test_every_wide_table_gives_each_ticker_its_own_closes(form, tmp_path):
    WIDE[form](path := tmp_path / ("a.xlsx" if "Excel" in form else "a"))
    np.testing.assert_array_equal(closes_in(path)[["PETR4", "VALE3"]], CLOSES)
    assert list(closes_in(path, tickers=["VALE3.SA"])) == ["VALE3.SA"]


def test_the_index_grid_by_its_cells(tmp_path):
    (path := tmp_path / "Evolucao.csv").write_text(
        "IBOVESPA - 2023\nDia;Jan;Fev;Mar;Abr;Mai;Jun;Jul;Ago;Set;Out;Nov;Dez\n\n"
        f"1;;112.073,55{';' * 10}\n2;106.376,02{';' * 11}\n\nMÍNIMO;1,00;2,00{';' * 10}\n",
        encoding="cp1252",
    )
    closes = closes_in(path, tickers=["IBOV"]).IBOV.rename(str).to_dict()
    assert closes == {"2023-01-02": 106_376.02, "2023-02-01": 112_073.55}
    assert read(path, tickers=["IFIX"])[0] == []


@pytest.mark.parametrize("row", ["Total,,123456", "TOTAL", "Total geral,18.2,123456", ",,123456"])
def test_a_totals_row_is_counted_and_left_out(tmp_path, row):
    (path := tmp_path / "a.csv").write_text(f"{TRADES.to_csv(index=False)}{row}\n")
    totals = read(path)[1]
    assert totals["totals_row"] == 1 and totals.total() == len(TRADES) + 1


def test_a_decimal_comma_is_not_taken_for_a_row_name(tmp_path):
    (path := tmp_path / "a.csv").write_text("time,price\n2014-05-28 10:00:01,18,15\n")
    with pytest.raises(InputError, match="too many separators"):
        read(path)


def test_an_old_workbook(tmp_path):
    book = xlwt.Workbook()
    sheet, stamp = book.add_sheet("Dados"), xlwt.easyxf(num_format_str="DD/MM/YYYY HH:MM:SS")
    for row, (time, *numbers) in enumerate([list(TRADES), *TRADES.itertuples(index=False)]):
        sheet.write(row, 0, time, stamp)
        for column, number in enumerate(numbers, 1):
            sheet.write(row, column, number)
    book.save(path := tmp_path / "a.xls")
    TRADES.to_csv(tmp_path / "a.csv", index=False)
    (ours,), (expected,) = read(path)[0], read(tmp_path / "a.csv")[0]
    assert all(np.array_equal(ours[name], expected[name]) for name in expected.columns)
    path.write_bytes(path.read_bytes()[:3000])
    with pytest.raises(InputError, match="workbook is corrupt"):
        read(path)


def test_the_limits_on_depth_and_columns(tmp_path):
    TRADES.to_excel(inner := tmp_path / "0.xlsx", index=False)
    for depth in range(1, 5):
        with zipfile.ZipFile(outer := tmp_path / f"{depth}.zip", "w") as archive:
            archive.write(inner, inner.name)
        inner = outer
    assert read(tmp_path / "3.zip")[0]
    wide = TRADES[:3].join(pd.DataFrame(1, range(3), [f"c{n}" for n in range(498)]))
    wide.to_csv(tmp_path / "wide.csv", index=False)
    wide.to_excel(tmp_path / "wide.xlsx", index=False)
    for name in ("4.zip", "wide.csv", "wide.xlsx"):
        with pytest.raises(InputError, match=r"the limit of (3|500)"):
            read(tmp_path / name)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("2014-05-28 25:00:00,1.5,1", "is not a time"),
        ("2014-13-28 11:00:00,1.5,1", "is not a date"),
        ("2014-05-28 11:00:00,1.5.1,1", "is not a number"),
        ("2014-05-28 11:00:00,1.5", "truncated"),
    ],
)
def test_an_error_deep_in_bulk_keeps_its_line(tmp_path, monkeypatch, row, message):
    monkeypatch.setattr(archives, "CHUNK", 1024)
    lines = TRADES.to_csv(index=False).splitlines()
    lines[50:50], lines[249:249] = ["", "# a note"], [row]
    (path := tmp_path / "a.csv").write_text("\n".join(lines))
    with pytest.raises(InputError, match=f"line 250: .*{message}"):
        read(path)


# The forms of a date, of what joins it to the clock, of the clock, and of what follows.
FORMS = [
    ("%F", " ", "%T", ""),
    ("%F", " ", "%T.%f", ""),
    ("%d/%m/%Y", " ", "%H:%M", ""),
    ("%-d/%-m/%y", " ", "%-I:%M:%S", " %p"),
    ("%F", "T", "%T", "-03:00"),
    ("%F", "", "", ""),
    ("", "", "%T", ""),
]


@given(st.lists(st.tuples(st.datetimes(), st.sampled_from(FORMS)), min_size=1, max_size=12))
def test_stamps_of_mixed_shapes_split_into_what_was_written(stamps):
    cells = ["x", *(moment.strftime("".join(form)) for moment, form in stamps), "", "a:b"]
    parts = split_stamps(pa.array(cells)[1:])
    date, half, zone = (words.map(str) for words in (parts.date, parts.half, parts.zone))
    for row, (moment, (day, _, clock, tail)) in enumerate(stamps):
        assert date[row] == moment.strftime(day) and parts.timed[row] == bool(clock)
        assert half[row] + zone[row] == moment.strftime(tail).strip()
        written = [int(number) for number in re.findall(r"\d+", moment.strftime(clock))]
        read = [parts.hour[row], parts.minute[row], parts.second[row], parts.fraction[row]]
        assert read == written + [0] * (4 - len(written))
    assert not parts.timed[-2:].any() and list(date[-2:]) == ["", ""]
