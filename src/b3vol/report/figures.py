"""A plot as PNG and PDF, in one style, with its data named at the foot."""

import textwrap
from pathlib import Path

from b3vol.report.exhibits import Plot, heading

_WIDTH = 7.0
_STYLE = Path(__file__).with_name("print.mplstyle")


def write_plot(plot: Plot, folder: Path) -> None:
    # Imported here so that a study without figures does not wait for matplotlib.
    import matplotlib.style
    from matplotlib.figure import Figure

    folder.mkdir(parents=True, exist_ok=True)
    title = textwrap.fill(heading(plot.name) + plot.title.format(**plot.facts), 92)
    footer = textwrap.fill(f"{plot.source}.", 135)
    with matplotlib.style.context(["default", _STYLE]):
        figure = Figure(figsize=(_WIDTH, plot.height), layout="constrained")
        plot.draw(figure)
        figure.suptitle(title, x=0.01, ha="left", fontsize=9, fontweight="bold")
        figure.supxlabel(footer, x=0.01, ha="left", fontsize=6.5, color="0.3")
        figure.savefig(folder / f"{plot.name}.png")
        figure.set_layout_engine("none")
        figure.savefig(folder / f"{plot.name}.pdf", metadata={"CreationDate": None})
