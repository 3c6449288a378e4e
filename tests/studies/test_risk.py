import numpy as np
import pandas as pd
import pytest
from markets import HOURS, bars, closes
from support import FIXTURES, run_workflow, simulated

import b3vol
from b3vol.api.sources import open_source
from b3vol.common.warning_log import WarningLog
from b3vol.data.actions import read_actions
from b3vol.data.simulation.market import session_trades
from b3vol.data.storage.store import write_days
from b3vol.errors import InputError
from b3vol.forecasting.notes import Doubt
from b3vol.report.claims import HOLDS
from b3vol.report.language import Language
from b3vol.report.writing import write_study
from b3vol.stages.day_prices import clock_returns
from b3vol.stages.frames import Inputs, Results, join_frames
from b3vol.stages.per_ticker import each_ticker
from b3vol.studies.risk import multivariate, univariate
from b3vol.studies.risk.backtest import backtest_table, outcomes
from b3vol.studies.risk.exhibits import build
from b3vol.studies.risk.settings import Settings

DEVIATIONS = np.array([0.01, 0.02, 0.03])
TRUTH = np.outer(DEVIATIONS, DEVIATIONS) * (0.5 + 0.5 * np.eye(3))


def market(kind, days=400):
    rng = np.random.default_rng(1)
    steps = rng.multivariate_normal(np.zeros(3), TRUTH / 29, (days, 29))
    return pd.concat(
        bars(own[:, 1:], own[:, 0], f"SIM{i}") if kind == "bars" else closes(own.sum(1), f"SIM{i}")
        for i, own in enumerate(steps.transpose(2, 0, 1))
    )


def run(folder, frame, **settings):
    write_days(folder / "days.parquet", open_source(frame, HOURS).days())
    calendar = {"calendar": "weekdays"} if isinstance(frame, pd.DataFrame) else {}
    inputs = Inputs({"clean": [folder / "days.parquet"]}, **calendar)
    study = Settings(paper="risk", refit_days=50, **settings)
    frames = join_frames(part.run(inputs, study) for part in (univariate, multivariate))
    exhibits = build(Results(frames, {}), study, "a test")
    return frames | {table.name: table.frame for table in exhibits.tables}, exhibits


@pytest.mark.parametrize(("kind", "error"), [("bars", 0.15), ("daily", 0.3)])
def test_betas_and_portfolios_recover_a_known_covariance(tmp_path, kind, error):
    weights = {"SIM0": 0.5, "SIM1": 0.7, "SIM2": -0.2}
    tables, exhibits = run(tmp_path, market(kind), weights=weights, market="sim1")
    np.testing.assert_allclose(tables["betas"].mean_beta, TRUTH[1] / TRUTH[1, 1], rtol=error)
    held = np.array(list(weights.values()))
    forecasts = tables["past"].groupby(["ticker", "horizon"]).variance.mean()
    assert forecasts["portfolio", 5] == pytest.approx(5 * held @ TRUTH @ held, rel=0.15)
    assert tables["holdings"].share_of_risk.sum() == pytest.approx(1)
    least, claim = 1 / np.linalg.inv(TRUTH).sum() / TRUTH.mean(), exhibits.claims[-1]
    assert claim.verdict == HOLDS
    assert claim.effect.estimate == pytest.approx(100 * (least - 1), abs=12)


def test_the_least_variance_portfolio_does_not_see_the_day_it_is_tested_on(tmp_path):
    def last_trial(shock):
        frame = market("daily", 60)
        frame.loc[(frame.date == frame.date.max()) & (frame.ticker == "SIM0"), "close"] *= 1 + shock
        write_days(tmp_path / "days.parquet", open_source(frame, HOURS).days())
        inputs = Inputs({"clean": [tmp_path / "days.parquet"]}, calendar="weekdays")
        return multivariate.run(inputs, Settings(paper="risk"))["trials"].least_variance.iloc[-1]

    # With weights fixed the evening before, the return is linear in that day's.
    assert np.diff([last_trial(shock) for shock in (0, 0.1, 0.2)], 2) == pytest.approx(0, abs=1e-12)


def test_a_weight_for_an_unknown_ticker_is_refused(tmp_path):
    with pytest.raises(InputError, match="weights: SIM9 is not among"):
        run(tmp_path, market("daily", 30), weights={"SIM9": 1})


@pytest.mark.parametrize(
    ("kind", "days", "tickers"), [("bars", 1, 1), ("daily", 5, 3), ("bars", 150, 3)]
)
def test_every_declared_file_is_written_and_translated(tmp_path, kind, days, tickers):
    frame = market(kind, days)
    _, exhibits = run(tmp_path, frame[frame.ticker < f"SIM{tickers}"])
    warnings = WarningLog()
    outputs = tmp_path / "out", tmp_path / "ledger.parquet", tmp_path / "section.json"
    write_study(exhibits, Settings(paper="risk"), "risk", "pt-BR", *outputs, warnings)
    written = {path.stem for path in (tmp_path / "out").rglob("*.*")}
    assert written == {entry.file.split("/")[-1].split(".")[0] for entry in Settings.entries()}
    assert "no translation" not in warnings.by_kind()
    stored = pd.read_parquet(tmp_path / "out/daily.parquet")
    assert list(stored) == list(pd.read_csv(tmp_path / "out/daily.csv"))


