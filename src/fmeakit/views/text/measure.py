"""How much room a text takes, in ems of a sans-serif font. The estimates err on the wide side."""

import re
from functools import lru_cache

# XML cannot hold these, and a printer has nothing to show for them.
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_WIDTHS = dict.fromkeys(" iljtfrI.,:;'!|()[]/-", 0.33) | dict.fromkeys("mwMW@%—мшщжюыфМШЩЖЮЫФ", 0.9)


def printable(text: str) -> str:
    return text if text.isprintable() else _UNPRINTABLE.sub("\ufffd", text.replace("\r\n", "\n").replace("\r", "\n"))


@lru_cache(maxsize=4096)
def letter_width(letter: str) -> float:
    return _WIDTHS.get(letter) or (1.05 if letter >= "\u2190" else 0.74 if letter.isupper() else 0.57)


@lru_cache(maxsize=100_000)
def width_of(text: str) -> float:
    return sum(map(letter_width, text))


def fitting(text: str, room: float) -> int:
    """How many of a text's first letters fit."""
    for count, letter in enumerate(text):
        if (room := room - letter_width(letter)) < 0:
            return count
    return len(text)


def shortened(text: str, room: float) -> str:
    text = " ".join(text[:500].split())
    return text if fitting(text, room) == len(text) else text[: fitting(text, room - 1)].rstrip() + "…"
