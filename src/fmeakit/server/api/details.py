"""One row or one failure in depth, and help with wording."""

from typing import Annotated

import msgspec
from ninja import Query

from fmeakit.formats.grid_edits.rows import find_row
from fmeakit.i18n import _
from fmeakit.model import Action, Failure, Link, Variant
from fmeakit.model.study import in_order
from fmeakit.server.api.routing import AtVersion, route
from fmeakit.server.problems import not_found
from fmeakit.server.studies import cache
from fmeakit.server.studies.access import Access
from fmeakit.server.studies.editing import known_variant
from fmeakit.views.explanation import Working, explain
from fmeakit.views.grid.wording import best_matches, wording_in
from fmeakit.views.rows import Row, rows_of
from fmeakit.views.surroundings import Surroundings, surroundings


class Round(msgspec.Struct, frozen=True):
    """The rows that the mode has in one design. The initial design has no `variant`."""

    variant: Variant | None
    rows: list[Row]


class RowDetail(msgspec.Struct, frozen=True):
    """`link` is null for a mode that has none yet. `records` are the ids whose history is this row's."""

    version: int
    link: Link | None
    mode: Failure
    cause: Failure | None
    effects: tuple[Failure, ...]
    actions: list[Action]
    workings: list[Working]
    rounds: list[Round]
    records: list[str]


class NetShown(Surroundings, frozen=True):
    version: int


class Suggestion(msgspec.Struct, frozen=True):
    """`source` says where the wording is from; it is null for the study's own."""

    text: str
    source: str | None


@route("GET", "/studies/{study_id}/rows/{path:row_id}", "viewer")
def get_row(access: Access, row_id: str, variant: str | None = None, version: AtVersion = None) -> RowDetail:
    """One row: its records, how its figures were computed, and its mode in each rework round"""
    with cache.opened(access.study, version) as copy:
        study, (mode, row) = copy.study, find_row(copy.study, row_id) or ("", "")
        worksheet = copy.sheet.excerpt([mode], known_variant(study, variant))
        entry = next((each for each in worksheet.entries if each.link.id == row), None)
        if entry is None:
            raise not_found(_("The study has no row “{id}”. It may have been removed.").format(id=row_id))
        rounds = []
        for design in (None, *in_order(study.variants.values())):
            part = copy.sheet.excerpt([mode], design.id if design else None)
            rounds.append(Round(design, rows_of(part, (each for each in part.entries if each.mode.id == mode))))
        parts = (entry.link, entry.mode, entry.cause, *entry.effects, *entry.actions)
        return RowDetail(
            copy.version,
            study.links.get(row),
            entry.mode,
            entry.cause,
            entry.effects,
            list(entry.actions),
            explain(worksheet, entry),
            rounds,
            [each.id for each in parts if each][:200],
        )


@route("GET", "/studies/{study_id}/net/{path:failure_id}", "viewer")
def get_net(
    access: Access, failure_id: str, depth: Annotated[int, Query(ge=1, le=6)] = 2, version: AtVersion = None
) -> NetShown:
    """The failures that lead to one failure, and those that it leads to"""
    with cache.opened(access.study, version) as copy:
        if failure_id not in copy.study.failures:
            raise not_found(_("The study has no record “{id}”.").format(id=failure_id))
        found = surroundings(copy.study, failure_id, depth)
        return NetShown(found.nodes, found.links, copy.version)


@route("GET", "/studies/{study_id}/wording", "viewer")
def suggest_wording(
    access: Access, field: Annotated[str, Query(max_length=200)], q: Annotated[str, Query(max_length=500)] = ""
) -> list[Suggestion]:
    """Wording for a field that holds the typed words"""
    still = cache.still_of(access.study)[0]
    own = still.once(("wording", field), lambda: wording_in(still.study, field))
    return [Suggestion(text, None) for text in best_matches(own, q, 8)]
