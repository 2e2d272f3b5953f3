"""The second stage of import: finding the tables in a grid, and the rows that make up each header."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

from fmeakit.importer.files.grid import Grid, Merge
from fmeakit.importer.tables.headers import SURE, Reading, read_header
from fmeakit.worksheet.values.marks import is_plain_number, number_in
from fmeakit.worksheet.values.words import SPLIT_RATE, words

RATINGS = {"s", "o", "d", "rpn"}
CHAIN = {"effect", "local_effect", "next_effect", "cause", "mechanism"}
# Under these, a lone letter is a unit of time.
_TIMED = {"rate", "mode_rate", "hours"}

# Reading a row as a header is slow, so only so many rows of text are tried: at the top, and after each gap.
_TRIES, _TRIES_AFTER_GAP = 100, 4
_DEEPEST = 4
_HINT = re.compile(r"[(\[]?\s*\w{1,2}\s*(?:[-–—…]|\.\.+|to)\s*\w{1,3}\s*[)\]]?|\([^()]{1,30}\)|%")
_CODE = re.compile(r"[A-ZА-Я]-\d\d")
SMALL_NUMBERS = frozenset(map(str, range(1, 11)))


@dataclass
class Header:
    """The header cells over one column, top first. `origin` is the column where the lowest of them starts."""

    index: int
    parts: list[str] = field(default_factory=list)
    captions: list[str] = field(default_factory=list)
    hint: str = ""
    origin: int = -1

    @property
    def text(self) -> str:
        """The column's own name, which may be broken over rows, else the caption it stands under."""
        return "\n".join(self.parts) or (self.captions[-1] if self.captions else "")

    @cached_property
    def reading(self) -> Reading:
        own = read_header(self.text)
        if len(self.parts) > 1 and len(self.parts[-2]) > 1:
            # The lowest row is the most exact, unless it is only the tail of a longer name or a hint.
            lowest = read_header(self.parts[-1])
            is_unit = lowest.is_bare_letter and own.best in _TIMED
            if not (lowest.unknown or is_unit) and _is_sure(lowest) and not set(lowest.scores) & {own.best}:
                return Reading(lowest.scores, lowest.letter, own.markers)
        if self.parts and self.captions and not own.is_bare_letter:
            whole = read_header(f"{self.captions[-1]} {self.text}")
            # "System" under "Effects" is an effect, and "Local" there is a local one.
            if (own.best == "higher_item" and whole.best in CHAIN) or (not _is_sure(own) and _is_sure(whole)):
                return Reading(whole.scores, own.letter, own.markers, own.unknown)
            over = read_header(self.captions[-1])
            if over.best == "effect" and _is_sure(over) and own.best in ("item", "higher_item"):
                # It only says at which level the effect is felt.
                return Reading(whole.scores if whole.best in CHAIN else over.scores, "", own.markers)
            if not own.scores and _is_sure(over) and (over.letter or over.best in RATINGS):
                return Reading(over.scores, over.letter, own.markers, own.unknown)
        return own


@dataclass(eq=False)
class Table:
    """Rows `top` up to `body` are the header with any `guidance`, and `body` up to `end` may be data."""

    grid: Grid
    top: int
    anchor: int
    body: int
    end: int
    headers: list[Header]
    guidance: range = range(0)

    def line(self, row: int) -> int:
        return self.grid.first_line + row

    @property
    def caption(self) -> str:
        """A lone cell just above the header."""
        above = [row for row in self.grid.rows[max(0, self.top - 2) : self.top] if any(row)]
        cells = [cell for cell in above[-1] if cell] if above else []
        return cells[0] if len(cells) == 1 else ""


def find_tables(grid: Grid) -> list[Table]:
    tables: list[Table] = []
    rating_columns: list[int] = []
    tries_left, after_gap = _TRIES, 0
    at = 0
    while at < len(grid.rows) and not grid.prose:
        row = grid.rows[at]
        at += 1
        if not SMALL_NUMBERS.isdisjoint(row) and (tables or tries_left <= 0):
            after_gap = 0
            continue
        if row.count("") >= grid.width - 1:
            after_gap = _TRIES_AFTER_GAP
            continue
        repeated = bool(tables) and _same_words(row, grid.rows[tables[-1].anchor])
        likely = tries_left > 0 or after_gap > 0 or any(_names_rating(row[column]) for column in rating_columns)
        tries_left, after_gap = tries_left - 1, after_gap - 1
        if not (repeated or (likely and _may_anchor(row))):
            continue
        if table := _grow(grid, at - 1, tables[-1].body if tables else 0, strict=bool(tables) and not repeated):
            if tables:
                tables[-1].end = table.top
            tables.append(table)
            rating_columns = [header.index for header in table.headers if _names_rating(header.text)]
            at, after_gap = table.body, 0
    return tables


