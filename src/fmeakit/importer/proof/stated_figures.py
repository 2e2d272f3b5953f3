"""Reading a table's failure rates, shares, times and coverages, each in the unit that its header states."""

import statistics
from collections import defaultdict
from typing import NamedTuple, cast

from fmeakit.importer.rows.part import Part
from fmeakit.methods.guard import settled
from fmeakit.model import Diagnosis, Doubt, Rate
from fmeakit.model.quantities import DiagnosisKind, RateUnit
from fmeakit.model.wording import says_nothing
from fmeakit.worksheet.line import PART, Row
from fmeakit.worksheet.values import units
from fmeakit.worksheet.values.vocabulary import meanings_of, mentions

FRACTIONS = ("share", "beta", "coverage", "latent_coverage", "probability")
_MEASURED = (*FRACTIONS, "rate", "mode_rate", "hours", "cost")
_LARGEST = 1e15


class Measures(NamedTuple):
    """What a row says of its failure. With a `share`, the `rate` is the whole part's."""

    rate: Rate | None = None
    share: float | None = None
    probability: float | None = None


class FigureReader:
    """What it cannot use becomes a doubt, and the cell's text is kept as a custom field."""

    def __init__(self, part: Part, rate_unit: RateUnit | None) -> None:
        self._part = part
        self._fields = part.layout.fields
        texts = {name: {getattr(row, name) for row in part.rows} - {""} for name in _MEASURED if name in self._fields}
        self._mark = units.decimal_mark(text for own in texts.values() for text in own)
        self._rate_field = (
            "rate"
            if "rate" in self._fields and ("share" in self._fields or "mode_rate" not in self._fields)
            else "mode_rate"
        )
        self._unit = units.Unit(rate_unit) if rate_unit else units.rate_unit(self._header(self._rate_field))
        self._in_percent = {name for name in FRACTIONS if name in texts and self._is_percent(name, texts[name])}
        self._told: set[str] = set()

    def measures(self, row: Row) -> Measures:
        share, rate = self.fraction(row, "share"), self._rate(row)
        self._keep(row, "mode_rate" if self._rate_field == "rate" else "rate")
        if "share" in self._fields and self._rate_field == "mode_rate":
            self._keep(row, "share")
            share = None
        return Measures(rate, share, self.fraction(row, "probability"))

    @property
    def rates_are_of_parts(self) -> bool:
        return self._rate_field == "rate" and "share" in self._fields

    def fraction(self, row: Row, field: str) -> float | None:
        if (read := self._amount(row, field, getattr(row, field))) is None:
            return None
        if read[1] not in ("", "%"):
            self._refuse(row, field, "figure-unreadable")
            return None
        value = settled(read[0] / 100) if read[1] or field in self._in_percent else read[0]
        if not 0 <= value <= 1:
            self._refuse(row, field, "coverage-range" if field.endswith("coverage") else "fraction-range")
            return None
        return value

    def positive(self, row: Row, field: str, text: str) -> tuple[float, str] | None:
        read = self._amount(row, field, text)
        if read and not 0 <= read[0] <= _LARGEST:
            self._refuse(row, field, "rate-negative" if field.endswith("rate") and read[0] < 0 else "figure-range")
            return None
        return read

    def hours(self, row: Row) -> float | None:
        if (read := self.positive(row, "hours", row.hours)) is None:
            return None
        unit = units.duration_unit(read[1] or self._header("hours"))
        if unit is None and (read[1] or (self._unit and self._unit.name == "per-year")):
            self._refuse(row, "hours", "figure-unreadable")
            return None
        if unit is None:
            self.tell("hours-assumed", "hours")
        return settled(read[0] * (unit or 1))

    def cost(self, row: Row, text: str) -> float | None:
        """A cost is for planning, not for safety, so one that is not a plain sum is only kept."""
        read = units.amount(text.strip("$€£₽ "), self._mark)
        if read and 0 <= read[0] <= _LARGEST and read[1].strip(".") in ("", "руб", "р", "usd", "eur", "rub"):
            return read[0]
        if not says_nothing(text):
            self.tell("cost-unreadable", "cost", row.line, text=text)
        row.custom.setdefault(self._part.layout.title("cost"), str(text))
        return None

    def diagnosis(self, row: Row) -> Diagnosis | None:
        coverage, latent = self.fraction(row, "coverage"), self.fraction(row, "latent_coverage")
        words = meanings_of("classes", row.classification)
        kind = "no-part" if "no" in meanings_of("classes", row.safety_related) else min(words, default=None)
        if kind is None:
            if not says_nothing(row.classification):
                self._refuse(row, "classification", "class-unreadable")
            self._keep(row, "coverage")
            self._keep(row, "latent_coverage")
            return None
        if kind == "no" and (latent is not None or _is_marked_multi_point(row)):
            # It does not violate the safety goal alone, but does with a second fault.
            kind = "multi-point"
        if coverage is None and kind == "detected" and not row.coverage:
            coverage = 1.0
        kind = {"yes": "dangerous", "no": "safe", "detected": "dangerous", "undetected": "dangerous"}.get(kind, kind)
        return Diagnosis(
            kind=cast(DiagnosisKind, kind), coverage=0.0 if "undetected" in words else coverage, latent_coverage=latent
        )

    def _rate(self, row: Row) -> Rate | None:
        field = self._rate_field
        if (read := self.positive(row, field, getattr(row, field))) is None:
            return None
        unit = units.rate_unit_in_cell(read[1]) if read[1] else self._unit
        if read[1] and self._unit and self._unit.name == "mtbf-hours":
            unit = units.rate_unit(f"mtbf {read[1]}")
        if unit is None and not read[1]:
            self.tell("rate-unit", field)
            self._keep(row, field)
            return None
        if unit is None or (unit.name == "mtbf-hours" and not read[0]):
            self._refuse(row, field, "figure-unreadable")
            return None
        names = [self._part.layout.names[index] for index in self._part.layout.indexes("factor")]
        cells = {
            name: text for name, text in zip(names, row.factor.split(PART), strict=False) if not says_nothing(text)
        }
        factors = {name: factor[0] for name, text in cells.items() if (factor := self.positive(row, "factor", text))}
        if len(factors) < len(cells) or not (says_nothing(row.quantity) or count_in(row.quantity)):
            if len(factors) == len(cells):
                self._refuse(row, "quantity", "figure-unreadable")
            self._keep(row, field)
            return None
        return Rate(value=min(settled(read[0] * unit.factor), _LARGEST), unit=unit.name, factors=factors)

    def _amount(self, row: Row, field: str, text: str) -> tuple[float, str] | None:
        if says_nothing(text):
            return None
        if (read := units.amount(text, self._mark)) is None:
            self._refuse(row, field, "figure-unreadable")
        return read

    def _is_percent(self, field: str, texts: set[str]) -> bool:
        """Excel stores 40 % as 0.4 even under a header that says %, so the values have the last word."""
        values = [read[0] for text in texts if (read := units.amount(text, self._mark)) and not read[1] and read[0] > 0]
        if not values:
            return False
        stated = (
            "%" in self._header(field)
            or "процент" in self._header(field).lower()
            or "percent" in self._header(field).lower()
        )
        if field == "probability":
            return stated
        percent = max(values) > 1 if stated else statistics.median(values) > 2
        if percent != stated and not (field == "share" and self._shares_add_up(100 if percent else 1)):
            self._part.doubt("percent-assumed" if percent else "fraction-assumed", field)
        return percent

    def _shares_add_up(self, whole: float) -> bool:
        sums: defaultdict[str, float] = defaultdict(float)
        for item, _mode, share in {(row.item + row.item_code, row.mode, row.share) for row in self._part.rows}:
            sums[item] += (units.amount(share, self._mark) or (0,))[0]
        return any(abs(total / whole - 1) < 0.011 for total in sums.values())

    def _header(self, field: str) -> str:
        header = self._part.layout.headers.get(field)
        return " ".join([*header.captions[-1:], *header.parts, header.hint]) if header else ""

    def tell(self, kind: str, field: str, line: int | None = None, **details: str) -> None:
        """Once for the whole table."""
        if kind not in self._told:
            self._told.add(kind)
            self._part.doubt(kind, field, line, **details)

    def _refuse(self, row: Row, field: str, kind: str) -> None:
        row.doubts += (Doubt(kind=kind, field=field, details={"text": getattr(row, field).replace(PART, " ")}),)

    def _keep(self, row: Row, field: str) -> None:
        if text := getattr(row, field):
            row.custom.setdefault(self._part.layout.title(field), str(text))


def _is_marked_multi_point(row: Row) -> bool:
    return any(
        "multi-point" in mentions("classes", header) and "yes" in meanings_of("classes", text)
        for header, text in row.custom.items()
    )


def count_in(text: str) -> int | None:
    read = units.amount(text, ".") if text else None
    return int(read[0]) if read and 1 <= read[0] <= 1e9 and read[0].is_integer() else None
