"""Earlier names of `Case` and `SchemeAdapter`, kept so that programs which import them go on working."""

from bmi_dgvm.readers.case import Case
from bmi_dgvm.schemes.adapter import SchemeAdapter as Kit

__all__ = ["Case", "Kit"]
