"""The outward side of each scheme. This is the only place that knows them by name."""

from functools import cache
from importlib import import_module

from bmi_dgvm.case import Kit
from bmi_dgvm.errors import InputError, unknown

_KITS = {"red": "RedKit", "seib": "SeibKit", "ed": "EdKit"}
SCHEMES = tuple(_KITS)


@cache
def kit_for(scheme: str) -> Kit:
    """The kit of a scheme that the config names. Using one scheme loads no other."""
    if scheme not in _KITS:
        raise InputError(f"scheme: {unknown('scheme', scheme, _KITS)}")
    return getattr(import_module(f"bmi_dgvm.schemes.{scheme}.kit"), _KITS[scheme])()
