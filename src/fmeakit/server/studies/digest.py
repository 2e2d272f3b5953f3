"""A study's counts and top risks, kept so that listing studies does not open them."""

import msgspec

from fmeakit.model.criteria import Method
from fmeakit.model.record import Number
from fmeakit.server.models import Digest, StoredStudy
from fmeakit.server.studies import cache
from fmeakit.server.studies.history import as_json
from fmeakit.worksheet.grid.live import LiveSheet
from fmeakit.worksheet.grid.query import Only, Query

_TOP = 3


class TopRisk(msgspec.Struct, frozen=True):
    """`figure` is what the study's method ranks by."""

    row: str
    item: str
    mode: str
    cause: str | None
    figure: Number | None
    ap: str | None
    needs_action: bool | None


class Standing(msgspec.Struct, frozen=True):
    method: Method
    rows: int
    needs_action: int
    unrated: int
    top: list[TopRisk]
    undecided: int = 0


def standing_in(sheet: LiveSheet) -> Standing:
    first = sheet.keys(Query(sort="priority"))[:_TOP]
    entries = {entry.link.id: entry for entry in sheet.excerpt(key[-2] for key in first).entries}
    top = [
        TopRisk(
            row,
            each.item,
            each.mode.text,
            each.cause.text if each.cause else None,
            risk.figure,
            risk.ap,
            risk.needs_action,
        )
        for *_rank, row in first
        if (risk := (each := entries[row]).risk).rated
    ]
    chosen: tuple[Only | None, ...] = (None, "needs-action", "unrated", "undecided")
    rows, needs_action, unrated, undecided = (len(sheet.keys(Query(only=only))) for only in chosen)
    return Standing(sheet.study.criteria.rule.method, rows, needs_action, unrated, top, undecided)


def standing_of(stored: StoredStudy, kept: Digest | None) -> Standing:
    # An earlier release did not count the undecided rows.
    if kept and kept.edited == stored.edited and '"undecided":' in kept.content:
        return msgspec.json.decode(kept.content, type=Standing)
    with cache.opened(stored) as copy:
        standing = standing_in(copy.sheet)
    fresh = Digest(study=stored, edited=stored.edited, content=as_json(standing))
    Digest.objects.bulk_create(
        [fresh], update_conflicts=True, update_fields=["edited", "content"], unique_fields=["study"]
    )
    return standing
