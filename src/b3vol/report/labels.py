"""How machine names read in a printed table."""

import re

from b3vol.data.variants import drops_first, drops_last, is_treated
from b3vol.estimators.catalog import MEASURES
from b3vol.forecasting.catalog import MODELS

_LABELS = {
    **{name: e.label for name, e in MEASURES.items() if e.label != name.replace("_", " ")},
    **{name: model.label for name, model in MODELS.items()},
    "blend": "Blend",
    "last": "last price",
    "vol": "weighted by volume",
    "logvol": "weighted by log volume",
    "med": "median price",
    "maxvol": "largest trade",
    "tick": "every trade",
    "holm_p": "Holm's p",
    "jump": "Jump",
    "pass_lilliefors": "Pass Lilliefors",
    "pass_jarque_bera": "Pass Jarque-Bera",
    "clark_west_t": "Clark-West t",
    "clark_west_p": "Clark-West p",
    "arch": "ARCH",
    "ewma_fitted": "EWMA, fitted",
    "rmse": "RMSE",
    "mae": "MAE",
    "rmse_percent": "RMSE, %",
    "mae_percent": "MAE, %",
    "io": "IO",
    "ao": "AO",
    "log_square": "ln r²",
    "return_percent": "Return, %",
    "percentile_95": "95th percentile",
    "percentile_5": "5th percentile",
    "bic": "BIC",
    "qlike": "QLIKE",
    "mse": "MSE",
    "qlike_rank": "QLIKE rank",
    "mse_rank": "MSE rank",
    "qlike_mcs_p": "QLIKE set p",
    "mse_mcs_p": "MSE set p",
    "in_qlike_set": "In QLIKE set",
    "in_mse_set": "In MSE set",
    "gph": "GPH",
    "jarque_bera": "Jarque-Bera",
    "ks_rejects": "KS rejects",
    "ks_p": "KS p",
    "r_squared": "R²",
    "p_value": "p-value",
    "chi_square": "Chi-square",
    "filtered_rmse": "RMSE, filtered",
    "ratio_by_rrtscov": "Ratio by rRTSCov",
}


def variant_words(variant: str) -> str:
    """A cleaning variant in plain words, with an {edge} field for the minutes that it drops."""
    window = {
        (False, False): "whole day",
        (False, True): "without the last {edge:g} minutes",
        (True, False): "without the first {edge:g} minutes",
        (True, True): "without the first and last {edge:g} minutes",
    }[drops_first(variant), drops_last(variant)]
    return f"{'filtered' if is_treated(variant) else 'unfiltered'}, {window}"


def cell_label(text: str) -> str:
    if scaled := re.fullmatch(r"(\w+)_j(\d+)", text):
        return f"{cell_label(scaled[1])}, J = {scaled[2]}"
    spaced = text.replace("_", " ") if text.replace("_", "").isalpha() and text.islower() else text
    return _LABELS.get(text, spaced)


def column_label(name: str) -> str:
    if name in _LABELS or any(character.isdigit() or character.isupper() for character in name):
        return cell_label(name)
    return name.replace("_", " ").capitalize()
