"""Turning the changes in an exported workbook into edits of its study."""

from typing import cast

import msgspec
from msgspec.structs import replace

from fmeakit.files import UnreadableError
from fmeakit.i18n import _
from fmeakit.methods.entry import Entry
from fmeakit.methods.worksheet import Worksheet
from fmeakit.model import Edit, Link, Study
from fmeakit.model.record import Number
from fmeakit.model.study import copy_of
from fmeakit.reports.workbook.stamp import checksum
from fmeakit.reports.workbook.way_back.comparing import Changes, Comparer, Conflict, Fields, Side
from fmeakit.reports.workbook.way_back.edited_book import Book, BookLine
from fmeakit.reports.workbook.way_back.ordering import follow_order, place_new_rows
from fmeakit.views.comparison.diff import Diff, diff
from fmeakit.worksheet.fields import CELLS, EFFECT_FIELDS, FIXED, field_title
from fmeakit.worksheet.fields.context import Context
from fmeakit.worksheet.forms.sheet import cell_value
from fmeakit.worksheet.placing.details import OF_ACTION, detach_action, set_action_fields, set_row_fields
from fmeakit.worksheet.placing.draft import Draft
from fmeakit.worksheet.placing.effects import EffectLinker, reword_effects, settle_severities
from fmeakit.worksheet.placing.regrouping import Regrouper
from fmeakit.worksheet.placing.removal import remove_row


class Update(msgspec.Struct, frozen=True):
    """The `edits` that bring a workbook's changes into a study, and the `diff` that they make.

    `ignored` names the edited cells that could not be applied.
    """

    edits: list[Edit]
    diff: Diff
    reordered: bool
    conflicts: list[Conflict]
    ignored: list[str]
    warnings: list[str]


def merge(book: Book, study: Study, prefer: Side | None) -> Update:
    shown = {name for column in book.stamp.columns for name in column.definition.fields}
    comparer = Comparer(book, Context(Worksheet(study), shown), prefer)
    changes = comparer.compare()
    merger = _Merger(comparer, changes, Draft(copy_of(study)), shown)
    reordered = merger.run()
    found, warnings = diff(study, merger.draft.study), []
    earlier = {row for row in study.links if row.startswith(comparer.mark)} - {
        *comparer.new_ids.values(),
        *(row for row, _action in comparer.ids),
    }
    if earlier and found.added:
        message = _(
            "Rows from this export were added before ({count}). Check that none is being added again in other words."
        )
        warnings.append(message.format(count=len(earlier)))
    return Update(
        merger.draft.edits, found, reordered, changes.conflicts, changes.ignored + book.grid.stray_cells, warnings
    )


