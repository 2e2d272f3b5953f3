"""A bill of materials or a list of process steps, read as a tree of elements."""

import re
import tomllib
from functools import cache
from typing import NoReturn

import msgspec

from fmeakit.formats.files import UnreadableError
from fmeakit.formats.worksheet.cells import read_grids
from fmeakit.formats.worksheet.cells.grid import Grid
from fmeakit.formats.worksheet.selection import chosen_grids
from fmeakit.i18n import _
from fmeakit.model import Add, Edit, Element, Study, new_id
from fmeakit.model.source import column_letters
from fmeakit.model.wording import comparable
from fmeakit.resources import DATA

_HEADER_ROWS = 30
_OUTLINE = re.compile(r"\d+(?:\.\d+)*\.?")
_NUMBERED = re.compile(r"(\d+(?:\.\d+)*)[.)]?\s+(\S.*)", re.DOTALL)


class Structure(msgspec.Struct, frozen=True):
    """The `edits` add the elements, parents first. `known` counts those that the study already had."""

    edits: list[Edit]
    known: int
    columns: dict[str, str]
    warnings: list[str]


def read_structure(content: bytes, study: Study, sheet: str | None, encoding: str | None) -> Structure:
    grids = [grid for grid in chosen_grids(read_grids(content, encoding), sheet) if any(map(any, grid.rows))]
    tables = [found for grid in grids if (sheet or not grid.hidden) and (found := _table(grid))]
    if not tables:
        message = _(
            "no list of parts or steps was found. Give it a header such as “Name” or “Process step”, "
            "and for its levels “Level”, “Parent” or numbers such as 1.2.3."
        )
        raise UnreadableError(message)
    table = max(tables, key=lambda each: len(each.columns))
    if others := [each.grid.name for each in tables if each is not table and each.grid.name]:
        table.warnings.append(
            _("Only the sheet “{name}” was read, and not: {others}.").format(
                name=table.grid.name, others=", ".join(others)
            )
        )
    return _added(table, study)


@cache
def _meanings(*, of_lines: bool = False) -> dict[str, tuple[str, int]]:
    words = tomllib.loads((DATA / "vocabulary-of-structures.toml").read_text(encoding="utf-8"))
    lines = words.pop("lines")
    return {
        _plain(word): (field, rank)
        for field, text in (lines if of_lines else words).items()
        for rank, word in enumerate(text.split(", "))
    }


def _plain(header: str) -> str:
    return comparable(re.sub(r"\(.*?\)|[.,_]", " ", header))


class _Table:
    def __init__(self, grid: Grid, header: int, columns: dict[str, int], above: list[int]) -> None:
        self.grid, self.header, self.columns, self.above = grid, header, columns, above
        self.warnings: list[str] = []

    def cell(self, at: int, *fields: str) -> str:
        return next(
            filter(None, (self.grid.rows[at][self.columns[each]] for each in fields if each in self.columns)), ""
        )

    def address(self, at: int, field: str) -> str:
        return f"{column_letters(self.columns[field])}{at + self.grid.first_line}"

    def refuse(self, at: int, field: str, reason: str) -> NoReturn:
        raise UnreadableError(f"{self.address(at, field)}: {reason.format(text=self.cell(at, field)[:60])}")


def _table(grid: Grid) -> _Table | None:
    best: _Table | None = None
    for at, row in enumerate(grid.rows[:_HEADER_ROWS]):
        known = sorted(
            (found[1], place, found[0]) for place, text in enumerate(row) if (found := _meanings().get(_plain(text)))
        )
        # "Item" may head the names, or only their numbers.
        names = [place for _rank, place, field in known if field == "name"]
        if len(names) > 1 and all(below[names[0]].isdecimal() for below in grid.rows[at + 1 :] if below[names[0]]):
            known = [each for each in known if each[1] != names[0]]
        columns = {field: place for _rank, place, field in reversed(known) if field != "above"}
        above = [place for _rank, place, field in known if field == "above"]
        above = sorted(
            above + [place for place, text in enumerate(row) if re.fullmatch(r"(level|уровень) ?\d", _plain(text))]
        )
        if "step" in columns and "name" in columns and _holds_numbers(grid, at, columns["step"]):
            columns["step_code"] = columns.pop("step")
        if (columns.keys() & {"name", "step"} or len(above) > 1) and (
            not best or len(columns) + len(above) > len(best.columns) + len(best.above)
        ):
            best = _Table(grid, at, columns, above)
    is_bare_list = not any(any(row[1:]) for row in grid.rows)
    return best or (_Table(grid, -1, {"name": 0}, []) if is_bare_list else None)


