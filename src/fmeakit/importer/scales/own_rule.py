"""When a file says which of its risks need action: by a limit in words, or by a class on each row."""

import re
from collections import defaultdict
from collections.abc import Iterator

from msgspec.structs import replace

from fmeakit.i18n import _, number
from fmeakit.importer.rows.passages import Passage
from fmeakit.importer.tables.headers import read_header
from fmeakit.importer.weights import MOST_ROWS
from fmeakit.methods.ranking.decision import Judge
from fmeakit.methods.worksheet import Worksheet
from fmeakit.model import Doubt, Matrix, RiskClass, Rule, Source, Study
from fmeakit.model.source import column_names
from fmeakit.worksheet.values.marks import grade_of, number_in
from fmeakit.worksheet.values.vocabulary import meanings_of, mentions

_FIGURE = r"(?<![\d.,])(\d{1,4})(?![.,]?\d|\s*%|\s*[-–]\s*\d)"
_FROM = r"≥|>=|=>|⩾|at least|equal to or (?:above|greater than)|or equal to|не менее|не ниже|начиная с|\bот|\bab"
_ABOVE = (
    r">|above|over|exceed(?:s|ing)?|(?:greater|higher|more) than|более|свыше|выше|больше|превыша\w+|über|supérieure? à"
)
_OR_MORE = r"\+|(?:or|and) (?:more|above|higher|over|greater)|(?:и|или) (?:более|выше|больше)"
_BOUND = rf"(?i)(?:({_FROM})|{_ABOVE})\s*{_FIGURE}|{_FIGURE}\s*(?:{_OR_MORE})"
_LONGEST = 400
_HIGH, _LOW = 7, 3


def follow_the_file(study: Study, passages: list[Passage]) -> None:
    """Put the file's own limit in the place of the profile's."""
    rule, source = study.criteria.rule, next(iter(study.sources.values()))
    if rule.method != "rpn" or Judge(study.criteria).low_is_bad:
        return
    texts = [line for passage in passages for row in passage.rows for line in _lines(row)]
    texts += [column.header for column in source.columns]
    doubt: Doubt | None
    if stated := min((found for text in texts for found in _limits(text)), default=None):
        study.criteria = replace(study.criteria, rule=replace(rule, limit=stated[0]))
        doubt = Doubt(kind="limit-stated", details={"text": stated[1]})
    else:
        doubt = _follow_classes(study, source)
    if doubt:
        study.sources[source.id] = replace(source, doubts=(*source.doubts, doubt))


def _lines(row: list[str]) -> list[str]:
    cells = [cell for cell in row if cell]
    whole = " ".join(cells)
    return re.split(r"\n|;|(?<=\w\.) ", whole) if len(whole) < 5 * _LONGEST and any(map(str.isdigit, whole)) else []


def _limits(text: str) -> Iterator[tuple[int, str]]:
    """The highest RPN that a sentence leaves without action."""
    if len(text) > _LONGEST or not any(map(str.isdigit, text)):
        return
    bounds, figures = list(re.finditer(_BOUND, text)), re.findall(_FIGURE, text)
    if len(bounds) > 1 or not (bounds or len(figures) == 1):
        return
    named, words = mentions("columns", text), mentions("words", text)
    is_limit = "limit" in named or "threshold" in words
    calls_for_action = "action" in named or "intolerable" in words or "needed" in words
    lead = text[: bounds[0].start()] if bounds else text
    # In "RPN is computed, and S above 8 needs action" the figure is no RPN.
    nearest = [name for name in mentions("columns", lead) if name in ("rpn", "limit", "s", "o", "d")][-1:]
    is_of_rpn = nearest in (["rpn"], ["limit"]) and not re.search(r"(?<!\w)[SOD]\s*$", lead)
    if not is_of_rpn or not (is_limit or (bounds and calls_for_action)) or "tolerable" in words:
        return
    is_included = bool(bounds and (bounds[0][1] or bounds[0][3]))
    if (limit := int((bounds[0][2] or bounds[0][3]) if bounds else figures[0]) - is_included) > 1:
        yield limit, text


