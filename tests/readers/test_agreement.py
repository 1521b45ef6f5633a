"""No relative of an input is passed over, and inputs must agree with each other and with the place."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import bmi_dgvm
from bmi_dgvm import InputError
from bmi_dgvm.readers.weather.plausibility import running_total
from tests.readers.weather_support import DATES, HERE, STATION, Read, dataset, read_dataset, read_table
from tests.support import DAY, write_netcdf

T, P, SW, RH = STATION.columns[1:]
RAIN_AND_LIGHT = {"pr": (2.0, "mm"), "rsds": (STATION[SW].to_numpy(), "W m-2")}


@pytest.mark.parametrize("name", ["snow [mm]", "Snow_water [mm]", "solid_precip [mm]"])
def test_snow_beside_rain_is_named_with_the_remedy(tmp_path, name):
    table = STATION.rename(columns={P: "rain [mm]"}).assign(**{name: 1.0})
    (warning,), snow = read_table(tmp_path, table).warnings, name.split()[0]
    assert (warning.startswith(f"{snow} is not used"), warning.endswith(f"[rain, {snow}]")) == (True, True)
    summed = read_table(tmp_path, table, variables={"precipitation": ["rain", snow]})
    assert_allclose(summed["precipitation"] * DAY, STATION[P] + 1)
    assert read_table(tmp_path, STATION.assign(**{name: 1.0})).warnings == []  # beside all precipitation


def test_centimetres_of_snow_are_a_depth(tmp_path):
    table = STATION.rename(columns={P: "rainfall [mm]"}).assign(**{"snowfall [cm]": 1.4})
    read = read_table(tmp_path, table)
    assert_allclose(read["precipitation"] * DAY, STATION[P] + 2)
    assert "depth of snow" in read.warnings[0]


def test_a_column_of_co2_is_used_or_warned_of(tmp_path):
    table = STATION.assign(**{"CO2 [ppm]": 550.0})
    assert_allclose(read_table(tmp_path, table)["co2"], 550)
    assert_allclose(read_table(tmp_path, table, co2={2001: 370})["co2"].mean(), 370)
    published = {"scheme": "red", "parameter_set": "calibrated", "grid": HERE, "forcing": {"data": table}}
    assert ["CO2 is not used" in note.text for note in bmi_dgvm.check(published).warnings] == [True]
    grid = dataset(DATES, RAIN_AND_LIGHT | {"tas": (283.0, "K"), "co2": (550.0, "ppm")})
    assert any("co2 is not used" in text for text in read_dataset(tmp_path, grid).warnings)


@pytest.mark.parametrize(
    "names", [("tasmin", "tasmax"), ("tmmn_min", "air_temperature_max"), ("t_mn", "t_mx")]
)
def test_an_extreme_is_never_the_mean(tmp_path, names):
    label = {"standard_name": "air_temperature"}
    extremes = {name: (value, "degC", label) for name, value in zip(names, (5.0, 15.0), strict=True)}
    assert_allclose(
        read_dataset(tmp_path, dataset(DATES, RAIN_AND_LIGHT | extremes))["air_temperature"], 283.15
    )
    with pytest.raises(InputError, match="no air_temperature, nor both its extremes"):
        read_dataset(tmp_path, dataset(DATES, RAIN_AND_LIGHT | {names[1]: extremes[names[1]]}))


@pytest.mark.parametrize(("gap", "warmth"), [(5, 18), (15, 16)])
def test_the_top_sensor_wins_unless_its_gaps_are_long(tmp_path, gap, warmth):
    table = pd.DataFrame(
        {"TIMESTAMP": DATES[150:190].strftime("%Y%m%d"), "P": 2.0, "SW_IN": 250.0, "RH": 60.0}
    )
    table = table.assign(
        TA_1_2_1=16.0, TA_1_1_1=np.where((table.index >= 9) & (table.index < 9 + gap), -9999, 18)
    )
    read = read_table(tmp_path, table)
    assert_allclose(read["air_temperature"], 273.15 + warmth)
    assert any("TA_1_1_1 is not used" in text for text in read.warnings) == (gap > 10)


def test_a_gap_outside_the_years_does_not_count(tmp_path):
    later = STATION.assign(date=DATES + pd.DateOffset(years=1), **{RH: np.nan})
    table = pd.concat([STATION.assign(**{RH: 90}), later]).rename(columns={RH: "rh [%]"})
    assert_allclose(read_table(tmp_path, table, years=[2001, 2001])["relative_humidity"], 0.9)


@pytest.mark.parametrize("is_grid", [False, True])
@pytest.mark.parametrize(
    ("name", "values", "units", "words"),
    [
        ("air_pressure", 775.0, "hPa", None),
        ("air_pressure", 1014.0, "hPa", "standard atmosphere has 775 hPa at 2,200 m"),
        ("vapour_pressure", 9.0, "hPa", None),
        ("vapour_pressure", 0.9, "hPa", "mean relative humidity of 7%"),
        ("vapour_pressure", 9.0, "kPa", "mean relative humidity of 6"),
        ("vapour_deficit", 4.0, "kPa", "mean relative humidity of -"),
        ("precipitation", 2.0 * DATES.day.to_numpy(), "mm", "running total"),
    ],
)
def test_inputs_that_disagree(tmp_path, is_grid, name, values, units, words):
    given = {"air_temperature": (STATION[T].to_numpy(), "degC"), "precipitation": (2.0, "mm")}
    given |= {"shortwave": RAIN_AND_LIGHT["rsds"], "relative_humidity": (60.0, "%"), name: (values, units)}
    if is_grid:
        read = read_dataset(tmp_path, dataset(DATES, given), {"elevation": 2200}, elevation=2200)
    else:
        table = pd.DataFrame({"date": DATES} | {f"{key} [{own[1]}]": own[0] for key, own in given.items()})
        read = read_table(tmp_path, table, {"points": [HERE["points"][0] | {"elevation": 2200}]})
    assert [words in warning for warning in read.warnings] == ([True] if words else [])


@given(st.integers(0, 2**32), st.floats(0.1, 1), st.sampled_from([1, 3, 24]), st.sampled_from([10, 30, 365]))
def test_rain_is_told_from_its_running_total(seed, wet_share, repeats, period):
    random = np.random.default_rng(seed)
    rain = (random.gamma(0.7, 6, 1095) * (random.random(1095) < wet_share)).round(1)
    assert running_total(rain.repeat(repeats)[:, None]) is None
    if wet_share * period > 8:
        assert running_total(
            rain[: 1095 // period * period].reshape(-1, period).cumsum(axis=1).reshape(-1, 1)
        )


def test_one_cell_of_zero_kelvin_is_named(tmp_path):
    data = dataset(DATES, RAIN_AND_LIGHT | {"tas": (283.0, "K")}, cells=3).copy(deep=True)
    data["tas"][:, 2] = 0
    with pytest.raises(InputError, match=r"latitude 49\.2, longitude 8.*missing value"):
        read_dataset(tmp_path, data)


def test_a_coast_with_no_rain_takes_its_neighbours(tmp_path):
    data = dataset(DATES, RAIN_AND_LIGHT | {"tas": (283.0, "K")}, cells=3).copy(deep=True)
    data["pr"][:, 0], data["pr"][:, 1] = np.nan, 3.0
    assert read_dataset(tmp_path, data).case.grid.land.tolist() == [1, 2]
    assert_allclose(read_dataset(tmp_path, data, HERE)["precipitation"] * DAY, 3)


def test_a_file_from_elsewhere_is_named(tmp_path):
    dataset(DATES, {"tas": (283.0, "K"), "pr": (2.0, "mm")}).to_netcdf(tmp_path / "a.nc")
    dataset(DATES, {"rsds": (150.0, "W m-2")}).assign_coords(longitude=[14.0]).to_netcdf(tmp_path / "b.nc")
    with pytest.raises(InputError, match=r"rsds.*longitude 14\. It is on another grid than .*tas"):
        Read(str(tmp_path / "*.nc"))


def test_open_meteo_with_its_place_in_a_heading(tmp_path):
    table = pd.DataFrame({"time": DATES, "temperature_2m_mean (°C)": 1.0, "precipitation_sum (mm)": 2.0})
    table["shortwave_radiation_sum (MJ/m²)"] = STATION[SW] * 0.0864
    text = "latitude,longitude,elevation,utc_offset_seconds\n49.0,8.0,2000.0,0\n\n" + table.to_csv(
        index=False
    )
    read = read_table(tmp_path, text, None)
    assert (read.point.latitude, read.point.elevation) == (49, 2000)
    assert_allclose([read["shortwave"], read["precipitation"] * DAY], [STATION[SW], np.full(365, 2)])
    with pytest.raises(InputError, match="but the run is at latitude 35"):
        read_table(tmp_path, text, {"points": {"latitude": 35, "longitude": 139}})


@pytest.mark.parametrize("units", ["h", "h d-1"])
def test_hours_of_sunshine_are_over_the_length_of_the_day(tmp_path, units):
    """FAO-56's example 9: 11.7 hours on 3 September at 20° S."""
    table = STATION.drop(columns=SW).assign(**{f"sunshine [{units}]": 5.85})
    read = read_table(tmp_path, table, {"points": {"latitude": -20, "longitude": 0}})
    assert read["sunshine"][245] == pytest.approx(0.5, abs=0.003)