def test_the_simulated_market_has_the_correlation_that_is_asked_for():
    settings = {"end": "2014-08-29", "trades_per_day": 5000, "spread_ticks": 0, "price": 1000}
    settings |= {"correlation": 0.6, "jumps_per_day": 0, "bad_print_rate": 0}
    pairs = zip(*(simulated(ticker, **settings) for ticker in ("SIM1", "SIM2")), strict=True)
    found = [
        np.corrcoef([clock_returns(session_trades(*day), 900) for day in pair])[0, 1]
        for pair in pairs
    ]
    assert np.mean(found) == pytest.approx(0.59, abs=0.04)


def test_a_table_of_actions_reaches_every_study_and_an_edit_of_it_reruns_them(tmp_path):
    frame = market("daily", 300).query("ticker == 'SIM0'")
    day = str(frame.date.iloc[200].date())
    frame.assign(close=frame.close.where(frame.date < day, frame.close / 2)).to_csv(
        tmp_path / "closes.csv", index=False
    )
    dataset = {"files": "closes.csv", "calendar": "weekdays", "actions": "actions.csv"}
    config = {
        "name": "r",
        "datasets": {"d": dataset},
        "studies": {"s": {"paper": "risk", "dataset": "d"}},
    }
    for ratio, suspects in ((1.01, 1), (2, 0)):
        (tmp_path / "actions.csv").write_text(f"ticker,date,split_ratio\nSIM0,{day},{ratio}\n")
        run_workflow(tmp_path, config)
        assert pd.read_csv(tmp_path / "results/r/quality.csv").suspected_splits[0] == suspects
        page = (tmp_path / "results/r/report.html").read_text(encoding="utf-8")
        assert ("is left out as a split" in page) == bool(suspects)
    returns = pd.read_parquet(tmp_path / "results/r/s/daily.parquet").close_to_close
    np.testing.assert_allclose(returns, np.log(frame.close).diff())
    assert page.index('class="glance"') < page.index('class="card"')

    # The papers' studies read their days through this.
    write_days(tmp_path / "days.parquet", open_source(tmp_path / "closes.csv", HOURS).days())
    inputs = Inputs(
        {"bars": [tmp_path / "days.parquet"]}, actions=read_actions(tmp_path / "actions.csv")
    )
    found = each_ticker(inputs, lambda days, _: {"x": pd.DataFrame([d["close"] for d in days])})
    np.testing.assert_allclose(found["x"][0], frame.close)
    assert found["problems"].empty


def test_the_backtest_sets_the_losses_beyond_the_limit_against_the_shortfall():
    past = pd.DataFrame({"origin": list("abcd"), "loss": [0.01, 0.03, 0.06, -0.09]})
    past = past.assign(ticker="A", horizon=1, value_at_risk=0.02, expected_shortfall=0.03)
    table = backtest_table(outcomes(past.assign(variance=1.0, realized=2.0)), 0.99)
    assert list(table.loc[0, ["exceeded", "loss_over_shortfall"]]) == pytest.approx([50, 1.5])


WEIGHTS = {"AAAA3": 0.45, "BBBB3": 0.45, "CCCC3": 0.1}


@pytest.mark.filterwarnings("ignore::b3vol.DataWarning")
@pytest.mark.parametrize("name", ["book_ended", "book_crash", "book_ipo"])
def test_the_study_gives_the_calls_figures_and_notes(tmp_path, name):
    path = FIXTURES / f"risk/{name}.csv"
    tables, _ = run(tmp_path, path, weights=WEIGHTS)
    rows = tables["forecast"].query("horizon == 1")
    expected = [*b3vol.forecast(path, 1).itertuples(), b3vol.portfolio(path, WEIGHTS).iloc[-1]]
    assert rows.value_at_risk.tolist() == pytest.approx([row.value_at_risk for row in expected])
    assert rows.note.tolist() == [row.note for row in expected] and rows.note.iloc[-1]
    matrix = (
        tables["covariances"].dropna().pivot(index="row", columns="column", values="covariance")
    )
    np.testing.assert_allclose(matrix, b3vol.forecast_covariance(path))
    past = tables["past"].query("ticker == 'portfolio' and horizon == 1").set_index("origin")
    then = b3vol.portfolio(path, WEIGHTS, origin="2024-12-23").value_at_risk.iloc[-1]
    assert past.value_at_risk["2024-12-23"] == pytest.approx(then)


def test_the_books_backtest_counts_a_holdings_crash(tmp_path):
    tables, _ = run(tmp_path, FIXTURES / "risk/book_crash.csv", weights=WEIGHTS)
    row = tables["past"].query("ticker == 'portfolio' and origin == '2024-12-23'").iloc[0]
    assert row.loss == pytest.approx(0.074, abs=0.001) and row.loss > row.value_at_risk


def test_a_ticker_that_ends_keeps_its_equal_weight_and_its_betas_end_with_it(tmp_path):
    tables, _ = run(tmp_path, FIXTURES / "risk/book_ended.csv")
    np.testing.assert_allclose(tables["holdings"].weight, 1 / 3)
    assert tables["betas"].last_day.tolist() == ["2024-12-30", "2024-12-30", "2024-01-02"]


def test_notes_are_translated_with_their_figures():
    language = Language("pt-BR")
    assert [doubt for doubt in Doubt if doubt not in language.catalogue] == []
    note = f"ABCD3: {Doubt.UNUSED_MOVE.format(move=-0.125)}; {Doubt.SHORT_HISTORY.format(count=9)}"
    expected = "ABCD3: desde então, seu preço variou -12,5%; tem só 9 dias de histórico"
    assert language.doubts(note) == expected
