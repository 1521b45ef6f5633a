"""RED as a `Kit`."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING

from bmi_dgvm.case import Case, Kit
from bmi_dgvm.config.schema import Config
from bmi_dgvm.esm.tiles import Bands
from bmi_dgvm.grid import Grid
from bmi_dgvm.pfts import PftSet
from bmi_dgvm.schemes.red import weather
from bmi_dgvm.schemes.red.equilibrium import start
from bmi_dgvm.schemes.red.parameters import built_in, resolve
from bmi_dgvm.schemes.red.planting import plant
from dgvm_engine.red.parameters import Pft
from dgvm_engine.red.scheme import Red
from dgvm_engine.scheme import Basis, Field, Scheme
from dgvm_engine.threads import default_threads

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from bmi_dgvm.plots.results import Results

_BROADLEAF = (("bet-tr", 23.5), ("bet-te", 35.0))


class RedKit(Kit):
    """Mass classes (Argles et al. 2020)."""

    def __init__(self) -> None:
        self.own_keys = {"host": (), "weather": ("parameter_set", "soil")}
        self.groups: Mapping[str, str] = {name: values["group"] for name, values in built_in().items()}
        self.stand_ins: Mapping[str, Bands] = {name: ((name, 90.0),) for name in self.groups} | {
            "broadleaf": (*_BROADLEAF, ("bdt", 90.0)),
            "needleleaf": (("net", 90.0), ("ndt", 90.0)),
            "tree": (*_BROADLEAF, ("bdt", 50.0), ("net", 90.0), ("ndt", 90.0)),
            "shrub": (("esh", 50.0), ("dsh", 90.0)),
            "grass": (("c4", 30.0), ("c3", 90.0)),
        }

    def complete(self, config: Config, pfts: PftSet) -> Config:
        if config.driver == "weather":
            return weather.complete(config, pfts)
        return config.model_copy(update={"parameters": resolve(pfts, config.parameters)})

    def build(self, config: Config, pfts: PftSet, grid: Grid, basis: Basis, year_seconds: float) -> Scheme:
        if config.driver == "weather":
            return weather.build(config, pfts, grid, year_seconds)
        kinds = [Pft(name=name, **config.parameters[name]) for name in pfts.names]
        return Red(kinds, grid.land.size, basis, year_seconds, config.threads or default_threads())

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

    def figures(self) -> Mapping[str, Callable[["Results", "Figure"], None]]:
        from bmi_dgvm.plots.stands import seasons  # Matplotlib loads slowly
        from bmi_dgvm.schemes.red.size_figure import draw

        return {"sizes": draw, "seasons": seasons}
