"""The failure net as gates and basic events. A node is worked out when it is first asked for."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from typing import Literal, NamedTuple

from fmeakit.methods.entry import Figures
from fmeakit.methods.rates.own_figures import figures_on, is_quantified
from fmeakit.model import Failure, Link, Study
from fmeakit.model.wording import comparable


class Key(NamedTuple):
    """One failure can be several nodes: in each `scenario`, and as seen `towards` an effect that only some rows have.

    A node of the kind "ways" is one cause that leads to the effect by several links; "any" joins `members`.
    """

    kind: Literal["failure", "event", "ways", "any"]
    failure: str
    scenario: str | None = None
    towards: str | None = None
    members: tuple["Key", ...] = ()


class Input(NamedTuple):
    """`weight` is the chance β that this input, once it occurs, reaches the gate."""

    key: Key
    weight: float = 1


class Gate(NamedTuple):
    needs: int
    inputs: tuple[Input, ...]


_NO_GATE = Gate(0, ())


def has_gates(study: Study) -> bool:
    return any(failure.needs != 1 for failure in study.failures.values())


class Tree:
    """A failure with figures of its own is a basic event, and so is one with no cause."""

    def __init__(self, study: Study, links: Iterable[Link]) -> None:
        self.study = study
        self.into: defaultdict[str, list[Link]] = defaultdict(list)
        self.out_of: defaultdict[str, list[Link]] = defaultdict(list)
        for link in links:
            self.into[link.effect].append(link)
            if link.cause:
                self.out_of[link.cause].append(link)
        self._gates: dict[Key, Gate] = {}
        self._figures: dict[Key, Figures | None] = {}
        self._is_gated: dict[Key, bool] = {}
        self._has_gates = has_gates(study)
        self._undivided: dict[str, bool] = {}
        self._narrowed = {link.effect for own in self.into.values() for link in own if link.rated_for is not None}

    def end_effects(self) -> list[Key]:
        """Effects of one wording are one top event. A mode that leads nowhere counts if modes lead to it."""
        failures, alike = self.study.failures, defaultdict[str, list[str]](list)
        for effect, links in self.into.items():
            causes = [failures[link.cause] for link in links if link.cause]
            own = failures[effect]
            is_top = own.role != "mode" or own.needs != 1 or any(cause.role != "cause" for cause in causes)
            if causes and is_top and not self.out_of.get(effect):
                alike[comparable(own.text)].append(effect)
        return [self.any_of(sorted(ids)) for ids in alike.values()]

    def any_of(self, failures: Sequence[str]) -> Key:
        members = tuple(map(self.key, failures))
        return members[0] if len(members) == 1 else Key("any", next(iter(failures), ""), members=members)

    def key(self, failure: str, scenario: str | None = None, towards: str | None = None) -> Key:
        return Key("failure", failure, scenario, towards if failure in self._narrowed else None)

    def name(self, key: Key) -> str:
        failure = self.study.failures[key.failure]
        element = self.study.element_of(failure) if failure.role in ("mode", "cause") else None
        name = f"{element.name}: {failure.text}" if element else failure.text
        return f"{name} ({self.study.scenarios[key.scenario].name})" if key.scenario else name

    def gate(self, key: Key) -> Gate:
        """A basic event has no inputs."""
        if key.kind == "event":
            return _NO_GATE
        if key not in self._gates:
            self._gates[key] = self._expand(key)
        return self._gates[key]

    def figures(self, event: Key) -> Figures | None:
        """The largest that the failure has on any row of the scenario; the rows with less have a weight."""
        if event not in self._figures:
            failure = self.study.failures[event.failure]
            offered = (
                figures_on(self.study, failure, row)
                for row in self._rows_of(failure)
                if self._event_on(failure, row) == event
            )
            self._figures[event] = (
                max(offered, key=lambda each: each.size, default=None) if is_quantified(self.study, failure) else None
            )
        return self._figures[event]

    def walk(self, top: Key, done: Container[Key] = ()) -> Iterator[Key]:
        """Each node after its inputs, the gates among them first. It does not enter those already `done`."""
        seen: set[Key] = set()
        pending = [(top, False)]
        while pending:
            key, is_ready = pending.pop()
            if is_ready:
                yield key
            elif key not in seen and key not in done:
                seen.add(key)
                pending.append((key, True))
                inputs = self.gate(key).inputs
                pending += [(each.key, False) for each in sorted(inputs, key=lambda each: not self._is_leaf(each.key))]

    def is_gated(self, top: Key) -> bool:
        """Whether anything under a node needs more than one cause."""
        for key in self.walk(top, self._is_gated):
            gate = self.gate(key)
            self._is_gated[key] = gate.needs > 1 or any(self._is_gated[each.key] for each in gate.inputs)
        return self._is_gated[top]

    def buried_common_causes(self, tops: Iterable[Key]) -> list[str]:
        """Causes that a solution leaves out, being under failures with figures of their own, though they are shared.

        Those failures then count as independent, which understates the risk wherever a gate joins them.
        """
        done: set[Key] = set()
        for top in filter(self.is_gated, tops):
            done.update(list(self.walk(top, done)))
        inside = {key.failure for key in done}
        events = sorted({key.failure for key in done if key.kind == "event"})
        owners, shared = {event: event for event in events}, {}
        queue = list(events)
        for failure in queue:
            for cause in (link.cause for link in self.into.get(failure, ()) if link.cause):
                if cause in inside or owners.get(cause, owners[failure]) != owners[failure]:
                    shared[cause] = self.name(Key("failure", cause))
                elif cause not in owners:
                    owners[cause] = owners[failure]
                    queue.append(cause)
        return list(shared.values())

    def _is_leaf(self, key: Key) -> bool:
        return key.kind == "event" or (len(inputs := self.gate(key).inputs) == 1 and inputs[0].key.kind == "event")

    def _rows_of(self, failure: Failure) -> list[Link]:
        """The rows that give a failure's own figures their β and their time."""
        bare = Link(id=failure.id, effect=failure.id)
        if failure.role == "mode":
            return self.into.get(failure.id) or [bare]
        return [link if self._is_row(link) else bare for link in self.out_of.get(failure.id, ())] or [bare]

    def _is_row(self, link: Link) -> bool:
        return self.study.failures[link.effect].role == "mode"

    def _expand(self, key: Key) -> Gate:
        if key.kind == "any":
            return Gate(1, tuple(map(Input, key.members)))
        if key.kind == "ways":
            links = [link for link in self._links(key.members[0]) if link.cause == key.failure]
            return _any(self._input(link, key.members[0]) for link in links)
        failure, links = self.study.failures[key.failure], self._links(key)
        if is_quantified(self.study, failure):
            has_rows = failure.role == "mode" and self.into.get(failure.id)
            return _any(
                self._event(failure, row) for row in (links if has_rows else [Link(id=failure.id, effect=failure.id)])
            )
        by_cause: defaultdict[str, list[Link]] = defaultdict(list)
        for link in links:
            if link.cause:
                by_cause[link.cause].append(link)
        inputs = [
            self._input(own[0], key) if len(own) == 1 else Input(Key("ways", cause, members=(key,)))
            for cause, own in by_cause.items()
        ]
        if failure.needs != 1 and inputs:
            # More than there are could never occur, and that must not pass for safety.
            return Gate(len(inputs) if failure.needs == "all" else min(failure.needs, len(inputs)), tuple(inputs))
        is_itself_an_event = not self.into.get(failure.id) or any(link.cause is None for link in links)
        return Gate(1, (*inputs, *[Input(Key("event", failure.id))] * is_itself_an_event))

    def _links(self, key: Key) -> list[Link]:
        """The links into a failure that hold in the key's scenario and are rated for its effect."""
        linked = {link.effect for link in self.out_of.get(key.failure, ())} if key.towards else set()

        def is_rated(chosen: Sequence[str] | None) -> bool:
            return (
                not key.towards or chosen is None or key.towards in chosen or bool(chosen and linked.isdisjoint(chosen))
            )

        return [
            link
            for link in self.into.get(key.failure, ())
            if (not key.scenario or link.scenario in (None, key.scenario)) and is_rated(link.rated_for)
        ]

    def _input(self, link: Link, gate: Key) -> Input:
        cause = self.study.failures[link.cause or ""]
        if cause.role != "mode" and self._is_row(link) and is_quantified(self.study, cause):
            return self._event(cause, link)
        return Input(
            self.key(cause.id, gate.scenario or link.scenario, link.effect), 1 if link.beta is None else link.beta
        )

    def _event_on(self, failure: Failure, row: Link) -> Key:
        """A row for all scenarios takes in those for one. As events apart, a shared cause would pass for two."""
        if failure.id not in self._undivided:
            self._undivided[failure.id] = self._has_gates and not all(each.scenario for each in self._rows_of(failure))
        return Key("event", failure.id, None if self._undivided[failure.id] else row.scenario)

    def _event(self, failure: Failure, row: Link) -> Input:
        event = self._event_on(failure, row)
        largest = self.figures(event)
        return Input(event, figures_on(self.study, failure, row).size / largest.size if largest and largest.size else 1)


def _any(inputs: Iterable[Input]) -> Gate:
    """An input that comes by several ways counts once, by the likeliest."""
    weights: dict[Key, float] = {}
    for key, weight in inputs:
        weights[key] = max(weights.get(key, 0), weight)
    return Gate(1, tuple(Input(*pair) for pair in weights.items()))
