"""The worksheet, a page at a time."""

from typing import Annotated

import msgspec
from django.db.models import Count
from ninja import Field, Query, Schema

from fmeakit.i18n import _
from fmeakit.methods.worksheet import Worksheet
from fmeakit.model import Study
from fmeakit.server.api.results import screen_findings
from fmeakit.server.api.routing import AtVersion, Limit, Offset, route
from fmeakit.server.models import Comment
from fmeakit.server.problems import invalid
from fmeakit.server.studies import cache
from fmeakit.server.studies.access import Access
from fmeakit.server.studies.editing import known_variant
from fmeakit.server.studies.forms import columns_of, form_of
from fmeakit.worksheet.forms.form import FormColumn
from fmeakit.worksheet.forms.sheet import entries_on
from fmeakit.worksheet.grid import query
from fmeakit.worksheet.grid.columns import GridColumn, column_named, described
from fmeakit.worksheet.grid.live import LiveSheet
from fmeakit.worksheet.grid.page import GridRow, grid_rows
from fmeakit.worksheet.placing.whole_rows import find_row, lasting_row_id


class RowChoice(Schema):
    form: str | None = Field(
        None, description="A built-in form. By default the profile's, with all other fields in use."
    )
    show: list[str] = Field([], max_length=100, description="Further fields to give columns.")
    variant: str | None = Field(None, description="The id of a rework round or an alternative.")
    sort: str | None = Field(None, description='"priority" or a field, after "-" to reverse it.')
    q: str = Field("", max_length=500, description="Words that must all be in the row's text.")
    where: list[str] = Field(
        [], max_length=20, description="FIELD=TEXT: the cell holds the text or is the figure. Also a|b, >5, <=5."
    )
    only: query.Only | None = None
    element: str | None = Field(None, description="The id of an element: its rows and those of its parts.")
    matrix: str | None = Field(
        None,
        pattern=r"^(before|after):[0-9]{1,2}:[0-9]{1,2}$",
        description="A cell of the matrix: its column and row from 0.",
    )
    finding: str | None = Field(None, description="Rows with a finding of this level or code.")
    row: list[str] = Field([], max_length=200, description="Only the rows with these ids.")


class RowPage(msgspec.Struct, frozen=True):
    """`total` counts the rows that pass. `sought` is the row named by `find`, and `found` its place among them."""

    version: int
    total: int
    offset: int
    found: int | None
    sought: GridRow | None
    columns: list[GridColumn]
    rows: list[GridRow]
    missing: list[str]
    comments: dict[str, int]


class RowOrder(msgspec.Struct, frozen=True):
    version: int
    rows: list[str]


@route("GET", "/studies/{study_id}/rows", "viewer")
def list_rows(
    access: Access,
    choice: Annotated[RowChoice, Query()],
    offset: Offset = 0,
    limit: Limit = 100,
    find: str | None = None,
    pick: Annotated[list[str] | None, Query(max_length=201)] = None,
    version: AtVersion = None,
) -> RowPage:
    """Worksheet rows, sorted, filtered and paged

    Each row has the figures that `fmea analyze` prints and the text of its cells. `pick` names the page's rows instead,
    in order, and those that are gone are listed as `missing`.
    """
    chosen = _chosen_rows(access, choice, version)
    with cache.opened(access.study, version) as copy:
        sheet, study, variant = copy.sheet, copy.study, known_variant(copy.study, choice.variant)
        columns, asked, whole = _view(sheet, choice, chosen)
        keys, named = sheet.keys(asked), find_row(study, find) if find else None
        picked = {row: find_row(study, row) for row in pick or () if row}
        page = (
            [key[-2:] for key in keys[offset : offset + limit]] if pick is None else list(filter(None, picked.values()))
        )
        part = whole or sheet.excerpt([mode for mode, _row in (*page, *filter(None, [named]))], variant)
        here = {entry.link.id for entry in part.entries}
        rows = grid_rows(part, [row for _mode, row in page if row in here], columns)
        sought = grid_rows(part, [named[1]], columns)[0] if named and named[1] in here else None
        missing = [row for row, place in picked.items() if not place or place[1] not in here]
        at, total, found = copy.version, len(keys), sheet.place(asked, *named) if named else None
        ids = {lasting_row_id(study, row.id): row.id for row in rows}
    comments = Comment.objects.filter(study=access.study, row__in=list(ids), version__lte=at)
    counts = {ids[row]: count for row, count in comments.values_list("row").annotate(Count("id"))}
    return RowPage(at, total, offset, found, sought, list(map(described, columns)), rows, missing, counts)


@route("GET", "/studies/{study_id}/order", "viewer")
def list_row_ids(access: Access, choice: Annotated[RowChoice, Query()], version: AtVersion = None) -> RowOrder:
    """The ids of all rows that pass, for a client that holds an order steady while they are edited"""
    chosen = _chosen_rows(access, choice, version)
    with cache.opened(access.study, version) as copy:
        return RowOrder(copy.version, [key[-1] for key in copy.sheet.keys(_view(copy.sheet, choice, chosen)[1])])


def _view(
    sheet: LiveSheet, choice: RowChoice, chosen: frozenset[str] | None
) -> tuple[list[FormColumn], query.Query, Worksheet | None]:
    """The form of common modes gathers rows from all over the study, and so needs the whole worksheet."""
    variant, form = known_variant(sheet.study, choice.variant), form_of(sheet.study, choice.form)
    columns = columns_of(sheet, choice.form, choice.show)
    whole = sheet.still().worksheet(variant) if form.rows == "common-modes" else None
    if whole:
        gathered = frozenset(entry.link.id for entry in entries_on(whole, form, ranked=False))
        chosen = gathered if chosen is None else gathered & chosen
    return columns, _query(choice, columns, sheet.study, chosen), whole


def _chosen_rows(access: Access, choice: RowChoice, version: int | None) -> frozenset[str] | None:
    named = frozenset(choice.row) or None
    if choice.finding is None:
        return named
    findings = screen_findings(cache.still_of(access.study, version)[0], choice.variant)
    marked = frozenset(each.row for each in findings if each.row and choice.finding in (each.level, each.code))
    return marked & named if named else marked


def _query(choice: RowChoice, columns: list[FormColumn], study: Study, rows: frozenset[str] | None) -> query.Query:
    def column(name: str) -> FormColumn:
        if found := column_named(name, columns, study.criteria):
            return found
        raise invalid(_("There is no field “{name}” to sort or filter by. Use a column's field.").format(name=name))

    sort = (choice.sort or "").removeprefix("-")
    stage, across, up = choice.matrix.split(":") if choice.matrix else ("", "0", "0")
    return query.Query(
        variant=choice.variant,
        sort="priority" if sort == "priority" else column(sort) if sort else None,
        descending=bool(sort) and sort != choice.sort,
        search=choice.q.strip(),
        containing=tuple((column(name), text) for name, _sign, text in (each.partition("=") for each in choice.where)),
        only=choice.only,
        element=choice.element,
        matrix=(int(across), int(up), stage == "after") if stage else None,
        rows=rows,
    )
