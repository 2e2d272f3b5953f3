"""The wording of all the studies that a person may see, for search and for suggestions."""

import time
import zlib
from collections.abc import Iterator
from functools import cached_property
from threading import Lock

import msgspec

from fmeakit.reuse.suggestions import Shelf, shelf_of
from fmeakit.reuse.uses import Use, uses_in
from fmeakit.server.models import Account, StoredStudy, Wording
from fmeakit.server.studies import cache

_MOST_USES = 1_000_000
# Suggestions may be this old, so that a colleague's typing does not have their study read again and again.
SUGGESTION_SECONDS = 60


class Volume:
    def __init__(self, stored: StoredStudy, uses: list[Use]) -> None:
        self.stored, self.uses, self.made = stored, uses, time.monotonic()

    @cached_property
    def shelf(self) -> Shelf:
        return shelf_of(self.stored.title, self.uses)


_volumes: dict[str, Volume] = {}
_guard = Lock()


def volumes_for(account: Account, *, but: str | None = None, seconds_old: float = 0) -> Iterator[Volume]:
    """Membership is read afresh each time; only the wording is kept."""
    for stored in (
        StoredStudy.objects.filter(members__account=account, deleted=False).exclude(id=but).order_by("-updated")
    ):
        volume = _volumes.get(stored.id)
        is_usable = volume and (
            volume.stored.stamp == stored.stamp
            or (len(volume.uses) > 2000 and time.monotonic() - volume.made < seconds_old)
        )
        if not (volume and is_usable):
            volume = Volume(stored, _uses(stored))
            with _guard:
                _volumes[stored.id] = volume
                while len(_volumes) > 1 and sum(len(each.uses) for each in _volumes.values()) > _MOST_USES:
                    del _volumes[next(iter(_volumes))]
        yield volume


def _uses(stored: StoredStudy) -> list[Use]:
    if kept := Wording.objects.filter(study=stored, edited=stored.edited).first():
        return msgspec.json.decode(zlib.decompress(kept.content), type=list[Use])
    uses = uses_in(cache.still_of(stored)[0].worksheet())
    fresh = Wording(study=stored, edited=stored.edited, content=zlib.compress(msgspec.json.encode(uses), 1))
    Wording.objects.bulk_create(
        [fresh], update_conflicts=True, update_fields=["edited", "content"], unique_fields=["study"]
    )
    return uses
