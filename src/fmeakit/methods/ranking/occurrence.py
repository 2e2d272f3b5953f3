"""Occurrence from data (GOST R 51814.2 §7.3; GOST R 51901.12 table 5). In a table's gaps the worse rank is taken."""

import math
from collections.abc import Iterable

from fmeakit.errors import FmeaError
from fmeakit.i18n import _
from fmeakit.methods.guard import require, settled
from fmeakit.model import Scale

# Each rank holds below its Cpk. The table gives 9 and 10 the same bound, so 9 never comes up.
_CPK_BELOW = ((0.33, 10), (0.51, 8), (0.67, 7), (0.83, 6), (1.00, 5), (1.17, 4), (1.33, 3))
_CPK_OF_RANK_ONE = 1.67


def occurrence(value: float, scale: Scale) -> int:
    """The rank whose band holds a probability or a frequency, given in the scale's unit. 1 in 100 is 0.01."""
    require(_("The frequency"), value)
    bands = sorted((level.up_to, level.rank) for level in scale.levels if level.up_to is not None)
    if not bands:
        raise FmeaError(_("This scale has no numeric bands. Give its levels “up_to”, or use another profile."))
    value = settled(value)
    for top, rank in bands:
        if value < settled(top) or (value == settled(top) and not scale.tops_excluded):
            return rank
    return scale.low if scale.worst == "low" else scale.high


def cpk(mean: float, sigma: float, lower: float | None = None, upper: float | None = None) -> float:
    """min(U − mean, mean − L) / 3σ. Either limit may be left out."""
    margins = ([] if upper is None else [upper - mean]) + ([] if lower is None else [mean - lower])
    if not margins or not all(map(math.isfinite, margins)) or (len(margins) == 2 and sum(margins) <= 0):
        raise FmeaError(_("Cpk needs a lower limit, an upper limit, or both with the lower below the upper."))
    if not 0 < sigma < math.inf:
        raise FmeaError(_("Cpk needs a standard deviation above 0. Measure with a finer gauge or more parts."))
    return settled(min(margins) / (3 * sigma))


def cpk_of(measurements: Iterable[float], lower: float | None = None, upper: float | None = None) -> float:
    """Cpk from the mean and the sample standard deviation of measurements."""
    import statistics

    values = list(measurements)
    if len(values) < 2 or not all(map(math.isfinite, values)):
        raise FmeaError(_("Cpk needs at least two measurements, all of them numbers."))
    return cpk(statistics.fmean(values), statistics.stdev(values), lower, upper)


def occurrence_from_cpk(index: float) -> int:
    """The rank of GOST R 51814.2 table 4."""
    require("Cpk", index, low=-math.inf)
    return next((rank for bound, rank in _CPK_BELOW if index < bound), 1 if index > _CPK_OF_RANK_ONE else 2)
