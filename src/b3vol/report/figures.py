"""A plot as PNG and PDF, in one style, with its data named at the foot."""

import base64
import io
import textwrap
from pathlib import Path
from typing import NamedTuple

import matplotlib.style
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.dates import ConciseDateFormatter
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.text import Text
from matplotlib.ticker import FixedFormatter, FuncFormatter, ScalarFormatter, StrMethodFormatter
from PIL import Image

from b3vol.report.exhibits import Plot
from b3vol.report.fonts import use_small_fonts
from b3vol.report.language import Language

_WIDTH = 7.0
_STYLE = Path(__file__).with_name("print.mplstyle")


class Picture(NamedTuple):
    """A figure's PNG file, and its width and height in pixels."""

    png: Path
    size: tuple[int, int]

    def embedded(self) -> str:
        """A copy in base 64, for a page that stands alone. A palette cuts its size by 2/3."""
        with Image.open(self.png) as picture, io.BytesIO() as buffer:
            picture.quantize(128, Image.Quantize.FASTOCTREE).save(buffer, "PNG", compress_level=4)
            return base64.b64encode(buffer.getvalue()).decode()


def write_plot(plot: Plot, folder: Path, language: Language, scratch: Path) -> Picture:
    """Write the figure as PNG and PDF. `scratch` is a temporary folder that a study's share."""
    folder.mkdir(parents=True, exist_ok=True)
    title = textwrap.fill(language.title("figures", plot.name, plot.facts), 92)
    footer = textwrap.fill(f"{language.source(plot.source)}.", 135)
    with matplotlib.style.context(["default", _STYLE]):
        figure = Figure(figsize=(_WIDTH, plot.height), layout="constrained")
        canvas = FigureCanvasAgg(figure)
        plot.draw(figure)
        if language.catalogue:
            _translate(figure, language)
        figure.suptitle(title, x=0.01, ha="left", fontsize=9, fontweight="bold")
        figure.supxlabel(footer, x=0.01, ha="left", fontsize=6.5, color="0.3")
        _lay_out(figure)
        canvas.draw()
        picture = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
        picture.save(folder / f"{plot.name}.png", compress_level=2, dpi=(figure.dpi, figure.dpi))
        use_small_fonts(figure, scratch)
        figure.savefig(folder / f"{plot.name}.pdf", metadata={"CreationDate": None})
    return Picture(folder / f"{plot.name}.png", picture.size)


def _lay_out(figure: Figure) -> None:
    """Lay the figure out once, so that saving PNG and PDF does not repeat it."""
    for axes in figure.axes:
        for axis in (axes.xaxis, axes.yaxis):
            if not axis.get_label_text():
                # Otherwise every drawing measures all the ticks to place the empty label.
                axis.set_label_coords(0.5, 0.5)
    ConstrainedLayoutEngine().execute(figure)
    figure.set_layout_engine(None)


def _translate(figure: Figure, language: Language) -> None:
    for text in figure.findobj(Text):
        text.set_text(language.lookup(text.get_text()))
    # Shared axes share one formatter, which must be translated only once.
    distinct = {id(a.major): a for axes in figure.axes for a in (axes.xaxis, axes.yaxis)}
    for axis in distinct.values():
        old = axis.get_major_formatter()
        if isinstance(old, ConciseDateFormatter):
            old.formats[1:3] = old.zero_formats[2:4] = "%m/%y", "%d/%m"
            old.show_offset = False
        elif isinstance(old, ScalarFormatter):
            axis.set_major_formatter(lambda value, _: language.number(f"{value:z.10g}"))
        elif isinstance(old, FixedFormatter | FuncFormatter | StrMethodFormatter):
            axis.set_major_formatter(lambda *tick, old=old: _tick_label(old(*tick), language))


def _tick_label(text: str, language: Language) -> str:
    return language.lookup(text) if any(map(str.isalpha, text)) else language.number(text)
