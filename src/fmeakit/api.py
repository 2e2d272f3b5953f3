"""The public functions. The command line is a thin caller of these."""

import datetime
import gc
import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from fmeakit.checks import Finding, run_checks
from fmeakit.errors import FmeaError
from fmeakit.formats import profiles, study_file
from fmeakit.formats.examples import load_example
from fmeakit.formats.files import UnreadableError, read_file, replace_file
from fmeakit.formats.measurements import read_measurements
from fmeakit.formats.settings import variant_id, with_hours, with_rule, with_safety
from fmeakit.formats.worksheet import read_worksheet
from fmeakit.formats.worksheet.options import Options, field_names, parse_scales
from fmeakit.i18n import _
from fmeakit.methods.worksheet import Worksheet
from fmeakit.model import Study
from fmeakit.model.criteria import Method
from fmeakit.model.quantities import RATE_UNITS, RateUnit
from fmeakit.views import analysis

StrPath = str | os.PathLike[str]


def load(
    path: StrPath,
    *,
    profile: StrPath | None = None,
    limit: float | None = None,
    method: Method | None = None,
    sheet: str | None = None,
    scale: str | int | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    rate_unit: RateUnit | None = None,
    hours: float | None = None,
    safety: Mapping[str, str | float] | None = None,
    progress: Callable[[str], None] | None = None,
) -> Study:
    """Open a study file or import a worksheet. The file's content, not its name, tells which.

    `profile`, `limit` and `method` set the decision rule; a study file otherwise keeps its own. `sheet`, `scale`,
    `columns`, `encoding` and `rate_unit` overrule what the importer would work out. `hours` is the operating time of
    rows that have none, and `safety` holds the settings of an FMEDA. `progress` is told of each stage.
    """
    if rate_unit not in (None, *RATE_UNITS):
        raise FmeaError(
            _("There is no unit “{name}”. Use one of: {names}.").format(name=rate_unit, names=", ".join(RATE_UNITS))
        )
    options = Options(
        sheet=sheet,
        columns=field_names(columns or {}),
        scales=parse_scales("" if scale is None else str(scale)),
        encoding=encoding,
        rate_unit=rate_unit,
        profile=None if profile is None else os.fspath(profile),
        progress=progress or (lambda _stage: None),
    )
    with _reading(path):
        study = _read(Path(path), options)
    return with_safety(with_hours(with_rule(study, limit, method), hours), safety)


def new(*, profile: StrPath | None = None, example: str | None = None) -> Study:
    """Start an empty study, or a copy of a bundled example in the current language."""
    name = None if profile is None else os.fspath(profile)
    if example is None:
        return Study(criteria=profiles.load_profile(name or profiles.DEFAULT))
    return _under_profile(load_example(example), name)


def load_measurements(path: StrPath, *, column: str | None = None, sheet: str | None = None) -> list[float]:
    """Read one column of numbers, for `formulas.cpk_of`."""
    with _reading(path):
        return read_measurements(read_file(Path(path)), column, sheet)


def save(study: Study, path: StrPath) -> None:
    """Write a study file. If that fails, any earlier file stays whole."""
    if Path(path).suffix.lower() != ".json":
        message = _("{file}: a study is saved as NAME{suffix}. Give the file that ending.")
        raise FmeaError(message.format(file=os.fspath(path), suffix=study_file.SUFFIX))
    replace_file(Path(path), study_file.encode(study))


def analyze(
    study: Study | StrPath,
    *,
    limit: float | None = None,
    method: Method | None = None,
    variant: str | None = None,
    budget: float | None = None,
    conformance: bool = False,
    today: datetime.date | None = None,
) -> analysis.Analysis:
    """Rank a study's risks and check it.

    `limit` and `method` try another rule without changing the study. `variant` names a rework round or an
    alternative design. `budget` asks for the best actions within it. `conformance` adds what the study's standard
    still asks of it, with actions overdue as of `today`.
    """
    with _collector_paused():
        ruled = with_rule(_study(study), limit, method)
        return analysis.analyze(Worksheet(ruled, variant_id(ruled, variant)), budget, _date_if(conformance, today))


def check(study: Study | StrPath, *, conformance: bool = False, today: datetime.date | None = None) -> list[Finding]:
    """List what is wrong with a study: errors, then warnings, then notes."""
    with _collector_paused():
        return run_checks(Worksheet(_study(study)), _date_if(conformance, today))[0]


def report(study: Study | StrPath, path: StrPath) -> None:
    """Write a report, in the format that the ending of `path` names."""
    if Path(path).suffix.lower() not in (".html", ".htm"):
        raise FmeaError(
            _("{file}: a report is written as HTML. Give the file the ending .html.").format(file=os.fspath(path))
        )
    from fmeakit.reports.html import write_html

    with _collector_paused():
        replace_file(Path(path), write_html(Worksheet(_study(study))))


def _study(source: Study | StrPath) -> Study:
    return source if isinstance(source, Study) else load(source)


def _read(path: Path, options: Options) -> Study:
    content = read_file(path)
    if not study_file.looks_like_json(content):
        return read_worksheet(content, path.name.encode("utf-8", "replace").decode(), options)
    if options.sheet or options.columns or options.scales or options.rate_unit:
        raise UnreadableError(
            _("this is a study file, and --sheet, --map, --scale and --rate-unit apply to worksheets. Leave them out.")
        )
    return _under_profile(study_file.decode(content), options.profile)


def _under_profile(study: Study, name: str | None) -> Study:
    """A study already made under a built-in profile keeps its own copy, with any limit that its team set."""
    if name is None or (profiles.is_built_in(name) and profiles.load_profile(name).profile == study.criteria.profile):
        return study
    return replace(study, criteria=profiles.fit_profile(name, study))


def _date_if(wanted: bool, today: datetime.date | None) -> datetime.date | None:
    return (today or datetime.date.today()) if wanted else None


@contextmanager
def _reading(path: StrPath) -> Iterator[None]:
    try:
        with _collector_paused():
            yield
    except UnreadableError as error:
        raise FmeaError(f"{os.fspath(path)}: {error}") from None


@contextmanager
def _collector_paused() -> Iterator[None]:
    """A large study is millions of objects with no cycles, which the collector would scan again and again."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()
