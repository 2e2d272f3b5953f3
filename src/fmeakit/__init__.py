"""Failure modes, effects and criticality analysis. The records and edits are in `fmeakit.model`."""

from fmeakit.api.reuse import carry, decide, derive, merge, offers, search, structure_in, suggest
from fmeakit.api.studies import (
    analyze,
    changes_in,
    check,
    diff,
    fault_trees,
    load,
    load_measurements,
    new,
    report,
    save,
    save_fault_trees,
)
from fmeakit.checks import Finding
from fmeakit.errors import EditError, FmeaError
from fmeakit.formats.round_trip.merging import Update
from fmeakit.formats.structure import Structure
from fmeakit.i18n import language
from fmeakit.model import Study
from fmeakit.reuse.merging import Merged, Offer
from fmeakit.views.analysis import Analysis, Summary
from fmeakit.views.diff import Diff
from fmeakit.views.fault_trees import FaultTrees
from fmeakit.views.rows import Row

__version__ = "0.1.0"

__all__ = [
    "Analysis",
    "Diff",
    "EditError",
    "FaultTrees",
    "Finding",
    "FmeaError",
    "Merged",
    "Offer",
    "Row",
    "Structure",
    "Study",
    "Summary",
    "Update",
    "analyze",
    "carry",
    "changes_in",
    "check",
    "decide",
    "derive",
    "diff",
    "fault_trees",
    "language",
    "load",
    "load_measurements",
    "merge",
    "new",
    "offers",
    "report",
    "save",
    "save_fault_trees",
    "search",
    "structure_in",
    "suggest",
]
