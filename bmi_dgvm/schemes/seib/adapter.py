"""SEIB's adapter: its config keys, parameter sets and initial states."""

from bmi_dgvm.config import schema
from bmi_dgvm.config.pfts import PftSet
from bmi_dgvm.config.schema import Config
from bmi_dgvm.core.dates import DAY, Duration
from bmi_dgvm.core.errors import InputError, unknown
from bmi_dgvm.readers.case import Case
from bmi_dgvm.readers.landscape import Landscape
from bmi_dgvm.schemes.adapter import SchemeAdapter
from bmi_dgvm.schemes.global_set import HOST_STOMATA, LIFE_HISTORY, GlobalUse
from bmi_dgvm.schemes.parameters import GLOBAL, ParameterSets, declared_by
from bmi_dgvm.schemes.ranges import confine
from bmi_dgvm.schemes.seib import planting, tree_list
from bmi_dgvm.schemes.shared_canopy import ecosystem_settings
from dgvm_engine.host.monthly import MonthlyHost
from dgvm_engine.land.parameters import Land
from dgvm_engine.numerics.threads import default_threads
from dgvm_engine.scheme import Basis, Field, Scheme
from dgvm_engine.seib.ecosystem import SeibEcosystem
from dgvm_engine.seib.host import SeibByMonth
from dgvm_engine.seib.parameters import Pft, Seeds, StandParameters
from dgvm_engine.seib.scheme import Design, Seib
from dgvm_engine.seib.weather import SeibUnderWeather

SQUARE_METRE_BYTES = 700
"""The memory for each m² of a plot: room for a tree, and for the light on the disks of a dense stand."""


class SeibAdapter(SchemeAdapter):
    """Individual trees (Sato et al. 2007)."""

    own_keys = {
        "weather": ("parameter_set", "plot", "output.trees", "soil", "canopy"),
        "host": ("parameter_set", "plot", "output.trees"),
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
        ParameterSets(
            {"seib": Pft}, {"stand": StandParameters, "land": Land}, "seib_calibrated", "seib_global"
        ),
    )

    global_use = GlobalUse(
        {
            **dict.fromkeys(("trbe", "trbr"), "tropical-broadleaf"),
            "tebe": "evergreen-broadleaf",
            **dict.fromkeys(("tebs", "bobs"), "deciduous-broadleaf"),
            **{
                "tene": "needleleaf",
                "bone": "needleleaf",
                "bons": "larch",
                "teh": "c3-grass",
                "trh": "c4-grass",
            },
        },
        used=(
            *("crown_allometry", "crown_exponent", "crown_spread", "max_crown_diameter", "wood_density"),
            *(
                "max_height",
                "height_slope",
                "pruning_ratio",
                "leaf_per_root",
                "stock_per_leaf",
                "specific_leaf_area",
            ),
            *("light_extinction", "baseline_mortality", "establishment", "deficit_limit", "land."),
            *(
                f"stand.{key}"
                for key in ("beam_elevation", "host_diffuse_share", "crown_speed", "max_diameter")
            ),
            *(f"stand.{key}" for key in ("sapling_diameter", "sapling_stock", "seeding_mass", "seed_share")),
            *("stand.grass_height", "stand.open_seed_years"),
        ),
        used_under_host=HOST_STOMATA,
        added=(*LIFE_HISTORY, "crown_lai", "stand.above_ground_share"),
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
        values, sites, threads = (
            config.parameters,
            landscape.sites(),
            config.threads or default_threads(),
        )
        declared = [declared_by(Pft, values[name] | {"name": name}) for name in pfts.names]
        is_hosted, is_global = config.driver == "host", config.parameter_set == GLOBAL
        for pft in declared:
            if is_global and not pft.crown_lai:
                raise InputError(
                    f"parameters.{pft.name}: crown_lai must be above 0 under parameter_set: {GLOBAL}"
                )
        seib = Seib(
            declared,
            StandParameters(**values["stand"]),
            Land(**values["land"]),
            sites,
            _design(config.plot or schema.Plot(), pfts, config.seed),
            is_hosted or is_global,
            is_global,
            threads,
        )
        if is_hosted:
            return MonthlyHost(SeibByMonth(seib), basis, year_seconds)
        if is_global:
            return SeibEcosystem(seib, ecosystem_settings(config, pfts), sites, year_seconds, threads)
        return SeibUnderWeather(seib)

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

    def finish(self, case: Case) -> dict[str, Field]:
        if case.config.output.trees:
            tree_list.write(case, case.config.output.trees)
        return tree_list.first_plot(case)


def _design(plot: schema.Plot, pfts: PftSet, seed: int) -> Design:
    interval = Duration.parse(plot.light_interval).seconds / DAY
    if interval < 1 or interval % 1:
        raise InputError("plot.light_interval must be whole days")
    trees = [name for name, group in zip(pfts.names, pfts.groups, strict=True) if group == "tree"]
    if plot.seeds not in ("unlimited", "local", *trees):
        raise InputError(f"plot.seeds: {unknown('choice', plot.seeds, ('unlimited', 'local', *trees))}")
    seeds, only = (Seeds.one, pfts.index(plot.seeds)) if plot.seeds in trees else (Seeds[plot.seeds], -1)
    return Design(plot.size, plot.replicates, int(interval), seeds, only, plot.fire, seed)
