"""Reading an exported workbook by its hidden keys and ids, with no guessing."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

from fmeakit.files import UnreadableError
from fmeakit.i18n import _
from fmeakit.importer.files.grid import Grid
from fmeakit.model import Doubt
from fmeakit.model.source import column_letters
from fmeakit.reports.workbook import stamp
from fmeakit.reports.workbook.stamp import Stamp, checksum
from fmeakit.reports.workbook.way_back import STAMP_SHEET
from fmeakit.reports.workbook.way_back.identity import origins_of
from fmeakit.worksheet.carrying import Carrier
from fmeakit.worksheet.fields import CUSTOM, REVISED_FIELDS, SHOWN
from fmeakit.worksheet.fields.context import Level
from fmeakit.worksheet.forms.form import FormColumn
from fmeakit.worksheet.forms.sheet import cell_parts, level_of, with_joiner
from fmeakit.worksheet.typed import Texts


@dataclass
class BookColumn:
    """`stamped` is its place in the stamp; a column that the user added has none."""

    index: int
    title: str
    definition: FormColumn
    stamped: int | None

    @property
    def level(self) -> Level:
        return level_of(self.definition)

    def shows_any(self, names: Iterable[str]) -> bool:
        return any(name in self.definition.fields for name in names)

    @property
    def is_of_action(self) -> bool:
        """It tells of an action, or of the ratings after one."""
        return self.level == "action" or self.shows_any(REVISED_FIELDS)

    @property
    def is_far(self) -> bool:
        return any(SHOWN[name].holder == "far" for name in self.definition.fields)

    @property
    def tells_of_failure(self) -> bool:
        """A line with nothing in any such column is a note or a heading."""
        return self.stamped is not None and self.level not in ("item", "function") and not self.is_computed

    def texts(self, cell: str) -> Texts:
        names = self.definition.fields or (CUSTOM + self.definition.custom,)
        return dict(zip(names, cell_parts(cell, len(names)), strict=True))

    @property
    def is_computed(self) -> bool:
        return bool(self.definition.fields) and all(SHOWN[name].computed for name in self.definition.fields)


@dataclass
class BookLine:
    """`origin` is the exported line that this one is, or, if it `is_copy`, was copied from.

    `changed` are the places of the cells that differ from that line's. A line that `continues` only adds an action.
    Any other new line has `texts` with its blanks filled in, those of the `carried` fields from the line above.
    """

    number: int
    cells: list[str]
    origin: int | None = None
    is_copy: bool = False
    changed: list[int] = field(default_factory=list)
    continues: bool = False
    texts: Texts = field(default_factory=dict)
    carried: set[str] = field(default_factory=set)
    doubts: tuple[Doubt, ...] = ()


@dataclass
class Book:
    """`header` holds the values of the plan's fields in the header block."""

    stamp: Stamp
    grid: Grid
    columns: list[BookColumn]
    lines: list[BookLine]
    header: dict[str, str]
    title_line: int

    def address(self, line: BookLine, place: int) -> str:
        return f"{column_letters(self.columns[place].index)}{line.number}"

    def place_of(self, name: str) -> int:
        return next((at for at, column in enumerate(self.columns) if name in column.definition.fields), 0)

    def texts(self, line: BookLine, places: Iterable[int] | None = None) -> Texts:
        """By field, for these cells or for all."""
        if places is None and line.texts:
            return line.texts
        own = range(len(self.columns)) if places is None else places
        return {name: text for at in own for name, text in self.columns[at].texts(line.cells[at]).items()}

    @cached_property
    def scales(self) -> dict[str, float | None]:
        return {name: column.definition.scale for column in self.columns for name in column.definition.fields}


def read_book(grids: list[Grid]) -> Book | None:
    """None for any other workbook, and for one whose hidden parts have been removed."""
    hidden = next((grid for grid in grids if grid.name == STAMP_SHEET), None)
    made = stamp.decode([row[0] for row in hidden.rows if row[0]]) if hidden else None
    if made is None or any(name not in SHOWN for column in made.columns for name in column.definition.fields):
        return None
    keyed = [(grid, keys) for grid in grids if (keys := _row_of_keys(grid)) is not None]
    if len(keyed) > 1:
        message = _("the worksheet stands on several sheets: {sheets}. Delete all but the one that you edited.")
        raise UnreadableError(message.format(sheets=", ".join(grid.name or "" for grid, _keys in keyed)))
    if not keyed:
        return None
    grid, keys = keyed[0]
    ids = grid.rows[keys].index(stamp.ID_KEY)
    titles = next((at for at, row in enumerate(grid.rows[:200]) if row[ids] == stamp.END_OF_TITLES), None)
    if titles is None:
        return None
    columns = _columns(made, grid, keys, titles, ids)
    lines = _lines(made, grid, columns, titles + 1, ids) if made.columns else []
    book = Book(made, grid, columns, lines, _header(made, grid.rows[keys + 1 : titles]), titles + 1)
    _carry_down(book)
    return book


