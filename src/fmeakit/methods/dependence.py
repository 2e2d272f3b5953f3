"""Failures that are not as separate as their rows suggest (GOST R 27.303 §5.3.5.2, §5.3.6, §5.3.7.2)."""

from collections import defaultdict
from typing import Literal

import msgspec

from fmeakit.methods.entry import Entry
from fmeakit.methods.worksheet import Worksheet
from fmeakit.model.neighbours import Holders
from fmeakit.model.study import in_order
from fmeakit.model.wording import comparable, says_nothing


class CommonMode(msgspec.Struct, frozen=True):
    """Parts of one type that fail in one way (table C.3). `count` includes each element's quantity."""

    part_type: str
    mode: str
    items: list[str]
    count: int


class CommonCause(msgspec.Struct, frozen=True):
    """One cause that defeats elements which back each other up, or an element and its protection."""

    cause: str
    defeats: Literal["redundancy", "protection"]
    items: list[str]
    rows: list[str]


class SharedDetection(msgspec.Struct, frozen=True):
    """Modes that one method or symptom cannot tell apart."""

    method: str
    modes: list[str]


class HiddenFailure(msgspec.Struct, frozen=True):
    id: str
    mode: str
    revealed_by: str | None
    joint_effects: list[str]


def common_modes(worksheet: Worksheet) -> list[CommonMode]:
    typed = {element.id: element for element in worksheet.study.elements.values() if element.part_type}
    groups: defaultdict[tuple[str, str], dict[str, Entry]] = defaultdict(dict)
    for entry in worksheet.entries if typed else ():
        if entry.element and entry.element in typed:
            groups[comparable(typed[entry.element].part_type), comparable(entry.mode.text)].setdefault(
                entry.element, entry
            )
    found = []
    for members in groups.values():
        elements = [typed[element] for element in members]
        if (count := sum(element.quantity for element in elements)) > 1:
            names = [element.code or element.name for element in elements]
            found.append(CommonMode(elements[0].part_type, members[elements[0].id].mode.text, names, count))
    return sorted(found, key=lambda group: -group.count)


def common_causes(worksheet: Worksheet) -> list[CommonCause]:
    """A cause is shared if it has the same wording, directly or further down the net."""
    study = worksheet.study
    teams: defaultdict[tuple[Literal["redundancy", "protection"], str], list[str]] = defaultdict(list)
    for element in study.elements.values():
        if element.redundancy:
            teams["redundancy", comparable(element.redundancy)].append(element.id)
        if element.protects:
            teams["protection", element.id] += [element.protects, element.id]
    if not teams:
        return []
    rows: defaultdict[str | None, list[Entry]] = defaultdict(list)
    members_above = Holders(study, {member for members in teams.values() for member in members})
    for entry in worksheet.entries:
        for member in members_above.of(entry.element):
            rows[member].append(entry)
    below: defaultdict[str, list[str]] = defaultdict(list)
    for link in worksheet.links:
        if link.cause:
            below[link.effect].append(link.cause)

    found = []
    for (kind, _name), members in teams.items():
        hit: defaultdict[str, dict[str, tuple[str, Entry]]] = defaultdict(dict)
        for member in members:
            seen: set[str] = set()
            for entry in rows[member]:
                for cause in _roots(entry, below, seen):
                    failure = study.failures[cause]
                    # Two channels' own parts may fail alike without sharing anything.
                    key = cause if failure.role == "mode" or failure.element else comparable(failure.text)
                    hit[key].setdefault(member, (failure.text, entry))
        for victims in hit.values():
            if len(victims) > 1:
                text = next(iter(victims.values()))[0]
                found.append(
                    CommonCause(
                        text,
                        kind,
                        [study.elements[each].name for each in victims],
                        [entry.link.id for _text, entry in victims.values()],
                    )
                )
    return found


def _roots(entry: Entry, below: dict[str, list[str]], seen: set[str]) -> list[str]:
    queue = [entry.cause.id] if entry.cause and entry.cause.id not in seen else []
    seen.update(queue)
    for failure in queue:
        fresh = [cause for cause in dict.fromkeys(below.get(failure, ())) if cause not in seen]
        seen.update(fresh)
        queue += fresh
    return [failure for failure in queue if not below.get(failure)]


def shared_detection(worksheet: Worksheet) -> list[SharedDetection]:
    as_written: defaultdict[str, dict[str, Entry]] = defaultdict(dict)
    for entry in worksheet.entries:
        as_written[entry.link.detection_control][entry.mode.id] = entry
    groups: dict[str, tuple[str, dict[str, Entry]]] = {}
    for method, modes in as_written.items():
        if not says_nothing(method):
            groups.setdefault(comparable(method), (method, {}))[1].update(modes)
    return [
        SharedDetection(
            method, [f"{each.item}: {each.mode.text}" if each.item else each.mode.text for each in modes.values()]
        )
        for method, modes in sorted(groups.values(), key=lambda group: -len(group[1]))
        if len(modes) > 1
    ]


def hidden_failures(worksheet: Worksheet) -> list[HiddenFailure]:
    """The joint effects are those that the hidden failure and the one that reveals it both lead to."""
    failures, found = worksheet.study.failures, []
    for failure in in_order(each for each in failures.values() if each.hidden):
        second, above = failure.revealed_by, worksheet.net().above
        reached = set(worksheet.net().reach(second)) if second else set()
        joint = [effect for effect in above.get(failure.id, ()) if effect in reached]
        found.append(
            HiddenFailure(
                failure.id,
                failure.text,
                failures[second].text if second else None,
                [failures[each].text for each in joint],
            )
        )
    return found
