"""A study's FMEDA totals, and the integrity levels that they reach."""

import math
from collections.abc import Iterable
from typing import Literal

import msgspec

from fmeakit.methods.entry import Entry
from fmeakit.methods.guard import settled
from fmeakit.methods.rates import FIT
from fmeakit.methods.safety import fmeda, sil
from fmeakit.methods.worksheet import Worksheet
from fmeakit.model import SafetyFunction


class Fmeda(msgspec.Struct, frozen=True, kw_only=True):
    """Rates are in FIT, except `pfh`, which is per hour. `left_out` counts the modes that lack a rate or a class."""

    scenario: str | None
    sff: float | None
    dc: float | None
    lambda_s: float
    lambda_dd: float
    lambda_du: float
    lambda_no_effect: float
    lambda_no_part: float
    left_out: int
    architectural_sil: int | None
    pfh: float
    pfh_sil: int
    pfd_avg: float | None
    pfd_sil: int | None
    required_sil: int | Literal["other-measures"] | None
    spfm: float | None
    lfm: float | None
    asil: str | None


def fmeda_results(worksheet: Worksheet) -> list[Fmeda]:
    """One result for each scenario, since a mode may be safe in one and dangerous in another. The worst is first."""
    classified = [entry for entry in worksheet.entries if entry.link.diagnosis] if worksheet.quantifier else []
    scenarios: list[str | None] = list(
        dict.fromkeys(entry.link.scenario for entry in classified if entry.link.scenario)
    )
    results = [
        _result(worksheet, scenario, (entry for entry in worksheet.entries if entry.link.scenario in (None, scenario)))
        for scenario in (scenarios or ([None] if classified else []))
    ]
    return sorted(results, key=lambda result: (1 if result.sff is None else result.sff, -result.lambda_du))


def _result(worksheet: Worksheet, scenario: str | None, entries: Iterable[Entry]) -> Fmeda:
    splits: dict[str, tuple[Entry, fmeda.Split]] = {}
    wanted = set()
    for entry in entries:
        figures = entry.figures
        if entry.sums_lower_modes:
            continue
        wanted.add(figures.basis if figures else entry.mode.id)
        if figures and figures.rate is not None and entry.link.diagnosis:
            split = fmeda.split_rate(figures.rate / FIT, entry.link.diagnosis)
            # A mode counts once, however many rows it has, and by the worst of them.
            splits[figures.basis] = max(
                splits.get(figures.basis, (entry, split)),
                (entry, split),
                key=lambda pair: (pair[1].undetected, pair[1].latent),
            )
    total = fmeda.Split(
        *(settled(math.fsum(column)) for column in zip(*(split for _entry, split in splits.values()), strict=True))
    )

    # For ISO 26262 a part is safety-related if any of its modes is, and then its harmless modes are safe faults.
    related = {
        entry.element or entry.mode.id
        for entry, split in splits.values()
        if split.safe or split.detected or split.undetected or split.latent
    }
    related |= {
        entry.element or entry.mode.id
        for entry, _split in splits.values()
        if entry.link.diagnosis and entry.link.diagnosis.kind == "multi-point"
    }
    harmless = math.fsum(
        split.no_effect for entry, split in splits.values() if (entry.element or entry.mode.id) in related
    )
    hardware = total.safe + total.detected + total.undetected + harmless
    spfm = fmeda.single_point_metric(hardware, total.undetected)
    lfm = fmeda.latent_fault_metric(hardware, total.undetected, total.latent)
    met = [
        level for level, targets in fmeda.ASIL_TARGETS.items() if (spfm or 0) >= targets[0] and (lfm or 0) >= targets[1]
    ]

    settings = worksheet.study.criteria.safety or SafetyFunction()
    sff = fmeda.safe_failure_fraction(total.safe, total.detected, total.undetected)
    pfd = _pfd(total, settings)
    return Fmeda(
        scenario=worksheet.study.scenarios[scenario].name if scenario else None,
        sff=sff,
        dc=fmeda.diagnostic_coverage(total.detected, total.undetected),
        lambda_s=total.safe,
        lambda_dd=total.detected,
        lambda_du=total.undetected,
        lambda_no_effect=total.no_effect,
        lambda_no_part=total.no_part,
        left_out=len(wanted - splits.keys()),
        architectural_sil=sil.architectural_sil(sff, settings.device_type, settings.fault_tolerance)
        if sff is not None and settings.device_type
        else None,
        pfh=settled(total.undetected * FIT),
        pfh_sil=sil.sil_of_pfh(total.undetected * FIT),
        pfd_avg=pfd,
        pfd_sil=None if pfd is None else sil.sil_of_pfd(pfd),
        required_sil=_required_sil(settings),
        spfm=spfm,
        lfm=lfm,
        asil=max(met, default=None),
    )


def _required_sil(settings: SafetyFunction) -> int | Literal["other-measures"] | None:
    """A stated SIL may raise what the hazard requires, but not lower it."""
    hazard = settings.hazard
    derived = sil.required_sil(hazard.harm, hazard.exposure, hazard.probability, hazard.avoidance) if hazard else None
    return max(derived, settings.sil or 0) if isinstance(derived, int) else settings.sil or derived


def _pfd(total: fmeda.Split, settings: SafetyFunction) -> float | None:
    """Where only one of MRT and MTTR is given, it stands for both."""
    times = [hours for hours in (settings.mrt, settings.mttr) if hours is not None]
    if settings.proof_test is None or not times:
        return None
    return sil.pfd_avg(total.undetected * FIT, total.detected * FIT, settings.proof_test, times[0], times[-1])
