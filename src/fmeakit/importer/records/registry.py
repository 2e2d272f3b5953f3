"""Making the elements, functions and failures that rows speak of, once each."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import combinations, count

from fmeakit.model import Element, Failure, Function, Link, Scenario, Study
from fmeakit.model.record import Number
from fmeakit.model.records import Role
from fmeakit.worksheet.line import Line
from fmeakit.worksheet.placing.rules import Cells, attributes
from fmeakit.worksheet.values.marks import PART, effect_texts, own_ratings


class Registry:
    """Fills a new study directly: what an import builds is sound by construction, and edits would be slow."""

    def __init__(self, study: Study, salt: str) -> None:
        """`salt` comes from the file, so that studies of different files share no id and can be matched by ids."""
        self.study, self._salt = study, salt
        self.positions = count(1)
        self._places: dict[tuple[object, ...], tuple[str | None, str | None]] = {}
        self._ids: dict[tuple[object, ...], str] = {}
        self._causes: defaultdict[tuple[str, str | None], dict[str, str]] = defaultdict(dict)

    def new_id(self, prefix: str) -> tuple[str, int]:
        position = next(self.positions)
        return f"{prefix}{position}-{self._salt}", position

    def place(self, row: Line, details: Cells) -> tuple[str | None, str | None]:
        """The element and the function that a row belongs to. `details` are the values of its cells about them."""
        key = (
            (row.higher_item, row.item, row.function, *details.items())
            if details
            else (row.higher_item, row.item, row.function)
        )
        if (place := self._places.get(key)) is None:
            element = self.higher_element(row)
            element = self._element(row.item or row.item_code, element, attributes(Element, details)) or element
            place = self._places[key] = element, self._function(row.function, element, attributes(Function, details))
        return place

    def mode(self, row: Line, table: str, details: Cells) -> str:
        """Rows of one table with the same item, function and wording are one mode, wherever they stand."""
        element, function = self.place(row, details)
        # With no cause to carry them, other figures under the same words make another mode.
        figures = None if row.cause else row.share + row.rate + row.mode_rate + row.probability
        figures = figures + row.classification if figures and not row.scenario else figures
        key = (table, element, function, row.mode or row.effect or row.line, figures or None)
        own = attributes(Failure, details) if details else details
        if (found := self._fitting(key, own)) is None:
            found, position = self._named(key, "m", own)
            self.study.failures[found] = Failure(
                id=found, position=position, text=str(row.mode), element=element, function=function, **own
            )
        return found

    def higher_element(self, row: Line) -> str | None:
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

    def cause(self, row: Line, mode: str) -> str:
        """The same words under two modes are the same event only if they name the same lower element."""
        element = function = None
        if row.lower_item or row.lower_function:
            element = self._element(row.lower_item, self.study.failures[mode].element)
            function = self._function(row.lower_function, element)
        known = self._causes[element or mode, function]
        if (found := known.get(row.cause)) is None:
            found, position = self.new_id("c")
            known[row.cause] = found
            self.study.failures[found] = Failure(
                id=found, position=position, text=str(row.cause), role="cause", element=element, function=function
            )
        return found

    def effects(self, row: Line, severities: list[Number | None]) -> dict[str, Number | None]:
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
                rated = severities if len(severities) == len(texts) else own_ratings(texts, severities[0])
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

    def _element(self, name: str, parent: str | None, details: Cells | None = None) -> str | None:
        key, own = ("element", name, parent), details or {}
        if (found := self._fitting(key, own)) is None and name:
            found, position = self._named(key, "e", own)
            self.study.elements[found] = Element(id=found, position=position, name=str(name), parent=parent, **own)
        return found

    def _function(self, name: str, element: str | None, details: Cells | None = None) -> str | None:
        key, own = ("function", name, element), details or {}
        if (found := self._fitting(key, own)) is None and (name or own):
            found, position = self._named(key, "f", own)
            self.study.functions[found] = Function(id=found, position=position, name=str(name), element=element, **own)
        return found

    def _fitting(self, key: tuple[object, ...], details: Cells) -> str | None:
        """The first record of this name that has these details. A blank one says nothing against it."""
        return self._ids.get((key, *details.items()) if details else key)

    def _named(self, key: tuple[object, ...], prefix: str, details: Cells) -> tuple[str, int]:
        found, position = self.new_id(prefix)
        self._ids.setdefault(key, found)
        for size in range(1, len(details) + 1) if details else ():
            for some in combinations(details.items(), size):
                self._ids.setdefault((key, *some), found)
        return found, position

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
