"""Budgets of failure probability or unavailability, and how estimates compare with them (GOST R 27.303 E.7, F.5)."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial

import msgspec

from fmeakit.errors import FmeaError
from fmeakit.i18n import _
from fmeakit.methods.entry import Entry, Figures
from fmeakit.methods.guard import require, settled
from fmeakit.methods.rates.quantify import STEPS_IN_PASSING, capped_sum, outcomes
from fmeakit.methods.trees.diagram import TooHardError
from fmeakit.methods.trees.solver import Solver
from fmeakit.methods.trees.tree import Tree
from fmeakit.methods.worksheet import Worksheet
from fmeakit.model import Budget, Element, Study
from fmeakit.model.neighbours import Holders
from fmeakit.model.study import in_order

_CONTRIBUTORS = 5


class Contributor(msgspec.Struct, frozen=True):
    mode: str
    estimate: float


class Allocation(msgspec.Struct, frozen=True):
    """One budget of one element: for the severity rank `s`, or in all.

    `shared_out` is the sum of the budgets just below it. `unquantified` counts modes missing from the estimate.
    """

    element: str
    item: str
    measure: str
    s: int | None
    budget: float
    shared_out: float
    estimate: float
    exceeded: bool
    unquantified: int
    contributors: list[Contributor]


def unavailability(mtbf: float, mttr: float) -> float:
    """MTTR / (MTBF + MTTR)."""
    require("MTBF", mtbf)
    require("MTTR", mttr)
    return mttr / (mtbf + mttr) if mttr else 0.0


def share_out(budget: float, weights: Sequence[float]) -> list[float]:
    """Divide a budget in proportion to weights, such as parts counts."""
    for value in (budget, *weights):
        require(_("A budget or weight"), value)
    if not (total := math.fsum(weights)):
        raise FmeaError(_("At least one weight must be above 0."))
    return [settled(budget * weight / total) for weight in weights]


def allocations(worksheet: Worksheet) -> list[Allocation]:
    """Compare every budget with the sum of all that lies under it: parts that each pass may fail together."""
    study = worksheet.study
    budgets = {element.id: element.budget for element in in_order(study.elements.values()) if element.budget}
    if not budgets:
        return []
    budgeted = Holders(study, budgets)
    rows: defaultdict[str, list[Entry]] = defaultdict(list)
    for entry in worksheet.entries:
        # A row rolled up from lower modes would count them twice.
        if not (entry.cause and entry.cause.role == "mode") or (entry.figures and entry.figures.own):
            for element_id in budgeted.of(entry.element):
                rows[element_id].append(entry)
    below: defaultdict[str, list[Budget]] = defaultdict(list)
    for element_id, budget in budgets.items():
        parent = budgeted.nearest(study.elements[element_id].parent)
        if parent and budgets[parent].measure == budget.measure:
            below[parent].append(budget)

    found = []
    for element_id, budget in budgets.items():
        lines: list[tuple[int | None, float]] = [] if budget.total is None else [(None, budget.total)]
        lines += sorted(budget.by_severity.items(), key=lambda line: -study.criteria.s.upright(line[0]))
        for s, allowed in lines:
            shares = [(each.total if s is None else each.by_severity.get(s)) or 0 for each in below[element_id]]
            shared_out = max(math.fsum(shares), math.fsum(budget.by_severity.values()) if s is None else 0)
            parts, lacking = _estimates(
                study, budget, [entry for entry in rows[element_id] if s is None or entry.risk.s in (s, None)], s
            )
            estimate = settled(math.fsum(part.estimate for part in parts))
            if parts and (exact := _through_gates(worksheet, element_id, budget, s)):
                estimate, parts = exact
            name = study.elements[element_id].name
            found.append(
                Allocation(
                    element_id,
                    name,
                    budget.measure,
                    s,
                    allowed,
                    settled(shared_out),
                    estimate,
                    estimate > allowed,
                    lacking,
                    parts[:_CONTRIBUTORS],
                )
            )
    return found


def _estimates(study: Study, budget: Budget, entries: list[Entry], s: int | None) -> tuple[list[Contributor], int]:
    def value(entry: Entry, figures: Figures) -> float | None:
        if s is not None and entry.risk.s is None:
            return None
        if budget.measure == "probability":
            return figures.probability
        return _unavailable(study, entry.element, figures, 1)

    known = [entry for entry in entries if entry.figures and value(entry, entry.figures) is not None]
    parts = []
    for group in outcomes(known):
        first = group[0][0]
        estimate = capped_sum(group, partial(value, first))
        parts.append(Contributor(": ".join(filter(None, (first.item, first.mode.text))), settled(estimate)))
    lacking = {entry.mode.id for entry in entries} - {entry.mode.id for entry in known}
    return sorted(parts, key=lambda part: -part.estimate), len(lacking)


def _unavailable(study: Study, element: str | None, figures: Figures, weight: float) -> float | None:
    repair = next((each.repair_hours for each in _lineage(study, element) if each.repair_hours is not None), None)
    if figures.rate is None or repair is None:
        return None
    return unavailability(1 / rate, repair) if (rate := figures.rate * figures.beta * weight) else 0


def _through_gates(
    worksheet: Worksheet, element: str, budget: Budget, s: int | None
) -> tuple[float, list[Contributor]] | None:
    """Where an element holds redundancy, the exact chance that a failure gets out of it."""
    study, quantifier = worksheet.study, worksheet.quantifier
    if not (quantifier and quantifier.solver):
        return None
    tree, solver = quantifier.solver.tree, quantifier.solver

    def down(figures: Figures, weight: float) -> float | None:
        owner = study.element_of(study.failures[figures.basis])
        return _unavailable(study, owner.id if owner else element, figures, weight)

    holder = Holders(study, {element})
    modes = {entry.mode.id for entry in worksheet.entries if holder.nearest(entry.element)}
    exits = [each for each in _exits(tree, modes) if s in (None, worksheet.net().severity(each))]
    top = tree.any_of(exits)
    if not tree.is_gated(top):
        return None
    solver = solver if budget.measure == "probability" else Solver(tree, STEPS_IN_PASSING, down)
    try:
        estimate, shares = solver.probability(top), solver.shares(top)
    except TooHardError:
        quantifier.is_unsolved = True
        return None
    parts = [Contributor(tree.name(key), settled((own or 0) * slope)) for key, (own, slope) in shares.items()]
    return settled(estimate), sorted(parts, key=lambda part: -part.estimate)


def _exits(tree: Tree, modes: set[str]) -> list[str]:
    """An element's last failures: among its modes, and the effects that its modes alone decide."""
    failures, inside, queue = tree.study.failures, set(modes), list(modes)
    outsiders: dict[str, set[str | None]] = {}
    for failure in queue:
        for link in tree.out_of.get(failure, ()):
            if link.effect not in outsiders:
                outsiders[link.effect] = {each.cause for each in tree.into[link.effect]} - {None}
            waiting = outsiders[link.effect]
            waiting.discard(failure)
            if (
                not waiting
                and link.effect not in inside
                and (failures[link.effect].role != "mode" or not tree.study.element_of(failures[link.effect]))
            ):
                inside.add(link.effect)
                queue.append(link.effect)
    return sorted(
        each
        for each in inside
        if not (ways := tree.out_of.get(each)) or any(link.effect not in inside for link in ways)
    )


def _lineage(study: Study, element_id: str | None) -> Iterator[Element]:
    while element_id:
        yield study.elements[element_id]
        element_id = study.elements[element_id].parent
