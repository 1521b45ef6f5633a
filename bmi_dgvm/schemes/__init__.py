"""An adapter for each scheme, and the one resolver of parameters.

Only this package knows the schemes by name.
"""

from functools import cache
from importlib import import_module

from bmi_dgvm.core.errors import InputError, unknown
from bmi_dgvm.schemes.adapter import SchemeAdapter

_ADAPTERS = {"red": "RedAdapter", "seib": "SeibAdapter", "ed": "EdAdapter", "prescribed": "PrescribedAdapter"}
SCHEMES = ("red", "seib", "ed")
"""Those that have a demography."""


@cache
def adapter_for(scheme: str) -> SchemeAdapter:
    """The adapter of a scheme that the config names. Using one scheme loads no other."""
    if scheme not in _ADAPTERS:
        raise InputError(f"scheme: {unknown('scheme', scheme, _ADAPTERS)}")
    return getattr(import_module(f"bmi_dgvm.schemes.{scheme}.adapter"), _ADAPTERS[scheme])()
