"""The figures that quantitative studies attach to elements and failures."""

from typing import Literal, get_args

from fmeakit.i18n import _
from fmeakit.model.record import Amount, Fraction, Value

RateUnit = Literal["per-hour", "per-million-hours", "fit", "per-year", "mtbf-hours"]
RATE_UNITS: tuple[RateUnit, ...] = get_args(RateUnit)
DiagnosisKind = Literal["safe", "dangerous", "multi-point", "no-effect", "no-part"]


class Rate(Value, frozen=True, kw_only=True):
    """A failure rate in a stated unit, with named correction factors that multiply it."""

    value: Amount
    unit: RateUnit
    factors: dict[str, Amount] = {}
    source: str = ""

    def __post_init__(self) -> None:
        if self.unit == "mtbf-hours" and not self.value:
            raise ValueError(_("an MTBF must be above 0"))


class Budget(Value, frozen=True, kw_only=True):
    """The failure probability or unavailability allowed to an element, in all and by severity rank."""

    measure: Literal["probability", "unavailability"] = "probability"
    total: Fraction | None = None
    by_severity: dict[int, Fraction] = {}


class Diagnosis(Value, frozen=True, kw_only=True):
    """How a mode bears on a safety function, and how much of it diagnostics reveal.

    A "multi-point" mode does harm only with a second fault, as a dead monitor does.
    """

    kind: DiagnosisKind
    coverage: Fraction | None = None
    latent_coverage: Fraction | None = None


class Hazard(Value, frozen=True, kw_only=True):
    """The risk parameters of IEC 62061:2005, from which the required SIL follows."""

    harm: Literal[1, 2, 3, 4]
    exposure: Literal[2, 3, 4, 5]
    probability: Literal[1, 2, 3, 4, 5]
    avoidance: Literal[1, 3, 5]


class SafetyFunction(Value, frozen=True, kw_only=True):
    """The architecture, the times in hours, and the targets that an FMEDA is judged against."""

    device_type: Literal["A", "B"] | None = None
    fault_tolerance: Literal[0, 1, 2] = 0
    proof_test: Amount | None = None
    mrt: Amount | None = None
    mttr: Amount | None = None
    sil: Literal[1, 2, 3, 4] | None = None
    hazard: Hazard | None = None
    asil: Literal["B", "C", "D"] | None = None
