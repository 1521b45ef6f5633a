"""ED's adapter: its config keys, parameter sets and initial states."""

from collections.abc import Mapping
from typing import Any

from bmi_dgvm.config import schema
from bmi_dgvm.config.pfts import PftSet
from bmi_dgvm.config.schema import Config
from bmi_dgvm.core.dates import DAY, Duration
from bmi_dgvm.core.errors import InputError
from bmi_dgvm.core.notes import Notes
from bmi_dgvm.inputs.source import RunLayout, Source
from bmi_dgvm.readers import land_use
from bmi_dgvm.readers.case import Case
from bmi_dgvm.readers.fire import fire_streams
from bmi_dgvm.readers.host.vegetation import HostVegetation
from bmi_dgvm.readers.landscape import Landscape
from bmi_dgvm.schemes.adapter import SchemeAdapter
from bmi_dgvm.schemes.ed import planting
from bmi_dgvm.schemes.ed.cohort_table import cohort_table
from bmi_dgvm.schemes.global_set import GlobalUse
from bmi_dgvm.schemes.land_use import has_land_use, with_steady_land, wood_products
from bmi_dgvm.schemes.parameters import GLOBAL, PFT, ParameterSets, by_pft, declared_by
from bmi_dgvm.schemes.ranges import confine
from bmi_dgvm.schemes.shared_canopy import LEUNINGS, host_leaves, land_surface
from dgvm_engine.atmosphere.air import SEA_LEVEL_PRESSURE
from dgvm_engine.canopy.big_leaf import BigLeaf
from dgvm_engine.core.records import dtype_of
from dgvm_engine.demography.ed.disturbance import MOST_NEW_PATCHES
from dgvm_engine.demography.ed.parameters import (
    Decay,
    Fire,
    GlobalPft,
    GlobalStand,
    Leaves,
    Management,
)
from dgvm_engine.demography.ed.patch_fire import PatchFire
from dgvm_engine.demography.ed.patch_light import PatchLight
from dgvm_engine.demography.ed.patch_soil import PatchSoil
from dgvm_engine.demography.ed.report import PatchReport
from dgvm_engine.demography.ed.start import COHORT_ROOM
from dgvm_engine.demography.ed.state import COHORT, Resolution
from dgvm_engine.demography.ed.step import STEPS, EdByMonth, EdOnSoil
from dgvm_engine.demography.ed.survey import EdSurvey
from dgvm_engine.demography.ed.vegetation import PATCH_ROOM, Ed, Sections
from dgvm_engine.disturbance.parameters import WoodProducts
from dgvm_engine.disturbance.products import ProductPools
from dgvm_engine.drivers.host.driver import HostDriver
from dgvm_engine.drivers.weather.driver import WeatherDriver
from dgvm_engine.numerics.threads import default_threads
from dgvm_engine.published.ed.host import PublishedEdByMonth, host_traits
from dgvm_engine.published.ed.parameters import (
    PublishedDecay,
    PublishedFire,
    PublishedLeaves,
    PublishedPft,
    PublishedStand,
)
from dgvm_engine.published.ed.step import PUBLISHED_STEPS
from dgvm_engine.published.ed.weather import EdUnderWeather, weather_traits
from dgvm_engine.published.host import PublishedHost
from dgvm_engine.published.parameters import Surface
from dgvm_engine.published.stomata import LeuningLeaf
from dgvm_engine.scheme import Basis, Field, Scheme
from dgvm_engine.soil.parameters import SoilPhysics

LONGEST_GROWTH_STEP = 16
"""The most days that `demography.growth_step` may have."""
_TROPICAL = "mid-tropical early-tropical late-tropical"


_SHARED: dict[str, type] = {"management": Management, "products": WoodProducts}
_GLOBAL = (
    {PFT: GlobalPft, "leaf": Leaves, "stand": GlobalStand, "decay": Decay, "fire": Fire}
    | _SHARED
    | {"land": SoilPhysics}
)
_PUBLISHED: dict[str, Any] = _SHARED | {
    PFT: PublishedPft,
    "leaf": PublishedLeaves,
    "stand": PublishedStand,
    "decay": PublishedDecay,
    "fire": PublishedFire,
    "land": Surface,
}


