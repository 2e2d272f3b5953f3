"""Reading cells that were typed or pasted on a form, in the browser or in an exported workbook."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

from fmeakit.i18n import N_, current_language
from fmeakit.methods.rates import FIT
from fmeakit.model import Study
from fmeakit.model.dates import order_shown
from fmeakit.model.study import writes_month_first
from fmeakit.worksheet.fields import FIELDS
from fmeakit.worksheet.values import units
from fmeakit.worksheet.values.kinds import BadValueError, Notation, are_percentages, words_of
from fmeakit.worksheet.values.marks import is_error, owner_and_date

Texts = dict[str, str]

_UNITS = {FIT: units.Unit("fit"), 1e-6: units.Unit("per-million-hours")}


def in_unit(scale: float | None) -> Notation:
    """The notation of a form's column that shows its figures divided by `scale`."""
    return Notation(unit=_UNITS.get(scale or 1) or units.Unit("per-hour", scale or 1), hours=scale or 1)


class TypedCells:
    """As in an imported column, the `lines` that come together show how their figures and dates are written.

    A workbook stores 50 % as 0.5, so there a figure up to 1 is never taken for so many percent.
    """

    def __init__(
        self,
        study: Study,
        scales: Mapping[str, float | None],
        lines: Iterable[Mapping[str, str]],
        *,
        is_workbook: bool = False,
    ) -> None:
        self._study, self._scales, self._is_workbook = study, scales, is_workbook
        self._texts: defaultdict[str, set[str]] = defaultdict(set)
        for line in lines:
            for name, text in line.items():
                if text and name in FIELDS:
                    self._texts[name].add(text)
        self._notations: dict[str, Notation] = {}

    def value(self, name: str, text: str) -> Any:
        if is_error(text):
            raise BadValueError("formula", text, N_("“{text}” is a formula that failed. Repair it, or type the value."))
        if name not in FIELDS:
            return text
        if name not in self._notations:
            self._notations[name] = self._notation(name)
        return FIELDS[name].kind.read(text, self._notations[name])

    def is_lone_one(self, name: str) -> bool:
        return self._texts.get(name) == {"1"} and FIELDS[name].kind.look == "percent"

    @staticmethod
    def parted(texts: dict[str, str]) -> dict[str, str]:
        """With the date that stands in the owner's cell taken out as the due date."""
        owner, due = owner_and_date(texts.get("owner", ""), texts.get("due", ""))
        return texts | {"owner": owner, "due": due} if owner != texts.get("owner", "") else texts

    def _notation(self, name: str) -> Notation:
        criteria, kind, texts = self._study.criteria, FIELDS[name].kind, self._texts[name]
        if kind.name == "rating":
            scale = criteria.scale(name[-1]) or criteria.s
            return Notation(scale, words_of(scale))
        if kind.name == "date":
            shown = order_shown(self._texts["due"] | self._texts["done_on"] | self._texts["owner"])
            return Notation(
                month_first=writes_month_first(
                    self._study, self._texts["mode"] | self._texts["cause"] | self._texts["effect"]
                )
                if shown is None
                else shown
            )
        if kind.look not in ("figure", "percent"):
            return Notation()
        figures = [
            text for each, own in self._texts.items() if FIELDS[each].kind.look in ("figure", "percent") for text in own
        ]
        # A Russian screen writes 1,125 itself.
        mark = units.decimal_mark(figures) or ("," if current_language() == "ru" and "," in "".join(texts) else None)
        percent = name != "probability" and bool(are_percentages(texts, mark, stated=False))
        if self._is_workbook and any(
            (read := units.amount(text, mark)) and 0 < read[0] <= 1 and not read[1] for text in texts
        ):
            percent = False
        return in_unit(self._scales.get(name))._replace(mark=mark, percent=percent)
