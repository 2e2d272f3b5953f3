"""The actions that remove most RPN within a budget. Safety is never traded for cost (GOST R 27.303 E.6.1)."""

import math
from collections.abc import Iterator
from itertools import product
from typing import Any, NamedTuple

import msgspec

from fmeakit.errors import FmeaError
from fmeakit.i18n import _
from fmeakit.methods.entry import Entry
from fmeakit.methods.guard import require, settled
from fmeakit.methods.worksheet import Worksheet
from fmeakit.model import Action, Ratings
from fmeakit.model.study import in_order

SECONDS_ALLOWED = 60


class ChosenAction(msgspec.Struct, frozen=True):
    id: str
    text: str
    cost: float | None
    safety: bool


class Portfolio(msgspec.Struct, frozen=True):
    """`cost` passes the budget only when the safety actions alone do. `not_weighed` lack a cost or expected ratings."""

    budget: float
    cost: float
    rpn_before: float
    rpn_after: float
    chosen: list[ChosenAction]
    passed_over: list[ChosenAction]
    not_weighed: list[ChosenAction]


class _Row(NamedTuple):
    entry: Entry
    offers: dict[str, Ratings]


def best_portfolio(worksheet: Worksheet, budget: float) -> Portfolio:
    """An exact optimum; of equally good sets, the cheapest. Several actions on one row give each rating its best."""
    require(_("The budget"), budget)
    if worksheet.judge.rule.method not in ("rpn", "arpn", "ap", "msr") or worksheet.judge.low_is_bad:
        raise FmeaError(
            _("Actions are weighed by the RPN that they remove, and this study is not ranked by a rising RPN.")
        )
    rows = [_Row(entry, _offers(entry)) for entry in worksheet.entries if entry.risk.rpn is not None]
    served = {action.id for entry in worksheet.entries for action in entry.actions}
    actions = [each for each in in_order(worksheet.study.actions.values()) if each.id in served]
    done = {action.id for action in actions if action.status == "done"}
    pending = [action for action in actions if action.status in ("open", "in-progress")]
    safety = {action.id for action in pending if action.safety} | _serving_safety(worksheet)
    offering = {action for row in rows for action in row.offers}
    costs = {each.id: each.cost for each in pending if each.cost is not None and each.id in offering - safety}
    fixed_cost = math.fsum(action.cost or 0 for action in pending if action.id in safety)

    taken = safety | _solve(worksheet, rows, done | safety, costs, max(0, budget - fixed_cost))

    def listed(which: Iterator[Action]) -> list[ChosenAction]:
        return [ChosenAction(each.id, each.text, each.cost, each.id in safety) for each in which]

    return Portfolio(
        budget,
        settled(math.fsum(action.cost or 0 for action in pending if action.id in taken)),
        sum(_rpn(worksheet, row, done) for row in rows),
        sum(_rpn(worksheet, row, done | taken) for row in rows),
        listed(each for each in pending if each.id in taken),
        listed(each for each in pending if each.id in costs and each.id not in taken),
        listed(each for each in pending if each.id not in costs and each.id not in taken),
    )


def _offers(entry: Entry) -> dict[str, Ratings]:
    """Ratings written on a row after action are what its action expects, if it has only one."""
    live = [action for action in entry.actions if action.status != "rejected"]
    written = entry.link.revised if len(live) == 1 else None
    return {action.id: offer for action in live if (offer := action.expected or written)}


def _serving_safety(worksheet: Worksheet) -> set[str]:
    criteria = worksheet.study.criteria
    return {
        action.id
        for entry in worksheet.entries
        if worksheet.judge.is_severe(entry.risk.s, criteria.severe)
        or (entry.link.diagnosis and entry.link.diagnosis.kind == "dangerous")
        for action in entry.actions
    }


def _rpn(worksheet: Worksheet, row: _Row, taken: set[str]) -> float:
    risk = row.entry.risk
    offers = [
        Ratings(s=risk.s, o=risk.o, d=risk.d),
        *(offer for action, offer in row.offers.items() if action in taken),
    ]
    return worksheet.after(row.entry, offers).rpn or risk.rpn or 0


def _solve(worksheet: Worksheet, rows: list[_Row], given: set[str], costs: dict[str, float], budget: float) -> set[str]:
    """Each row picks at most one outcome, and an outcome needs the actions that give its S, its O and its D."""
    # The solver takes only coefficients of moderate size.
    unit = max(1, min(budget, sum(costs.values())) / 1e9)
    costs = {action: round(cost / unit, 8) for action, cost in costs.items() if cost <= budget}
    if not costs:
        return set()
    import highspy

    solver: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    solver.silent()
    for option, value in (("mip_rel_gap", 0.0), ("mip_feasibility_tolerance", 1e-9), ("time_limit", SECONDS_ALLOWED)):
        solver.setOptionValue(option, float(value))
    take = {action: solver.addBinary() for action in costs}
    gains = []
    for row in rows:
        options = {action: offer for action, offer in row.offers.items() if action in costs}
        givers = [
            [None, *(action for action, offer in options.items() if getattr(offer, name) is not None)] for name in "sod"
        ]
        picks: dict[frozenset[str], Any] = {}
        before = _rpn(worksheet, row, given) if options else 0
        for needed in dict.fromkeys(frozenset(filter(None, trio)) for trio in product(*givers)):
            if needed and (gain := before - _rpn(worksheet, row, given | needed)) > 0:
                picks[needed] = solver.addVariable(0, 1)
                gains.append(gain * picks[needed])
        if picks:
            solver.addConstr(solver.qsum(picks.values()) <= 1)
        for action in options:
            if using := [pick for needed, pick in picks.items() if action in needed]:
                solver.addConstr(solver.qsum(using) <= take[action])
    if not gains:
        return set()
    removed, spent = solver.qsum(gains), solver.qsum(cost * take[action] for action, cost in costs.items())
    solver.addConstr(spent <= min(budget / unit, 2e9))
    solver.maximize(removed)
    if solver.getModelStatus() == highspy.HighsModelStatus.kOptimal:
        solver.addConstr(removed >= solver.val(removed) - 1e-6)
        solver.minimize(spent)
    if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        raise FmeaError(
            _("The best actions were not found within {seconds} seconds. Reject some, or split the study.").format(
                seconds=SECONDS_ALLOWED
            )
        )
    return {action for action, variable in take.items() if solver.val(variable) > 0.5}