class EdAdapter(SchemeAdapter):
    """ED: cohorts on patches (Moorcroft et al. 2001, Hurtt et al. 2002)."""

    own_keys = {
        "weather": ("management", "demography", "output.cohorts", "land_use", "fire", "soil", "canopy"),
        "host": ("management", "demography", "output.cohorts", "land_use", "host", "canopy"),
    }
    tiles = {
        "bet-tr": ((_TROPICAL, 90.0),),
        "bdt": (("cold-deciduous", 90.0),),
        "net": (("evergreen-needleleaf", 90.0),),
        "c3": (("c3-grass", 90.0),),
        "c4": (("c4-grass", 90.0),),
        "broadleaf": ((_TROPICAL, 27.0), ("cold-deciduous", 90.0)),
        "needleleaf": (("evergreen-needleleaf", 90.0),),
        "tree": ((_TROPICAL, 27.0), ("cold-deciduous", 50.0), ("evergreen-needleleaf", 90.0)),
        "grass": (("c4-grass", 30.0), ("c3-grass", 90.0)),
    }
    parameters = dict.fromkeys(
        own_keys,
        ParameterSets(["ed"], _GLOBAL, _PUBLISHED, calibration="ed_calibrated", global_set="ed_global"),
    )

    global_use = GlobalUse(
        {"c4-grass": "c4-grass", "c3-grass": "c3-grass", "mid-tropical": "evergreen-broadleaf"}
        | {"early-tropical": "tropical-broadleaf", "late-tropical": "tropical-broadleaf"}
        | {"cold-deciduous": "deciduous-broadleaf", "evergreen-needleleaf": "needleleaf"},
        _GLOBAL,
        {PFT: BigLeaf},
        _PUBLISHED,
        retired={
            "stomatal_slope": LEUNINGS["stomatal_slope"],
            "leaf.compensation": LEUNINGS["co2_compensation"],
            **{f"leaf.{key}": LEUNINGS[key] for key in ("stomatal_minimum", "stomatal_deficit_scale")},
        },
    )

    pfts_for_tiles = {"bet-te": "mid-tropical", "ndt": "evergreen-needleleaf"}
    host_land_use = schema.LandUse()
    has_ranges = True
    land_use_remedy = "ED takes its transitions as land_use.path"

    def default_set(self, config: Config) -> tuple[str, str]:
        if config.demography and config.demography.nitrogen:
            return "calibrated", "demography.nitrogen"
        return super().default_set(config)

    def complete(self, config: Config, pfts: PftSet) -> Config:
        if config.land_use and config.land_use.follow:
            raise InputError("land_use.follow: only the scheme red follows the host. Give ED land_use.path")
        filled = {"demography": config.demography or schema.Demography()}
        return super().complete(config, pfts).model_copy(update=filled)

    def build(
        self, config: Config, pfts: PftSet, landscape: Landscape, basis: Basis, year_seconds: float
    ) -> Scheme:
        is_global, nitrogen = (
            config.parameter_set == GLOBAL,
            bool(config.demography and config.demography.nitrogen),
        )
        if nitrogen and config.driver == "host":
            raise InputError("demography.nitrogen needs driver: weather. A host limits its own NPP")
        if nitrogen and is_global:
            raise InputError(
                f"demography.nitrogen needs parameter_set: calibrated. It does not limit the {GLOBAL} set"
            )
        threads, weights = config.threads or default_threads(), landscape.grid.area_shares()
        ed = _cohorts(config, pfts, landscape, year_seconds, threads)
        if config.driver == "host" and is_global:
            return HostDriver(
                EdByMonth(ed), host_leaves(config, pfts, self.global_use.plant_types), basis, year_seconds
            )
        if config.driver == "host":
            return PublishedHost(PublishedEdByMonth(ed), _big_leaves(config, pfts), basis, year_seconds)
        if not is_global:
            return EdUnderWeather(ed, Surface(**config.parameters["land"]), nitrogen, weights)
        land, light = land_surface(EdOnSoil(ed), config, pfts, landscape, year_seconds), PatchLight(ed)
        fire = PatchFire(land, light, weights)
        return WeatherDriver(
            land, PatchSoil(land, light, fire), fire, PatchReport(land, light), light, threads=threads
        )

    def cell_bytes(self, config: Config, pfts: PftSet) -> float:
        wanted = config.demography or schema.Demography()
        cohorts = COHORT_ROOM / wanted.cohort_tolerance + COHORT_ROOM / wanted.cohort_lai + 2 * len(pfts)
        return (PATCH_ROOM / wanted.patch_tolerance + MOST_NEW_PATCHES) * cohorts * dtype_of(COHORT).itemsize

    def ties_cells(self, config: Config) -> str:
        is_solved = (config.fire and config.fire.burned_area) or "burned_area_target" in {
            *config.forcing.constant,
            *config.forcing.variables,
        }
        return "fire suppression is solved over the whole domain (fire.burned_area)" if is_solved else ""

    def streams(self, config: Config, run: RunLayout, notes: Notes) -> Mapping[str, Source]:
        flows = land_use.streams(config.land_use, run, notes, has_ages=config.parameter_set == GLOBAL)
        return {**flows, **fire_streams(config.fire, run, notes)}

    def for_spin_up(self, config: Config) -> Config:
        """Land keeps the use that it has at the start, and fire is not suppressed."""
        steady = with_steady_land(config, ("fire_suppression", "burned_area_target"))
        return steady.model_copy(update={"fire": None})

    def start(self, case: Case) -> dict[str, Field]:
        config, notes, scheme = case.config, case.notes, case.demography(Ed)
        limits = bool(config.demography and config.demography.nitrogen)
        notes.say(
            "parameters",
            f"{config.parameter_set}; nitrogen {'limits' if limits else 'does not limit'} growth",
        )
        areas = land_use.initial_areas(config.land_use, case.grid, case.clock, notes)
        land_use.note_areas(areas, case.grid, notes)
        confine(case)
        if config.initial.state == "inventory":
            scheme.start_from(areas, planting.inventories(case, areas))
        else:
            soil = (
                ", on soil with no carbon and its water at field capacity"
                if config.driver == "weather"
                else ""
            )
            notes.say("start", f"seedlings{soil}")
            scheme.start_from(areas)
        return {}

    def start_as_host(self, case: Case, vegetation: HostVegetation) -> dict[str, Field]:
        confine(case, vegetation.tiles)
        planting.plant_as_host(case, vegetation)
        return {}

    def plant_table(self, case: Case) -> dict[str, Any]:
        return cohort_table(case)


