"""The study's plan as labelled lines."""

from collections.abc import Iterable

from fmeakit.i18n import _, number
from fmeakit.model import Plan
from fmeakit.model.labels import PLAN_CHOICES, PLAN_LABELS


def plan_lines(plan: Plan, fields: Iterable[str] = PLAN_LABELS) -> list[tuple[str, str]]:
    """A label and a value for each field, filled or not."""
    return [(_(PLAN_LABELS[field]), _value(plan, field)) for field in fields]


def _value(plan: Plan, field: str) -> str:
    value = getattr(plan, field)
    if value and field in PLAN_CHOICES:
        return _(PLAN_CHOICES[field][value])
    return value if isinstance(value, str) else number(value)
