"""The words that worksheets use, kept as data, and how they are found in a text."""

import tomllib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from fmeakit.resources import DATA
from fmeakit.worksheet.values.words import BREAK, fold, is_letter, stems, words

SECTIONS = ("columns", "plan", "words", "status", "grades", "classes")
_LONGEST_LABEL = 80


class Sense(NamedTuple):
    """One meaning of a phrase. A weak one needs support from the column's contents or its neighbours."""

    meaning: str
    weak: bool
    head_last: bool


class Match(NamedTuple):
    start: int
    end: int
    senses: list[Sense]


class Vocabulary:
    def __init__(self) -> None:
        files = [
            tomllib.loads(path.read_text(encoding="utf-8")) for path in sorted((DATA / "vocabulary").glob("*.toml"))
        ]
        self.fillers, self.prepositions, self.conjunctions, self.possessives = (
            {phrase for file in files for phrase in _phrases(file.get(key, ""))}
            for key in ("fillers", "prepositions", "conjunctions", "possessives")
        )
        self.alphabets: list[dict[str, str]] = [alphabet for file in files for alphabet in file.get("letters", ())]
        self.dittos = {phrase for file in files for phrase in _phrases(file.get("words", {}).get("ditto", ""))}
        self._unsaid = self.fillers | self.prepositions
        self._known = self._unsaid | self.conjunctions
        self._phrases: dict[str, dict[tuple[str, ...], list[Sense]]] = {name: defaultdict(list) for name in SECTIONS}
        for file in files:
            for section in SECTIONS:
                for meaning, listed in file.get(section, {}).items():
                    for phrase in _phrases(listed):
                        self._learn(section, phrase, Sense(meaning, phrase[0] == "~", file.get("head_last", False)))
        self._by_first: dict[tuple[str, str], list[tuple[str, ...]]] = defaultdict(list)
        for section, phrases in self._phrases.items():
            for key in phrases:
                self._by_first[section, key[0]].append(key)
        self._header_words = self._unsaid.union(*self._phrases["columns"])
        self.forms = lru_cache(maxsize=50_000)(self._forms)

    def find(self, section: str, text: Sequence[str], *, misspelt: bool = False) -> list[Match]:
        """The phrases in a list of words, longest first where they overlap, returned in the order of the text."""
        forms = [self.forms(word, misspelt) for word in text]
        found = [
            (start, phrase)
            for start, own in enumerate(forms)
            for form in sorted(own)
            for phrase in self._by_first.get((section, form), ())
            if start + len(phrase) <= len(text) and all(part in forms[start + i] for i, part in enumerate(phrase))
        ]
        matches: dict[int, Match] = {}
        for start, phrase in sorted(found, key=lambda each: (-len(each[1]), each[0])):
            end, senses = start + len(phrase), self._phrases[section][phrase]
            if start in matches and matches[start].end == end:
                matches[start].senses.extend(senses)
            elif all(other.end <= start or end <= other.start for other in matches.values()):
                matches[start] = Match(start, end, list(senses))
        return [matches[start] for start in sorted(matches)]

    def is_filler(self, word: str, *, misspelt: bool = False) -> bool:
        return not self.fillers.isdisjoint(self.forms(word, misspelt))

    def _learn(self, section: str, phrase: str, sense: Sense) -> None:
        parts = stems(phrase)
        if section == "columns":
            parts = [part for part in parts if part not in self._unsaid and not is_letter(part)]
        if parts:
            self._known.update(parts)
            self._phrases[section][tuple(parts)].append(sense)

    def _forms(self, word: str, misspelt: bool = False) -> frozenset[str]:
        """The vocabulary's words and stems that a word can be."""
        singular = [word[:-1]] if word.endswith("s") and len(word) > 3 else []
        prefixes = [word[:size] + "*" for size in range(3, min(len(word), 30) + 1)]
        forms = frozenset(self._known.intersection([word, *singular, *prefixes]))
        unknown = misspelt and forms.isdisjoint(self._header_words) and 4 <= len(word) <= 30
        return frozenset(self._near(word)) if unknown and not (forms and word in self._known) else forms

    def _near(self, word: str) -> Iterator[str]:
        from rapidfuzz.distance import OSA

        for known in self._header_words:
            if known[0] != word[0]:
                continue
            if known.endswith("*"):
                size = len(known) - 1
                if size >= 6 and any(OSA.distance(word[:end], known[:-1]) <= 1 for end in (size - 1, size, size + 1)):
                    yield known
            elif max(len(word), len(known)) <= 5:
                # Short words are one letter away from too many others; only swapped letters count.
                if sorted(word) == sorted(known) and OSA.distance(word, known) == 1:
                    yield known
            elif OSA.distance(word, known) <= (2 if min(len(word), len(known)) >= 9 else 1):
                yield known


def _phrases(listed: str) -> list[str]:
    return [phrase.strip() for phrase in fold(listed).split(",") if phrase.strip()]


@cache
def vocabulary() -> Vocabulary:
    return Vocabulary()


@lru_cache(maxsize=10_000)
def meanings_of(section: str, label: str) -> frozenset[str]:
    """What a short label means as a whole, apart from filler words."""
    known = vocabulary()
    text = [word for word in words(label) if word != BREAK] if len(label) <= _LONGEST_LABEL else []
    essential = [word for word in text if word not in known.prepositions and not known.is_filler(word)]
    for attempt in (text, essential):
        for match in known.find(section, attempt):
            if match.end - match.start == len(attempt):
                return frozenset(sense.meaning for sense in match.senses)
    return frozenset()


def mentions(section: str, text: str) -> list[str]:
    """The meanings of the phrases that occur anywhere in a text, in their order."""
    return [sense.meaning for match in vocabulary().find(section, words(text[:300])) for sense in match.senses]
