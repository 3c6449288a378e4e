"""HTTP downloads with a timeout and bounded retries."""

import time
import urllib.error
import urllib.request
from email.utils import mktime_tz, parsedate_tz
from http.client import HTTPException
from pathlib import Path

from b3vol.errors import InputError, shortage

LARGEST_DOWNLOAD = 4 * 2**30
_LONGEST_WAIT = 300
_WORTH_RETRYING = {408, 429, 500, 502, 503, 504}


class NotFound(InputError):
    """The server answered 404."""


class Unreachable(InputError):
    """The server is down or busy, so asking for other files is of no use."""


def download(
    address: str, target: Path, timeout: float = 30, attempts: int = 3, pause: float = 1
) -> None:
    """Save `address` as `target`. Retries wait ever longer, or as long as the server asks."""
    wait = 0.0
    for attempt in range(attempts):
        time.sleep(wait)
        wait = pause * 2**attempt
        try:
            _transfer(address, target, timeout)
            return
        except urllib.error.HTTPError as error:
            problem = f"HTTP {error.code} {error.reason}"
            if error.code not in _WORTH_RETRYING:
                kind = NotFound if error.code == 404 else InputError
                raise kind(f"{address}: {problem}") from None
            asked = _seconds_asked(error.headers.get("Retry-After", ""))
            if asked > _LONGEST_WAIT:
                cause = f"{problem}; the server asks for a wait of {asked:.0f} seconds"
                raise Unreachable(f"{address}: {cause}") from None
            wait = max(wait, asked)
        except (OSError, HTTPException) as error:
            if shortage(error):
                raise
            asked = 0
            problem = str(getattr(error, "reason", error))
    # Wait now, so that the request for the next file does not come too early.
    time.sleep(asked)
    raise Unreachable(f"{address}: {problem}, after {attempts} attempts")


def _seconds_asked(retry_after: str) -> float:
    """Read a Retry-After header, which holds seconds or a date."""
    if retry_after.strip().isdecimal():
        return int(retry_after)
    moment = parsedate_tz(retry_after)
    return max(mktime_tz(moment) - time.time(), 0) if moment else 0


def _transfer(address: str, target: Path, timeout: float) -> None:
    request = urllib.request.Request(address, headers={"User-Agent": "b3vol"})
    with urllib.request.urlopen(request, timeout=timeout) as response, target.open("wb") as out:
        expected = response.length
        while chunk := response.read(2**16):
            out.write(chunk)
            if out.tell() > LARGEST_DOWNLOAD:
                raise InputError(f"{address}: larger than {LARGEST_DOWNLOAD // 2**30} GiB")
        if expected is not None and out.tell() < expected:
            raise HTTPException(f"the connection closed after {out.tell()} of {expected} bytes")
