"""Profiles: a standard or a company's method, written as TOML."""

import tomllib
from collections.abc import Iterable
from functools import cache
from itertools import chain
from pathlib import Path
from typing import Any

import msgspec
from msgspec.structs import replace

from fmeakit.errors import FmeaError
from fmeakit.formats.files import UnreadableError, read_toml
from fmeakit.i18n import _
from fmeakit.methods.quantify import has_figures
from fmeakit.model import Criteria, Failure, Link, Rule, Scale, Study
from fmeakit.model.criteria import BY_FIGURES, FACTORS
from fmeakit.model.record import require_finite
from fmeakit.resources import DATA

DEFAULT = "iec-60812"
_ALIASES = {"gost-r-27.303": DEFAULT}


def profile_names() -> list[str]:
    return sorted([path.stem for path in (DATA / "profiles").glob("*.toml")] + list(_ALIASES))


def is_built_in(name: str) -> bool:
    return name.lower() in profile_names()


def load_profile(name: str, *sections: str | None) -> Criteria:
    """Read a built-in profile or a company's file. Those of its `sections` that are named overrule the rest."""
    if not is_built_in(name) and not Path(name).is_file():
        message = _("There is no profile “{name}”. Use one of {names}, or the path of a TOML file.")
        raise FmeaError(message.format(name=name, names=", ".join(profile_names())))
    try:
        criteria = msgspec.convert(_settings(name, sections), Criteria)
        require_finite(msgspec.to_builtins(criteria))
    except UnreadableError as error:
        raise FmeaError(f"{name}: {error}") from None
    except (ValueError, RecursionError) as error:
        message = _("{file}: the profile is not valid ({reason}). Correct it, and save it as TOML in UTF-8.")
        raise FmeaError(message.format(file=name, reason=error)) from None
    # A threshold taken over from a longer scale could never be reached.
    if criteria.rule.severity is not None and not criteria.s.holds(criteria.rule.severity):
        return replace(criteria, rule=replace(criteria.rule, severity=criteria.severe))
    return criteria


def fit_profile(name: str, study: Study) -> Criteria:
    """Put a profile on a study's scales and data, dropping the parts of its rule that mean nothing there.

    An RPN limit of 100 on scales of 1 to 5, or with no D, would pass nearly every risk as acceptable.
    """
    own, links = study.criteria, study.links.values()
    rated, measured = any(link.o is not None for link in links), has_figures(study)
    profile = load_profile(name, study.plan.kind)
    if rated and own.is_three_times_ten and not (measured and profile.rule.method in BY_FIGURES):
        profile = load_profile(name, study.plan.kind, "ten_point")
    severities: Iterable[Link | Failure] = chain(links, study.failures.values())
    s = _scale(own.s, profile.s) if own.s != Scale() or any(each.s is not None for each in severities) else profile.s
    o = _scale(own.o, profile.o) if rated or not own.o.is_one_to_ten else profile.o
    d = _scale(own.d, profile.d) if own.d and (profile.d or any(link.d is not None for link in links)) else None
    fitted = replace(profile, s=s, o=o, d=d)

    rule, keeps_s = profile.rule, same_ranks(s, profile.s)
    method = rule.method
    if method in BY_FIGURES and rated and not measured:
        method = "rpn"
    elif method not in (*BY_FIGURES, "matrix") and not rated and (measured or _has_rates_without_unit(study)):
        method = "fmeda" if any(link.diagnosis for link in links) else "criticality"
    elif (method in ("ap", "msr") and not fitted.is_three_times_ten) or (
        method == "matrix" and not (keeps_s and same_ranks(o, profile.o))
    ):
        method = "criticality" if measured and not rated else "rpn"
    keeps_limit = method == rule.method and (
        method in BY_FIGURES or (keeps_s and same_ranks(o, profile.o) and same_ranks(d, profile.d))
    )
    severity = rule.severity
    if (method != rule.method and rule.method in ("ap", "msr", "matrix")) or (severity is not None and not keeps_s):
        severity = None if s.worst == "unknown" else fitted.severe
    return replace(
        fitted,
        matrix=profile.matrix if keeps_s and same_ranks(o, profile.o) else None,
        safety=own.safety or profile.safety,
        rule=Rule(
            method=method,
            limit=rule.limit if keeps_limit else None,
            severity=None if method == "fmeda" != rule.method else severity,
        ),
    )


def _scale(own: Scale, offered: Scale | None) -> Scale:
    """The profile's scale serves where it has the same ranks, unless the study's authors described their own."""
    if offered is None:
        return own
    if own.worst == "unknown" and [level.symbol for level in own.levels] == [level.symbol for level in offered.levels]:
        return offered
    if same_ranks(own, offered) and (own.name or not own.levels):
        return replace(offered, continuous=own.continuous or offered.continuous)
    return own


def _has_rates_without_unit(study: Study) -> bool:
    return any(doubt.kind == "rate-unit" for source in study.sources.values() for doubt in source.doubts)


def same_ranks(one: Scale | None, other: Scale | None) -> bool:
    if one is None or other is None:
        return one is other
    return (one.low, one.high, one.worst) == (other.low, other.high, other.worst)


def _settings(name: str, sections: tuple[str | None, ...]) -> dict[str, Any]:
    path = DATA / "profiles" / f"{_ALIASES.get(name.lower(), name.lower())}.toml" if is_built_in(name) else Path(name)
    own = read_toml(path)
    for section in ("process", "ten_point"):
        overrides = _table(own.pop(section, {}))
        own |= overrides if section in sections else {}
    base = own.pop("extends", None)
    if base is not None and not is_built_in(str(base)):
        raise ValueError(_("“extends” must name one of {names}").format(names=", ".join(profile_names())))
    settings = _settings(base, sections) if base else {}
    for key in ("rule", "checks"):
        own[key] = settings.get(key, {}) | _table(own.get(key, {}))
    settings |= {"profile": path.stem, "title": path.stem} | own
    for factor in FACTORS:
        if isinstance(settings.get(factor), str):
            settings[factor] = _built_in_scale(settings[factor])
    # TOML has no null, so `false` takes away what the extended profile has.
    settings["rule"] = {key: value for key, value in settings["rule"].items() if value is not False}
    return {key: value for key, value in settings.items() if value is not False}


def _table(value: object) -> dict[str, Any]:
    return msgspec.convert(value, dict[str, Any])


@cache
def _built_in_scale(name: str) -> dict[str, Any]:
    files = {path.stem: path for path in (DATA / "scales").glob("*.toml")}
    if name not in files:
        raise ValueError(
            _("there is no scale “{name}”; there are {names}").format(name=name, names=", ".join(sorted(files)))
        )
    return tomllib.loads(files[name].read_text(encoding="utf-8"))