class _Merger:
    def __init__(self, comparer: Comparer, changes: Changes, draft: Draft, shown: set[str]) -> None:
        self.comparer, self.book, self.changes, self.draft, self.shown = comparer, comparer.book, changes, draft, shown
        self.study = draft.study
        self.rows: dict[str, str] = {}
        self.links: dict[int, str] = {}
        self._fresh: dict[int, Fields] = {}

    def run(self) -> bool:
        changes, draft = self.changes, self.draft
        for name, text in changes.plan.items():
            draft.set("plan", name, text)
        for link, action in changes.deleted:
            self._delete(link, action)
        if changes.rows or changes.actions or changes.added:
            self._edit_and_add()
        lines, ids = self.book.lines, self.comparer.ids
        kept = {
            line.number: ids[line.origin][0]
            for line in lines
            if line.origin is not None and not line.is_copy and line.number not in self.links
        }
        listed = dict.fromkeys(kept.values())
        reordered = list(listed) != [row for row in dict.fromkeys(row for row, _action in ids) if row in listed]
        reordered = reordered and follow_order(draft, list(map(self._real, listed)))
        rows = [self.links.get(line.number) or kept.get(line.number, "") for line in lines]
        place_new_rows(draft, [self.rows.get(row, row) for row in rows], {self.links[each] for each in self._fresh})
        return reordered

    def _context(self) -> tuple[Context, dict[str, Entry]]:
        context = Context(Worksheet(self.study), self.shown)
        return context, {entry.link.id: entry for entry in context.worksheet.entries}

    def _real(self, row: str) -> str:
        """A mode with no link is given one once it has something of its own to hold."""
        if row in self.study.failures and row not in self.rows:
            self.rows[row] = self.draft.add(Link(id=self.draft.fresh_id("row", row), effect=row))
        return self.rows.get(row, row)

    def _delete(self, row: str, action: str | None) -> None:
        if action is None:
            remove_row(self.draft, row)
        elif action in self.study.actions and row in self.study.actions[action].links:
            detach_action(self.draft, row, action)

    def _edit_and_add(self) -> None:
        draft, changes = self.draft, self.changes
        originals = {self.comparer.ids[line.origin][0] for line in changes.added if line.origin is not None}
        # A row added under a mode that has no link would otherwise take the place of that mode's own row.
        bare = [row for row in self.comparer.entries if changes.added and row in self.study.failures]
        for row in (*changes.rows, *(link for link, _action, _fields in changes.actions), *sorted(originals), *bare):
            self._real(row)
        edited = {
            self._real(row): fields for row, fields in changes.rows.items() if self._real(row) in self.study.links
        }
        context, entries = self._context()
        severities = {row: entry.written_s for row, entry in entries.items() if row in edited}
        severities |= {row: cast(Number | None, fields["s"]) for row, fields in edited.items() if "s" in fields}
        reword_effects(draft, context, edited)
        regrouper = Regrouper(draft, entries)
        moved = regrouper.apply(edited)
        linker = EffectLinker(draft, context)
        for row, fields in edited.items():
            if row in moved or fields.keys() & EFFECT_FIELDS:
                linker.want(row, entries[row], fields)
            self._set_fields(row, fields)
        for link, action, fields in changes.actions:
            if action is None or action in self.study.actions:
                set_action_fields(draft, self._real(link), action, fields)
        self._add_lines(regrouper, linker, entries, severities)
        linker.apply()
        if stuck := settle_severities(draft, severities):
            message = _(
                "“{mode}” has no S on one row but shares a rated effect. "
                "Rate that row, or clear S on all the effect's rows."
            )
            raise UnreadableError(message.format(mode=self.study.failures[self.study.links[stuck[0]].effect].text))
        if self._fresh:
            self._report_unplaced()

    def _report_unplaced(self) -> None:
        """Name the cells of new rows that show far-off records, where those say something else."""
        context, entries = self._context()
        self.changes.ignored += [
            self.book.address(line, place)
            for line in self.changes.added
            if line.number in self._fresh
            for place, column in enumerate(self.book.columns)
            if line.cells[place] and column.shows_any(FIXED)
            if checksum(cell_value(context, column.definition, entries[self.links[line.number]], None))
            != checksum(line.cells[place])
        ]

    def _set_fields(self, row: str, fields: Fields) -> None:
        self.changes.ignored += map(field_title, set_row_fields(self.draft, row, fields))

    def _add_lines(
        self,
        regrouper: Regrouper,
        linker: EffectLinker,
        entries: dict[str, Entry],
        severities: dict[str, Number | None],
    ) -> None:
        added = {line.number for line in self.changes.added}
        places = [place for place, column in enumerate(self.book.columns) if not column.is_computed]
        of_action = [place for place in places if self.book.columns[place].is_of_action]
        edited_in = {line.origin: line.changed for line in self.book.lines if not line.is_copy}
        above: str | None = None
        above_line: BookLine | None = None
        for line in self.book.lines:
            source = self.rows.get(link := self.comparer.ids[line.origin][0], link) if line.origin is not None else None
            if line.number in added:
                model = entries.get(source or "") if source in self.study.links else None
                if above and (line.continues or self._copies_same_row(line, above_line)):
                    # The further lines of a copied row only repeat its ratings.
                    own = [place for place in of_action if line.continues or self.book.columns[place].level == "action"]
                    set_action_fields(self.draft, above, None, self.comparer.read(line, own))
                    continue
                # A copy differs from its model where either was edited, and its action is its own.
                edited = {*line.changed, *edited_in.get(line.origin, ())}
                own = [place for place in places if not model or place in edited or place in of_action]
                source = self.links[line.number] = self._add_row(
                    line, self.comparer.read(line, own, fixed_too=True), model, above, regrouper
                )
                if (fields := self._fresh.get(line.number)) is not None:
                    linker.want(source, model or self._sibling(entries, above, source), fields)
                    # A blank S on a new row leaves it to inherit that of its effect.
                    if (s := fields.get("s", model.written_s if model else None)) is not None:
                        severities[source] = cast(Number, s)
            if source in self.study.links:
                above, above_line = source, line

    def _sibling(self, entries: dict[str, Entry], above: str | None, row: str) -> Entry | None:
        """The row above, if it is of the same mode."""
        return entries.get(above) if above and self.study.links[above].effect == self.study.links[row].effect else None

    def _copies_same_row(self, line: BookLine, above: BookLine | None) -> bool:
        """The further lines of a copied row that had several actions."""
        if above is None or above.origin is None or line.origin is None or above.number not in self.links:
            return False
        return line.origin != above.origin and self.comparer.ids[line.origin][0] == self.comparer.ids[above.origin][0]

    def _add_row(
        self, line: BookLine, fields: Fields, model: Entry | None, above: str | None, regrouper: Regrouper
    ) -> str:
        draft, study = self.draft, self.study
        row = self.comparer.new_ids[line.number]
        if row in study.links:
            return row
        old = study.links[model.link.id] if model else None
        near = study.failures[old.effect] if old else study.failures[study.links[above].effect] if above else None
        mode = regrouper.mode_for(fields, near, near if old else None)
        cause = regrouper.cause_for(str(fields["cause"]), old) if "cause" in fields else old.cause if old else None
        if cause and (old is None or cause != old.cause):
            regrouper.place_cause(cause, mode, fields)
        link = (
            replace(old, source=None, line=None, doubts=(), retired_in=(), rated_for=None, s=None)
            if old
            else Link(id=row, effect=mode)
        )
        draft.add(replace(link, id=row, position=None, effect=mode, cause=cause))
        # A blank in a new row must not wipe what its mode or its item already has.
        shared = {
            name
            for name, value in fields.items()
            if value in ("", None) and name in CELLS and CELLS[name].level != "row"
        }
        self._set_fields(row, {name: value for name, value in fields.items() if name not in shared})
        set_action_fields(draft, row, None, {name: value for name, value in fields.items() if name in OF_ACTION})
        self._fresh[line.number] = fields
        return row
