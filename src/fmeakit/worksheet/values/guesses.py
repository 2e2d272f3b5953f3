"""Which of a language's header words a misspelt, clipped or run-together word may stand for."""

import re
from collections.abc import Sequence
from functools import cache, lru_cache

from fmeakit.worksheet.values.vocabulary import Language

_VOWELS = re.compile(r"(?<=.)[aeiouyаеиоуыэюяіь]")
_DOUBLED = re.compile(r"(.)\1")
# What may follow a stem inside a compound: "вероятност-ь-обнаружения".
LONGEST_ENDING = 4


@lru_cache(maxsize=50_000)
def misspelt(language: Language, word: str) -> frozenset[str]:
    """Words a slip or two away, or the same but for dropped vowels."""
    if not 4 <= len(word) <= 30:
        return frozenset()
    bones = _skeleton(word)
    return frozenset(
        known
        for known, own in _by_initial(language).get(word[0], ())
        if _is_slip(word, known)
        or (len(word) > 5 and word[-1] == "s" and _is_slip(word[:-1], known))
        or (own == bones and len(own) >= 4 and _is_within(word, known))
    )


@lru_cache(maxsize=50_000)
def clipped(language: Language, word: str) -> frozenset[str]:
    """Words that start so ("Rec."), or have these consonants and at most one more ("Ctrl")."""
    if len(word) < 3:
        return frozenset()
    return frozenset(
        known
        for known, own in _by_initial(language).get(word[0], ())
        if known.startswith(word) or (len(word) >= len(own) - 1 and _is_within(word, own))
    )


def pieces(languages: Sequence[Language], word: str) -> list[str]:
    """The fewest known words that make up a word, or else the word itself."""
    if not 6 <= len(word) <= 60:
        return [word]
    best: dict[int, list[str]] = {0: []}
    for start in range(len(word)):
        for end in _ends(languages, word, start) if start in best else ():
            if (start, end) != (0, len(word)) and (end not in best or len(best[start]) + 1 < len(best[end])):
                best[end] = [*best[start], word[start:end]]
    return best.get(len(word), [word])


def _ends(languages: Sequence[Language], word: str, start: int) -> list[int]:
    """Where a known word that begins at `start` may end."""
    ends: list[int] = []
    for language in languages:
        for known, _own in _by_initial(language).get(word[start], ()):
            stem = known.rstrip("*")
            # Of the shortest words only prepositions will do, and only between others.
            if word.startswith(stem, start) and (len(stem) > 2 or (start and stem in language.listed("prepositions"))):
                end = start + len(stem)
                spare = LONGEST_ENDING if stem != known else int(len(stem) > 3 and word.startswith("s", end))
                ends += range(end, min(end + spare, len(word) - (len(stem) < 3)) + 1)
    return ends


@cache
def _by_initial(language: Language) -> dict[str, list[tuple[str, str]]]:
    index: dict[str, list[tuple[str, str]]] = {}
    ordered = sorted(language.lexicon("columns"))
    for known, own in zip(ordered, _skeleton("\n".join(ordered)).split("\n"), strict=True):
        index.setdefault(known[0], []).append((known, own))
    return index


def _skeleton(text: str) -> str:
    return _VOWELS.sub("", _DOUBLED.sub(lambda match: match[1], text))


def _is_within(word: str, known: str) -> bool:
    letters = iter(known)
    return all(letter in letters for letter in word)


def _is_slip(word: str, known: str) -> bool:
    if known.endswith("*"):
        size = len(known) - 1
        return 6 <= size <= len(word) + 1 and any(
            _is_near(word[:end], known[:-1], 1) for end in (size - 1, size, size + 1)
        )
    if abs(len(word) - len(known)) > 2:
        return False
    if max(len(word), len(known)) <= 5:
        # Short words are one letter away from too many others; only swapped letters count.
        return sorted(word) == sorted(known) and _is_near(word, known, 1)
    # "Connection" is two slips from "correction", and "controller" from "controles".
    is_long = min(len(word), len(known)) >= (9 if len(word) != len(known) and word[-1] == known[-1] else 11)
    return _is_near(word, known, 2 if is_long else 1)


def _is_near(a: str, b: str, slips: int) -> bool:
    """Whether so many letters added, dropped, changed or swapped make one word the other.

    rapidfuzz would take longer to import than a whole header takes to read.
    """
    if a == b or not slips or abs(len(a) - len(b)) > slips:
        return a == b
    while a[:1] == b[:1]:
        a, b = a[1:], b[1:]
    swapped = [(a[2:], b[2:])] if a[:2] == b[1::-1] else []
    return any(_is_near(x, y, slips - 1) for x, y in [(a[1:], b), (a, b[1:]), (a[1:], b[1:]), *swapped])
