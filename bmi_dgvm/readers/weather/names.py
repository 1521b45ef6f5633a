"""What weather variables are called, and which of them a run needs."""

from collections.abc import Callable, Collection

from bmi_dgvm.config.schema import Forcing
from bmi_dgvm.core.errors import InputError
from bmi_dgvm.core.notes import Notes
from bmi_dgvm.core.variables import VARIABLES
from bmi_dgvm.readers.gridded.archive import Archive
from bmi_dgvm.readers.model_output import VariableChoice
from dgvm_engine.scheme import Basis

FLUXNET = {
    "air_temperature": ("degC", "TA_F", "TA_ERA", "TA_F_MDS", "TA"),
    "precipitation": ("mm", "P_F", "P_ERA", "P"),
    "shortwave": ("W m-2", "SW_IN_F", "SW_IN_ERA", "SW_IN_F_MDS", "SW_IN"),
    "longwave": ("W m-2", "LW_IN_F", "LW_IN_ERA", "LW_IN_F_MDS", "LW_IN"),
    "vapour_deficit": ("hPa", "VPD_F", "VPD_ERA", "VPD_F_MDS", "VPD"),
    "relative_humidity": ("%", "RH"),
    "wind": ("m s-1", "WS_F", "WS_ERA", "WS"),
    "air_pressure": ("kPa", "PA_F", "PA_ERA", "PA"),
    "soil_temperature": ("degC", "TS_F_MDS_1", "TS_1"),
}
"""The units, then the columns from the best down. Monthly files have precipitation in mm a day."""

NETCDF = {
    "air_temperature": ("Tair", "tas", "t2m", "tmp", "temp"),
    "precipitation": ("Precip", "pr", "Rainf+Snowf", "Rainf", "pre", "prec", "precip"),
    "shortwave": ("SWdown", "rsds"),
    "cloud": ("clt", "cld"),
    "sunshine": ("sun",),
    "longwave": ("LWdown", "rlds"),
    "vapour_deficit": ("VPD",),
    "vapour_pressure": ("vap",),
    "specific_humidity": ("Qair", "huss"),
    "relative_humidity": ("RH", "hurs"),
    "wind": ("Wind", "sfcWind", "sfcwind"),
    "air_pressure": ("Psurf", "PSurf", "ps"),
    "soil_temperature": (),
}
"""The names of ALMA, CMIP, CRU and BIOME4. A CF standard name or our own key serves too."""

STANDARD_NAMES = {
    "air_temperature": "air_temperature",
    "precipitation_flux": "precipitation",
    "lwe_precipitation_rate": "precipitation",
    "surface_downwelling_shortwave_flux_in_air": "shortwave",
    "surface_downwelling_longwave_flux_in_air": "longwave",
    "cloud_area_fraction": "cloud",
    "specific_humidity": "specific_humidity",
    "relative_humidity": "relative_humidity",
    "wind_speed": "wind",
    "surface_air_pressure": "air_pressure",
}

LIGHT = ("shortwave", "cloud", "sunshine")
HUMIDITY = ("vapour_deficit", "vapour_pressure", "specific_humidity", "relative_humidity")
ESSENTIAL = ("air_temperature", "precipitation", *LIGHT, *HUMIDITY)


def pick(find: Callable[[str], list[str]], forcing: Forcing, source: object) -> dict[str, list[str]]:
    """The variables for each input: the user's, or else those that `find` gives for its key."""
    for key, by_pft in forcing.variables.items():
        if list(by_pft) != ["all"] or (
            len(by_pft["all"]) > 1 and key not in ("precipitation", "air_temperature")
        ):
            raise InputError(f"forcing.variables.{key}: name one variable")
    found = {key: by_pft["all"] for key, by_pft in forcing.variables.items()}
    for key in NETCDF:
        rivals = next((group for group in (LIGHT, HUMIDITY) if key in group), (key,))
        if not any(rival in found or rival in forcing.constant for rival in rivals) and (
            variables := find(key)
        ):
            found[key] = variables
    require([*found, *forcing.constant], source)
    if not found:
        raise InputError(f"{source} has no weather that the constants leave a use for")
    return {key: found[key] for key in (*NETCDF, *found) if key in found}


def require(keys: Collection[str], source: object) -> None:
    """Refuse weather that lacks what has no sensible default."""
    for group in (("air_temperature",), ("precipitation",), LIGHT):
        if not any(key in keys for key in group):
            raise InputError(f"{source} has no {' or '.join(group)}. Name it as forcing.variables.{group[0]}")


def note_defaults(keys: Collection[str], notes: Notes) -> None:
    """Say what stands in for daily weather that is not given."""
    if not any(key in keys for key in HUMIDITY):
        notes.warn("weather", "it has no humidity, so relative humidity is 0.7")
    derived = [key for key in ("longwave", "air_pressure", "soil_temperature") if key not in keys]
    if derived:
        notes.say("weather", f"derived: {', '.join(derived)}")
    for variable in (VARIABLES[key] for key in ("wind", "co2") if key not in keys):
        notes.say(variable.key, f"the default, {variable.default:g} {variable.units}")


def choose(archive: Archive, forcing: Forcing) -> VariableChoice:
    """The weather in NetCDF files."""

    def find(key: str) -> list[str]:
        for names in (spelling.split("+") for spelling in (key, *NETCDF[key])):
            if all(name in archive for name in names):
                return names
        standard = [
            name
            for name, standard_name in archive.standard_names.items()
            if STANDARD_NAMES.get(standard_name) == key
        ]
        if len(standard) > 1:
            raise InputError(
                f"{archive}: {' and '.join(standard)} are both {key}. Choose with forcing.variables"
            )
        return standard

    found = pick(find, forcing, archive)
    if len(found.get("air_temperature", ())) > 1:
        raise InputError("forcing.variables.air_temperature: name one variable of a NetCDF file")
    return VariableChoice({key: {"all": variables} for key, variables in found.items()}, Basis.CELL)
