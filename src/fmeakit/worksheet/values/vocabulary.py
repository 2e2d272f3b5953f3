"""The words that worksheets use, kept as data, and how they are found in a text.

Languages are kept apart, so that a word of one cannot change a text in another. English goes with each of them.
"""

import re
import tomllib
import unicodedata
from collections.abc import Iterable, Sequence
from functools import cache, cached_property, lru_cache
from typing import Any, NamedTuple

from fmeakit.resources import DATA
from fmeakit.worksheet.values.words import BREAK, fold, is_letter, script_of, stems, words

# Where two languages explain a text equally well, these go first.
_PREFERRED = ("en", "ru", "zh", "de")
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
    guessed: bool = False


class Language:
    """One file. A section is parsed only once a text has one of its words, which `lexicon` tells cheaply."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._top, *rest = re.split(r"\n\[(\w+)\]", text)
        self._sections: dict[str, str] = dict(zip(rest[::2], rest[1::2], strict=True))
        self.lexicon = cache(self._lexicon)
        self.index = cache(self._index)
        self.listed = cache(self._listed)

    @cached_property
    def settings(self) -> dict[str, Any]:
        return tomllib.loads(self._top)

    @cached_property
    def script(self) -> str:
        return script_of(max(filter(str.isalpha, set(self._sections["columns"][:1000]))))

    @cached_property
    def unsaid(self) -> frozenset[str]:
        return self.listed("fillers") | self.listed("prepositions")

    @cached_property
    def every_word(self) -> frozenset[str]:
        return frozenset().union(*map(self.lexicon, self._sections))

    @cached_property
    def dittos(self) -> list[str]:
        entry = re.search(r'\nditto = "+([^"]*)', self._sections.get("words", ""))
        return _phrases(entry[1]) if entry else []

    def without_long_fillers(self, text: Sequence[str]) -> list[str]:
        """Fillers of several syllables go as wholes, since each syllable also belongs to other words."""
        line = f" {' '.join(text)} "
        for filler in self._long_fillers:
            line = line.replace(f" {filler} ", " ")
        return line.split()

    def spells(self, start: str) -> bool:
        """Whether a word starts so even with its accents on: ROS is not RÖS."""
        return any(mark + start in self._text for mark in ' "')

    def other_words(self, text: str) -> set[str]:
        """Words of a text that only look like this language's once their tones are dropped: môi is not mới."""
        if text.isascii() or not self.settings.get("tones"):
            return set()
        written = _toned(text)
        return {written[key] for key in written.keys() - self._tones} - {
            written[key] for key in written.keys() & self._tones
        }

    @cached_property
    def _tones(self) -> set[str]:
        return set(_toned(self._text))

    @cached_property
    def _long_fillers(self) -> list[str]:
        return sorted(
            (filler for filler in self.listed("fillers") if " " in filler), key=lambda each: (-len(each), each)
        )

    def _listed(self, key: str) -> frozenset[str]:
        return frozenset(" ".join(stems(phrase)) for phrase in _phrases(self.settings.get(key, "")))

    def _lexicon(self, section: str) -> frozenset[str]:
        quoted = re.findall(r'#.*|"([^"]*)"', self._sections.get(section, ""))
        if section == "columns":
            quoted += [self.settings.get(key, "") for key in ("fillers", "prepositions", "conjunctions", "possessives")]
        return frozenset(stems(fold(" ".join(quoted))))

    def _index(self, section: str) -> dict[str, list[tuple[list[str], Sense]]]:
        """The phrases by their first word."""
        index: dict[str, list[tuple[list[str], Sense]]] = {}
        unsaid = self.unsaid | vocabulary().english.unsaid
        for meaning, listed in tomllib.loads(self._sections.get(section, "")).items():
            for phrase in _phrases(listed):
                parts = stems(phrase)
                if section == "columns":
                    parts = [
                        each for each in self.without_long_fillers(parts) if not (each in unsaid or is_letter(each))
                    ]
                if parts:
                    sense = Sense(meaning, phrase[0] == "~", self.settings.get("head_last", False))
                    index.setdefault(parts[0], []).append((parts, sense))
        return index


