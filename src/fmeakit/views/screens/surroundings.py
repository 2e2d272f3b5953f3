"""The net around one failure."""

from collections.abc import Callable, Iterator

import msgspec

from fmeakit.methods.net import Net
from fmeakit.model import Failure, Link, Study
from fmeakit.model.neighbours import above, links_from, links_into
from fmeakit.model.record import Number
from fmeakit.model.study import in_order

_MOST_ON_A_SIDE = 40


class Node(msgspec.Struct, frozen=True):
    """`severity` is the worst that the failure has or can reach. `unshown` counts its links that are left out."""

    failure: Failure
    item: str
    severity: Number | None
    unshown: int


class Surroundings(msgspec.Struct, frozen=True):
    nodes: list[Node]
    links: list[Link]


def surroundings(study: Study, failure: str, depth: int) -> Surroundings:
    """Its causes and its effects, each to `depth` steps, the nearest first."""
    links = {link.id: link for link in _side(study, failure, depth, links_into, lambda link: link.cause)}
    links |= {link.id: link for link in _side(study, failure, depth, links_from, lambda link: link.effect)}
    named = dict.fromkeys([failure, *(end for link in links.values() for end in (link.cause or failure, link.effect))])
    net = Net(study, [link for each in above(study, named) for link in links_from(study, each)])
    nodes = []
    for each in named:
        element = study.element_of(study.failures[each])
        own = (link for side in (links_into, links_from) for link in side(study, each))
        unshown = sum(link.id not in links for link in own if link.cause)
        nodes.append(Node(study.failures[each], element.name if element else "", net.severity(each), unshown))
    return Surroundings(nodes, list(links.values()))


def _side(
    study: Study,
    start: str,
    depth: int,
    links_of: Callable[[Study, str], Iterator[Link]],
    far_end: Callable[[Link], str | None],
) -> list[Link]:
    found: list[Link] = []
    level = [start]
    for _step in range(depth):
        fresh = [link for each in level for link in in_order(links_of(study, each)) if link.cause and link not in found]
        fresh = fresh[: _MOST_ON_A_SIDE - len(found)]
        found += fresh
        level = list(dict.fromkeys(filter(None, map(far_end, fresh))))
    return found
