"""A lumped catchment: snow, a soil that loses water by Penman–Monteith, and a quick and a slow store.

Its constants are round numbers from textbooks. None is fitted.
"""

import math
from typing import Any

import numpy as np
import pandas as pd

from .point import PointBmi, send
from .weather import UNITS, saturation_pressure

CONDUCTANCE = "land_vegetation_canopy_water~vapor__conductance"
LAI = "land_vegetation__leaf-area_index"
DISTURBANCE = "land_vegetation~by-pft_disturbance__mortality_rate"
MOISTURE = "soil_water__volume_fraction"
STREAMFLOW = "basin_outlet_water__volume_flux"
EVAPOTRANSPIRATION = "land_surface_water_evapotranspiration__volume_flux"
STORAGE = "basin_water__volume-per-area_density"

DEPTH, WILTING, CAPACITY = 1500.0, 0.15, 0.29
"""Of the root zone [mm], and its water contents: those of bmi-dgvm's default loam."""
MELT = 3.0  # mm K-1 d-1
INTERCEPTION = 0.3  # mm d-1 for each unit of LAI
AERODYNAMIC, WET_SOIL = 0.02, 0.001  # m s-1
QUICK_SHARE, QUICK_DAYS, SLOW_DAYS = 0.6, 4.0, 40.0


def penman_monteith(temperature: float, shortwave: float, vapour: float, surface: float) -> float:
    """[mm d-1], over 12 hours of daylight, from a surface of this conductance [m s-1]."""
    saturated = saturation_pressure(temperature)
    slope = 4098.0 * saturated / (237.3 + temperature) ** 2
    net = max(2 * 0.85 * shortwave - 50.0, 0.0)
    demand = slope * net + 1.2 * 1010.0 * max(saturated - vapour, 0.0) * AERODYNAMIC
    return 43200.0 / 2.45e6 * demand * surface / (surface * (slope + 66.0) + 66.0 * AERODYNAMIC)


class Catchment(PointBmi):
    """The config names a table of daily `weather`, which is cycled."""

    INPUTS = {CONDUCTANCE: "m s-1", LAI: "m2 m-2"}  # noqa: RUF012
    OUTPUTS = {MOISTURE: "m3 m-3", STREAMFLOW: "mm d-1", EVAPOTRANSPIRATION: "mm d-1", STORAGE: "mm"}  # noqa: RUF012
    STEP_DAYS = 1.0

    def start(self, **config: Any) -> None:
        columns = [f"{key} [{units}]" for key, units in UNITS.items()]
        self._days = pd.read_csv(config["weather"])[columns].to_numpy().tolist()
        self._snow, self._soil, self._quick, self._slow = 0.0, CAPACITY * DEPTH, 0.0, 0.0
        self.values |= {name: np.zeros(1) for name in self.INPUTS | self.OUTPUTS}
        self.values[MOISTURE][:], self.values[STORAGE][:] = CAPACITY, self._soil

    def step(self) -> None:
        temperature, precipitation, shortwave, vapour = self._days[self.steps % len(self._days)]
        lai, canopy = self.values[LAI].item(), self.values[CONDUCTANCE].item()
        caught = min(precipitation, INTERCEPTION * lai)
        self._snow += precipitation - caught
        arriving = min(self._snow, MELT * temperature + precipitation) if temperature > 0 else 0.0
        self._snow -= arriving

        wetness = (self._soil / DEPTH - WILTING) / (CAPACITY - WILTING)
        surface = canopy + WET_SOIL * wetness * math.exp(-0.5 * lai)
        lost = min(penman_monteith(temperature, shortwave, vapour, surface), self._soil - WILTING * DEPTH)
        excess = max(arriving * wetness**3, self._soil + arriving - lost - CAPACITY * DEPTH)
        self._soil += arriving - excess - lost

        self._quick += QUICK_SHARE * excess
        self._slow += (1 - QUICK_SHARE) * excess
        quick, slow = self._quick / QUICK_DAYS, self._slow / SLOW_DAYS
        self._quick, self._slow = self._quick - quick, self._slow - slow
        self.values[MOISTURE][:], self.values[STREAMFLOW][:] = self._soil / DEPTH, quick + slow
        self.values[EVAPOTRANSPIRATION][:] = caught + lost
        self.values[STORAGE][:] = self._snow + self._soil + self._quick + self._slow


def couple(
    host: Catchment, vegetation: Any, days: pd.DatetimeIndex, cut_in: str | None = None
) -> pd.DataFrame:
    """Run both through some days, and fell every plant in the month `cut_in`, such as "2010-01"."""
    rows, cutting = [], days.strftime("%Y-%m") == cut_in
    for starts_or_ends, is_cutting in zip(np.diff(cutting, prepend=False), cutting, strict=True):
        if starts_or_ends:
            vegetation.set_value(DISTURBANCE, np.array([1e-5 * is_cutting]))  # e^-26 survive
        send(host, vegetation, [MOISTURE], host)
        vegetation.update()
        send(vegetation, host, host.INPUTS, host)
        host.update()
        rows.append(_record(host))
    return pd.DataFrame(rows, days)


def with_fixed_vegetation(host: Catchment, days: pd.DatetimeIndex, canopy: pd.DataFrame) -> pd.DataFrame:
    """Run the catchment alone, under a table of `lai` and `conductance` [m s-1] for each month, 1 to 12."""
    rows = []
    for month in canopy.loc[days.month].itertuples():
        host.set_value(LAI, np.array([month.lai]))
        host.set_value(CONDUCTANCE, np.array([month.conductance]))
        host.update()
        rows.append(_record(host))
    return pd.DataFrame(rows, days)


def _record(host: Catchment) -> dict[str, float]:
    names = {"streamflow": STREAMFLOW, "evapotranspiration": EVAPOTRANSPIRATION, "storage": STORAGE}
    return {
        key: host.values[name].item()
        for key, name in (names | {"lai": LAI, "conductance": CONDUCTANCE}).items()
    }
