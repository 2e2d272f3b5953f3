"""A study that records the edits made to it."""

import hashlib
from collections import Counter
from typing import Any

from msgspec.structs import replace

from fmeakit.model import Add, Edit, Set, Study, apply, removal
from fmeakit.model.edits import held
from fmeakit.model.study import AnyRecord, index

_UNSHOWN = ("consequence", "equipment_s", "mitigated_s", "code", "custom")


class SteadyIds:
    """The same workbook gives the same ids, so that bringing it back twice adds nothing twice."""

    def __init__(self) -> None:
        self._asked: Counter[str] = Counter()

    def make(self, *content: object) -> str:
        key = repr(content)
        self._asked[key] += 1
        return hashlib.blake2b(f"{key}{self._asked[key]}".encode(), digest_size=6).hexdigest()


class Draft:
    def __init__(self, study: Study) -> None:
        self.study = study
        self.edits: list[Edit] = []
        self._ids = SteadyIds()

    def do(self, *edits: Edit) -> None:
        apply(self.study, edits)
        self.edits += edits

    def add(self, record: AnyRecord) -> str:
        self.do(Add(record))
        return record.id

    def add_like(self, record: AnyRecord) -> str:
        """Add a record that is as this one, but for its id and place."""
        blank = replace(record, id="", position=None)
        return self.add(replace(blank, id=self.fresh_id(blank)))

    def set(self, record_id: str, field: str, value: Any) -> None:
        if getattr(held(self.study, record_id), field) != value:
            self.do(Set(record_id, field, value))

    def remove(self, record_id: str) -> None:
        self.do(*removal(self.study, record_id))

    def referrers(self, record_id: str) -> list[AnyRecord]:
        found = (self.study.get(each) for each in sorted(index(self.study).referrers[record_id]))
        return [record for record in found if record]

    def id_for(self, *content: object) -> str:
        return self._ids.make(*content)

    def fresh_id(self, *content: object) -> str:
        while self.study.get(found := self.id_for(*content)):
            pass
        return found

    def sweep(self, failure_id: str | None, *, if_plain: bool = False) -> None:
        """Remove a failure that no row has any use for, and then the effects that only it led to.

        With `if_plain`, one that holds more than its cells showed is kept, to be found again when it is typed.
        """
        failure = self.study.failures.get(failure_id or "")
        if failure is None or (if_plain and any(getattr(failure, name) for name in _UNSHOWN)):
            return
        users = self.referrers(failure.id)
        outgoing = [self.study.links[each.id] for each in users if getattr(each, "cause", None) == failure.id]
        is_cause_of_a_row = any(self.study.failures[link.effect].role == "mode" for link in outgoing)
        if len(outgoing) == len(users) and not is_cause_of_a_row:
            self.remove(failure.id)
            for link in outgoing:
                self.sweep(link.effect, if_plain=if_plain)
