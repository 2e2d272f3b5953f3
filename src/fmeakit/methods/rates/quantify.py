"""The failure rate and probability of each row, from its own figures or rolled up through the net."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import reduce

from msgspec.structs import replace

from fmeakit.methods import rates
from fmeakit.methods.entry import Entry, Figures
from fmeakit.methods.guard import settled
from fmeakit.methods.net import Net
from fmeakit.methods.rates.own_figures import figures_on, is_quantified
from fmeakit.methods.rates.roll_up import Origin, RollUp
from fmeakit.methods.rates.total import Total
from fmeakit.methods.trees.diagram import TooHardError
from fmeakit.methods.trees.solver import Solver
from fmeakit.methods.trees.tree import Tree, has_gates
from fmeakit.model import Link, Study

# An analysis solves gates on its way, and must stay quick.
STEPS_IN_PASSING = 500_000


def has_figures(study: Study) -> bool:
    return any(element.rate for element in study.elements.values()) or any(
        failure.rate or failure.probability is not None for failure in study.failures.values()
    )


class Quantifier:
    """Fills in `figures` on the entries. A failure's own figures take the place of those of its causes."""

    def __init__(self, study: Study, entries: list[Entry], links: list[Link], net: Callable[[str | None], Net]) -> None:
        self.solver = Solver(Tree(study, links), STEPS_IN_PASSING) if has_gates(study) else None
        # Past the solver's limit a gate counts as any one of its causes, which is an upper bound.
        self.is_unsolved = False
        self._study = study
        origins = defaultdict[str | None, list[Origin]](list)
        for entry in entries:
            link, entry.figures = entry.link, self._own(entry)
            if entry.figures:
                only = None if link.rated_for is None else net(link.scenario).nearest(link.effect, link.rated_for)
                origins[link.scenario].append(Origin(entry.figures, link.effect, only))
        origins[None] += self._without_rows(net(None))
        self._roll_ups = {
            scenario: RollUp(net(scenario), own, lambda each: is_quantified(study, study.failures[each]))
            for scenario, own in origins.items()
        }
        reached = set[str]().union(*(each.reached for each in self._roll_ups.values()))
        lacking = ((entry, entry.link.cause) for entry in entries if entry.figures is None)
        self._roll_up([(entry, cause) for entry, cause in lacking if cause and cause in reached])
        self._classify(entries)

    def totals(self, groups: Sequence[Sequence[str]]) -> list[Total]:
        """For each group of failures, the sum of all that reaches any of them in any scenario."""
        by_scenario = [each.totals(groups) for each in self._roll_ups.values()]
        return [reduce(Total.plus, totals) for totals in zip(*by_scenario, strict=True)]

    def exactly(self, failures: Sequence[str], scenario: str | None = None) -> float | None:
        """The probability of any of these failures, or None if no gate lies under them or it is too hard to solve."""
        if self.solver is None:
            return None
        tree = self.solver.tree
        top = tree.key(failures[0], scenario) if scenario else tree.any_of(failures)
        try:
            return settled(self.solver.probability(top)) if tree.is_gated(top) else None
        except TooHardError:
            self.is_unsolved = True
            return None

    def _own(self, entry: Entry) -> Figures | None:
        cause = entry.cause if entry.cause and entry.cause.role != "mode" else None
        basis = next((each for each in (entry.mode, cause) if each and is_quantified(self._study, each)), None)
        return figures_on(self._study, basis, entry.link) if basis else None

    def _without_rows(self, net: Net) -> Iterator[Origin]:
        """Figures that are on no row: those of a cause's own causes, or of an effect."""
        failures = self._study.failures
        for failure in failures.values():
            if failure.role != "mode" and is_quantified(self._study, failure):
                effects = net.above.get(failure.id, ())
                if (only := [each for each in effects if failures[each].role != "mode"]) or failure.role != "cause":
                    figures = figures_on(self._study, failure, Link(id=failure.id, effect=failure.id))
                    yield Origin(figures, failure.id, only)

    def _roll_up(self, rows: list[tuple[Entry, str]]) -> None:
        causes = list(dict.fromkeys(cause for _entry, cause in rows))
        sums = {
            scenario: dict(zip(causes, each.totals([[cause] for cause in causes]), strict=True))
            for scenario, each in self._roll_ups.items()
        }
        for entry, cause in rows:
            scenario, beta = entry.link.scenario, 1 if entry.link.beta is None else entry.link.beta
            whole = reduce(Total.plus, (sums[each][cause] for each in sums if not scenario or each in (None, scenario)))
            if not whole.origins:
                continue
            # What needs several causes has a probability, but no constant rate.
            if (chance := self.exactly([cause], scenario)) is not None:
                entry.figures = Figures(cause, False, None, beta, None, None, None if whole.unknown else chance * beta)
                continue
            arriving = whole.times(beta)
            rate = None if math.isnan(whole.rate) else settled(whole.rate)
            expected = None if whole.unknown or whole.stated else settled(arriving.expected)
            probability = None if whole.unknown else arriving.probability
            entry.figures = Figures(cause, False, rate, beta, None, expected, probability)

    def _classify(self, entries: list[Entry]) -> None:
        by_share = self._study.criteria.levels_by == "share"
        sizes: defaultdict[str | None, dict[str, float]] = defaultdict(dict)
        for entry in entries if by_share else ():
            if entry.figures:
                sizes[entry.element][entry.figures.basis] = entry.figures.rate or entry.figures.probability or 0
        totals = {element: math.fsum(own.values()) for element, own in sizes.items()}
        for entry in entries:
            figures, level = entry.figures, None
            if figures and by_share:
                share = self._study.failures[figures.basis].share
                if share is None and totals[entry.element]:
                    share = sizes[entry.element][figures.basis] / totals[entry.element]
                level = None if share is None else rates.share_class(share)
            elif figures and figures.probability is not None:
                level = rates.probability_class(figures.probability)
            if figures and level:
                entry.figures = replace(figures, level=level)


def outcomes(entries: Iterable[Entry]) -> list[list[tuple[Entry, Figures]]]:
    """Rows with figures, grouped by the failure and scenario that they measure.

    A mode's figures repeat on the row of each cause; only rows with different effects are different outcomes.
    """
    groups: defaultdict[tuple[str, str | None], dict[object, tuple[Entry, Figures]]] = defaultdict(dict)
    for entry in entries:
        if figures := entry.figures:
            group, effects = (
                groups[figures.basis, entry.link.scenario],
                (entry.mode.id, entry.link.rated_for, entry.risk.s),
            )
            if effects not in group or figures.beta > group[effects][1].beta:
                group[effects] = entry, figures
    return [list(group.values()) for group in groups.values()]


def capped_sum(group: list[tuple[Entry, Figures]], value: Callable[[Figures], float | None]) -> float:
    """Add up one failure's outcomes. Together they cannot occur more often than the failure does."""
    return math.fsum(value(figures) or 0 for _entry, figures in group) / max(
        1, sum(figures.beta for _entry, figures in group)
    )
