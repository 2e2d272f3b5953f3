"""Adding up the failures that reach a point of the net. One that comes by several paths counts once, by the likeliest.

Each failure's sum is made from the sums of its causes, so a deep net costs no more than a flat one. Only where paths
of unlike β meet again are the origins compared one by one.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import reduce
from operator import or_
from typing import NamedTuple, TypeAlias

from fmeakit.methods.entry import Figures
from fmeakit.methods.net import Net
from fmeakit.methods.rates.total import Total


class Origin(NamedTuple):
    """Figures that enter the net `at` a failure. They go on to all its effects, or `only` to these."""

    figures: Figures
    at: str
    only: Sequence[str] | None = None


# Each origin's figures with the product of β so far, by its number. Most are never looked at singly, so they are
# kept as they were put together: a β, and the parts that it applies to.
_Weights = dict[int, tuple[float, Figures]]
_Parts: TypeAlias = "_Weights | tuple[float, tuple[_Parts, ...]]"


class _Flow(NamedTuple):
    """`origins` has a bit for each. `weight` is the β that they all have here, if they have one and the same."""

    origins: int
    weight: float | None
    total: Total
    parts: _Parts

    def times(self, beta: float) -> "_Flow":
        if beta == 1:
            return self
        return _Flow(self.origins, self.weight and self.weight * beta, self.total.times(beta), (beta, (self.parts,)))


_NOTHING = _Flow(0, None, Total(), {})
_NONE_ENTER: dict[str | None, list[Figures]] = {}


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
        self._entering_for = {effect for own in self._entering.values() for effect in own}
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
        last_causes: dict[str, float] | None = None
        for failure in order:
            if not (flows or gathering):
                # Parts of the net that share nothing are numbered apart, which keeps the sets of bits short.
                self._bits, self._numbered = {}, []
                last_causes = None
            # In a dense net, neighbours often have just the same causes.
            if (causes := self._causes.get(failure, {})) != last_causes or failure in self._entering_for:
                arriving = self._joined(self._arriving(failure, flows))
                last_causes = None if failure in self._entering_for else causes
            flow = self._joined([arriving, self._own(failure, None)])
            for cause in causes:
                waiting[cause] -= 1
                if not waiting[cause]:
                    del flows[cause]
            if waiting[failure]:
                flows[failure] = flow
            for place in memberships.get(failure, ()):
                narrowed = (
                    self._own(failure, effect) for effect in self._entering.get(failure, ()) if effect is not None
                )
                gathering.setdefault(place, []).append(self._joined([flow, *narrowed]))
                if len(gathering[place]) == len(groups[place]):
                    totals[place] = self._joined(gathering.pop(place)).total
        return totals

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

    def _arriving(self, failure: str, flows: dict[str, _Flow]) -> Iterator[_Flow]:
        for cause, beta in self._causes.get(failure, {}).items():
            yield flows[cause].times(beta)
            if failure in self._entering_for:
                yield self._own(cause, failure).times(beta)

    def _own(self, failure: str, effect: str | None) -> _Flow:
        return self._joined(map(self._single, self._entering.get(failure, _NONE_ENTER).get(effect, ())))

    def _single(self, figures: Figures) -> _Flow:
        bit = self._bits.setdefault(figures.basis, len(self._numbered))
        if bit == len(self._numbered):
            self._numbered.append(figures)
        return _Flow(1 << bit, 1 if figures == self._numbered[bit] else None, Total.of(figures), {bit: (1, figures)})

    def _joined(self, flows: Iterable[_Flow]) -> _Flow:
        joined, unlike = _NOTHING, []
        for flow in (each for each in flows if each.origins):
            if not joined.origins:
                joined = flow
            elif not joined.origins & flow.origins:
                joined = _side_by_side(joined, flow)
            elif joined.weight is None or flow.weight is None:
                unlike.append(flow)
            else:
                joined = self._overlaid(joined, flow)
        return _one_by_one([joined, *unlike]) if unlike else joined

    def _overlaid(self, one: _Flow, other: _Flow) -> _Flow:
        """Of two flows that each have a single β, the weaker or smaller adds only what the other lacks."""
        weaker, stronger = sorted((one, other), key=lambda flow: (flow.weight, flow.total.origins))
        if not (further := weaker.origins & ~stronger.origins):
            return stronger
        weights = {bit: (weaker.weight or 0, self._numbered[bit]) for bit in _ones(further)}
        return _side_by_side(stronger, _Flow(further, weaker.weight, _total(weights), weights))


def _side_by_side(one: _Flow, other: _Flow) -> _Flow:
    weight = one.weight if one.weight == other.weight else None
    return _Flow(one.origins | other.origins, weight, one.total.plus(other.total), (1, (one.parts, other.parts)))


def _one_by_one(flows: list[_Flow]) -> _Flow:
    likeliest: _Weights = {}
    pending: list[tuple[float, _Parts]] = [(1, flow.parts) for flow in flows]
    seen: set[tuple[float, int]] = set()
    while pending:
        beta, parts = pending.pop()
        if (beta, id(parts)) in seen:
            continue
        seen.add((beta, id(parts)))
        if isinstance(parts, tuple):
            pending += [(beta * parts[0], part) for part in parts[1]]
            continue
        for bit, (weight, figures) in parts.items():
            known = likeliest.get(bit)
            if known is None or _size(beta * weight, figures) > _size(*known):
                likeliest[bit] = beta * weight, figures
    return _Flow(reduce(or_, (flow.origins for flow in flows)), None, _total(likeliest), likeliest)


def _total(weights: _Weights) -> Total:
    return reduce(Total.plus, (Total.of(figures, weight) for weight, figures in weights.values()))


def _ones(bits: int) -> Iterator[int]:
    lowest = (bits & -bits).bit_length() - 1
    return (lowest + one.start() for one in re.finditer("1", f"{bits >> lowest:b}"[::-1]))


def _size(weight: float, figures: Figures) -> float:
    return weight * figures.size
