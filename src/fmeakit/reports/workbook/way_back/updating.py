"""Turning the changes in an exported workbook into edits of its study."""

import msgspec
from msgspec.structs import replace

from fmeakit.i18n import _
from fmeakit.methods.worksheet import Worksheet
from fmeakit.model import Edit, Link, Study
from fmeakit.model.study import copy_of
from fmeakit.reports.workbook.stamp import checksum
from fmeakit.reports.workbook.way_back.comparing import Comparer, Conflict, Differences, Side
from fmeakit.reports.workbook.way_back.edited_book import Book, BookLine
from fmeakit.reports.workbook.way_back.ordering import follow_order, place_new_rows
from fmeakit.views.comparison.diff import Diff, diff
from fmeakit.worksheet.fields import ACTION_FIELDS, FIELDS, NAMING, short_title
from fmeakit.worksheet.fields.context import LEVELS, Context
from fmeakit.worksheet.forms.sheet import cell_value
from fmeakit.worksheet.placing.change import Change, Changes
from fmeakit.worksheet.placing.draft import Draft
from fmeakit.worksheet.placing.placer import place
from fmeakit.worksheet.placing.treatment import detach_action
from fmeakit.worksheet.placing.whole_rows import Start, find_row, linked_row, new_row, remove_row, start_of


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
    draft = Draft(copy_of(study))
    reordered = _Merger(comparer, changes, draft, shown).run()
    found, warnings = diff(study, draft.study), []
    earlier = {row for row in study.links if row.startswith(comparer.mark)} - {
        *comparer.new_ids.values(),
        *(row for row, _action in comparer.ids),
    }
    if earlier and found.added:
        message = _(
            "Rows from this export were added before ({count}). Check that none is being added again in other words."
        )
        warnings.append(message.format(count=len(earlier)))
    return Update(draft.edits, found, reordered, changes.conflicts, changes.ignored + book.grid.stray_cells, warnings)


class _Merger:
    def __init__(self, comparer: Comparer, found: Differences, draft: Draft, shown: set[str]) -> None:
        self._comparer, self._book, self._found = comparer, comparer.book, found
        self._draft, self._study, self._shown = draft, draft.study, shown
        # By the number of its line, each row that is added now.
        self._added: dict[int, str] = {}

    def run(self) -> bool:
        """Says whether the rows were put in another order."""
        found, draft = self._found, self._draft
        for name, text in found.plan.items():
            draft.set("plan", name, text)
        edited = {linked_row(draft, row).id: change for row, change in found.rows.items()}
        self._add_copies(edited)
        for row, action in found.deleted:
            if action is None:
                remove_row(draft, row)
            elif action in self._study.actions and row in self._study.actions[action].links:
                detach_action(draft, row, action)
        self._place(edited)
        self._place(self._add_new_rows())
        self._report_unplaced()
        ids, lines = self._comparer.ids, self._book.lines
        listed = dict.fromkeys(ids[line.origin][0] for line in lines if line.origin is not None and not line.is_copy)
        reordered = list(listed) != [row for row in dict.fromkeys(row for row, _action in ids) if row in listed]
        kept = [row for row in listed if find_row(self._study, row)] if reordered else []
        reordered = reordered and follow_order(draft, [linked_row(draft, row).id for row in kept])
        if self._added:
            place_new_rows(draft, [self._row_on(line) or "" for line in lines], set(self._added.values()))
        return reordered

    def _place(self, changes: Changes) -> None:
        self._found.ignored += map(short_title, place(self._draft, changes, self._shown))

    def _row_on(self, line: BookLine) -> str | None:
        own = None if line.origin is None else self._comparer.ids[line.origin][0]
        found = find_row(self._study, self._comparer.new_ids.get(line.number) or own or "")
        return found[1] if found else None

    def _add_copies(self, changes: Changes) -> None:
        """A copy is its model, with an action of its own, and then differs from it where it was edited."""
        comparer, columns = self._comparer, self._book.columns
        of_action = [place for place, column in enumerate(columns) if column.level == "action"]
        last: tuple[BookLine, str, Change] | None = None
        for line in self._found.added:
            model, row = "" if line.origin is None else comparer.ids[line.origin][0], comparer.new_ids[line.number]
            if row in self._study.links or not find_row(self._study, model):
                continue
            action = (None, comparer.read(line, of_action))
            # The further lines of a copied row only add its actions.
            if last and last[1] == model and last[0].origin != line.origin and last[0].number == line.number - 1:
                last[2].actions.append(action)
                last = line, model, last[2]
                continue
            link, entry = linked_row(self._draft, model), comparer.entries[model]
            self._draft.add(replace(link, id=row, position=None, source=None, line=None, doubts=(), retired_in=()))
            own = [at for at, each in enumerate(columns) if at in line.changed or (each.is_of_action and entry.revised)]
            cells = {name: value for name, value in comparer.read(line, own).items() if name not in ACTION_FIELDS}
            changes[row], self._added[line.number] = Change(cells, actions=[action]), row
            last = line, model, changes[row]

    def _add_new_rows(self) -> Changes:
        comparer, changes = self._comparer, Changes()
        added = {line.number for line in self._found.added if line.origin is None or not self._is_copied(line)}
        above: tuple[BookLine, str] | None = None
        for line in self._book.lines if added else ():
            row = comparer.new_ids.get(line.number, "")
            if line.number in added and line.continues and above:
                further = (None, comparer.values(line, line.texts))
                changes.setdefault(linked_row(self._draft, above[1]).id, Change()).actions.append(further)
                continue
            if line.number in added and row not in self._study.links:
                texts, start = self._book.texts(line), self._start(line, above[0] if above else None)
                over = linked_row(self._draft, above[1]).id if above else None
                new_row(self._draft, Link(id=row, effect=row, doubts=line.doubts), over, start)
                if over not in changes:
                    # The row above has these from the study, where another line may have changed them.
                    texts = {name: text for name, text in texts.items() if not _is_kept(name, start, line)}
                cells = comparer.values(line, texts)
                action = {name: cells.pop(name) for name in list(cells) if name in ACTION_FIELDS}
                changes[row], self._added[line.number] = Change(cells, "row", [(None, action)]), row
            above = (line, found) if (found := self._row_on(line)) else above
        return changes

    def _is_copied(self, line: BookLine) -> bool:
        return line.is_copy and self._comparer.ids[line.origin or 0][0] in self._comparer.entries

    def _start(self, line: BookLine, above: BookLine | None) -> Start:
        return start_of(self._book.texts(line), self._book.texts(above)) if above else "item"

    def _report_unplaced(self) -> None:
        """Name the cells of new rows that show far-off records, where those say something else."""
        far = [
            (line, place)
            for line in self._found.added
            for place, column in enumerate(self._book.columns)
            if line.number in self._added and line.cells[place] and column.is_far
        ]
        if far:
            context = Context(Worksheet(self._study), self._shown)
            entries = {entry.link.id: entry for entry in context.worksheet.entries}
            for line, at in far:
                now = cell_value(context, self._book.columns[at].definition, entries[self._added[line.number]], None)
                if checksum(now) != checksum(line.cells[at]):
                    self._found.ignored.append(self._book.address(line, at))


def _is_kept(field: str, start: Start, line: BookLine) -> bool:
    """Whether a new row's cell only repeats a detail of a record that it shares with the row above."""
    is_higher = field in FIELDS and LEVELS.index(FIELDS[field].level) < NAMING.index(start)
    return is_higher and field in line.carried
