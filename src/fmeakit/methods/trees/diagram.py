"""Binary decision diagrams of coherent trees, with a bound on the work done.

A node is a number. 0 and 1 are false and true, and a node's children have lower numbers and lower levels than it.
The loops keep stacks of their own, since a diagram can be deeper than Python's.
"""

import heapq
from collections.abc import Callable, Iterator, Sequence


class TooHardError(Exception):
    """The allowed number of steps is used up."""


class Diagram:
    """Holds both functions and families of sets; in a family, a variable that is skipped is in no set."""

    def __init__(self, steps: int) -> None:
        self.steps_left = steps
        self.nodes: list[tuple[int, int, int]] = [(-1, 0, 0), (-1, 1, 1)]
        self._numbers: dict[tuple[int, int, int], int] = {}
        self._combined: tuple[dict[int, int], dict[int, int]] = {}, {}
        self._differences: dict[int, int] = {}
        self._minimal = {0: 0, 1: 1}

    def variable(self, level: int) -> int:
        return self._node(level, 0, 1)

    def at_least(self, count: int, inputs: Sequence[int]) -> int:
        # The lowest first, so that each further input mostly lands on top.
        ordered = sorted(inputs, key=lambda node: self.nodes[node][0])
        if count in (1, len(ordered)):
            absorbing = int(count == 1)
            whole = 1 - absorbing
            for node in ordered:
                whole = self._combine(absorbing, node, whole)
            return whole
        reached = [1] + [0] * count
        for node in ordered:
            self._spend(count)
            for needed in range(count, 0, -1):
                reached[needed] = self._combine(1, self._combine(0, node, reached[needed - 1]), reached[needed])
        return reached[count]

    def under(self, root: int, known: Callable[[int], bool] = lambda _node: False) -> list[int]:
        """The inner nodes that a root reaches without passing a `known` one, children first."""
        found: set[int] = set()
        pending = [root]
        while pending:
            node = pending.pop()
            if node > 1 and node not in found and not known(node):
                found.add(node)
                pending += self.nodes[node][1:]
        self._spend(len(found) // 4)
        return sorted(found)

    def minimal_sets(self, root: int) -> int:
        """The family of minimal sets that make a function true.

        In a coherent function, a minimal set of the high child that also satisfies the low one is minimal there too,
        so a plain difference removes it.
        """
        minimal = self._minimal
        for node in self.under(root, minimal.__contains__):
            level, low, high = self.nodes[node]
            with_it = self._difference(minimal[high], minimal[low])
            minimal[node] = self._node(level, minimal[low], with_it) if with_it else minimal[low]
        return minimal[root]

    def count(self, family: int) -> int:
        counts = {0: 0, 1: 1}
        for node in self.under(family):
            counts[node] = counts[self.nodes[node][1]] + counts[self.nodes[node][2]]
        return counts[family]

    def shortest_first(self, family: int) -> Iterator[tuple[int, ...]]:
        """The sets as tuples of levels. Only as many are found as are asked for."""
        least = {0: float("inf"), 1: 0}
        for node in self.under(family):
            least[node] = min(least[self.nodes[node][1]], least[self.nodes[node][2]] + 1)
        queue: list[tuple[float, int, tuple[int, ...]]] = [(least[family], family, ())] if family else []
        while queue:
            _size, node, taken = heapq.heappop(queue)
            if node == 1:
                yield taken
                continue
            level, low, high = self.nodes[node]
            heapq.heappush(queue, (len(taken) + 1 + least[high], high, (*taken, level)))
            if low:
                heapq.heappush(queue, (len(taken) + least[low], low, taken))

    def _node(self, level: int, low: int, high: int) -> int:
        parts = (level, low, high)
        if (number := self._numbers.get(parts)) is None:
            number = self._numbers[parts] = len(self.nodes)
            self.nodes.append(parts)
        return number

    def _spend(self, steps: int) -> None:
        self.steps_left -= steps
        if self.steps_left < 0:
            raise TooHardError

    def _combine(self, absorbing: int, one: int, other: int) -> int:
        """OR if true absorbs, AND if false does. A negative first number on the stack asks to join two results."""
        nodes, known = self.nodes, self._combined[absorbing]
        pending, results = [(one, other)], list[int]()
        while pending:
            one, other = pending.pop()
            if one < 0:
                high, low = results.pop(), results.pop()
                known[other] = joined = low if low == high else self._node(~one, low, high)
                results.append(joined)
                continue
            if one > other:
                one, other = other, one
            if one < 2 or one == other:
                results.append(one if one == absorbing else other)
            elif (found := known.get(pair := one << 32 | other)) is not None:
                results.append(found)
            else:
                self._spend(1)
                (level, low, high), (other_level, other_low, other_high) = nodes[one], nodes[other]
                if level > other_level:
                    other_low = other_high = other
                elif level < other_level:
                    level, low, high = other_level, one, one
                pending += (~level, pair), (high, other_high), (low, other_low)
        return results[0]

    def _difference(self, kept: int, dropped: int) -> int:
        nodes, known = self.nodes, self._differences
        pending, results = [(kept, dropped)], list[int]()
        while pending:
            kept, dropped = pending.pop()
            if kept < 0:
                high, low = results.pop(), results.pop()
                known[dropped] = joined = self._node(~kept, low, high) if high else low
                results.append(joined)
            elif not kept or not dropped or kept == dropped:
                results.append(0 if kept == dropped else kept)
            elif (found := known.get(pair := kept << 32 | dropped)) is not None:
                results.append(found)
            else:
                self._spend(1)
                (level, low, high), (other_level, other_low, other_high) = nodes[kept], nodes[dropped]
                if level < other_level:
                    pending.append((kept, other_low))
                elif level > other_level:
                    pending += (~level, pair), (high, 0), (low, dropped)
                else:
                    pending += (~level, pair), (high, other_high), (low, other_low)
        return results[0]
