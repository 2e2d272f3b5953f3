"""Wording from similar items in other studies and in the starter catalogue. Nothing here changes a study."""

import re
import tomllib
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from typing import NamedTuple

import msgspec

from fmeakit.i18n import LANGUAGES, _, current_language
from fmeakit.model.wording import comparable, says_nothing
from fmeakit.resources import DATA
from fmeakit.reuse.uses import Use

FIELDS = ("function", "mode", "cause", "prevention", "detection_control", "controls")

# Words are compared by their start, which is enough to pass over English and Russian endings.
_STEM = 5
_ENDING = re.compile(r"(?<=\w{3})(?:ings?|es|ed|s|e|[аеиоуыэюяйь]+)$")
_ANY_ITEM, _OF_ANY_ITEM = "*", 0.1


class Suggestion(msgspec.Struct, frozen=True):
    """`source` says where the wording is from; it is null for the study's own."""

    text: str
    source: str | None


class Shelf(NamedTuple):
    """One source's uses, gathered by the words that name their item."""

    name: str
    by_item: dict[frozenset[str], list[Use]]


def shelf_of(name: str, uses: Iterable[Use]) -> Shelf:
    by_item: defaultdict[frozenset[str], list[Use]] = defaultdict(list)
    for use in uses:
        for text in {use.item, *use.part_type.split(";")} - {""}:
            by_item[frozenset([text]) if text == _ANY_ITEM else _stems(text)].append(use)
    return Shelf(name, by_item)


def suggest(field: str, about: Use, typed: str, shelves: Iterable[Shelf], most: int) -> list[Suggestion]:
    """`about` is the row being written. The likest item comes first, and within it the likest mode and cause."""
    if field not in FIELDS:
        return []
    words, best = comparable(typed).split(), dict[str, tuple[float, Suggestion]]()
    for shelf in (*shelves, catalogue(current_language())):
        for likeness, use in _similar(shelf, about):
            text = getattr(use, field) or (use.detection_control if field == "controls" else "")
            wording = comparable(text)
            if says_nothing(text) or not all(word in wording for word in words):
                continue
            above = [(about.mode, use.mode), (about.cause, use.cause)][
                : {"function": 0, "mode": 0, "cause": 1}.get(field, 2)
            ]
            score = likeness + sum(2 * _likeness(_stems(one), _stems(other)) for one, other in above)
            # The causes of any function say something only once the mode is one of its own.
            is_idle = above and likeness == score == _OF_ANY_ITEM
            if not is_idle and score > best.get(wording, (0,))[0]:
                place = " / ".join(filter(None, (use.item, use.mode if above else "")))
                best[wording] = score, Suggestion(text, f"{shelf.name}: {place}")
    return [each for _score, each in sorted(best.values(), key=lambda pair: -pair[0])[:most]]


@cache
def catalogue(code: str) -> Shelf:
    """In one language, and found by an item's name in either."""
    side, uses = LANGUAGES.index(code), []
    for part in tomllib.loads((DATA / "catalogue.toml").read_text(encoding="utf-8"))["parts"]:
        names = ";".join([*part["name"].split(" // "), *part.get("also", "").split(", ")])
        for row in part["rows"]:
            item, mode, cause, prevention, detection = (text.split(" // ")[side] for text in (part["name"], *row))
            uses.append(
                Use(
                    item=item,
                    part_type=names,
                    mode=mode,
                    cause=cause,
                    prevention=prevention,
                    detection_control=detection,
                )
            )
    return shelf_of(_("Starter catalogue"), uses)


def _similar(shelf: Shelf, about: Use) -> Iterator[tuple[float, Use]]:
    own = [_stems(text) for text in (about.item, about.part_type) if text]
    for stems, uses in shelf.by_item.items():
        likeness = _OF_ANY_ITEM if _ANY_ITEM in stems else max((_likeness(each, stems) for each in own), default=0)
        yield from ((likeness, use) for use in (uses[:200] if likeness else ()))


def _likeness(one: frozenset[str], other: frozenset[str]) -> float:
    """Nothing, unless at least half the words of the shorter are shared."""
    shared = len(one & other)
    return shared / len(one | other) if shared and 2 * shared >= min(len(one), len(other)) else 0


@lru_cache(20_000)
def _stems(text: str) -> frozenset[str]:
    words = re.findall(r"[^\W\d_]{3,}", comparable(text))
    return frozenset(_ENDING.sub("", word)[:_STEM] for word in words) - {"the", "and", "for", "with", "для", "при"}
