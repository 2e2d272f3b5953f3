"""Due dates in every form that is now understood come into the index of actions."""

import json
from typing import Any

from django.db import migrations

from fmeakit.model.dates import last_day


def index_dates(apps: Any, _editor: Any) -> None:
    indexed = apps.get_model("fmea", "IndexedAction")
    for key, record in list(indexed.objects.filter(due_on=None).values_list("pk", "record")):
        if day := last_day(json.loads(record).get("due", "")):
            indexed.objects.filter(pk=key).update(due_on=day)


class Migration(migrations.Migration):
    dependencies = [("fmea", "0003_wording")]
    operations = [migrations.RunPython(index_dates, migrations.RunPython.noop)]