def test_a_stations_own_text(tmp_path):
    rows = [f"   2001  {month:2}   14.0     6.0     ---    60.0*  100.0#" for month in range(1, 13)]
    head = [
        "   yyyy  mm   tmax    tmin      af    rain     sun",
        14 * " " + "degC    degC    days      mm   hours",
    ]
    text = "\n".join([*head, *rows]) + "  Provisional\n"
    read = read_table(tmp_path, text, variables={"sunshine": "sun"})
    assert (read["precipitation"].sum() * DAY, read["air_temperature"].mean()) == pytest.approx((720, 283.15))
    legend = "day = the date, as year, month\nTG = mean, of a day\nQ = light\n" + STATION.to_csv(index=False)
    assert_allclose(read_table(tmp_path, legend)["shortwave"], STATION[SW])


def test_thousands_beside_decimal_commas(tmp_path):
    table = STATION.assign(**{"air_pressure [hPa]": "1.013"}).to_csv(index=False, sep=";", decimal=",")
    with pytest.raises(InputError, match=r"the point of '1\.013'.*could mark decimals or thousands"):
        read_table(tmp_path, table)


def test_cru_jra(tmp_path):
    hours = pd.date_range("1901-01-01", periods=80, freq="6h")
    fields = {"tmp": (280.0, "Degrees Kelvin"), "pre": (0.6, "mm/6h"), "dswrf": (50.0 * 21600, "J/m2")}
    fields |= {"spfh": (0.004, "kg/kg"), "pres": (98e3, "Pa"), "ugrd": (3.0, "m/s"), "vgrd": (4.0, "m/s")}
    read = read_dataset(tmp_path, dataset(hours, fields | {"dlwrf": (300.0, "W/m2")}))
    keys = "precipitation", "shortwave", "specific_humidity", "air_pressure", "wind", "longwave"
    assert_allclose([read[key].mean() for key in keys], [2.4 / DAY, 50, 0.004, 98e3, 5, 300])


