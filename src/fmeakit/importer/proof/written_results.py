"""Testing the results that a table states, such as criticalities and λDU, against those that its inputs give.

A column is known by its figures, whatever its header: it is the result that it equals on most rows.
"""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator

from msgspec.structs import replace

from fmeakit.i18n import number, percent
from fmeakit.importer.columns.by_figures import class_named
from fmeakit.importer.rows.part import Part
from fmeakit.importer.rows.passages import Passage
from fmeakit.importer.weights import MOST_ROWS
from fmeakit.methods.entry import Entry
from fmeakit.methods.rates import FIT
from fmeakit.methods.safety.fmeda import split_rate
from fmeakit.methods.safety.metrics import fmeda_results
from fmeakit.methods.worksheet import Worksheet
from fmeakit.model import Doubt, Source, Study
from fmeakit.model.source import column_letters
from fmeakit.worksheet.fields import FIELDS
from fmeakit.worksheet.fields.context import Context
from fmeakit.worksheet.values import units
from fmeakit.worksheet.values.vocabulary import mentions

_RESULTS = ("criticality", "lambda_du", "lambda_dd", "lambda_s", "effect_probability")
_BY_CLASS = {"safe": "lambda_s", "detected": "lambda_dd", "undetected": "lambda_du"}
_METRIC = re.compile(r"(?<!\w)(SFF|SPFM|LFM)(?!\w)[^\d≥><%]{0,45}?(\d{1,3}(?:[.,]\d+)?\s?%?)")
_LATENT_RATE = re.compile(
    r"(?:λ|lambda).{0,3}(?:lf|mpf.?l|latent)|latent.*(?:λ|fit|rate)|(?:λ|интенсивн).*скрыт", re.IGNORECASE
)
_ROWS_TRIED = 200
# Beyond its own last digit, a result may carry the rounding of its inputs.
_SLACK = 0.015


class _Written:
    def __init__(self, text: str, value: float) -> None:
        self.text, self.value = text, value
        digits = re.fullmatch(r"\d*(?:[.,](\d+))?(?:[eE]([-+]?\d\d?))?", text)
        self._step = 10.0 ** (int(digits[2] or 0) - len(digits[1] or "")) if digits else 0

    def equals(self, computed: float) -> bool:
        return abs(self.value - computed) <= max(self._step / 2, _SLACK * computed) * (1 + 1e-9)


def _written(text: str | None) -> _Written | None:
    read = (units.amount(text, ".") or units.amount(text, ",")) if text else None
    return _Written(text or "", read[0]) if read and not read[1] else None


def prove_results(study: Study, parts: list[Part], passages: list[Passage]) -> None:
    """`parts` are in the order of the study's sources."""
    _take_latent_rates(study)
    worksheet = Worksheet(study)
    context, by_source = Context(worksheet, set()), defaultdict(list)
    for entry in worksheet.entries:
        by_source[entry.link.source].append(entry)
    for part, source in zip(parts, list(study.sources.values()), strict=True):
        # Rows that were split by class have their figures from those very columns.
        whole = len({entry.link.line for entry in by_source[source.id]}) == len(by_source[source.id])
        for column in (each for each in part.layout.columns if each.field is None and whole):
            _test_column(context, part, source, column.index, by_source[source.id])
    first = next(iter(study.sources.values()))
    _add(study, first, *_test_metrics(worksheet, passages))


def _add(study: Study, source: Source, *doubts: Doubt) -> None:
    study.sources[source.id] = replace(study.sources[source.id], doubts=study.sources[source.id].doubts + doubts)


def _take_latent_rates(study: Study) -> None:
    """Where a table gives the latent rate and no latent coverage, that is the coverage which leaves it."""
    if any(link.diagnosis and link.diagnosis.latent_coverage is not None for link in study.links.values()):
        return
    names = {name for link in study.links.values() for name in link.custom if _LATENT_RATE.search(name)}
    for entry in Worksheet(study).entries if len(names) == 1 else ():
        link, written = entry.link, _written(entry.link.custom.get(min(names)))
        if written and link.diagnosis and entry.figures and entry.figures.rate:
            exposed = split_rate(entry.figures.rate / FIT, replace(link.diagnosis, latent_coverage=0)).latent
            if 0 <= written.value <= exposed > 0:
                diagnosis = replace(link.diagnosis, latent_coverage=round(1 - written.value / exposed, 9))
                study.links[link.id] = replace(link, diagnosis=diagnosis)


