"""A sum of failures' figures that can still be thinned by a β, without going back to its terms."""

import math
from itertools import zip_longest
from typing import NamedTuple

from fmeakit.methods.entry import Figures
from fmeakit.methods.guard import settled

_NEGLIGIBLE = 1e-16


class Total(NamedTuple):
    """Of its `origins`, some have a `stated` probability and some are `unknown`. `rate` is NaN if one has none.

    A stated P does not thin in proportion. As −ln(1 − P) = P + P²/2 + …, the sums of the `powers` are kept, which do.
    That series is slow above one half, so the `likely` ones are kept as they are.
    """

    origins: int = 0
    rate: float = 0
    expected: float = 0
    unknown: int = 0
    stated: int = 0
    powers: tuple[float, ...] = ()
    likely: tuple[float, ...] = ()

    @classmethod
    def of(cls, figures: Figures, weight: float = 1) -> "Total":
        rate = math.nan if figures.rate is None else figures.rate * figures.beta * weight
        if figures.criticality is not None:
            return cls(1, rate, figures.criticality * weight)
        if figures.probability is None:
            return cls(1, rate, unknown=1)
        if (chance := figures.probability * weight) > 0.5:
            return cls(1, rate, stated=1, likely=(chance,))
        powers = [chance]
        while powers[-1] > chance * _NEGLIGIBLE:
            powers.append(powers[-1] * chance)
        return cls(1, rate, stated=1, powers=tuple(powers))

    @property
    def probability(self) -> float:
        """That of at least one among those that have a probability."""
        if 1 in self.likely:
            return 1.0
        hazard = self.expected + sum(power / order for order, power in enumerate(self.powers, 1))
        return settled(abs(math.expm1(sum(math.log1p(-chance) for chance in self.likely) - hazard)))

    def plus(self, other: "Total") -> "Total":
        return Total(
            self.origins + other.origins,
            self.rate + other.rate,
            self.expected + other.expected,
            self.unknown + other.unknown,
            self.stated + other.stated,
            tuple(map(sum, zip_longest(self.powers, other.powers, fillvalue=0.0))) if other.powers else self.powers,
            self.likely + other.likely,
        )

    def times(self, beta: float) -> "Total":
        if beta == 1:
            return self
        return self._replace(
            rate=self.rate * beta,
            expected=self.expected * beta,
            powers=tuple(power * beta**order for order, power in enumerate(self.powers, 1)),
            likely=tuple(chance * beta for chance in self.likely),
        )
