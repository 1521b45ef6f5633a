"""What the adapters of the schemes that have land use share."""

from collections.abc import Collection

import numpy as np

from bmi_dgvm.config.schema import Config, LandUse
from bmi_dgvm.core.errors import InputError
from bmi_dgvm.core.notes import Notes
from bmi_dgvm.readers.case import Case
from bmi_dgvm.readers.land_use import initial_areas
from bmi_dgvm.readers.land_use.host import NOTICED_CHANGE
from dgvm_engine.disturbance.land_use import FLOWS, HOST_AREAS, YOUNG_HARVEST, Use
from dgvm_engine.disturbance.parameters import WoodProducts
from dgvm_engine.numerics.arrays import row_sum


def has_land_use(config: Config) -> bool:
    """Whether a config has the section `land_use`, or gives a flow of land as forcing."""
    return bool(
        config.land_use or {*FLOWS, YOUNG_HARVEST} & {*config.forcing.constant, *config.forcing.variables}
    )


def wood_products(config: Config) -> WoodProducts:
    """The parameters of a complete config's wood products."""
    products = WoodProducts(**config.parameters["products"])
    if products.short_share + products.long_share > 1:
        raise InputError("parameters.products: short_share and long_share come to more than 1")
    return products


def warn_of_saved_farmland(case: Case) -> None:
    """Warn if a new run, which starts from a saved state, asks for other farmland than the state has."""
    wanted = case.config.land_use
    if not (wanted and (wanted.follow or wanted.states or wanted.initial)):
        return
    areas = case.scheme.outputs.by_land_use["area"]
    if wanted.follow:
        asked = np.concatenate([case.inputs.at_start(key) for key in HOST_AREAS[:2]])
        source, fate = "the host's", "The first year clears or abandons that at once"
    else:
        asked = initial_areas(wanted, case.grid, case.clock, Notes())[Use.crop :]
        asked = asked * row_sum(areas) if wanted.states else asked  # LUH2's leave out water and towns
        source, fate = f"that of land_use.{'states' if wanted.states else 'initial'}", "The state's is used"
    if (gap := np.abs(np.nan_to_num(asked - areas[Use.crop :])).max(axis=0)).max() > NOTICED_CHANGE:
        case.notes.warn(
            "land use",
            f"the state's farmland differs from {source} by {gap.max():.0%} of the land at "
            f"{case.grid.place(int(gap.argmax()))}. {fate}. Make the state with this run's land_use",
        )


def with_steady_land(config: Config, others: Collection[str] = ()) -> Config:
    """The config in which land keeps the use that it has at the start, without some `others` inputs."""
    dropped = {*FLOWS, YOUNG_HARVEST, *HOST_AREAS, *others}
    kept = {
        name: {key: value for key, value in getattr(config.forcing, name).items() if key not in dropped}
        for name in ("constant", "variables")
    }
    changes = {
        "forcing": config.forcing.model_copy(update=kept),
        "land_use": LandUse() if has_land_use(config) else None,
    }
    return config.model_copy(update=changes)
