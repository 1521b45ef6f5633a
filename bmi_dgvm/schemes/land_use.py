"""What the adapters of the schemes that have land use share."""

from collections.abc import Collection

from bmi_dgvm.config.schema import Config, LandUse
from bmi_dgvm.core.errors import InputError
from dgvm_engine.land.land_use import FLOWS, HOST_AREAS
from dgvm_engine.land.products import WoodProducts


def has_land_use(config: Config) -> bool:
    """Whether a config has the section `land_use`, or gives a flow of land as forcing."""
    return bool(config.land_use or FLOWS.keys() & {*config.forcing.constant, *config.forcing.variables})


def wood_products(config: Config) -> WoodProducts:
    """The parameters of a complete config's wood products."""
    products = WoodProducts(**config.parameters["products"])
    if products.short_share + products.long_share > 1:
        raise InputError("parameters.products: short_share and long_share come to more than 1")
    return products


def with_steady_land(config: Config, others: Collection[str] = ()) -> Config:
    """The config in which land keeps the use that it has at the start, without some `others` inputs."""
    dropped = {*FLOWS, *HOST_AREAS, *others}
    kept = {
        name: {key: value for key, value in getattr(config.forcing, name).items() if key not in dropped}
        for name in ("constant", "variables")
    }
    changes = {
        "forcing": config.forcing.model_copy(update=kept),
        "land_use": LandUse() if has_land_use(config) else None,
    }
    return config.model_copy(update=changes)
