"""The failure net: what each failure leads to, and the severity that flows back down (GOST R 51901.12 fig. 1)."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property

from fmeakit.model import Failure, Link, Study
from fmeakit.model.record import Number


class Net:
    """The links that hold in one scenario. A link that names no scenario holds in all."""

    def __init__(self, study: Study, links: Iterable[Link], scenario: str | None = None) -> None:
        self._failures = study.failures
        self.worst = study.criteria.s.worst_of
        self._severities: dict[str, Number | None] = {}
        self.above: defaultdict[str, list[str]] = defaultdict(list)
        for link in links:
            if link.cause and (scenario is None or link.scenario in (None, scenario)):
                self.above[link.cause].append(link.effect)

    @cached_property
    def edges(self) -> set[tuple[str, str]]:
        return {(cause, effect) for cause, effects in self.above.items() for effect in effects}

    def severity(self, failure: str) -> Number | None:
        """The worst severity that a failure has or can reach."""
        known = self._severities
        # An explicit stack, since nets can be deeper than Python's.
        pending = [] if failure in known else [failure]
        while pending:
            current = pending[-1]
            effects = self.above.get(current, ())
            if unknown := [effect for effect in effects if effect not in known]:
                pending += unknown
            else:
                own = self._failures[pending.pop()].s
                known[current] = self.worst([own, *map(known.get, effects)]) if effects else own
        return known[failure]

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
