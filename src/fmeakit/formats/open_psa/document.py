"""Open-PSA XML as plain nodes that know their lines. Entities are refused, never expanded."""

import re
from dataclasses import dataclass, field
from typing import NoReturn
from xml.parsers import expat

from fmeakit.files import MAX_NESTING, UnreadableError
from fmeakit.i18n import _


@dataclass
class Node:
    tag: str
    attributes: dict[str, str]
    line: int
    children: list["Node"] = field(default_factory=list)
    text: list[str] = field(default_factory=list)

    @property
    def name(self) -> str:
        return self.attributes.get("name", "")

    @property
    def parts(self) -> list["Node"]:
        return [each for each in self.children if each.tag not in ("label", "attributes")]

    @property
    def label(self) -> str:
        return " ".join("".join(text for each in self.children if each.tag == "label" for text in each.text).split())

    def refuse(self, reason: str) -> NoReturn:
        raise UnreadableError(_("line {line}").format(line=self.line) + f": {reason}")


def looks_like_open_psa(content: bytes) -> bool:
    start = content[:20_000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    return start.startswith(b"<") and re.search(rb"<(!DOCTYPE\s+)?opsa-mef", start) is not None


def parse(content: bytes) -> Node:
    parser, open_nodes = expat.ParserCreate(), [Node("", {}, 0)]

    def enter(tag: str, attributes: dict[str, str]) -> None:
        node = Node(tag, attributes, parser.CurrentLineNumber)
        if len(open_nodes) > MAX_NESTING:
            node.refuse(
                _("the XML is nested more than {count} deep. Give the inner formulas gates of their own.").format(
                    count=MAX_NESTING
                )
            )
        open_nodes[-1].children.append(node)
        open_nodes.append(node)

    def refuse_entity(name: str, *_declaration: object) -> None:
        message = _("the XML entity “{name}” is not expanded. Write its text in place.")
        Node("", {}, parser.CurrentLineNumber).refuse(message.format(name=name))

    parser.StartElementHandler, parser.EndElementHandler = enter, lambda _tag: open_nodes.pop()
    parser.CharacterDataHandler = lambda text: open_nodes[-1].text.append(text)
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse_entity
    try:
        parser.Parse(content, True)
    except (expat.ExpatError, ValueError, LookupError) as error:
        raise UnreadableError(
            _("this is not well-formed XML ({reason}). Export it again.").format(reason=error)
        ) from None
    return open_nodes[0].children[0]
