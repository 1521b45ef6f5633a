"""The public name of the error that bad input raises."""

from bmi_dgvm.core.errors import InputError

__all__ = ["InputError"]
