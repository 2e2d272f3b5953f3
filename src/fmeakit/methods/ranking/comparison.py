"""The initial design, its rework rounds and its alternatives side by side (GOST R 51814.2 §4.4, §6.5.10)."""

import math

import msgspec

from fmeakit.methods.guard import settled
from fmeakit.methods.worksheet import Worksheet
from fmeakit.model import Study
from fmeakit.model.study import in_order


class VariantResult(msgspec.Struct, frozen=True):
    """`highest` and `total` are of the figure that the study ranks by. The initial design has no id or name."""

    id: str | None
    name: str | None
    kind: str
    rows: int
    needs_action: int
    undecided: int
    highest: float | None
    total: float | None


def compare_variants(study: Study) -> list[VariantResult]:
    results = []
    for variant in [None, *in_order(study.variants.values())] if study.variants else ():
        worksheet = Worksheet(study, variant.id if variant else None)
        decisions = [entry.risk.needs_action for entry in worksheet.entries]
        figures = [entry.risk.figure for entry in worksheet.entries if entry.risk.figure is not None]
        results.append(
            VariantResult(
                worksheet.variant,
                variant.name if variant else None,
                variant.kind if variant else "initial",
                len(decisions),
                decisions.count(True),
                decisions.count(None),
                (min if worksheet.judge.low_is_bad else max)(figures, default=None),
                settled(math.fsum(figures)) if figures else None,
            )
        )
    return results
