"""Batches: all or none, once only, merged with others' or refused."""

import pytest
from harness import Shared, adding, cell, setting
from helpers import HEADER


@pytest.fixture
def study(site):
    return site.admin.study(editor=site.person("designer"))


@pytest.fixture
def colleague(site, study):
    return study.seen_by(site.person("designer"))


@pytest.fixture
def leak(study):
    return study.rows()[0]["id"]


def test_a_new_rating_changes_the_figures(study, leak):
    study.edit(setting(leak, "o", 2))
    assert [(row["rpn"], row["needs_action"]) for row in study.rows()] == [(80, False), (36, False)]


def test_a_batch_with_one_bad_edit_changes_nothing(study, leak):
    version = study.version
    refused = study.try_edit(setting(leak, "o", 2), setting(leak, "cause", "nothing-such"))
    assert (refused.status_code, "nothing-such" in refused.json()["detail"]) == (422, True)
    assert (study.version, study.rows()[0]["o"]) == (version, 4)


@pytest.mark.parametrize("key", [{"key": "k1"}, {}], ids=["its key", "its content"])
def test_a_batch_sent_again_is_known_by(study, colleague, leak, key):
    batch = {"base": study.version, **key}
    first = study.edit({"edit": "add-row", "id": "new", "after": leak}, setting(leak, "o", 2), **batch)
    colleague.edit(setting(leak, "o", 7))
    second = study.edit({"edit": "add-row", "id": "new", "after": leak}, setting(leak, "o", 2), **batch)
    assert second == first | {"repeated": True}
    assert [row["o"] for row in study.rows()] == [7, None, 6]


def test_a_key_cannot_stand_for_two_batches(study, leak):
    study.edit(setting(leak, "o", 2), key="k")
    assert study.try_edit(setting(leak, "o", 3), key="k").json()["code"] == "key-reused"


def test_edits_to_different_fields_merge(study, colleague, leak):
    base = study.version
    study.edit(setting(leak, "o", 2), base=base)
    colleague.edit(setting(leak, "d", 3), base=base)
    assert study.rows()[0]["rpn"] == 8 * 2 * 3


def test_a_stale_edit_is_refused_with_both_values(study, colleague, leak):
    base = study.version
    study.edit(setting(leak, "o", 2), base=base)
    refused = colleague.try_edit(setting(leak, "d", 1), setting(leak, "o", 9), base=base)
    assert refused.status_code == 409
    assert refused.json()["conflicts"] == [
        {"id": leak, "field": "o", "was": 4, "theirs": 2, "yours": 9, "removed": False, "by": "Chief Designer"}
    ]
    assert study.rows()[0]["rpn"] == 8 * 2 * 5


@pytest.mark.parametrize("was", [{"was": "4"}, {}], ids=["what it showed", "the base"])
def test_a_stale_cell_is_known_by(study, colleague, leak, was):
    base = study.version
    study.edit(cell(leak, "o", "2"))
    (conflict,) = colleague.try_edit(cell(leak, "o", "9", **was), base=base).json()["conflicts"]
    assert (str(conflict["theirs"]), str(conflict["yours"]), conflict["by"]) == ("2", "9", "Chief Designer")


def test_what_an_edit_saw_counts_before_its_base(study, leak):
    study.edit(setting(leak, "o", 2, was=4), base=1)
    study.edit(setting(leak, "o", 3, was=2), cell(leak, "o", "5", was="3"), cell(leak, "o", "6", was="5"), base=1)
    assert study.try_edit(setting(leak, "o", 7, was=5)).json()["conflicts"][0]["theirs"] == 6


def test_agreeing_is_no_conflict(study, colleague, leak):
    base = study.version
    study.edit(setting(leak, "o", 2), base=base)
    assert colleague.edit(setting(leak, "o", 2), base=base)["version"] == base + 1


def test_a_row_is_not_removed_under_an_unseen_edit_nor_edited_once_removed(study, colleague, leak):
    base = study.version
    study.edit(setting(leak, "remarks", "Seen in the field"))
    (conflict,) = colleague.try_edit({"edit": "remove-row", "row": leak}, base=base).json()["conflicts"]
    assert conflict["theirs"]["remarks"] == "Seen in the field"
    colleague.edit({"edit": "remove-row", "row": leak})
    for edit in (setting(leak, "o", 1), cell(leak, "o", "1", was="4")):
        assert (
            study.try_edit(edit, base=base + 1).json()["conflicts"][0].items()
            >= {"removed": True, "by": "Designer"}.items()
        )


