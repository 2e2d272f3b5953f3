"""The results of a study's fault trees. Their JSON form is what `fmea faulttree --format json` prints."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Literal

import msgspec

from fmeakit.errors import FmeaError
from fmeakit.i18n import _
from fmeakit.methods.guard import settled
from fmeakit.methods.trees.diagram import TooHardError
from fmeakit.methods.trees.solver import Solver
from fmeakit.methods.trees.tree import Key, Tree

STEPS = 3_000_000
_SETS_LISTED, _NODES_DRAWN = 20, 20


class Importance(msgspec.Struct, frozen=True):
    """`criticality` is the share of the top's probability that would go if this cause could not occur."""

    id: str
    name: str
    probability: float | None
    birnbaum: float | None
    criticality: float | None


class TopEvent(msgspec.Struct, frozen=True):
    """While any cause is `unquantified` there is no `probability`, only `at_least`. `cut_sets` are the shortest few.

    `left_out` are shared causes that lie under failures with figures of their own, and so are not in the solution.
    """

    id: str
    name: str
    probability: float | None
    at_least: float
    unquantified: int
    cut_set_count: int
    single_points: list[str]
    cut_sets: list[list[str]]
    importance: list[Importance]
    left_out: list[str]


class FaultTrees(msgspec.Struct, frozen=True):
    top_events: list[TopEvent]


class Drawn(msgspec.Struct, frozen=True):
    """A box of the drawn tree, under the box at place `parent`. It needs `needs` of its `inputs`.

    A gate whose inputs are not drawn under it is `cut`. `beta` is the chance that it reaches its parent.
    """

    parent: int | None
    failure: str
    name: str
    kind: Literal["gate", "event", "cut"]
    needs: int
    inputs: int
    beta: float
    probability: float | None
    is_shared: bool


def top_events(tree: Tree, tops: Sequence[Key], steps: int = STEPS) -> list[TopEvent]:
    solver = Solver(tree, steps)
    return [_top_event(solver, top, steps) for top in tops]


def drawing(tree: Tree, top: Key) -> list[Drawn]:
    """The nearest boxes, level by level. A gate that is met again is not opened again."""
    boxes: list[tuple[int | None, Key, float]] = [(None, top, 1)]
    opened: dict[Key, int] = {}
    for place, (_parent, key, _weight) in enumerate(boxes):
        inputs = tree.gate(key).inputs
        if inputs and key not in opened and (len(boxes) + len(inputs) <= _NODES_DRAWN or not place):
            opened[key] = place
            boxes += [(place, *_as_drawn(tree, *each)) for each in inputs[: 3 * _NODES_DRAWN]]
    solver, keys, drawn = Solver(tree, STEPS), [key for _parent, key, _weight in boxes], []
    for place, (parent, key, weight) in enumerate(boxes):
        needs, inputs = tree.gate(key)
        with _bounded(tree.name(key), STEPS):
            is_known = all(solver.chance(each) is not None for each in tree.walk(key) if each.kind == "event")
            chance = settled(solver.probability(key)) if is_known else None
        kind: Literal["gate", "event", "cut"] = (
            "event" if key.kind == "event" else "gate" if opened.get(key) == place else "cut"
        )
        drawn.append(
            Drawn(parent, key.failure, tree.name(key), kind, needs, len(inputs), weight, chance, keys.count(key) > 1)
        )
    return drawn


def _as_drawn(tree: Tree, key: Key, weight: float) -> tuple[Key, float]:
    """A failure that is its own event needs one box, not two."""
    inputs = tree.gate(key).inputs
    if len(inputs) == 1 and inputs[0].key.failure == key.failure:
        return inputs[0].key, weight * inputs[0].weight
    return key, weight


def _top_event(solver: Solver, top: Key, steps: int) -> TopEvent:
    name = solver.tree.name
    with _bounded(name(top), steps):
        chance, shares, cut_sets = solver.probability(top), solver.shares(top), solver.cut_sets(top, _SETS_LISTED)
    lacking = sum(share.probability is None for share in shares.values())
    importance = [
        Importance(
            key.failure,
            name(key),
            own,
            None if lacking else settled(birnbaum),
            None if lacking or not chance else settled(birnbaum * (own or 0) / chance),
        )
        for key, (own, birnbaum) in shares.items()
    ]
    importance.sort(key=lambda each: (-(each.criticality or 0), -(each.probability or 0), each.name))
    return TopEvent(
        top.failure,
        name(top),
        None if lacking else settled(chance),
        settled(chance),
        lacking,
        cut_sets.total,
        sorted(map(name, cut_sets.singles)),
        [sorted(map(name, each)) for each in cut_sets.shortest],
        importance,
        solver.tree.buried_common_causes([top]),
    )


@contextmanager
def _bounded(name: str, steps: int) -> Iterator[None]:
    try:
        yield
    except TooHardError:
        message = _(
            "The fault tree of “{name}” is too hard to solve exactly within {steps} steps, and was stopped. "
            "Give a lower failure a probability of its own, or export the tree to Open-PSA for another solver."
        )
        raise FmeaError(message.format(name=name, steps=f"{steps:,}".replace(",", " "))) from None
