"""Settings of the specification curve."""

from itertools import product
from typing import Annotated, Any

from pydantic import Field

from b3vol.data.variants import VARIANTS, Variant, is_treated
from b3vol.forecasting.catalog import WINDOW, InsanityFilter
from b3vol.settings.base import Distinct, OneOrMore, setting
from b3vol.settings.forecasting import INSANITY_FILTER_HELP, MODEL_NAMES, Models
from b3vol.settings.methods import Filter, Rule
from b3vol.settings.study import Analysis, Study

Minutes = Annotated[float, Field(ge=1 / 60, le=120)]
RECIPE = ["minutes", "variant", "rule"]
ESTIMATORS = ["rcov", "bipower", "medrv", "minrv"]


class Settings(Study):
    TITLE = "Does the conclusion depend on the recipe?"

    minutes: Annotated[list[Minutes], OneOrMore, Distinct] = setting(
        [5, 15, 30], "Lengths of the bars.", min_length=1
    )
    variants: Annotated[list[Variant], OneOrMore, Distinct] = setting(
        list(VARIANTS[:4]), "Cleaning variants; the treated ones need trades.", min_length=1
    )
    rules: Annotated[list[Rule], OneOrMore, Distinct] = setting(
        ["last"], "Price rules; all but `last` need trades.", min_length=1
    )
    edge_minutes: float = setting(15, "Minutes that a variant drops at an end.", gt=0, le=180)
    filter: Filter = setting(Filter(), "The Brownlees-Gallo filter of the treated variants.")
    models: Models = setting(MODEL_NAMES, "The contestants.", min_length=2)
    window: int = setting(WINDOW, "Days in each fit.", ge=100)
    refit_days: int = setting(1, "Days between fits.", ge=1)
    wild_forecasts: InsanityFilter = setting("yesterday", INSANITY_FILTER_HELP)

    def recipes(self) -> list[tuple[float, str, str]]:
        """Every combination of minutes, variant and rule. The first is the baseline."""
        return list(product(self.minutes, self.variants, self.rules))

    def stages(self) -> dict[str, dict[str, Any]]:
        treated = any(map(is_treated, self.variants))
        needs = "trades" if treated or self.rules != ["last"] else "bars"
        return {"clean": {"filter": self.filter.plain() if treated else None, "needs": needs}}

    def analyses(self) -> dict[str, Analysis]:
        return {
            "curve": Analysis(
                "analysis", rule="model", reads=("clean",), split="tickers", uses=self.method_keys()
            )
        }
