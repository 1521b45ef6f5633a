"""A land surface in the manner of JULES: pyrealm's P-model on one tile for each PFT, and one pool of soil."""

import warnings
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from pyrealm.pmodel import AcclimationModel, PModel, PModelEnvironment, SubdailyPModel

from .point import PointBmi, send

NPP = "land_vegetation~by-pft_carbon_net-primary-production__mass_flux"
LOCAL_LITTER = "land_vegetation~by-pft_carbon_litterfall~local__mass_flux"
FRACTION = "land_vegetation~by-pft_canopy__area_fraction"
LAI = "land_vegetation~by-pft__leaf-area_index"
DEMOGRAPHIC_LITTER = "land_vegetation_carbon_litterfall~demographic__mass_flux"
REMOVAL = "land_vegetation_carbon_removal__mass_flux"
VEGETATION = "land_vegetation_carbon__mass-per-area_density"
SOIL = "soil_carbon__mass-per-area_density"
EXCHANGE = "land_surface_carbon_net-ecosystem-production__mass_flux"

CONDUCTANCES = {
    "canopy": "land_vegetation_canopy_water~vapor__conductance",
    "surface": "land_surface_water~vapor__conductance",
}

FLUX = "kg m-2 s-1"
MONTH = 30 * 86400.0
YEAR = 12 * MONTH
CARBON_USE_EFFICIENCY = 0.47
EXTINCTION = 0.5
TILE_LAI = (2.0, 8.0)
"""A tile's own LAI is held to this range, so that a PFT with no plants yet has an NPP to start from."""
LITTER_PER_LAI = 0.09 / YEAR
"""Of leaves and fine roots [kg m-2 s-1]."""
SOIL_YEARS = 25.0
"""The turnover time at 25 °C. It halves with every 10 K."""


class LandSurface(PointBmi):
    """The config gives series of `temperature` [°C], `deficit` [Pa] and `light` [µmol m-2 s-1] to cycle.

    They are 12 months or, if it has `half_hourly: true`, whole days from midnight.
    """

    INPUTS = {FRACTION: "1", LAI: "m2 m-2", DEMOGRAPHIC_LITTER: FLUX}  # noqa: RUF012
    OUTPUTS = {NPP: FLUX, LOCAL_LITTER: FLUX, SOIL: "kg m-2", EXCHANGE: FLUX}  # noqa: RUF012
    STEP_DAYS = 30.0

    def start(self, **config: Any) -> None:
        self._temperature = np.array(config["temperature"], float)
        self.STEP_DAYS = 1 / 48 if config.get("half_hourly") else self.STEP_DAYS
        self._seconds = 86400.0 * self.STEP_DAYS
        with warnings.catch_warnings(action="ignore"):  # pyrealm announces its defaults
            air = PModelEnvironment(
                tc=self._temperature,
                vpd=np.array(config["deficit"], float),
                co2=np.array([float(config["co2"])]),
                patm=np.array([float(config.get("pressure", 101325))]),
                fapar=np.ones(1),
                ppfd=np.array(config["light"], float),
            )
            model = (
                partial(SubdailyPModel, acclim_model=_to_noon(air)) if config.get("half_hourly") else PModel
            )
            models = [model(air, method_optchi="c4" if is_c4 else "prentice14") for is_c4 in config["is_c4"]]
        self._most_gpp = 1e-9 * np.nan_to_num([own.gpp for own in models]).T  # GPP is linear in fAPAR
        self.values |= {name: np.zeros(len(models)) for name in (NPP, LOCAL_LITTER, FRACTION, LAI)}
        self.values |= {name: np.zeros(1) for name in (DEMOGRAPHIC_LITTER, EXCHANGE)}
        self.values[SOIL] = np.array([float(config["soil_carbon"])])

    def step(self) -> None:
        """The soil takes the demographic litter of the step before, and this step's local litter."""
        own, now = self.values, self.steps % self._temperature.size
        lai = np.clip(own[LAI] / np.maximum(own[FRACTION], 1e-12), *TILE_LAI)
        own[NPP][:] = CARBON_USE_EFFICIENCY * self._most_gpp[now] * -np.expm1(-EXTINCTION * lai)
        own[LOCAL_LITTER][:] = LITTER_PER_LAI * lai
        respiration = own[SOIL] * 2 ** ((self._temperature[now] - 25) / 10) / (SOIL_YEARS * YEAR)
        own[SOIL] += (
            own[FRACTION] @ own[LOCAL_LITTER] + own[DEMOGRAPHIC_LITTER] - respiration
        ) * self._seconds
        own[EXCHANGE][:] = own[FRACTION] @ own[NPP] - respiration


def _to_noon(air: PModelEnvironment) -> AcclimationModel:
    """Half-hourly leaves that acclimate to the weather at noon (Mengoli et al. 2022)."""
    times = np.datetime64("2000-01-01T00:00") + np.timedelta64(30, "m") * np.arange(air.tc.size)
    acclimation = AcclimationModel(times, allow_holdover=True)
    acclimation.set_window(window_center=np.timedelta64(12, "h"), half_width=np.timedelta64(30, "m"))
    return acclimation


def couple_half_hourly(host: LandSurface, vegetation: Any, air: pd.DataFrame) -> pd.DataFrame:
    """Run both through the rows of `air`, whose columns are named as inputs.

    Returns the conductances, and the host's GPP [µmol m-2 s-1].
    """
    rows = []
    for values in air.to_numpy():
        send(vegetation, host, host.INPUTS, host)
        host.update()
        send(host, vegetation, (NPP, LOCAL_LITTER), host)
        for name, value in zip(air.columns, values, strict=True):
            vegetation.set_value(name, np.array([value]))
        vegetation.update()
        gpp = host.values[FRACTION] @ host.values[NPP] / CARBON_USE_EFFICIENCY / 12.011e-9
        found = {key: vegetation.get_value(name, np.empty(1)).item() for key, name in CONDUCTANCES.items()}
        rows.append(found | {"gpp": gpp})
    return pd.DataFrame(rows, air.index)


def couple(host: LandSurface, vegetation: Any, years: int) -> pd.DataFrame:
    """Run both in months of 30 days. Returns the stocks, and the carbon that the host has seen come in."""

    def read(name: str) -> float:
        return vegetation.get_value(name, np.empty(1)).item()

    rows, gained = [], 0.0
    for _ in range(12 * years + 1):
        send(vegetation, host, host.INPUTS, host)
        rows.append(
            {
                "vegetation": read(VEGETATION),
                "soil": (host.values[SOIL] + host.values[DEMOGRAPHIC_LITTER] * MONTH).item(),
                "gained": gained,
                **{f"fraction {k}": share for k, share in enumerate(host.values[FRACTION])},
            }
        )
        if len(rows) <= 12 * years:
            host.update()
            send(host, vegetation, (NPP, LOCAL_LITTER), host)
            vegetation.update()
            gained += (host.values[EXCHANGE].item() - read(REMOVAL)) * MONTH
    return pd.DataFrame(rows, index=np.arange(len(rows)) / 12)
