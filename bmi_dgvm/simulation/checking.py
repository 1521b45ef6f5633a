"""Reading a config and all its files as a run would, without running it."""

import json
import math
from pathlib import Path

from bmi_dgvm.config.schema import Config
from bmi_dgvm.core.errors import concerning
from bmi_dgvm.core.memory import PROGRAM_BYTES, in_words
from bmi_dgvm.output.columns import columns, expected_bytes
from bmi_dgvm.output.destinations import check_destinations, check_disk_space
from bmi_dgvm.readers.case import Case
from bmi_dgvm.schemes import adapter_for
from bmi_dgvm.simulation.blocks import check_members, members
from bmi_dgvm.simulation.model import Model
from bmi_dgvm.simulation.understood import Curve, understood

MEMBERS_SHOWN = 10


def check_case(config: Config, path: Path | None) -> tuple[Case, dict[str, Curve]]:
    """Raise whatever would stop a run. Returns the case and the curves of its inputs.

    The case's notes say how it was read, what that amounts to, and what it needs and writes.
    """
    wanted = config.output
    case = Model(config.with_output(overwrite=True), path).case
    with concerning(path):
        check_destinations(case)
        check_disk_space(case, copies=2)
        case.inputs.verify(case.clock.now, case.clock.end)
        if config.ensemble:
            check_members(members(config), None)
    for number, member in enumerate((config.ensemble or [])[:MEMBERS_SHOWN]):
        changes = member.model_dump(exclude_unset=True)
        in_a_line = json.dumps(changes, default=str, ensure_ascii=False).replace('"', "")
        case.notes.say(f"member {number}", in_a_line if changes else "unchanged")
    case.notes.say("memory", f"about {in_words(_memory_needed(case))}")
    size = f"about {in_words(expected_bytes(case))}" if math.isfinite(case.clock.end) else "no end set"
    is_in_the_way = wanted.path and wanted.path.exists() and not wanted.overwrite
    exists = "; it exists, so run needs --overwrite" if is_in_the_way else ""
    case.notes.say("output", f"{wanted.path or 'no file'}, every {wanted.every}, {size}{exists}")
    with concerning(path):
        return case, understood(case)


def _memory_needed(case: Case) -> float:
    """The bytes that a whole run takes."""
    cell_bytes = adapter_for(case.config.scheme).cell_bytes(case.config, case.pfts)
    return (
        PROGRAM_BYTES
        + cell_bytes * case.grid.land.size
        + sum(slot.values.nbytes for slot in case.inputs.slots.values())
        + sum(stream.memory for stream in case.inputs.streams.values())
        + 3 * sum(column.source.nbytes for column in columns(case).values())
    )
