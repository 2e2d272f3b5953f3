"""The database itself refuses to change or delete history.

SQLite drops a table's triggers when a later migration rebuilds it, so such a migration must add them again.
"""

from typing import Any

from django.db import migrations

TABLES = ("fmea_event", "fmea_change", "fmea_snapshot", "fmea_signature", "fmea_revision", "fmea_comment")


def protect(_apps: Any, editor: Any) -> None:
    if editor.connection.vendor == "postgresql":
        editor.execute(
            "CREATE FUNCTION fmea_append_only() RETURNS trigger LANGUAGE plpgsql "
            "AS $$ BEGIN RAISE EXCEPTION 'history is append-only'; END $$"
        )
        for table in TABLES:
            editor.execute(
                f"CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON {table} "
                "FOR EACH STATEMENT EXECUTE FUNCTION fmea_append_only()"
            )
        return
    for table in TABLES:
        for verb in ("update", "delete"):
            editor.execute(
                f"CREATE TRIGGER {table}_no_{verb} BEFORE {verb} ON {table} "
                "BEGIN SELECT RAISE(ABORT, 'history is append-only'); END"
            )


class Migration(migrations.Migration):
    dependencies = [("fmea", "0001_initial")]
    operations = [migrations.RunPython(protect)]