def era5(times, spacing, light, **more):
    said = {"GRIB_iDirectionIncrementInDegrees": spacing} | more
    fields = {"t2m": (290.0, "K", said), "tp": (2e-4, "m", said), "ssrd": (light, "J m**-2", said)}
    return dataset(times, fields, 1, "valid_time")


def test_era5s_other_layouts(tmp_path):
    rising = np.tile([1.9e6, 0, 0, 3e5], 20)  # noon is at 00 UTC
    sampled = read_dataset(tmp_path, era5(pd.date_range("2001", periods=80, freq="6h"), "0.25", rising))
    assert_allclose(
        [sampled["precipitation"] * DAY, sampled["shortwave"]], [[4.8] * 20, [2.2e6 / 14400] * 20]
    )
    with pytest.raises(InputError, match="daily means of ERA5-Land's running sums"):
        read_dataset(tmp_path, era5(DATES, "0.1", 9e6, cell_methods="valid_time: mean"))
    assert any("about half" in text for text in read_dataset(tmp_path, era5(DATES, "0.1", 9e6)).warnings)
    monthly = era5(20220001 + 100 * np.arange(1, 13), "0.25", 9e6).rename(valid_time="date")
    read = read_dataset(tmp_path, monthly)
    assert (read.case.config.time.start, read["precipitation"].sum() * DAY) == (
        "2022-01-01",
        pytest.approx(73),
    )


