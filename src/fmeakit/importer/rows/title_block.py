"""Reading the title block, the cover sheet and the signature lines into the study's plan."""

from collections.abc import Iterator
from typing import Any

from fmeakit.importer.rows.passages import Passage
from fmeakit.importer.tables.finding import RATINGS
from fmeakit.importer.tables.headers import read_header
from fmeakit.model import Plan
from fmeakit.model.dates import iso_date, reads_two_ways
from fmeakit.worksheet.values.vocabulary import meanings_of, mentions

_DATES = ("date", "revised_on", "next_review", "planned_start", "planned_end", "actual_start", "actual_end")
_LONGEST_LABEL, _LONGEST_TITLE = 60, 200


def read_plan(passages: list[Passage], names: list[str]) -> Plan:
    """`names` are those of the file and its worksheets, which may tell the kind of study."""
    known: dict[str, Any] = {}
    custom: dict[str, str] = {}
    loose: list[str] = []
    for passage in passages:
        entries = [entry for row in passage.rows for entry in _entries(row)]
        if passage.grid.prose:
            loose += [row[0] for row in passage.rows if row[0]][:1]
        if not (passage.by_table or passage.grid.prose or is_cover(passage.rows)):
            continue
        for label, value in entries:
            field = _field(label)
            if not label:
                loose += [value] if passage.above_table or not (loose or passage.by_table) else []
            elif field and value and field not in known:
                known[field] = iso_date(value, False) if field in _DATES and not reads_two_ways(value) else value
            elif (
                value
                and value != known.get(field or "")
                and (passage.above_table or not (passage.by_table or passage.grid.prose))
            ):
                custom.setdefault(label, value)
    loose = list(dict.fromkeys(loose))
    if "title" not in known and (title := _title_among(loose)):
        loose.remove(title)
        known["title"] = " ".join(title.split())
    kinds = [
        kind
        for text in (known.get("title", ""), *names)
        for kind in mentions("words", text)
        if kind in ("design", "process")
    ]
    return Plan(**known, **({"kind": kinds[0]} if kinds else {}), notes="\n".join(loose), custom=custom)  # type: ignore[arg-type]


def is_cover(rows: list[list[str]]) -> bool:
    """Away from the table, only a sheet that is plainly a cover is read."""
    entries = [entry for row in rows for entry in _entries(row)]
    return len({_field(label) for label, value in entries if value} - {None}) > 1 and len(entries) <= 60


def _title_among(loose: list[str]) -> str | None:
    """The first text, unless it is the caption of a legend: then the first that names a study, or else the last."""
    short = [text for text in loose if len(text) <= _LONGEST_TITLE]
    if not loose or loose[0] not in short:
        return None
    studies = [text for text in short if {"study", "design", "process"}.intersection(mentions("words", text))]
    is_caption = read_header(loose[0]).best in RATINGS or "scale" in mentions("words", loose[0])
    return (studies[0] if studies else short[-1]) if is_caption and loose[0] not in studies else loose[0]


def _field(label: str) -> str | None:
    return min(meanings_of("plan", label), default=None)


def _entries(row: list[str]) -> Iterator[tuple[str, str]]:
    """Labels with their values, in one cell or in two. Text that is neither comes with an empty label."""
    cells = [cell for cell in row if cell]
    while cells:
        cell = cells.pop(0)
        label, colon, value = cell.partition(":")
        if len(label) > _LONGEST_LABEL or not (colon or _field(cell)) or label[-1:].isdigit():
            yield "", cell
            continue
        if not value.strip() and cells and not cells[0].endswith(":") and not _field(cells[0]):
            value = cells.pop(0)
        yield label.strip(), value.strip(" _\n")
