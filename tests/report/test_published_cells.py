import numpy as np
import pandas as pd

from b3vol.report.page_tables import place

FRAME = pd.DataFrame(
    {"ticker": ["A", "B"], "mean": [0.25, 0.25], "count": [0.0, 0.0], "odd": [np.nan, 0.7]}
)


def cell_of(row, column, ours, note=""):
    entry = pd.DataFrame({"row": [row], "column": column, "ours": ours, "note": note})
    placed, _ = place(FRAME, entry)
    return next(iter(placed), None)


def test_a_published_number_goes_to_the_cell_that_holds_our_value():
    assert cell_of("B", "mean", 0.25) == (1, 1)
    assert cell_of("B", "count", 0) == (1, 2)
    assert cell_of("A", "odd", np.nan) == (0, 3)
    assert cell_of("theirs", "other name", 0.7) == (1, 3)
    assert cell_of("PETR4", "mean", 0.25, "A stands in") == (0, 1)


def test_it_gets_no_cell_rather_than_a_doubtful_one():
    assert cell_of("C", "mean", 0.25) is None
    assert cell_of("C", "odd", np.nan) is None
    assert cell_of("A", "mean", 0.26) is None