def test_two_valid_edits_cannot_make_a_loop_or_a_dangling_link(study, colleague):
    study.edit(*(adding("failure", name, text=name) for name in "abc"))
    base = study.version
    study.edit(adding("link", "ab", cause="a", effect="b"), {"edit": "remove", "id": "c"}, base=base)
    assert "loop" in colleague.try_edit(adding("link", "ba", cause="b", effect="a"), base=base).json()["detail"]
    assert "no such" in colleague.try_edit(adding("link", "cb", cause="c", effect="b"), base=base).json()["detail"]
    assert "still named" in colleague.try_edit({"edit": "remove", "id": "a"}, base=base).json()["detail"]
    assert study.version == base + 1


def test_undo_and_redo_go_back_through_several_batches(study, leak):
    states, receipts = [], []
    for edit in (
        cell(leak, "o", "2"),
        cell(leak, "o", "3"),
        cell(leak, "effect", "Fire"),
        {"edit": "remove-row", "row": leak},
    ):
        states.append(study.send("GET", "/file").content)
        receipts.append(study.edit(edit))
    last, undone = study.send("GET", "/file").content, []
    for receipt, state in zip(receipts[::-1], states[::-1], strict=True):
        undone.append(study.edit(*receipt["undo"], base=receipt["version"]))
        assert study.send("GET", "/file").content == state
    for receipt in undone[::-1]:
        study.edit(*receipt["undo"], base=receipt["version"])
    assert study.send("GET", "/file").content == last


def test_history_says_who_changed_what_and_why(study, colleague, leak):
    colleague.edit(setting(leak, "o", 2), setting("plan", "scope", "Front axle"), reason="Field data")
    event = study.get("/history")[0]
    assert (event["kind"], event["author"], event["reason"], event["at"][-1]) == (
        "edited",
        "Designer",
        "Field data",
        "Z",
    )
    assert [(each["record"], each["label"], each["field"], each["old"], each["new"]) for each in event["changes"]] == [
        (leak, "Seal is worn → Leak", "o", 4, 2),
        ("plan", "", "scope", "", "Front axle"),
    ]
    assert [[each["field"] for each in event["changes"]] for event in study.get("/history", record="plan")] == [
        ["scope"]
    ]
    assert [each["kind"] for each in study.get("/history", before=event["version"])] == ["member", "created"]


def test_a_past_state_is_viewed_compared_and_restored(study, leak):
    past, before = study.version, study.send("GET", "/file").content
    study.edit(cell(leak, "o", "2"), {"edit": "remove-row", "row": study.rows()[1]["id"]})
    assert [row["rpn"] for row in study.rows(version=past)] == [160, 36]
    diff = study.get("/diff", old=past)
    assert (diff["rerated"][0]["new"]["rpn"], diff["removed"][0]["mode"]) == (80, "Noise")
    assert study.send("POST", "/restore", {"version": past, "base": past}).status_code == 409
    study.ok("POST", "/restore", {"version": past, "base": past + 1})
    assert study.send("GET", "/file").content == before
    assert [row["rpn"] for row in study.rows(version=past + 1)] == [80]
    assert [row["rpn"] for row in study.rows()] == [160, 36]


@pytest.mark.parametrize(
    "statement", ["UPDATE fmea_change SET new = '1'", "DELETE FROM fmea_event", "DELETE FROM fmea_snapshot"]
)
def test_the_database_refuses_to_rewrite_history(site, study, leak, statement):
    study.edit(setting(leak, "o", 2))
    with pytest.raises(Exception, match="append-only"):
        site.sql(statement)


def test_a_deleted_study_comes_back_whole(site, study, colleague, leak):
    study.edit(setting(leak, "o", 2))
    study.ok("DELETE")
    assert colleague.send("GET", "/rows").status_code == 404
    assert study.id not in [each["id"] for each in site.admin.ok("GET", "/studies")]
    assert study.id in [each["id"] for each in site.admin.ok("GET", "/studies", deleted=True)]
    study.ok("POST", "/undelete")
    assert colleague.rows()[0]["o"] == 2
    assert [each["kind"] for each in study.get("/history")[:3]] == ["undeleted", "deleted", "edited"]


