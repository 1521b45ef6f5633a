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
from bmi_dgvm.schemes.seib import parameters, tree_list
from dgvm_engine.land.parameters import Land, Soil
from dgvm_engine.scheme import Basis, Field, Scheme
from dgvm_engine.seib.parameters import Pft, Rules, Seeds
from dgvm_engine.seib.scheme import Design, Seib, Site
from dgvm_engine.threads import default_threads

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from bmi_dgvm.plots.results import Results


class SeibKit:
    """Individual trees (Sato et al. 2007)."""

    drivers: tuple[str, ...] = ("weather",)

    def __init__(self) -> None:
        self.groups: Mapping[str, str] = parameters.groups()
        self.stand_ins: Mapping[str, Bands] = {name: ((name, 90.0),) for name in self.groups}

    def complete(self, config: Config, pfts: PftSet) -> Config:
        if config.initial.state == "equilibrium" or config.initial.cover:
            raise InputError(
                "initial: only the scheme red starts from a steady state or a cover. Use spin_up"
            )
        which = config.parameter_set or parameters.SETS[0]
        filled = {
            "parameter_set": which,
            "parameters": parameters.resolve(which, pfts, config.parameters),
            "plot": config.plot or schema.Plot(),
            "soil": config.soil or schema.Soil(),
        }
        return config.model_copy(update=filled)

    def build(self, config: Config, pfts: PftSet, grid: Grid, basis: Basis, year_seconds: float) -> Scheme:
        values, sites = config.parameters, []
        for cell, (latitude, longitude) in enumerate(grid.positions.tolist()):
            point = config.grid.points[cell] if config.grid.points else None
            own = (point and point.soil) or config.soil or schema.Soil()
            soil = Soil(own.saturation, own.field_capacity, own.matrix, own.wilting_point, own.albedo)
            sites.append(Site(latitude, longitude, (point and point.elevation) or 0.0, soil))
        return Seib(
            [Pft(name=name, **values[name]) for name in pfts.names],
            Rules(**values["stand"]),
            Land(**values["land"]),
            sites,
            _design(config.plot or schema.Plot(), pfts, config.seed),
            config.threads or default_threads(),
        )

    def start(self, case: Case) -> dict[str, Field]:
        plot = case.config.plot or schema.Plot()
        case.notes.say(
            "plots",
            f"{plot.replicates} of {plot.size} m in each cell, {case.config.parameter_set} parameters",
        )
        case.notes.say("start", "bare ground, with no carbon in the soil and its water at field capacity")
        return {}

    def finish(self, case: Case) -> dict[str, Field]:
        if case.config.output.trees:
            tree_list.write(case, case.config.output.trees)
        return tree_list.first_plot(case)

    def figures(self) -> Mapping[str, Callable[["Results", "Figure"], None]]:
        from bmi_dgvm.schemes.seib import figures  # Matplotlib loads slowly

        return {
            "stand": figures.stand,
            "sizes": figures.sizes,
            "seasons": figures.seasons,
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
