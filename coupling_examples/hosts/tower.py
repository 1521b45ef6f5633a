"""A flux tower's half-hours, in FLUXNET's names and units, and the surface conductance that they imply."""

from pathlib import Path

import numpy as np
import pandas as pd

from .weather import saturation_pressure

HEAT_CAPACITY, LATENT_HEAT = 1005.0, 2.45e6  # J kg-1 K-1, J kg-1


def read(path: Path) -> pd.DataFrame:
    """A table whose first column is the time, with light as PPFD. Gaps in the weather are filled by lines."""
    table = pd.read_csv(path, index_col=0, na_values=-9999)
    table.index = pd.to_datetime(table.index.astype(str), format="%Y%m%d%H%M")
    drivers = ["TA_F", "VPD_F", "PA_F", "PPFD_IN", "CO2_F_MDS"]
    table["is_filled"] = table[drivers].isna().any(axis=1)
    table[drivers] = table[drivers].interpolate(limit_direction="both")
    return table


def for_land_surface(table: pd.DataFrame) -> dict[str, object]:
    """The config of a `LandSurface` that has one C3 tile under this weather."""
    series = {
        "temperature": table["TA_F"],
        "deficit": 100 * table["VPD_F"].clip(0),
        "light": table["PPFD_IN"].clip(0),
    }
    air = {"co2": float(table["CO2_F_MDS"].mean()), "pressure": float(1000 * table["PA_F"].mean())}
    tile = {"half_hourly": True, "is_c4": [False], "soil_carbon": 10}
    return {key: values.tolist() for key, values in series.items()} | air | tile


def as_inputs(table: pd.DataFrame) -> pd.DataFrame:
    """The air, under the BMI names that bmi-dgvm's stomata need."""
    humidity = 1 - 100 * table["VPD_F"] / saturation_pressure(table["TA_F"])
    return pd.DataFrame(
        {
            "atmosphere_bottom_air__temperature": table["TA_F"] + 273.15,
            "atmosphere_bottom_air_water~vapor__relative_saturation": humidity.clip(0, 1),
            "atmosphere_bottom_air__pressure": 1000 * table["PA_F"],
            "atmosphere_bottom_air_carbon-dioxide__mole_fraction": table["CO2_F_MDS"],
        }
    )


def surface_conductance(table: pd.DataFrame) -> pd.Series:
    """[m s-1], by inverting Penman–Monteith, with Thom's (1972) aerodynamic resistance.

    It is NaN in the dark, in calms, in gaps, and within a day of rain, when the leaves may be wet. The
    available energy is the sum of the two measured fluxes.
    """
    temperature, latent, friction = table["TA_F"], table["LE_F_MDS"], table["USTAR"]
    aerodynamic = 1 / (table["WS_F"] / friction**2 + 6.2 * friction ** (-2 / 3))
    slope = 4098.0 * saturation_pressure(temperature) / (237.3 + temperature) ** 2
    psychrometer = HEAT_CAPACITY * 1000 * table["PA_F"] / (0.622 * LATENT_HEAT)
    density = 1000 * table["PA_F"] / (287.05 * (temperature + 273.15))
    drying = density * HEAT_CAPACITY * aerodynamic * 100 * table["VPD_F"]
    found = latent * aerodynamic * psychrometer / (slope * table["H_F_MDS"] + drying - psychrometer * latent)
    is_dry = table["P_F"].rolling(48, min_periods=1).sum() < 0.01
    return found.where(
        is_dry & ~table["is_filled"] & (table["PPFD_IN"] > 20) & (friction > 0.2) & np.isfinite(found)
    )