def _verdict(header: str, text: str) -> bool | None:
    """Whether a class calls for action. One in the middle does not tell."""
    asked, answer = mentions("words", header), meanings_of("classes", text) & {"yes", "no"}
    if answer and {"tolerable", "needed"}.intersection(asked):
        return ("yes" in answer) == ("needed" in asked)
    if said := meanings_of("words", text) & {"tolerable", "intolerable"}:
        return "intolerable" in said
    grade = grade_of(text) if len(text) > 1 else None
    return None if grade is None or _LOW < grade < _HIGH else grade >= _HIGH


def _follow_classes(study: Study, source: Source) -> Doubt | None:
    """The limit that parts the rows as their classes do, if the profile's does not."""
    names = column_names(source.columns)
    first_revised = min(
        (each.index for each in source.columns if (each.field or "").startswith("revised_")), default=1e9
    )
    last_rating = max((each.index for each in source.columns if each.field in ("s", "o", "d")), default=1e9)
    for column in (each for each in source.columns if not each.field and last_rating < each.index < first_revised):
        name, reading = names[column.index], read_header(column.header)
        texts = {text for link in study.links.values() if (text := link.custom.get(name))}
        verdicts = {text: _verdict(column.header, text) for text in texts} if len(texts) < 10 else {}
        known = sum(verdict is not None or grade_of(text) is not None for text, verdict in verdicts.items())
        is_of_risk = {"rpn", "characteristic", "ap"} & reading.scores.keys() or not (reading.unknown or reading.scores)
        if (
            known
            and known >= MOST_ROWS * len(texts)
            and (is_of_risk or {"tolerable", "needed"}.intersection(mentions("words", column.header)))
        ):
            return _limit_between(study, name, verdicts, column.header)
    return None


def _limit_between(study: Study, name: str, verdicts: dict[str, bool | None], header: str) -> Doubt | None:
    sides: defaultdict[bool | None, list[float]] = defaultdict(list)
    cells: dict[bool, set[tuple[float, float]]] = {True: set(), False: set()}
    agrees = True
    for entry in Worksheet(study).entries:
        if entry.risk.rpn is not None and (text := entry.link.custom.get(name)) and number_in(text) is None:
            sides[verdicts[text]].append(entry.risk.rpn)
            cells[bool(verdicts[text])].add((entry.risk.s or 0, entry.risk.o or 0))
            agrees = (
                agrees and verdicts[text] in (None, entry.risk.needs_action) and entry.risk.needs_action is not None
            )
    if agrees:
        return None
    lowest = min(sides[True], default=None)
    limit = max(
        (rpn for rpn in sides[False] + sides[None] if lowest is None or rpn < lowest), default=(lowest or 1) - 1
    )
    if limit <= 0 or any(rpn > limit for rpn in sides[False]):
        return Doubt(
            kind="matrix-from-classes" if _take_matrix(study, cells) else "classes-unused", details={"text": header}
        )
    study.criteria = replace(study.criteria, rule=replace(study.criteria.rule, limit=limit))
    return Doubt(kind="limit-from-classes", details={"text": header, "limit": number(limit)})


def _take_matrix(study: Study, cells: dict[bool, set[tuple[float, float]]]) -> bool:
    """Where S and O alone decide the class. A cell that no row shows is acceptable only under one that is."""

    def is_acceptable(s: float, o: float) -> bool:
        return any(s <= known[0] and o <= known[1] for known in cells[False])

    criteria = study.criteria
    is_plain = all(
        each.worst == "high" and not each.continuous and each.high <= 10 for each in criteria.scales.values()
    )
    if criteria.d or not is_plain or any(is_acceptable(*cell) for cell in cells[True]):
        return False
    s, o = (range(each.low, each.high + 1) for each in (criteria.s, criteria.o))
    classes = (
        RiskClass(code="A", label=_("acceptable")),
        RiskClass(code="U", label=_("unacceptable"), needs_action=True),
    )
    grid = tuple(tuple("A" if is_acceptable(column, row) else "U" for column in s) for row in o)
    study.criteria = replace(criteria, matrix=Matrix(classes=classes, cells=grid), rule=Rule(method="matrix"))
    return True
