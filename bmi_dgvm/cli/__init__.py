"""The command `bmi-dgvm`, its terminal reports and its examples."""

from bmi_dgvm.cli.commands import app

__all__ = ["app"]
