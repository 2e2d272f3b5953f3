"""The formulas of the standards as pure functions. Rates are per hour and times are in hours."""

from fmeakit.methods.ranking.action_priority import action_priority, action_priority_msr
from fmeakit.methods.ranking.arpn import arpn
from fmeakit.methods.ranking.matrix import matrix_class
from fmeakit.methods.ranking.occurrence import cpk, cpk_of, occurrence, occurrence_from_cpk
from fmeakit.methods.ranking.plot import plot_class, risk
from fmeakit.methods.ranking.rpn import harm, rpn
from fmeakit.methods.rates import any_of, criticality, per_hour, probability, probability_class, share_class
from fmeakit.methods.rates.allocation import share_out, unavailability
from fmeakit.methods.safety.fmeda import (
    diagnostic_coverage,
    latent_fault_metric,
    safe_failure_fraction,
    single_point_metric,
)
from fmeakit.methods.safety.sil import architectural_sil, pfd_avg, required_sil, sil_of_pfd, sil_of_pfh

__all__ = [
    "action_priority", "action_priority_msr", "any_of", "architectural_sil", "arpn", "cpk", "cpk_of", "criticality",
    "diagnostic_coverage", "harm", "latent_fault_metric", "matrix_class", "occurrence", "occurrence_from_cpk",
    "per_hour", "pfd_avg", "plot_class", "probability", "probability_class", "required_sil", "risk", "rpn",
    "safe_failure_fraction", "share_class", "share_out", "sil_of_pfd", "sil_of_pfh", "single_point_metric",
    "unavailability",
]  # fmt: skip
