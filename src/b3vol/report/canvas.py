"""Laying out and saving a figure, with less of the work that matplotlib repeats."""

import io
import string
from collections.abc import Iterable
from contextlib import nullcontext
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import matplotlib.backends.backend_pdf
import numpy as np
from fontTools.ttLib import TTFont
from matplotlib.backends import _backend_pdf_ps as embedding
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font
from PIL import Image

_USUAL_CHARACTERS = f"{string.printable}áàâãéêíóôõúçÁÉÍÓÚºª±·×²³−–—αβγδεηλμνξρσχΔﬀﬁﬂﬃ"


def lay_out(figure: Figure) -> None:
    """Once, which spares each format its own two passes."""
    FigureCanvasAgg(figure)
    # At every pass all ticks are measured to place a label, even if empty, and again for a title.
    for axes in figure.axes:
        for axis in (axes.xaxis, axes.yaxis):
            if not axis.get_label_text():
                axis.set_label_coords(0.5, 0.5)
        scale = axes.yaxis.get_major_formatter()
        scale.set_locs(axes.yaxis.get_majorticklocs().tolist())
        if not scale.get_offset() and not axes.xaxis.get_tick_params().get("labeltop"):
            axes._autotitlepos = False  # type: ignore[attr-defined]
    figure.get_layout_engine().execute(figure)  # type: ignore[union-attr]
    figure.set_layout_engine(None)


def save(figure: Figure, folder: Path, name: str) -> Image.Image:
    canvas: Any = figure.canvas
    canvas.draw()
    picture = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
    picture.save(folder / f"{name}.png", compress_level=2, dpi=(figure.dpi, figure.dpi))
    figure.savefig(folder / f"{name}.pdf", metadata={"CreationDate": None})
    return picture


def _shared_subset(font_file: Any, glyphs: Iterable[int]) -> Any:
    """Cutting a font down takes as long as drawing, so the figures share one generous cut."""
    data, places = _subset(font_file, _usual_glyphs(font_file).union(glyphs))
    font = TTFont(io.BytesIO(data), recalcTimestamp=False)
    return nullcontext(SimpleNamespace(font=font, glyph_index_map=places))


@cache
def _usual_glyphs(font_file: Any) -> frozenset[int]:
    font = get_font(font_file)
    return frozenset(font.get_char_index(ord(character)) for character in _USUAL_CHARACTERS)


@cache
def _subset(font_file: Any, glyphs: frozenset[int]) -> tuple[bytes, dict[int, int]]:
    with _matplotlibs_subset(font_file, sorted(glyphs)) as subset:
        # A PDF places each glyph itself.
        for table in {"GDEF", "GPOS", "GSUB", "MATH", "kern"}.intersection(subset.font.keys()):
            del subset.font[table]
        return embedding.font_as_file(subset.font).getvalue(), subset.glyph_index_map


_matplotlibs_subset: Any = embedding.get_glyphs_subset
# Only matplotlib 3.11 asks by glyph. The others keep their own way.
if matplotlib.__version_info__[:2] == (3, 11):
    embedding.get_glyphs_subset = _shared_subset  # type: ignore[assignment]
    for _weight in ("normal", "bold"):
        _shared_subset(findfont(FontProperties(family="DejaVu Sans", weight=_weight)), [])