def _holds_numbers(grid: Grid, header: int, column: int) -> bool:
    return all(re.search(r"\d$", row[column]) for row in grid.rows[header + 1 :] if row[column])


def _elements(table: _Table) -> list[Element]:
    rows, columns = table.grid.rows, table.columns
    headers = rows[table.header] if table.header >= 0 else []
    is_process = bool(columns.keys() & {"step", "step_code"})
    made: dict[int, Element] = {}
    groups: dict[tuple[str, ...], Element] = {}
    path: tuple[str, ...] = ()
    homes: dict[int, str | None] = {}
    for at in _lines_of_items(table):
        path = _path(path, [rows[at][place] for place in table.above])
        for depth in range(1, len(path) + 1):
            parent = groups[path[: depth - 1]].id if depth > 1 else None
            groups.setdefault(path[:depth], Element(id=new_id(), name=path[depth - 1], parent=parent))
        name, code = table.cell(at, "step", "name"), table.cell(at, "step_code", "code", "outline")
        if len(columns) == 1 and (numbered := _NUMBERED.fullmatch(name)):
            code, name = numbered.groups()
        if not (name or table.cell(at, "step_code", "code")):
            if not any(rows[at][place] for place in table.above):
                table.warnings.append(
                    _("line {line} names no item, and was left out.").format(line=at + table.grid.first_line)
                )
            continue
        taken = {
            columns[each]
            for each in columns
            if each not in ("name", "code", "outline") or table.cell(at, each) in (name, code)
        }
        quantity = _quantity(table, at)
        taken -= {columns["quantity"]} if quantity is None else set()
        custom = {
            header or column_letters(place): text
            for place, (header, text) in enumerate(zip(headers, rows[at], strict=False))
            if text and place not in taken and place not in table.above
        }
        made[at] = Element(
            id=new_id(),
            name=name or code,
            code=code,
            kind="step" if is_process else None,
            part_type=table.cell(at, "part_type"),
            quantity=quantity or 1,
            custom=custom,
        )
        homes[at] = groups[path].id if path else None
    parents = _parents(table, made, groups)
    placed = [msgspec.structs.replace(each, parent=parents.get(at) or homes[at]) for at, each in made.items()]
    return [*groups.values(), *placed]


def _lines_of_items(table: _Table) -> list[int]:
    """An ЕСКД specification has headings, lists documents under one, and wraps long names onto further lines."""
    rows, name_at = table.grid.rows, table.columns.get("name")
    lines: list[int] = []
    section = ""
    for at in range(table.header + 1, len(rows)):
        cells = [cell for cell in rows[at] if cell]
        if not cells or (table.header >= 0 and rows[at] == rows[table.header]):
            continue
        meaning = _meanings(of_lines=True).get(_plain(cells[0]), ("",))[0]
        is_lone_name = (
            len(cells) == 1 and name_at is not None and bool(rows[at][name_at]) and "outline" in table.columns
        )
        if meaning == "total" and not any(map(str.isalpha, "".join(cells[1:]))):
            continue
        if is_lone_name and meaning:
            section = meaning
        elif section == "documents":
            continue
        elif is_lone_name and section and lines[-1:] and name_at is not None:
            rows[lines[-1]][name_at] += f" {cells[0]}"
        else:
            lines.append(at)
    return lines


def _path(earlier: tuple[str, ...], cells: list[str]) -> tuple[str, ...]:
    """A blank to the left of a name, or in all the columns, means "as above"."""
    last = max((place for place, text in enumerate(cells) if text), default=-1)
    path = [text or (earlier[place] if place < len(earlier) else "") for place, text in enumerate(cells[: last + 1])]
    return earlier if last < 0 else tuple(filter(None, path))


def _quantity(table: _Table, at: int) -> int | None:
    text = table.cell(at, "quantity")
    if found := re.fullmatch(r"([1-9]\d{0,8})(?:[.,]0{1,2})?\s*(?:pcs?|ea|шт)?\.?", text or "1", re.IGNORECASE):
        return int(found[1])
    message = _("{cell}: “{text}” is no count of parts, so it was kept as text and the quantity is 1.")
    table.warnings.append(message.format(cell=table.address(at, "quantity"), text=text[:60]))
    return None


