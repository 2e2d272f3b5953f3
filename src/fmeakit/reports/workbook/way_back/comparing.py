"""The three-way comparison: what the sheet changed since it was written, and what the study changed meanwhile."""

import zlib
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Literal

import msgspec
from msgspec.structs import replace

from fmeakit.files import UnreadableError
from fmeakit.i18n import _, language
from fmeakit.importer.files.grid import as_text
from fmeakit.methods.entry import Entry
from fmeakit.model.labels import PLAN_CHOICES
from fmeakit.reports.workbook.stamp import checksum, split_line_id
from fmeakit.reports.workbook.way_back.edited_book import Book, BookLine
from fmeakit.worksheet.fields import ACTION_FIELDS, REVISED_FIELDS, SHOWN, held_by
from fmeakit.worksheet.fields.context import CellValue, Context
from fmeakit.worksheet.forms.sheet import cell_value
from fmeakit.worksheet.placing.change import Change
from fmeakit.worksheet.placing.draft import SteadyIds
from fmeakit.worksheet.placing.rules import Cells
from fmeakit.worksheet.typed import Texts, TypedCells
from fmeakit.worksheet.values.kinds import BadValueError

Side = Literal["sheet", "study"]


class Conflict(msgspec.Struct, frozen=True):
    """Something changed on both sides. A value is None on the side that deleted the row."""

    cell: str | None
    record: str
    row: str
    field: str
    sheet: str | None
    study: str | None


@dataclass
class Differences:
    """By link id. `added` lines are new rows; `deleted` has a row, or with an action only that action of it."""

    rows: defaultdict[str, Change] = field(default_factory=lambda: defaultdict(Change))
    deleted: list[tuple[str, str | None]] = field(default_factory=list)
    added: list[BookLine] = field(default_factory=list)
    plan: dict[str, str] = field(default_factory=dict)
    conflicts: list[Conflict] = field(default_factory=list)
    ignored: list[str] = field(default_factory=list)


