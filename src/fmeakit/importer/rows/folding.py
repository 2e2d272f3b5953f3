"""The fifth stage of import: from lines to worksheet rows. Blanks take what stands above, where that is meant."""

from math import prod

from fmeakit.importer.columns.layout import Layout
from fmeakit.model import Doubt
from fmeakit.worksheet.line import FIELDS, PART, Row
from fmeakit.worksheet.values.marks import is_failed_formula, is_plain_number, number_in

_CONTEXT = ("higher_item", "higher_function", "item_code", "item", "function", "requirement", "scenario")
_EFFECTS = ("local_effect", "next_effect", "effect")
_FIGURES = ("s", "o", "d", "rpn", "ap", "revised_s", "revised_o", "revised_d", "revised_rpn", "revised_ap")
_OF_THE_PART = ("part_type", "quantity", "hours", "safety_related")
_OF_THE_MODE = ("rate", "mode_rate", "factor", "share", "probability")
_OF_THE_OUTCOME = ("beta", "classification", "coverage", "latent_coverage", "equipment_s", "mitigated_s")
_ACTION = ("action", "owner", "due", "status", "action_taken", "done_on", "cost", "evidence")
_APPENDED = (
    "mechanism",
    "prevention",
    "detection_control",
    "controls",
    "compensation",
    "characteristic",
    "reason_not_to_act",
    "remarks",
)


def _own(cell: str) -> bool:
    """Typed in this very cell, not taken from above."""
    return type(cell) is str and cell != ""


