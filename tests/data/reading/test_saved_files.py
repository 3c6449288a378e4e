"""Tables as people save them, and files that are not fit to read."""

import gzip
import zipfile
from datetime import datetime, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import read

from b3vol.cli import main
from b3vol.data.reading import archives
from b3vol.errors import InputError

STAMPS = [
    lambda t: f"{t:%Y-%m-%d %H:%M:%S}",
    lambda t: f"{t:%d/%m/%Y %H:%M:%S}",
    lambda t: f"{t:%m/%d/%y %I:%M:%S %p}",
    lambda t: f"{t:%d.%m.%Y %H:%M:%S},000",
    lambda t: f"{t:%d-%b-%Y %H:%M:%S}",
    lambda t: f"{t:%Y-%m-%dT%H:%M:%S}-03:00",
    lambda t: f"{t + timedelta(hours=3):%Y-%m-%dT%H:%M:%S}Z",
    lambda t: str(int((t - datetime(1969, 12, 31, 21)).total_seconds())),
]
ROWS = st.lists(
    st.tuples(st.integers(1, 25_200), st.integers(1, 10**7), st.integers(1, 10**7)),
    min_size=2,
    max_size=25,
)


@settings(max_examples=250)
@given(
    rows=ROWS,
    stamp=st.sampled_from(STAMPS),
    separator=st.sampled_from(";\t,|"),
    marks=st.sampled_from([",.", ".,"]),
    grouped=st.booleans(),
    header=st.sampled_from(
        [
            ("time", "price", "quantity"),
            ("DATA/HORA", "Preço (R$)", " Qtde "),
            ("Timestamp", "LAST", "Size"),
        ]
    ),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]),
    newline=st.sampled_from(["\n", "\r\n", "\r", "\n\n"]),
    title=st.sampled_from([[], ["Relatório de negócios", "", "Data;hoje"]]),
    newest_first=st.booleans(),
)
def test_any_way_of_saving_gives_the_clean_files_trades(
    tmp_path_factory,
    rows,
    stamp,
    separator,
    marks,
    grouped,
    header,
    encoding,
    newline,
    title,
    newest_first,
):
    rows = [(0, 1815, 100), *sorted(rows, key=lambda row: row[0])]

    def number(value, digits):
        return f"{value:{',' * grouped}.{digits}f}".translate(str.maketrans(",.", marks))

    cells = [
        (stamp(datetime(2014, 5, 28, 10) + timedelta(seconds=s)), number(c / 100, 2), number(q, 0))
        for s, c, q in rows
    ]
    table = [header, *(cells[::-1] if newest_first else cells)]
    lines = [
        separator.join(f'"{cell}"' if separator in cell else cell for cell in row) for row in table
    ]
    path = tmp_path_factory.getbasetemp() / "saved.csv"
    path.write_bytes(newline.join([*title, *lines]).encode(encoding))
    (day,), _ = read(path)
    found = zip(day["seconds"] - 36_000, day["price"], day["quantity"], strict=True)
    assert list(found) == [(s, c / 100, q) for s, c, q in rows]


@settings(max_examples=150)
@given(
    st.sampled_from(
        [
            b"time,price\n2014-05-28 10:00:01,18.15\n2014-05-28 10:00:02,18.16\n",
            b"RH NEG\n2014-05-28;A;10;1.5;100;10:00:00.000;1\nRT NEG 3\n",
        ]
    ),
    st.integers(0, 60),
    st.binary(max_size=4),
    st.integers(0, 9),
)
def test_damage_never_ends_in_a_traceback(tmp_path_factory, text, at, inserted, removed):
    path = tmp_path_factory.getbasetemp() / "damaged.txt"
    path.write_bytes(text[:at] + inserted + text[at + removed :])
    assert main(["measure", str(path)]) in (0, 1)


@pytest.mark.parametrize(
    ("row", "message", "setting", "expected"),
    [
        (
            "2025-04-03;66.887",
            "line 2: '66.887' is ambiguous.*`decimal",
            {"decimal": ","},
            ("2025-04-03", 66_887),
        ),
        (
            "03/04/2025;5",
            "line 2: '03/04/2025' is ambiguous.*`date_order",
            {"date_order": "mdy"},
            ("2025-03-04", 5),
        ),
    ],
)
def test_an_ambiguity_names_the_setting_that_settles_it(tmp_path, row, message, setting, expected):
    (path := tmp_path / "a.csv").write_text(f"date;close\n{row}\n")
    with pytest.raises(InputError, match=message):
        read(path)
    (day,), _ = read(path, **setting)
    assert (str(day.day), day["close"][0]) == expected


def test_a_row_far_down_the_file_settles_both_ambiguities(tmp_path, monkeypatch):
    monkeypatch.setattr(archives, "CHUNK", 256)
    (path := tmp_path / "a.csv").write_text(
        "date;close\n" + "03/04/2025;66.887\n" * 99 + "04/13/2025;66.887,5\n"
    )
    assert [(str(day.day), day["close"][0]) for day in read(path)[0]] == [
        ("2025-03-04", 66_887),
        ("2025-04-13", 66_887.5),
    ]


def test_unusual_headers_can_be_named(tmp_path):
    (path := tmp_path / "a.csv").write_text("when,a,b\n2014-05-28 13:00:01,1.5,2.5\n")
    with pytest.raises(InputError, match="`columns`"):
        read(path)
    (day,), _ = read(path, columns={"time": "When", "price": "b"}, file_timezone="UTC")
    assert (day["seconds"][0], day["price"][0]) == (36_001, 2.5)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "the file is empty"),
        (b"time,price\n", "empty below its header"),
        (
            b"time,price,size\n2014-05-28 10:00:01,1.5,1\n2014-05-28 10:0",
            "line 3: the row is truncated",
        ),
        (b"time,price\n\n2014-05-28 10:00:01,abc\n", "line 3: 'abc' is not a number"),
        (
            b"time,type,price\n2014-05-28 10:00:01,TRADE,1\n2014-05-28 10:00:01,ODD,1\n",
            "line 3: 'ODD' is an unknown row type",
        ),
        (
            b"time;price;size\n2014-05-28 10:00:01;1,5;200\n2014-05-28 10:00:01;1,5;1,400\n",
            "line 3: '1,400' is ambiguous",
        ),
        (b"<!DOCTYPE html><html>", "is a web page"),
        (gzip.compress(b"time,price\n" * 999)[:-20], "truncated or corrupt"),
        (b"7z\xbc\xaf\x27\x1c" + b"x" * 40, "truncated, corrupt"),
        (b"PAR1" + b"x" * 40, "truncated or corrupt"),
        (b"PK\x03\x04" + b"x" * 40, "truncated or corrupt"),
        (b"x" * 3_000_000, "a line is longer than the limit"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_gives_one_line_and_no_output(tmp_path, capsys, content, message):
    (path := tmp_path / "bad").write_bytes(content)
    assert main(["measure", str(path)]) == 1
    out, error = capsys.readouterr()
    assert out == "" and error.count("\n") == 1 and str(path) in error and message in error


def test_bombs_are_refused(tmp_path):
    body = b"time,price\n" + b"\n" * 80_000_000
    with zipfile.ZipFile(tmp_path / "a.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.csv", body)
    (tmp_path / "a.gz").write_bytes(gzip.compress(body))
    nested = b"time,price\n"
    for _ in range(6):
        nested = gzip.compress(nested)
    (tmp_path / "b.gz").write_bytes(nested)
    for name in ("a.zip", "a.gz", "b.gz"):
        with pytest.raises(InputError, match="the limit of"):
            read(tmp_path / name)
