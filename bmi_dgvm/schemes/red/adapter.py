"""RED's adapter: its config keys, parameter sets and initial states."""

from bmi_dgvm.config.pfts import PftSet
from bmi_dgvm.config.schema import Config
from bmi_dgvm.core.errors import InputError
from bmi_dgvm.core.grid import Grid
from bmi_dgvm.readers.case import Case
from bmi_dgvm.schemes.adapter import SchemeAdapter, SteadyStateFields, sites_of
from bmi_dgvm.schemes.parameters import declared_by
from bmi_dgvm.schemes.red.equilibrium import as_fields, solve, start
from bmi_dgvm.schemes.red.parameters import RedParameterSets
from bmi_dgvm.schemes.red.planting import plant
from bmi_dgvm.schemes.shared_canopy import GLOBAL, CanopyUse, canopy_settings
from dgvm_engine.land.parameters import Land
from dgvm_engine.numerics.arrays import Floats
from dgvm_engine.numerics.threads import default_threads
from dgvm_engine.red.host import RedUnderHost
from dgvm_engine.red.parameters import Pft
from dgvm_engine.red.physiology import Physiology
from dgvm_engine.red.scheme import Red
from dgvm_engine.red.shared_canopy import RedWithSharedCanopy
from dgvm_engine.red.weather import RedUnderWeather
from dgvm_engine.scheme import Basis, Field, Scheme

_BROADLEAF = (("bet-tr", 23.5), ("bet-te", 35.0))


class RedAdapter(SchemeAdapter):
    """RED: plants in mass classes (Argles et al. 2020)."""

    own_keys = {"host": ("parameter_set",), "weather": ("parameter_set", "soil", "canopy")}
    parameters = {
        "host": RedParameterSets({"red": Pft}, {}),
        "weather": RedParameterSets(
            {"red": Pft, "red_weather": Physiology}, {"land": Land}, "red_weather_calibrated"
        ),
    }
    tiles = {
        "broadleaf": (*_BROADLEAF, ("bdt", 90.0)),
        "needleleaf": (("net", 90.0), ("ndt", 90.0)),
        "tree": (*_BROADLEAF, ("bdt", 50.0), ("net", 90.0), ("ndt", 90.0)),
        "shrub": (("esh", 50.0), ("dsh", 90.0)),
        "grass": (("c4", 30.0), ("c3", 90.0)),
    }

    canopy = CanopyUse(
        {
            **dict.fromkeys(("bet-tr", "bet-te"), "evergreen-broadleaf"),
            "bdt": "deciduous-broadleaf",
            **dict.fromkeys(("net", "ndt"), "needleleaf"),
            "c3": "c3-grass",
            "c4": "c4-grass",
            **dict.fromkeys(("esh", "dsh"), "evergreen-broadleaf"),
        },
        unused=(
            *("max_photosynthesis", "light_use_efficiency", "best_temperature", "lowest_temperature"),
            *("highest_temperature", "co2_half", "drought_exponent", "respiration", "leaf_nitrogen"),
            *("growth_respiration", "light_extinction", "stomatal_minimum", "stomatal_slope"),
            *("stomatal_deficit_scale", "co2_compensation"),
        ),
    )

    def check_initial_state(self, config: Config) -> None:
        if config.driver == "weather" and (config.initial.state == "equilibrium" or config.initial.cover):
            raise InputError("initial: a steady state or a cover needs driver: host. Use spin_up")

    def build(self, config: Config, pfts: PftSet, grid: Grid, basis: Basis, year_seconds: float) -> Scheme:
        values = [config.parameters[name] | {"name": name} for name in pfts.names]
        threads = config.threads or default_threads()
        red = Red([declared_by(Pft, pft) for pft in values], grid.land.size, year_seconds, threads)
        if config.driver == "host":
            return RedUnderHost(red, basis)
        leaves = [declared_by(Physiology, pft) for pft in values]
        land, sites = Land(**config.parameters["land"]), sites_of(config, grid)
        if config.parameter_set == GLOBAL:
            return RedWithSharedCanopy(red, leaves, land, sites, canopy_settings(config, pfts), threads)
        return RedUnderWeather(red, leaves, land, sites, threads)

    def cell_bytes(self, config: Config, pfts: PftSet) -> float:
        return 8 * len(pfts) * (4 * max(config.parameters[name]["classes"] for name in pfts.names) + 50)

    def block_cells(self, config: Config) -> int:
        return 4096 if config.driver == "host" else 256

    def start(self, case: Case) -> dict[str, Field]:
        if case.config.initial.state == "inventory":
            plant(case)
            return {}
        if case.config.initial.state == "bare" and not case.config.initial.cover:
            case.notes.say("start", "bare ground: every PFT at its minimum cover")
            return {}
        return start(case)

    def review_state(self, case: Case, state: dict[str, Floats]) -> None:
        """A state may hold a map of diagnosed mortality, which `initial.mortality: baseline` overrules."""
        if "mortality" in state and case.config.initial.mortality == "baseline":
            del state["mortality"]
        elif "mortality" in state:
            case.notes.say(
                "start", "the state's map of mortality is used, not the parameters' (initial.mortality)"
            )

    def steady_state(self, case: Case, continuum: bool) -> SteadyStateFields:
        if case.config.driver != "host":
            return super().steady_state(case, continuum)
        return as_fields(case, solve(case, continuum))