class RowFolder:
    """Feed it a table's lines in order. `rows` are the worksheet rows; `outline` names items that have none yet."""

    def __init__(self, layout: Layout, section: str) -> None:
        self.rows: list[Row] = []
        self.outline: list[Row] = []
        self.stray: list[tuple[int, str]] = []
        self._present = [name for name in FIELDS if name in layout.fields]
        self._has_mode = "mode" in layout.fields
        self._factors = [name for name in ("s", "o", "d") if name in layout.fields]
        # Only columns left of the mode group the rows; to its right a blank is just a blank.
        edge = min(layout.indexes("mode") or layout.indexes("cause") or [0])
        groups = sorted((layout.indexes(name)[0], name) for name in _CONTEXT if name in layout.fields)
        self._context = [name for index, name in groups if index < edge]
        self._other_context = [name for index, name in groups if index > edge]
        self._section_field = next((name for name in ("item", "higher_item") if name not in layout.fields), None)
        self._section = section
        # With shares beside it, a rate is the part's, and is written once for all its modes.
        of_the_part = _OF_THE_PART + (("rate", "factor") if "share" in layout.fields else ())
        self._of_the_part = [name for name in of_the_part if name in layout.fields]
        self._measured = [name for name in (*_OF_THE_MODE, *_OF_THE_OUTCOME) if name in layout.fields]
        self._above = Row(0)
        self._last: Row | None = None

    def add_heading(self, line: int, text: str) -> None:
        self._section, self._last = text, None
        self.stray.append((line, text))

    def add(self, row: Row) -> None:
        if row.mode in ("", "0") and row.cause in ("", "0") and self._is_filler(row):
            return
        moved = self._inherit_context(row)
        last = None if moved else self._last
        if (
            last is None
            or _own(row.mode)
            or (row.mode and row.mode != last.mode)
            or (not self._has_mode and _own(row.effect) and _own(row.cause))
        ):
            self._start(row, last)
        elif self._completes(last, row):
            self._merge(last, row)
        elif self._is_new_row(row):
            self._continue_mode(last, row)
            self._keep(row)
        else:
            self._attach(last, row)

    def _is_filler(self, row: Row) -> bool:
        """A row that a template prepared and nobody used: it has only a number, defaults and idle formulas."""
        cells = [
            cell
            for name in self._present
            if name not in ("id", "ap", "revised_ap") and _own(cell := getattr(row, name))
        ]
        if cells:
            return all(cell in ("0", "-") or is_failed_formula(cell) for cell in cells) or (
                len(cells) > 2 and set(cells) <= {"0", "1"}
            )
        return False

    def _inherit_context(self, row: Row) -> bool:
        """Fill in the item and function, and say whether they differ from the row above."""
        above, moved = self._above, False
        for name in self._context:
            value, previous = getattr(row, name), getattr(above, name)
            if PART in value and not moved:
                value = _inherit_parts(value, previous)
                setattr(row, name, value)
            if value:
                moved = moved or value != previous
            elif not moved:
                setattr(row, name, previous)
        for name in () if moved or (self._other_context and row.item != above.item) else self._of_the_part:
            setattr(row, name, getattr(row, name) or getattr(above, name))
        if self._section and self._section_field:
            setattr(row, self._section_field, self._section)
        self._above = row
        return moved

    def _start(self, row: Row, last: Row | None) -> None:
        if (
            row.mode
            or row.cause
            or row.effect
            or row.local_effect
            or (row.s and row.o)
            or (row.share and row.classification)
        ):
            if last and row.mode == last.mode and not (row.s and row.effect):
                self._repeat_mode(last, row)
            self._keep(row)
            return
        self._last = None
        if any(getattr(row, name) for name in self._context):
            self.outline.append(row)
        self._set_aside(row, [name for name in self._present if name not in self._context])

    def _keep(self, row: Row) -> None:
        if self._last and row.rpn and not (row.s and row.o and row.d):
            self._inherit_if_rpn_agrees(self._last, row)
        self.rows.append(row)
        self._last = row

    def _is_new_row(self, row: Row) -> bool:
        if _own(row.cause) or _own(row.o) or _own(row.d) or (_own(row.rpn) and bool(number_in(row.rpn))):
            return True
        if any(_own(getattr(row, name)) for name in self._measured if name not in self._of_the_part):
            return True
        return _own(row.s) and not any(_own(getattr(row, name)) for name in _EFFECTS)

    def _repeat_mode(self, last: Row, row: Row) -> None:
        """The mode is written out again, but a blank effect beside it still means the one above."""
        if not any(getattr(row, name) for name in _EFFECTS) and any(getattr(last, name) for name in _EFFECTS):
            row.local_effect, row.next_effect, row.effect = last.local_effect, last.next_effect, last.effect
            row.s = row.s or last.s

    def _continue_mode(self, last: Row, row: Row) -> None:
        row.mode = last.mode
        latest = next((line for line in reversed(last.more) if line.effect), last)
        new_effect = False
        for name in _EFFECTS:
            value = getattr(row, name)
            new_effect = new_effect or (bool(value) and value != getattr(latest, name))
            if not value and not new_effect:
                setattr(row, name, getattr(latest, name))
        for name in ("lower_item", "lower_function", *self._other_context):
            setattr(row, name, getattr(row, name) or getattr(last, name))
        # Figures are the mode's, unless this line starts to give its own.
        restated = any(_own(getattr(row, name)) for name in ("share", "mode_rate", "probability", "classification"))
        for name in self._measured:
            if name in _OF_THE_MODE or not (restated or new_effect):
                setattr(row, name, getattr(row, name) or getattr(last, name))
        if not row.cause:
            row.cause, row.o = last.cause, row.o or last.o
        if not row.s and not new_effect:
            row.s = latest.s or last.s
        elif not row.s and row.o and number_in(last.s) is not None and not self._inherit_if_rpn_agrees(last, row):
            row.s = last.s
            row.doubts += (Doubt(kind="as-above", field="s", read_as=number_in(last.s), details={"text": last.s}),)

    def _inherit_if_rpn_agrees(self, last: Row, row: Row) -> bool:
        """Where merges were lost on the way to CSV, the row's own RPN shows that its blanks mean "as above"."""
        texts = [getattr(row, name) or getattr(last, name) for name in self._factors]
        numbers = [number_in(text) or 0 for text in texts]
        if not all(numbers) or prod(numbers) != number_in(row.rpn):
            return False
        for name, text in zip(self._factors, texts, strict=True):
            setattr(row, name, text)
        return True

    def _completes(self, last: Row, row: Row) -> bool:
        """Whether a line only fills gaps in the one above, as when a mode's first cause stands a line below it."""
        given = [name for name in ("cause", "o", "d", "s", *_EFFECTS, *self._measured) if _own(getattr(row, name))]
        if not given or any(getattr(last, name) for name in given) or last.doubts:
            return False
        return not ("cause" in given and (last.o or last.d))

    def _merge(self, last: Row, row: Row) -> None:
        if _own(row.o) or not last.o:
            last.line = row.line
        for name in self._present:
            if name not in _ACTION and not getattr(last, name):
                setattr(last, name, getattr(row, name))
                setattr(row, name, "")
        self._attach(last, row)

    def _attach(self, last: Row, row: Row) -> None:
        """A line with no cause or rating of its own adds to the row above."""
        if not any(
            _own(getattr(row, name)) for name in self._present if name not in (*self._context, "id", *_FIGURES[3:5])
        ) and (row.line > max(line.line for line in (last, *last.more[-1:])) + 1 or _own(row.id)):
            self._set_aside(row, ["id"])
            return
        for name in _APPENDED:
            if _own(text := getattr(row, name)):
                setattr(last, name, f"{getattr(last, name)}\n{text}".lstrip())
        for name, text in row.custom.items():
            if _own(text):
                last.custom[name] = f"{last.custom.get(name, '')}\n{text}".lstrip()
        for name in _FIGURES[5:]:
            if _own(text := getattr(row, name)) and text != "0":
                # A later line of ratings after action is a later round. The earlier one is kept in view.
                if getattr(last, name):
                    last.custom[f"{name} [{last.line}]"] = getattr(last, name)
                setattr(last, name, text)
        for name in (*_EFFECTS, "action", "action_taken"):
            if not _own(getattr(row, name)):
                setattr(row, name, "")
        last.more += (row,)

    def _set_aside(self, row: Row, names: list[str]) -> None:
        cells = [cell for cell in (*(getattr(row, name) for name in names), *row.custom.values()) if _own(cell)]
        texts = [cell for cell in cells if not is_plain_number(cell) and not is_failed_formula(cell)]
        # A lone phrase in the column of row numbers heads a section; a lone code is an unused row.
        if texts == [row.id] and sum(map(str.isalpha, row.id)) > 5:
            self.add_heading(row.line, row.id)
        elif texts and texts != [row.id]:
            self.stray.append((row.line, " ".join(texts)))


def _inherit_parts(value: str, previous: str) -> str:
    """In a path written over several columns, leading blanks repeat the path above."""
    parts = value.split(PART)
    for at, earlier in enumerate(previous.split(PART)):
        if parts[at]:
            break
        parts[at] = earlier
    return PART.join(parts)
