"""The figures that quantitative studies attach to elements and failures."""

from typing import Annotated, Literal

import msgspec

from fmeakit.model.record import Amount, Fraction, Value

RateUnit = Literal["per-hour", "per-million-hours", "fit", "per-year", "mtbf-hours"]


class Rate(Value, frozen=True, kw_only=True):
    """A failure rate in a stated unit, with named correction factors that multiply it."""

    value: Amount
    unit: RateUnit
    factors: dict[str, Amount] = {}
    source: str = ""


class Budget(Value, frozen=True, kw_only=True):
    """The failure probability or unavailability allowed to an element, in all and by severity rank."""

    measure: Literal["probability", "unavailability"] = "probability"
    total: Fraction | None = None
    by_severity: dict[int, Fraction] = {}


class Diagnosis(Value, frozen=True, kw_only=True):
    """How a mode bears on a safety function, and how much of it diagnostics reveal."""

    kind: Literal["safe", "dangerous", "no-effect", "no-part"]
    coverage: Fraction | None = None
    latent_coverage: Fraction | None = None


class SafetyFunction(Value, frozen=True, kw_only=True):
    """The architecture, test regime and targets that an FMEDA is judged against."""

    device_type: Literal["A", "B"] | None = None
    fault_tolerance: Annotated[int, msgspec.Meta(ge=0, le=2)] = 0
    proof_test_hours: Amount | None = None
    repair_hours: Amount | None = None
    restore_hours: Amount | None = None
    asil: Literal["B", "C", "D"] | None = None
