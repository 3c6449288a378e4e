"""What all settings share: unknown keys are refused, and values are read as people type them."""

import re
from collections.abc import Iterable
from datetime import date
from difflib import get_close_matches
from typing import Annotated, Any, Literal, get_args, get_origin

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    model_validator,
)

from b3vol.data.dates import readings
from b3vol.data.tickers import is_b3_ticker


class BadKey(ValueError):
    """A complaint about one key below the settings being checked."""

    def __init__(self, key: str, cause: str) -> None:
        super().__init__(cause)
        self.key = key


def setting(default: Any, description: str, **limits: Any) -> Any:
    return Field(default, description=description, **limits)


def nearest(word: object, choices: Iterable[str]) -> str:
    """Suggest the choice that is closest to a mistyped word, or else list them all."""
    choices = list(choices)
    match = get_close_matches(str(word).lower(), choices, n=1, cutoff=0.55)
    return f"did you mean `{match[0]}`?" if match else f"choose from: {', '.join(choices)}"


class Settings(BaseModel):
    model_config = ConfigDict(
        extra="forbid",
        allow_inf_nan=False,
        str_strip_whitespace=True,
        coerce_numbers_to_str=True,
        defer_build=True,
    )

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, given: Any) -> Any:
        if given is None:
            return {}
        if not isinstance(given, dict):
            return given
        for key in given:
            if key not in cls.model_fields:
                raise BadKey(str(key), f"unknown key; {nearest(key, cls.model_fields)}")
        return {k: _as_typed(k, v, cls.model_fields[k].annotation) for k, v in given.items()}

    def plain(self, *keys: str) -> dict[str, Any]:
        """Return the given settings, or all of them, as JSON values."""
        return self.model_dump(mode="json", include=set(keys) or None)


class DateRange(Settings):
    # Each subclass declares its own `start` and `end`, as their defaults differ.
    @model_validator(mode="after")
    def _check_dates(self: Any) -> Any:
        if self.start and self.end and self.end < self.start:
            raise BadKey("end", f"{self.end} is before the start, {self.start}")
        return self


def _as_typed(key: str, text: Any, kind: Any) -> Any:
    """Accept a number with a decimal comma, and a choice in upper or lower case."""
    if not isinstance(text, str):
        return text
    kinds = (kind, *get_args(kind))
    if int in kinds or float in kinds:
        if re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", text) and (int in kinds or "," in text):
            raise BadKey(key, f"{text!r} is ambiguous: write it without a thousands separator")
        return text.replace(",", ".")
    choices = [c for part in kinds if get_origin(part) is Literal for c in get_args(part)]
    return next((choice for choice in choices if choice.lower() == text.strip().lower()), text)


def _date(value: Any) -> date:
    if isinstance(value, date):
        return value
    found = set(readings(str(value).strip()).values())
    if len(found) != 1:
        cause = "is ambiguous: day and month may come in either order" if found else "is not a date"
        raise ValueError(f"{value!r} {cause}; write it as YYYY-MM-DD")
    return found.pop()


def _clock(value: Any) -> str:
    match = re.fullmatch(r"(\d\d?)[:h](\d\d)(?::00)?", str(value).strip())
    if not match or int(match[2]) > 59 or int(match[1]) * 60 + int(match[2]) > 24 * 60:
        raise ValueError(f'{value!r} is not a time of day; write it as "HH:MM"')
    return f"{int(match[1]):02d}:{match[2]}"


def _name(value: str) -> str:
    if not re.fullmatch(r"\w[\w.-]{0,63}", value):
        raise ValueError(f"{value!r} names a folder: use letters, digits, `_`, `-` and `.` only")
    return value


def _listed(value: Any) -> Any:
    if isinstance(value, str) and re.fullmatch(r"[\w./-]+(\s*[,;]\s+[\w./-]+)+", value.strip()):
        return re.split(r"\s*[,;]\s+", value.strip())
    return _one_or_more(value)


def _one_or_more(value: Any) -> Any:
    if value is None:
        return []
    return value if isinstance(value, list | tuple) else [value]


def _split_tickers(value: Any) -> list[Any]:
    """Split texts such as `PETR4, VALE3`, which YAML takes for one value."""
    tickers = []
    for item in _one_or_more(value):
        if not isinstance(item, str) or not item.strip():
            tickers.append(item)
            continue
        for text in re.split(r"[,;]", item):
            # Some tickers hold a space, so a space separates only B3's own.
            tickers += text.split() if all(map(is_b3_ticker, text.split())) else [text]
    return tickers


OneOrMore = BeforeValidator(_listed)
# Unlike other lists, paths are not split at commas, which a file's name may hold.
Paths = BeforeValidator(_one_or_more)
Distinct = AfterValidator(lambda values: list(dict.fromkeys(values)))
Date = Annotated[date, BeforeValidator(_date)]
Clock = Annotated[str, BeforeValidator(_clock)]
Name = Annotated[str, AfterValidator(_name)]
Text = Annotated[str, Field(min_length=1)]
_Ticker = Annotated[Text, AfterValidator(str.upper)]
Tickers = Annotated[list[_Ticker], BeforeValidator(_split_tickers), Distinct]
Dates = Annotated[list[Date], OneOrMore, Distinct]


def complaints(error: ValidationError) -> list[str]:
    """Word each of pydantic's errors as `key: cause`."""
    lines = []
    for problem in error.errors():
        keys = [str(key) for key in problem["loc"] if key != "[key]"]
        cause = problem.get("ctx", {}).get("error")
        if isinstance(cause, BadKey):
            keys.append(cause.key)
        if not isinstance(cause, Exception):
            cause = "is missing" if problem["type"] == "missing" else problem["msg"].lower()
            if problem["type"] == "model_type":
                cause = "should hold `key: value` lines"
            if isinstance(problem["input"], str | int | float):
                cause += f", not {problem['input']!r}"
        lines.append(f"{'.'.join(keys) or 'the top level'}: {cause}")
    return lines
