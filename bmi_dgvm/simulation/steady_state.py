"""Solving for a scheme's steady state, and writing it."""

from pathlib import Path

from bmi_dgvm.config.schema import Config
from bmi_dgvm.core.errors import concerning
from bmi_dgvm.output.destinations import check_destination
from bmi_dgvm.output.output_file import write_steady_state
from bmi_dgvm.readers.case import Case
from bmi_dgvm.schemes import adapter_for
from bmi_dgvm.schemes.adapter import SteadyStateFields
from bmi_dgvm.simulation.assembly import assemble


def solve_steady_state(
    config: Config, path: Path | None, target: Path, overwrite: bool, continuum: bool
) -> tuple[Case, SteadyStateFields]:
    """Write to `target` the steady state of a config, which was read from `path`."""
    with concerning(path):
        case = assemble(config, path)
        check_destination(target, overwrite or config.output.overwrite, case.sources)
        found = adapter_for(config.scheme).steady_state(case, continuum)
    write_steady_state(target, case, found.fields, found.attributes)
    return case, found