def test_a_large_batch_is_listed_whole_page_by_page(site):
    study = site.admin.study(HEADER + "".join(f"\nMode {n}|Fire|8|Cause {n}|4|Test|5||" for n in range(70)))
    version = study.edit(*(cell(row["id"], "o", "1") for row in study.rows()))["version"]
    assert (study.get("/history")[0]["change_count"], len(study.get(f"/history/{version}", offset=10)["changes"])) == (
        70,
        60,
    )
    stale = study.try_edit(*(setting(row["id"], "o", 2) for row in study.rows()), base=1)
    assert len(stale.json()["conflicts"]) == 70


@pytest.mark.parametrize("field", ["item", "mode", "effect", "cause", "owner"])
def test_a_stale_cell_is_refused_whichever_records_hold_its_text(study, colleague, leak, field):
    base = study.version
    study.edit(cell(leak, field, "First"), cell(leak, "revised_o", "2"))
    (conflict,) = colleague.try_edit(cell(leak, field, "Second"), base=base).json()["conflicts"]
    assert (conflict["field"], conflict["theirs"], conflict["yours"]) == (field, "First", "Second")
    colleague.edit(cell(leak, "function", "Seal"), cell(leak, "revised_d", "3"), base=base)
    assert (study.column(field)[0], study.column("revised_rpn")[0]) == ("First", "48")


def test_a_client_typing_ahead_does_not_conflict_with_itself(study, colleague):
    base = study.edit({"edit": "add-row", "id": "new"})["version"]
    study.edit(cell("new", "effect", "Pressure is lost", was=""), base=base, client="tab")
    assert (
        colleague.try_edit(cell("new", "s", "6", was=""), base=base, client="other").json()["conflicts"][0]["theirs"]
        == "8"
    )
    study.edit(cell("new", "s", "7", was=""), base=base, client="tab")
    colleague.edit(cell("new", "s", "6", was="7"), client="other")
    assert study.try_edit(cell("new", "s", "5", was="7"), base=base, client="tab").status_code == 409


def test_a_pasted_block_is_one_edit_that_conflicts_cell_by_cell_and_is_undone_whole(study, colleague, leak):
    before = study.send("GET", "/file").content
    lines = [["Drip", "Seal is cut", "2"], ["Noise", "Bearing is dry", "6"], ["", "Belt slips", "3"]]
    block = {
        "edit": "paste",
        "fields": ["mode", "cause", "o"],
        "lines": lines,
        "rows": [row["id"] for row in study.rows()],
        "new": ["belt"],
    }
    base, receipt = study.version, study.edit(block)
    assert [(row["mode"], row["rpn"]) for row in study.rows()] == [("Drip", 80), ("Noise", 36), ("Noise", None)]
    stale = colleague.try_edit(block | {"lines": [["Leak", "Seal is worn", "9"]], "new": []}, base=base)
    assert [each["field"] for each in stale.json()["conflicts"]] == ["mode", "cause", "o"]
    study.edit(*receipt["undo"], base=receipt["version"])
    assert study.send("GET", "/file").content == before


def test_a_date_set_on_the_action_itself_falls_due(site, study, leak):
    study.edit(adding("action", "fix", text="Reseal", links=[leak]), setting("fix", "due", "15.01.2020"))
    overdue = site.admin.ok("GET", "/actions", overdue=True, study=study.id)
    assert "2020-01-15" in str(overdue) and "2020-01-15" in study.column("due")[0]


@pytest.mark.parametrize("example", ["power-supply", "hood-latch"])
def test_clearing_a_row_as_it_is_shown_is_no_conflict(site, example):
    study = Shared(site.admin, site.admin.ok("POST", "/studies", {"example": example})["id"])
    for at in range(len(study.rows())):
        page = study.get("/rows")
        fields, row = [column["field"] for column in page["columns"]], page["rows"][at]
        block = {
            "edit": "paste",
            "fields": fields,
            "lines": [[""] * len(fields)],
            "rows": [row["id"]],
            "was": [row["cells"]],
        }
        answer = study.try_edit(block)
        assert answer.status_code == 200 or "failure net" in answer.json()["detail"], answer.json()
        assert len(study.rows()) == page["total"]
