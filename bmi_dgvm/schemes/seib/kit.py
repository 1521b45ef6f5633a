"""SEIB as a `Kit`."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING

from bmi_dgvm.case import Case
from bmi_dgvm.config import schema
from bmi_dgvm.config.schema import Config
from bmi_dgvm.dates import DAY, Duration
from bmi_dgvm.errors import InputError, unknown
from bmi_dgvm.esm.tiles import Bands
from bmi_dgvm.grid import Grid
from bmi_dgvm.pfts import PftSet
from bmi_dgvm.schemes.parameters import ParameterSets
from bmi_dgvm.schemes.seib import planting, tree_list
from bmi_dgvm.schemes.weather_kit import WeatherKit, sites_of
from dgvm_engine.host.scheme import Hosted
from dgvm_engine.land.parameters import Land
from dgvm_engine.scheme import Basis, Field, Scheme
from dgvm_engine.seib.hosted import HostedSeib
from dgvm_engine.seib.parameters import Pft, Rules, Seeds
from dgvm_engine.seib.scheme import Design, Seib
from dgvm_engine.threads import default_threads

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from bmi_dgvm.plots.results import Results


PARAMETERS = ParameterSets("seib", Pft, {"stand": Rules, "land": Land})
SQUARE_METRE_BYTES = 700
"""Room for a tree, and the light of the disks of a dense stand."""
TILES: Mapping[str, Bands] = {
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

OWN_KEYS: Mapping[str, tuple[str, ...]] = {
    "weather": ("parameter_set", "plot", "output.trees", "soil"),
    "host": ("parameter_set", "plot", "output.trees"),
}


class SeibKit(WeatherKit):
    """Individual trees (Sato et al. 2007)."""

    own_keys = OWN_KEYS
    tiles = TILES
    parameters = PARAMETERS

    def complete(self, config: Config, pfts: PftSet) -> Config:
        return super().complete(config, pfts).model_copy(update={"plot": config.plot or schema.Plot()})

    def for_spin_up(self, config: Config) -> Config:
        if config.plot and config.plot.seeds == "local":
            return config.model_copy(update={"plot": config.plot.model_copy(update={"seeds": "unlimited"})})
        return config

    def build(self, config: Config, pfts: PftSet, grid: Grid, basis: Basis, year_seconds: float) -> Scheme:
        values = config.parameters
        plants = (HostedSeib if config.driver == "host" else Seib)(
            [Pft(name=name, **values[name]) for name in pfts.names],
            Rules(**values["stand"]),
            Land(**values["land"]),
            sites_of(config, grid),
            _design(config.plot or schema.Plot(), pfts, config.seed),
            config.threads or default_threads(),
        )
        return Hosted(plants, basis, year_seconds) if isinstance(plants, HostedSeib) else plants

    def cell_bytes(self, config: Config, pfts: PftSet) -> float:
        plot = config.plot or schema.Plot()
        return plot.replicates * (SQUARE_METRE_BYTES * plot.size**2 + 4000 * len(pfts))

    def start(self, case: Case) -> dict[str, Field]:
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

    def figures(self) -> Mapping[str, Callable[["Results", "Figure"], None]]:
        from bmi_dgvm.plots import stands  # Matplotlib loads slowly
        from bmi_dgvm.schemes.seib import figures

        return {
            "stand": figures.stand,
            "sizes": stands.sizes,
            "seasons": stands.seasons,
            "biomes": figures.biomes,
        }


def _design(plot: schema.Plot, pfts: PftSet, seed: int) -> Design:
    interval = Duration.parse(plot.light_interval).seconds / DAY
    if interval < 1 or interval % 1:
        raise InputError("plot.light_interval must be whole days")
    trees = [name for name, group in zip(pfts.names, pfts.groups, strict=True) if group == "tree"]
    if plot.seeds not in ("unlimited", "local", *trees):
        raise InputError(f"plot.seeds: {unknown('choice', plot.seeds, ('unlimited', 'local', *trees))}")
    seeds, only = (Seeds.one, pfts.index(plot.seeds)) if plot.seeds in trees else (Seeds[plot.seeds], -1)
    return Design(plot.size, plot.replicates, int(interval), seeds, only, plot.fire, seed)
