"""What a ticker's name, or a file's, says."""

import hashlib
import re
from collections.abc import Sequence
from pathlib import PurePath

_B3_TICKER = re.compile(r"(?<![A-Z0-9])[A-Z][A-Z0-9][A-Z]{2}\d{1,2}(?![A-Z0-9])|^\^[A-Z]+")
_SHARE = re.compile(r"[A-Z][A-Z0-9]{3}\d{1,2}[FB]?")
# By root, since funds such as HASH11 and KLBN11 also end in a month's letter and two digits.
_FUTURE = re.compile(
    r"(WIN|IND|WDO|DOL|WSP|ISP|BIT|ETR|SOL|DI1|DAP|DDI|DCO|FRC|FRO|OC1|IDI|BGI|CCM|ICF|ETH|SJC|SOY"
    r"|GLD|EUR|WEU|GBP|JPY|AUD|CAD|CHF|CNY|MXN|NZD|T10|XFI|BRI|DAX|ESX)[FGHJKMNQUVXZ]\d\d([CP]\d+)?"
)
_OPTION = re.compile(r"[A-Z][A-Z0-9]{3}[A-X]\d{1,4}(W[1-5]|E)?")
_SIMULATED = re.compile(r"SIM[_\d][A-Z0-9_]{0,20}")


def is_b3_ticker(text: str) -> bool:
    name = text.upper().removesuffix(".SA")
    return bool(_SHARE.fullmatch(name)) or is_derivative(name) or is_simulated(name)


def is_derivative(ticker: str) -> bool:
    """A future, an option on one, or an option on a share."""
    return bool(_FUTURE.fullmatch(ticker) or _OPTION.fullmatch(ticker))


def is_simulated(ticker: str) -> bool:
    """No listed security is named SIM1 or SIM_A, so the label survives copying the files."""
    return bool(_SIMULATED.fullmatch(ticker))


def ticker_from_name(file_name: str, wanted: Sequence[str] = ()) -> str | None:
    """The ticker that a file without a ticker column is named after, if any."""
    name = PurePath(file_name).name.upper()
    for ticker in sorted(wanted, key=len, reverse=True):
        if re.search(rf"(?<![A-Z0-9]){re.escape(ticker.upper())}(?![A-Z0-9])", name):
            return ticker
    found = _B3_TICKER.search(name)
    return found.group() if found else None


def slug(ticker: str) -> str:
    """A name that is safe in a path, and different for different tickers."""
    safe = re.sub(r"[^A-Za-z0-9_]", "_", ticker)[:40]
    return safe if safe == ticker else f"{safe}-{hashlib.sha256(ticker.encode()).hexdigest()[:6]}"
