"""The failure rate and probability of each row, from its own figures or rolled up through the net."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from msgspec.structs import replace

from fmeakit.methods import rates
from fmeakit.methods.entry import Entry, Figures
from fmeakit.methods.guard import settled
from fmeakit.methods.net import Net
from fmeakit.methods.own_figures import figures_on, is_quantified, thinned
from fmeakit.methods.trees.diagram import TooHardError
from fmeakit.methods.trees.solver import Solver
from fmeakit.methods.trees.tree import Tree, has_gates
from fmeakit.model import Failure, Link, Study

# An analysis solves gates on its way, and must stay quick.
STEPS_IN_PASSING = 500_000


class Contribution(NamedTuple):
    """A row with figures of its own, and the chance that it goes on to a failure further up."""

    entry: Entry
    figures: Figures
    weight: float

    @property
    def probability(self) -> float | None:
        return thinned(self.figures, self.weight)

    @property
    def size(self) -> float:
        return self.probability or (self.figures.rate or 0) * self.figures.beta * self.weight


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
        self._net = net
        # By failure reached, then by source: what gets there by two paths counts once, by the likelier.
        self._reaching: defaultdict[str, dict[tuple[str, str | None], Contribution]] = defaultdict(dict)
        for entry in entries:
            entry.figures = self._own(entry)
            if entry.figures:
                self._spread(entry, entry.figures)
        for entry in entries:
            if entry.figures is None and entry.cause and entry.cause.role == "mode":
                entry.figures = self._rolled_up(entry, entry.cause)
        self._classify(entries)

    def contributions(self, failures: Iterable[str]) -> list[Contribution]:
        found: dict[tuple[str, str | None], Contribution] = {}
        for failure in failures:
            for source, contribution in self._reaching.get(failure, {}).items():
                found[source] = max(found.get(source, contribution), contribution, key=lambda each: each.size)
        return list(found.values())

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

    def _spread(self, entry: Entry, figures: Figures) -> None:
        net, source = self._net(entry.link.scenario), (figures.basis, entry.link.scenario)
        reached = net.reach(
            entry.mode.id, entry.link.rated_for, lambda each: is_quantified(self._study, self._study.failures[each])
        )
        for failure, weight in reached.items():
            new = Contribution(entry, figures, weight)
            self._reaching[failure][source] = max(
                self._reaching[failure].get(source, new), new, key=lambda each: each.size
            )

    def _rolled_up(self, entry: Entry, cause: Failure) -> Figures | None:
        scenario, beta = entry.link.scenario, 1 if entry.link.beta is None else entry.link.beta
        parts = [
            each
            for each in self.contributions([cause.id])
            if not scenario or each.entry.link.scenario in (None, scenario)
        ]
        if not parts:
            return None
        # What needs several causes has a probability, but no constant rate.
        if (chance := self.exactly([cause.id], scenario)) is not None:
            is_known = all(each.probability is not None for each in parts)
            return Figures(cause.id, False, None, beta, None, None, chance * beta if is_known else None)
        rate = _total(
            [
                None if each.figures.rate is None else each.figures.rate * each.figures.beta * each.weight
                for each in parts
            ]
        )
        parts = [each._replace(weight=each.weight * beta) for each in parts]
        expected = _total(
            [None if each.figures.criticality is None else each.figures.criticality * each.weight for each in parts]
        )
        chances = [chance for each in parts if (chance := each.probability) is not None]
        return Figures(
            cause.id, False, rate, beta, None, expected, rates.any_of(chances) if len(chances) == len(parts) else None
        )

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


def _total(values: list[float | None]) -> float | None:
    return None if None in values else settled(math.fsum(value or 0 for value in values))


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
