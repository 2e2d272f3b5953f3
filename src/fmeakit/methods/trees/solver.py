"""The exact probability, the importance of causes and the minimal cut sets of a tree's nodes."""

import math
from collections import defaultdict
from collections.abc import Callable
from itertools import accumulate, islice
from operator import mul
from typing import NamedTuple

from fmeakit.methods import rates
from fmeakit.methods.entry import Figures
from fmeakit.methods.rates.own_figures import thinned
from fmeakit.methods.trees.diagram import Diagram
from fmeakit.methods.trees.tree import Key, Tree

Measure = Callable[[Figures, float], float | None]

# Ordinary large nets take a few steps for each link, and those do not count against the limit.
_STEPS_FOR_A_LINK = 20


class Share(NamedTuple):
    """An event's probability, and by how much the top's changes between the event certain and impossible."""

    probability: float | None
    birnbaum: float


class CutSets(NamedTuple):
    total: int
    singles: list[Key]
    shortest: list[list[Key]]


class Solver:
    """Events are independent, and one with no probability counts as 0. It raises TooHardError after `steps`.

    With no gate under a node there is nothing to solve: each event reaches it by its likeliest path, as in a roll-up.
    Under a gate, each β on a link is an event of its own.
    """

    def __init__(self, tree: Tree, steps: int, measure: Measure = thinned) -> None:
        self.tree, self._measure = tree, measure
        self._diagram = Diagram(steps + _STEPS_FOR_A_LINK * sum(map(len, tree.into.values())))
        self._levels: dict[object, int] = {}
        self._chances: list[float] = []
        self._events: dict[int, Key] = {}
        self._functions: tuple[dict[Key, int], dict[Key, int]] = {}, {}
        self._probabilities = {0: 0.0, 1: 1.0}

    def chance(self, event: Key, weight: float = 1) -> float | None:
        figures = self.tree.figures(event)
        return self._measure(figures, weight) if figures else None

    def probability(self, top: Key) -> float:
        if not self.tree.is_gated(top):
            return rates.any_of(chance or 0 for chance in self.reaching(top).values())
        root, known, nodes = self._function(top, with_weights=True), self._probabilities, self._diagram.nodes
        for node in self._diagram.under(root, known.__contains__):
            level, low, high = nodes[node]
            known[node] = known[low] * (1 - self._chances[level]) + known[high] * self._chances[level]
        return min(known[root], 1)

    def reaching(self, top: Key) -> dict[Key, float | None]:
        """The events under a node that has no gate, each with the probability that it occurs and gets there."""
        weights, events = defaultdict[Key, float](float, {top: 1}), {}
        for key in reversed(list(self.tree.walk(top))):
            if key.kind == "event" and weights[key]:
                events[key] = self.chance(key, weights[key])
            for below, weight in self.tree.gate(key).inputs:
                weights[below] = max(weights[below], weights[key] * weight)
        return events

    def shares(self, top: Key) -> dict[Key, Share]:
        if not self.tree.is_gated(top):
            events = self.reaching(top)
            spared = [1 - (chance or 0) for chance in events.values()]
            before, after = list(accumulate(spared, mul, initial=1.0)), list(accumulate(spared[::-1], mul, initial=1.0))
            return {key: Share(chance, before[at] * after[-2 - at]) for at, (key, chance) in enumerate(events.items())}
        self.probability(top)
        root, known = self._function(top, with_weights=True), self._probabilities
        arrivals, slopes = defaultdict[int, float](float, {root: 1}), defaultdict[int, list[float]](list)
        for node in reversed(self._diagram.under(root)):
            level, low, high = self._diagram.nodes[node]
            arrivals[low] += arrivals[node] * (1 - self._chances[level])
            arrivals[high] += arrivals[node] * self._chances[level]
            slopes[level].append(arrivals[node] * (known[high] - known[low]))
        return {
            key: Share(self.chance(key), max(math.fsum(slopes[self._levels[key]]), 0))
            for key in self.tree.walk(top)
            if key.kind == "event"
        }

    def cut_sets(self, top: Key, listed: int) -> CutSets:
        """They are sets of failures: a β is left out of them, however small, and a β of 0 is no path."""
        if not self.tree.is_gated(top):
            events = list(self.reaching(top))
            return CutSets(len(events), events, [[key] for key in events[:listed]])
        diagram = self._diagram
        node = family = diagram.minimal_sets(self._function(top, with_weights=False))
        singles = []
        while node > 1:
            level, node, high = diagram.nodes[node]
            singles += [self._events[level]] * (high == 1)
        shortest = [[self._events[level] for level in each] for each in islice(diagram.shortest_first(family), listed)]
        return CutSets(diagram.count(family), singles, shortest)

    def _function(self, top: Key, *, with_weights: bool) -> int:
        known, diagram = self._functions[with_weights], self._diagram
        for key in self.tree.walk(top, known):
            if key.kind == "event":
                known[key] = self._variable(key, self.chance(key) or 0)
                self._events[self._levels[key]] = key
                continue
            gate, inputs = self.tree.gate(key), []
            for below, weight in gate.inputs:
                is_certain = weight == 1 or not with_weights
                step = [] if is_certain else [self._variable(step_of(key, below, weight), weight)]
                inputs.append(diagram.at_least(1 + len(step), [known[below], *step]) if weight else 0)
            known[key] = diagram.at_least(gate.needs, inputs)
        return known[top]

    def _variable(self, name: object, chance: float) -> int:
        """A later variable lies above the earlier ones, so a chain grows at its top and costs little."""
        if name not in self._levels:
            self._levels[name] = len(self._chances)
            self._chances.append(chance)
        return self._diagram.variable(self._levels[name])


def step_of(gate: Key, below: Key, weight: float) -> tuple[object, ...]:
    """What tells one β from another, whichever node of its failure it is met under."""
    return (gate.members[0] if gate.kind == "ways" else gate).failure, below.failure, below.scenario, weight
