"""A plot as PNG and PDF, in one style, with its data named at the foot."""

import base64
import io
import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from b3vol.report.exhibits import Plot
from b3vol.report.language import Language

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_WIDTH = 7.0
_STYLE = Path(__file__).with_name("print.mplstyle")


class Picture(NamedTuple):
    """`image` is a PNG in base 64."""

    image: str
    size: tuple[int, int]


def write_plot(plot: Plot, folder: Path, say: Language) -> Picture:
    """Returns the picture for the report, in a palette, which makes it a third of the size."""
    # Imported here so that a study without figures does not wait for matplotlib.
    import matplotlib.style
    from matplotlib.figure import Figure
    from PIL.Image import Quantize

    from b3vol.report import canvas

    folder.mkdir(parents=True, exist_ok=True)
    title = textwrap.fill(say.title("figures", plot.name, plot.facts), 92)
    footer = textwrap.fill(f"{say.source(plot.source)}.", 135)
    with matplotlib.style.context(["default", _STYLE]):
        figure = Figure(figsize=(_WIDTH, plot.height), layout="constrained")
        plot.draw(figure)
        if say.catalogue:
            _translate(figure, say)
        figure.suptitle(title, x=0.01, ha="left", fontsize=9, fontweight="bold")
        figure.supxlabel(footer, x=0.01, ha="left", fontsize=6.5, color="0.3")
        canvas.lay_out(figure)
        picture = canvas.save(figure, folder, plot.name)
    with io.BytesIO() as buffer:
        picture.quantize(128, Quantize.FASTOCTREE).save(buffer, "PNG", compress_level=4)
        return Picture(base64.b64encode(buffer.getvalue()).decode(), picture.size)


def _translate(figure: "Figure", say: Language) -> None:
    from matplotlib.dates import ConciseDateFormatter
    from matplotlib.text import Text
    from matplotlib.ticker import FixedFormatter, FuncFormatter, ScalarFormatter, StrMethodFormatter

    for text in figure.findobj(Text):
        text.set_text(say.word(text.get_text()))
    # Shared axes share one ticker, which must be translated once.
    for axis in {id(a.major): a for axes in figure.axes for a in (axes.xaxis, axes.yaxis)}.values():
        old = axis.get_major_formatter()
        if isinstance(old, ConciseDateFormatter):
            old.formats[1:3] = old.zero_formats[2:4] = "%m/%y", "%d/%m"
            old.show_offset = False
        elif isinstance(old, ScalarFormatter):
            axis.set_major_formatter(lambda value, _: say.number(f"{value:z.10g}"))
        elif isinstance(old, FixedFormatter | FuncFormatter | StrMethodFormatter):
            axis.set_major_formatter(lambda *tick, old=old: _tick_label(old(*tick), say))


def _tick_label(text: str, say: Language) -> str:
    return say.word(text) if any(map(str.isalpha, text)) else say.number(text)