def test_pecans_year_is_in_the_files_name(tmp_path):
    data = dataset(DAY * np.arange(1, 366), RAIN_AND_LIGHT | {"air_temperature": (283.0, "K")}, 1)
    data["time"].attrs["units"] = "sec"
    data.to_netcdf(tmp_path / "MACA.rcp85.2006.nc")
    read = Read(tmp_path / "MACA.rcp85.2006.nc")
    assert read.case.config.time.start == "2006-01-01"
    assert_allclose(read["shortwave"], STATION[SW])


def test_co2_by_month_and_in_netcdf(tmp_path):
    months = pd.DataFrame({"year": 2001, "month": range(1, 13), "average": 372 + np.tile([-3, 3], 6)})
    months.to_csv(tmp_path / "co2.csv", index=False)
    series = xr.Dataset({"co2": ("time", [370.0, 372.0], {"units": "ppm"})})
    series.assign_coords(time=pd.to_datetime(["2000-07-01", "2001-07-01"])).to_netcdf(tmp_path / "co2.nc")
    for name in ("co2.csv", "co2.nc"):
        assert_allclose(read_table(tmp_path, STATION, co2=tmp_path / name)["co2"].mean(), 372)
    months.assign(average=[-99.99, *[372] * 11]).to_csv(tmp_path / "co2.csv", index=False)
    with pytest.raises(InputError, match=r"-99\.99 in 2001 is outside"):
        read_table(tmp_path, STATION, co2=tmp_path / "co2.csv")


def test_a_classic_file_that_lost_less_than_its_header(tmp_path):
    data = dataset(DATES, RAIN_AND_LIGHT | {"tas": (283.0, "K")}, history="merged " * 500)
    data.to_netcdf(tmp_path / "w.nc", format="NETCDF3_CLASSIC")
    assert_allclose(Read(tmp_path / "w.nc")["precipitation"] * DAY, 2)
    (tmp_path / "w.nc").write_bytes((tmp_path / "w.nc").read_bytes()[:-8])
    with pytest.raises(InputError, match="is truncated"):
        Read(tmp_path / "w.nc")


def test_clms_history(tmp_path):
    since, plane = {"units": "days since 2000-01-01", "calendar": "360_day"}, ("lat", "lon")
    variables = {
        "time": (["time"], [30.0, 60.0], since | {"bounds": "time_bounds"}),
        "time_bounds": (["time", "hist_interval"], [[0.0, 30.0], [30.0, 60.0]], {}),
        "NPP": (["time", *plane], np.full((2, 2, 2), 2e-5), {"units": "gC/m^2/s"}),
        "landfrac": (plane, np.full((2, 2), 0.5), {}),
    }
    variables |= {axis: ([axis], [-0.5, 0.5], {}) for axis in plane}
    config = {
        "pfts": ["bdt"],
        "forcing": {"path": write_netcdf(tmp_path / "h0.nc", variables), "litter_share": 0.3},
    }
    said = bmi_dgvm.check(config).as_text()
    assert all(words in said for words in ("mean NPP: all 0.622", "24,727 km²", "means over the land"))