def _carry_down(book: Book) -> None:
    """New lines are read as those of an imported table are."""
    fields = [name for column in book.columns for name in column.definition.fields]
    new = [at for at, line in enumerate(book.lines) if line.origin is None]
    shared = (book.texts(book.lines[near]).get("share") for at in new for near in (max(at - 1, 0), at))
    carrier = Carrier(fields, has_shares=any(shared))
    for at in new:
        line, typed = book.lines[at], book.texts(book.lines[at])
        if at and book.lines[at - 1].origin is not None:
            carrier.fill(book.texts(book.lines[at - 1]), is_whole=True)
        line.continues = carrier.only_adds_action(typed)
        if line.continues:
            line.texts = {name: text for name, text in typed.items() if text}
        elif any(line.cells[place] for place, column in enumerate(book.columns) if column.tells_of_failure):
            line.texts, line.doubts = carrier.fill(typed)
            line.carried = {name for name, text in line.texts.items() if text != typed[name]}


def _row_of_keys(grid: Grid) -> int | None:
    return next((at for at, row in enumerate(grid.rows[:100]) if stamp.ID_KEY in row), None)


def _columns(made: Stamp, grid: Grid, keys: int, titles: int, ids: int) -> list[BookColumn]:
    unseen = {stamp.column_key(at): at for at in range(len(made.columns))}
    columns = []
    for index, key in enumerate(grid.rows[keys]):
        if key in unseen:
            at = unseen.pop(key)
            columns.append(BookColumn(index, made.columns[at].title, made.columns[at].definition, at))
        elif index != ids and any(row[index] for row in grid.rows[titles + 1 :]):
            title = " ".join(grid.rows[titles][index].split()) or f"[{column_letters(index)}]"
            columns.append(BookColumn(index, title, FormColumn(custom=title), None))
    return columns


def _header(made: Stamp, rows: list[list[str]]) -> dict[str, str]:
    """The title, a subtitle, and a cell for each field. One typed over its label is known by its neighbours."""
    cells = [cell for row in rows for cell in row if cell]
    labels = {name: f"{label}:" for name, (label, _sum) in made.header.items() if name != "title"}
    places = {name: at for name, label in labels.items() for at, cell in enumerate(cells) if cell.startswith(label)}
    found = {name: cells[at].removeprefix(labels[name]).strip() for name, at in places.items()}
    if offsets := {places[name] - at for at, name in enumerate(labels) if name in places}:
        start = offsets.pop()
        if not offsets and start == 2 and len(cells) >= start + len(labels):
            found = dict(zip(labels, cells[start:], strict=False)) | found
    return {"title": next(filter(None, rows[0]), "")} | found if rows else found


def _lines(made: Stamp, grid: Grid, columns: list[BookColumn], top: int, ids: int) -> list[BookLine]:
    rows, merged = grid.rows, _fill_merges(grid, top)
    stamped = {
        each.index: made.columns[each.stamped] for each in columns if each.stamped is not None and not each.is_computed
    }
    origins = origins_of(made.lines, stamped, rows[top:], ids)
    stored = [place for place, column in enumerate(columns) if not column.is_computed]
    stamps = {place: made.columns[was] for place in stored if (was := columns[place].stamped) is not None}
    covered = {
        place: {line for first, last in each.spans for line in range(first + 1, last + 1)}
        for place, each in stamps.items()
    }

    lines: list[BookLine] = []
    for at in range(top, len(rows)):
        line = BookLine(at + 1, [rows[at][column.index] for column in columns], origins[at - top])
        typed = [place for place in stored if line.cells[place] and (at, columns[place].index) not in merged]
        # A row that was emptied is deleted; one that never had more than its group's cells is still there.
        was_bare = line.origin is not None and not any(
            each.sum_at(line.origin) for place, each in stamps.items() if line.origin not in covered[place]
        )
        if not typed and not was_bare:
            continue
        above = lines[-1] if lines else None
        if line.origin is not None:
            _mark_changes(line, line.origin, above, stored, stamps, covered)
        for place in stored if line.origin is None else line.changed:
            line.cells[place] = with_joiner(line.cells[place], columns[place].definition.fields)
        lines.append(line)
    _tell_copies(lines)
    return lines


def _fill_merges(grid: Grid, top: int) -> set[tuple[int, int]]:
    """Copy each merged cell down, and return the cells that were filled."""
    filled = set()
    for first, left, last, _right in grid.merges:
        for at in range(first + 1, last + 1) if first >= top else ():
            grid.rows[at][left] = grid.rows[first][left]
            filled.add((at, left))
    return filled


def _mark_changes(
    line: BookLine,
    origin: int,
    above: BookLine | None,
    places: list[int],
    stamps: dict[int, stamp.StampedColumn],
    covered: dict[int, set[int]],
) -> None:
    for place in places:
        text = line.cells[place]
        if checksum(text) == (stamps[place].sum_at(origin) if place in stamps else 0):
            continue
        if not text and origin in covered.get(place, ()):
            # The merge was undone, and the cell under it left blank. That is no edit.
            same = above and checksum(above.cells[place]) == stamps[place].sum_at(origin)
            line.cells[place] = above.cells[place] if above and same else ""
        else:
            line.changed.append(place)


def _tell_copies(lines: list[BookLine]) -> None:
    """Of the lines that carry one id, the least changed is the original."""
    alike: defaultdict[int, list[BookLine]] = defaultdict(list)
    for line in lines:
        if line.origin is not None:
            alike[line.origin].append(line)
    for group in alike.values():
        for line in sorted(group, key=lambda each: len(each.changed))[1:]:
            line.is_copy = True
