"""SEIB's adapter: its config keys, parameter sets and initial states."""

from dataclasses import replace
from typing import Any

from bmi_dgvm.config import schema
from bmi_dgvm.config.pfts import PftSet
from bmi_dgvm.config.schema import Config
from bmi_dgvm.core.dates import DAY, Duration
from bmi_dgvm.core.errors import InputError, unknown
from bmi_dgvm.readers.case import Case
from bmi_dgvm.readers.host.vegetation import HostVegetation
from bmi_dgvm.readers.landscape import Landscape
from bmi_dgvm.schemes.adapter import SchemeAdapter
from bmi_dgvm.schemes.global_set import GlobalUse
from bmi_dgvm.schemes.parameters import GLOBAL, PFT, ParameterSets, by_pft, declared_by
from bmi_dgvm.schemes.ranges import confine
from bmi_dgvm.schemes.seib import planting, tree_list
from bmi_dgvm.schemes.shared_canopy import LEUNINGS, host_leaves, land_surface
from dgvm_engine.atmosphere.air import HECTOPASCAL
from dgvm_engine.canopy.big_leaf import BigLeaf
from dgvm_engine.demography.seib.parameters import GlobalPft, Seeds, StandParameters
from dgvm_engine.demography.seib.report import SeibReport
from dgvm_engine.demography.seib.step import SeibByMonth
from dgvm_engine.demography.seib.survey import SeibSurvey
from dgvm_engine.demography.seib.vegetation import Design, Seib
from dgvm_engine.disturbance.parameters import WoodProducts
from dgvm_engine.drivers.host.driver import HostDriver
from dgvm_engine.drivers.weather.driver import WeatherDriver
from dgvm_engine.numerics.threads import default_threads
from dgvm_engine.published.host import PublishedHost
from dgvm_engine.published.parameters import PublishedLand
from dgvm_engine.published.seib.host import PublishedSeibByMonth
from dgvm_engine.published.seib.parameters import PublishedPft, PublishedStand
from dgvm_engine.published.seib.vegetation import PublishedSeib
from dgvm_engine.published.seib.weather import SeibUnderWeather
from dgvm_engine.published.stomata import LeuningLeaf
from dgvm_engine.scheme import Basis, Field, Scheme
from dgvm_engine.soil.parameters import Land

SQUARE_METRE_BYTES = 700
"""The memory for each m² of a plot: room for a tree, and for the light on the disks of a dense stand."""


_GLOBAL = {PFT: GlobalPft, "stand": StandParameters, "land": Land, "products": WoodProducts}
_PUBLISHED = {PFT: PublishedPft, "stand": PublishedStand, "land": PublishedLand, "products": WoodProducts}


