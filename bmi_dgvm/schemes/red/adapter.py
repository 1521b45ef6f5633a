"""RED's adapter: its config keys, parameter sets and initial states."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from bmi_dgvm.config.pfts import PftSet
from bmi_dgvm.config.schema import Config, Inventory, LandUse
from bmi_dgvm.config.values import overlaid
from bmi_dgvm.core.errors import InputError
from bmi_dgvm.core.notes import Notes, quietly
from bmi_dgvm.inputs.source import RunLayout, Source
from bmi_dgvm.output.state_file import saved_config
from bmi_dgvm.readers import land_use
from bmi_dgvm.readers.case import Case
from bmi_dgvm.readers.host.vegetation import HostVegetation, read_host_vegetation
from bmi_dgvm.readers.land_use.host import host_areas
from bmi_dgvm.readers.landscape import Landscape
from bmi_dgvm.readers.maps import MapReader
from bmi_dgvm.schemes.adapter import SchemeAdapter, SteadyStateFields
from bmi_dgvm.schemes.global_set import GlobalUse
from bmi_dgvm.schemes.land_use import has_land_use, with_steady_land
from bmi_dgvm.schemes.parameters import GLOBAL, PFT, by_pft
from bmi_dgvm.schemes.red import land
from bmi_dgvm.schemes.red.equilibrium import mapped_mortality, solve, start
from bmi_dgvm.schemes.red.host_start import solve_for_host
from bmi_dgvm.schemes.red.parameters import RedParameterSets
from bmi_dgvm.schemes.red.planting import plant
from bmi_dgvm.schemes.red.steady_fields import as_fields, of_cell
from bmi_dgvm.schemes.shared_canopy import LEUNINGS, host_leaves, land_surface
from dgvm_engine.canopy.big_leaf import BigLeaf
from dgvm_engine.demography.red.land_use.mosaic import Management, RedMosaic
from dgvm_engine.demography.red.land_use.plants import MosaicByMonth
from dgvm_engine.demography.red.parameters import GlobalPft, Pft, Tissues
from dgvm_engine.demography.red.step import RedByMonth
from dgvm_engine.demography.red.survey import RedSurvey
from dgvm_engine.demography.red.vegetation import Red
from dgvm_engine.disturbance.parameters import WoodProducts
from dgvm_engine.drivers.host.driver import HostDriver
from dgvm_engine.drivers.weather.driver import WeatherDriver
from dgvm_engine.numerics.arrays import Floats, row_sum
from dgvm_engine.numerics.threads import default_threads
from dgvm_engine.plants.organs import CARBON_PER_GRAM
from dgvm_engine.published.parameters import PublishedLand
from dgvm_engine.published.red.host import RedUnderHost
from dgvm_engine.published.red.land_use import MosaicUnderHost
from dgvm_engine.published.red.parameters import Physiology
from dgvm_engine.published.red.weather import RedUnderWeather
from dgvm_engine.published.stomata import LeuningLeaf
from dgvm_engine.scheme import Basis, Field, Scheme
from dgvm_engine.soil.parameters import Land

_BROADLEAF = (("bet-tr", 23.5), ("bet-te", 35.0))
_OF_LAND_USE: dict[str, Any] = {"management": Management, "products": WoodProducts}
_GLOBAL = {PFT: GlobalPft} | _OF_LAND_USE
_UNDER_HOST = {PFT: (BigLeaf, Tissues)}
_PUBLISHED_WEATHER: dict[str, Any] = {PFT: (LeuningLeaf, Physiology), "land": PublishedLand}


class RedAdapter(SchemeAdapter):
    """RED: plants in mass classes (Argles et al. 2020)."""

    own_keys = {
        "host": ("management", "land_use", "host", "canopy"),
        "weather": ("management", "land_use", "soil", "canopy"),
    }
    parameters = {
        "host": RedParameterSets(
            ["red", "red_host"], _GLOBAL, {PFT: (LeuningLeaf, Tissues)}, global_set="red_global"
        ),
        "weather": RedParameterSets(
            ["red", "red_weather"],
            _GLOBAL,
            _PUBLISHED_WEATHER,
            calibration="red_weather_calibrated",
            global_set="red_global",
        ),
    }
    tiles = {
        "broadleaf": (*_BROADLEAF, ("bdt", 90.0)),
        "needleleaf": (("net", 90.0), ("ndt", 90.0)),
        "tree": (*_BROADLEAF, ("bdt", 50.0), ("net", 90.0), ("ndt", 90.0)),
        "shrub": (("esh", 50.0), ("dsh", 90.0)),
        "grass": (("c4", 30.0), ("c3", 90.0)),
    }

    global_use = GlobalUse(
        {"bet-tr": "tropical-broadleaf", "bet-te": "evergreen-broadleaf", "bdt": "deciduous-broadleaf"}
        | {
            "net": "needleleaf",
            "ndt": "larch",
            "c3": "c3-grass",
            "c4": "c4-grass",
            "esh": "low-shrub",
            "dsh": "low-shrub",
        },
        _GLOBAL | {"land": Land},
        _UNDER_HOST,
        _OF_LAND_USE | _PUBLISHED_WEATHER | {PFT: (Pft, LeuningLeaf, Tissues, Physiology)},
        retired=LEUNINGS,
    )

    has_basal_area, start_follows_inputs = False, True
    host_land_use = LandUse(follow="host")
    land_use_remedy = "To follow it, set land_use: {follow: host}"

    def default_set(self, config: Config) -> tuple[str, str]:
        """Under a host it is the paper's set, which goes with the NPP of UKESM."""
        return ("published", "") if config.driver == "host" else super().default_set(config)

    def check_initial_state(self, config: Config) -> None:
        if config.driver == "weather" and (config.initial.state == "equilibrium" or config.initial.cover):
            raise InputError("initial: a steady state or a cover needs driver: host. Use spin_up")

    def build(
        self, config: Config, pfts: PftSet, landscape: Landscape, basis: Basis, year_seconds: float
    ) -> Scheme:
        is_global, threads = config.parameter_set == GLOBAL, config.threads or default_threads()
        declared = by_pft(GlobalPft if is_global else Pft, config, pfts)
        if has_land_use(config):
            crops = land.crops(config, pfts, landscape.grid, self.stand_ins)
            red: Red = land.mosaic(config, declared, crops, year_seconds, threads)
        else:
            red = Red(declared, landscape.grid.land.size, year_seconds, threads)
        if config.output.diameter_classes or config.host:
            red.attach(RedSurvey(red, config.output.diameter_edges, _tissues(config, pfts)))
        if not is_global:
            return _published(red, config, pfts, landscape, basis, threads)
        plants = MosaicByMonth(red) if isinstance(red, RedMosaic) else RedByMonth(red)
        if config.driver == "host":
            return HostDriver(
                plants, host_leaves(config, pfts, self.global_use.plant_types), basis, year_seconds
            )
        surface = land_surface(plants, config, pfts, landscape, year_seconds)
        fire = surface.cell_fire(red.wild_land if isinstance(red, RedMosaic) else None)
        return WeatherDriver(surface, surface.column_soil(), fire, threads=threads)

    def cell_bytes(self, config: Config, pfts: PftSet) -> float:
        usual = 8 * len(pfts) * (4 * max(config.parameters[name]["classes"] for name in pfts.names) + 50)
        return usual * (3 if config.parameter_set == GLOBAL else 1) * (4 if has_land_use(config) else 1)

    def block_cells(self, config: Config) -> int:
        return 4096 if config.driver == "host" else 2048

    def streams(self, config: Config, run: RunLayout, notes: Notes) -> Mapping[str, Source]:
        return land_use.streams(config.land_use, run, notes)

    def map_streams(self, config: Config, maps: MapReader) -> Mapping[str, Source]:
        return host_areas(maps) if config.land_use and config.land_use.follow else {}

    def for_spin_up(self, config: Config) -> Config:
        return with_steady_land(config)

    def start(self, case: Case) -> dict[str, Field]:
        initial, red = case.config.initial, case.demography(Red)
        if initial.state == "equilibrium" or initial.cover:
            return start(case, solve(case))
        red.set_mortality(mapped_mortality(case))
        if initial.state == "inventory":
            plant(case)
        else:
            case.notes.say("start", "bare ground: every PFT at its minimum cover")
        red.divide(*land.at_start(case))
        return {}

    def start_as_host(self, case: Case, vegetation: HostVegetation) -> dict[str, Field]:
        return start(case, solve_for_host(case, vegetation))

    def carbon_as_published(self, case: Case) -> Floats | None:
        if case.config.initial.state != "equilibrium":
            return None
        values, notes = self.parameters["host"].resolve("published", case.pfts, {}), Notes()
        pfts = by_pft(Pft, case.config.model_copy(update={"parameters": values}), case.pfts)
        with quietly():
            found = solve(replace(case, notes=notes, maps=replace(case.maps, notes=notes)), pfts=pfts)
        return row_sum(of_cell(found).biomass)

    def finish(self, case: Case) -> dict[str, Field]:
        return case.demography(Red).unplantable_fields()

    def review_state(self, case: Case, state: dict[str, Floats]) -> None:
        """`initial.mortality` overrules a state's mortality. A state with no land use takes the config's."""
        if has_land_use(case.config) and "use_area" not in state:
            land.divide_saved_state(case, state.get("unplantable_share"))
        if (mapped := mapped_mortality(case)) is not None:
            state["mortality"] = mapped
        elif "mortality" in state and case.config.initial.mortality == "baseline":
            del state["mortality"]
        elif "mortality" in state:
            case.notes.say(
                "start", "the state's map of mortality is used, not the parameters' (initial.mortality)"
            )

    def steady_state(self, case: Case, continuum: bool) -> SteadyStateFields:
        if case.config.driver != "host":
            return super().steady_state(case, continuum)
        if case.config.initial.state == "host" and (vegetation := read_host_vegetation(case)):
            return as_fields(case, solve_for_host(case, vegetation, continuum))
        return as_fields(case, solve(case, continuum))

    def complete(self, config: Config, pfts: PftSet) -> Config:
        """The allometry by which an inventory is loaded is also that of the diameters which are reported."""
        config = super().complete(_with_saved_ratios(config, pfts), pfts)
        stated = config.initial.inventory or Inventory()
        allometry = {key: value for key, value in stated if key.startswith("carbon_") and value}
        changed = {name: config.parameters[name] | allometry for name in pfts.names}
        return config.model_copy(update={"parameters": config.parameters | changed})


