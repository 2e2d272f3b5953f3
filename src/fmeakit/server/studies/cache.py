"""The studies that this process holds in memory. They are only copies, checked against the database at each use."""

from collections.abc import Iterator
from contextlib import contextmanager
from threading import Lock, RLock

from fmeakit.api.studies import collector_paused
from fmeakit.formats import study_file
from fmeakit.i18n import _
from fmeakit.model import Study
from fmeakit.server.models import Event, StoredStudy
from fmeakit.server.problems import not_found
from fmeakit.server.studies import history
from fmeakit.worksheet.grid.live import LiveSheet, Still

MOST_STUDIES, MOST_LINKS = 64, 600_000
_SNAPSHOT_AFTER = 2000


class Copy:
    """A study as of one event. Hold its `lock` to use it, and take that before any transaction."""

    def __init__(self, study_id: str) -> None:
        self.id, self.lock = study_id, RLock()
        self.sheet = LiveSheet(Study())
        self.version, self.stamp = 0, ""

    @property
    def study(self) -> Study:
        return self.sheet.study

    def catch_up(self, stored: StoredStudy) -> None:
        if self.stamp == stored.stamp:
            return
        events = Event.objects.filter(study_id=self.id).values_list("version", "stamp")
        version, stamp = events.latest("version")
        # A database that was put back from a dump has another history, even under the same numbers.
        if not events.filter(version=self.version, stamp=self.stamp).exists():
            self.load(version, stamp)
            return
        known, self.version, self.stamp = self.version, 0, ""
        self.sheet.changed(history.play(self.study, self.id, known, version))
        self.version, self.stamp = version, stamp

    def load(self, version: int, stamp: str) -> None:
        start, content = history.nearest_snapshot(self.id, version)
        with collector_paused():
            study = study_file.decode(content)
            history.play(study, self.id, start, version)
            self.sheet = LiveSheet(study)
        self.version, self.stamp = version, stamp
        since = Event.objects.filter(study_id=self.id, version__gt=start, version__lte=version)
        if sum(since.values_list("changes", flat=True)) > _SNAPSHOT_AFTER:
            history.keep_snapshot(self.id, version, history.file_of(study))


_copies: dict[tuple[str, int | None], Copy] = {}
_shelf = Lock()


@contextmanager
def opened(stored: StoredStudy, version: int | None = None) -> Iterator[Copy]:
    """The study as it is, or as it was at a version."""
    copy = _copy_of(stored.id, known_version(stored, version))
    with copy.lock:
        if version is None:
            copy.catch_up(stored)
        elif copy.stamp != (stamp := Event.objects.get(study=stored, version=version).stamp):
            copy.load(version, stamp)
        yield copy


def known_version(stored: StoredStudy, version: int | None) -> int | None:
    if version is not None and not 1 <= version <= stored.version:
        message = _("The study has no version {version}. Its last is {last}.")
        raise not_found(message.format(version=version, last=stored.version))
    return version


def still_of(stored: StoredStudy, version: int | None = None) -> tuple[Still, int]:
    """For long work, which must not hold up the editors. Also gives the version that it shows."""
    with opened(stored, version) as copy:
        return copy.sheet.still(), copy.version


def remember(stored: StoredStudy, study: Study) -> None:
    copy = _copy_of(stored.id, None)
    with copy.lock:
        if not copy.stamp:
            copy.sheet, copy.version, copy.stamp = LiveSheet(study), stored.version, stored.stamp


def _copy_of(study_id: str, version: int | None) -> Copy:
    with _shelf:
        copy = _copies.pop((study_id, version), None) or Copy(study_id)
        while len(_copies) >= MOST_STUDIES or sum(len(each.study.links) for each in _copies.values()) > MOST_LINKS:
            del _copies[next(iter(_copies))]
        _copies[study_id, version] = copy
        return copy
