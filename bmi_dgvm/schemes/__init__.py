"""The outward side of each scheme. This is the only place that knows them by name."""

from functools import cache

from bmi_dgvm.case import Kit
from bmi_dgvm.errors import InputError, unknown
from bmi_dgvm.schemes.red.kit import RedKit

_KITS = {"red": RedKit}


@cache
def kit_for(scheme: str) -> Kit:
    """The kit of a scheme that the config names."""
    if scheme not in _KITS:
        raise InputError(f"scheme: {unknown('scheme', scheme, _KITS)}")
    return _KITS[scheme]()
