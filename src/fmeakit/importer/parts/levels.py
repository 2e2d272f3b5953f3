"""Which item of a list each other is part of."""

import re

from fmeakit.i18n import _
from fmeakit.importer.parts.listing import ListTable
from fmeakit.model import Element, new_id
from fmeakit.model.wording import comparable

_OUTLINE = re.compile(r"\d+(?:\.\d+)*\.?")


def parents_of(
    table: ListTable, made: dict[int, Element], groups: dict[tuple[str, ...], Element]
) -> dict[int, str | None]:
    if "level" in table.columns:
        return _by_level(table, made)
    if "parent" in table.columns:
        return _by_parent(table, made, groups)
    numbers: dict[str, str] = {}
    parents: dict[int, str | None] = {}
    for at, element in made.items():
        if _OUTLINE.fullmatch(number := table.cell(at, "outline") or element.code):
            number = number.rstrip(".")
            parents[at] = numbers.get(number.rpartition(".")[0])
            numbers[number] = element.id
    return parents


def _by_level(table: ListTable, made: dict[int, Element]) -> dict[int, str | None]:
    """Levels are written 2, or ..2, or as the outline number 1.2."""
    open_levels: list[tuple[int, str]] = []
    parents: dict[int, str | None] = {}
    is_outline = any(re.fullmatch(r"\d+(\.\d*[1-9]\d*)+", table.cell(at, "level")) for at in made)
    # A spreadsheet turns ".1" into 0.1.
    is_outline = is_outline and not any(table.cell(at, "level").startswith((".", "0.")) for at in made)
    for at, element in made.items():
        text = table.cell(at, "level")
        found = re.fullmatch(r"(?:0\.|[.\s…L-]*)(\d{1,3})(?:\.0)?", text, re.IGNORECASE)
        if not (_OUTLINE.fullmatch(text) if is_outline else found):
            table.refuse(at, "level", _("“{text}” is not a level. Write a whole number."))
        level = text.rstrip(".").count(".") if is_outline or not found else int(found[1])
        while open_levels and open_levels[-1][0] >= level:
            open_levels.pop()
        if open_levels and level > open_levels[-1][0] + 1:
            table.refuse(
                at, "level", _("level {text} skips a level after the line above. Add its assembly, or correct it.")
            )
        parents[at] = open_levels[-1][1] if open_levels else None
        open_levels.append((level, element.id))
    return parents


def _by_parent(
    table: ListTable, made: dict[int, Element], groups: dict[tuple[str, ...], Element]
) -> dict[int, str | None]:
    """An assembly used twice is the one nearest above. One that is only named as a parent is made."""

    def names(at: int) -> set[str]:
        return {comparable(text) for text in (made[at].name, made[at].code, table.cell(at, "outline")) if text}

    known = {name: made[at].id for at in reversed(made) for name in names(at)}
    parents: dict[int, str | None] = {}
    for at, element in made.items():
        if (parent := comparable(text := table.cell(at, "parent"))) and parent not in known:
            known[parent] = groups.setdefault((text,), Element(id=new_id(), name=text)).id
        parents[at] = known.get(parent)
        known |= dict.fromkeys(names(at), element.id)
    holders = set(parents.values())
    filled = {(each.name, each.code) for each in made.values() if each.id in holders}
    message = _("“{name}” is used in several assemblies, and its parts stand under only one. List them under each.")
    empty = (each.name for each in made.values() if each.id not in holders and (each.name, each.code) in filled)
    table.warnings += [message.format(name=name) for name in dict.fromkeys(empty)]
    return parents
