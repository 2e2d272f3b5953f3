"""Blank cells that mean "as above", whether a table is imported, pasted or added to an exported workbook."""

from collections.abc import Sequence
from math import prod

from fmeakit.model import Doubt
from fmeakit.model.criteria import FACTORS
from fmeakit.worksheet.fields import ACTION_FIELDS, CUSTOM, EFFECT_FIELDS, FIELDS, IMPORTED, REVISED_FIELDS
from fmeakit.worksheet.line import Line
from fmeakit.worksheet.values.marks import PART, Above, is_ditto, number_in

CONTEXT = ("higher_item", "higher_function", "item_code", "item", "function", "requirement", "scenario")


def is_own(cell: str) -> bool:
    """Typed in this very cell, not taken from above."""
    return type(cell) is str and cell != ""


class Carrier:
    """Takes the lines of one table in order. `fields` are its columns from left to right."""

    def __init__(self, fields: Sequence[str], *, has_shares: bool) -> None:
        fields = list(dict.fromkeys(fields))
        self._factors = [name for name in FACTORS if name in fields]
        # Only columns left of the mode group the rows; to its right a blank is just a blank.
        edge = next((fields.index(name) for name in ("mode", "cause") if name in fields), 0)
        self.context = [name for name in fields[:edge] if name in CONTEXT]
        self._other_context = [name for name in fields[edge:] if name in CONTEXT]
        carried = {name: FIELDS[name].carried for name in fields if name in IMPORTED and name not in (*CONTEXT, "mode")}
        # With shares beside it, a rate is the part's, and is written once for all its modes.
        of_part = ("rate", "factor") if has_shares else ()
        self.of_the_item = [name for name, by in carried.items() if by == "item" or name in of_part]
        self.of_the_mode = {name: by for name, by in carried.items() if by in ("mode", "outcome")}
        self._above = Line(0)
        self._last: Line | None = None

    def fill(self, texts: dict[str, str], *, is_whole: bool = False) -> tuple[dict[str, str], tuple[Doubt, ...]]:
        """A line that is one row, with its blanks filled in, and what that assumed. One that `is_whole` has none."""
        last, named = self._last, [name for name in texts if not name.startswith(CUSTOM) and name in IMPORTED]
        line = Line(0, **{name: texts[name] for name in named})
        for name in named if last and not is_whole else ():
            if is_ditto(texts[name]) and getattr(last, name):
                setattr(line, name, Above(getattr(last, name)))
        if is_whole or not any(texts.values()):
            self._above = line
        elif not self.inherit_context(line) and last:
            if line.mode and line.mode == last.mode:
                self.repeat_mode(last, line)
            elif not line.mode:
                self.continue_mode(last, line)
        if last and not is_whole:
            self.inherit_if_rpn_agrees(last, line)
        self._last = line
        return texts | {name: str(getattr(line, name)) for name in named}, line.doubts

    def only_adds_action(self, texts: dict[str, str]) -> bool:
        """Such a line is a further action of the row above, with any ratings after it."""
        own = [name for name, text in texts.items() if text and name in FIELDS and FIELDS[name].editable]
        is_of_action = all(name in ACTION_FIELDS or name in REVISED_FIELDS for name in own)
        return self._last is not None and is_of_action and any(name in ACTION_FIELDS for name in own)

    def inherit_context(self, line: Line) -> bool:
        """Fill in the item and function, and say whether they differ from the line above."""
        above, moved = self._above, False
        for name in self.context:
            value, previous = getattr(line, name), getattr(above, name)
            if PART in value and not moved:
                value = _inherit_parts(value, previous)
                setattr(line, name, value)
            if value:
                moved = moved or value != previous
            elif not moved:
                setattr(line, name, previous)
        if self.of_the_item and (line.item, line.item_code, line.higher_item) == (
            above.item,
            above.item_code,
            above.higher_item,
        ):
            for name in self.of_the_item if line.item or not moved else ():
                setattr(line, name, getattr(line, name) or getattr(above, name))
        self._above = line
        return moved

    def repeat_mode(self, last: Line, line: Line) -> None:
        """The mode is written out again, but a blank effect beside it still means the one above."""
        if not any(getattr(line, name) for name in EFFECT_FIELDS) and any(
            getattr(last, name) for name in EFFECT_FIELDS
        ):
            line.local_effect, line.next_effect, line.effect = last.local_effect, last.next_effect, last.effect
            line.s = line.s or last.s

    def continue_mode(self, last: Line, line: Line) -> None:
        line.mode = last.mode
        latest = next((each for each in reversed(last.more) if each.effect), last)
        new_effect = False
        for name in EFFECT_FIELDS:
            value = getattr(line, name)
            new_effect = new_effect or (bool(value) and value != getattr(latest, name))
            if not value and not new_effect:
                setattr(line, name, getattr(latest, name))
        for name in ("lower_item", "lower_function", *self._other_context):
            setattr(line, name, getattr(line, name) or getattr(last, name))
        # Figures are the mode's, unless this line starts to give its own.
        restated = any(map(is_own, (line.share, line.mode_rate, line.probability, line.classification)))
        for name, by in self.of_the_mode.items():
            if by == "mode" or not (restated or new_effect):
                setattr(line, name, getattr(line, name) or getattr(last, name))
        if not line.cause:
            line.cause, line.o = last.cause, line.o or last.o
        if not line.s and not new_effect:
            line.s = latest.s or last.s
        elif not line.s and line.o and number_in(last.s) is not None and not self.inherit_if_rpn_agrees(last, line):
            line.s = last.s
            line.doubts += (Doubt(kind="as-above", field="s", read_as=number_in(last.s), details={"text": last.s}),)

    def inherit_if_rpn_agrees(self, last: Line, line: Line) -> bool:
        """Where merges were lost on the way, the line's own RPN shows that its blank ratings mean "as above"."""
        texts = [getattr(line, name) or getattr(last, name) for name in self._factors]
        numbers = [number_in(text) or 0 for text in texts]
        if not all(numbers) or prod(numbers) != number_in(line.rpn):
            return False
        for name, text in zip(self._factors, texts, strict=True):
            setattr(line, name, text)
        return True


def _inherit_parts(value: str, previous: str) -> str:
    """In a path written over several columns, leading blanks repeat the path above."""
    parts = value.split(PART)
    for at, earlier in enumerate(previous.split(PART)):
        if parts[at]:
            break
        parts[at] = earlier
    return PART.join(parts)
