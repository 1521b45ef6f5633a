"""Every key of the configuration. docs/configuration.md explains them."""

import re
from pathlib import Path
from typing import Annotated, Any, Literal, Self, TypeVar

import numpy as np
from pydantic import (
    AfterValidator,
    BeforeValidator,
    Discriminator,
    Field,
    Tag,
    model_validator,
)

from bmi_dgvm.config.framework import Framework
from bmi_dgvm.config.host import Host
from bmi_dgvm.config.landscape import ElevationOrMap, Grid, Map, Region, Soil, Surface
from bmi_dgvm.config.management import Diameter as StatedDiameter
from bmi_dgvm.config.management import Treatment
from bmi_dgvm.config.section import Section, lowered
from bmi_dgvm.config.values import (
    ByPft,
    Count,
    Data,
    File,
    Number,
    Period,
    PftOrder,
    Several,
    Share,
    Yearly,
    as_list,
)
from bmi_dgvm.core.dates import DAY, Calendar, Duration
from bmi_dgvm.core.errors import InputError, unknown
from bmi_dgvm.files.in_memory import DataFile
from dgvm_engine.canopy.stomata import STOMATA
from dgvm_engine.numerics.arrays import Floats

CONFIG_VERSION = 1

T = TypeVar("T")

OF_SOME_MODES = "only some modes have this key"
ModeKey = Annotated[T | None, OF_SOME_MODES]
"""A key that is refused unless the scheme's adapter lists it for the run's driver."""


def _fit_for_the_bmi(name: str) -> str:
    if len(name) > 40 or not re.fullmatch(r"[a-z][a-z0-9]*(-[a-z0-9]+)*", name):
        mended = re.sub(r"[^a-z0-9]+", "-", name.lower()).strip("-")[:40]
        raise InputError(
            f"{name!r} cannot be part of a BMI name. Use up to 40 plain letters, digits and hyphens, "
            f"starting with a letter, as in {mended if mended[:1].isalpha() else 'red-oak'!r}"
        )
    return name


class PftChoice(Section):
    """A PFT of the run, and the built-in one that gives it its defaults."""

    name: Annotated[str, AfterValidator(_fit_for_the_bmi)]
    like: str | None = None

    @classmethod
    def expand(cls, given: Any) -> Any:
        return {"name": given} if isinstance(given, str) else given


class Time(Section):
    start: str | None = None
    end: str | None = None
    years: Number | None = Field(default=None, gt=0, le=1e5)
    calendar: Annotated[str, AfterValidator(lambda name: Calendar.named(name).name)] | None = None
    step: Period | None = None

    @model_validator(mode="after")
    def _one_end(self) -> Self:
        if self.end and self.years:
            raise InputError("give either years or end, not both")
        return self


class Plot(Section):
    size: Count = Field(default=30, ge=5, le=2000)
    replicates: Count = Field(default=1, ge=1, le=10000)
    light_interval: Period = "5 days"
    seeds: str = "unlimited"
    fire: bool = True


class Demography(Section):
    growth_step: Period = "4 days"
    cohort_tolerance: Number = Field(default=0.2, ge=0.01, le=1)
    cohort_lai: Number = Field(default=0.5, ge=0.02, le=10)
    patch_tolerance: Number = Field(default=0.3, ge=0.01, le=2)
    nitrogen: bool = False


def _divides_a_day(period: str) -> str:
    months, seconds = Duration.parse(period)
    if months or DAY % seconds:
        raise InputError(f"{period} does not divide a day. Give a step such as '30 minutes' or '1 day'")
    return period


def _a_stomatal_model(name: str) -> str:
    if name not in STOMATA:
        raise unknown("model of stomata", name, STOMATA)
    return name


class Canopy(Section):
    step: Annotated[Period, AfterValidator(_divides_a_day)] = "1 day"

    stomata: Annotated[str, AfterValidator(_a_stomatal_model)] | None = None


class LandUse(Section):
    follow: Literal["host"] | None = None
    path: File | Several[File] | None = None
    states: File | None = None
    initial: dict[str, Share] | None = None

    @property
    def paths(self) -> list[Path]:
        """The files of flows."""
        return [self.path] if isinstance(self.path, Path) else self.path or []

    @model_validator(mode="after")
    def _one_history(self) -> Self:
        if self.follow and (self.path or self.states):
            raise InputError("give either follow or path and states. The host's files go in forcing.path")
        if self.states and self.initial:
            raise InputError("give either states or initial, not both")
        return self


