"""Criticality from failure rates (GOST R 51901.12 §5.3.4; MIL-STD-1629A task 102)."""

import math
from collections.abc import Iterable

from fmeakit.methods.guard import require, settled
from fmeakit.model import Rate

HOURS_PER_YEAR = 8760
FIT = 1e-9

_PER_HOUR = {"per-hour": 1, "per-million-hours": 1e-6, "fit": FIT, "per-year": 1 / HOURS_PER_YEAR}
_LEVELS = ((0.2, "A"), (0.1, "B"), (0.01, "C"), (0.001, "D"))


def per_hour(rate: Rate) -> float:
    """A rate in failures per hour, with its correction factors applied."""
    plain = 1 / rate.value if rate.unit == "mtbf-hours" else rate.value * _PER_HOUR[rate.unit]
    return plain * math.prod(rate.factors.values())


def criticality(rate: float, alpha: float, beta: float, hours: float) -> float:
    """C = λ·α·β·t, the expected number of times that a mode's effect occurs."""
    require("λ", rate)
    require("α", alpha, 1)
    require("β", beta, 1)
    require("t", hours)
    return settled(rate * alpha * beta * hours)


def probability(expected: float) -> float:
    """P = 1 − e^−C, without losing a tiny C to rounding."""
    require("C", expected)
    return -math.expm1(-expected)


def any_of(probabilities: Iterable[float]) -> float:
    """1 − Π(1 − Pi): the chance of at least one among independent events."""
    chances = list(probabilities)
    for chance in chances:
        require("P", chance, 1)
    return 1.0 if 1 in chances else abs(math.expm1(math.fsum(math.log1p(-chance) for chance in chances)))


def probability_class(chance: float) -> str:
    """Class A to E of GOST R 51901.12 §5.3.4.1, by the probability itself."""
    require("P", chance, 1)
    return next((level for bound, level in _LEVELS if settled(chance) >= bound), "E")


def share_class(share: float) -> str:
    """Level A to E of MIL-STD-1629A, by a mode's share of its item's failures."""
    require("α", share, 1)
    return next((level for bound, level in _LEVELS if settled(share) > bound), "E")
