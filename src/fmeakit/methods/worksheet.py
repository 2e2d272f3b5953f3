"""The study laid flat: a row for each cause of each mode, with its risk."""

from collections import defaultdict
from collections.abc import Sequence

import msgspec

from fmeakit.methods.decision import Judge, Risk
from fmeakit.methods.net import Net
from fmeakit.methods.variants import links_of
from fmeakit.model import Action, Failure, Function, Link, Study
from fmeakit.model.criteria import FACTORS
from fmeakit.model.record import Number
from fmeakit.model.study import in_order


class Entry(msgspec.Struct, gc=False):
    """One worksheet row with the records it is made of. A mode with no link gets one whose id is the mode's."""

    link: Link
    item: str
    function: Function | None
    mode: Failure
    cause: Failure | None
    effects: tuple[Failure, ...]
    actions: Sequence[Action]
    written_s: Number | None
    worst_s: Number | None
    risk: Risk
    revised: Risk | None

    @property
    def is_treated(self) -> bool:
        """Whether the row has actions, and all that were not rejected are done."""
        return {action.status for action in self.actions} - {"rejected"} == {"done"}


class Worksheet:
    def __init__(self, study: Study, variant: str | None = None) -> None:
        self.study = study
        self.judge = Judge(study.criteria)
        self.links = links_of(study, variant)
        self._nets: dict[str | None, Net] = {}
        self._consequences: dict[tuple[object, ...], tuple[tuple[Failure, ...], Number | None, Number | None]] = {}
        self._actions: defaultdict[str, list[Action]] = defaultdict(list)
        for action in in_order(study.actions.values()):
            for link_id in action.links:
                self._actions[link_id].append(action)

        failures = study.failures
        rows = [link for link in self.links if failures[link.effect].role == "mode"]
        # A mode whose rows all belong to other variants is no part of this one.
        linked = {link.effect for link in study.links.values()}
        bare = in_order(failure for failure in failures.values() if failure.role == "mode" and failure.id not in linked)
        rows += [Link(id=mode.id, effect=mode.id) for mode in bare]
        self.entries = [self._entry(link) for link in rows]

    def ranked(self) -> list[Entry]:
        """Most urgent first, unrated last; equals keep their worksheet order."""
        return sorted(self.entries, key=lambda entry: entry.risk.urgency, reverse=True)

    def net(self, scenario: str | None = None) -> Net:
        if scenario not in self._nets:
            self._nets[scenario] = Net(self.study, self.links, scenario)
        return self._nets[scenario]

    def _entry(self, link: Link) -> Entry:
        study = self.study
        mode = study.failures[link.effect]
        function = study.functions[mode.function] if mode.function else None
        element = mode.element or (function and function.element)
        effects, inherited, worst = self._consequences_of(link, mode)
        s = inherited if link.s is None else link.s
        risk = self.judge.risk(s, link.o, link.d, mode.limit)
        actions = self._actions.get(link.id, ())
        return Entry(
            link,
            study.elements[element].name if element else "",
            function,
            mode,
            study.failures[link.cause] if link.cause else None,
            effects,
            actions,
            s,
            worst,
            risk,
            self._revised(link, risk, actions, mode.limit) if link.revised or actions else None,
        )

    def _consequences_of(self, link: Link, mode: Failure) -> tuple[tuple[Failure, ...], Number | None, Number | None]:
        """A row's effects, the severity it inherits from them, and the worst severity of its whole mode."""
        key = (mode.id, link.scenario, link.rated_for)
        if (found := self._consequences.get(key)) is None:
            net = self.net(link.scenario)
            nearest: Sequence[str] = net.above.get(mode.id, ())
            inherited = worst = net.severity(mode.id)
            if link.rated_for is not None:
                # An effect that has been unlinked since must not hold the row to its severity.
                chosen = [effect for effect in link.rated_for if (mode.id, effect) in net.edges]
                if chosen or not link.rated_for:
                    nearest = chosen
                    inherited = net.worst(map(net.severity, nearest))
            found = self._consequences[key] = (net.effects(nearest), inherited, worst)
        return found

    def _revised(self, link: Link, before: Risk, actions: Sequence[Action], limit: Number | None) -> Risk | None:
        """The ratings written after action, or else the best that the row's actions expect."""
        offers = (
            [link.revised] if link.revised else [a.expected for a in actions if a.expected and a.status != "rejected"]
        )
        if not offers:
            return None
        unread = {doubt.field for doubt in link.doubts if doubt.read_as is None}
        after: list[Number | None] = []
        for factor in FACTORS:
            scale = self.study.criteria.scale(factor)
            offered = [rating for offer in offers if (rating := getattr(offer, factor)) is not None]
            if offered and scale:
                after.append(min(offered, key=scale.upright))
            else:
                after.append(None if f"revised_{factor}" in unread else getattr(before, factor))
        return self.judge.risk(after[0], after[1], after[2], limit)