class Fire(Section):
    suppression: Yearly | None = None
    burned_area: Yearly | None = None
    domain_area: str | None = None


class Disturbance(Section):
    rate: str
    start: str | None = None
    end: str | None = None
    pfts: Several[str] = ["all"]
    classes: Several[Annotated[Count, Field(ge=0)]] | None = None
    region: Region | None = None


class Change(Section):
    """A factor on an input, an amount to add to it, or both."""

    input: str
    times: Number | None = Field(default=None, ge=0, le=1e3)
    add: str | None = None
    start: str | None = None
    end: str | None = None
    months: Several[Annotated[Count, Field(ge=1, le=12)]] | None = None
    pfts: Several[str] | None = None
    region: Region | None = None

    @model_validator(mode="after")
    def _does_something(self) -> Self:
        if self.times is None and self.add is None:
            raise InputError("give times, add or both")
        return self


class Forcing(Section):
    path: Several[File] | None = None
    data: Data | None = None
    pft_order: PftOrder | None = None
    cycle: bool = False
    basis: Literal["pft", "cell", "shared"] | None = None
    constant: dict[str, ByPft[str]] = {}
    variables: dict[str, ByPft[Several[str]]] = {}
    units: dict[str, str] = {}
    litter_share: ByPft[Share] | None = None
    time_stamp: Literal["start", "middle", "end"] | None = None
    missing: Literal["error", "zero"] = "error"
    disturbances: list[Disturbance] = []
    changes: Annotated[list[Change], BeforeValidator(as_list)] = []
    time_column: Several[str] | None = None
    rows: dict[str, str] | None = None
    years: tuple[Count, Count] | None = None
    date_order: Literal["day-first", "month-first"] | None = None
    longest_gap: Period = "10 days"
    climatology: dict[str, Annotated[list[Number], Field(min_length=12, max_length=12)]] | None = None
    co2: Yearly | None = None
    elevation: ElevationOrMap | None = None
    lapse_rate: Number | None = Field(default=None, ge=-10, le=15)
    max_distance: Number | None = Field(default=None, gt=0)

    @property
    def files(self) -> list[DataFile]:
        """The paths and globs of the forcing or, in their place, the data that Python gave."""
        return [self.data] if self.data else [*(self.path or ())]

    @model_validator(mode="after")
    def _one_origin(self) -> Self:
        if self.data and self.path:
            raise InputError("give either path or data, not both")
        return self


class CoverMap(Map):
    pft_order: PftOrder | None = None
    managed: Literal["grass", "bare"] = "grass"
    land_fraction: Literal[1] | File | None = None


class Cover(CoverMap):
    """Observed cover: a map, or the same `fractions` in every cell."""

    fractions: dict[str, Share] | None = None

    @classmethod
    def expand(cls, given: Any) -> Any:
        return _expand_field(given, cls, "fractions")


class Biomass(Map):
    """Observed vegetation carbon: a map of the cell total, or the same `densities` in every cell."""

    densities: dict[str, str] | None = None

    @classmethod
    def expand(cls, given: Any) -> Any:
        return _expand_field(given, cls, "densities")


def _expand_field(given: Any, section: type[Section], constants: str) -> Any:
    """Keys that are not ours are PFTs."""
    if (
        isinstance(given, dict)
        and given
        and not {str(key).lower() for key in given} & section.model_fields.keys()
    ):
        return {constants: lowered(given, values_too=False)}
    return Map.expand(given)


class MortalityMap(Map):
    """Baseline mortality by PFT and cell."""

    pft_order: PftOrder | None = None


def _kind_of_mortality(given: Any) -> str:
    return "word" if isinstance(given, str) and "." not in given and "/" not in given else "map"


Mortality = Annotated[
    Annotated[Literal["diagnosed", "baseline"], BeforeValidator(str.lower), Tag("word")]
    | Annotated[MortalityMap, Tag("map")],
    Discriminator(_kind_of_mortality),
]


