"""The shared canopy as a driver holds it: its arrays and its saved state."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from dgvm_engine.atmosphere.weather import DAY_SECONDS
from dgvm_engine.canopy.parameters import CanopyParameters, LeafTraits
from dgvm_engine.canopy.state import MEMORY, Canopies
from dgvm_engine.canopy.stomata import STOMATA
from dgvm_engine.core.parameters import as_records
from dgvm_engine.core.records import dtype_of, fields_of
from dgvm_engine.core.schedule import CANOPY
from dgvm_engine.numerics.arrays import Records
from dgvm_engine.scheme import Field


class CanopySettings(NamedTuple):
    """What a config says of the shared canopy."""

    traits: Sequence[LeafTraits]
    parameters: CanopyParameters
    step: float
    """The length of a step [s], which divides a day."""
    stomata: str
    """The name of one of `STOMATA`."""


class SharedCanopy:
    """The canopy of some cells."""

    def __init__(self, settings: CanopySettings, land: Records, cells: int) -> None:
        """`land` is the one record of `SoilWater`."""
        traits = as_records(settings.traits, is_c4=[traits.is_c4 for traits in settings.traits])
        memories = np.zeros(cells, dtype_of(MEMORY))
        parameters = as_records([settings.parameters], stomata=[list(STOMATA).index(settings.stomata)])
        self.arrays = Canopies(traits, parameters, land, memories, float(settings.step))
        self.processes = CANOPY if settings.step < DAY_SECONDS else 0
        """What it adds to its driver's."""
        self.extinction = float(settings.parameters.extinction)

    def state(self) -> dict[str, Field]:
        """The memory of every place, as fields that share its arrays."""
        return fields_of("canopy", ("cell",), MEMORY, self.arrays.memories)