def table_at(grid: Grid, anchor: int, floor: int = 0) -> Table:
    """The table whose header includes this row."""
    nearby = [merge for merge in grid.merges if merge.top <= anchor + _DEEPEST and merge.bottom >= anchor - _DEEPEST]
    spanning = [
        merge for merge in nearby if merge.top <= anchor <= merge.bottom and merge.bottom - merge.top <= _DEEPEST
    ]
    top = max(floor, min([anchor, *(merge.top for merge in spanning)]))
    while top > max(floor, anchor - _DEEPEST + 1) and _is_upper_row(grid.rows[top - 1], grid.rows[top : anchor + 1]):
        top -= 1
    last = max([anchor, *(merge.bottom for merge in spanning)])
    while (
        last + 1 < len(grid.rows) and last - anchor < _DEEPEST and _is_lower_row(grid.rows[last + 1], grid.rows[anchor])
    ):
        last += 1
    headers = _headers(grid, range(top, last + 1), nearby)
    body = last + 1
    for at in range(body, min(body + 3, len(grid.rows))):
        if is_numbering(grid.rows[at]) or _is_guidance(grid.rows[at], headers, grid.rows[at + 1 : at + 4]):
            body = at + 1
            for header in headers:
                if header.text and not is_plain_number(grid.rows[at][header.index]):
                    header.hint = grid.rows[at][header.index]
        elif any(grid.rows[at]):
            break
    return Table(grid, top, anchor, body, len(grid.rows), headers, range(last + 1, body))


def _grow(grid: Grid, anchor: int, floor: int, *, strict: bool) -> Table | None:
    """Make a table of a likely row if its header names enough. `strict` guards against data that looks alike."""
    table = table_at(grid, anchor, floor)
    readings = [header.reading for header in table.headers if header.text]
    if strict:
        cells = [cell for cell in grid.rows[anchor] if cell]
        if sum(cell[-1].isdigit() for cell in cells) > 1 or 2 * sum(not each.unknown for each in readings) <= len(
            readings
        ):
            return None
    has_modes = any(reading.scores.get("mode", 0) >= SURE for reading in readings)
    is_split = has_modes and sum(SPLIT_RATE in words(header.text) for header in table.headers) > 1
    return table if is_split or _names_a_worksheet(readings) else None


def _names_a_worksheet(readings: list[Reading]) -> bool:
    named = {reading.best for reading in readings if reading.unknown <= 4}
    letters = len({reading.letter for reading in readings if reading.is_bare_letter})
    ratings = len(named & RATINGS) + (letters if letters > 1 else 0)
    core = len(named & CHAIN) + ratings
    if any(reading.scores.get("mode", 0) >= SURE for reading in readings):
        exact = {reading.best for reading in readings if not reading.unknown}
        return core + len(named - CHAIN - RATINGS - {"mode", "other", "id", None}) >= 2 or bool(
            exact & (CHAIN | RATINGS | {"action", "rate", "mode_rate"})
        )
    if any("mode" in reading.scores for reading in readings):
        return core >= 2
    return ratings >= 3 or (ratings == 2 and core >= 3)


def _may_anchor(row: list[str]) -> bool:
    cells = [cell for cell in row if cell]
    if (
        3 * sum(map(is_plain_number, cells)) > len(cells)
        or 2 * sum(cell.endswith(":") for cell in cells) == len(cells) > 1
    ):
        return False
    readings = [read_header(cell) for cell in cells[:120] if not _CODE.search(cell)]
    known = [reading for reading in readings if reading.is_header_like]
    # A company's own columns may outnumber the usual ones.
    if len(known) < 2 or (4 * len(known) < len(readings) and len({reading.best for reading in known}) < 4):
        return False
    return any("mode" in reading.scores for reading in readings) or _names_a_worksheet(readings)


def _is_sure(reading: Reading) -> bool:
    return reading.is_bare_letter or max(reading.scores.values(), default=0) >= SURE


def _names_rating(cell: str) -> bool:
    reading = read_header(cell)
    return reading.best in RATINGS or (reading.is_bare_letter and reading.letter in "sodgо")


def _same_words(row: list[str], other: list[str]) -> bool:
    return all(a.casefold() == b.casefold() for a, b in zip(row, other, strict=True))


def _is_upper_row(row: list[str], below: list[list[str]]) -> bool:
    """Captions over groups of columns, scale hints, or the first line of names broken over rows."""
    cells = {index: cell for index, cell in enumerate(row) if cell}
    first = next((index for index in range(len(row)) if any(line[index] for line in below)), 0)
    if (
        not cells
        or set(cells) <= set(range(first + 1))
        or any(":" in cell or is_plain_number(cell) for cell in cells.values())
    ):
        return False
    fitting = [cell for cell in cells.values() if _is_header_text(cell)]
    return 3 * len(fitting) >= 2 * len(cells)


