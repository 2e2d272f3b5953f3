"""The study's plan as labelled lines."""

from fmeakit.i18n import N_, _
from fmeakit.model import Plan

_LABELS = {
    "number": N_("Number"),
    "revision": N_("Revision"),
    "item": N_("Item"),
    "product": N_("Product"),
    "year": N_("Year"),
    "manufacturer": N_("Manufacturer"),
    "department": N_("Responsible department"),
    "purpose": N_("Purpose"),
    "scope": N_("Scope"),
    "assumptions": N_("Assumptions"),
    "date": N_("Date"),
    "revised_on": N_("Last update"),
    "next_review": N_("Next review"),
    "team": N_("Team"),
    "prepared_by": N_("Prepared by"),
    "approved_by": N_("Approved by"),
    "notes": N_("Remarks"),
}


def plan_lines(plan: Plan) -> list[tuple[str, str]]:
    lines = [(_(label), getattr(plan, field)) for field, label in _LABELS.items()] + list(plan.custom.items())
    return [(label, value) for label, value in lines if value]
