"""Any text as LaTeX that compiles with no package and the default fonts."""

import unicodedata

_SYMBOL_NAMES = "×times ±pm ≥geq ≤leq ≠neq ≈approx ∞infty √surd ∑sum ∂partial →to ←gets ·cdot µmu"
_ESCAPES = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    **{character: f"{{{character}}}" for character in "[]*"},
    **{named[0]: f"$\\{named[1:]}$" for named in _SYMBOL_NAMES.split()},
    **{character: f"$^{digit}$" for digit, character in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "−": "$-$",
    "–": "--",
    "—": "---",
    '"': "''",
}
_KNOWN_TO_LATEX = "ªº°§£¥©®¿¡ßÆæØøŒœŁł‘’“”…•€÷"
_COMBINING_MARKS = "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327"
_ACCENTS = dict(zip(_COMBINING_MARKS, "`'^~=u.\"rHvc", strict=True))
_GREEK_CAPITALS = "ΓΔΘΛΞΠΣΥΦΨΩ"


def latex_text(text: str) -> str:
    return "".join(map(_character, unicodedata.normalize("NFC", text)))


def _character(character: str) -> str:
    if character in _ESCAPES:
        return _ESCAPES[character]
    if character.isspace() or not character.isprintable():
        return " "
    if character.isascii() or character in _KNOWN_TO_LATEX:
        return character
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return character if ord(character) < 256 else f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    if character in _GREEK_CAPITALS or ("α" <= character <= "ω" and character != "ο"):
        name = unicodedata.name(character).split()[-1].lower().replace("lamda", "lambda")
        return f"$\\{name.capitalize() if character.isupper() else name}$"
    return f"{{[U+{ord(character):04X}]}}"
