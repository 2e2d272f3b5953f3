"""Foundations, lists of parts, control plans and fault trees in the browser."""

from harness import Shared, adding, cell
from helpers import as_csv
from playwright.sync_api import expect


def test_a_study_is_derived_and_follows_its_foundation(installed, app):
    source = installed.admin.study()
    source.approve()
    app.open(source, "review").click("Derive a study")
    app.field("Title").fill("Mark 2")
    for question in (
        "Is the design the same?",
        "Are its data fit for this purpose?",
        "Are the conditions of use the same?",
    ):
        app.choice(question).select_option("yes")
    app.click("Derive a study")
    expect(app.cells("rpn")).to_have_text(["160", "36"])
    source.edit(*(cell(row["id"], "o", "9") for row in source.rows()))
    source.approve()
    app.page.reload()
    app.go("Look at the changes")
    app.click("Take: Row or link: Seal is worn → Leak")
    app.shows("wait for a decision: 1")
    assert app.barriers() == []
    app.click("Refuse: Row or link: Bearing is dry → Noise")
    app.shows("no change that waits")
    app.go("Worksheet")
    expect(app.cells("rpn")).to_have_text(["360", "36"])


def test_parts_are_imported_and_a_suggestion_is_taken_and_found(installed, app):
    study = Shared(installed.admin, installed.admin.ok("POST", "/studies", {"title": "Hoist"})["id"])
    parts = {
        "name": "parts.csv",
        "mimeType": "text/csv",
        "buffer": as_csv("Level|Name|Qty\n1|Hoist|1\n2|Drum bearing|2").encode(),
    }
    app.open(study, "structure").field("Import a list of parts or steps…").set_input_files(parts)
    app.shows("Drum bearing × 2")
    app.click("Add the items")
    app.go("Drum bearing", "Worksheet")
    app.click("Add the first row")
    app.keys("Drum bearing", "<Tab>", "<Tab>", "<Enter>")
    app.page.get_by_role("option", name="Raceway spalls Starter catalogue: Bearing").click()
    app.saved()
    assert [(row["item"], row["mode"]) for row in study.rows()] == [("Drum bearing", "Raceway spalls")]
    app.click("Details")
    app.go("Where else this mode is used")
    expect(app.page.get_by_role("row", name="Hoist Drum bearing Raceway spalls")).to_be_visible()
    assert app.barriers() == []


def test_a_design_is_carried_into_a_control_plan(installed, app):
    design, process = installed.admin.study(example="hood-latch"), installed.admin.study()
    app.open(process, "plan?part=reuse").choice("Design FMEA").select_option(design.id)
    app.click("Link and carry over")
    expect(app.page.get_by_role("cell", name="CC", exact=True)).to_be_visible()
    app.go("Control plan")
    app.pick(0, "feature")
    app.keys("<Enter>")
    app.page.get_by_role("option", name="Hood latch").click()
    expect(app.cells("characteristic").first).to_have_text("CC")
    app.pick(0, "reaction")
    app.keys("Stop the line", "<Enter>")
    app.saved()
    assert "Stop the line" in process.send("GET", "/report", format="csv", form="control-plan").text


def test_redundancy_is_set_in_the_net_and_drawn_as_a_tree(installed, app):
    study = Shared(installed.admin, installed.admin.ok("POST", "/studies", {"title": "Pumps"})["id"])
    pumps = [
        edit
        for name in "ABC"
        for edit in (
            adding("failure", name, text=f"Pump {name} stops", probability=0.1),
            adding("link", f"{name}-dry", cause=name, effect="dry"),
        )
    ]
    study.edit(adding("failure", "dry", text="No water", role="effect"), *pumps)
    app.open(study, "net?failure=dry").choice("It needs").select_option("2")
    app.saved()
    app.go("Fault trees")
    expect(app.page.locator(".node.focus")).to_have_text("P 0.0282 of 3No water")
    app.shows("Minimal cut sets: 3")
    assert app.barriers() == []
    assert '<atleast min="2">' in app.download("Open-PSA XML").path().read_text(encoding="utf-8")
