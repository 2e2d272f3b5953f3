"""The XML parts of an Office package, whatever their namespaces."""

import posixpath
from collections.abc import Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from fmeakit.files import MAX_NESTING, too_deep
from fmeakit.importer.files import limits
from fmeakit.importer.files.survey import blocks


def parsed(package: ZipFile, member: str, most_tags: int = limits.MAX_CELLS) -> Element:
    if sum(block.count(b"<") for block in blocks(package, member)) > most_tags:
        raise limits.too_large()
    depth = 0
    with package.open(member) as part:
        for event, element in ElementTree.iterparse(part, ("start", "end")):
            depth += 1 if event == "start" else -1
            if depth > MAX_NESTING:
                raise too_deep()
            if not depth:
                root: Element = element
    return root


def related(package: ZipFile, member: str) -> dict[str, str]:
    """The parts that this one refers to, by the id of each reference and by its kind."""
    folder, name = posixpath.split(member)
    return {
        key: posixpath.normpath(posixpath.join(folder, relation.get("Target", ""))).lstrip("/")
        for relation in parsed(package, f"{folder}/_rels/{name}.rels")
        for key in (relation.get("Id", ""), relation.get("Type", "").rpartition("/")[2])
    }


def name_of(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def attribute(element: Element | None, name: str) -> str:
    """One that has a namespace."""
    return "" if element is None else next((text for key, text in element.items() if key.endswith("}" + name)), "")


def within(parent: Element, *names: str) -> Iterator[Element]:
    """The outermost elements of these names, through any wrappers."""
    for child in parent:
        if name_of(child) in names:
            yield child
        elif name_of(child) != "Fallback":
            yield from within(child, *names)
