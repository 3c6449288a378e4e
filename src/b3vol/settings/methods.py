"""Settings of the methods that several papers share. The keys are the functions' arguments."""

from typing import Any, Literal, Self

from pydantic import model_validator

from b3vol.data.variants import UNTREATED, Variant, is_treated
from b3vol.settings.base import BadKey, Settings, setting

Rule = Literal["last", "vol", "logvol", "mean", "med", "maxvol"]


class Filter(Settings):
    k: int = setting(60, "Neighbours of each trade.", ge=2)
    gamma: float = setting(0.02, "Added to the band's half-width.", ge=0)
    trim: float = setting(0.1, "Share trimmed from each side for the mean.", ge=0, lt=0.5)
    deviations: float = setting(3.0, "Half-width of the band in deviations.", gt=0)
    deviation: Literal["untrimmed", "trimmed"] = setting(
        "untrimmed", "`trimmed` is Brownlees and Gallo's own, and removes about three times more."
    )


class TwoScale(Settings):
    slow: int = setting(300, "Slow scale K, in trades. A day needs 10 K trades.", ge=2)
    fast: int = setting(1, "Fast scale J, in trades.", ge=1)
    eta: float = setting(9.0, "Squared returns beyond eta times their variance are cut.", gt=0)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.fast >= self.slow:
            raise BadKey("fast", f"must be below `slow`, {self.slow}")
        return self


class Outlyingness(Settings):
    alpha: float = setting(0.001, "Tail probability beyond which a return is a jump.", gt=0, lt=1)
    rejection: Literal["hard", "soft"] = setting("hard", "Drop such returns, or cap them.")


class Bars(Settings):
    minutes: float = setting(15, "Length of the bars.", ge=1 / 60, le=1440)
    variant: Variant = setting(UNTREATED, "Cleaning variant, for bars built from trades.")
    rule: Rule = setting("last", "Price rule, for bars built from trades.")
    edge_minutes: float = setting(15, "Minutes that the variant drops at an end.", gt=0, le=180)
    filter: Filter = setting(Filter(), "The Brownlees-Gallo filter of the treated variants.")

    def stages(self, needs: str = "bars") -> dict[str, dict[str, Any]]:
        treated = is_treated(self.variant)
        return {
            "clean": {
                "filter": self.filter.plain() if treated else None,
                "needs": "trades" if treated or self.rule != "last" else needs,
            },
            "bars": self.plain("minutes", "variant", "rule", "edge_minutes"),
        }