class Comparer:
    """In a conflict the study's side is kept, unless the sheet is preferred."""

    def __init__(self, book: Book, context: Context, prefer: Side | None) -> None:
        self.book, self.context, self._sheet_wins = book, context, prefer == "sheet"
        self.entries = {entry.link.id: entry for entry in context.worksheet.entries}
        self.ids = list(map(split_line_id, book.stamp.lines))
        self.changes = Differences()
        self.new_ids: dict[int, str] = {}
        self._steady = SteadyIds()
        typed = (book.texts(line, None if line.origin is None else line.changed) for line in book.lines)
        self._reader = TypedCells(context.study, book.scales, typed, is_workbook=True)
        self.mark = f"{zlib.crc32(''.join(book.stamp.lines).encode()):08x}-"
        self._agreed: dict[tuple[str, str], tuple[CellValue, str]] = {}

    def compare(self) -> Differences:
        book = self.book
        if self.ids and not self._is_of_this_study():
            raise UnreadableError(
                _("none of the workbook's rows is in this study. Name the study that it was exported from.")
            )
        present = {line.origin for line in book.lines if not line.is_copy}
        for line in book.lines:
            if line.origin is None or line.is_copy:
                self._compare_added(line)
            elif line.changed:
                self._compare_line(line, line.origin)
        surviving = {self.ids[origin][0] for origin in present if origin is not None}
        for origin, (link, action) in enumerate(self.ids):
            if origin not in present and link in self.entries:
                self._compare_deleted(origin, self.entries[link], action, whole=link not in surviving)
        self._compare_header()
        return self.changes

    def read(self, line: BookLine, places: list[int]) -> Cells:
        """The values of a line's cells, by field. Those that show far-off records cannot change them."""
        texts = self.book.texts(line, places)
        return self.values(line, {name: text for name, text in texts.items() if name not in held_by("far")})

    def values(self, line: BookLine, texts: Texts) -> Cells:
        cells = {}
        for name, text in self._reader.parted(texts).items():
            try:
                if name not in SHOWN or not SHOWN[name].computed:
                    cells[name] = self._reader.value(name, text)
            except BadValueError as error:
                raise UnreadableError(f"{self.book.address(line, self.book.place_of(name))}: {error}") from None
        return cells

    def current(self, place: int, entry: Entry, action: str | None) -> CellValue:
        with language(self.book.stamp.language):
            return cell_value(
                self.context, self.book.columns[place].definition, entry, self.context.study.actions.get(action or "")
            )

    def _is_as_written(self, place: int, origin: int, value: CellValue) -> bool:
        stamped = self.book.columns[place].stamped
        return checksum(value) == (0 if stamped is None else self.book.stamp.columns[stamped].sum_at(origin))

    def _is_of_this_study(self) -> bool:
        """Ids such as "row1" may be anyone's, so the title or some wording must agree too."""
        wording = [at for at, each in enumerate(self.book.columns) if each.definition.fields in (("mode",), ("cause",))]
        same_title = self.book.stamp.title == self.context.study.plan.title
        return any(
            same_title
            or not wording
            or any(
                (now := self.current(place, entry, None)) and self._is_as_written(place, origin, now)
                for place in wording
            )
            for origin, (link, _action) in enumerate(self.ids)
            if (entry := self.entries.get(link))
        )

    def _compare_added(self, line: BookLine) -> None:
        """If the workbook was brought back before, its new row is already there, and may have changed since."""
        columns = self.book.columns
        filled = [place for place, cell in enumerate(line.cells) if cell and not columns[place].is_computed]
        if line.origin is None and not line.texts:
            self.changes.ignored += [self.book.address(line, place) for place in filled[:1]]
            return
        texts = self.book.texts(line)
        wording = [texts[name] for name in texts if name in ("item", "mode", "cause")]
        row = self.new_ids[line.number] = self.mark + self._steady.make(line.continues, wording)
        self.changes.added.append(line)
        if (entry := self.entries.get(row)) is None:
            return
        action = entry.actions[0].id if entry.actions else None
        differing = {
            place: now
            for place, column in enumerate(columns)
            if line.cells[place]
            and not (column.is_computed or column.is_far)
            and checksum(now := self.current(place, entry, action)) != checksum(line.cells[place])
        }
        self.changes.conflicts += [self._conflict(line, place, entry, now) for place, now in differing.items()]
        if self._sheet_wins:
            fields = self.read(line, list(differing))
            self._take(row, action, {name: fields.pop(name) for name in list(fields) if name in ACTION_FIELDS}, fields)

    def _conflict(self, line: BookLine, place: int, entry: Entry, now: CellValue) -> Conflict:
        cell, title = self.book.address(line, place), self.book.columns[place].title
        return Conflict(cell, entry.link.id, _describe(entry), title, line.cells[place], _written(now))

    def _take(self, row: str, action: str | None, of_action: Cells, of_row: Cells) -> None:
        if of_row or of_action:
            self.changes.rows[row].cells |= of_row
            self.changes.rows[row].actions += [(action, of_action)] if of_action else []

    def _compare_line(self, line: BookLine, origin: int) -> None:
        (link, action), book = self.ids[origin], self.book
        entry = self.entries.get(link)
        if entry is None:
            place = line.changed[0]
            self.changes.conflicts.append(
                Conflict(book.address(line, place), link, "", book.columns[place].title, line.cells[place], None)
            )
            if self._sheet_wins:
                self._compare_added(line)
            return
        gone = action is not None and all(each.id != action for each in entry.actions)
        fields = self.read(line, self._places_to_take(line, origin, entry, action, gone=gone))
        # The ratings after action stay as the sheet shows them, even those that were only carried over.
        if fields.keys() & {"s", "o", "d", *REVISED_FIELDS} and (entry.link.revised or fields.keys() & REVISED_FIELDS):
            fields = self.read(line, self._untouched_revised(line, origin, entry, action)) | fields
        of_action = {name: fields.pop(name) for name in list(fields) if name in ACTION_FIELDS}
        if of_action and gone:
            of_action = self.read(
                line, [place for place, column in enumerate(book.columns) if column.level == "action"]
            )
        for name, value in (*fields.items(), *(of_action.items() if action else ())):
            self._insist_on_one_value((action or "") if name in ACTION_FIELDS else link, name, value, str(line.number))
        self._take(link, None if gone else action, of_action, fields)

    def _places_to_take(
        self, line: BookLine, origin: int, entry: Entry, action: str | None, *, gone: bool
    ) -> list[int]:
        """Of the edited cells, those that the study has not changed too. The line's action may be `gone` from it."""
        book = self.book
        taken = []
        for place in line.changed:
            column, now = book.columns[place], self.current(place, entry, action)
            if checksum(now) == checksum(line.cells[place]):
                continue
            if column.is_far or self._shows_far_effects(column.definition.fields, entry):
                self.changes.ignored.append(book.address(line, place))
            elif self._is_as_written(place, origin, now) and not (gone and column.level == "action"):
                taken.append(place)
            else:
                conflict = self._conflict(line, place, entry, now)
                self.changes.conflicts.append(
                    replace(conflict, study=None) if gone and column.level == "action" else conflict
                )
                taken += [place] * self._sheet_wins
        return taken

    def _untouched_revised(self, line: BookLine, origin: int, entry: Entry, action: str | None) -> list[int]:
        return [
            place
            for place, column in enumerate(self.book.columns)
            if column.shows_any(REVISED_FIELDS)
            and place not in line.changed
            and not isinstance(now := self.current(place, entry, action), str)
            and self._is_as_written(place, origin, now)
        ]

    def _shows_far_effects(self, fields: tuple[str, ...], entry: Entry) -> bool:
        """End effects that the row reaches only through other modes are theirs to change."""
        return (
            "effect" in fields
            and not self.context.effects(entry, "effect")
            and any(each.role == "mode" for each in entry.effects)
        )

    def _insist_on_one_value(self, record: str, name: str, value: CellValue, line: str) -> None:
        earlier, where = self._agreed.setdefault((record, name), (value, line))
        if earlier != value:
            message = _(
                "lines {first} and {second} show one record, but were changed in different ways. Make them agree."
            )
            raise UnreadableError(message.format(first=where, second=line))

    def _compare_deleted(self, origin: int, entry: Entry, action: str | None, *, whole: bool) -> None:
        exported = {each for link, each in self.ids[max(0, origin - 50) : origin + 50] if link == entry.link.id}
        places = [
            place
            for place, column in enumerate(self.book.columns)
            if not column.is_computed and column.stamped is not None
        ]
        # A group's wording is not the row's own, so a change to it is no reason to keep the row.
        places = [
            place for place in places if self.book.columns[place].level in (("row", "action") if whole else ("action",))
        ]
        if action and all(each.id != action for each in entry.actions):
            places = [place for place in places if self.book.columns[place].level != "action"]
        changed = [
            (self.book.columns[place].title, now)
            for place in places
            if not self._is_as_written(place, origin, now := self.current(place, entry, action))
        ]
        changed += [(_("Action"), each.text) for each in entry.actions if whole and each.id not in exported]
        if changed:
            title, now = changed[0]
            self.changes.conflicts.append(Conflict(None, entry.link.id, _describe(entry), title, None, _written(now)))
        if not changed or self._sheet_wins:
            self.changes.deleted.append((entry.link.id, None if whole else action))

    def _compare_header(self) -> None:
        plan = self.context.study.plan
        self.changes.ignored += [
            label for name, (label, _sum) in self.book.stamp.header.items() if name not in self.book.header
        ]
        for name, text in self.book.header.items():
            label, written = self.book.stamp.header[name]
            now = getattr(plan, name, None)
            if checksum(text) in (written, checksum(now)):
                continue
            if name in PLAN_CHOICES or not isinstance(now, str):
                self.changes.ignored.append(label)
                continue
            # Where the plan has no team or title, the sheet shows the members' names or the file's.
            if checksum(now) != written and (now or name not in ("team", "title")):
                self.changes.conflicts.append(Conflict(None, "plan", "", label, text, now))
                if not self._sheet_wins:
                    continue
            self.changes.plan[name] = text


def _describe(entry: Entry) -> str:
    return " / ".join(filter(None, (entry.item, entry.mode.text, entry.cause.text if entry.cause else "")))


def _written(value: CellValue) -> str:
    return "" if value is None else as_text(value)
