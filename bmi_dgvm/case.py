"""A run that is ready to start, and what a scheme must provide to be part of one."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol

from bmi_dgvm.clock import Clock
from bmi_dgvm.config.schema import Config
from bmi_dgvm.esm.maps import MapReader
from bmi_dgvm.esm.tiles import Bands
from bmi_dgvm.grid import Grid
from bmi_dgvm.inputs import Inputs
from bmi_dgvm.notes import Notes
from bmi_dgvm.pfts import PftSet
from dgvm_engine.scheme import Basis, Field, Scheme

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from bmi_dgvm.plots.results import Results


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


class Kit(Protocol):
    """The outward side of a scheme: all that the config, the files and the figures need to know of it."""

    groups: Mapping[str, str]
    """The built-in PFTs in order, each with its group."""
    stand_ins: Mapping[str, Bands]
    """For each kind of tile in JULES and CMIP files, the built-in PFTs that stand for it."""

    def parameters(
        self, pfts: PftSet, overrides: Mapping[str, Mapping[str, Any]]
    ) -> dict[str, dict[str, Any]]:
        """Every parameter of every PFT, checked."""

    def build(self, config: Config, pfts: PftSet, cells: int, basis: Basis, year_seconds: float) -> Scheme:
        """The scheme on bare ground, from a config whose parameters are complete."""

    def start(self, case: Case) -> dict[str, Field]:
        """Give the case's scheme its initial state, restarts aside. Returns what to record about it."""

    def draw_sizes(self, results: "Results", figure: "Figure") -> None:
        """Draw the size distribution at the end of a run."""
