"""A run that is ready to start: its config, with all that it refers to read and resolved."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

from bmi_dgvm.config.pfts import PftSet
from bmi_dgvm.config.schema import Config
from bmi_dgvm.core.clock import Clock
from bmi_dgvm.core.errors import concerning
from bmi_dgvm.core.grid import Grid
from bmi_dgvm.core.notes import Notes
from bmi_dgvm.inputs.cuts import Cuts
from bmi_dgvm.inputs.inputs import Inputs
from bmi_dgvm.inputs.settings import HostSettings
from bmi_dgvm.inputs.tiles import TileExchange
from bmi_dgvm.readers.diagnostics import Diagnostics
from bmi_dgvm.readers.landscape import Landscape
from bmi_dgvm.readers.maps import MapReader, Tiles
from dgvm_engine.drivers.driver import Driver
from dgvm_engine.drivers.forester import Forester
from dgvm_engine.drivers.survey import SurveyReport
from dgvm_engine.scheme import Basis, Outputs, Scheme

T = TypeVar("T")


@dataclass(frozen=True)
class Case:
    """A config with everything resolved that it refers to."""

    config: Config
    """The config, with the defaults filled in that depend on the scheme and the files."""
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
    """Whether any of its inputs says that it is made up."""
    landscape: Landscape
    diagnostics: Diagnostics
    settings: HostSettings
    survey: SurveyReport | None = None
    """Organs, growth and deaths as a host sees them, if the config asks for them."""
    management: tuple[Forester, Cuts] | None = None
    """Who makes the cuts, and what they are, if the config has `management`."""
    held_years: int = 0
    """The years of weather with which an inventory is held before the run starts."""
    fingerprints: dict[str, str] = field(default_factory=dict)
    """What tells each data file from an edited one, by its path. Only a run that can be resumed has them."""

    def demography(self, expected: type[T]) -> T:
        """The plants that the scheme's driver holds, for an adapter that knows their class."""
        assert isinstance(self.scheme, Driver)
        assert isinstance(self.scheme.demography, expected)
        return self.scheme.demography

    @property
    def tiles(self) -> TileExchange | None:
        """The exchange by a host's tiles, if the config has `host`."""
        return self.inputs.tiles

    def starting_tiles(self) -> Tiles | None:
        """The map of `initial.cover`, if it is one."""
        wanted = self.config.initial.cover
        with concerning("initial.cover"):
            return self.maps.tiles(wanted) if wanted and wanted.fractions is None else None

    def outputs(self, survey: SurveyReport | None = None) -> Outputs:
        """The scheme's outputs, with those of a reader's own `survey` or else of the host's."""
        survey = survey or self.survey
        return survey.outputs.joined(self.scheme.outputs) if survey else self.scheme.outputs
