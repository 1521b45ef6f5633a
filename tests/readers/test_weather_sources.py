"""Each known source of weather, read from its path alone."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose

from bmi_dgvm import InputError
from tests.readers.weather_support import DATES, KEYS, STATION, Read, dataset, read_dataset, read_table
from tests.support import DAY, reference

HOURS = pd.date_range("2001-06-01", periods=96, freq="h")
SUN = 700 * np.maximum(np.sin((HOURS.hour - 5.5) / 12 * np.pi), 0).to_numpy()
"""W m-2 in the hour that starts at each time."""
RAIN = np.tile([0, 0.5, 0, 0, 1.0, 0, 0, 0], 12) * np.repeat([1, 2, 3, 3], 24)
"""mm in that hour."""
LENGTHS = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])


def by_day(hourly):
    return hourly.reshape(-1, 24).mean(axis=1)


def era5(is_land, cells, every=1):
    """As the CDS writes it. Each sum is stamped at its end."""

    def summed(hourly):
        sums = hourly.reshape(-1, 24).cumsum(axis=1).ravel() if is_land else hourly
        return np.roll(sums, 1)[::every]

    variables = {
        "tp": (summed(RAIN / 1000), "m", {"GRIB_stepType": "accum"}),
        "ssrd": (summed(SUN * 3600), "J m**-2"),
        "t2m": (293.15, "K"),
        "d2m": (283.15, "K"),
        "u10": (-3.0, "m s**-1"),
        "v10": (4.0, "m s**-1"),
        "sp": (9e4, "Pa"),
    }
    return dataset(HOURS[::every], variables, cells, "valid_time")


@pytest.mark.parametrize("cells", [1, 2])
@pytest.mark.parametrize(("is_land", "every"), [(False, 1), (True, 1), (True, 6)])
def test_hourly_era5_and_era5_land(tmp_path, is_land, every, cells):
    read = read_dataset(tmp_path, era5(is_land, cells, every))
    assert_allclose(read["precipitation"] * 3600, by_day(RAIN))
    assert_allclose(read["shortwave"], by_day(SUN))
    assert_allclose(read["vapour_pressure"], 1228, atol=1)  # FAO-56, table 2.3
    assert_allclose([read["wind"], read["air_pressure"]], [[5] * 4, [9e4] * 4])
    assert "source: ERA5" in read.notes
    assert read.warnings == []


def test_era5_sampled_every_three_hours_holds_sums_of_one(tmp_path):
    steady = era5(False, 2, 3).assign(tp=lambda own: own.tp.copy(data=np.full(own.tp.shape, 1e-4)))
    read = read_dataset(tmp_path, steady)
    assert_allclose(read["precipitation"] * DAY, 2.4)
    assert "the sum of one hour" in read.warnings[0]


def test_daily_era5_could_be_either_and_is_refused_until_its_units_are_stated(tmp_path):
    daily = era5(True, 2, 24)
    with pytest.raises(InputError, match=r"one hour, 'm h-1', or of a day, 'm d-1'.*forcing\.units\.tp"):
        read_dataset(tmp_path, daily)
    read = read_dataset(tmp_path, daily, units={"tp": "m d-1", "ssrd": "J m-2 d-1"})
    assert_allclose(read["precipitation"][1:] * 3600, by_day(RAIN)[:3])
    for name in ("tp", "ssrd"):
        daily[name].attrs["GRIB_iDirectionIncrementInDegrees"] = 0.1
    assert_allclose(read_dataset(tmp_path, daily)["precipitation"][:3] * 3600, by_day(RAIN)[:3])


@pytest.mark.parametrize("stated", [{}, {"variables": {"precipitation": "tp"}, "units": {"tp": "m"}}])
def test_monthly_era5_is_per_day(tmp_path, stated):
    months = pd.date_range("2001-01-01 06:00", periods=12, freq="MS")
    variables = {"tp": (0.002, "m"), "ssrd": (1e7, "J m**-2"), "t2m": (283.0, "K")}
    read = read_dataset(tmp_path, dataset(months, variables, time="valid_time"), **stated)
    assert read["precipitation"].sum() * DAY == pytest.approx(730)
    assert read["shortwave"].mean() == pytest.approx(1e7 / DAY)


@pytest.mark.parametrize("cells", [1, 2])
def test_cru_ts(tmp_path, cells):
    variables = {
        "tmp": (10.0, "degrees Celsius"),
        "pre": (62.0, "mm/month"),
        "cld": (60.0, "percentage"),
        "vap": (9.0, "hPa"),
    }
    middles = pd.date_range("2001-01-01", periods=12, freq="MS") + pd.to_timedelta((LENGTHS + 1) // 2, "D")
    read = read_dataset(tmp_path, dataset(middles, variables, cells, title="CRU TS4.07 Mean Temperature"))
    assert_allclose(np.add.reduceat(read["precipitation"], LENGTHS.cumsum() - LENGTHS) * DAY, 62)
    assert [read[key].mean() for key in ("air_temperature", "cloud")] == pytest.approx([283.15, 0.6])
    assert "source: CRU TS" in read.notes


FLUX, WATER = "W m-2", "kg m-2 s-1"
HOURLY = {
    "WFDE5": (
        {
            "Tair": (290.0, "K"),
            "Rainf": (RAIN / 4800, WATER),
            "Snowf": (RAIN / 14400, WATER),
            "SWdown": (SUN, FLUX),
        },
        "WATCH Forcing Data methodology applied to ERA5 data",
    ),
    "ISIMIP": (
        {"tasmin": (285.0, "K"), "tasmax": (295.0, "K"), "pr": (RAIN / 3600, WATER), "rsds": (SUN, FLUX)},
        "Bias-adjusted data for ISIMIP3a",
    ),
    "CF standard names, as PEcAn": (
        {
            "air_temperature": (290.0, "Kelvin"),
            "precipitation_flux": (RAIN / 3600, "kg/m2/s"),
            "surface_downwelling_photosynthetic_photon_flux_in_air": (SUN * 2.04e-6, "mol m-2 s-1"),
        },
        "",
    ),
}


@pytest.mark.parametrize("cells", [1, 2])
@pytest.mark.parametrize("source", HOURLY)
def test_hourly_files_without_bounds(tmp_path, source, cells):
    variables, title = HOURLY[source]
    read = read_dataset(tmp_path, dataset(HOURS, variables, cells, title=title))
    assert_allclose([read[key] for key in KEYS], [[290] * 4, by_day(RAIN) / 3600, by_day(SUN)])
    assert f"source: {source}" in read.notes


def test_a_stamp_that_is_truly_open_is_refused_and_an_end_stamp_is_seen(tmp_path):
    variables = HOURLY["CF standard names, as PEcAn"][0]
    ends = read_dataset(tmp_path, dataset(HOURS + pd.Timedelta("1h"), variables))
    assert_allclose(ends["precipitation"] * 3600, by_day(RAIN))
    with pytest.raises(InputError, match=r"forcing\.time_stamp"):
        read_dataset(tmp_path, dataset(HOURS + pd.Timedelta("7h"), variables))


@pytest.mark.parametrize("cells", [1, 2])
def test_packing_noise_is_clipped_and_a_real_negative_refused(tmp_path, cells):
    def read(least):
        rain = np.append(least, RAIN[1:] / 3600)
        return read_dataset(tmp_path, dataset(HOURS, HOURLY["ISIMIP"][0] | {"pr": (rain, WATER)}, cells))

    assert_allclose(read(-3e-10)["precipitation"] * 3600, by_day(RAIN))
    with pytest.raises(InputError, match="outside the valid"):
        read(-1e-4)


def test_ameriflux_base_takes_the_sensor_with_the_fewest_gaps(tmp_path):
    table = pd.DataFrame(
        {
            "TIMESTAMP_END": (HOURS + pd.Timedelta("1h")).strftime("%Y%m%d%H%M"),
            "TA_1_1_1": np.where(HOURS.day > 1, -9999, 30),
            "TA_1_2_1": 12.0,
            "TA_1_2_1_SD": 1.0,
            "P_1_1_1": RAIN,
            "PPFD_IN_PI_F": SUN * 2.04,
            "VPD_PI": -9999,
            "RH_1_1_1": 60,
        }
    )
    read = read_table(tmp_path, "# Site: XX-Xxx,,\n# Version: 1-1,,\n" + table.to_csv(index=False))
    assert_allclose([read[key] for key in KEYS], [[285.15] * 4, by_day(RAIN) / 3600, by_day(SUN)])
    assert_allclose(read["relative_humidity"], 0.6)
    assert "source: AmeriFlux BASE" in read.notes
    assert "columns not used: TA_1_1_1, TA_1_2_1_SD, VPD_PI" in read.notes


def daymet(years):
    rows = [
        f"{year}.0,{day}.0,43200.0,{day % 5},300.0,20.0,10.0,900.0" for year in years for day in range(1, 366)
    ]
    title = "Latitude: 30.5  Longitude: -90.25\nElevation: 12 meters\n\n"
    return title + "\n".join(
        ["year,yday,dayl (s),prcp (mm/day),srad (W/m^2),tmax (deg c),tmin (deg c),vp (Pa)", *rows]
    )


@pytest.mark.parametrize("stated", [{}, {"variables": {"shortwave": "srad"}}])
def test_daymet_has_years_of_365_days_and_light_by_daylight(tmp_path, stated):
    read = read_table(tmp_path, daymet([2003, 2004]), None, **stated)
    assert (read.point.latitude, read.point.longitude, read.point.elevation) == (30.5, -90.25, 12)
    assert_allclose([read[key] for key in KEYS], [[288.15] * 730, np.arange(1, 731) % 5 / DAY, [150] * 730])
    assert read.warnings == []


@pytest.mark.parametrize("dates", [{"YEAR": "%Y", "DOY": "%j"}, {"YEAR": "%Y", "MO": "%m", "DY": "%d"}])
@pytest.mark.parametrize(("units", "light"), [("MJ/m^2/day", 8.64), ("kW-hr/m^2/day", 2.4)])
def test_nasa_power_has_its_units_and_place_in_a_header(tmp_path, dates, units, light):
    header = f"""-BEGIN HEADER-
