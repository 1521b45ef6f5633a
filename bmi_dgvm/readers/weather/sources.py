"""What each known source of weather calls its variables, in which units it gives them, and its habits.

To add a source, add a row to sources.yaml. Names are keyed by the quantities of `quantities.py`.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import yaml

_DEGREES = r"\b\W*?([-+]?\d+\.\d+\s*°?\s*(?:[{}]\b)?)"


class KnownSource(NamedTuple):
    """One producer's way of writing weather."""

    name: str
    names: Mapping[str, str]
    """For each quantity its variables, parted by spaces, from the best down."""
    units: Mapping[str, str] = {}
    """The units of each quantity, where a file gives none."""
    marks: Sequence[str] = ()
    """It is recognised by a file that has all the variables in one of these, parted by spaces."""
    title: str = ""
    """It is also recognised by this pattern in a table's title lines, or a NetCDF file's attributes."""
    qualifiers: str = ""
    """A pattern for what may follow a name, such as the position of a sensor."""
    units_line: str = ""
    """A pattern for the title line that gives the units of the variable `{name}`."""
    respelled: Mapping[str, str] = {}
    """What it means by units that are incomplete."""
    latitude: str = r"\blat(?:itude)?" + _DEGREES.format("NS")
    """A pattern for the latitude in the title lines. The next two are likewise."""
    longitude: str = r"\blon(?:g|gitude)?" + _DEGREES.format("EW")
    elevation: str = r"\b(?:elevation|altitude)\W+?(-?\d+\.?\d*)\s*m(?:eters|etres)?\b"
    time_stamp: str | None = None
    """Where in its record a time without bounds lies."""
    monthly_amounts_are_daily: bool = False
    """Whether the amounts in monthly records are those of a mean day."""
    accumulates: bool = False
    """Whether an amount is that of the hour, or of the day so far, which ends at its stamp."""
    is_netcdf: bool = False
    """Whether its names are also looked for in NetCDF files of other sources."""
    in_tables: bool = True
    """Whether it is looked for in tables too, where people use short names such as `Tair` as they please."""


def _source(name: str, variables: Mapping[str, str], **habits: Any) -> KnownSource:
    parts = {quantity: text.partition(" | ") for quantity, text in variables.items()}
    units = {quantity: own[2] for quantity, own in parts.items() if own[2]}
    return KnownSource(name, {quantity: own[0] for quantity, own in parts.items()}, units, **habits)


_TABLE = yaml.safe_load(Path(__file__).with_suffix(".yaml").read_text("utf-8"))
SOURCES = [_source(name, **row) for name, row in _TABLE.items()]
STANDARD_NAMES = SOURCES[-1].names
UNKNOWN = KnownSource("", {})

COMMON_NAMES = {
    "air_temperature": "temperature temp tair t_air air_temp tmean t_mean tavg mean_temperature tas t2m ta",
    "minimum_temperature": "tmin t_min tmn tasmin temp_min min_temp min_temperature temperature_min",
    "maximum_temperature": "tmax t_max tmx tasmax temp_max max_temp max_temperature temperature_max",
    "precipitation": "precip prcp prec pr ppt rain",
    "shortwave": "swdown sw_down sw_in sw rsds srad solar_radiation global_radiation",
    "ppfd": "ppfd_in photon_flux",
    "cloud": "cloud_cover cloudiness clt cld",
    "longwave": "lwdown lw_down lw_in lw rlds",
    "vapour_deficit": "vpd vapor_deficit vapour_pressure_deficit vapor_pressure_deficit",
    "vapour_pressure": "vp vap vapor_pressure",
    "specific_humidity": "qair huss",
    "relative_humidity": "rh hurs rel_humidity",
    "dew_point": "dewpoint dew_point_temperature dewpoint_temperature tdew t_dew td d2m tdps",
    "wind": "wind_speed windspeed ws sfcwind",
    "eastward_wind": "u10 uas wind_u u_wind u",
    "northward_wind": "v10 vas wind_v v_wind v",
    "air_pressure": "pressure surface_pressure psurf",
    "soil_temperature": "tsoil soil_temp",
    "co2": "co2air xco2 atmospheric_co2",
}
"""What people call the quantities in files of their own, in any case."""

UNIT_SUFFIXES = {"c": "degC", "degc": "degC", "degf": "degF", "k": "K", "percent": "%", "pct": "%"}
UNIT_SUFFIXES |= {"mm": "mm", "mm_day": "mm d-1", "mm_d": "mm d-1", "m_s": "m s-1"}
UNIT_SUFFIXES |= {"w_m2": "W m-2", "wm2": "W m-2", "mj_m2_day": "MJ m-2 d-1"}
UNIT_SUFFIXES |= {"ppm": "ppm", "pa": "Pa", "hpa": "hPa", "kpa": "kPa"}
"""The units that may end such a name, as in `tair_C`."""


def recognise(has: Callable[[str], bool], title: str, is_netcdf: bool) -> KnownSource:
    """The source of a file, from which variables it `has` and from its title lines or attributes."""
    for source in (source for source in SOURCES if source.in_tables or is_netcdf):
        is_titled = source.title and re.search(source.title, title)
        has_names = source.qualifiers or any(map(has, " ".join(source.names.values()).split()))
        if (is_titled and has_names) or any(all(map(has, mark.split())) for mark in source.marks):
            return source
    return UNKNOWN


def own_names(source: KnownSource, quantity: str, names: Sequence[str]) -> list[str]:
    """Those of a file's `names` that a source gives to a quantity, in any case.

    Plain names come first, from the best down, and then those with qualifiers, in the file's order.
    """
    words = source.names.get(quantity, "").lower().split()
    plain = [name for word in words for name in names if name.lower() == word]
    pattern = re.compile(f"({'|'.join(words)}){source.qualifiers}", re.IGNORECASE)
    return plain + [name for name in names if words and name not in plain and pattern.fullmatch(name)]


def sensor_level(name: str) -> int:
    """The level in AmeriFlux's suffix _H_V_R, which counts down from 1 at the top; 1 if there is none."""
    return int(found[1]) if (found := re.search(r"_\d+_(\d+)_(\d+|A)$", name, re.IGNORECASE)) else 1