class Vocabulary:
    def __init__(self) -> None:
        paths = {path.stem: path for path in sorted((DATA / "vocabulary").glob("*.toml"))}
        self._languages = {name: Language(path.read_text(encoding="utf-8")) for name, path in paths.items()}
        self.english, *self._others = (self._languages[name] for name in dict.fromkeys([*_PREFERRED, *paths]))

    @cached_property
    def alphabets(self) -> list[dict[str, str]]:
        return [alphabet for each in self._languages.values() for alphabet in each.settings.get("letters", ())]

    @cached_property
    def dittos(self) -> set[str]:
        return {phrase for each in self._languages.values() for phrase in each.dittos}

    def written_like(self, text: Iterable[str]) -> list[Language]:
        """The languages, other than English, in the scripts of some words."""
        scripts = set(map(script_of, text))
        return [each for each in self._others if each.script in scripts]

    def find(self, section: str, text: Sequence[str]) -> list[Match]:
        """The phrases in a list of words, in English and in the language that knows most of the words."""

        def known(language: Language) -> int:
            own = sum(match.end - match.start for match in find([language], section, text))
            return own + sum(is_among(word, language.unsaid) for word in text if script_of(word) == "latin")

        others = [each for word in text for each in speakers(section, word)]
        latin = [self.english, *(each for each in others if each.script == "latin")]
        rest = [each for each in self._others if each in others and each.script != "latin"]
        best = [max(dict.fromkeys(group), key=known) for group in (latin, rest) if group] if others else []
        return find(list(dict.fromkeys([self.english, *best])), section, text)


@cache
def vocabulary() -> Vocabulary:
    return Vocabulary()


@lru_cache(maxsize=50_000)
def forms(word: str) -> frozenset[str]:
    """The ways in which a vocabulary may list a word."""
    singular = [word[:-1]] if word.endswith("s") and len(word) > 3 else []
    return frozenset([word, *singular, *(word[:size] + "*" for size in range(3, min(len(word), 30) + 1))])


def is_among(word: str, listed: frozenset[str]) -> bool:
    return not listed.isdisjoint(forms(word))


@lru_cache(maxsize=50_000)
def speakers(section: str, word: str) -> list[Language]:
    """The languages, other than English, that have a word in a section."""
    return [each for each in vocabulary().written_like([word]) if is_among(word, each.lexicon(section))]


def find(
    languages: Sequence[Language], section: str, text: Sequence[str], guesses: Sequence[frozenset[str]] = ()
) -> list[Match]:
    """The phrases in a list of words, longest and then surest first where they overlap, in the order of the text."""
    exact = [forms(word) for word in text]
    loose = [own | more for own, more in zip(exact, guesses, strict=True)] if guesses else exact
    found = [
        (-len(phrase), not all(part in exact[start + at] for at, part in enumerate(phrase)), start, sense)
        for language in languages
        for start, own in enumerate(loose)
        for form in sorted(own & language.lexicon(section), key=lambda each: (len(each), each))
        for phrase, sense in language.index(section).get(form, ())
        if start + len(phrase) <= len(text) and all(part in loose[start + at] for at, part in enumerate(phrase))
    ]
    matches: dict[int, Match] = {}
    for size, guessed, start, sense in sorted(found, key=lambda each: each[:3]):
        end = start - size
        if start in matches and (matches[start].end, matches[start].guessed) == (end, guessed):
            matches[start].senses.append(sense)
        elif all(other.end <= start or end <= other.start for other in matches.values()):
            matches[start] = Match(start, end, [sense], guessed)
    return [matches[start] for start in sorted(matches)]


@lru_cache(maxsize=10_000)
def meanings_of(section: str, label: str) -> frozenset[str]:
    """What a short label means as a whole, apart from filler words, in the first language that can say."""
    english = vocabulary().english
    text = [word for word in words(label) if word != BREAK] if len(label) <= _LONGEST_LABEL else []
    meanings = _whole([english], section, text)
    for word in () if meanings else text:
        for language in speakers(section, word):
            if meanings := _whole([english, language], section, text):
                return meanings
    return meanings


def mentions(section: str, text: str) -> list[str]:
    """The meanings of the phrases that occur anywhere in a text, in their order."""
    return [sense.meaning for match in vocabulary().find(section, words(text[:300])) for sense in match.senses]


def _whole(languages: list[Language], section: str, text: list[str]) -> frozenset[str]:
    said = languages[-1].without_long_fillers(text)
    essential = [word for word in said if not any(is_among(word, each.unsaid) for each in languages)]
    for attempt in (text, essential):
        if all(any(is_among(word, each.lexicon(section)) for each in languages) for word in attempt):
            for match in find(languages, section, attempt):
                if match.end - match.start == len(attempt):
                    return frozenset(sense.meaning for sense in match.senses)
    return frozenset()


def _phrases(listed: str) -> list[str]:
    return [phrase.strip() for phrase in fold(listed).split(",") if phrase.strip()]


def _toned(text: str) -> dict[str, str]:
    """Accented words, folded, by their letters and marks in any order: hóa and hoá are one word."""
    found = re.findall(r"[^\W\d_]+", unicodedata.normalize("NFC", text.casefold()))
    return {"".join(sorted(unicodedata.normalize("NFD", word))): fold(word) for word in found if not word.isascii()}
