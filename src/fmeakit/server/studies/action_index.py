"""Actions across studies."""

import datetime
import re
from collections.abc import Sequence

from django.db.models import F, Q, QuerySet

from fmeakit.model import Action
from fmeakit.model.dates import last_day
from fmeakit.model.steps import Step
from fmeakit.model.wording import comparable
from fmeakit.server.models import Account, IndexedAction, StoredStudy
from fmeakit.server.studies.history import as_json

PENDING = ("open", "in-progress")


def reindex(stored: StoredStudy, steps: Sequence[Step]) -> None:
    stale = [step.id for step in steps if isinstance(step.before, Action)]
    for start in range(0, len(stale), 500):
        IndexedAction.objects.filter(study=stored, action__in=stale[start : start + 500]).delete()
    fresh = [
        IndexedAction(
            study=stored,
            action=action.id,
            record=as_json(action),
            owner_words=f" {' '.join(_words(action.owner))} ",
            status=action.status,
            due_on=last_day(action.due),
        )
        for step in steps
        if isinstance(action := step.after, Action)
    ]
    IndexedAction.objects.bulk_create(fresh, batch_size=1000)


def visible_to(account: Account) -> QuerySet[IndexedAction]:
    """The soonest due first."""
    found = IndexedAction.objects.filter(study__members__account=account, study__deleted=False)
    return found.select_related("study").order_by(F("due_on").asc(nulls_last=True), "study_id", "action")


def owned_by(*names: str) -> Q:
    """The owner is free text and may name several people, so it need only hold every word of a name."""
    wanted = Q(pk__in=[])
    for words in filter(None, map(_words, names)):
        wanted |= Q(*[("owner_words__contains", f" {word} ") for word in words[:10]])
    return wanted


def overdue_on(today: datetime.date) -> Q:
    return Q(status__in=PENDING, due_on__lt=today)


def _words(text: str) -> list[str]:
    return re.findall(r"\w+", comparable(text))
