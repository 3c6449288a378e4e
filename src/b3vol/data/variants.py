"""The eight variants of a trading day, under the codes of Araújo and Montini (2015).

`c` is untreated and `t` treated; `cp15`/`sp15` keep or drop the first minutes, `cu15`/`su15` the
last. The codes stay the same whatever the number of minutes.
"""

from typing import Literal, get_args

Variant = Literal[
    "c_cp15_cu15",
    "c_cp15_su15",
    "c_sp15_cu15",
    "c_sp15_su15",
    "t_cp15_cu15",
    "t_cp15_su15",
    "t_sp15_cu15",
    "t_sp15_su15",
]
VARIANTS: tuple[Variant, ...] = get_args(Variant)
UNTREATED: Variant = "c_cp15_cu15"
TREATED: Variant = "t_cp15_cu15"


def is_treated(variant: str) -> bool:
    return variant.startswith("t")


def drops_first(variant: str) -> bool:
    return "sp15" in variant


def drops_last(variant: str) -> bool:
    return "su15" in variant
