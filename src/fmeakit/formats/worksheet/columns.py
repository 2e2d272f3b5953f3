"""The third stage of import: which column holds what, from its header and its contents."""

import re
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice, permutations
from typing import Literal

from fmeakit.formats.worksheet import products
from fmeakit.formats.worksheet.headers import SURE, read_header
from fmeakit.formats.worksheet.options import LETTERS, ROMAN
from fmeakit.formats.worksheet.tables import CHAIN, Header, Table
from fmeakit.formats.worksheet.values import (
    grade_of,
    is_ditto,
    is_failed_formula,
    is_plain_number,
    number_in,
    stacked_numbers,
    symbol_in,
)
from fmeakit.formats.worksheet.vocabulary import vocabulary
from fmeakit.formats.worksheet.words import TO_LATIN
from fmeakit.model import Column, Doubt
from fmeakit.model.criteria import FACTORS
from fmeakit.model.record import Number
from fmeakit.model.source import column_letters
from fmeakit.model.wording import says_nothing

STAGED = (*FACTORS, "rpn", "ap")
REPEATABLE = ("higher_item", "effect", "action")
REVISED = "revised_"

_SAMPLE = 300
_THRESHOLD = 0.33
_MAY_BE_NUMBERS = {"id", "item_code", "item", "due", "done_on", "limit", "characteristic", "other", "requirement"}

Content = Literal["empty", "numbers", "grades", "short", "text"]


@dataclass(eq=False)
class Candidate:
    header: Header
    cells: list[str]
    scores: dict[str, float]
    after: bool = False
    holds: str | None = None
    by: Literal["header", "content", "option"] = "header"

    @cached_property
    def numbers(self) -> list[Number | None]:
        return [number_in((stacked_numbers(cell) or [cell])[0]) for cell in self.cells]

    @cached_property
    def content(self) -> Content:
        cells = [cell for cell in self.cells if not (says_nothing(cell) or is_ditto(cell) or is_failed_formula(cell))]
        if not cells:
            return "empty"
        figures = sum(is_plain_number(cell.rstrip("% ")) or bool(stacked_numbers(cell)) for cell in cells)
        if 2 * figures >= len(cells):
            return "numbers"
        if 2 * (figures + sum(map(_is_graded, cells))) >= len(cells):
            return "grades"
        return "short" if sum(map(len, cells)) <= 25 * len(cells) else "text"

    def score(self, name: str) -> float:
        """How well the header names a field, given what the column holds."""
        score = self.scores.get(name, 0)
        if name in FACTORS:
            if self.content == "short":
                twin = "detection_control" in self.scores or "effect" in self.scores
                return score * 0.5 if score >= 0.9 and not twin else 0
            return score * {"numbers": 1.3, "grades": 1.1, "empty": 1}.get(self.content, 0)
        if name == "rpn":
            return score if self.content in ("numbers", "empty") or (score >= SURE and any(self.numbers)) else 0
        if name == "ap":
            return score
        return 0 if self.content == "numbers" and name not in _MAY_BE_NUMBERS else score


def _is_graded(cell: str) -> bool:
    if symbol_in(cell) in (*ROMAN, *LETTERS) or grade_of(cell) is not None:
        return True
    return number_in(cell) is not None and any(grade_of(part) is not None for part in re.split(r"[-–—\d()]+", cell))


@dataclass
class Layout:
    """Every column that has a header or contents, and the field it was given."""

    columns: list[Column]
    headers: dict[str, Header]
    doubts: list[Doubt] = field(default_factory=list)

    def indexes(self, name: str) -> list[int]:
        return [column.index for column in self.columns if column.field == name]

    def title(self, name: str) -> str:
        """What to call a field's cell when it has to be kept as a custom field."""
        column = next((column for column in self.columns if column.field == name), None)
        return self.names[column.index] if column else name

    @cached_property
    def names(self) -> dict[int, str]:
        """Each column's header, with its letter where the header is missing or shared."""
        uses = Counter(column.header for column in self.columns)
        return {
            column.index: column.header
            if column.header and uses[column.header] == 1
            else f"{column.header} [{column_letters(column.index)}]".strip()
            for column in self.columns
        }

    @cached_property
    def fields(self) -> set[str]:
        return {column.field for column in self.columns if column.field}

    @property
    def is_worksheet(self) -> bool:
        ratings = len(self.fields & {"s", "o", "d"})
        if "mode" in self.fields:
            chosen = any(column.by == "option" for column in self.columns)
            return bool(chosen or ratings or self.fields & {*CHAIN, "action"} or len(self.fields - {"id"}) > 2)
        return ratings >= 2 and bool(self.fields & CHAIN)


