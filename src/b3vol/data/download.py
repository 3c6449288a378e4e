"""HTTP downloads with a timeout, bounded retries and a progress bar."""

import time
import urllib.error
import urllib.request
from http.client import HTTPException
from pathlib import Path

from tqdm import tqdm

from b3vol.errors import InputError

LARGEST_DOWNLOAD = 4 * 2**30
_WORTH_RETRYING = {408, 429, 500, 502, 503, 504}


class NotFound(InputError):
    """The server answered 404."""


def download(
    address: str, target: Path, timeout: float = 30, attempts: int = 3, pause: float = 1
) -> None:
    problem = ""
    for attempt in range(attempts):
        if attempt:
            time.sleep(pause * 2 ** (attempt - 1))
        try:
            _transfer(address, target, timeout)
            return
        except urllib.error.HTTPError as error:
            problem = f"HTTP {error.code} {error.reason}"
            if error.code not in _WORTH_RETRYING:
                kind = NotFound if error.code == 404 else InputError
                raise kind(f"{address}: {problem}") from None
        except (OSError, HTTPException) as error:
            problem = str(getattr(error, "reason", error))
    raise InputError(f"{address}: {problem}, after {attempts} attempts")


def _transfer(address: str, target: Path, timeout: float) -> None:
    request = urllib.request.Request(address, headers={"User-Agent": "b3vol"})
    with urllib.request.urlopen(request, timeout=timeout) as response, target.open("wb") as out:
        expected = response.length
        label = address.rsplit("/", 1)[-1]
        with tqdm(total=expected, desc=label, unit="B", unit_scale=True, disable=None) as bar:
            while chunk := response.read(2**16):
                bar.update(out.write(chunk))
                if out.tell() > LARGEST_DOWNLOAD:
                    raise InputError(f"{address}: larger than {LARGEST_DOWNLOAD // 2**30} GiB")
        if expected is not None and out.tell() < expected:
            raise HTTPException(f"the connection closed after {out.tell()} of {expected} bytes")
