"""Telling which rows of two studies are the same row: by id, then by wording, then by similar wording."""

from collections import defaultdict
from collections.abc import Callable, Hashable
from typing import NamedTuple

from fmeakit.methods.entry import Entry
from fmeakit.model.wording import comparable
from fmeakit.worksheet.fields.context import CellValue

_SIMILAR = 70
# Beyond this many pairs, a row is sought only among those with its item, its mode or its cause.
_MOST_PAIRS = 25_000_000
_CANDIDATES = 4


class Side(NamedTuple):
    """A row with the values that are compared, and the name of its variant."""

    entry: Entry
    values: tuple[CellValue, ...]
    variant: str

    @property
    def wording(self) -> tuple[str, str, str]:
        entry = self.entry
        item = entry.item or (entry.function.name if entry.function else "")
        return comparable(item), comparable(entry.mode.text), comparable(entry.cause.text if entry.cause else "")


Pairs = list[tuple[Side, Side]]


def match_rows(old: list[Side], new: list[Side]) -> tuple[Pairs, list[Side], list[Side]]:
    """The pairs, in the order of the new study; the old rows left over; the new rows left over."""
    order = {id(row): at for at, row in enumerate(new)}
    steps: list[tuple[Callable[[Side], Hashable], Callable[[list[Side], list[Side]], Pairs]]] = [
        (lambda row: row.entry.link.id, _in_turn),
        (lambda row: row.values, _in_turn),
        (lambda row: (row.wording, tuple(each.text for each in row.entry.effects)), _in_turn),
        (lambda row: row.wording, _in_turn),
        (_own_code, _if_unique),
        (lambda row: row.wording[:2], _by_similarity),
        (lambda row: row.wording[::2], _by_similarity),
        (lambda row: row.wording[1:], _by_similarity),
        (lambda row: row.wording[0], _by_similarity),
        (lambda _row: None, _by_similarity),
    ]
    pairs: Pairs = []
    for key, pair_up in steps:
        groups: defaultdict[Hashable, tuple[list[Side], list[Side]]] = defaultdict(lambda: ([], []))
        for side, rows in enumerate((old, new) if old and new else ()):
            for row in rows:
                groups[row.variant, key(row)][side].append(row)
        found = [pair for before, after in groups.values() if before and after for pair in pair_up(before, after)]
        matched = {id(row) for pair in found for row in pair}
        old, new = ([row for row in rows if id(row) not in matched] for rows in (old, new))
        pairs += found
    return sorted(pairs, key=lambda pair: order[id(pair[1])]), old, new


def _own_code(row: Side) -> Hashable:
    """The sheet's own row id. Plain numbers shift when a row is inserted, so they do not count."""
    code = row.entry.link.code
    return code if any(map(str.isalpha, code)) else id(row)


def _in_turn(old: list[Side], new: list[Side]) -> Pairs:
    return list(zip(old, new, strict=False))


def _if_unique(old: list[Side], new: list[Side]) -> Pairs:
    return _in_turn(old, new) if len(old) == len(new) == 1 else []


def _by_similarity(old: list[Side], new: list[Side]) -> Pairs:
    from rapidfuzz import fuzz, process

    if len(old) * len(new) > _MOST_PAIRS:
        return []
    before, after = [row.wording for row in old], [row.wording for row in new]
    joined = [" ".join(wording)[:300] for wording in after]

    def alike(one: str, other: str) -> float:
        return (
            max(fuzz.ratio(one[:300], other[:300]), 0.9 * fuzz.token_set_ratio(one[:300], other[:300]))
            if one != other
            else 100
        )

    scored = []
    for a, wording in enumerate(before):
        for _text, _score, b in process.extract(" ".join(wording)[:300], joined, scorer=fuzz.ratio, limit=_CANDIDATES):
            item, mode, cause = (alike(*texts) for texts in zip(wording, after[b], strict=True))
            cause = cause if wording[2] or after[b][2] else mode
            filled = [
                (x, y) for x, y in zip(old[a].values, new[b].values, strict=True) if x is not None or y is not None
            ]
            rest = 100 * sum(x == y for x, y in filled) / max(1, len(filled))
            # Where nothing stayed word for word, likeness is more often chance.
            doubt = 0 if any(x and x == y for x, y in zip(wording, after[b], strict=True)) else 10
            scored.append((0.05 * item + 0.3 * mode + 0.4 * cause + 0.25 * rest - doubt, a, b))
    pairs, used = [], set[tuple[int, int]]()
    for score, a, b in sorted(scored, key=lambda each: -each[0]):
        if score >= _SIMILAR and used.isdisjoint([(0, a), (1, b)]):
            used |= {(0, a), (1, b)}
            pairs.append((old[a], new[b]))
    return pairs