def read_layout(table: Table, chosen: dict[str, int | None]) -> Layout:
    """`chosen` holds the user's own choices: a column for a field, or None for a field to leave unread."""
    return _Assignment(table, chosen).layout()


class _Assignment:
    def __init__(self, table: Table, chosen: dict[str, int | None]) -> None:
        self.table = table
        self.chosen = chosen
        self.doubts: list[Doubt] = []
        body = (table.grid.rows[at] for at in range(table.body, table.end))
        sample = list(islice((row for row in body if len(row) - row.count("") > 1), _SAMPLE))
        # Legends and signatures are sparser than the data, and would blur what the columns hold.
        fullest = max((len(row) - row.count("") for row in sample), default=0)
        sample = [row for row in sample if 2 * (len(row) - row.count("")) >= fullest]
        self.all = [
            Candidate(header, [row[header.index] for row in sample], dict(header.reading.scores))
            for header in table.headers
        ]

    def layout(self) -> Layout:
        for name, index in self.chosen.items():
            if index is not None:
                self.all[index].holds, self.all[index].by = name, "option"
        self._read_letters()
        self._mark_after_action()
        self._assign_by_header()
        for stage in ("", REVISED):
            self._assign_by_product(stage)
        for stage in ("", REVISED):
            self._drop_unproven_rpn(stage)
        self._fill_essentials()
        self._note_rivals()
        rows = self.table.grid.rows[self.table.body : self.table.end]
        columns = [
            Column(index=index, header=_display(each.header), field=each.holds, by=each.by)
            for index, each in enumerate(self.all)
            if each.holds or each.header.text or any(row[index] for row in rows)
        ]
        return Layout(columns, {each.holds: each.header for each in self.all if each.holds}, self.doubts)

    def _holder(self, name: str) -> Candidate | None:
        return next((each for each in self.all if each.holds == name), None)

    def _read_letters(self) -> None:
        """One letter means different things by language, so take the alphabet that explains most of them."""
        lettered = [each for each in self.all if each.header.reading.letter and _may_be_lettered(each)]

        def fields(alphabet: dict[str, str]) -> list[str | None]:
            return [_letter_field(each.header.reading.letter, alphabet) for each in lettered]

        def merit(alphabet: dict[str, str]) -> tuple[int, int, bool]:
            names = fields(alphabet)
            agreeing = sum(name in each.scores for name, each in zip(names, lettered, strict=True) if name)
            return len(set(names) - {None}), agreeing, "d" in alphabet["d"]

        for each, name in zip(lettered, fields(max(vocabulary().alphabets, key=merit)), strict=True):
            if name and not any(each.scores.get(other, 0) >= SURE for other in STAGED if other != name):
                score = 0.5 if name == "rpn" or each.header.reading.unknown > 1 else 0.85
                each.scores[name] = each.scores[name] + 0.1 if each.scores.get(name, 0) > score else score

    def _mark_after_action(self) -> None:
        under_caption = []
        for each in self.all:
            markers = each.header.reading.markers
            each.after = "after" in markers and "before" not in markers
            captions = [read_header(caption) for caption in each.header.captions]
            if "before" not in markers and any(
                "before" not in caption.markers
                and ("after" in caption.markers or caption.best in ("action", "action_taken"))
                for caption in captions
            ):
                under_caption.append(each)
        # A caption such as "Results" over the only ratings of a full worksheet does not mean "after action".
        rated_elsewhere = any(
            each not in under_caption and each.score("s") + each.score("o") >= SURE for each in self.all
        )
        if rated_elsewhere or not any(each.header.reading.best in CHAIN for each in self.all):
            for each in under_caption:
                each.after = True

    def _assign_by_header(self) -> None:
        offers = [(each.score(name), name, each) for each in self.all for name in each.scores]
        for score, name, each in sorted(offers, key=lambda offer: -round(offer[0], 2)):
            if score < _THRESHOLD or each.holds or name not in each.scores:
                continue
            if name in STAGED and each.after:
                name = REVISED + name
            if name == "other" or (
                name not in self.chosen and (self._holder(name) is None or self._may_repeat(name, each, score))
            ):
                each.holds = name
            elif score >= SURE:
                # A second "Cause" is no better as a mode or an item.
                each.scores = {name.removeprefix(REVISED): each.scores[name.removeprefix(REVISED)]}
        for each in self.all:
            each.holds = None if each.holds == "other" else each.holds
        self._assign_repeats()

    def _may_repeat(self, name: str, each: Candidate, score: float) -> bool:
        return name in REPEATABLE and score >= 0.8 and each.content != "grades" and not self._is_spare_half(each)

    def _is_spare_half(self, each: Candidate) -> bool:
        """One of several columns under a single merged header, of which another has been taken."""
        return any(other.holds and other.header.origin == each.header.origin for other in self.all)

    def _assign_repeats(self) -> None:
        """A second run of the same rating headers, with nothing to mark it, holds the ratings after action."""
        runs = {}
        for name in STAGED:
            holder = self._holder(name)
            if (
                holder
                and holder.by == "header"
                and REVISED + name not in self.chosen
                and not self._holder(REVISED + name)
            ):
                alike = [
                    each
                    for each in self.all
                    if each is holder
                    or (
                        not each.holds
                        and not each.after
                        and each.score(name) >= min(0.8, holder.scores[name])
                        and not self._is_spare_half(each)
                    )
                ]
                if len(alike) > 1:
                    runs[name] = alike
        firsts = [runs[name][0] if name in runs else self._holder(name) for name in FACTORS]
        last_initial = max((each.header.index for each in firsts if each), default=-1)
        runs = {name: run for name, run in runs.items() if run[1].header.index > last_initial}
        action = self._holder("action") or self._holder("action_taken")
        for name, run in runs.items():
            past_action = action and run[0].header.index < action.header.index < run[1].header.index
            rated_again = any(self._holder(REVISED + factor) for factor in FACTORS)
            if (past_action or len(runs.keys() & FACTORS) > 1) if name in FACTORS else rated_again:
                for each in run:
                    each.holds = None
                run[0].holds, run[1].holds = name, REVISED + name

    def _factors(self, stage: str) -> list[Candidate]:
        """The columns that this stage's RPN is the product of. A rating with no new column stays as it was."""
        return [each for name in FACTORS if (each := self._holder(stage + name) or self._holder(name))]

    def _proven(self, stage: str, result: Candidate | None) -> bool:
        factors = self._factors(stage)
        if result is None or len(factors) < 2 or not any((each.holds or "").startswith(stage) for each in factors):
            return False
        return products.holds([each.numbers for each in factors], result.numbers)

    def _assign_by_product(self, stage: str) -> None:
        if self._proven(stage, self._holder(stage + "rpn")):
            return
        own = [stage + name for name in (*FACTORS, "rpn")]
        other_stage = "" if stage else REVISED
        other_rpn = self._holder(other_stage + "rpn")
        free = {
            each.header.index: each
            for each in self.all
            if each.content == "numbers" and (each.holds in (None, "id", *own) or (each.by == "header" and each.score(each.holds.removeprefix(REVISED)) < SURE))
        }  # fmt: skip
        results = {index: each for index, each in free.items() if each.by != "option" or each.holds == own[3]}
        if other_rpn and other_rpn.by == "header" and not self._proven(other_stage, other_rpn):
            results[other_rpn.header.index] = other_rpn
        found = products.find_products(
            {index: each.numbers for index, each in free.items() if not (each.after and not stage)},
            {index: each.numbers for index, each in results.items()},
        )
        plans = [
            (product, order)
            for product in found
            for order in permutations(product.factors)
            if self._respects_choices(own, (*order, product.result))
            and (
                product.hits > 1
                or sum(bool(self.all[i].score(name)) for i, name in zip(order, FACTORS, strict=True)) > 1
            )
        ]
        if plans:
            product, order = max(plans, key=lambda plan: self._merit(*plan))
            self._adopt(own, (*order, product.result))
        elif own[3] not in self.chosen:
            proven = [
                each
                for each in results.values()
                if "rpn" in each.scores and each.holds not in own[:3] and self._proven(stage, each)
            ]
            if proven and not ((holder := self._holder(own[3])) and holder.score("rpn") >= SURE):
                self._give(own[3], proven[0])

    def _respects_choices(self, names: list[str], indexes: tuple[int, ...]) -> bool:
        return all(self.chosen.get(name, index) == index for name, index in zip(names, indexes, strict=True))

    def _merit(self, product: products.Product, order: tuple[int, ...]) -> tuple[float, ...]:
        named = sum(self.all[index].score(name) for index, name in zip(order, FACTORS, strict=True))
        return round(named, 2), product.hits, -max(*order, product.result), -order[0], -order[1]

    def _adopt(self, names: list[str], indexes: tuple[int, ...]) -> None:
        unnamed = [
            name for name, index in zip(names[:3], indexes, strict=False)
            if self.all[index].by != "option" and not self.all[index].score(name.removeprefix(REVISED))
        ]  # fmt: skip
        for name, index in zip(names, indexes, strict=True):
            self._give(name, self.all[index])
        # One unnamed factor follows by elimination. Between two or three, only custom decides.
        if len(unnamed) > 1:
            self.doubts += [self._doubt("column-by-position", name) for name in unnamed]

    def _give(self, name: str, each: Candidate) -> None:
        if each.holds != name:
            if holder := self._holder(name):
                holder.holds = None
            each.holds = name
            each.by = "header" if each.scores.get(name.removeprefix(REVISED), 0) >= SURE else "content"

    def _drop_unproven_rpn(self, stage: str) -> None:
        """A column called "Risk" or "Criticality" may be any formula, and an RPN with no ratings cannot be checked."""
        each = self._holder(stage + "rpn")
        if each and each.by != "option":
            vague = each.score("rpn") < SURE and each.content != "empty" and not self._proven(stage, each)
            if vague or len(self._factors(stage)) < 2:
                each.holds = None

    def _fill_essentials(self) -> None:
        for name, spare in (("cause", "mechanism"), ("item", "higher_item"), ("item", "item_code")):
            holders = [each for each in self.all if each.holds == spare and each.by == "header"]
            if holders and name not in self.chosen and not self._holder(name):
                holders[-1].holds = name
        if self._holder("mode") or "mode" in self.chosen:
            return
        texts = [each for each in self.all if each.content in ("short", "text") and each.by != "option"]
        if named := [each for each in texts if "mode" in each.scores and each.holds in (None, "item", "function")]:
            max(named, key=lambda each: each.scores["mode"]).holds = "mode"
        elif len(factors := self._factors("")) > 1:
            self._place_texts(
                [each for each in texts if each.holds is None] or [each for each in texts if each.holds == "item"],
                factors,
            )

    def _place_texts(self, texts: list[Candidate], factors: list[Candidate]) -> None:
        """With headers in an unknown language, fall back on the usual order: mode, effect, S, cause, O."""
        s, o = factors[0].header.index, factors[1].header.index
        before = [each for each in texts if each.header.index < s]
        between = [each for each in texts if s < each.header.index < o]
        guesses = {}
        if between and len(before) > 1 and not self._holder("effect") and not self._holder("cause"):
            guesses = {"mode": before[-2], "effect": before[-1], "cause": between[-1]}
        elif before or texts:
            wordy = [
                each for each in before or texts if not all(re.fullmatch(r"\S*\d", cell) for cell in each.cells if cell)
            ]
            choices = wordy or before or texts
            named_chain = self._holder("effect") or self._holder("cause")
            guesses = {"mode": choices[-1] if named_chain else choices[max(0, len(choices) - 3)]}
        for name, each in guesses.items():
            if name not in self.chosen:
                each.holds, each.by = name, "content"
                self.doubts.append(self._doubt("column-by-position", name))

    def _note_rivals(self) -> None:
        for name in FACTORS:
            holder = self._holder(name)
            if holder and holder.by != "option" and not self._proven("", self._holder("rpn")):
                for each in self.all:
                    rival = (
                        not each.holds
                        and not each.after
                        and each.content == "numbers"
                        and each.scores.get(name, 0) >= SURE
                    )
                    if rival:
                        self.doubts.append(self._doubt("column-rival", name, other=column_letters(each.header.index)))

    def _doubt(self, kind: str, name: str, **details: str) -> Doubt:
        return Doubt(kind=kind, field=name, line=self.table.line(self.table.anchor), details=details)


def _may_be_lettered(each: Candidate) -> bool:
    reading = each.header.reading
    if each.content == "empty":
        return not reading.unknown and (set(reading.scores) <= {*STAGED, "detection_control"} or bool(reading.markers))
    return each.content in ("numbers", "grades") or (each.content == "short" and reading.is_bare_letter)


def _letter_field(letter: str, alphabet: dict[str, str]) -> str | None:
    return next((name for name, own in alphabet.items() if letter.translate(TO_LATIN) in own.translate(TO_LATIN)), None)


def _display(header: Header) -> str:
    lines = header.text.split("\n")
    return "".join(lines) if all(len(line) <= 1 for line in lines) else " ".join(header.text.split())
