"""Confirming, correcting and completing the assignment of columns by what their cells hold."""

from itertools import permutations

from fmeakit.importer.columns import products
from fmeakit.importer.columns.assignment import Assignment
from fmeakit.importer.columns.candidate import REVISED, Candidate
from fmeakit.importer.columns.compound import packed_factors
from fmeakit.importer.tables.headers import SURE
from fmeakit.importer.weights import CLOSE
from fmeakit.model.criteria import FACTORS
from fmeakit.model.source import column_letters

_STAGES = ("", REVISED)


def assign(state: Assignment) -> None:
    for stage in _STAGES:
        _assign_by_product(state, stage)
    for stage in _STAGES:
        _drop_unproven_rpn(state, stage)
    if state.is_open("mode"):
        _find_mode(state)
    _note_rivals(state)


def _factors(state: Assignment, stage: str) -> list[Candidate]:
    """The columns that this stage's RPN is the product of. A rating with no new column stays as it was."""
    return [each for name in FACTORS if (each := state.holder(stage + name) or state.holder(name))]


def _support(state: Assignment, stage: str, result: Candidate | None) -> float:
    """The share of rows in which a column is the product of this stage's ratings."""
    factors = _factors(state, stage)
    if result is None or len(factors) < 2 or not any((each.holds or "").startswith(stage) for each in factors):
        return 0
    hits, tried = products.agreement([each.numbers for each in factors], result.numbers)
    return hits / tried if tried else 0


def _is_proven(state: Assignment, stage: str, result: Candidate | None) -> bool:
    return _support(state, stage, result) >= 0.5


def _assign_by_product(state: Assignment, stage: str) -> None:
    names = [stage + name for name in (*FACTORS, "rpn")]
    support = _support(state, stage, state.holder(names[3]))
    if support == 1:
        return
    free = [each for each in state.all if each.content == "numbers" and _may_move(each, names)]
    results = [each for each in free if each.by != "option" or each.holds == names[3]]
    other_stage = "" if stage else REVISED
    other_rpn = state.holder(other_stage + "rpn")
    if other_rpn and other_rpn.by == "header" and not _is_proven(state, other_stage, other_rpn):
        results.append(other_rpn)
    found = products.find_products(
        {each.index: each.numbers for each in free if stage or not each.after},
        {each.index: each.numbers for each in results},
    )
    plans = [
        (product, [state.all[index] for index in (*order, product.result)])
        for product in found
        # Columns that the headers name and the products mostly bear out yield only to a flawless rival.
        if support < 0.5 or product.share == 1
        for order in permutations(product.factors)
    ]
    plans = [(product, columns) for product, columns in plans if _is_credible(state, names, product, columns)]
    if plans:
        _adopt(state, names, max(plans, key=lambda plan: _merit(*plan))[1])
    elif support < 0.5 and names[3] not in state.chosen:
        holder = state.holder(names[3])
        named = (each for each in results if "rpn" in each.scores and each.holds not in names[:3])
        proven = next((each for each in named if _is_proven(state, stage, each)), None)
        if proven and not (holder and holder.score("rpn") >= SURE):
            _give(state, names[3], proven)


def _may_move(each: Candidate, names: list[str]) -> bool:
    if each.holds is None or each.holds in ("id", *names):
        return True
    return each.by == "header" and each.holds != "other" and each.score(each.holds.removeprefix(REVISED)) < SURE


def _is_credible(state: Assignment, names: list[str], product: products.Product, columns: list[Candidate]) -> bool:
    if any(state.chosen.get(name, each.index) != each.index for name, each in zip(names, columns, strict=True)):
        return False
    if sum(each.header.reading.best == "other" for each in columns) > 1:
        return False
    # One row can multiply by chance, so it needs the headers' support.
    return product.hits > 1 or sum(bool(each.score(name)) for name, each in zip(FACTORS, columns, strict=False)) > 1


