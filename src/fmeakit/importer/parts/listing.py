"""Finding a list's header, and the lines that name its items."""

import re
import tomllib
from functools import cache
from typing import NoReturn

from fmeakit.files import UnreadableError
from fmeakit.importer.files.grid import Grid
from fmeakit.model.source import column_letters
from fmeakit.model.wording import comparable
from fmeakit.resources import DATA

_HEADER_ROWS = 30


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


class ListTable:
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


def find_table(grid: Grid) -> ListTable | None:
    best: ListTable | None = None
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
            best = ListTable(grid, at, columns, above)
    is_bare_list = not any(any(row[1:]) for row in grid.rows)
    return best or (ListTable(grid, -1, {"name": 0}, []) if is_bare_list else None)


def _holds_numbers(grid: Grid, header: int, column: int) -> bool:
    return all(re.search(r"\d$", row[column]) for row in grid.rows[header + 1 :] if row[column])


def lines_of_items(table: ListTable) -> list[int]:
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
