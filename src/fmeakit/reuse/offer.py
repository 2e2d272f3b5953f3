"""One change that another study offers to ours."""

import hashlib
from typing import Any, Literal

import msgspec

from fmeakit.model import Study
from fmeakit.model.labels import label_of
from fmeakit.model.record import Value


class Offer(msgspec.Struct, frozen=True):
    """One change of theirs. A new or removed row comes with the records that only it needs.

    It is a `conflict` if we changed the same thing another way. A record that they changed and we lack is "restored".
    """

    key: str
    kind: Literal["added", "removed", "changed", "restored"]
    record: str
    type: str
    label: str
    field: str | None = None
    base: Any = None
    theirs: Any = None
    ours: Any = None
    conflict: bool = False


def offer_of(
    kind: Literal["added", "removed", "changed", "restored"],
    study: Study,
    record: Value,
    name: str | None = None,
    field: str | None = None,
    *values: Any,
    conflict: bool = False,
) -> Offer:
    """The key changes with the offer's content, so that a decision cannot fall on something unseen."""
    name = name or getattr(record, "id", "")
    key = hashlib.blake2b(msgspec.json.encode([kind, name, field, values or record]), digest_size=5).hexdigest()
    base, theirs, ours = values or (None, None, None)
    return Offer(
        key,
        kind,
        str(name),
        type(record).__name__.lower(),
        label_of(study, record),
        field,
        base,
        theirs,
        ours,
        conflict,
    )