def _merit(product: products.Product, columns: list[Candidate]) -> tuple[float, ...]:
    s, o, d, _result = columns
    named = s.score("s") + o.score("o") + d.score("d")
    is_steadiest = s.steadiness >= max(o.steadiness, d.steadiness) + 2
    return round(named, 2), product.hits, -max(each.index for each in columns), is_steadiest, -s.index, -o.index


def _adopt(state: Assignment, names: list[str], columns: list[Candidate]) -> None:
    unnamed = [
        name
        for name, factor, each in zip(names, FACTORS, columns, strict=False)
        if each.by != "option" and not each.score(factor)
    ]
    for name, each in zip(names, columns, strict=True):
        _give(state, name, each)
    # One unnamed factor follows by elimination. Between two or three, only custom decides.
    for name in unnamed if len(unnamed) > 1 else ():
        state.doubt("column-by-position", name)


def _give(state: Assignment, name: str, each: Candidate) -> None:
    if each.holds != name:
        if holder := state.holder(name):
            holder.holds = None
        each.holds = name
        each.by = "header" if each.scores.get(name.removeprefix(REVISED), 0) >= SURE else "content"


def _drop_unproven_rpn(state: Assignment, stage: str) -> None:
    """A column called "Risk" or "Criticality" may be any formula, and an RPN with no ratings cannot be checked."""
    each = state.holder(stage + "rpn")
    if each and each.by != "option":
        vague = each.score("rpn") < SURE and each.content != "empty" and not _is_proven(state, stage, each)
        # With no ratings at all, the written RPN is all there is to rank by.
        stands_alone = not stage and each.content == "numbers" and not _factors(state, stage)
        if vague or (
            len(_factors(state, stage)) < 2
            and not stands_alone
            and not any(packed_factors(other.header.text, other.cells) for other in state.all)
        ):
            each.holds = None


def _find_mode(state: Assignment) -> None:
    texts = [each for each in state.all if each.is_wording and each.by != "option"]
    if named := [each for each in texts if "mode" in each.scores and each.holds in (None, "item", "function")]:
        max(named, key=lambda each: each.scores["mode"]).holds = "mode"
        return
    factors = _factors(state, "")
    # Any table of three sizes and their product would pass, were it not for the wording that an FMEA has.
    if len(factors) < 2 or (len(texts) < 2 and any(each.by == "content" for each in factors)):
        return
    free = [each for each in texts if each.holds is None] or [each for each in texts if each.holds == "item"]
    for name, each in _usual_places(state, free, factors[0].index, factors[1].index).items():
        if name not in state.chosen:
            each.holds, each.by = name, "content"
            state.doubt("column-by-position", name)


def _usual_places(state: Assignment, texts: list[Candidate], s: int, o: int) -> dict[str, Candidate]:
    """Under unknown headers, fall back on the usual orders: mode, effect, then cause before or after S."""
    before = [each for each in texts if each.index < min(s, o)]
    between = [each for each in texts if s < each.index < o]
    if named := [each.index for name in ("effect", "cause") if (each := state.holder(name))]:
        left = [each for each in before if each.index < min(named)]
        return {"mode": (left or before or texts)[-1]} if texts else {}
    if between and len(before) > 1:
        return {"mode": before[-2], "effect": before[-1], "cause": between[-1]}
    if len(before) > 2:
        mode, effect, cause = before[1:4] if len(before) > 3 else before
        return {"mode": mode, "effect": effect, "cause": cause}
    return {"mode": (before or texts)[0]} if texts else {}


def _note_rivals(state: Assignment) -> None:
    if _is_proven(state, "", state.holder("rpn")):
        return
    for name in FACTORS:
        if (holder := state.holder(name)) and holder.by != "option":
            for each in state.all:
                is_close = each.scores.get(name, 0) >= SURE and each.score(name) >= CLOSE * holder.score(name)
                if not each.holds and not each.after and each.content == "numbers" and is_close:
                    state.doubt("column-rival", name, other=column_letters(each.index))
