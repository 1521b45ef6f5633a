"""What the model asks of any input that changes in time, wherever its values come from."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from bmi_dgvm.config.pfts import Bands, PftSet
from bmi_dgvm.core.clock import Clock
from bmi_dgvm.core.grid import Grid
from bmi_dgvm.inputs.timeline import Timeline
from dgvm_engine.numerics.arrays import Floats, Ints

CHUNK_BYTES = 64 * 2**20
"""What one input may keep in memory. It holds a monthly climatology of the 0.5° globe."""


class Window(NamedTuple):
    """The records from one time on that are in memory together."""

    first: int
    ends: list[float]


class Source(Protocol):
    """An input that changes in time."""

    @property
    def memory(self) -> int:
        """The bytes that it keeps."""

    def window(self, start: float, stop: float, most: int) -> Window:
        """At `most` so many records, from `start` towards `stop`."""

    def series(self, window: Window, starts: Floats) -> tuple[Floats, Ints]:
        """Values (record, row, cell), and the record that holds from each of the `starts` in a window."""

    def verify(self, start: float, stop: float) -> None:
        """Raise now whatever is wrong between two times."""


@dataclass(frozen=True)
class RunLayout:
    """What a reader must know of the run that it feeds: its cells, time, PFTs and seed."""

    grid: Grid
    clock: Clock
    pfts: PftSet
    stand_ins: Mapping[str, Bands]
    has_cover_map: bool
    seed: int
    has_host: bool = False
    """Whether a host may set inputs through the BMI."""
    elevations: Floats | None = None
    """The height of each cell [m], if all have one."""


class RecordedSource(Source):
    """A `Source` whose values are the records of a file or table, laid along the run by a `timeline`."""

    timeline: Timeline
    fed_rows: Sequence[int] = (0,)
    """The rows, such as PFTs, for which it has values."""

    @abstractmethod
    def at(self, records: Ints) -> Floats:
        """The values (record, cell) of some records, for an input that has one row."""