class Errors(Section):
    """Relative errors of what a mortality is diagnosed from. The defaults are those of Appendix C."""

    cover: Share = 0.05
    assimilate: Share = 0.2
    seed_fraction: Share = 0.2
    seedling_mass: Share = 0.2


InventoryColumn = Literal[
    "species",
    "diameter",
    "density",
    "count",
    "status",
    "x",
    "y",
    "census",
    "year",
    "tag",
    "plot",
    "area",
    "latitude",
    "longitude",
]


class Inventory(Section):
    """How to read the stems at `initial.path`."""

    species: dict[str, str | None] = {}
    columns: dict[InventoryColumn, str | None] = {}
    tables: Several[File] | None = None
    census: str | None = None
    plot: Several[str] | None = None
    density_units: str | None = None
    diameter_units: str | None = None
    area: str | None = None
    alive: Several[str] = ["a", "alive", "live", "living"]
    age: Count | None = Field(default=None, ge=0)
    measured_from: StatedDiameter | None = None
    carbon_scale: Number | None = Field(default=None, gt=0)
    carbon_exponent: Number | None = Field(default=None, gt=0, le=4)


class Initial(Section):
    state: Literal["bare", "equilibrium", "host", "inventory", "restart"] = "bare"
    path: File | None = None
    inventory: Inventory | None = None
    resume: bool = True
    spin_up: Count = Field(default=0, ge=0, le=100000)
    spin_up_period: tuple[Count, Count] | None = None
    spin_up_soil: bool = False
    drift: Number | None = Field(default=None, gt=0, le=1)
    drift_years: Count = Field(default=100, ge=1, le=10000)
    cover: Cover | None = None
    biomass: Biomass | None = None
    mixed_cover: Literal["dominant", "observed"] = "dominant"
    mortality: Mortality = "diagnosed"
    mean_years: Number | None = Field(default=None, gt=0, le=1e4)
    errors: Errors = Field(default_factory=Errors)

    @property
    def restart(self) -> Path | None:
        """The saved state to start from."""
        return self.path if self.state == "restart" else None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        files = {"restart": "a saved state", "inventory": "a table of stems"}
        if self.state in files and not self.path:
            raise InputError(f"state: {self.state} needs the path of {files[self.state]}")
        if self.state not in files and self.path:
            raise InputError(
                "path goes with state: restart or inventory. A cover map goes under initial.cover"
            )
        if self.state == "restart" and self.cover:
            raise InputError("a restart has its own cover and mortality: remove cover")
        if self.state == "inventory" and self.cover:
            raise InputError("an inventory has its own cover: remove cover")
        if self.inventory and self.state != "inventory":
            raise InputError("inventory goes with state: inventory")
        if self.drift and self.spin_up < 2 * self.drift_years:
            raise InputError("drift needs a spin_up, the most years to take, of at least twice drift_years")
        if self.spin_up_soil and (self.state != "inventory" or self.spin_up):
            raise InputError(
                "spin_up_soil holds a measured stand, and so needs state: inventory and no spin_up"
            )
        if self.spin_up_period and not (self.spin_up or self.spin_up_soil):
            raise InputError("spin_up_period needs spin_up, the count of years to take")
        if self.spin_up_period and self.spin_up_period[1] < self.spin_up_period[0]:
            raise InputError("spin_up_period is a first and a last year, in that order")
        if self.biomass and not self.cover and self.state != "host":
            raise InputError("biomass needs cover as well")
        return self


def _on_the_wall(period: str) -> str:
    if Duration.parse(period).months:
        raise InputError("it is time on the wall clock, such as '10 minutes'")
    return period


def _rising(edges: list[float]) -> list[float]:
    if edges != sorted(set(edges)):
        raise InputError(
            f"the lower edges of the classes must rise, as in [0, 10, 30, 50] cm, and not {edges}"
        )
    return edges


Diameter = Annotated[Number, Field(ge=0, le=2000)]


