"""Safety integrity levels (GOST R 27.303 E.6; IEC 61508; IEC 62061:2005). 0 stands for no SIL."""

from bisect import bisect_right
from typing import Literal

from fmeakit.errors import FmeaError
from fmeakit.i18n import _
from fmeakit.methods.guard import require, settled

_SFF_BANDS = (0.6, 0.9, 0.99)
_CLASS_BANDS = (5, 8, 11, 14)
OTHER_MEASURES: Literal["other-measures"] = "other-measures"
_REQUIRED: dict[int, tuple[int | Literal["other-measures"], ...]] = {
    4: (2, 2, 2, 3, 3),
    3: (0, OTHER_MEASURES, 1, 2, 3),
    2: (0, 0, OTHER_MEASURES, 1, 2),
    1: (0, 0, 0, OTHER_MEASURES, 1),
}


def architectural_sil(sff: float, device_type: Literal["A", "B"], fault_tolerance: int) -> int:
    """The highest SIL that route 1H allows. Each band of SFF and each tolerated fault adds one level."""
    require("SFF", sff, 1)
    if device_type not in ("A", "B") or fault_tolerance not in (0, 1, 2):
        raise FmeaError(_("The device type must be A or B, and the fault tolerance 0, 1 or 2."))
    band = bisect_right(_SFF_BANDS, settled(sff))
    return min(4, min(3, band + (device_type == "A")) + fault_tolerance)


def pfd_avg(undetected: float, detected: float, proof_test: float, repair: float, restoration: float) -> float:
    """λDU·(T1/2 + MRT) + λDD·MTTR, for one channel."""
    for name, value in (
        ("λDU", undetected),
        ("λDD", detected),
        ("T1", proof_test),
        ("MRT", repair),
        ("MTTR", restoration),
    ):
        require(name, value)
    return settled(undetected * (proof_test / 2 + repair) + detected * restoration)


def sil_of_pfd(pfd: float) -> int:
    require("PFDavg", pfd)
    return 4 - bisect_right((1e-4, 1e-3, 1e-2, 1e-1), settled(pfd))


def sil_of_pfh(pfh: float) -> int:
    """For one channel, PFH is λDU."""
    require("PFH", pfh)
    return 4 - bisect_right((1e-8, 1e-7, 1e-6, 1e-5), settled(pfh))


def required_sil(harm: int, exposure: int, probability: int, avoidance: int) -> int | Literal["other-measures"]:
    """The SIL that IEC 62061:2005 assigns to a hazard."""
    if (
        harm not in _REQUIRED
        or exposure not in range(2, 6)
        or probability not in range(1, 6)
        or avoidance not in (1, 3, 5)
    ):
        raise FmeaError(_("Harm must be 1 to 4, exposure 2 to 5, probability 1 to 5, and avoidance 1, 3 or 5."))
    return _REQUIRED[harm][bisect_right(_CLASS_BANDS, exposure + probability + avoidance)]
