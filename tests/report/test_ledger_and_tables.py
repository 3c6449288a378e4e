import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from statsmodels.stats.multitest import multipletests

from b3vol.papers.carvalho2003.settings import Settings
from b3vol.report.exhibits import Source, Table, Value
from b3vol.report.language import Language
from b3vol.report.ledger import score
from b3vol.report.proxy_tickers import proxy_tickers
from b3vol.report.significance import paired_tests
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


def test_a_papers_ticker_is_matched_by_itself_then_by_its_company_then_by_any():
    found = proxy_tickers(["EBTP4", "PETR4", "VALE5"], ["VALE3", "PETR3", "PETR4"])
    assert found == {"EBTP4": "PETR3", "PETR4": "PETR4", "VALE5": "VALE3"}


def test_paired_tests_equal_statsmodels():
    rng = np.random.default_rng(1)
    series = {(name,): pd.Series(rng.normal(0.003, 0.01, 100)) for name in "abc"}
    table = paired_tests(series, ["name"])
    options = {"maxlags": 4, "use_correction": True}
    fits = [
        sm.OLS(100 * values, np.ones(100)).fit(cov_type="HAC", cov_kwds=options, use_t=True)
        for values in series.values()
    ]
    np.testing.assert_allclose(table.change, [fit.params.item() for fit in fits])
    p_values = [fit.pvalues.item() for fit in fits]
    np.testing.assert_allclose(table.holm_p, multipletests(p_values, method="holm")[1])
