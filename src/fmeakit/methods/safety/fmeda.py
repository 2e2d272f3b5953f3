"""Failure rates by their bearing on a safety function (GOST R 27.303 E.6; ISO 26262-5). Any one unit will do."""

from typing import NamedTuple

from fmeakit.methods.guard import require, settled
from fmeakit.model import Diagnosis

# SPFM and LFM that each ASIL asks for.
ASIL_TARGETS = {"B": (0.90, 0.60), "C": (0.97, 0.80), "D": (0.99, 0.90)}


class Split(NamedTuple):
    """The first five add up to the rate. `latent` is the part of them that can lie unnoticed until a second fault."""

    safe: float = 0
    detected: float = 0
    undetected: float = 0
    no_effect: float = 0
    no_part: float = 0
    latent: float = 0


def split_rate(rate: float, diagnosis: Diagnosis) -> Split:
    """A coverage that is not given is none. All that is detected of a multi-point fault is kept from lying latent."""
    is_same = diagnosis.kind == "multi-point" and diagnosis.latent_coverage is None
    unnoticed = 1 - ((diagnosis.coverage if is_same else diagnosis.latent_coverage) or 0)
    if diagnosis.kind == "dangerous":
        detected = rate * (diagnosis.coverage or 0)
        return Split(
            detected=settled(detected),
            undetected=settled(rate * settled(1 - (diagnosis.coverage or 0))),
            latent=settled(detected * unnoticed),
        )
    if diagnosis.kind == "multi-point":
        return Split(no_effect=settled(rate), latent=settled(rate * unnoticed))
    return Split(**{diagnosis.kind.replace("-", "_"): settled(rate)})


def safe_failure_fraction(safe: float, detected: float, undetected: float) -> float | None:
    """SFF = (λS + λDD) / (λS + λDD + λDU); None where nothing fails."""
    require("λS", safe)
    require("λDD", detected)
    return _remainder(undetected, safe + detected + undetected)


def diagnostic_coverage(detected: float, undetected: float) -> float | None:
    """DC = λDD / (λDD + λDU)."""
    require("λDD", detected)
    return _remainder(undetected, detected + undetected)


def single_point_metric(total: float, residual: float) -> float | None:
    """SPFM = 1 − Σ(λSPF + λRF) / Σλ."""
    return _remainder(residual, total)


def latent_fault_metric(total: float, residual: float, latent: float) -> float | None:
    """LFM = 1 − Σλlatent / Σ(λ − λSPF − λRF)."""
    require("λ", residual, settled(total))
    return _remainder(latent, max(total - residual, 0))


def _remainder(part: float, whole: float) -> float | None:
    require("λ", whole)
    require("λ", part, whole * (1 + 1e-9))
    return settled(max(0, 1 - part / whole)) if whole else None
