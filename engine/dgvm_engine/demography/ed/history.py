"""What a run asks of each year under weather: flows of land use, and the suppression of fire."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from dgvm_engine.demography.ed.land_use import FLOW_SLOTS
from dgvm_engine.demography.ed.state import Stand
from dgvm_engine.disturbance.land_use import FLOWS
from dgvm_engine.numerics.jit import routine
from dgvm_engine.scheme import Series, is_given, read


class History(NamedTuple):
    """Those inputs, in the form that kernels take."""

    flows: tuple[Series, ...]
    fire_suppression: Series
    burned_area_target: Series


HISTORY_INPUTS = (*FLOWS, *History._fields[1:])


def history_inputs(inputs: Mapping[str, Series]) -> History:
    """The `History` among a run's inputs."""
    return History(tuple(inputs[name] for name in FLOWS), *(inputs[name] for name in History._fields[1:]))


@routine
def gather_history(stand: Stand, inputs: History, segment: int, k: int, seconds: float) -> None:
    """Add a segment to what the year is asked to bring of land use and fire."""
    cell = stand.cell
    for flow in range(len(FLOW_SLOTS)):
        if is_given(inputs.flows[flow]):
            cell.asked[FLOW_SLOTS[flow]] += read(inputs.flows[flow], segment, 0, k) * seconds
    cell.year_seconds += seconds
    cell.suppression_seconds += read(inputs.fire_suppression, segment, 0, k) * seconds
    target = read(inputs.burned_area_target, segment, 0, k)
    if not math.isnan(target):
        cell.target += target * seconds
        cell.target_seconds += seconds
