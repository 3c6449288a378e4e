"""Telling UTF-8, UTF-16 and Windows-1252 apart."""

import codecs


def wide_encoding(head: bytes) -> str | None:
    """Name the codec of a text that starts with these bytes, if it is UTF-16."""
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    even, odd = head[0:200:2], head[1:200:2]
    for zeros, letters, codec in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > 0.8 * len(zeros) and letters.count(0) < 0.1 * len(letters):
            return codec
    return None


def decode(text: bytes) -> str:
    if wide := wide_encoding(text):
        return text.decode(wide, errors="replace")
    try:
        return text.decode("utf-8-sig")
    except UnicodeDecodeError:
        return text.decode("cp1252", errors="replace")
