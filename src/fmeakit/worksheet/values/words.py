"""Reducing a header or a label to plain words, however it was typed."""

import re
import unicodedata
from functools import cache
from typing import Literal

BREAK = "|"
SPLIT_RATE = "splitrate"
PRODUCT_OF_TWO = "twofactors"
PRODUCT_OF_THREE = "threefactors"

_CYRILLIC, _LATIN = "авекмнорстух", "abekmhopctyx"
TO_LATIN = str.maketrans(_CYRILLIC, _LATIN)
_TO_CYRILLIC = str.maketrans(_LATIN + "i", _CYRILLIC + "і")

# Letters that are parted by spaces in words.
_ALPHA = "[A-Za-zÀ-ÖØ-öø-ɏΑ-ΩЀ-ԯḀ-ỿ]"
_TIMES = r"\s?[x×х*·∙•]\s?"
_CAMEL_HUMP = re.compile(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[а-я]{2})(?=[А-Я])")
_SPLIT_RATE = re.compile(r"(?:λ|lambda)[\s_]?(?:[sd][du]?|spf|rf|mpf|lf|latent|safe)(?!\w)", re.IGNORECASE)
_ACCENTS = re.compile("[\u0300-\u036f]")
_TOKEN = re.compile(r"[^\W\d_]+|[/(),;:&+=\[\]?、・【】]|\s[-–—]\s")
_STEM = re.compile(r"[^\W\d_]+\*?")
_FIRST_KANA = "\u3040"


def fold(text: str) -> str:
    """Drop case and accents. Hangul and voiced kana, which come apart on the way, are put together again."""
    if text.isascii():
        return text.lower()
    bare = unicodedata.normalize("NFC", _ACCENTS.sub("", unicodedata.normalize("NFKD", text.casefold())))
    return bare.replace("ł", "l").replace("đ", "d").replace("ı", "i")


def words(text: str) -> list[str]:
    """Lower-case words, with BREAK for punctuation that parts them. Each Han, kana or Hangul character is a word."""
    text = unicodedata.normalize("NFKC", text).replace("\r", "").replace("#", " no ").replace("w/o", "without").strip()
    product, spelt_out, inside_word = _patterns("[A-Za-z]" if text.isascii() else _ALPHA)
    # λDU and its kin are parts of a rate, and must not be taken for the whole.
    text = _SPLIT_RATE.sub(f" {SPLIT_RATE} ", text)
    text = product.sub(lambda match: f" ({PRODUCT_OF_THREE if match[1] else PRODUCT_OF_TWO}) ", text)
    text = spelt_out.sub(lambda match: re.sub(r"[\s./]", "", match[0]), text)
    text = _CAMEL_HUMP.sub(" ", inside_word.sub("", text))
    return [_one_script(token) if token.isalpha() else BREAK for token in _TOKEN.findall(_spaced(fold(text)))]


def stems(phrase: str) -> list[str]:
    """Split a folded vocabulary phrase, in which * stands for any ending."""
    return _STEM.findall(_spaced(phrase))


def is_letter(word: str) -> bool:
    """A lone Latin or Cyrillic letter, as opposed to a Greek symbol or a Chinese word."""
    return len(word) == 1 and ("a" <= word <= "z" or "а" <= word <= "я" or word == "і")


def script_of(word: str) -> Literal["latin", "cyrillic", "east-asian"]:
    return "east-asian" if word >= _FIRST_KANA else "cyrillic" if "Ѐ" <= word < "Ԁ" else "latin"


@cache
def _patterns(alpha: str) -> tuple[re.Pattern[str], ...]:
    """S×O×D, S E V, and hyphens or "(s)" in a word. A wide class is slow to compile, so ASCII text does without."""
    factor = rf"{alpha}[n\d'′]?"
    return (
        re.compile(rf"(?<!\w){factor}{_TIMES}{factor}({_TIMES}{factor})?(?!\w)"),
        re.compile(rf"(?<!\w){alpha}(?:[\s.]{alpha}(?!\w)){{2,}}|^{alpha}[\n./]{alpha}\.?$"),
        re.compile(
            rf"(?<={alpha})(?:-\s*\n\s*|\((?:-?[a-zа-я]{{1,2}}|l[ae]r[iı]?)\))"
            r"|(?<=[а-яіїє])-\s?(?=[а-яіїє])|[\xad\u200b-\u200d]"
        ),
    )


def _spaced(text: str) -> str:
    """Set apart the characters that are words in themselves."""
    if text.isascii():
        return text
    return text.translate({ord(sign): f" {sign} " for sign in set(text) if sign >= _FIRST_KANA or "α" <= sign <= "ω"})


def _one_script(word: str) -> str:
    """Mend a word typed with look-alike letters from the other keyboard layout."""
    latin = len(word.encode("ascii", "ignore"))
    if latin in (0, len(word)):
        return word
    mended = word.translate(TO_LATIN)
    return mended if mended.isascii() and 2 * latin >= len(word) else word.translate(_TO_CYRILLIC)