class SeibAdapter(SchemeAdapter):
    """Individual trees (Sato et al. 2007)."""

    own_keys = {
        "weather": ("management", "plot", "output.trees", "soil", "canopy"),
        "host": ("management", "plot", "output.trees", "host", "canopy"),
    }
    tiles = {
        "bet-tr": (("trbe", 90.0),),
        "bet-te": (("tebe", 90.0),),
        "bdt": (("trbr", 23.5), ("tebs", 57.0), ("bobs", 90.0)),
        "net": (("tene", 45.0), ("bone", 90.0)),
        "ndt": (("bons", 90.0),),
        "c3": (("teh", 90.0),),
        "c4": (("trh", 90.0),),
        "broadleaf": (("trbe", 23.5), ("tebe", 35.0), ("tebs", 57.0), ("bobs", 90.0)),
        "needleleaf": (("tene", 45.0), ("bone", 90.0)),
        "tree": (("trbe", 23.5), ("tebe", 35.0), ("tebs", 50.0), ("bone", 90.0)),
        "grass": (("trh", 30.0), ("teh", 90.0)),
    }
    parameters = dict.fromkeys(
        own_keys,
        ParameterSets(["seib"], _GLOBAL, _PUBLISHED, calibration="seib_calibrated", global_set="seib_global"),
    )

    global_use = GlobalUse(
        {"trbe": "tropical-broadleaf", "trbr": "tropical-broadleaf", "tebe": "evergreen-broadleaf"}
        | {"tebs": "deciduous-broadleaf", "bobs": "deciduous-broadleaf", "bons": "larch"}
        | {"tene": "needleleaf", "bone": "needleleaf", "teh": "c3-grass", "trh": "c4-grass"},
        _GLOBAL,
        {PFT: BigLeaf},
        _PUBLISHED,
        retired=LEUNINGS,
    )
    has_ranges = True

    def complete(self, config: Config, pfts: PftSet) -> Config:
        return super().complete(config, pfts).model_copy(update={"plot": config.plot or schema.Plot()})

    def for_spin_up(self, config: Config) -> Config:
        if config.plot and config.plot.seeds == "local":
            return config.model_copy(update={"plot": config.plot.model_copy(update={"seeds": "unlimited"})})
        return config

    def build(
        self, config: Config, pfts: PftSet, landscape: Landscape, basis: Basis, year_seconds: float
    ) -> Scheme:
        design, threads = (
            _design(config.plot or schema.Plot(), pfts, config.seed),
            config.threads or default_threads(),
        )
        stand, site = config.parameters["stand"], (landscape.sites(), design, threads)
        if config.parameter_set != GLOBAL:
            published = PublishedSeib(
                by_pft(PublishedPft, config, pfts), declared_by(PublishedStand, stand), *site
            )
            _attach_survey(published, config)
            if config.driver == "weather":
                return SeibUnderWeather(published, PublishedLand(**config.parameters["land"]))
            return PublishedHost(
                PublishedSeibByMonth(published), _big_leaves(config, pfts), basis, year_seconds
            )
        declared = by_pft(GlobalPft, config, pfts)
        if leafless := [pft.name for pft in declared if not pft.crown_lai]:
            raise InputError(
                f"parameters.{leafless[0]}: crown_lai must be above 0 under parameter_set: {GLOBAL}"
            )
        seib = Seib(declared, declared_by(StandParameters, stand), *site)
        _attach_survey(seib, config)
        if config.driver == "host":
            return HostDriver(
                SeibByMonth(seib), host_leaves(config, pfts, self.global_use.plant_types), basis, year_seconds
            )
        land = land_surface(SeibByMonth(seib, ("above_ground",)), config, pfts, landscape, year_seconds)
        fire = land.cell_fire(factor=float(design.has_fire))
        return WeatherDriver(land, land.column_soil(), fire, SeibReport(land), threads=threads)

    def cell_bytes(self, config: Config, pfts: PftSet) -> float:
        plot = config.plot or schema.Plot()
        return plot.replicates * (SQUARE_METRE_BYTES * plot.size**2 + 4000 * len(pfts))

    def start(self, case: Case) -> dict[str, Field]:
        confine(case)
        plot = case.config.plot or schema.Plot()
        case.notes.say(
            "plots",
            f"{plot.replicates} of {plot.size} m in each cell, {case.config.parameter_set} parameters",
        )
        if case.config.initial.state == "inventory":
            planting.plant(case)
        else:
            case.notes.say("start", "bare ground")
        if case.config.driver == "weather":
            case.notes.say("start", "no carbon in the soil, and its water at field capacity")
        return {}

    def start_as_host(self, case: Case, vegetation: HostVegetation) -> dict[str, Field]:
        confine(case, vegetation.tiles)
        planting.plant_as_host(case, vegetation)
        return {}

    def finish(self, case: Case) -> dict[str, Field]:
        return tree_list.first_plot(case)

    def plant_table(self, case: Case) -> dict[str, Any]:
        return tree_list.table(case)


def _design(plot: schema.Plot, pfts: PftSet, seed: int) -> Design:
    interval = Duration.parse(plot.light_interval).seconds / DAY
    if interval < 1 or interval % 1:
        raise InputError("plot.light_interval must be whole days")
    trees = [name for name, group in zip(pfts.names, pfts.groups, strict=True) if group == "tree"]
    if plot.seeds not in ("unlimited", "local", *trees):
        raise InputError(f"plot.seeds: {unknown('choice', plot.seeds, ('unlimited', 'local', *trees))}")
    seeds, only = (Seeds.one, pfts.index(plot.seeds)) if plot.seeds in trees else (Seeds[plot.seeds], -1)
    return Design(plot.size, plot.replicates, int(interval), seeds, only, plot.fire, seed)


def _attach_survey(seib: Seib, config: Config) -> None:
    if config.output.diameter_classes or config.host:
        seib.attach(SeibSurvey(seib, config.output.diameter_edges))


def _big_leaves(config: Config, pfts: PftSet) -> list[LeuningLeaf]:
    leaves = by_pft(LeuningLeaf, config, pfts)
    return [replace(own, stomatal_deficit_scale=own.stomatal_deficit_scale * HECTOPASCAL) for own in leaves]
