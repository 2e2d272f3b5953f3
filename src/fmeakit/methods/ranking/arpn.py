"""Alternative risk priority number (GOST R 27.303 B.4.3)."""

import math
from collections.abc import Iterable
from itertools import pairwise

from fmeakit.model import Scale

# Lets √10 be rounded to 3, whose partner step is then 10/3.
_TOLERANCE = 0.1


def arpn(s: float, o: float, d: float | None = None) -> float:
    """S + O + D. On logarithmic scales the sum stands for the product of the quantities."""
    return round(s + o + (d or 0), 9)


def share_a_factor(scales: Iterable[Scale]) -> bool:
    """Whether all the scales have bands, each a constant multiple of the one before, the same for all."""
    steps: list[float] = []
    for scale in scales:
        bands = sorted((level.rank, level.up_to) for level in scale.levels if level.up_to)
        if len(bands) < 2:
            return False
        steps += [abs(math.log(b / a)) / (rank_b - rank_a) for (rank_a, a), (rank_b, b) in pairwise(bands)]
    return min(steps) > 0 and max(steps) - min(steps) <= 2 * _TOLERANCE
