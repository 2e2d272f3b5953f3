"""Failure modes, effects and criticality analysis. The records and edits are in `fmeakit.model`."""

from fmeakit.api import analyze, check, load, load_measurements, new, report, save
from fmeakit.checks import Finding
from fmeakit.errors import EditError, FmeaError
from fmeakit.i18n import language
from fmeakit.model import Study
from fmeakit.views.analysis import Analysis, Summary
from fmeakit.views.rows import Row

__version__ = "0.1.0"

__all__ = [
    "Analysis",
    "EditError",
    "Finding",
    "FmeaError",
    "Row",
    "Study",
    "Summary",
    "analyze",
    "check",
    "language",
    "load",
    "load_measurements",
    "new",
    "report",
    "save",
]
