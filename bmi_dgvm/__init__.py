"""Forest demography behind the CSDMS Basic Model Interface."""

from bmi_dgvm.bmi import BmiDgvm
from bmi_dgvm.errors import InputError
from bmi_dgvm.version import __version__

__all__ = ["BmiDgvm", "InputError", "__version__"]
