"""The public functions. The command line is a thin caller of these."""

import gc
import math
import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import msgspec

from fmeakit.checks import Finding, run_checks
from fmeakit.errors import FmeaError
from fmeakit.formats import profiles, study_file
from fmeakit.formats.files import UnreadableError, read_file, replace_file
from fmeakit.formats.worksheet import read_worksheet
from fmeakit.formats.worksheet.options import Options, field_names, parse_scales
from fmeakit.i18n import _
from fmeakit.methods.worksheet import Worksheet
from fmeakit.model import Study
from fmeakit.model.criteria import Method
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
    progress: Callable[[str], None] | None = None,
) -> Study:
    """Open a study file or import a worksheet. The file's content, not its name, tells which.

    `profile`, `limit` and `method` set the decision rule; a study file otherwise keeps its own. `sheet`, `scale`,
    `columns` and `encoding` overrule what the importer would work out. `progress` is told of each stage.
    """
    options = Options(
        sheet=sheet,
        columns=field_names(columns or {}),
        scales=parse_scales("" if scale is None else str(scale)),
        encoding=encoding,
        profile=None if profile is None else os.fspath(profile),
        progress=progress or (lambda _stage: None),
    )
    try:
        with _collector_paused():
            study = _read(Path(path), options)
    except UnreadableError as error:
        raise FmeaError(f"{os.fspath(path)}: {error}") from None
    return _with_rule(study, limit, method)


def save(study: Study, path: StrPath) -> None:
    """Write a study file. If that fails, any earlier file stays whole."""
    if Path(path).suffix.lower() != ".json":
        message = _("{file}: a study is saved as NAME{suffix}. Give the file that ending.")
        raise FmeaError(message.format(file=os.fspath(path), suffix=study_file.SUFFIX))
    replace_file(Path(path), study_file.encode(study))


def analyze(study: Study | StrPath, *, limit: float | None = None, method: Method | None = None) -> analysis.Analysis:
    """Rank a study's risks and check it. `limit` and `method` try another rule without changing the study."""
    with _collector_paused():
        return analysis.analyze(Worksheet(_with_rule(_study(study), limit, method)))


def check(study: Study | StrPath) -> list[Finding]:
    """List what is wrong with a study: errors, then warnings, then notes."""
    with _collector_paused():
        return run_checks(Worksheet(_study(study)))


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
    if options.sheet or options.columns or options.scales:
        raise UnreadableError(
            _("this is a study file, and --sheet, --map and --scale apply to worksheets. Leave them out.")
        )
    study = study_file.decode(content)
    if options.profile is None:
        return study
    own = study.criteria
    return replace(
        study, criteria=profiles.on_scales(profiles.load_profile(options.profile, study.plan.kind), own.s, own.o, own.d)
    )


def _with_rule(study: Study, limit: float | None, method: Method | None) -> Study:
    criteria, rule = study.criteria, study.criteria.rule
    if method not in (None, "rpn", "arpn", "ap"):
        raise FmeaError(_("There is no method “{name}”. Use rpn, arpn or ap.").format(name=method))
    if method == "ap" and not criteria.is_three_times_ten:
        raise FmeaError(_("Action Priority exists only for S, O and D from 1 to 10. Rank this study by RPN."))
    if method not in (None, rule.method):
        # A limit belongs to its method.
        rule = msgspec.structs.replace(rule, method=method, limit=None)
    if limit is not None:
        if not (math.isfinite(limit) and limit > 0):
            raise FmeaError(_("The limit must be a number above 0."))
        if rule.method == "ap":
            raise FmeaError(_("Action Priority has no limit. Leave --limit out, or add --method rpn."))
        rule = msgspec.structs.replace(rule, limit=int(limit) if limit == int(limit) else limit)
    return study if rule is criteria.rule else replace(study, criteria=msgspec.structs.replace(criteria, rule=rule))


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
