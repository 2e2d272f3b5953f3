"""Edits to cells that several rows share: items, functions, modes and causes.

If every row that shows a record gives it the same new wording, the record is reworded. Otherwise the changed rows
move to another record, so that the rest stay as their cells show.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from typing import Any

from msgspec.structs import replace

from fmeakit.methods.entry import Entry
from fmeakit.model import Element, Failure, Function, Link
from fmeakit.worksheet.fields import PATH
from fmeakit.worksheet.fields.context import CellValue
from fmeakit.worksheet.placing.draft import Draft

Changes = dict[str, dict[str, CellValue]]

_OF_ELEMENT = ("code", "part_type", "quantity", "rate", "repair_hours")


class Regrouper:
    def __init__(self, draft: Draft, entries: dict[str, Entry], *, rewords: bool = True) -> None:
        self._rewords = rewords
        self._draft, self._study, self._entries = draft, draft.study, entries
        self._elements: dict[str, str] = {}

    def apply(self, changes: Changes) -> set[str]:
        """Returns the rows that went to another mode, whose effects must go with them."""
        moved: Changes = defaultdict(dict)
        holders: dict[str, Callable[[Entry], str | None]] = {
            "item": lambda entry: entry.element,
            "function": lambda entry: entry.mode.function,
            "mode": lambda entry: entry.mode.id,
            "cause": lambda entry: entry.link.cause,
        }
        for field, holder in holders.items():
            for record, text, rows in self._groups(changes, field, holder):
                if record and text:
                    self._draft.set(record, "name" if field in ("item", "function") else "text", text)
                for row in () if record and text else rows:
                    moved[row][field] = text
        self._elements = {element.name: element.id for element in reversed(self._study.elements.values())}
        rows_of_mode: defaultdict[str, list[str]] = defaultdict(list)
        for row, entry in self._entries.items():
            rows_of_mode[entry.mode.id].append(row)
        left = set()
        for row, fields in moved.items():
            if "cause" in fields:
                self._replace_cause(row, str(fields["cause"]))
            if (place := _place(fields)) and self._move(
                row,
                place,
                all(_place(moved.get(each, {})) == place for each in rows_of_mode[self._entries[row].mode.id]),
            ):
                left.add(row)
        return left

    def mode_for(self, fields: dict[str, CellValue], near: Failure | None, model: Failure | None = None) -> str:
        """The mode with this wording at this place, made if need be. What the sheet does not show is as at `near`.

        With a `model`, the records that are made take the figures that the row showed.
        """
        element, function = self._locate(fields, near, inherit=model is not None)
        text = str(fields.get("mode", near.text if near else "") or "")
        holder = function or element
        for each in self._draft.referrers(holder) if holder else [near, *self._study.failures.values()]:
            owner = self._study.element_of(each) if isinstance(each, Failure) else None
            if isinstance(each, Failure) and (each.role, each.text, each.function, owner.id if owner else None) == (
                "mode",
                text,
                function,
                element,
            ):
                return each.id
        new = Failure(
            id=self._draft.fresh_id("mode", text, element, function), text=text, element=element, function=function
        )
        return self._draft.add(
            replace(model, id=new.id, position=None, text=text, element=element, function=function) if model else new
        )

    def cause_for(self, text: str, link: Link | None) -> str | None:
        old = self._study.failures.get(link.cause or "") if link else None
        if not text or (old and old.text == text):
            return old.id if old and text else None
        element = old.element if old and old.role != "mode" else None
        return self._draft.add(
            Failure(id=self._draft.fresh_id("cause", text), text=text, role="cause", element=element)
        )

    def place_cause(self, cause: str, mode: str, fields: dict[str, CellValue]) -> None:
        """Put a new row's cause on the lower-level item and function that the row names."""
        above = self._study.element_of(self._study.failures[mode])
        name, function = fields.get("lower_item"), fields.get("lower_function")
        element = self._element(str(name), above.id if above else None) if name else None
        if element:
            self._draft.set(cause, "element", element)
        if function:
            self._draft.set(cause, "function", self._function(str(function), element))

    def _groups(
        self, changes: Changes, field: str, holder: Callable[[Entry], str | None]
    ) -> Iterator[tuple[str | None, str, list[str]]]:
        """Each new wording with its rows, and their record if they are all the rows that show it."""
        wanted: defaultdict[tuple[str | None, str], list[str]] = defaultdict(list)
        for row, fields in changes.items():
            if field in fields:
                wanted[holder(self._entries[row]), str(fields[field] or "")].append(row)
        users = Counter(map(holder, self._entries.values())) if wanted else Counter()
        for (record, text), rows in wanted.items():
            yield record if self._rewords and len(rows) == users[record] else None, text, rows

    def _locate(
        self, fields: dict[str, CellValue], near: Failure | None, *, inherit: bool
    ) -> tuple[str | None, str | None]:
        study = self._study
        element = study.element_of(near) if near else None
        function = study.functions.get(near.function or "") if near else None
        item = str(fields.get("item", element.name if element else "") or "")
        element_id = element.id if element and element.name == item else self._elements.get(item) if item else None
        if item and element_id is None:
            parent = self._path(fields.get("higher_item")) or (element.parent if element else None)
            shown = {name: getattr(element, name) for name in _OF_ELEMENT} if element and inherit else {}
            element_id = self._element(item, parent, **shown)
        name = fields.get("function", function.name if function else None)
        if function and (function.name, function.element) == (name or "", element_id):
            return element_id, function.id
        if not name:
            return element_id, None
        requirement = function.requirement if function and inherit else ""
        return element_id, self._function(str(name), element_id, requirement)

    def _path(self, path: CellValue) -> str | None:
        parent = None
        for name in str(path).split(PATH) if path else ():
            parent = self._element(name, parent)
        return parent

    def _element(self, name: str, parent: str | None, **details: Any) -> str:
        if name not in self._elements:
            new = Element(id=self._draft.fresh_id("item", name), name=name, parent=parent, **details)
            self._elements[name] = self._draft.add(new)
        return self._elements[name]

    def _function(self, name: str, element: str | None, requirement: str = "") -> str:
        for each in self._draft.referrers(element) if element else self._study.functions.values():
            if isinstance(each, Function) and (each.name, each.element) == (name, element):
                return each.id
        new = self._draft.fresh_id("function", name, element)
        return self._draft.add(Function(id=new, name=name, element=element, requirement=requirement))

    def _move(self, row: str, place: dict[str, CellValue], whole: bool) -> bool:
        mode = self._study.failures[self._study.links[row].effect]
        if whole:
            element, function = self._locate(place, mode, inherit=True)
            for field, value in (("element", element), ("function", function), ("text", place.get("mode", mode.text))):
                self._draft.set(mode.id, field, value)
            return False
        self._draft.set(row, "effect", self.mode_for(place, mode, mode))
        return True

    def _replace_cause(self, row: str, text: str) -> None:
        link = self._study.links[row]
        self._draft.set(row, "cause", self.cause_for(text, link))
        if link.cause and self._study.failures[link.cause].role == "cause":
            self._draft.sweep(link.cause)


def _place(fields: dict[str, CellValue]) -> dict[str, CellValue]:
    return {name: value for name, value in fields.items() if name != "cause"}
