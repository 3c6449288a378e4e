import re
import tomllib

import pytest
import yaml
from support import ROOT

from b3vol.config.loading import load_config
from b3vol.errors import InputError
from tools import settings_reference as reference

VALID = """\
name: mine
datasets:
  d: {simulate: {start: 2014-05-08, end: 2014-05-09}, hours: {open: 10:00, close: 17:00}}
studies:
  s: {paper: araujo2015, dataset: d}
"""


@pytest.fixture
def load(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def load(text, encoding="utf-8", **overrides):
        (tmp_path / "mine.yaml").write_text(text, encoding=encoding)
        return load_config(["mine.yaml"], overrides)

    return load


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "dataset: d",
            "dataset: d, filtr: {}",
            "studies.s.filtr: unknown key; did you mean `filter`",
        ),
        (
            "dataset: d",
            "dataset: d, filter: {k: 1}",
            "studies.s.filter.k: .*greater than or equal to 2",
        ),
        ("dataset: d", "dataset: e", "studies.s.dataset: 'e' is not in `datasets`"),
        ("dataset: d", "dataset: d, days: [03/04/2025]", "studies.s.days.0: .*ambiguous"),
        ("dataset: d", "dataset: d, tickers: [SIM9]", "studies.s.tickers: 'SIM9' is not in"),
        ("araujo2015", "araujo205", "studies.s.paper: .*did you mean `araujo2015`"),
        ("2014-05-09", "2014-02-30", "datasets.d.simulate.end: .*is not a date"),
        ("2014-05-09", "2014-05-01", "datasets.d.simulate.end: .*before the start"),
        ("17:00", "9:00", "datasets.d.hours.0.close: 09:00 is not after"),
        ("hours", "tickers: [PETR4], hours", "datasets.d.tickers: 'PETR4' could be a real ticker"),
        ("hours", "source: bova11, hours", "datasets.d: needs exactly one of"),
        ("name: mine", "name: ../x", "name: .*names a folder"),
        ("name: mine", "name: a\nname: b", "line 2: `name` is given twice"),
        ("name: mine", "name: [", "line \\d"),
        ("name: mine", "name: a\nformat: 2", "format: .*upgrade"),
    ],
)
def test_an_error_names_the_file_and_the_key(load, old, new, message):
    with pytest.raises(InputError, match=f"mine.yaml.*{message}"):
        load(VALID.replace(old, new))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_reads_files_as_editors_save_them(load, encoding):
    config = load(f"# ações\r\n{VALID}", encoding)
    assert config.datasets["d"].hours[0].close == "17:00"


def test_a_users_studies_replace_the_default_files(load, tmp_path):
    (tmp_path / "config.yaml").write_text((ROOT / "config.yaml").read_text())
    mine = load(VALID, studies={"s": {"significance": 0.01}})
    assert (list(mine.datasets), list(mine.studies)) == (["d"], ["s"])
    assert mine.studies["s"].significance == 0.01
    assert list(load("studies: {t: {paper: araujo2015, dataset: ticks}}").studies) == ["t"]


def test_absurd_nesting_and_aliases_are_refused(load):
    laughs = "a0: &a0 [x]\n" + "".join(
        f"a{i + 1}: &a{i + 1} [{f'*a{i},' * 9}]\n" for i in range(12)
    )
    for text in ("a: " + "[" * 500 + "]" * 500, laughs):
        with pytest.raises(InputError, match="nests deeper than 20 levels or holds over"):
            load(text)


@pytest.mark.parametrize("name", ["config.yaml", "config/b3.yaml", "config/full.yaml"])
def test_the_shipped_configurations_are_valid(name):
    assert load_config([ROOT / name]).name in ("demo", "b3", "full")


def test_the_schema_the_settings_page_and_the_conda_pins_are_current():
    page = (ROOT / reference.PAGE).read_text(encoding="utf-8")
    assert page == reference.page_text(page), "run `make settings`"
    page = (ROOT / reference.PYTHON_PAGE).read_text(encoding="utf-8")
    assert page == reference.python_page_text(page), "run `make settings`"
    assert (ROOT / reference.SCHEMA).read_text(encoding="utf-8") == reference.schema_text()
    conda = yaml.safe_load((ROOT / "envs/b3vol.yaml").read_text())["dependencies"][-1]["pip"]
    assert {pin.split()[0] for pin in conda} <= set(
        (ROOT / "envs/requirements.txt").read_text().split()
    )
    needs = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    assert {re.split(r"[>\[]", need)[0] for need in needs} <= {pin.split("=")[0] for pin in conda}


def test_numbers_and_choices_as_people_type_them(load):
    study = load(
        VALID.replace("dataset: d", 'dataset: d, significance: "0,01", kurtosis: Excess')
    ).studies["s"]
    assert (study.significance, study.kurtosis) == (0.01, "excess")
    with pytest.raises(InputError, match=r"trades_per_day: '38\.000' is ambiguous"):
        load(VALID.replace("start:", "trades_per_day: 38.000, start:"))


BLOCK = """\
name: mine
datasets:
  d:
    files: in
    tickers: [PETR4]
studies:
  s: {paper: araujo2015, dataset: d}
"""


@pytest.mark.parametrize("typed", ["PETR4, VALE3", "petr4;vale3", "PETR4 VALE3", "[PETR4 VALE3,]"])
def test_tickers_without_brackets_are_split(load, typed):
    assert load(BLOCK.replace("[PETR4]", typed)).datasets["d"].tickers == ["PETR4", "VALE3"]


def test_other_lists_are_split_too_but_no_name_with_a_space(load):
    text = BLOCK.replace("[PETR4]", "PET 4").replace("d}", 'd, days: "2024-04-02, 2024-04-03"}')
    config = load(text)
    assert config.datasets["d"].tickers == ["PET 4"] and len(config.studies["s"].days) == 2


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("files: in", "files: *.csv", r'line 4: .* in quotes, as "\*\.csv"'),
        ("files: in", "files: [a.csv, *csv]", r'line 4: .* in quotes, as "\*csv"'),
        ("files: in", 'files: "C:\\dados\\x.csv"', "line 4: a backslash"),
        ("    tickers", "\ttickers", "line 5: is indented with a tab"),
        ("    files", "\tfiles", "line 4: is indented with a tab"),
    ],
)
def test_what_yaml_would_misread_gets_advice(load, old, new, message):
    with pytest.raises(InputError, match=message):
        load(BLOCK.replace(old, new))
