"""The shared canopy as a driver holds it: its arrays, saved state and outputs."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from dgvm_engine.land.canopy.parameters import CanopyParameters, LeafTraits
from dgvm_engine.land.canopy.state import FOLIAGE, MEMORY, MOMENT, MOST_MOMENTS, Canopies, CanopyWork
from dgvm_engine.land.weather import DAY_SECONDS
from dgvm_engine.numerics.arrays import Records
from dgvm_engine.numerics.threads import PerThread
from dgvm_engine.parameters import as_records
from dgvm_engine.records import dtype_of, fields_of
from dgvm_engine.schedule import CANOPY
from dgvm_engine.scheme import Field, Outputs


class CanopySettings(NamedTuple):
    """What a config says of the shared canopy."""

    traits: Sequence[LeafTraits]
    parameters: CanopyParameters
    step: float
    """[s]. It divides a day."""


class SharedCanopy:
    """The canopy of some cells."""

    def __init__(self, settings: CanopySettings, land: Records, cells: int) -> None:
        """`land` is the one record of `Surface`."""
        traits = as_records(settings.traits, is_c4=[traits.is_c4 for traits in settings.traits])
        memories = np.zeros(cells, dtype_of(MEMORY))
        self.arrays = Canopies(
            traits, as_records([settings.parameters]), land, memories, float(settings.step)
        )
        self.processes = CANOPY if settings.step < DAY_SECONDS else 0
        """What it adds to its driver's."""
        self.workspaces = PerThread(
            lambda: CanopyWork(np.zeros(MOST_MOMENTS, MOMENT), np.zeros(len(traits), FOLIAGE))
        )
        self.extinction = float(settings.parameters.extinction)

    def state(self) -> dict[str, Field]:
        """The memory of every place, as fields that share its arrays."""
        return fields_of("canopy", ("cell",), MEMORY, self.arrays.memories)

    def joined_to(self, outputs: Outputs) -> Outputs:
        """A scheme's outputs with the canopy's own."""
        return outputs.joined(Outputs({"canopy_water": self.arrays.memories["stored"]}, {}, {}))
