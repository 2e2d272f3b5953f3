"""Making the elements, functions and failures that rows speak of, once each."""

import re
from collections import defaultdict
from collections.abc import Iterable
from itertools import count

from msgspec.structs import replace

from fmeakit.importer.proof.stated_figures import count_in
from fmeakit.model import Element, Failure, Function, Link, Scenario, Study
from fmeakit.model.record import Number
from fmeakit.model.records import Role
from fmeakit.worksheet.line import EXACT, PART, Row
from fmeakit.worksheet.values.marks import listed, number_in

_RATED_EFFECT = re.compile(r"\((?:S\s*=\s*)?(\d\d?)\)\W*$")


class Structure:
    """Fills a new study directly: what an import builds is sound by construction, and edits would be slow."""

    def __init__(self, study: Study, salt: str) -> None:
        """`salt` comes from the file, so that studies of different files share no id and can be matched by ids."""
        self.study, self._salt = study, salt
        self.positions = count(1)
        self._places: dict[tuple[str, ...], tuple[str | None, str | None]] = {}
        self._ids: dict[tuple[object, ...], str] = {}
        self._causes: defaultdict[tuple[str, str | None], dict[str, str]] = defaultdict(dict)

    def new_id(self, prefix: str) -> tuple[str, int]:
        position = next(self.positions)
        return f"{prefix}{position}-{self._salt}", position

    def place(self, row: Row) -> tuple[str | None, str | None]:
        """The element and the function that a row belongs to."""
        key = (row.higher_item, row.item_code, row.item, row.function, row.requirement)
        if (place := self._places.get(key)) is None:
            element = self.higher_element(row)
            element = self._element(row.item or row.item_code, element, row.item_code) or element
            if element and (row.part_type or row.quantity):
                own = self.study.elements[element]
                self.study.elements[element] = replace(
                    own, part_type=str(row.part_type), quantity=count_in(row.quantity) or 1
                )
            place = self._places[key] = element, self._function(row.function, element, row.requirement)
        return place

    def higher_element(self, row: Row) -> str | None:
        element = None
        for name in row.higher_item.split(PART):
            element = self._element(name, element) or element
        return element

    def scenario(self, name: str) -> str:
        if (found := self._ids.get(("scenario", name))) is None:
            found, position = self.new_id("s")
            self._ids["scenario", name] = found
            self.study.scenarios[found] = Scenario(id=found, position=position, name=str(name))
        return found

    def mode(self, row: Row, table: str) -> str:
        """Rows of one table with the same item, function and wording are one mode, wherever they stand."""
        element, function = self.place(row)
        # With no cause to carry them, other figures under the same words make another mode.
        figures = None if row.cause else row.share + row.rate + row.mode_rate + row.probability
        key = (table, element, function, row.mode or row.effect or row.line, figures or None)
        if (found := self._ids.get(key)) is None:
            found, position = self.new_id("m")
            self._ids[key] = found
            self.study.failures[found] = Failure(
                id=found,
                position=position,
                text=str(row.mode),
                element=element,
                function=function,
                limit=number_in(row.limit),
            )
        return found

    def cause(self, row: Row, mode: str) -> str:
        """The same words under two modes are the same event only if they name the same lower element."""
        element = function = None
        if row.lower_item or row.lower_function:
            element = self._element(row.lower_item, self.place(row)[0])
            function = self._function(row.lower_function, element)
        known = self._causes[element or mode, function]
        if (found := known.get(row.cause)) is None:
            found, position = self.new_id("c")
            known[row.cause] = found
            self.study.failures[found] = Failure(
                id=found, position=position, text=str(row.cause), role="cause", element=element, function=function
            )
        return found

    def effects(self, row: Row, severities: list[Number | None]) -> dict[str, Number | None]:
        """The effects nearest to the mode, each with the S it reaches.

        `severities` has the row's one S, or one for each effect in its list.
        An effect that is rated in two ways becomes two records, so each row keeps what its author wrote.
        """
        levels: list[tuple[Role, str]] = [
            ("effect", row.effect),
            ("next-effect", row.next_effect),
            ("local-effect", row.local_effect),
        ]
        element = function = None
        if row.higher_function or row.lower_item:
            element = self.higher_element(row)
            function = self._function(row.higher_function, element)
        above: dict[str, Number | None] = {}
        for role, cell in levels:
            texts = effect_texts(cell)
            if not texts:
                continue
            if not above:
                rated = severities if len(severities) == len(texts) else _own_ratings(texts, severities)
                above = {
                    self._effect((role, text, s, element, function), text, role, s, element, function): s
                    for text, s in zip(texts, rated, strict=True)
                }
                continue
            nearer = [self._effect((role, text, *above), text, role) for text in texts]
            for cause in nearer:
                self.lead_to(cause, above, None)
            above = dict.fromkeys(nearer, self.study.criteria.s.worst_of(above.values()))
        return above

    def lead_to(self, cause: str, effects: Iterable[str], scenario: str | None) -> None:
        for effect in effects:
            if (key := (cause, effect, scenario)) not in self._ids:
                found, position = self.new_id("l")
                self._ids[key] = found
                self.study.links[found] = Link(
                    id=found, position=position, cause=cause, effect=effect, scenario=scenario
                )

    def _element(self, name: str, parent: str | None, code: str = "") -> str | None:
        key = ("element", name, parent, code)
        if name and key not in self._ids:
            self._ids[key], position = self.new_id("e")
            self.study.elements[self._ids[key]] = Element(
                id=self._ids[key], position=position, name=str(name), parent=parent, code=str(code)
            )
        return self._ids.get(key)

    def _function(self, name: str, element: str | None, requirement: str = "") -> str | None:
        key = ("function", name, element, requirement)
        if (name or requirement) and key not in self._ids:
            self._ids[key], position = self.new_id("f")
            self.study.functions[self._ids[key]] = Function(
                id=self._ids[key], position=position, name=str(name), element=element, requirement=str(requirement)
            )
        return self._ids.get(key)

    def _effect(
        self,
        key: tuple[object, ...],
        text: str,
        role: Role,
        s: Number | None = None,
        element: str | None = None,
        function: str | None = None,
    ) -> str:
        if (found := self._ids.get(key)) is None:
            found, position = self.new_id("x")
            self._ids[key] = found
            self.study.failures[found] = Failure(
                id=found, position=position, text=str(text), role=role, s=s, element=element, function=function
            )
        return found


def effect_texts(cell: str) -> list[str]:
    if cell.startswith(EXACT):
        return [line.strip() for line in cell[1:].split("\n") if line.strip()]
    return [text for part in cell.split(PART) if part.strip("-–— ") for text in listed(part)]


def _own_ratings(texts: list[str], severities: list[Number | None]) -> list[Number | None]:
    """With one S for several effects, only those that carry a figure, as in "Rework (4)", are rated singly."""
    marks = [_RATED_EFFECT.search(text) for text in texts]
    ratings: list[Number | None] = [int(mark[1]) if mark else None for mark in marks]
    return (
        ratings
        if all(marks) and severities[0] is not None and all(1 <= (s or 0) <= 10 for s in ratings)
        else [None] * len(texts)
    )
