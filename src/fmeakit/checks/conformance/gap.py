"""The terms in which conformance rules are written."""

import datetime
from collections.abc import Callable
from typing import NamedTuple

from fmeakit.methods.entry import Entry
from fmeakit.methods.worksheet import Worksheet
from fmeakit.model import Study


class Context(NamedTuple):
    worksheet: Worksheet
    today: datetime.date

    @property
    def study(self) -> Study:
        return self.worksheet.study


class Gap(NamedTuple):
    message: str
    record: str | None = None
    entry: Entry | None = None
    field: str | None = None


# A rule gives None where its clause does not apply to the study.
Finder = Callable[[Context], list[Gap] | None]


class Topic(NamedTuple):
    code: str
    subject: str
    find: Finder


def topic(code: str, subject: str) -> Callable[[Finder], Topic]:
    return lambda find: Topic(code, subject, find)


def unless(met: object, message: str) -> list[Gap]:
    return [] if met else [Gap(message)]
