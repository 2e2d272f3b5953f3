"""The failure net: what each failure leads to, and the severity that flows back down (GOST R 51901.12 fig. 1)."""

import heapq
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import Literal

from fmeakit.model import Failure, Link, Study
from fmeakit.model.record import Number

Measure = Literal["s", "equipment_s", "mitigated_s", "consequence"]


class Net:
    """The links that hold in one scenario. A link that names no scenario holds in all."""

    def __init__(self, study: Study, links: Iterable[Link], scenario: str | None = None) -> None:
        self._failures = study.failures
        self._scale = study.criteria.s
        self._flows: defaultdict[Measure, dict[str, Number | None]] = defaultdict(dict)
        self._links = [link for link in links if link.cause and (scenario is None or link.scenario in (None, scenario))]
        self.above: defaultdict[str, list[str]] = defaultdict(list)
        for link in self._links:
            self.above[link.cause or ""].append(link.effect)

    @cached_property
    def edges(self) -> dict[tuple[str | None, str], float]:
        """Each step from a cause to an effect, with the chance β that the effect follows."""
        edges: dict[tuple[str | None, str], float] = {}
        for link in self._links:
            step = (link.cause, link.effect)
            edges[step] = max(edges.get(step, 0), 1 if link.beta is None else link.beta)
        return edges

    def nearest(self, mode: str, chosen: Sequence[str] | None) -> Sequence[str]:
        """A mode's direct effects, or those of them that a row is rated for."""
        if chosen is None:
            return self.above.get(mode, ())
        # An effect that has been unlinked since must not hold the row to its severity.
        kept = [effect for effect in chosen if (mode, effect) in self.edges]
        return self.above.get(mode, ()) if chosen and not kept else kept

    def severity(self, failure: str, measure: Measure = "s") -> Number | None:
        """The worst value that a failure has or can reach."""
        known = self._flows[measure]
        # An explicit stack, since nets can be deeper than Python's.
        pending = [] if failure in known else [failure]
        while pending:
            effects = self.above.get(pending[-1], ())
            if unknown := [effect for effect in effects if effect not in known]:
                pending += unknown
                continue
            current = self._failures[pending.pop()]
            own: Number | None = getattr(current, measure)
            if measure == "mitigated_s" and own is not None:
                # Mitigation stands in for all that lies beyond it.
                effects = ()
            elif measure == "mitigated_s":
                own = current.s
            known[current.id] = self.worst([own, *map(known.get, effects)], measure) if effects else own
        return known[failure]

    def worst(self, values: Iterable[Number | None], measure: Measure = "s") -> Number | None:
        if measure == "consequence":
            return max((value for value in values if value is not None), default=None)
        return self._scale.worst_of(values)

    def effects(self, nearest: Iterable[str]) -> tuple[Failure, ...]:
        """These failures and what they lead to, up to the next modes, which have worksheet rows of their own."""
        queue = list(dict.fromkeys(nearest))
        seen = set(queue)
        for current in queue:
            if self._failures[current].role != "mode":
                for effect in self.above.get(current, ()):
                    if effect not in seen:
                        seen.add(effect)
                        queue.append(effect)
        return tuple([self._failures[failure] for failure in queue])

    def reach(
        self, mode: str, chosen: Sequence[str] | None = None, stop: Callable[[str], bool] | None = None
    ) -> dict[str, float]:
        """The mode and all that it leads to, each with the product of β along the likeliest path."""
        weights = {mode: 1.0}
        queue = [(-self.edges[mode, effect], effect) for effect in self.nearest(mode, chosen)]
        heapq.heapify(queue)
        while queue:
            weight, failure = heapq.heappop(queue)
            if failure not in weights and not (stop and stop(failure)):
                weights[failure] = -weight
                for effect in self.above.get(failure, ()):
                    heapq.heappush(queue, (weight * self.edges[failure, effect], effect))
        return weights
