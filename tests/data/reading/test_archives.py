"""A zip's members come back whole, or are refused."""

import io
import zipfile

import numpy as np
import pytest

from b3vol.data.reading.archives import CHUNK, members
from b3vol.errors import InputError


def text(size):
    return np.random.default_rng(size).integers(48, 58, size, dtype=np.uint8).tobytes()


def packed(body, method=zipfile.ZIP_DEFLATED, **stated):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", method) as archive:
        archive.writestr("a.csv", body)
        for name, value in stated.items():
            setattr(archive.infolist()[0], name, value)
    return buffer.getvalue()


def content(path):
    return b"".join(chunk for member in members(path) for chunk in member.chunks())


@pytest.mark.parametrize("method", [zipfile.ZIP_DEFLATED, zipfile.ZIP_STORED, zipfile.ZIP_BZIP2])
@pytest.mark.parametrize("size", [0, 1, CHUNK, CHUNK + 1])
def test_a_member_comes_back_whole(tmp_path, method, size):
    (path := tmp_path / "a.zip").write_bytes(packed(text(size), method))
    assert content(path) == text(size)


@pytest.mark.parametrize(
    "stated", [{"file_size": 4999}, {"file_size": 5001}, {"compress_size": 900}, {"CRC": 1}]
)
def test_a_member_that_is_not_as_stated_is_refused(tmp_path, stated):
    (path := tmp_path / "a.zip").write_bytes(packed(text(5000), **stated))
    with pytest.raises(InputError, match=r"a\.zip: the archive is truncated or corrupt"):
        content(path)


def test_no_changed_byte_of_the_packed_text_passes_as_other_data(tmp_path):
    good, path, refused = packed(body := text(400)), tmp_path / "a.zip", 0
    places = range(good.index(b"a.csv") + 5, good.index(b"PK\1\2"))
    for place in places:
        path.write_bytes(good[:place] + bytes([good[place] ^ 0x55]) + good[place + 1 :])
        try:
            assert content(path) == body
        except InputError:
            refused += 1
    assert refused >= len(places) - 2