def _with_saved_ratios(config: Config, pfts: PftSet) -> Config:
    """A restart that sets `classes` and no `class_ratio` keeps the ratio that its state was saved with."""
    given = {key for own in config.parameters.values() for key in own}
    if not (config.initial.restart and "classes" in given) or "class_ratio" in given:
        return config
    saved = saved_config(config.initial.restart).get("parameters", {})
    ratios = {
        name: {"class_ratio": saved[name]["class_ratio"]}
        for name in pfts.names
        if "class_ratio" in saved.get(name, {})
    }
    return config.model_copy(update={"parameters": overlaid(config.parameters, ratios)})


def _published(
    red: Red, config: Config, pfts: PftSet, landscape: Landscape, basis: Basis, threads: int
) -> Scheme:
    stomata = by_pft(LeuningLeaf, config, pfts)
    if config.driver == "host":
        return (
            MosaicUnderHost(red, stomata, basis)
            if isinstance(red, RedMosaic)
            else RedUnderHost(red, stomata, basis)
        )
    leaves, surface = by_pft(Physiology, config, pfts), PublishedLand(**config.parameters["land"])
    return RedUnderWeather(red, leaves, stomata, surface, landscape.sites(), threads)


def _tissues(config: Config, pfts: PftSet) -> list[Tissues]:
    """The carbon in leaves and fine roots. The published physiology has its own, in other terms."""
    if config.driver == "host" or config.parameter_set == GLOBAL:
        return by_pft(Tissues, config, pfts)
    leaves = [(CARBON_PER_GRAM / own.specific_leaf_area, own) for own in by_pft(Physiology, config, pfts)]
    return [Tissues(carbon, carbon / own.leaf_per_root) for carbon, own in leaves]