class Output(Section):
    path: File | None = None
    every: Period = "1 year"
    variables: Several[str] | None = None
    precision: Literal["single", "double"] = "double"
    conventions: Literal["cmip"] | None = None
    overwrite: bool = False
    diameter_classes: Annotated[Several[Diameter], Field(max_length=500), AfterValidator(_rising)] | None = (
        None
    )
    initial: bool | None = None
    trees: ModeKey[File] = None
    cohorts: ModeKey[File] = None
    census_dates: Several[str] | None = None
    state: File | None = None
    checkpoint: Annotated[Period, AfterValidator(_on_the_wall)] = "10 minutes"

    @property
    def diameter_edges(self) -> Floats:
        """The lower edges of the `diameter_classes` [m]."""
        return np.array(self.diameter_classes or [], np.float64) / 100.0

    @property
    def table(self) -> Path | None:
        """The file of trees or of cohorts."""
        return self.trees or self.cohorts

    @model_validator(mode="after")
    def _dates_have_a_table(self) -> Self:
        if self.census_dates and not self.table:
            raise InputError(
                "census_dates are those of a table. Name its file as trees (SEIB) or cohorts (ED)"
            )
        return self


class MemberForcing(Section):
    """Its `changes` come after the config's own. The rest takes the place of the config's."""

    changes: Annotated[list[Change], BeforeValidator(as_list)] = []
    constant: dict[str, ByPft[str]] = {}
    co2: Yearly | None = None

    def over(self, forcing: Forcing) -> Forcing:
        """The forcing of a member of an ensemble whose config has this `forcing`."""
        replaced = {*self.constant, *["co2"] * (self.co2 is not None)}
        constant, variables = (
            {key: own for key, own in given.items() if key not in replaced}
            for given in (forcing.constant, forcing.variables)
        )
        own = {"changes": forcing.changes + self.changes, "constant": constant | self.constant}
        co2 = {"co2": self.co2, "variables": variables} if "co2" in replaced else {}
        return forcing.model_copy(update=own | co2)


class Member(Section):
    """What one member of an ensemble changes."""

    forcing: MemberForcing = Field(default_factory=MemberForcing)
    parameters: dict[str, dict[str, Any]] = {}
    seed: Count | None = Field(default=None, ge=0, lt=2**63)


class Config(Section):
    """A whole run."""

    scheme: str = "red"
    driver: Literal["host", "weather"] | None = None
    version: Count = Field(default=CONFIG_VERSION, ge=1)
    pfts: Several[PftChoice] | None = None
    time: Time = Field(default_factory=Time)
    grid: Grid = Field(default_factory=Grid)
    forcing: Forcing = Field(default_factory=Forcing)
    initial: Initial = Field(default_factory=Initial)
    parameter_set: str | None = None
    parameters: dict[str, dict[str, Any]] = {}
    host: ModeKey[Host] = None
    canopy: ModeKey[Canopy] = None
    plot: ModeKey[Plot] = None
    demography: ModeKey[Demography] = None
    land_use: ModeKey[LandUse] = None
    management: ModeKey[Annotated[list[Treatment], BeforeValidator(lambda given: as_list(given or []))]] = (
        None
    )
    fire: ModeKey[Fire] = None
    soil: ModeKey[Soil] = None
    surface: Surface | None = None
    bmi: Framework | None = None
    output: Output = Field(default_factory=Output)
    seed: Count = Field(default=1, ge=0, lt=2**63)
    threads: Count | None = Field(default=None, ge=1, le=1024)
    block_cells: Count | None = Field(default=None, ge=1)
    ensemble: Several[Member] | None = None

    @property
    def canopy_seconds(self) -> float:
        """The length of a step of photosynthesis and water."""
        return Duration.parse(self.canopy.step).seconds if self.canopy else DAY

    def mode_keys(self) -> list[str]:
        """The keys that are set here and that only some modes have, written like "output.trees"."""
        return [
            prefix + key
            for prefix, section in (("", self), ("output.", self.output))
            for key, field in type(section).model_fields.items()
            if OF_SOME_MODES in field.metadata and getattr(section, key) is not None
        ]

    def with_output(self, **changes: Any) -> "Config":
        """The same config with some keys of `output` changed."""
        return self.model_copy(update={"output": self.output.model_copy(update=changes)})

    @classmethod
    def expand(cls, given: Any) -> Any:
        version = given.get("version") if isinstance(given, dict) else None
        if isinstance(version, int) and version > CONFIG_VERSION:
            raise InputError(f"version {version} is newer than this release reads. Upgrade bmi-dgvm")
        return given

    @property
    def stomata(self) -> str:
        """The name of the model of stomata."""
        return (self.canopy and self.canopy.stomata) or next(iter(STOMATA))
