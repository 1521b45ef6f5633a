"""The variables of the weather."""

import math

from bmi_dgvm.core.variables.variable import FLUX, Variable

AIR = (
    Variable(
        "co2",
        "atmosphere_bottom_air_carbon-dioxide__mole_fraction",
        "umol mol-1",
        "CO2 in the air",
        valid=(100.0, 10000.0),
        default=400.0,
    ),
    Variable(
        "air_temperature",
        "atmosphere_bottom_air__temperature",
        "K",
        "Air temperature",
        valid=(170.0, 350.0),
        default=288.15,
    ),
    Variable(
        "relative_humidity",
        "atmosphere_bottom_air_water~vapor__relative_saturation",
        "1",
        "Relative humidity",
        valid=(0.0, 1.1),
        default=0.7,
    ),
    Variable(
        "air_pressure",
        "atmosphere_bottom_air__pressure",
        "Pa",
        "Air pressure",
        valid=(2e4, 1.2e5),
        default=101325.0,
    ),
    Variable(
        "precipitation",
        "atmosphere_water__precipitation_mass_flux",
        FLUX,
        "Rain and snow",
        "pr",
        "precipitation_flux",
        valid=(0.0, 0.1),
        is_flux=True,
    ),
    Variable(
        "shortwave",
        "land_surface_radiation~incoming~shortwave__energy_flux",
        "W m-2",
        "Short-wave radiation, night included",
        valid=(0.0, 1500.0),
        default=math.nan,
    ),
    Variable(
        "longwave",
        "land_surface_radiation~incoming~longwave__energy_flux",
        "W m-2",
        "Long-wave radiation from the sky",
        valid=(30.0, 750.0),
        default=math.nan,
    ),
    Variable(
        "cloud", "atmosphere_cloud__area_fraction", "1", "Cloud cover", valid=(0.0, 1.0), default=math.nan
    ),
    Variable(
        "sunshine",
        "atmosphere_sunshine__time_fraction",
        "1",
        "Share of the possible hours of sunshine",
        valid=(0.0, 1.0),
        default=math.nan,
    ),
    Variable(
        "vapour_deficit",
        "atmosphere_bottom_air_water~vapor__pressure_deficit",
        "Pa",
        "Vapour pressure deficit",
        valid=(0.0, 15000.0),
        default=math.nan,
    ),
    Variable(
        "vapour_pressure",
        "atmosphere_bottom_air_water~vapor__partial_pressure",
        "Pa",
        "Vapour pressure",
        valid=(0.0, 10000.0),
        default=math.nan,
    ),
    Variable(
        "specific_humidity",
        "atmosphere_bottom_air_water~vapor__mass_fraction",
        "1",
        "Specific humidity",
        valid=(0.0, 0.06),
        default=math.nan,
    ),
    Variable("wind", "land_surface_wind__speed", "m s-1", "Wind speed", valid=(0.0, 100.0), default=2.0),
    Variable(
        "soil_temperature",
        "soil__temperature",
        "K",
        "Soil temperature at about 10 cm",
        valid=(170.0, 350.0),
        default=math.nan,
    ),
)
LIGHT = ("shortwave", "cloud", "sunshine")
HUMIDITY = ("vapour_deficit", "vapour_pressure", "specific_humidity", "relative_humidity")
"""The forms in which light and humidity may be given, from the best down."""
