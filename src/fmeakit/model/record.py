"""What all parts of a study have in common."""

import math
import os
from typing import Annotated

import msgspec

from fmeakit.i18n import _, current_language

Id = Annotated[str, msgspec.Meta(min_length=1, max_length=100)]
Number = int | float
Fraction = Annotated[float, msgspec.Meta(ge=0, le=1)]
Amount = Annotated[float, msgspec.Meta(ge=0, le=1e18)]

# One wording, or one for each language code.
Text = str | dict[str, str]


class Value(msgspec.Struct, frozen=True, kw_only=True, omit_defaults=True, forbid_unknown_fields=True, gc=False):
    """An immutable part of a study. A field unknown to this release is refused, so that saving cannot drop it."""


class Record(Value, frozen=True, kw_only=True, tag=str.lower):
    """A part of a study that has an identity. Records of one kind are shown in order of `position`."""

    id: Id
    position: Number | None = None


def new_id() -> str:
    """Make an id that will not meet its twin when two copies of a study are merged."""
    return os.urandom(6).hex()


def localized(text: Text) -> str:
    """Pick the wording for the current language, or else any there is."""
    if isinstance(text, str):
        return text
    return text.get(current_language()) or text.get("en") or next(iter(text.values()), "")


def require_finite(plain: object) -> None:
    """Raise a ValueError if plain data holds a number that a file, a workbook or a database could not."""
    if isinstance(plain, dict | list | tuple):
        for part in plain.values() if isinstance(plain, dict) else plain:
            require_finite(part)
    elif (isinstance(plain, int) and abs(plain) >= 2**63) or (isinstance(plain, float) and not math.isfinite(plain)):
        raise ValueError(_("a number is infinite or far too large"))
