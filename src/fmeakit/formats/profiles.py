"""Profiles: a standard or a company's method, written as TOML."""

import tomllib
from functools import cache
from pathlib import Path
from typing import Any

import msgspec
from msgspec.structs import replace

from fmeakit.errors import FmeaError
from fmeakit.formats.files import UnreadableError, read_file
from fmeakit.i18n import _
from fmeakit.model import Criteria, Rule, Scale
from fmeakit.model.criteria import FACTORS
from fmeakit.resources import DATA

DEFAULT = "iec-60812"
_ALIASES = {"gost-r-27.303": DEFAULT}


def profile_names() -> list[str]:
    return sorted([path.stem for path in (DATA / "profiles").glob("*.toml")] + list(_ALIASES))


def is_built_in(name: str) -> bool:
    return name.lower() in profile_names()


def load_profile(name: str, kind: str | None = None) -> Criteria:
    """Read a built-in profile or a company's file, with the scales it names for this kind of study."""
    if not is_built_in(name) and not Path(name).is_file():
        message = _("There is no profile “{name}”. Use one of {names}, or the path of a TOML file.")
        raise FmeaError(message.format(name=name, names=", ".join(profile_names())))
    try:
        return msgspec.convert(_settings(name, kind), Criteria)
    except UnreadableError as error:
        raise FmeaError(f"{name}: {error}") from None
    except (ValueError, RecursionError) as error:
        message = _("{file}: the profile is not valid ({reason}). Correct it, and save it as TOML in UTF-8.")
        raise FmeaError(message.format(file=name, reason=error)) from None


def on_scales(profile: Criteria, s: Scale, o: Scale, d: Scale | None) -> Criteria:
    """Put a profile on a study's scales, and drop the parts of its rule that mean nothing there.

    An RPN limit of 100 on scales of 1 to 5, or with no D, would pass nearly every risk as acceptable.
    """
    fitted = replace(profile, s=s, o=o, d=d)
    if same_ranks(s, profile.s) and same_ranks(o, profile.o) and same_ranks(d, profile.d):
        return fitted
    rule = profile.rule
    severity = rule.severity
    if rule.method == "ap" or (severity is not None and not same_ranks(s, profile.s)):
        severity = None if s.worst == "unknown" else fitted.severe
    matrix = profile.matrix if same_ranks(s, profile.s) and same_ranks(o, profile.o) else None
    return replace(
        fitted, matrix=matrix, rule=Rule(method="arpn" if rule.method == "arpn" else "rpn", severity=severity)
    )


def same_ranks(one: Scale | None, other: Scale | None) -> bool:
    if one is None or other is None:
        return one is other
    return (one.low, one.high, one.worst) == (other.low, other.high, other.worst)


def _settings(name: str, kind: str | None) -> dict[str, Any]:
    path = DATA / "profiles" / f"{_ALIASES.get(name.lower(), name.lower())}.toml" if is_built_in(name) else Path(name)
    own = tomllib.loads(read_file(path).decode("utf-8-sig"))
    own |= _table(own.pop("process", {})) if kind == "process" else {}
    own.pop("process", None)
    base = own.pop("extends", None)
    if base is not None and not is_built_in(str(base)):
        raise ValueError(_("“extends” must name one of {names}").format(names=", ".join(profile_names())))
    settings = _settings(base, kind) if base else {}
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
