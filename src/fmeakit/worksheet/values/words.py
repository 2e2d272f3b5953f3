"""Reducing a header or a label to plain words, however it was typed."""

import re
import unicodedata

BREAK = "|"
PRODUCT_OF_TWO = "twofactors"
PRODUCT_OF_THREE = "threefactors"

_CYRILLIC, _LATIN = "авекмнорстух", "abekmhopctyx"
TO_LATIN = str.maketrans(_CYRILLIC, _LATIN)
_TO_CYRILLIC = str.maketrans(_LATIN, _CYRILLIC)

_LETTER = r"[^\W\d_α-ω\u3400-\u9fff]"
# Letters that are parted by spaces in words. The class above is slow to compile, so it is used sparingly.
_ALPHA = "[A-Za-zÀ-ÖØ-öø-ɏΑ-ΩЀ-ԯ]"
_FACTOR = rf"{_ALPHA}[n\d'′]?"
_TIMES = r"\s?[x×х*·∙•]\s?"
_PRODUCT = re.compile(rf"(?<!\w){_FACTOR}{_TIMES}{_FACTOR}({_TIMES}{_FACTOR})?(?!\w)")
_SPELT_OUT = re.compile(rf"(?<!\w){_ALPHA}(?:[\s.]{_ALPHA}(?!\w)){{2,}}|^{_ALPHA}[\n./]{_ALPHA}\.?$")
_HYPHENATED = re.compile(rf"(?<={_ALPHA})-\s*\n\s*|(?<=[а-я])-\s?(?=[а-я])|[\xad\u200b-\u200d]")
_PLURAL_ENDING = re.compile(rf"(?<={_ALPHA})\((?:-?[a-zа-я]{{1,2}})\)")
_CAMEL_HUMP = re.compile(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[а-я]{2})(?=[А-Я])")
_SPLIT_RATE = re.compile(r"(?:λ|lambda)[\s_]?(?:[sd][du]?|spf|rf|mpf|safe)(?!\w)", re.IGNORECASE)
_ACCENTS = re.compile("[\u0300-\u036f]")
_TOKEN = re.compile(rf"[α-ω\u3400-\u9fff]|{_LETTER}+|[/(),;:&+=\[\]?]|\s[-–—]\s")
_STEM = re.compile(rf"[α-ω\u3400-\u9fff]|{_LETTER}+\*?")


def fold(text: str) -> str:
    """Drop case and accents."""
    if text.isascii():
        return text.lower()
    return _ACCENTS.sub("", unicodedata.normalize("NFKD", text.casefold())).replace("ł", "l")


def words(text: str) -> list[str]:
    """Lower-case words, with BREAK for punctuation that parts them. Each Chinese character is a word."""
    text = unicodedata.normalize("NFKC", text).replace("\r", "").replace("#", " no ").replace("w/o", "without").strip()
    # λDU and its kin are parts of a rate, and must not be taken for the whole.
    text = _SPLIT_RATE.sub(" splitrate ", text)
    text = _PRODUCT.sub(lambda match: f" ({PRODUCT_OF_THREE if match[1] else PRODUCT_OF_TWO}) ", text)
    text = _SPELT_OUT.sub(lambda match: re.sub(r"[\s./]", "", match[0]), text)
    text = _CAMEL_HUMP.sub(" ", _PLURAL_ENDING.sub("", _HYPHENATED.sub("", text)))
    return [_one_script(token) if token.isalpha() else BREAK for token in _TOKEN.findall(fold(text))]


def stems(phrase: str) -> list[str]:
    """Split a folded vocabulary phrase, in which * stands for any ending."""
    return _STEM.findall(phrase)


def is_letter(word: str) -> bool:
    """A lone Latin or Cyrillic letter, as opposed to a Greek symbol or a Chinese word."""
    return len(word) == 1 and ("a" <= word <= "z" or "а" <= word <= "я")


def _one_script(word: str) -> str:
    """Mend a word typed with look-alike letters from the other keyboard layout."""
    latin = len(word.encode("ascii", "ignore"))
    if latin in (0, len(word)):
        return word
    mended = word.translate(TO_LATIN)
    return mended if mended.isascii() and 2 * latin >= len(word) else word.translate(_TO_CYRILLIC)
