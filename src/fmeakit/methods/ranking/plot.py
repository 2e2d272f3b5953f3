"""The criticality plot, and risk as a product (GOST R 27.303 B.3.3; GOST R 51901.12 §5.3.2)."""

import math
from bisect import bisect_right

from fmeakit.methods.guard import require, settled
from fmeakit.model import Boundary, Plot, RiskClass


def risk(consequence: float, probability: float) -> float:
    """R = S·P."""
    require("S", consequence)
    require("P", probability, 1)
    return settled(consequence * probability)


def plot_class(plot: Plot, consequence: float, likelihood: float) -> RiskClass:
    """The class beyond the worst boundary that a point reaches. A point on a boundary takes the worse side.

    A failure that cannot happen is in the mildest class, even where a boundary meets the axis.
    """
    require("S", consequence)
    require("P", likelihood)
    reached = [
        place
        for place, boundary in enumerate(plot.boundaries, 1)
        if likelihood > 0 and settled(likelihood) >= settled(boundary_likelihood(plot, boundary, consequence))
    ]
    return plot.classes[max(reached, default=0)]


def boundary_likelihood(plot: Plot, boundary: Boundary, consequence: float) -> float:
    """The height of a boundary. Beyond its first and last points it stays level."""
    if boundary.risk is not None:
        return boundary.risk / consequence if consequence else math.inf
    at = bisect_right([x for x, _y in boundary.points], consequence)
    if at in (0, len(boundary.points)) or boundary.steps:
        return boundary.points[max(at - 1, 0)][1]
    (x0, y0), (x1, y1) = boundary.points[at - 1 : at + 1]
    # The line is straight as drawn, so on a logarithmic axis it is straight in the logarithm.
    part = math.log(consequence / x0) / math.log(x1 / x0) if plot.log_consequence else (consequence - x0) / (x1 - x0)
    return y0 * math.pow(y1 / y0, part) if plot.log_likelihood else y0 + (y1 - y0) * part
