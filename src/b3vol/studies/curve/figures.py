"""The two specification curves, and the effect of each choice."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from b3vol.report.claims import ALL_DAYS, WITHOUT_CRASH
from b3vol.report.labels import cell_label
from b3vol.report.panels import label_rows, top_legend
from b3vol.studies.curve.effects import CHOICES, choices_of
from b3vol.studies.curve.settings import RECIPE


def draw_effects(effects: pd.DataFrame, figure: Figure) -> None:
    axes = figure.subplots()
    samples = {ALL_DAYS: "", WITHOUT_CRASH: "_without_crash"}
    samples = {name: end for name, end in samples.items() if effects[f"change{end}"].notna().any()}
    for index, (name, end) in enumerate(samples.items()):
        y = effects.index + 0.25 * (index - (len(samples) - 1) / 2)
        axes.hlines(y, effects[f"lower{end}"], effects[f"upper{end}"], color=f"C{index}")
        axes.plot(effects[f"change{end}"], y, "o", color=f"C{index}", markersize=3.5, label=name)
    for row, choice in effects.choice.drop_duplicates().items():
        axes.axhline(row - 0.5, color="0.6", linewidth=0.5)
        axes.text(1.01, row, choice, va="center", transform=axes.get_yaxis_transform())
    axes.axvline(0, color="0.3", linestyle=":")
    axes.set_yticks(effects.index, list(map(_option_label, effects.option)))
    axes.set(xlabel="% change in variance", ylim=(len(effects) - 0.5, -0.7))
    top_legend(axes)


def draw_levels(levels: pd.DataFrame, figure: Figure) -> None:
    curve, choices = figure.subplots(2, sharex=True, height_ratios=[2, 3])
    levels = levels.sort_values("level", ignore_index=True)
    curve.vlines(levels.index, levels.minimum, levels.maximum, color="0.8", linewidth=1.5)
    curve.plot(levels.level, "o", markersize=_dot_size(levels))
    curve.axhline(100, color="0.3", linestyle=":")
    curve.set_ylabel("Per cent of the baseline")
    _draw_choices(choices, levels[[*RECIPE, "estimator"]])


def draw_ranks(ranks: pd.DataFrame, figure: Figure) -> None:
    grid, choices = figure.subplots(2, sharex=True, height_ratios=[2, 1])
    models = ranks.shape[1]
    grid.imshow(ranks.T, aspect="auto", cmap="Blues_r", vmin=-0.2 * models, vmax=models)
    if len(ranks) <= 24:
        for (column, row), rank in np.ndenumerate(ranks.to_numpy()):
            colour = "white" if rank < 0.3 * models else "black"
            grid.text(column, row, f"{rank:.1f}", ha="center", va="center", size=6, color=colour)
    grid.set_yticks(range(models), list(map(cell_label, ranks)))
    grid.grid(False)
    _draw_choices(choices, ranks.index.to_frame(index=False).assign(estimator=""))


def _draw_choices(axes: Axes, recipes: pd.DataFrame) -> None:
    """A row for each option of each choice, marked where the recipe uses it."""
    made = pd.DataFrame([choices_of(*row) for row in recipes.to_numpy()], columns=CHOICES)
    names: list[str] = []
    for colour, choice in enumerate(name for name in made if made[name].nunique() > 1):
        for option in sorted(made[choice].unique(), key=lambda name: (len(name), name)):
            used = made.index[made[choice] == option]
            axes.plot(used, [len(names)] * len(used), "s", color=f"C{colour}", ms=_dot_size(made))
            names.append(_option_label(option))
    label_rows(axes, names)
    axes.set(xticks=[], xlabel="Recipes")


def _dot_size(recipes: pd.DataFrame) -> float:
    return 3 if len(recipes) <= 100 else 1.5


def _option_label(option: str) -> str:
    return "median" if option == "med" else cell_label(option)