NASA/POWER made-up data
Location: Latitude  -2.5   Longitude -79.5
Elevation from MERRA-2: Average for 0.5 x 0.625 degree lat/lon region = 812.5 meters
T2M                 Temperature (at 2 m) (C)
PRECTOTCORR         Precipitation (mm/day)
ALLSKY_SFC_SW_DWN   Irradiance ({units})
-END HEADER-
"""
    columns = {name: DATES.strftime(layout) for name, layout in dates.items()}
    table = pd.DataFrame(columns | {"T2M": 20, "PRECTOTCORR": DATES.day, "ALLSKY_SFC_SW_DWN": light})
    read = read_table(tmp_path, header + table.to_csv(index=False), None)
    assert (read.point.latitude, read.point.longitude, read.point.elevation) == (-2.5, -79.5, 812.5)
    assert_allclose([read[key] for key in KEYS], [[293.15] * 365, DATES.day / DAY, [100] * 365])


def test_any_table_may_give_what_an_input_follows_from(tmp_path):
    table = pd.DataFrame(
        {"Year": 2001, "DOY": DATES.day_of_year, "Tmin_C": 5, "Tmax_C": 15, "rain [mm]": 2, "Q": 204}
        | {"dewpoint [degC]": 0, "u [m/s]": 6, "v [m/s]": -8}
    )
    read = read_table(tmp_path, table, variables={"ppfd": "Q"}, units={"Q": "umol m-2 s-1"})
    means = [read[key].mean() for key in (*KEYS, "vapour_pressure", "wind")]
    assert means == pytest.approx([283.15, 2 / DAY, 100, 611, 10], rel=1e-3)
    with pytest.raises(InputError, match="eastward_wind would not be used"):
        read_table(tmp_path, STATION.assign(gust=1), variables={"eastward_wind": "gust"})


def test_the_real_daymet_file():
    read = Read(reference("weather-files/daymet_single_pixel.csv"))
    assert read["precipitation"].mean() * 365 * DAY == pytest.approx(1474, abs=1)
    assert read["shortwave"].mean() == pytest.approx(171, abs=0.5)


def test_the_real_monthly_era5():
    hue = {"points": {"latitude": 16, "longitude": 107.5}}
    read = Read(
        reference("weather-files/era5_cds_monthly") / "*.nc", hue, {"years": 1}, constant={"cloud": 0.6}
    )
    with xr.open_dataset(
        reference("weather-files/era5_cds_monthly/data_stream-moda_stepType-avgad.nc")
    ) as file:
        daily = 1000 * file["tp"].sel(latitude=16, longitude=107.5).values[:12]
    assert daily.mean() * 365 == pytest.approx(2720, abs=1)
    assert read["precipitation"].sum() * DAY == pytest.approx(daily @ LENGTHS)


def test_the_real_packed_reanalysis():
    montreal = {"points": {"latitude": 45.5, "longitude": -73.4}}
    read = Read(reference("weather-files/era5_daily_cancities_1990-1993.nc"), montreal)
    assert read["precipitation"].sum() * DAY / 4 == pytest.approx(1159, abs=1)


def test_the_real_camels_and_power_files():
    path = reference("catchments/01022500_lump_cida_forcing_leap.txt")
    daylight, rain, light = np.loadtxt(path, skiprows=4, usecols=(4, 5, 6)).T
    read = Read(path)
    assert (read.point.latitude, read.point.elevation) == (44.82, 133)
    assert_allclose([read["precipitation"] * DAY, read["shortwave"]], [rain, light * daylight / DAY])
    assert Read(reference("weather-files/nasa_power_daily.csv"))["shortwave"][0] == pytest.approx(
        13.02e6 / DAY
    )


def test_no_sound_real_file_raises_a_false_alarm():
    sites = pd.read_csv(reference("tower-network/sites.csv"))
    latitudes = {f"tower-network/{row.site}_weather.csv.gz": row.latitude for row in sites.itertuples()}
    latitudes |= {
        f"forests/forcing_{name}_daily.csv.gz": at for name, at in (("FIN", 62), ("BIA", 53), ("BCI", 9))
    }
    latitudes |= {"half-hourly/US-Me2.csv.gz": 44.5}
    for name, latitude in latitudes.items():
        assert Read(reference(name), {"points": {"latitude": latitude, "longitude": 0}}).warnings == [], name
    for name in (
        "weather-files/era5_daily_cancities_1990-1993.nc",
        "towers/DK-Fou_2005-2005_FLUXNET2015_Met.nc",
    ):
        assert Read(reference(name)).warnings == [], name
