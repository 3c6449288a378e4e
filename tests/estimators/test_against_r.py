import io

import numpy as np
import pandas as pd
import pytest
from support import FIXTURES, r_arguments, r_input, r_values, read, real_file

from b3vol.cli import main
from b3vol.errors import NotEstimable
from b3vol.estimators import medrv, minrv, rcov, rowcov, rrtscov
from b3vol.sampling import clock_marks, previous_tick

ON_GRID = {"rCov": rcov, "rOWCov": rowcov, "medRV": medrv, "minRV": minrv}


@pytest.fixture(params=["synthetic_day.csv.gz", "bova11_2.zip"])
def case(request):
    name = request.param
    values = pd.read_csv(FIXTURES / "b3_values.csv")
    expected = values[values.file == name].pivot(index="day", columns="function", values="value")
    return (FIXTURES / name if "synthetic" in name else real_file(f"trades/{name}")), expected


def test_library(case):
    path, expected = case
    days, _ = read(path)
    assert [str(day.day) for day in days] == list(expected.index)
    for day, (_, row) in zip(days, expected.iterrows(), strict=True):
        grid = previous_tick(day["seconds"], day["price"], clock_marks(36_000, 61_200, 300))
        ours = {name: estimator(np.diff(np.log(grid))) for name, estimator in ON_GRID.items()}
        ours |= {"rRTSCov": rrtscov(day["seconds"], day["price"]), "n_trades": len(day)}
        assert ours == pytest.approx(row[list(ours)].to_dict(), rel=1e-9, abs=0)


def test_measure_command(case, capsys):
    path, expected = case
    assert main(["measure", str(path)]) == 0
    ours = pd.read_csv(io.StringIO(capsys.readouterr().out))
    assert ",".join(ours) == "ticker,day,trades,rcov,rowcov,medrv,minrv,rrtscov"
    np.testing.assert_allclose(
        ours.iloc[:, 2:], expected[["n_trades", *ON_GRID, "rRTSCov"]], rtol=1e-9
    )


@pytest.mark.parametrize("name", [*ON_GRID, "rRTSCov"])
def test_the_packages_own_samples(name):
    compared = 0
    for row in r_values(name):
        given, arrays = r_arguments(row.parameters), r_input(row.dataset, row.day, row.input)
        if given.keys() & {"seasadjR", "startIV"}:
            continue  # Options that neither paper uses.
        options, tolerance = {}, 1e-9
        if name == "rRTSCov":
            options = {"slow": int(given["K"]), "fast": int(given["J"]), "eta": float(given["eta"])}
        elif name == "rOWCov":
            options = {"alpha": float(given["alpha"])}
            if given["w"] == "SR":
                # R integrates this constant numerically and is off by 1.05e-7.
                options["rejection"], tolerance = "soft", 2e-7
        estimator = ON_GRID.get(name, rrtscov)
        if name == "rOWCov" and float(row.value) == 0:
            with pytest.raises(NotEstimable):
                estimator(*arrays, **options)
        else:
            assert estimator(*arrays, **options) == pytest.approx(
                float(row.value), rel=tolerance, abs=0
            ), row
        compared += 1
    assert compared >= 40
