"""What the text of one header cell says about its column."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property, lru_cache

from fmeakit.model.criteria import FACTORS
from fmeakit.worksheet.values.guesses import LONGEST_ENDING, clipped, misspelt, pieces
from fmeakit.worksheet.values.vocabulary import Language, Match, find, forms, is_among, speakers, vocabulary
from fmeakit.worksheet.values.words import BREAK, PRODUCT_OF_THREE, PRODUCT_OF_TWO, fold, is_letter, script_of, words

STRONG, WEAK = 1.0, 0.55
# Scores from here up come only from a word that means one thing.
SURE = 0.6

_MARKERS = {"before", "current", "after", "group"}
_TERMS = {"mode", "effect", "cause", "action", "rpn", *FACTORS}
_SIGNS = (BREAK, PRODUCT_OF_TWO, PRODUCT_OF_THREE)
_LONGEST = 300
_GUESSED = 0.9
# Words are guessed at only in a text of no more than so many.
_MOST_GUESSED = 12
# So many letters seldom spell a word of another language by chance.
_TELLING = 6
# "Вер-ть" is clipped as "Вер." is.
_CONTRACTED = re.compile(r"(?<=[а-яА-Я][а-я]{2})-(?:с?ть|и[ея])(?!\w)")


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


@dataclass(frozen=True)
class _Parse:
    """A text in some languages. `kept` lacks the fillers, and `left` has the words that no phrase took."""

    languages: tuple[Language, ...]
    kept: list[str]
    clauses: list[int]
    head_from: int
    matches: list[Match]
    left: list[str]
    guessed: bool

    @cached_property
    def overlong(self) -> list[str]:
        """Words that go on so far past their stem that they may be two."""
        return [
            word
            for word in self.kept
            if len(word) > LONGEST_ENDING + 3
            and not any(
                len(word) - len(form) < LONGEST_ENDING
                for each in self.languages
                for form in forms(word) & each.lexicon("columns")
            )
        ]

    @property
    def cost(self) -> tuple[int, int, int]:
        """The best reading leaves the least unexplained, and takes the rest in the longest phrases."""
        return sum(map(len, self.left)), len(self.overlong), len(self.matches)


@lru_cache(maxsize=20_000)
def read_header(text: str) -> Reading:
    text = _CONTRACTED.sub(".", text[:_LONGEST])
    all_words = words(text)
    parse = _exact(text, all_words)
    if len(all_words) <= _MOST_GUESSED:
        parse = _guessed(text, all_words, parse)
    kept, matches, head_from = parse.kept, parse.matches, parse.head_from
    markers = {sense.meaning for match in matches for sense in match.senses} & _MARKERS
    if re.search(r"(?<!\w)\w{1,3}['′’ʹ`](?!\w)", text):
        markers.add("after")
    unknown = len(parse.left)
    if "east-asian" in map(script_of, all_words):
        # A word is two characters or so, and those before the Chinese possessive only qualify the rest.
        unknown = 0 if head_from and matches and matches[-1].start >= head_from else (unknown + 1) // 2
    named = [match for match in matches if any(sense.meaning not in _MARKERS for sense in match.senses)]
    # In "X's Y" of Chinese, Y heads the text however long X is.
    named.sort(key=lambda match: match.start < head_from)
    scores = _scores(named, parse.clauses, max(0.65, (_GUESSED if parse.guessed else 1) - 0.05 * unknown))
    strong = _strong(named)
    # "rpn_severity" is the severity that goes into the RPN, though "RPN with detection" is an RPN.
    if (
        "rpn" in strong
        and len(named) == 2
        and not unknown
        and not _listed(parse.languages, "prepositions") & {*all_words}
    ):
        scores = {name: max(scores.values()) for name in FACTORS if name in strong} or scores
    # "Factor" is a filler elsewhere, but without it "load" or "environment" names no multiplier.
    if any(sense.meaning == "multiplier" for match in vocabulary().find("words", all_words) for sense in match.senses):
        scores, unknown = {"factor": STRONG}, 0
    if PRODUCT_OF_THREE in kept:
        scores["rpn"] = max(scores.get("rpn", 0), 0.9)
    elif PRODUCT_OF_TWO in kept:
        scores.setdefault("rpn", 0.5)
    letters = set(filter(is_letter, all_words)) - _listed(parse.languages, "conjunctions")
    letter = letters.pop() if len(letters) == 1 else ""
    # Turkish forms have Ş for severity beside S for detection.
    if letter == "s" and re.search(r"(?<!\w)[Şş](?!\w)", text):
        letter = "ş"
    return Reading(scores, letter, frozenset(markers), unknown)


def _exact(text: str, all_words: list[str]) -> _Parse:
    """Start from English and add the language that explains most of the rest; twice, for forms in two languages."""
    english = vocabulary().english
    best = _parse(text, all_words, (english,))
    for second in (False, True):
        base = best
        for language in vocabulary().written_like(base.left):
            if language in base.languages or not any(language in speakers("columns", word) for word in base.left):
                continue
            parse = _parse(text, all_words, (*base.languages, language))
            gained = "".join(word for word in base.left if word not in parse.left)
            # A short word beside unknown ones or an English preposition is chance, unless it is a term of FMEA.
            is_whole = not (parse.left and text.isascii()) and english.listed("prepositions").isdisjoint(all_words)
            is_term = _TERMS & (_strong(parse.matches) - _strong(base.matches)) and language.spells(gained[:3])
            is_sign = len(gained) >= _TELLING or not gained.isascii() or is_term or (is_whole and not second)
            if is_sign and parse.cost < best.cost:
                best = parse
            if best.cost <= (0, 0, 1):
                return best
        if best is base:
            break
    return best


def _guessed(text: str, all_words: list[str], exact: _Parse) -> _Parse:
    """A better reading, if there is one, with words that are misspelt, clipped or run together."""
    dotted = set(re.findall(r"([^\W\d_]+)\.", fold(text)))
    if not (exact.left or exact.overlong or dotted):
        return exact
    odd = {
        word for word in (*exact.left, *exact.overlong) if all(word not in each.every_word for each in exact.languages)
    }

    def attempt(languages: tuple[Language, ...], short: Collection[str]) -> _Parse:
        split = [part for word in all_words for part in (pieces(languages, word) if word in odd else [word])]
        guesses = {
            word: frozenset().union(
                *(misspelt(each, word) for each in languages if word in odd and word in exact.left),
                *(clipped(each, word) for each in languages if word in short),
            )
            for word in split
        }
        is_new = split != all_words or any(guesses.values())
        return _parse(text, split, languages, guesses, exact.left) if is_new else exact

    def is_likely(parse: _Parse, match: Match) -> bool:
        """With no full stop, "Cover" is a word, though "Caus" and the "Fail" of "Fail Mode" are clipped."""
        word = parse.kept[match.start]
        if not match.guessed or match.end - match.start > 1 or word in dotted:
            return True
        meanings = _TERMS | _MARKERS | {"controls"} if len(parse.matches) > 1 else _TERMS
        return (
            word in odd and (len(word) > 3 or len(all_words) > 1) and bool(_strong([match]) & (meanings - {"action"}))
        )

    # A full stop at the end may only close a sentence.
    best = min(exact, attempt(exact.languages, dotted if "." in text.rstrip(". ") else ()), key=lambda each: each.cost)
    # Bolder guesses, and those in a language of which there is no other sign, must explain every word.
    bold = attempt(exact.languages, all_words)
    if not bold.left and bold.cost < best.cost and all(is_likely(bold, match) for match in bold.matches):
        return bold
    # Only Latin letters have so many languages that short words meet by chance.
    is_latin = all(script_of(word) == "latin" for word in best.left)
    # Many unknown words are a sentence, and not worth trying in every language.
    candidates = vocabulary().written_like(best.left) if len(set(best.left) - dotted) <= 2 else []
    for language in candidates:
        languages = (*exact.languages, language)
        if language not in exact.languages and all(
            is_among(word, language.lexicon("columns"))
            or (word in dotted and (len("".join(all_words)) > 3 or not is_latin) and clipped(language, word))
            or (
                word in odd
                and (len(word) > _TELLING or not is_latin)
                and (misspelt(language, word) or pieces(languages, word)[1:])
                and not any(is_among(word, each.every_word) for each in candidates if each is not language)
            )
            for word in best.left
        ):
            parse = attempt(languages, dotted)
            if not parse.left and any(match.guessed or parse.kept != best.kept for match in parse.matches):
                return parse if _strong(parse.matches) - _strong(best.matches) else best
    return best


def _strong(matches: list[Match]) -> set[str]:
    return {sense.meaning for match in matches for sense in match.senses if not sense.weak}


def _parse(
    text: str,
    all_words: list[str],
    languages: tuple[Language, ...],
    guesses: dict[str, frozenset[str]] | None = None,
    unknown: Sequence[str] = (),
) -> _Parse:
    fillers, prepositions, conjunctions, possessives = (
        _listed(languages, key) for key in ("fillers", "prepositions", "conjunctions", "possessives")
    )
    for language in languages:
        all_words = language.without_long_fillers(all_words)
    kept: list[str] = []
    clauses: list[int] = []
    clause = head_from = 0
    for word in all_words:
        if word == BREAK or word in conjunctions:
            kept.append(BREAK)
            clause += 1
            clauses.append(clause)
        elif is_letter(word) or word in prepositions:
            clause += 1
        elif word in possessives:
            head_from = len(kept)
        elif not (
            is_among(word, fillers) or (guesses and word in unknown and fillers.intersection(guesses.get(word, ())))
        ):
            kept.append(word)
            clauses.append(clause)
    others = {word for language in languages for word in language.other_words(text)}
    maybe = [guesses.get(word, frozenset()) for word in kept] if guesses else []
    matches = find(languages, "columns", ["" if word in others else word for word in kept], maybe)
    for match in matches:
        # "Eff." is an effect sooner than effectiveness, and "Mitig." an action sooner than "mitigated".
        if match.guessed and (named := [sense for sense in match.senses if sense.meaning not in (*_MARKERS, "other")]):
            match.senses[:] = named if not all(sense.weak for sense in named) else match.senses
    taken = {at for match in matches for at in range(match.start, match.end)}
    left = [word for at, word in enumerate(kept) if at not in taken and word not in _SIGNS]
    return _Parse(languages, kept, clauses, head_from, matches, left, guesses is not None)


@cache
def _listed(languages: tuple[Language, ...], key: str) -> frozenset[str]:
    return frozenset().union(*(each.listed(key) for each in languages))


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
