import numpy as np
import pandas as pd
import pytest

from b3vol.papers.carvalho2003.settings import Settings
from b3vol.report.exhibits import Source, Table, Value
from b3vol.report.language import Language
from b3vol.report.ledger import score
from b3vol.report.tables import write_table
from b3vol.settings.exhibit_list import entry_of

REAL, SIMULATED = (
    Source.of("x", pd.DataFrame({"ticker": [ticker], "day": "2014-05-08"}))
    for ticker in ("PETR4", "SIM1")
)


@pytest.mark.parametrize(
    ("published", "ours", "options", "verdict"),
    [
        ("0.0406", 0.04064, {"own": True}, "reproduced"),
        ("0.0406", 0.04066, {"own": True}, "differs"),
        ("0.0406", 0.04066, {"own": True, "error": 1e-4}, "reproduced"),
        ("1.2e-07", 1.26e-7, {"own": True}, "differs"),
        ("0.0406", 0.0406, {}, "other-data"),
        ("0.0406", 0.0406, {"own": True, "source": SIMULATED}, "simulated"),
        ("0.0406", np.nan, {"own": True}, "not-computable"),
        ("", 1.0, {"own": True}, "not-computable"),
    ],
)
def test_verdicts(published, ours, options, verdict):
    cells = pd.DataFrame([("t", "r", "c", published, "")])
    (row,) = score(
        "s", "p", cells, [Value("t", "r", "c", ours, **{"source": REAL, **options})], REAL
    ).itertuples()
    assert row.verdict == verdict
    assert np.isfinite(row.tolerance) == (verdict in ("reproduced", "differs"))


def test_every_format_names_its_data_and_keeps_text_as_text(tmp_path):
    frame = pd.DataFrame(
        {"ticker": ["=A1|<b>", "^B_$&"], "value": [-1 / 3, np.nan], "reason": ["", "thin"]}
    )
    language = Language("en", Settings(paper="carvalho2003"))
    write_table(Table("table_03", frame, SIMULATED, {"*": ".2f"}), tmp_path, language)
    csv, md, tex = ((tmp_path / f"table_03.{kind}").read_text() for kind in ("csv", "md", "tex"))
    title = entry_of(Settings.entries(), "tables/table_03").title
    assert all("SIMULATED" in text and "thin" in text for text in (csv, md, tex))
    assert "'=A1|<b>,-0.3333333333333333," in csv
    assert md.startswith(f"**Table 3. {title}**") and r"=A1\|&lt;b>" in md
    assert r"\textasciicircum{}B\_\$\& & --" in tex and "$-$0.33" in tex
