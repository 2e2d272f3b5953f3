"""What the calculations share: refusing impossible arguments, and comparing at a boundary."""

import math

from fmeakit.errors import FmeaError
from fmeakit.i18n import _


def require(name: str, value: float, high: float = math.inf, low: float = 0) -> None:
    if not (math.isfinite(value) and low <= value <= high):
        message = _("{name} must be a number from {low} to {high}, not {value}.")
        raise FmeaError(message.format(name=name, low=low, high="∞" if high == math.inf else high, value=value))


def settled(value: float) -> float:
    """Drop binary noise, so that 0.1 + 0.2 is not above 0.3 and a coverage of 90 % is not below 0.9."""
    return float(f"{value:.12g}")
