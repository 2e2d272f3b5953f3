"""What the text of one header cell says about its column."""

import re
from dataclasses import dataclass, field
from functools import lru_cache

from fmeakit.worksheet.values.vocabulary import Match, vocabulary
from fmeakit.worksheet.values.words import BREAK, PRODUCT_OF_THREE, PRODUCT_OF_TWO, is_letter, words

STRONG, WEAK = 1.0, 0.55
# Scores from here up come only from a word that means one thing.
SURE = 0.6

_MARKERS = {"before", "current", "after", "group"}
_LONGEST = 300


@dataclass(frozen=True)
class Reading:
    """`scores` says how well the text fits each field. `unknown` counts its words that the vocabulary lacks."""

    scores: dict[str, float] = field(default_factory=dict)
    letter: str = ""
    markers: frozenset[str] = frozenset()
    unknown: int = 0

    @property
    def best(self) -> str | None:
        return max(self.scores, key=self.scores.__getitem__, default=None)

    @property
    def is_bare_letter(self) -> bool:
        return bool(self.letter) and not self.scores and not self.unknown

    @property
    def is_header_like(self) -> bool:
        return bool(self.scores or self.letter or self.markers) and self.unknown <= 2


@lru_cache(maxsize=20_000)
def read_header(text: str) -> Reading:
    known = vocabulary()
    kept: list[str] = []
    clauses: list[int] = []
    letters: set[str] = set()
    clause = head_from = 0
    all_words = words(text[:_LONGEST])
    misspelt = len(all_words) <= 12
    for word in all_words:
        if word == BREAK or word in known.conjunctions:
            kept.append(BREAK)
            clause += 1
            clauses.append(clause)
        elif is_letter(word) or word in known.prepositions:
            letters.update(filter(is_letter, [word]))
            clause += 1
        elif word in known.possessives:
            head_from = len(kept)
        elif not known.is_filler(word, misspelt=misspelt):
            kept.append(word)
            clauses.append(clause)

    matches = known.find("columns", kept, misspelt=misspelt)
    markers = {sense.meaning for match in matches for sense in match.senses} & _MARKERS
    if re.search(r"(?<!\w)\w{1,3}['′’ʹ`](?!\w)", text):
        markers.add("after")
    unknown = sum(word not in (BREAK, PRODUCT_OF_TWO, PRODUCT_OF_THREE) for word in kept)
    unknown -= sum(match.end - match.start for match in matches)
    if re.search("[\u3400-\u9fff]", text):
        # A Chinese word is two characters or so, and those before the possessive only qualify the rest.
        unknown = 0 if head_from and matches and matches[-1].start >= head_from else (unknown + 1) // 2
    named = [match for match in matches if any(sense.meaning not in _MARKERS for sense in match.senses)]
    # In "X's Y" of Chinese, Y heads the text however long X is.
    named.sort(key=lambda match: match.start < head_from)
    scores = _scores(named, clauses, max(0.65, 1 - 0.05 * unknown))
    # "Factor" is a filler elsewhere, but without it "load" or "environment" names no multiplier.
    if any(sense.meaning == "multiplier" for match in known.find("words", all_words) for sense in match.senses):
        scores, unknown = {"factor": STRONG}, 0
    if PRODUCT_OF_THREE in kept:
        scores["rpn"] = max(scores.get("rpn", 0), 0.9)
    elif PRODUCT_OF_TWO in kept:
        scores.setdefault("rpn", 0.5)
    return Reading(scores, letters.pop() if len(letters) == 1 else "", frozenset(markers), unknown)


def _scores(matches: list[Match], clauses: list[int], purity: float) -> dict[str, float]:
    """The phrase that heads the text counts in full: "cause" in "cause of failure" and in "failure cause"."""
    if not matches:
        return {}
    first = [
        match
        for match in matches
        if clauses[match.start] == clauses[matches[0].start] and match.start >= matches[0].start
    ]
    first = [match for match in first if not _is_weak(match)] or first
    head = first[-1] if all(any(sense.head_last for sense in match.senses) for match in first) else first[0]
    others = 0.9 if _is_weak(head) else 0.55
    if {sense.meaning for sense in head.senses} == {"other"}:
        others = 0.3
    scores: dict[str, float] = {}
    for match in (head, *matches):
        for sense in match.senses:
            if sense.meaning not in _MARKERS:
                score = (WEAK if sense.weak else STRONG) * (1 if match is head else others) * purity
                scores[sense.meaning] = max(scores.get(sense.meaning, 0), score)
    # "Controls" with a word for their kind are controls of that kind, whatever the word order.
    for kind in ("prevention", "detection_control"):
        if (
            kind in scores
            and scores.get("controls", 0) > scores[kind]
            and not {"prevention", "detection_control"} <= set(scores)
        ):
            scores[kind] = scores.pop("controls")
    return scores


def _is_weak(match: Match) -> bool:
    return all(sense.weak for sense in match.senses)
