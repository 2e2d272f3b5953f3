"""One column under consideration: what its header offers, weighed against what its cells hold."""

import re
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, pairwise
from typing import Literal

from fmeakit.importer.columns.compound import without_denominator
from fmeakit.importer.options import LETTERS, ROMAN
from fmeakit.importer.tables.finding import Header, Table
from fmeakit.importer.tables.headers import SURE
from fmeakit.model.criteria import FACTORS
from fmeakit.model.record import Number
from fmeakit.model.wording import says_nothing
from fmeakit.worksheet.fields import IMPORTED
from fmeakit.worksheet.values.marks import (
    before_and_after,
    grade_of,
    is_ditto,
    is_failed_formula,
    is_plain_number,
    number_in,
    ranks_in,
    stacked_numbers,
    symbol_in,
)
from fmeakit.worksheet.values.vocabulary import meanings_of

STAGED = (*FACTORS, "rpn", "ap")
REVISED = "revised_"

# Figures other than the three ratings. A probability and a limit are told by what stands beside them.
MEASURED = [
    name
    for name, field in IMPORTED.items()
    if field.holder and field.kind.look not in ("text", "short")
    if name.removeprefix(REVISED) not in (*FACTORS, "probability", "limit")
]

_SAMPLE = 300
_MAY_BE_NUMBERS = {"id", "item_code", "item", "due", "done_on", "limit", "characteristic", "other", "requirement"}
_CODE = re.compile(r"[^\W\d]{0,4}(?:[-_. ][^\W\d]{1,4})?[-_. ]?\d[\d.-]*")

Content = Literal["empty", "numbers", "grades", "flags", "short", "text"]


@dataclass(eq=False)
class Candidate:
    """`after` marks a column for ratings after action. `holds` is the field it has been given, and `by` says how."""

    header: Header
    cells: list[str]
    scores: dict[str, float]
    after: bool = False
    holds: str | None = None
    by: Literal["header", "content", "option"] = "header"

    @property
    def index(self) -> int:
        return self.header.index

    @cached_property
    def numbers(self) -> list[Number | None]:
        return [number_in(_first_figure(cell)) for cell in self.cells]

    @cached_property
    def content(self) -> Content:
        cells = [cell for cell in self.cells if not (says_nothing(cell) or is_ditto(cell) or is_failed_formula(cell))]
        if not cells:
            return "empty"
        figures = sum(is_plain_number(_first_figure(cell).rstrip("% ")) for cell in cells)
        if 2 * figures >= len(cells):
            return "numbers"
        if sum(map(len, cells)) > 80 * len(cells):
            return "text"
        if 2 * (figures + sum(map(_is_graded, cells))) >= len(cells):
            return "grades"
        if all(len(cell) < 6 and meanings_of("classes", cell) & {"yes", "no"} for cell in cells):
            return "flags"
        return "short" if sum(map(len, cells)) <= 25 * len(cells) else "text"

    @cached_property
    def is_codes(self) -> bool:
        return any(self.cells) and all(_CODE.fullmatch(cell) for cell in self.cells if cell)

    @cached_property
    def is_classes(self) -> bool:
        """Whether the cells say "safe", "dangerous" and the like."""
        meanings = [meanings_of("classes", cell) - {"yes", "no"} for cell in self.cells if cell]
        return 3 * sum(map(bool, meanings)) >= 2 * len(meanings) > 0

    @property
    def is_wording(self) -> bool:
        return self.content in ("short", "text") and not self.is_codes

    @cached_property
    def steadiness(self) -> int:
        """How often a cell repeats the one above. Severity does so most, being shared by a mode's causes."""
        return sum(cell in ("", above) for above, cell in pairwise(self.cells))

    def score(self, name: str) -> float:
        """How well the header names a field, given what the column holds."""
        score = self.scores.get(name, 0)
        if not score or name == "ap":
            return score
        if name in FACTORS:
            if self.content == "short":
                twin = "detection_control" in self.scores or "effect" in self.scores
                return score * 0.5 if score >= 0.9 and not twin else 0
            # Among several experts' columns, the agreed one.
            score += 0.2 * ("total" in meanings_of("words", self.header.text))
            return score * {"numbers": 1.3, "grades": 1.1, "empty": 1}.get(self.content, 0)
        if name in MEASURED:
            filled = [cell for cell in self.cells if not (says_nothing(cell) or is_ditto(cell))]
            numeric = 2 * sum(bool(re.match(r"[-+−.,$€£]?\d", cell)) for cell in filled) >= len(filled)
            return score * numeric * (1.5 if name.endswith("_s") else 1)
        if name in ("safety_related", "classification"):
            return score * (self.content in ("flags", "empty") or self.is_classes)
        if name == "probability":
            return 0
        if name == "rpn":
            return score if self.content in ("numbers", "empty") or (score >= SURE and any(self.numbers)) else 0
        if self.content == "flags" or (self.content == "numbers" and name not in _MAY_BE_NUMBERS):
            return 0
        return score * 0.7 if name == "mode" and self.is_codes else score


def candidates(table: Table) -> list[Candidate]:
    body = (table.grid.rows[at] for at in range(table.body, table.end))
    rows = list(islice((row for row in body if len(row) - row.count("") > 1), _SAMPLE))
    # Legends and signatures are sparser than the data, and would blur what the columns hold.
    fullest = max((len(row) - row.count("") for row in rows), default=0)
    sample = [row for row in rows if 2 * (len(row) - row.count("")) > fullest]
    found = [
        Candidate(header, without_denominator([row[header.index] for row in sample]), dict(header.reading.scores))
        for header in table.headers
    ]
    _disown_side_legends(found, rows)
    return found


def _disown_side_legends(found: list[Candidate], rows: list[list[str]]) -> None:
    """Beyond an empty column, a block that counts down the ranks of a scale is a legend and no part of the rows."""
    blocks: list[list[Candidate]] = [[]]
    for each in found:
        if each.header.text or any(each.cells):
            blocks[-1].append(each)
        else:
            blocks.append([])
    for block in [block for block in blocks if block][1:]:
        columns = ([row[each.index] for row in rows[:10] if row[each.index]] for each in block)
        counts = any(ranks_in(cells) or cells[:4] == ["10", "9", "8", "7"] for cells in columns)
        if counts and not any(each.header.reading.best in ("mode", "rpn", "cause") for each in block):
            for each in block:
                each.holds = "other"


def _first_figure(cell: str) -> str:
    return (stacked_numbers(cell) or before_and_after(cell) or [cell])[0]


def _is_graded(cell: str) -> bool:
    if symbol_in(cell) in (*ROMAN, *LETTERS) or grade_of(cell) is not None:
        return True
    if number_in(cell) is None:
        return False
    return bool(re.match(r"\d\d?\s*[-–—(]", cell)) or any(
        grade_of(part) is not None for part in re.split(r"[-–—\d()]+", cell)
    )