def _parents(table: _Table, made: dict[int, Element], groups: dict[tuple[str, ...], Element]) -> dict[int, str | None]:
    if "level" in table.columns:
        return _by_level(table, made)
    if "parent" in table.columns:
        return _by_parent(table, made, groups)
    numbers: dict[str, str] = {}
    parents: dict[int, str | None] = {}
    for at, element in made.items():
        if _OUTLINE.fullmatch(number := table.cell(at, "outline") or element.code):
            number = number.rstrip(".")
            parents[at] = numbers.get(number.rpartition(".")[0])
            numbers[number] = element.id
    return parents


def _by_level(table: _Table, made: dict[int, Element]) -> dict[int, str | None]:
    """Levels are written 2, or ..2, or as the outline number 1.2."""
    open_levels: list[tuple[int, str]] = []
    parents: dict[int, str | None] = {}
    is_outline = any(re.fullmatch(r"\d+(\.\d*[1-9]\d*)+", table.cell(at, "level")) for at in made)
    # A spreadsheet turns ".1" into 0.1.
    is_outline = is_outline and not any(table.cell(at, "level").startswith((".", "0.")) for at in made)
    for at, element in made.items():
        text = table.cell(at, "level")
        found = re.fullmatch(r"(?:0\.|[.\s…L-]*)(\d{1,3})(?:\.0)?", text, re.IGNORECASE)
        if not (_OUTLINE.fullmatch(text) if is_outline else found):
            table.refuse(at, "level", _("“{text}” is not a level. Write a whole number."))
        level = text.rstrip(".").count(".") if is_outline or not found else int(found[1])
        while open_levels and open_levels[-1][0] >= level:
            open_levels.pop()
        if open_levels and level > open_levels[-1][0] + 1:
            table.refuse(
                at, "level", _("level {text} skips a level after the line above. Add its assembly, or correct it.")
            )
        parents[at] = open_levels[-1][1] if open_levels else None
        open_levels.append((level, element.id))
    return parents


def _by_parent(
    table: _Table, made: dict[int, Element], groups: dict[tuple[str, ...], Element]
) -> dict[int, str | None]:
    """An assembly used twice is the one nearest above. One that is only named as a parent is made."""

    def names(at: int) -> set[str]:
        return {comparable(text) for text in (made[at].name, made[at].code, table.cell(at, "outline")) if text}

    known = {name: made[at].id for at in reversed(made) for name in names(at)}
    parents: dict[int, str | None] = {}
    for at, element in made.items():
        if (parent := comparable(text := table.cell(at, "parent"))) and parent not in known:
            known[parent] = groups.setdefault((text,), Element(id=new_id(), name=text)).id
        parents[at] = known.get(parent)
        known |= dict.fromkeys(names(at), element.id)
    holders = set(parents.values())
    filled = {(each.name, each.code) for each in made.values() if each.id in holders}
    message = _("“{name}” is used in several assemblies, and its parts stand under only one. List them under each.")
    empty = (each.name for each in made.values() if each.id not in holders and (each.name, each.code) in filled)
    table.warnings += [message.format(name=name) for name in dict.fromkeys(empty)]
    return parents


def _added(table: _Table, study: Study) -> Structure:
    below: dict[str | None, list[Element]] = {}
    elements = _elements(table)
    for element in elements:
        below.setdefault(element.parent, []).append(element)
    present = {(each.parent, comparable(each.name), each.code): each.id for each in study.elements.values()}
    edits: list[Edit] = []
    reached: set[str] = set()
    queue: list[tuple[Element, str | None]] = [(each, None) for each in reversed(below.get(None, []))]
    while queue:
        element, parent = queue.pop()
        reached.add(element.id)
        own = present.get((parent, comparable(element.name), element.code))
        edits += [] if own else [Add(msgspec.structs.replace(element, parent=parent))]
        queue += [(each, own or element.id) for each in reversed(below.get(element.id, []))]
    if lost := [each.name for each in elements if each.id not in reached]:
        raise UnreadableError(
            _("“{name}” is a part of itself, through its parents. Correct the parent.").format(name=lost[0])
        )
    if not elements:
        raise UnreadableError(_("the list has a header and no items. Add them under it."))
    if len(elements) > 1 and not any(each.parent or each.kind for each in elements):
        table.warnings.append(
            _("No levels were found, so the items stand side by side. For a tree, add a Level or a Parent column.")
        )
    columns = {field: column_letters(place) for field, place in sorted(table.columns.items(), key=lambda pair: pair[1])}
    return Structure(edits, len(elements) - len(edits), columns, table.warnings)
