"""RED's adapter: its config keys, parameter sets and initial states."""

from collections.abc import Mapping

from bmi_dgvm.config.pfts import PftSet
from bmi_dgvm.config.schema import Config
from bmi_dgvm.core.errors import InputError
from bmi_dgvm.core.notes import Notes
from bmi_dgvm.inputs.source import RunLayout, Source
from bmi_dgvm.readers import land_use
from bmi_dgvm.readers.case import Case
from bmi_dgvm.readers.land_use.host import host_areas
from bmi_dgvm.readers.landscape import Landscape
from bmi_dgvm.readers.maps import MapReader
from bmi_dgvm.schemes.adapter import SchemeAdapter, SteadyStateFields
from bmi_dgvm.schemes.global_set import HOST_STOMATA, LIFE_HISTORY, GlobalUse
from bmi_dgvm.schemes.land_use import has_land_use, with_steady_land
from bmi_dgvm.schemes.parameters import GLOBAL, declared_by
from bmi_dgvm.schemes.red import land
from bmi_dgvm.schemes.red.equilibrium import mapped_mortality, solve, start
from bmi_dgvm.schemes.red.parameters import RedParameterSets
from bmi_dgvm.schemes.red.planting import plant
from bmi_dgvm.schemes.red.steady_fields import as_fields
from bmi_dgvm.schemes.shared_canopy import ecosystem_settings
from dgvm_engine.ecosystem.driver import Ecosystem
from dgvm_engine.host.monthly import MonthlyHost
from dgvm_engine.land.parameters import Land
from dgvm_engine.land.products import WoodProducts
from dgvm_engine.numerics.arrays import Floats
from dgvm_engine.numerics.threads import default_threads
from dgvm_engine.parameters import abouts
from dgvm_engine.red.host import RedUnderHost
from dgvm_engine.red.land_use.mosaic import Management
from dgvm_engine.red.monthly import RedByMonth
from dgvm_engine.red.parameters import Pft
from dgvm_engine.red.physiology import Physiology
from dgvm_engine.red.scheme import Red
from dgvm_engine.red.weather import RedUnderWeather
from dgvm_engine.scheme import Basis, Field, Scheme

_BROADLEAF = (("bet-tr", 23.5), ("bet-te", 35.0))
_OF_CONDUCTANCE = ("light_extinction", *HOST_STOMATA)
_OF_LAND_USE: dict[str, type] = {"management": Management, "products": WoodProducts}


class RedAdapter(SchemeAdapter):
    """RED: plants in mass classes (Argles et al. 2020)."""

    own_keys = {
        "host": ("parameter_set", "land_use"),
        "weather": ("parameter_set", "land_use", "soil", "canopy"),
    }
    parameters = {
        "host": RedParameterSets({"red": Pft}, _OF_LAND_USE, None, "red_global"),
        "weather": RedParameterSets(
            {"red": Pft, "red_weather": Physiology},
            {"land": Land} | _OF_LAND_USE,
            "red_weather_calibrated",
            "red_global",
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
        {
            "bet-tr": "tropical-broadleaf",
            "bet-te": "evergreen-broadleaf",
            **{
                "bdt": "deciduous-broadleaf",
                "net": "needleleaf",
                "ndt": "larch",
                "c3": "c3-grass",
                "c4": "c4-grass",
            },
            **dict.fromkeys(("esh", "dsh"), "low-shrub"),
        },
        used=(
            *(abouts(Pft).keys() - set(_OF_CONDUCTANCE)),
            "competition",
            "land.",
            "management.",
            "products.",
        ),
        used_under_host=_OF_CONDUCTANCE,
        added=(*LIFE_HISTORY, "seed_rain", "above_ground_share", "wood_share"),
    )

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
        values = [config.parameters[name] | {"name": name} for name in pfts.names]
        threads = config.threads or default_threads()
        declared = [declared_by(Pft, pft) for pft in values]
        if has_land_use(config):
            crops = land.crops(config, pfts, landscape.grid, self.stand_ins)
            return land.on_mosaic(config, pfts, declared, crops, landscape, basis, year_seconds, threads)
        red = Red(declared, landscape.grid.land.size, year_seconds, threads)
        if config.parameter_set == GLOBAL and config.driver == "host":
            return MonthlyHost(RedByMonth(red), basis, year_seconds)
        if config.driver == "host":
            return RedUnderHost(red, basis)
        sites = landscape.sites()
        if config.parameter_set == GLOBAL:
            return Ecosystem(RedByMonth(red), ecosystem_settings(config, pfts), sites, year_seconds, threads)
        leaves = [declared_by(Physiology, pft) for pft in values]
        return RedUnderWeather(red, leaves, Land(**config.parameters["land"]), sites, threads)

    def cell_bytes(self, config: Config, pfts: PftSet) -> float:
        usual = 8 * len(pfts) * (4 * max(config.parameters[name]["classes"] for name in pfts.names) + 50)
        return usual * (3 if config.parameter_set == GLOBAL else 1) * (4 if has_land_use(config) else 1)

    def block_cells(self, config: Config) -> int:
        return 4096 if config.driver == "host" else 256

    def streams(self, config: Config, run: RunLayout, notes: Notes) -> Mapping[str, Source]:
        return land_use.streams(config.land_use, run, notes)

    def map_streams(self, config: Config, maps: MapReader) -> Mapping[str, Source]:
        return host_areas(maps) if config.land_use and config.land_use.follow else {}

    def for_spin_up(self, config: Config) -> Config:
        return with_steady_land(config)

    def start(self, case: Case) -> dict[str, Field]:
        initial, red = case.config.initial, case.demography(Red)
        if initial.state == "equilibrium" or initial.cover:
            return start(case)
        red.set_mortality(mapped_mortality(case))
        if initial.state == "inventory":
            plant(case)
        else:
            case.notes.say("start", "bare ground: every PFT at its minimum cover")
        red.divide(*land.at_start(case))
        return {}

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
        return as_fields(case, solve(case, continuum))
