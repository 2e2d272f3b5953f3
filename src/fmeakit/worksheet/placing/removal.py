"""Edits to whole rows, whether they were made in a workbook or on a screen."""

from fmeakit.model import Action
from fmeakit.worksheet.placing.details import detach_action
from fmeakit.worksheet.placing.draft import Draft


def remove_row(draft: Draft, row: str) -> None:
    """Its actions, its cause and its mode go too, unless another row has them."""
    link = draft.study.links.get(row)
    if link:
        for each in draft.referrers(row):
            if isinstance(each, Action):
                detach_action(draft, row, each.id)
        draft.remove(row)
        if link.cause and draft.study.failures[link.cause].role == "cause":
            draft.sweep(link.cause)
    draft.sweep(link.effect if link else row)
