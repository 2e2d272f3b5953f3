"""Adding up the failures that reach a point of the net. One that comes by several paths counts once, by the likeliest.

Each failure's sum is made from the sums of its causes, so a deep net costs no more than a flat one. Only where paths
of unlike β meet again is the sum taken afresh.
"""

import heapq
import math
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import reduce
from typing import NamedTuple

from fmeakit.methods.entry import Figures
from fmeakit.methods.guard import settled
from fmeakit.methods.net import Net
from fmeakit.methods.own_figures import thinned


class Origin(NamedTuple):
    """Figures that enter the net `at` a failure. They go on to all its effects, or `only` to these."""

    figures: Figures
    at: str
    only: Sequence[str] | None = None


class Total(NamedTuple):
    """A sum over `origins`. Some have a `stated` probability, which adds to `hazard`; others have none at all.

    The `rate` is NaN if one of them has none.
    """

    origins: int = 0
    rate: float = 0
    expected: float = 0
    stated: int = 0
    hazard: float = 0
    unknown: int = 0

    @classmethod
    def of(cls, figures: Figures, weight: float) -> "Total":
        rate = math.nan if figures.rate is None else figures.rate * figures.beta * weight
        if figures.criticality is not None:
            return cls(1, rate, figures.criticality * weight)
        if figures.probability is None:
            return cls(1, rate, unknown=1)
        chance = figures.probability * weight
        return cls(1, rate, 0, 1, math.inf if chance >= 1 else -math.log1p(-chance))

    @property
    def probability(self) -> float:
        """That of at least one among those that have a probability."""
        return settled(abs(math.expm1(-self.expected - self.hazard)))

    def plus(self, other: "Total") -> "Total":
        return Total._make(map(sum, zip(self, other, strict=True)))

    def times(self, beta: float) -> "Total | None":
        """None if it cannot be told from the sum, as a stated probability does not thin in proportion."""
        if beta == 1:
            return self
        return None if self.stated else self._replace(rate=self.rate * beta, expected=self.expected * beta)


class _Flow(NamedTuple):
    """`origins` has a bit for each. `weight` is the β that they all have here, if they have one and the same."""

    origins: int
    weight: float | None
    total: Total | None


_NOTHING = _Flow(0, None, Total())


