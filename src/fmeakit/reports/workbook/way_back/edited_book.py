"""Reading an exported workbook by its hidden keys and ids, with no guessing."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

from fmeakit.files import UnreadableError
from fmeakit.i18n import _
from fmeakit.importer.files.grid import Grid
from fmeakit.model.source import column_letters
from fmeakit.reports.workbook import stamp
from fmeakit.reports.workbook.stamp import Stamp, checksum
from fmeakit.reports.workbook.way_back import STAMP_SHEET
from fmeakit.worksheet.fields import CELLS
from fmeakit.worksheet.fields.context import LEVELS, Level
from fmeakit.worksheet.forms.form import FormColumn
from fmeakit.worksheet.forms.sheet import level_of
from fmeakit.worksheet.placing.details import REVISED
from fmeakit.worksheet.values.kinds import with_joiner
from fmeakit.worksheet.values.marks import is_ditto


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
        return self.level == "action" or self.shows_any(REVISED)

    @property
    def is_computed(self) -> bool:
        return bool(self.definition.fields) and all(CELLS[name].computed for name in self.definition.fields)


@dataclass
class BookLine:
    """`origin` is the exported line that this one is, or, if it `is_copy`, was copied from.

    `changed` are the places of the cells that differ from that line's. A line that `continues` only adds an action.
    """

    number: int
    cells: list[str]
    origin: int | None = None
    is_copy: bool = False
    changed: list[int] = field(default_factory=list)
    continues: bool = False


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


def read_book(grids: list[Grid]) -> Book | None:
    """None for any other workbook, and for one whose hidden parts have been removed."""
    hidden = next((grid for grid in grids if grid.name == STAMP_SHEET), None)
    made = stamp.decode([row[0] for row in hidden.rows if row[0]]) if hidden else None
    if made is None or any(name not in CELLS for column in made.columns for name in column.definition.fields):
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
    return Book(made, grid, columns, lines, _header(made, grid.rows[keys + 1 : titles]), titles + 1)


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
    origins = _origins(made, rows[top:], columns, ids)
    levels = [column.level for column in columns]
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
        if line.origin is None and above and any(place in stamps for place in typed):
            has_action = any(levels[place] == "action" for place in typed)
            line.continues = has_action and all(columns[place].is_of_action for place in typed)
            _inherit(line, above, levels)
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


def _origins(made: Stamp, rows: list[list[str]], columns: list[BookColumn], ids: int) -> list[int | None]:
    """The exported line that each row is. Sorting only the visible cells leaves the ids behind, so a row that has
    lost its own wording and has exactly that of a missing line is that line.
    """
    by_id = {text: at for at, text in enumerate(made.lines)}
    origins = [by_id.get(row[ids]) for row in rows]
    telling = [
        (column.index, made.columns[column.stamped])
        for column in columns
        if column.stamped is not None and column.shows_any(("item", "mode", "cause", "action"))
    ]
    written = [tuple(each.sum_at(line) for _index, each in telling) for line in range(len(made.lines))]
    found = [tuple(checksum(row[index]) for index, _each in telling) for row in rows]
    in_place = {
        origin
        for origin, wording in zip(origins, found, strict=True)
        if origin is not None and written[origin] == wording
    }
    missing: defaultdict[tuple[int, ...], list[int]] = defaultdict(list)
    for line in reversed(range(len(written))):
        if line not in in_place and any(written[line]):
            missing[written[line]].append(line)
    return [
        missing[wording].pop() if missing.get(wording) and (origin is None or written[origin] != wording) else origin
        for origin, wording in zip(origins, found, strict=True)
    ]


def _inherit(line: BookLine, above: BookLine, levels: list[Level]) -> None:
    """In a new row, blank groups are those above, until one is given anew."""
    for level in LEVELS[:4]:
        places = [place for place, own in enumerate(levels) if own == level]
        if any(
            line.cells[place] not in ("", above.cells[place]) and not is_ditto(line.cells[place]) for place in places
        ):
            return
        for place in places:
            line.cells[place] = above.cells[place]


def _tell_copies(lines: list[BookLine]) -> None:
    """Of the lines that carry one id, the least changed is the original."""
    alike: defaultdict[int, list[BookLine]] = defaultdict(list)
    for line in lines:
        if line.origin is not None:
            alike[line.origin].append(line)
    for group in alike.values():
        for line in sorted(group, key=lambda each: len(each.changed))[1:]:
            line.is_copy = True
