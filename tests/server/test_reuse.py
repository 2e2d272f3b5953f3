"""Foundations, search, suggestions and fault trees over HTTP."""

import random
from concurrent.futures import ThreadPoolExecutor

from harness import Shared, adding, cell, setting

ANSWERS = {"same_design": True, "data_fit": True, "same_conditions": False}


def test_only_approved_changes_of_a_foundation_are_offered(site):
    designer = site.person("designer")
    source = site.admin.study(viewer=designer)
    assert "no approved revision" in source.seen_by(designer).send("POST", "/derive", {"revision": 1, **ANSWERS}).text
    source.approve()
    derived = Shared(
        designer, source.seen_by(designer).ok("POST", "/derive", {"revision": 1, "title": "Mark 2", **ANSWERS})["id"]
    )
    leak, noise = (row["id"] for row in source.rows())
    source.edit(cell(leak, "o", "9"), cell(noise, "cause", "Cage cracks"))
    assert derived.get("/foundation") == {"revision": 1, "offers": []}
    source.approve()
    wording, rating = sorted(derived.get("/foundation")["offers"], key=lambda offer: offer["field"], reverse=True)
    assert (rating["was"], rating["theirs"], wording["theirs"]) == ("4", "9", "Cage cracks")
    proposal = derived.ok("POST", "/foundation", {"take": [rating["key"]], "refuse": [wording["key"]]})
    derived.edit(*proposal["edits"], base=proposal["base"])
    assert ([(row["o"], row["cause"]) for row in derived.rows()], derived.get("/foundation")["offers"]) == (
        [(9, "Seal is worn"), (6, "Bearing is dry")],
        [],
    )
    assert derived.get()["plan"]["reuse"].items() >= {"revision": "2", "study": source.id, **ANSWERS}.items()
    source.ok("DELETE", "/members/designer")
    assert [derived.send("GET", path, source=source.id).status_code for path in ("/foundation", "/design")] == [
        404,
        404,
    ]


def test_search_and_suggestions_draw_only_on_one_s_own_studies(site):
    searcher = site.person("searcher")
    shared, own = (
        site.admin.study(
            "Item|Failure mode|Effect|S|Cause|O|D\nFlywheel|Bursts apart|Injury|9|Overspeed|2|2", viewer=searcher
        ),
        searcher.study(),
    )

    def seen():
        offered = [
            each["source"]
            for each in own.get("/wording", field="mode", item="Small flywheel")
            if each["text"].startswith("Bursts")
        ]
        return [hit["study"] for hit in searcher.ok("GET", "/search", q="overspeed", used_as="cause")["hits"]], offered

    assert seen() == ([shared.id], ["sheet.csv: Flywheel"])
    shared.edit(cell(shared.rows()[0]["id"], "cause", "Flaw"))
    assert seen()[0] == []
    shared.ok("DELETE", "/members/searcher")
    assert (seen(), own.version) == (([], []), 1)


def test_typing_a_design_s_wording_carries_what_goes_with_it(site):
    design, process = site.admin.study(example="hood-latch"), site.admin.study()
    proposal = process.get("/design", source=design.id)
    process.edit(*proposal["edits"], {"edit": "add-row", "id": "one"}, {"edit": "add-row", "id": "two"})
    (offered,) = process.get("/wording", field="feature")
    process.edit(cell("one", "feature", offered["text"]), cell("two", "effect", "engine bay cannot be reached"))
    assert (process.column("characteristic", form="control-plan")[2], [row["s"] for row in process.rows()[2:]]) == (
        "CC",
        [10, 7],
    )
    assert process.get("/design")["edits"] == []


def test_a_tree_too_hard_is_stopped_and_editing_goes_on(site):
    chance, study = random.Random(1), site.admin.study()
    edits = [adding("failure", f"e{n}", text=f"e{n}", role="cause") for n in range(120)] + [
        adding("failure", "top", text="top", role="effect", needs="all")
    ]
    for gate in (f"g{n}" for n in range(150)):
        edits += [
            adding("failure", gate, text=gate, role="next-effect"),
            adding("link", f"{gate}-top", cause=gate, effect="top"),
        ]
        edits += [adding("link", f"e{n}-{gate}", cause=f"e{n}", effect=gate) for n in chance.sample(range(120), 5)]
    study.edit(*edits)
    with ThreadPoolExecutor(1) as pool:
        solving = pool.submit(study.send, "GET", "/faulttrees")
        study.edit(setting("plan", "scope", "Meanwhile"))
        assert not solving.done()
        assert solving.result().json()["code"] == "too-hard"
    assert study.send("GET", "/open-psa").content.count(b"<define-gate") > 150
