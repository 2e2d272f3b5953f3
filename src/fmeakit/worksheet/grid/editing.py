"""Typing in a grid's cells. As in a spreadsheet, only the cells that were typed in change."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Annotated, cast

import msgspec

from fmeakit.errors import EditError
from fmeakit.i18n import _
from fmeakit.methods.entry import Entry
from fmeakit.methods.excerpt import excerpt
from fmeakit.methods.worksheet import Traits
from fmeakit.model import Ratings
from fmeakit.model.neighbours import failures_of, links_from, links_into, modes_showing
from fmeakit.model.record import Id, Number
from fmeakit.model.wording import comparable
from fmeakit.worksheet.fields import CELLS, EFFECT_FIELDS, field_title
from fmeakit.worksheet.fields.context import CellValue, Context
from fmeakit.worksheet.forms.form import FormColumn
from fmeakit.worksheet.grid.columns import column_named, described, text_in
from fmeakit.worksheet.grid.inserting import existing_row, linked_row
from fmeakit.worksheet.grid.page import context_for
from fmeakit.worksheet.placing.details import OF_ACTION, REVISED, set_action_fields, set_row_fields, taking_on
from fmeakit.worksheet.placing.draft import Draft
from fmeakit.worksheet.placing.effects import EffectLinker, reword_effects, settle_severities
from fmeakit.worksheet.placing.regrouping import Changes, Regrouper
from fmeakit.worksheet.values.kinds import BadValueError, parse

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

    def means(self, edit: SetCell, text: str, shown: str) -> bool:
        """Whether a text says what the cell shows, perhaps in another spelling or language."""
        one, other = (list(filter(None, map(str.strip, each.splitlines()))) for each in (text, shown))
        if one == other or edit.field not in CELLS:
            return one == other
        try:
            a, b = (parse(edit.field, each.strip(), self._study.criteria) for each in (text, shown))
        except BadValueError:
            return False
        return math.isclose(a, b, rel_tol=1e-5) if isinstance(a, float) and isinstance(b, float) else a == b

    def is_stand_in(self, edit: SetCell) -> bool:
        """A rating after action that nobody gave shows the rating before."""
        entry = self._entry_alone(edit)
        offers = [entry.link.revised] if entry.link.revised else [each.expected for each in entry.actions]
        return edit.field in REVISED and all(getattr(offer, edit.field[-1], None) is None for offer in offers)

    def records_of(self, edit: SetCell) -> list[str]:
        """The records that a cell's text can come from."""
        entry = self._entry_alone(edit)
        effects, actions = [each.id for each in entry.effects], [each.id for each in entry.actions]
        effects += [link.id for link in links_from(self._study, entry.mode.id)]
        holders: dict[str, Sequence[str | None]] = {
            "item": [entry.element],
            "function": [entry.mode.function],
            "mode": [],
            "effect": effects,
        }
        holders |= {"row": [entry.link.cause, *effects, *actions], "action": actions}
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
            self._verify([edit for edit in edits if edit.text.strip() and edit.field not in EFFECT_FIELDS])

    def _verify(self, edits: Sequence[SetCell]) -> None:
        """Rows can share an action or a part's rate, and then cannot be given different values for it."""
        for edit, shown in zip(edits, self.shown(edits), strict=True):
            if not self.means(edit, edit.text, shown or ("1" if edit.field == "quantity" else "")):
                message = _(
                    "{field}: the cell would show “{shown}”, not “{text}”. "
                    "It is shared with another row that was given another value, or does not apply to this row."
                )
                raise EditError(message.format(field=described(self._column(edit)).title, shown=shown, text=edit.text))

    def _look(self, modes: set[str]) -> tuple[Context, dict[str, Entry]]:
        worksheet = excerpt(self._study, modes, self._traits, self._variant)
        return context_for(worksheet, self._columns), {entry.link.id: entry for entry in worksheet.entries}

    def _entry(self, entries: dict[str, Entry], edit: SetCell) -> Entry:
        if entry := entries.get(existing_row(self._study, edit.row)[1]):
            return entry
        raise EditError(_("The row “{id}” belongs to another round or alternative. Edit it there.").format(id=edit.row))

    def _entry_alone(self, edit: SetCell) -> Entry:
        return self._entry(self._look({existing_row(self._study, edit.row)[0]})[1], edit)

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
        if self._variant:
            self._require_own(edit, column, entry)
        try:
            return parse(edit.field, text, self._study.criteria, column.scale) if edit.field in CELLS else text
        except BadValueError as error:
            raise EditError(f"{described(column).title}: {error}") from None

    def _require_own(self, edit: SetCell, column: FormColumn, entry: Entry) -> None:
        """What is typed in a round must not rewrite the design before it."""
        if entry.link.variant != self._variant:
            raise EditError(
                _("This row is that of the earlier design. Rate it again in this round, and edit the copy.")
            )
        level, of_mode = described(column).level, links_into(self._study, entry.mode.id)
        is_shared = level in ("item", "function") and edit.field not in _PLACES
        if is_shared or (level not in ("row", "action") and any(link.variant != self._variant for link in of_mode)):
            raise EditError(_("The round shares this with the earlier design. Change it there, or add a new mode."))

    def _renamed(self, edit: SetCell, entry: Entry, value: CellValue) -> bool:
        """A cause that is a lower mode is renamed too, since replacing it would cut the net."""
        holders = {"item": entry.element, "function": entry.mode.function, "mode": entry.mode.id} if edit.group else {}
        if entry.cause and entry.cause.role == "mode":
            holders["cause"] = entry.cause.id
        if self._variant or not (value and (holder := holders.get(edit.field))):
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
        if not self._variant:
            reword_effects(self._draft, context, changes)
        moved = Regrouper(self._draft, entries, rewords=not self._variant).apply(changes)
        relinked = [row for row, fields in changes.items() if row in moved or fields.keys() & EFFECT_FIELDS]
        if relinked:
            linker = EffectLinker(self._draft, context)
            for row in relinked:
                linker.want(row, entries[row], changes[row])
            linker.apply()
        return relinked

    def _set_own_fields(self, entry: Entry, fields: dict[str, CellValue]) -> None:
        draft, row = self._draft, entry.link.id
        # What could not be read stays in view only until something is typed over it.
        cleared = {name for name, value in fields.items() if value is None}
        draft.set(row, "doubts", tuple(each for each in self._study.links[row].doubts if each.field not in cleared))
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
        design, feature = self._study.plan.design, comparable(str(fields.get("feature", "")))
        for each in design.characteristics if design and feature else ():
            if comparable(each.name) == feature:
                draft.do(
                    *taking_on(self._study.links[row], each, has_severity=entry.written_s is not None or "s" in fields)
                )
        if of_action := {name: value for name, value in fields.items() if name in OF_ACTION}:
            set_action_fields(draft, row, entry.actions[0].id if entry.actions else None, of_action)
