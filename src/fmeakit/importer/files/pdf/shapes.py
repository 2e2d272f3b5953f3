"""What a page is made of. Lengths are in points, and y grows downwards."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

_FIGURE = re.compile(r"[-+<>≤≥]?\d+(?:[.,]\d+)*(?:[eE][-+]?\d+)?\s?%?")


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @property
    def x(self) -> float:
        return (self.left + self.right) / 2

    @property
    def y(self) -> float:
        return (self.top + self.bottom) / 2

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    def shared_width(self, other: "Box") -> float:
        return min(self.right, other.right) - max(self.left, other.left)

    def shared_height(self, other: "Box") -> float:
        return min(self.bottom, other.bottom) - max(self.top, other.top)

    def within(self, other: "Box") -> "Box":
        """The part inside the other box, or else the nearest place on its edge."""
        left, right = (min(max(x, other.left), other.right) for x in (self.left, self.right))
        top, bottom = (min(max(y, other.top), other.bottom) for y in (self.top, self.bottom))
        return Box(left, top, right, bottom)

    def turned(self, turn: complex) -> "Box":
        return through([complex(self.left, self.top) * turn, complex(self.right, self.bottom) * turn])


def through(points: list[complex]) -> Box:
    xs, ys = [point.real for point in points], [point.imag for point in points]
    return Box(min(xs), min(ys), max(xs), max(ys))


def around(boxes: Iterable[Box]) -> Box:
    lefts, tops, rights, bottoms = zip(*boxes, strict=True)
    return Box(min(lefts), min(tops), max(rights), max(bottoms))


class Phrase(NamedTuple):
    """Words drawn in a line with no wide gap. `own` is their box as seen along the writing, however that is turned."""

    text: str
    box: Box
    own: Box
    size: float
    font: str
    upright: bool
    ends_in_space: bool
    is_shown: bool


@dataclass
class Page:
    """Turned so that most text is upright. Phrases are in the order of drawing, which is mostly cell by cell."""

    number: int
    box: Box
    phrases: list[Phrase]
    across: list[Box] = field(default_factory=list)
    down: list[Box] = field(default_factory=list)
    shades: list[tuple[str, Box]] = field(default_factory=list)
    size: float = 10
    has_spaces: bool = True


def is_figure(text: str) -> bool:
    return _FIGURE.fullmatch(text) is not None
