"""Rules that yield findings, one file for each theme."""

from fmeakit.checks import completeness, ratings, reading, treatment
from fmeakit.checks.finding import Finding, Reporter
from fmeakit.methods.worksheet import Worksheet

__all__ = ["Finding", "run_checks"]

_RULES = (*reading.RULES, *ratings.RULES, *treatment.RULES, *completeness.RULES)
_LEVELS = ("error", "warning", "note")


def run_checks(worksheet: Worksheet) -> list[Finding]:
    """Errors come first, then warnings, then notes; findings of one kind stay together, in worksheet order."""
    reporter = Reporter(worksheet.study)
    for rule in _RULES:
        rule(worksheet, reporter)
    return [
        finding for level in _LEVELS for (own, _), group in reporter.groups.items() if own == level for finding in group
    ]
