"""A database and its backup as the first release with a server wrote them. They are never rewritten."""

import hashlib
import shutil

from harness import Client, Shared, Site, cell
from helpers import ROOT

STORED = ROOT / "tests" / "stored"


def is_whole(site):
    designer = Client(site.start()).sign_in("designer")
    study = Shared(designer, *(each["id"] for each in designer.ok("GET", "/studies")))
    (revision,) = study.get("/review")["revisions"]
    history = study.get("/history")[::-1]
    assert [[row["rpn"] for row in study.rows(version=version)] for version in (1, 6, 8)] == [
        [160, 36],
        [80, 36],
        [48, 36],
    ]
    assert [event["kind"] for event in history[2:]] == [
        "edited",
        "submitted",
        "signed",
        "approved",
        "edited",
        "commented",
    ]
    assert (history[2]["author"], history[2]["reason"]) == ("Designer", "Данные эксплуатации")
    assert [each["meaning"] for each in revision["signatures"]] == ["confirmation", "approval"]
    assert hashlib.sha256(study.send("GET", "/file", version=6).content).hexdigest() == revision["hash"]
    assert [each["text"] for each in study.get("/comments")] == ["Which bench?"]
    assert [each["role"] for each in study.get("/members")] == ["owner", "editor"]
    assert site.sql("SELECT count(*) FROM fmea_storedstudy WHERE deleted") == [(1,)]
    assert study.edit(cell(study.rows()[0]["id"], "d", "1"))["version"] == 9


def test_the_database_opens_whole(tmp_path, request):
    site = Site(tmp_path)
    request.addfinalizer(site.close)
    (tmp_path / "data").mkdir()
    shutil.copy(STORED / "database-1.sqlite3", tmp_path / "data" / "fmeakit.sqlite3")
    is_whole(site)


def test_the_backup_is_restored_whole(own_site):
    assert own_site.run("restore", STORED / "database-1.zip").returncode == 0
    is_whole(own_site)
