"""Failure modes, effects and criticality analysis. The records and edits are in `fmeakit.model`."""

from fmeakit.api import analyze, changes_in, check, diff, load, load_measurements, new, report, save
from fmeakit.checks import Finding
from fmeakit.errors import EditError, FmeaError
from fmeakit.formats.round_trip.merging import Update
from fmeakit.i18n import language
from fmeakit.model import Study
from fmeakit.views.analysis import Analysis, Summary
from fmeakit.views.diff import Diff
from fmeakit.views.rows import Row

__version__ = "0.1.0"

__all__ = [
    "Analysis",
    "Diff",
    "EditError",
    "Finding",
    "FmeaError",
    "Row",
    "Study",
    "Summary",
    "Update",
    "analyze",
    "changes_in",
    "check",
    "diff",
    "language",
    "load",
    "load_measurements",
    "new",
    "report",
    "save",
]
