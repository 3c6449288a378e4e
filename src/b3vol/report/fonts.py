"""Small copies of the fonts, for PDF figures.

A PDF embeds a subset of each font, and cutting that from the whole font takes as long as drawing
the figure. Cutting it from a small copy, which is made once, is quick.
"""

from functools import cache
from pathlib import Path
from typing import Any

from fontTools import subset
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont
from matplotlib.text import Text

_CHARACTERS = {*map(chr, range(256)), *"−–—αβγδεηλμνξρσχΔ"}


def use_small_fonts(figure: Figure, folder: Path) -> None:
    """Set each text in its font's small copy, kept in `folder`, if that has all its characters."""
    for text in figure.findobj(Text):
        if text.get_visible() and text.get_text() and _CHARACTERS.issuperset(text.get_text()):
            file = _small_copy(text.get_fontweight(), text.get_fontstyle(), folder)
            text.set_fontproperties(FontProperties(fname=file, size=text.get_fontsize()))


@cache
def _small_copy(weight: Any, style: Any, folder: Path) -> Path:
    file = str(findfont(FontProperties(weight=weight, style=style)))
    options = subset.Options(legacy_kern=True, recalc_timestamp=False)
    # The tables of ligatures and of other scripts' placements are what takes the time.
    options.drop_tables += ["GSUB", "GPOS", "GDEF", "MATH", "FFTM"]
    font, subsetter = subset.load_font(file, options), subset.Subsetter(options)
    subsetter.populate(text="".join(_CHARACTERS))
    subsetter.subset(font)
    subset.save_font(font, path := folder / Path(file).name, options)
    return path