def _cohorts(config: Config, pfts: PftSet, landscape: Landscape, year_seconds: float, threads: int) -> Ed:
    """ED's demography, with the parameters and the steps of the config's model."""
    values, wanted = config.parameters, config.demography or schema.Demography()
    days = Duration.parse(wanted.growth_step).seconds / DAY
    if not 1 <= days <= LONGEST_GROWTH_STEP or days % 1:
        raise InputError(f"demography.growth_step must be whole days, from 1 to {LONGEST_GROWTH_STEP}")
    classes, steps = (_GLOBAL, STEPS) if config.parameter_set == GLOBAL else (_PUBLISHED, PUBLISHED_STEPS)
    declared: list[Any] = by_pft(classes[PFT], config, pfts)
    for pft in declared:
        if pft.seedling_height >= pft.height_scale * pft.mature_diameter**pft.height_exponent:
            raise InputError(f"parameters.{pft.name}: seedling_height must be below the height when mature")
    sections, traits = (
        Sections._make(declared_by(classes[name], values[name]) for name in Sections._fields),
        {},
    )
    if isinstance(sections.stand, PublishedStand):
        traits = (host_traits if config.driver == "host" else weather_traits)(declared, sections.stand)
    resolution = Resolution(int(days), wanted.cohort_tolerance, wanted.cohort_lai, wanted.patch_tolerance)
    ed = Ed(declared, sections, landscape.sites(), resolution, year_seconds, steps, threads, **traits)
    if has_land_use(config):
        ed.products = ProductPools(wood_products(config), landscape.grid.land.size)
    if config.output.diameter_classes or config.host:
        ed.attach(EdSurvey(ed, config.output.diameter_edges))
    return ed


def _big_leaves(config: Config, pfts: PftSet) -> list[LeuningLeaf]:
    leaf = config.parameters["leaf"]
    shared = leaf | {
        "stomatal_deficit_scale": leaf["stomatal_deficit_scale"] * SEA_LEVEL_PRESSURE,
        "co2_compensation": leaf["compensation"],
    }
    return [declared_by(LeuningLeaf, config.parameters[name] | shared) for name in pfts.names]
