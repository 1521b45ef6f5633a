"""What the kits share whose schemes were published with their own weather and soil."""

from collections.abc import Mapping

from bmi_dgvm.case import Kit
from bmi_dgvm.config import schema
from bmi_dgvm.config.schema import Config
from bmi_dgvm.errors import InputError
from bmi_dgvm.esm.tiles import Bands
from bmi_dgvm.grid import Grid
from bmi_dgvm.pfts import PftSet
from bmi_dgvm.schemes.parameters import SETS, ParameterSets
from dgvm_engine.land.parameters import Site, Soil


class WeatherKit(Kit):
    """A subclass names its `parameters`, and what stands for the `tiles` of JULES and CMIP."""

    tiles: Mapping[str, Bands]
    parameters: ParameterSets

    def __init__(self) -> None:
        self.groups: Mapping[str, str] = self.parameters.groups()
        self.stand_ins: Mapping[str, Bands] = {
            **dict.fromkeys(("bet-te", "ndt", "esh", "dsh", "shrub"), ()),
            **{name: ((name, 90.0),) for name in self.groups},
            **self.tiles,
        }

    def complete(self, config: Config, pfts: PftSet) -> Config:
        if config.initial.state == "equilibrium" or config.initial.cover:
            raise InputError(
                "initial: only the scheme red starts from a steady state or a cover. Use spin_up"
            )
        which = config.parameter_set or SETS[0]
        values = self.parameters.resolve(which, pfts, config.parameters)
        soil = config.soil or schema.Soil() if config.driver == "weather" else None
        return config.model_copy(update={"parameter_set": which, "parameters": values, "soil": soil})


def sites_of(config: Config, grid: Grid) -> list[Site]:
    """Each cell's position and soil."""
    sites = []
    for cell, (latitude, longitude) in zip(grid.members, grid.positions.tolist(), strict=True):
        point = config.grid.points[cell] if config.grid.points else None
        own = (point and point.soil) or config.soil or schema.Soil()
        soil = Soil(own.saturation, own.field_capacity, own.matrix, own.wilting_point, own.albedo)
        sites.append(Site(latitude, longitude, (point and point.elevation) or 0.0, soil))
    return sites
