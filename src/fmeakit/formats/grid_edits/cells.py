"""Typing in a grid's cells. As in a spreadsheet, only the cells that were typed in change."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Annotated, cast

import msgspec

from fmeakit.errors import EditError
from fmeakit.formats.grid_edits.rows import existing_row, linked_row
from fmeakit.formats.round_trip.draft import Draft
from fmeakit.formats.round_trip.effects import EffectLinker, reword_effects, settle_severities
from fmeakit.formats.round_trip.fields import OF_ACTION, REVISED, set_action_fields, set_row_fields
from fmeakit.formats.round_trip.regrouping import Changes, Regrouper
from fmeakit.formats.round_trip.values import BadValueError, parse
from fmeakit.i18n import _
from fmeakit.methods.entry import Entry
from fmeakit.methods.excerpt import excerpt, failures_of, links_from, modes_showing
from fmeakit.methods.worksheet import Traits
from fmeakit.model import Ratings
from fmeakit.model.record import Id, Number
from fmeakit.views.cells import CELLS, EFFECT_FIELDS, field_title
from fmeakit.views.context import CellValue, Context
from fmeakit.views.forms import FormColumn
from fmeakit.views.grid.columns import column_named, described, text_in
from fmeakit.views.grid.page import context_for

# What a cell of Excel holds, so that any study can be exported whole.
LONGEST_CELL = 32_767

_PLACES = ("item", "function", "mode", "cause")


class SetCell(msgspec.Struct, frozen=True, tag="cell", tag_field="edit", forbid_unknown_fields=True):
    """Type `text` in a cell. `was` is what the cell showed.

    With `group`, the rows that share the cell change with it: an item, function or mode is renamed, and any other
    field changes on the mode's rows that have the same effects and show the same text.
    """

    row: Id
    field: str
    text: Annotated[str, msgspec.Meta(max_length=LONGEST_CELL)]
    was: str | None = None
    group: bool = False


class CellEditor:
    def __init__(self, draft: Draft, columns: list[FormColumn], traits: Traits, variant: str | None) -> None:
        self._draft, self._study = draft, draft.study
        self._columns, self._traits, self._variant = columns, traits, variant

    def shown(self, edits: Sequence[SetCell]) -> list[str]:
        """What these cells show now."""
        context, entries = self._look({existing_row(self._study, edit.row)[0] for edit in edits})
        return [text_in(context, self._column(edit), self._entry(entries, edit)) for edit in edits]

    def records_of(self, edit: SetCell) -> list[str]:
        """The records that a cell's text can come from."""
        entry = self._entry(self._look({existing_row(self._study, edit.row)[0]})[1], edit)
        effects = [each.id for each in entry.effects]
        holders: dict[str, Sequence[str | None]] = {
            "item": [entry.element],
            "function": [entry.mode.function],
            "mode": [],
            "effect": effects,
        }
        holders |= {"row": [entry.link.cause, *effects], "action": [each.id for each in entry.actions]}
        level = described(self._column(edit)).level
        return [each for each in (entry.link.id, entry.mode.id, *holders[level]) if each]

    def apply(self, edits: Sequence[SetCell]) -> None:
        context, entries = self._look({existing_row(self._study, edit.row)[0] for edit in edits})
        of_mode: defaultdict[str, list[Entry]] = defaultdict(list)
        for entry in entries.values():
            of_mode[entry.mode.id].append(entry)
        changes: Changes = defaultdict(dict)
        modes: set[str] = set()
        for edit in edits:
            column, entry = self._column(edit), self._entry(entries, edit)
            before = text_in(context, column, entry)
            if edit.text == before:
                continue
            value = self._value(edit, column, entry)
            if self._renamed(edit, entry, value):
                continue
            modes |= {entry.mode.id, *self._sharing(edit.field, entry)}
            for each in of_mode[entry.mode.id] if edit.group else [entry]:
                is_alike = each.effects == entry.effects or edit.field in _PLACES
                if is_alike and text_in(context, column, each) == before:
                    changes[linked_row(self._draft, each.link.id).id][edit.field] = value
        if changes:
            self._change(changes, modes)

    def _look(self, modes: set[str]) -> tuple[Context, dict[str, Entry]]:
        worksheet = excerpt(self._study, modes, self._traits, self._variant)
        return context_for(worksheet, self._columns), {entry.link.id: entry for entry in worksheet.entries}

    def _entry(self, entries: dict[str, Entry], edit: SetCell) -> Entry:
        if entry := entries.get(existing_row(self._study, edit.row)[1]):
            return entry
        raise EditError(_("The row “{id}” belongs to another round or alternative. Edit it there.").format(id=edit.row))

    def _column(self, edit: SetCell) -> FormColumn:
        column = column_named(edit.field, self._columns, self._study.criteria)
        if column is None or not described(column).editable:
            message = _("“{field}” cannot be typed in: it is computed, shows another record, or is no field.")
            raise EditError(message.format(field=field_title(edit.field)))
        return column

    def _value(self, edit: SetCell, column: FormColumn, entry: Entry) -> CellValue:
        text = edit.text.replace("\r\n", "\n").strip()
        if edit.field in OF_ACTION and len(entry.actions) > 1:
            raise EditError(_("This row has several actions. Edit each of them by itself."))
        is_shared = edit.field in EFFECT_FIELDS or (edit.field in _PLACES[:3] and not edit.group)
        if self._variant and is_shared:
            raise EditError(_("A round shares its modes and effects with the initial design. Change them in the net."))
        try:
            return parse(edit.field, text, self._study.criteria, column.scale) if edit.field in CELLS else text
        except BadValueError as error:
            raise EditError(f"{described(column).title}: {error}") from None

    def _renamed(self, edit: SetCell, entry: Entry, value: CellValue) -> bool:
        """A cause that is a lower mode is renamed too, since replacing it would cut the net."""
        holders = {"item": entry.element, "function": entry.mode.function, "mode": entry.mode.id} if edit.group else {}
        if entry.cause and entry.cause.role == "mode":
            holders["cause"] = entry.cause.id
        if not (value and (holder := holders.get(edit.field))):
            return False
        self._draft.set(holder, "text" if holder in self._study.failures else "name", value)
        return True

    def _sharing(self, field: str, entry: Entry) -> Iterator[str]:
        """The other modes that show the record in this cell: it is reworded only if all their rows agree."""
        if holder := {"item": entry.element, "function": entry.mode.function}.get(field):
            yield from failures_of(self._study, holder)
        elif field == "cause" and entry.cause:
            yield from (link.effect for link in links_from(self._study, entry.cause.id))
        elif field in EFFECT_FIELDS:
            yield from (mode for effect in entry.effects for mode in modes_showing(self._study, effect.id))

    def _change(self, changes: Changes, modes: set[str]) -> None:
        draft = self._draft
        context, entries = self._look(modes)
        severities = {row: cast(Number | None, fields["s"]) for row, fields in changes.items() if "s" in fields}
        if any(not fields.keys().isdisjoint((*_PLACES, *EFFECT_FIELDS)) for fields in changes.values()):
            for row in self._regroup(changes, context, entries):
                if (s := entries[row].written_s) is not None:
                    severities.setdefault(row, s)
        for row, fields in changes.items():
            self._set_own_fields(entries[row], fields)
        if self._variant:
            for row, s in severities.items():
                draft.set(row, "s", s)
        elif severities and settle_severities(draft, severities, {self._study.links[row].effect for row in severities}):
            raise EditError(_("This row takes its S from an effect that other rows share, so S cannot be blank."))

    def _regroup(self, changes: Changes, context: Context, entries: dict[str, Entry]) -> list[str]:
        """Returns the rows whose effects are now other records."""
        reword_effects(self._draft, context, changes)
        moved = Regrouper(self._draft, entries).apply(changes)
        relinked = [row for row, fields in changes.items() if row in moved or fields.keys() & EFFECT_FIELDS]
        if relinked:
            linker = EffectLinker(self._draft, context)
            for row in relinked:
                linker.want(row, entries[row], changes[row])
            linker.apply()
        return relinked

    def _set_own_fields(self, entry: Entry, fields: dict[str, CellValue]) -> None:
        draft, row = self._draft, entry.link.id
        expecting = [each for each in entry.actions if each.expected and each.status != "rejected"]
        if fields.keys() & REVISED and entry.link.revised is None and expecting:
            # The cells show what the actions expect, and those not typed in must go on showing it.
            offered = {name for name in REVISED if any(getattr(each.expected, name[-1]) for each in expecting)}
            fields = {name: getattr(entry.revised, name[-1], None) for name in offered} | fields
            if len(expecting) == 1 and expecting[0].links == (row,):
                s, o, d = (cast(Number | None, fields.pop(name, None)) for name in REVISED)
                draft.set(expecting[0].id, "expected", None if s is o is d is None else Ratings(s=s, o=o, d=d))
        if homeless := set_row_fields(draft, row, fields):
            message = _("“{field}” has nothing to belong to on this row. Fill in the item, function or class first.")
            raise EditError(message.format(field=field_title(homeless[0])))
        if of_action := {name: value for name, value in fields.items() if name in OF_ACTION}:
            set_action_fields(draft, row, entry.actions[0].id if entry.actions else None, of_action)
