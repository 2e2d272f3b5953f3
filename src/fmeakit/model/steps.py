"""What became of each record: the form in which a study's history is kept and played back."""

from collections.abc import Iterator
from typing import NamedTuple

from fmeakit.model.edits import SINGLETONS, held
from fmeakit.model.record import Value
from fmeakit.model.study import Study


class Step(NamedTuple):
    """`before` is None for a record that was added, and `after` for one that was removed."""

    id: str
    before: Value | None
    after: Value | None

    @property
    def fields(self) -> list[str] | None:
        """The fields that differ, or None if the record came, went or gave way to one of another kind."""
        if self.before is None or type(self.before) is not type(self.after):
            return None
        return [
            name for name in self.before.__struct_fields__ if getattr(self.before, name) != getattr(self.after, name)
        ]


def steps_between(old: Study, new: Study) -> Iterator[Step]:
    for name in dict.fromkeys((*SINGLETONS, *(record.id for study in (old, new) for record in study))):
        before, after = held(old, name), held(new, name)
        if before != after:
            yield Step(name, before, after)
