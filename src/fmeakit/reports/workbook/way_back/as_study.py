"""An exported workbook as a study of its own, under the criteria that it was written with."""

from contextlib import suppress

from msgspec.structs import replace

from fmeakit.i18n import language
from fmeakit.importer.columns.layout import Layout
from fmeakit.importer.records.builder import build
from fmeakit.importer.rows.part import Part
from fmeakit.importer.scales.inference import Decoder
from fmeakit.importer.tables.finding import Header, Table
from fmeakit.model import Column, Plan, Study
from fmeakit.model.labels import PLAN_CHOICES
from fmeakit.model.records import CONTROL_FIELDS
from fmeakit.reports.workbook.stamp import checksum, split_line_id
from fmeakit.reports.workbook.way_back.edited_book import Book, BookLine
from fmeakit.worksheet.fields import EFFECT_FIELDS, PATH
from fmeakit.worksheet.forms.sheet import cell_parts
from fmeakit.worksheet.line import EXACT, FIELDS, PART, Row
from fmeakit.worksheet.values.kinds import CHOICES, BadValueError, parse

# Fields that the importer of plain worksheets has no column for.
_UNIMPORTED = ("mode_code", "countermeasure", *CONTROL_FIELDS)
_SHOWN_IN_OTHER_UNITS = {"rate": 1e-6, "hours": 1.0}


def as_study(book: Book, file: str, salt: str) -> Study:
    made = book.stamp
    texts = {name: value for name, value in book.header.items() if name not in (*PLAN_CHOICES, "hours")}
    if checksum(texts.get("title")) == made.header["title"][1]:
        texts["title"] = made.title
    study = Study(plan=Plan(**texts), criteria=made.criteria)  # type: ignore[arg-type]
    rows: list[Row] = []
    previous = None
    with language(made.language):
        for line in book.lines:
            link = split_line_id(made.lines[line.origin])[0] if line.origin is not None and not line.is_copy else None
            row = _row(book, line)
            if rows and (line.continues or (link and link == previous)):
                row.effect = row.next_effect = row.local_effect = ""
                rows[-1].more += (row,)
                continue
            row.link, previous = link or "", link
            rows.append(row)
    decoders: dict[str, Decoder] = {
        name: Decoder(scale, {each.symbol: each.rank for each in scale.levels if each.symbol})
        for name, scale in made.criteria.scales.items()
    }
    table = Table(book.grid, 0, book.title_line - 1, book.title_line, len(book.grid.rows), [])
    build(study, [Part(table, _layout(book), rows, [], [])], decoders, file, "per-million-hours", salt)
    _add_unimported(book, study)
    study.sources = {key: replace(source, exported=True) for key, source in study.sources.items()}
    return study


def _add_unimported(book: Book, study: Study) -> None:
    places = {column.definition.fields: place for place, column in enumerate(book.columns)}
    code, measure, action = (places.get((name,)) for name in ("mode_code", "countermeasure", "action"))
    cells = {line.number: line.cells for line in book.lines}
    for link in study.links.values() if code is not None else ():
        if link.line in cells:
            study.failures[link.effect] = replace(study.failures[link.effect], code=cells[link.line][code or 0])
    controls = {name: place for name in CONTROL_FIELDS if (place := places.get((name,))) is not None}
    for link in [each for each in study.links.values() if each.line in cells] if controls else ():
        study.links[link.id] = replace(link, **{name: cells[link.line or 0][place] for name, place in controls.items()})
    if measure is not None and action is not None:
        classes = {line[action]: line[measure] for line in cells.values()}
        for each in list(study.actions.values()):
            with suppress(BadValueError):
                found = parse("countermeasure", classes.get(each.text, ""), study.criteria)
                study.actions[each.id] = replace(each, countermeasure=found)


def _layout(book: Book) -> Layout:
    columns, headers = [], {}
    for column in book.columns:
        named: list[str | None] = [name for name in column.definition.fields if name in (*FIELDS, *_UNIMPORTED)]
        for name in named if named or column.is_computed else [None]:
            columns.append(Column(index=column.index, header=column.definition.custom or column.title, field=name))
            # Figures have been put in known units already, so the titles' units must not count again.
            headers[name or ""] = Header(column.index, ["h" if name == "hours" else ""])
    return Layout(columns, headers)


def _row(book: Book, line: BookLine) -> Row:
    row = Row(line.number)
    for column, text in zip(book.columns, line.cells, strict=True):
        fields, scale = column.definition.fields, column.definition.scale
        if not text or (column.is_computed and (fields[0] not in FIELDS or text.startswith("="))):
            continue
        for name, part in zip(fields or [""], cell_parts(text, len(fields)), strict=True):
            if name in EFFECT_FIELDS:
                part = EXACT + part
            elif name == "higher_item":
                part = part.replace(PATH, PART)
            elif name in CHOICES or name in _SHOWN_IN_OTHER_UNITS:
                # What does not parse goes on as it is, and becomes a finding or a custom field.
                with suppress(BadValueError):
                    value = parse(name, part, book.stamp.criteria, scale)
                    part = (
                        value or "" if isinstance(value, str | None) else f"{value / _SHOWN_IN_OTHER_UNITS[name]:.12e}"
                    )
            if name in FIELDS:
                setattr(row, name, part)
            elif part and name not in _UNIMPORTED:
                row.custom[column.definition.custom or column.title] = part
    return row
