"""A run that is ready to start, and what a scheme must provide to be part of one."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Protocol, TypeVar

from bmi_dgvm.clock import Clock
from bmi_dgvm.config.schema import Config
from bmi_dgvm.esm.maps import MapReader
from bmi_dgvm.esm.tiles import Bands
from bmi_dgvm.forcing.files import Receiver
from bmi_dgvm.forcing.stream import Source
from bmi_dgvm.grid import Grid
from bmi_dgvm.inputs import Inputs
from bmi_dgvm.notes import Notes
from bmi_dgvm.pfts import PftSet
from dgvm_engine.scheme import Basis, Field, Scheme

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from bmi_dgvm.plots.results import Results

T = TypeVar("T")


@dataclass(frozen=True)
class Case:
    """A config with everything resolved that it refers to."""

    config: Config
    """With the defaults filled in that depend on the scheme and the files."""
    kit: "Kit"
    scheme: Scheme
    pfts: PftSet
    grid: Grid
    clock: Clock
    inputs: Inputs
    basis: Basis
    maps: MapReader
    notes: Notes
    sources: tuple[Path, ...]
    """Every file that the run reads."""
    synthetic: bool
    """Whether any of them says that it is made up."""

    def plants(self, kind: type[T]) -> T:
        """The scheme's own engine, which a driver may have wrapped."""
        engine = getattr(self.scheme, "demography", self.scheme)
        assert isinstance(engine, kind)
        return engine


class Kit(Protocol):
    """The outward side of a scheme: all that the config, the files and the figures need to know of it."""

    own_keys: Mapping[str, tuple[str, ...]]
    """For each driver, the default first, which it has of the config's keys that only some modes have."""
    groups: Mapping[str, str]
    """The built-in PFTs in order, each with its group."""
    stand_ins: Mapping[str, Bands]
    """For each kind of tile in JULES and CMIP files, the built-in PFTs that stand for it."""

    def complete(self, config: Config, pfts: PftSet) -> Config:
        """The config with every parameter checked and filled in."""

    def build(self, config: Config, pfts: PftSet, grid: Grid, basis: Basis, year_seconds: float) -> Scheme:
        """The scheme on bare ground, from a complete config."""

    def cell_bytes(self, config: Config, pfts: PftSet) -> float:
        """About the memory that a grown cell takes."""

    def block_cells(self, config: Config) -> int:
        """The cells that make a task of a few minutes."""
        return 16

    def ties_cells(self, config: Config) -> str:
        """Why cells depend on one another, if they do."""
        return ""

    def streams(self, config: Config, run: Receiver, notes: Notes) -> Mapping[str, Source]:
        """The inputs that come from the scheme's own keys."""
        return {}

    def for_spin_up(self, config: Config) -> Config:
        """The config without what of the scheme's own belongs only to the run itself."""
        return config

    def start(self, case: Case) -> dict[str, Field]:
        """Give the case's scheme its initial state, restarts aside. Returns what to record about it."""

    def start_over(self, case: Case) -> None:
        """Fit a saved state to a run that starts from it, and does not resume it."""
        return

    def finish(self, case: Case) -> dict[str, Field]:
        """Write any file of the scheme's own. Returns what else the output should hold of the last state."""
        return {}

    def figures(self) -> Mapping[str, Callable[["Results", "Figure"], None]]:
        """The scheme's own figures by name. One that does not suit a file draws nothing."""
