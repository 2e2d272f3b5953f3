"""The figures that a failure has of its own, before any are rolled up from its causes."""

from msgspec.structs import replace

from fmeakit.methods import rates
from fmeakit.methods.entry import Figures
from fmeakit.model import Failure, Link, Study


def rate_of(study: Study, failure: Failure) -> float | None:
    """λ·α per hour. A part's rate says nothing of a mode until the mode has its share."""
    element = study.element_of(failure)
    rate = failure.rate or (element.rate if element and failure.share is not None else None)
    if rate is None:
        return None
    share = 1 if failure.share is None else failure.share
    return rates.per_hour(rate) * (element.quantity if element else 1) * share


def is_quantified(study: Study, failure: Failure) -> bool:
    return failure.probability is not None or rate_of(study, failure) is not None


def figures_on(study: Study, basis: Failure, link: Link) -> Figures:
    """A quantified failure's figures as one row has them."""
    rate, is_from_lower_mode = rate_of(study, basis), link.cause and study.failures[link.cause].role == "mode"
    # On a link from a lower mode, β belongs to that step and not to this mode's effect.
    beta = 1 if link.beta is None or is_from_lower_mode else link.beta
    scenario = study.scenarios[link.scenario] if link.scenario else None
    times = (link.hours, scenario.hours if scenario else None, study.plan.hours)
    hours = next((each for each in times if each is not None), None)
    figures = Figures(basis.id, True, rate, beta, hours)
    if basis.probability is not None:
        return replace(figures, probability=basis.probability * beta)
    if rate is None or hours is None:
        return figures
    expected = rates.criticality(rate, 1, beta, hours)
    return replace(figures, criticality=expected, probability=rates.probability(expected))


def thinned(figures: Figures, weight: float) -> float | None:
    """The probability, when only this share of the failure's occurrences count."""
    if figures.criticality is not None:
        return rates.probability(figures.criticality * weight)
    return None if figures.probability is None else figures.probability * weight