class RollUp:
    """The origins of one scenario. Nothing gets into a failure that `has_own` figures, since those replace it."""

    def __init__(self, net: Net, origins: Iterable[Origin], has_own: Callable[[str], bool]) -> None:
        # By failure, and by the one effect that they go on to; None for all.
        self._entering: defaultdict[str, defaultdict[str | None, list[Figures]]] = defaultdict(
            lambda: defaultdict(list)
        )
        for figures, at, only in origins:
            for effect in (None,) if only is None else only or ("",):
                if figures not in self._entering[at][effect][-1:]:
                    self._entering[at][effect].append(figures)
        self._causes: defaultdict[str, dict[str, float]] = defaultdict(dict)
        self.reached = list(self._entering)
        for cause in self.reached:
            for effect in net.above.get(cause, ()):
                if effect in self._causes or not has_own(effect):
                    if effect not in self._causes and effect not in self._entering:
                        self.reached.append(effect)
                    self._causes[effect][cause] = net.edges[cause, effect]
        self._bits: dict[str, int] = {}
        self._numbered: list[Figures] = []

    def totals(self, groups: Sequence[Sequence[str]]) -> list[Total]:
        """For each group of failures, the sum of all that reaches any of them."""
        memberships = defaultdict(list)
        for place, group in enumerate(groups):
            for failure in group:
                memberships[failure].append(place)
        order = list(self._upwards(memberships))
        waiting = Counter(cause for failure in order for cause in self._causes.get(failure, ()))
        flows: dict[str, _Flow] = {}
        gathering: dict[int, list[_Flow]] = {}
        totals = [Total()] * len(groups)
        for failure in order:
            if not (flows or gathering):
                # Parts of the net that share nothing are numbered apart, which keeps the sets of bits short.
                self._bits, self._numbered = {}, []
            flow = self._through(failure, flows)
            for cause in self._causes.get(failure, ()):
                waiting[cause] -= 1
                if not waiting[cause]:
                    del flows[cause]
            if waiting[failure]:
                flows[failure] = flow
            for place in memberships.get(failure, ()):
                narrowed = (
                    self._own(failure, effect) for effect in self._entering.get(failure, ()) if effect is not None
                )
                gathering.setdefault(place, []).append(reduce(self._joined, narrowed, flow))
                if len(gathering[place]) == len(groups[place]):
                    totals[place] = reduce(self._joined, gathering.pop(place)).total or self.afresh(groups[place])
        return totals

    def afresh(self, failures: Iterable[str], weight: float = 1, *, passing_on: bool = False) -> Total:
        """Walk down from these failures. `passing_on` leaves out what enters at them for some effects only."""
        likeliest: dict[str, tuple[Figures, float]] = {}

        def meet(failure: str, effect: str | None, chance: float) -> None:
            for figures in self._entering[failure].get(effect, ()) if failure in self._entering else ():
                known = likeliest.get(figures.basis)
                if known is None or _size(figures, chance) > _size(*known):
                    likeliest[figures.basis] = figures, chance

        queue, seen = sorted((-weight, failure) for failure in failures), set()
        for _weight, failure in () if passing_on else queue:
            for effect in self._entering.get(failure, ()):
                meet(failure, effect, weight)
        while queue:
            negated, failure = heapq.heappop(queue)
            if failure not in seen:
                seen.add(failure)
                meet(failure, None, -negated)
                for cause, beta in self._causes.get(failure, {}).items():
                    meet(cause, failure, -negated * beta)
                    heapq.heappush(queue, (negated * beta, cause))
        return reduce(Total.plus, (Total.of(*each) for each in likeliest.values()), Total())

    def _upwards(self, tops: Iterable[str]) -> Iterator[str]:
        """These failures and all under them, each after its causes."""
        seen: set[str] = set()
        pending: list[tuple[str | None, Iterator[str]]] = [(None, iter(tops))]
        while pending:
            cause = next(pending[-1][1], None)
            if cause is None:
                if (failure := pending.pop()[0]) is not None:
                    yield failure
            elif cause not in seen:
                seen.add(cause)
                pending.append((cause, iter(self._causes.get(cause, ()))))

    def _through(self, failure: str, flows: dict[str, _Flow]) -> _Flow:
        """What goes on from a failure to every one of its effects."""
        flow = self._own(failure, None)
        for cause, beta in self._causes.get(failure, {}).items():
            origins, weight, total = self._joined(flows[cause], self._own(cause, failure))
            flow = self._joined(flow, _Flow(origins, weight and weight * beta, total and total.times(beta)))
        return flow if flow.total else flow._replace(total=self.afresh([failure], passing_on=True))

    def _own(self, failure: str, effect: str | None) -> _Flow:
        flow = _NOTHING
        for figures in self._entering[failure].get(effect, ()) if failure in self._entering else ():
            bit = self._bits.setdefault(figures.basis, len(self._numbered))
            if bit == len(self._numbered):
                self._numbered.append(figures)
            weight = 1 if figures == self._numbered[bit] else None
            flow = self._joined(flow, _Flow(1 << bit, weight, Total.of(figures, 1)))
        return flow

    def _joined(self, one: _Flow, other: _Flow) -> _Flow:
        if not (one.origins and other.origins):
            return one if one.origins else other
        both, weight = one.origins | other.origins, one.weight if one.weight == other.weight else None
        if not (one.total and other.total):
            return _Flow(both, weight, None)
        if not one.origins & other.origins:
            return _Flow(both, weight, one.total.plus(other.total))
        if one.weight is None or other.weight is None:
            return _Flow(both, None, None)
        if (other.weight, other.total.origins) > (one.weight, one.total.origins):
            return self._joined(other, one)
        if both == one.origins:
            return one
        further = (Total.of(self._numbered[bit], other.weight) for bit in _ones(both ^ one.origins))
        return _Flow(both, weight, reduce(Total.plus, further, one.total))


def _ones(bits: int) -> Iterator[int]:
    lowest = (bits & -bits).bit_length() - 1
    return (lowest + one.start() for one in re.finditer("1", f"{bits >> lowest:b}"[::-1]))


def _size(figures: Figures, weight: float) -> float:
    return thinned(figures, weight) or (figures.rate or 0) * figures.beta * weight
