"""`python -m bmi_dgvm` is the command `bmi-dgvm`."""

from bmi_dgvm.cli import app

if __name__ == "__main__":
    app(prog_name="bmi-dgvm")
