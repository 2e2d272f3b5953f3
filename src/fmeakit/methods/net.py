"""The failure net: what each failure leads to, and the severity that flows back down (GOST R 51901.12 fig. 1)."""

from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain, islice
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
        self._effects: dict[tuple[str, ...], tuple[Failure, ...]] = {}
        self._gatherings: defaultdict[str, dict[str, tuple[str, ...]]] = defaultdict(dict)
        self._unions: dict[tuple[str, ...], tuple[str, ...]] = {}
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
        if failure in known:
            return known[failure]
        is_ready = all(map(known.__contains__, self.above.get(failure, ())))
        for each in [failure] if is_ready else self._unknown_from_the_top([failure], known):
            current, effects = self._failures[each], self.above.get(each, ())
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
        if (found := self._effects.get(key := tuple(nearest))) is not None:
            return found
        queue = list(dict.fromkeys(key))
        seen = set(queue)
        for current in queue:
            if self._failures[current].role != "mode":
                for effect in self.above.get(current, ()):
                    if effect not in seen:
                        seen.add(effect)
                        queue.append(effect)
        found = self._effects[key] = tuple([self._failures[failure] for failure in queue])
        return found

    def ends(self, nearest: Iterable[str]) -> tuple[str, ...]:
        """The failures that these lead to, or are, and that lead no further."""
        return self._gathered(nearest, "ends", lambda failure: not self.above.get(failure))

    def system_effects(self, nearest: Iterable[str]) -> tuple[str, ...]:
        """The failures in the role of "effect" that these lead to, or are, however many modes lie between."""
        return self._gathered(nearest, "effects", lambda failure: self._failures[failure].role == "effect")

    def _gathered(self, nearest: Iterable[str], name: str, is_wanted: Callable[[str], bool]) -> tuple[str, ...]:
        known, starts = self._gatherings[name], list(nearest)
        for failure in self._unknown_from_the_top(starts, known):
            beyond = self._union(known[effect] for effect in self.above.get(failure, ()))
            known[failure] = (failure, *beyond) if is_wanted(failure) else beyond
        return self._union(known[failure] for failure in starts)

    def _union(self, parts: Iterable[tuple[str, ...]]) -> tuple[str, ...]:
        """Equal results are one object, so in a dense net most unions are of a thing with itself."""
        distinct = list({id(part): part for part in parts}.values())
        if len(distinct) == 1:
            return distinct[0]
        joined = tuple(dict.fromkeys(chain.from_iterable(distinct)))
        return self._unions.setdefault(joined, joined)

    def _unknown_from_the_top(self, starts: Iterable[str], known: Container[str]) -> Iterator[str]:
        """Each failure after its effects. The caller must make it `known` before asking for the next."""
        # An explicit stack, since nets can be deeper than Python's.
        pending = list(starts)
        while pending:
            if pending[-1] in known:
                pending.pop()
            elif unknown := [effect for effect in self.above.get(pending[-1], ()) if effect not in known]:
                pending += unknown
            else:
                yield pending.pop()

    def reach(self, mode: str, chosen: Sequence[str] | None = None) -> list[str]:
        """The mode and all that it leads to, the nearest first."""
        queue = list(dict.fromkeys([mode, *self.nearest(mode, chosen)]))
        seen = set(queue)
        for current in islice(queue, 1, None):
            fresh = [effect for effect in dict.fromkeys(self.above.get(current, ())) if effect not in seen]
            seen.update(fresh)
            queue += fresh
        return queue
