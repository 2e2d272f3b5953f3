import copy
import json

from helpers import run_fmea, study_of

import fmeakit
from fmeakit.model import Set, apply

OLD = """
Item|Failure mode|Effect|S|Cause|O|D
Pump|Leak at the shaft|Floor is wet|5|Seal is worn|4|5
Pump|Seizure|No flow|8|Bearing runs dry|3|6
Valve|Sticks open|Tank overflows|7|Scale builds up|5|4
Valve|Chatters|Noise|2|Spring is weak|3|3
"""
NEW = """
Component|Cause|Failure Mode|Effect|Severity|Occurrence|Detection
Valve|Scale builds up|Sticks open|Tank overflows|7|2|4
Hose|Ageing|Bursts|Scald|10|2|2
Pump|The seal is worn out|Leak at shaft|Floor is wet|5|4|5
Pump|Bearing runs dry|Seizure|No flow|8|3|6
"""


def test_two_plain_sheets_are_compared_by_meaning(csv_file):
    found = fmeakit.diff(csv_file(OLD, "old.csv"), csv_file(NEW, "new.csv"))
    assert ([row.mode for row in found.added], [row.mode for row in found.removed]) == (["Bursts"], ["Chatters"])
    assert [(each.field, each.new) for change in found.reworded for each in change.fields] == [
        ("mode", "Leak at shaft"),
        ("cause", "The seal is worn out"),
    ]
    assert [(change.old.rpn, change.new.rpn) for change in found.rerated] == [(140, 56)]
    # 100 + 144 + 140 + 18, and then 56 + 40 + 100 + 144.
    assert (found.before.total, found.after.total) == (402, 340)


def test_an_id_outweighs_the_wording():
    old = study_of((5, 5, 5), (2, 2, 2))
    new = copy.deepcopy(old)
    apply(new, [Set("mode0", "text", "Quite another thing"), Set("cause0", "text", "Unrelated")])
    found = fmeakit.diff(old, new)
    assert (found.added, found.removed, [change.new.id for change in found.reworded]) == ([], [], ["row0"])


def test_a_changed_limit_is_a_difference(csv_file):
    found = fmeakit.diff(fmeakit.load(csv_file(OLD)), fmeakit.load(csv_file(OLD), limit=142))
    assert [change.field for change in found.study] == ["rule"]
    assert (found.before.needs_action, found.after.needs_action) == (2, 1)


def test_the_command_says_whether_they_differ(csv_file):
    old, new = csv_file(OLD, "old.csv"), csv_file(NEW, "new.csv")
    same, different = run_fmea("diff", old, old), run_fmea("diff", old, new)
    assert (same.returncode, same.stdout.strip(), different.returncode) == (0, "No difference.", 1)
    assert "140, M, action needed → 56, L" in different.stdout
    assert json.loads(run_fmea("diff", old, new, "--format", "json").stdout)["after"]["rows"] == 4


def test_rows_that_only_look_alike_are_not_paired(csv_file):
    head = "Item|Failure mode|Effect|S|O|D\n"
    old, new = (
        csv_file(head + "Valve 1|Stuck open|Flood|7|4|4", "a.csv"),
        csv_file(head + "Valve 3|Stuck closed|Flood|7|6|6", "b.csv"),
    )
    found = fmeakit.diff(old, new)
    assert (len(found.added), len(found.removed)) == (1, 1)