def _test_column(context: Context, part: Part, source: Source, index: int, entries: list[Entry]) -> None:
    study, name = context.study, part.layout.names[index]
    sample = [(entry, written) for entry in entries[:_ROWS_TRIED] if (written := _written(entry.link.custom.get(name)))]
    named = _BY_CLASS.get(class_named(name) or "") or (
        "criticality" if "criticality" in mentions("words", name) else None
    )
    for field in _RESULTS if named is None else (named,):
        get: Callable[[Entry], object] = lambda entry, field=field: FIELDS[field].getter(context, entry, None)  # type: ignore[misc]  # noqa: E731
        pairs = [(written, value) for entry, written in sample if isinstance(value := get(entry), int | float)]
        if (scale := _scale(pairs, is_named=bool(named))) is None:
            if named and sum(bool(value) for _written, value in pairs) > 1:
                details = {"column": column_letters(index), "text": name}
                _add(study, source, Doubt(kind="results-differ", line=part.header_line, details=details))
            continue
        total = 0.0
        for entry in entries:
            written, value = _written(entry.link.custom.get(name)), get(entry)
            total += written.value if written else 0
            if written and isinstance(value, int | float) and not written.equals(value * scale):
                details = {"text": written.text, "column": name, "value": number(value * scale, 4)}
                link = study.links[entry.link.id]
                doubt = Doubt(kind="result", field=field, read_as=value, details=details)
                study.links[link.id] = replace(link, doubts=(*link.doubts, doubt))
        totals = [at for at in part.aside if "total" in mentions("words", next(filter(None, part.table.grid.rows[at])))]
        # Several totals are those of groups, or of other things.
        if (
            len(totals) == 1
            and (written := _written(part.table.grid.rows[totals[0]][index]))
            and not written.equals(total)
        ):
            details = {"text": written.text, "column": name, "value": number(total, 4)}
            _add(study, source, Doubt(kind="total", line=part.table.line(totals[0]), details=details))
        return


def _scale(pairs: list[tuple[_Written, float]], *, is_named: bool) -> float | None:
    """The power of ten by which most of the written figures are the computed ones."""
    telling = [(written, value) for written, value in pairs if value > 0]
    powers = Counter(round(math.log10(written.value / value)) for written, value in telling if written.value > 0)
    scale = 10.0 ** powers.most_common(1)[0][0] if powers else 1
    hits = {value for written, value in telling if written.equals(value * scale)}
    agreeing = sum(written.equals(value * scale) for written, value in pairs)
    return scale if len(hits) >= (1 if is_named else 3) and agreeing >= MOST_ROWS * len(pairs) else None


def _test_metrics(worksheet: Worksheet, passages: list[Passage]) -> Iterator[Doubt]:
    """A metric may stand beside its target, so it is wrong only if none of the figures given for it is ours."""
    results, stated = fmeda_results(worksheet), defaultdict(list)
    for row in (row for passage in passages for row in passage.rows) if len(results) == 1 else ():
        line = " ".join(filter(None, row))
        for name, text in _METRIC.findall(line) if not re.search("target|цел", line, re.IGNORECASE) else ():
            if (written := _written(text.rstrip(" %"))) and ("%" in text or 0 < written.value < 1):
                stated[name].append((written, 100 if "%" in text else 1))
    for name, figures in stated.items():
        value = getattr(results[0], name.lower())
        if value is not None and not any(abs(each.value / whole - value) < 0.006 for each, whole in figures):
            yield Doubt(kind="metric", details={"metric": name, "text": figures[0][0].text, "value": percent(value)})
