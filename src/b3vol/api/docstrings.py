"""Completes the docstrings of the public calls with their shared parts and lists of choices."""

import inspect
import textwrap
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])
_SHARED = {
    "{source}": """source : path, list of paths, DataFrame or Series
    Trades, bars, daily prices, daily returns or realized variances. A path may be a
    file, a folder or a pattern. A DataFrame has its times in a column or in the index.""",
    "{settings}": """**settings
    How to read the source, such as `tickers` and `hours`. `b3vol.read` lists them.""",
    "{level}": """level : float, default 0.99
    Probability that the loss stays within the value at risk, from 0.8 to 0.9999.""",
    "{tails}": """tails : {"student", "historical"}, default "student"
    Student's t fitted to the past standardized returns, or those returns themselves.""",
    "{window}": """window : int, optional
    Days in the fit, or in the long-run mean of `blend`; 100 or more. By default 1,000, or
    300 for a model of realized variances.""",
    "{minutes}": """minutes : float, default 5
    Length of the returns within a day, from 0.001 to 1440 minutes.""",
    "{origin}": """origin : date or str, optional
    The last day to use, such as "2020-03-09". The result is as if the source ended there.""",
    "{side}": """side : {"long", "short"}, default "long"
    The position whose losses are given. A short one loses when the price rises.""",
    "{errors}": """Raises
------
InputError
    If an argument is unknown or out of range, or the source cannot give this table.

Warns
-----
DataWarning
    For dropped rows, suspect prices, and results that are missing or in doubt.""",
}


def documented(choices: Mapping[str, str] = {}) -> Callable[[Function], Function]:
    """Fill in the shared parts, and replace `{choices}` by these names with their meanings."""
    wrapper = textwrap.TextWrapper(88, initial_indent="    - ", subsequent_indent="      ")
    listed = "\n".join(wrapper.fill(f"`{name}`: {meaning}") for name, meaning in choices.items())

    def fill(function: Function) -> Function:
        if function.__doc__:  # `python -OO` strips docstrings.
            function.__doc__ = inspect.cleandoc(function.__doc__).replace("    {choices}", listed)
            for placeholder, text in _SHARED.items():
                function.__doc__ = function.__doc__.replace(placeholder, text)
        return function

    return fill