def _is_lower_row(row: list[str], anchor: list[str]) -> bool:
    cells = {index: cell for index, cell in enumerate(row) if cell}
    if not cells or any(map(is_plain_number, cells.values())) or is_numbering(row):
        return False
    modes = [index for index, cell in enumerate(anchor) if cell and read_header(cell).best == "mode"]
    under_mode = [cells[index] for index in modes if index in cells]
    if modes and not under_mode and 2 * sum(not anchor[index] for index in cells) >= len(cells) > 1:
        return True
    if any(number_in(cell) is not None and not _is_hint(cell) for cell in cells.values()):
        return False
    if under_mode:
        # Only a translation or the rest of the name can stand there; anything else is the first failure mode.
        exact = [cell for cell in cells.values() if not read_header(cell).unknown and not cell[-1].isdigit()]
        return (
            under_mode[0] in exact and "mode" in read_header(under_mode[0]).scores and 3 * len(exact) >= 2 * len(cells)
        )
    if len(cells) == 1 and anchor[next(iter(cells))]:
        return all(_is_hint(cell) for cell in cells.values())
    return 3 * sum(map(_is_header_text, cells.values())) >= 2 * len(cells)


def _is_header_text(cell: str) -> bool:
    reading = read_header(cell)
    return _is_hint(cell) or len(cell) == 1 or reading.is_header_like or (not reading.unknown and bool(words(cell)))


def _is_hint(cell: str) -> bool:
    return _HINT.fullmatch(cell) is not None


def is_numbering(row: list[str]) -> bool:
    """The row of column numbers under the header of a printed form."""
    cells = [cell.strip("().") for cell in row if cell]
    if len(cells) < 3:
        return False
    if all(cell.isdecimal() and len(cell) < 4 for cell in cells):
        numbers = list(map(int, cells))
        return numbers == sorted(set(numbers)) and numbers[0] == 1 and numbers[-1] <= len(numbers) + 3
    keys = [cell.lower() for cell in cells]
    return (
        keys[0][:1] == "a"
        and len(keys) > 3
        and len(set(keys)) > 3
        and all(re.fullmatch(r"[a-z]\d?", key) for key in keys)
    )


def _is_guidance(row: list[str], headers: list[Header], below: list[list[str]]) -> bool:
    """A template's row of questions or instructions under its header."""
    under_ratings = [row[header.index] for header in headers if _names_rating(header.text) and row[header.index]]
    if any(number_in(cell) is not None and len(cell) < 20 for cell in under_ratings):
        return False
    # Where the rows below have ratings, it has sentences.
    rated = [each.index for each in headers if each.text and any(line[each.index] in SMALL_NUMBERS for line in below)]
    if sum(len(row[index].split()) > 2 and number_in(row[index]) is None for index in rated) >= max(2, len(rated) - 1):
        return True
    questions = sum(cell.endswith(("?", "？")) and len(cell) > 10 for cell in row)
    return questions >= 3 or sum(_is_hint(cell) or ("10" in cell and len(cell) > 15) for cell in under_ratings) >= 2


def _headers(grid: Grid, band: range, merges: Iterable[Merge]) -> list[Header]:
    headers = [Header(index) for index in range(grid.width)]
    widths = {(merge.top, merge.left): merge.right - merge.left + 1 for merge in merges}
    rows = [at for at in band if not is_numbering(grid.rows[at])]
    for depth, at in enumerate(rows):
        row, lower = grid.rows[at], [grid.rows[below] for below in rows[depth + 1 :]]
        for index, cell in enumerate(row):
            if not cell:
                continue
            if _is_hint(cell) and not read_header(cell).is_header_like:
                headers[index].hint = cell
                continue
            width = widths.get((at, index)) or _reach(row, lower, [grid.rows[above] for above in rows[:depth]], index)
            for header in headers[index : index + width]:
                over_others = any(any(line[index : index + width]) for line in lower)
                (header.captions if width > 1 and over_others else header.parts).append(cell)
                header.origin = index
    return headers


def _reach(row: list[str], lower: list[list[str]], upper: list[list[str]], index: int) -> int:
    """Where nothing is merged, as in CSV, a caption extends over the names under the blanks beside it."""
    end = index + 1
    if any(line[index] for line in lower):
        while (
            end < len(row)
            and not row[end]
            and any(line[end] for line in lower)
            and not any(line[end] for line in upper)
        ):
            end += 1
    return end - index
