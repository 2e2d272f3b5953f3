import datetime

import pytest
from helpers import cells
from typist import Grid

import fmeakit
from fmeakit.model import Action, Set, apply
from fmeakit.model.dates import iso_date, last_day

TABLES = {
    "en": "Failure mode|Effect|S|Cause|O|D|Action|Due date\nLeak|Fire|9|Wear|4|4|Reseal|{}",
    "ru": "Вид отказа|Последствие|S|Причина|O|D|Действие|Срок\nТечь|Пожар|9|Износ|4|4|Заменить|{}",
}


@pytest.mark.parametrize(
    "text",
    [
        "15.01.2020",
        "15.1.20",
        "15/01/2020",
        "1/15/2020",
        "15-01-2020",
        "2020/01/15",
        "2020-1-15",
        "15 Jan 2020",
        "15-Jan-20",
        "Jan 15, 2020",
        "January 15th 2020",
        "15 января 2020 г.",
        "«15» января 2020 года",
        "до 15.01.2020",
        "15. Januar 2020",
        "2020年1月15日",
        "2020-01-15 00:00:00",
        "15.01.2020 г.",
        "43845",
    ],
)
def test_ways_to_write_a_day(text):
    assert {iso_date(text, False), iso_date(text, True)} == {"2020-01-15"}


@pytest.mark.parametrize(
    "text", ["31.02.2020", "13/13/2020", "1.2.3", "Q3 2027", "5 marked 20", "ASAP", "10.1.20.5", "after 15.01.2020"]
)
def test_what_is_not_just_a_day_stays_as_written(text):
    assert iso_date(text, False) == text


@pytest.mark.parametrize(
    ("text", "day"),
    [
        ("Feb 2020", "2020-02-29"),
        ("май 2021", "2021-05-31"),
        ("2027 Q3", "2027-09-30"),
        ("IV кв. 2026", "2026-12-31"),
        ("04.2027", "2027-04-30"),
        ("15.01.2020, then review", "2020-01-15"),
        ("03/04/2027", "2027-04-03"),
        ("Jan-20", "2020-01-31"),
        ("Q1/20", "2020-03-31"),
        ("CW12 2020", "2020-03-22"),
        ("2020", "2020-12-31"),
        ("soon", "None"),
    ],
)
def test_a_deadline_ends_with_its_period(text, day):
    assert str(last_day(text)) == day


def test_a_date_that_an_earlier_release_stored_as_written_falls_due():
    assert Action(id="a", text="Reseal", due="15 Jan 2020").is_overdue(datetime.date(2020, 1, 16))


@pytest.mark.parametrize(("language", "day"), [("en", "2027-03-04"), ("ru", "2027-04-03")])
def test_a_date_that_reads_two_ways_follows_the_language_of_the_study(csv_file, language, day):
    study = fmeakit.load(csv_file(TABLES[language].format("03/04/2027")))
    (action,), grid = study.actions, Grid(study)
    assert (grid.lines("due"), cells(fmeakit.analyze(study), "date-assumed")) == ([day], ["H1"])
    apply(study, [Set(action, "due", "03/04/2028")])
    assert grid.lines("due") == [day.replace("2027", "2028")]
    grid.type((0, "due", "3/4/29"))
    assert grid.lines("due") == [day.replace("2027", "2029")]


def test_other_dates_of_the_table_show_their_order(csv_file):
    study = fmeakit.load(csv_file(TABLES["en"].format("03/04/2027\nNoise|Hum|2|Dirt|2|2|Clean|25/04/2027")))
    assert (Grid(study).lines("due"), cells(fmeakit.analyze(study), "date-assumed")) == (
        ["2027-04-03", "2027-04-25"],
        [],
    )
