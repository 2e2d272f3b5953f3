"""Finding, adding and removing a grid's rows."""

import hashlib
import math
from typing import Literal

import msgspec

from fmeakit.errors import EditError
from fmeakit.i18n import _
from fmeakit.model import Failure, Link, Study
from fmeakit.model.neighbours import links_into
from fmeakit.model.record import Id
from fmeakit.worksheet.placing.draft import Draft
from fmeakit.worksheet.placing.removal import remove_row


class AddRow(msgspec.Struct, frozen=True, tag="add-row", tag_field="edit", forbid_unknown_fields=True):
    """Add a blank row under another, or last. It starts a new `level`, and shares with that row all that is higher."""

    id: Id
    after: Id | None = None
    level: Literal["cause", "mode", "function", "item"] = "mode"


class RemoveRow(msgspec.Struct, frozen=True, tag="remove-row", tag_field="edit", forbid_unknown_fields=True):
    """Remove a row, with the cause, the actions and the mode that no other row has."""

    row: Id


def find_row(study: Study, row: str) -> tuple[str, str] | None:
    """The ids of a row's mode and of the row. A mode's id names its own row, even once that has been given a link."""
    link = study.links.get(row) or study.links.get(_link_for(row))
    if link:
        return (link.effect, link.id) if study.failures[link.effect].role == "mode" else None
    is_bare = row in study.failures and study.failures[row].role == "mode" and not any(links_into(study, row))
    return (row, row) if is_bare else None


def existing_row(study: Study, row: str) -> tuple[str, str]:
    if found := find_row(study, row):
        return found
    raise EditError(_("The study has no row “{id}”. It may have been removed.").format(id=row))


def lasting_row_id(study: Study, row: str) -> str:
    """The id that a row has, or will have once its mode is given a link."""
    return _link_for(row) if row in study.failures else row


def linked_row(draft: Draft, row: str) -> Link:
    """A mode with no link is given one once it has something of its own to hold."""
    mode, found = existing_row(draft.study, row)
    return draft.study.links[draft.add(Link(id=_link_for(mode), effect=mode)) if found == mode else found]


def add_row(draft: Draft, edit: AddRow, variant: str | None) -> None:
    study = draft.study
    above = linked_row(draft, edit.after) if edit.after else None
    if above and edit.level == "cause":
        draft.add(
            Link(
                id=edit.id,
                position=_position_after(draft, above.position or 0),
                effect=above.effect,
                scenario=above.scenario,
                variant=variant,
                rated_for=above.rated_for,
                s=above.s,
            )
        )
        return
    near = study.failures[above.effect] if above and edit.level != "item" else None
    element = study.element_of(near) if near else None
    function = near.function if near and edit.level == "mode" else None
    mode = Failure(
        id=draft.fresh_id("mode", edit.id), text="", element=element.id if element else None, function=function
    )
    # Modes are ordered by their first rows.
    start = min(link.position or 0 for link in links_into(study, above.effect)) if above else None
    position = None if start is None else _position_after(draft, start)
    draft.add(Link(id=edit.id, position=position, effect=draft.add(mode), variant=variant))


def take_out_row(draft: Draft, edit: RemoveRow, variant: str | None) -> None:
    """In a rework round, a row of the earlier design is retired and stays in that design."""
    row = existing_row(draft.study, edit.row)[1]
    if variant and (link := linked_row(draft, row)).variant != variant:
        draft.set(link.id, "retired_in", tuple(dict.fromkeys((*link.retired_in, variant))))
    else:
        remove_row(draft, row)
    if row in draft.study.failures and not variant:
        raise EditError(_("This mode is the cause on another row. Unlink it in the failure net first."))


def _link_for(mode: str) -> str:
    return hashlib.blake2b(mode.encode(), digest_size=6, person=b"row").hexdigest()


def _position_after(draft: Draft, low: float) -> float | None:
    """Close to `low`, since the next row is most often added under this one."""
    later = [position for link in draft.study.links.values() if (position := link.position or 0) > low]
    if not later:
        return None
    high = min(later)
    if high - low < 1e-6:
        ceiling = math.floor(low) + 2
        crowded = sorted((link.position or 0, link.id) for link in draft.study.links.values())
        crowded = [(position, row) for position, row in crowded if low < position < ceiling]
        for place, (_position, row) in enumerate(crowded, 1):
            draft.set(row, "position", low + (ceiling - low) * place / (len(crowded) + 1))
        high = low + (ceiling - low) / (len(crowded) + 1)
    return low + (high - low) / 8
