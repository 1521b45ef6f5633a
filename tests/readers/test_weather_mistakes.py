"""Weather that is not what it claims to be is never taken in silence."""

import numpy as np
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from bmi_dgvm import InputError
from bmi_dgvm.readers.weather.missing_codes import missing_codes
from bmi_dgvm.readers.weather.quantities import QUANTITIES
from dgvm_engine.atmosphere.means import sun_above_the_air
from tests.readers.weather_support import DATES, STATION, dataset, read_dataset, read_table
from tests.support import DAY

T, P, SW = STATION.columns[1:4]


def test_the_sun_above_the_air_is_that_of_fao_56():
    """Its example 8: 32.2 MJ m-2 on 3 September at 20° S, with a solar constant of 1,367 W m-2."""
    flux = sun_above_the_air(np.array([-20.0]), np.array([246 / 365]))
    assert flux * DAY / 1e6 == pytest.approx(32.2, abs=0.05)


@pytest.mark.parametrize("form", ["table", "grid"])
@pytest.mark.parametrize(
    ("column", "change", "words"),
    [
        (T, lambda values: values, None),
        (SW, lambda values: values * 0.0864, "MJ m-2 d-1"),
        (SW, lambda values: values * 0.024, "kW h m-2 d-1"),
        (SW, lambda values: values * 2.04, "daylight alone, or a flux of photons"),
        (SW, lambda values: np.roll(values, 182), "latitude's sign"),
        (T, lambda values: values * 1.8 + 32, "degF"),
        (T, lambda values: values * 0.9 + 30, "more than any place has at that latitude"),
        (P, lambda values: values / 1000, "metres"),
        (P, lambda values: values * 30, "longer period"),
    ],
)
def test_wrong_units_are_named(tmp_path, form, column, change, words):
    table = STATION.assign(**{column: change(STATION[column])})
    if form == "table":
        read = read_table(tmp_path, table)
    else:
        names = {
            "tas": (T, "degC"),
            "pr": (P, "mm"),
            "rsds": (SW, "W m-2"),
            "hurs": (STATION.columns[4], "%"),
        }
        variables = {name: (table[own].to_numpy(float), units) for name, (own, units) in names.items()}
        read = read_dataset(tmp_path, dataset(DATES, variables))
    assert [words in warning for warning in read.warnings] == ([True] if words else [])


def test_a_value_out_of_range_names_the_units_that_would_suit(tmp_path):
    with pytest.raises(InputError, match="its mean suggests K"):
        read_table(tmp_path, STATION.assign(**{T: STATION[T] + 273.15}))
    with pytest.raises(InputError, match="its mean suggests hPa"):
        read_table(tmp_path, STATION.assign(**{"air_pressure [Pa]": 1000}))


@pytest.mark.parametrize(
    ("column", "key", "code", "days"),
    [
        (T, "air_temperature", -99.9, 1),
        (T, "air_temperature", 99.9, 2),
        (P, "precipitation", 999.9, 1),
        (P, "precipitation", -9.9, 1),
        (P, "precipitation", 888.8, 3),
        (SW, "shortwave", 9999, 1),
    ],
)
def test_a_code_for_missing_values_is_a_gap(tmp_path, column, key, code, days):
    coded, blank = STATION.copy(), STATION.copy()
    coded.loc[100 : 99 + days, column], blank.loc[100 : 99 + days, column] = code, np.nan
    read = read_table(tmp_path, coded)
    assert f"{code:g} in {key} is taken for a missing value ({days} in all)" in read.warnings
    assert_allclose(read[key], read_table(tmp_path, blank)[key])


@pytest.mark.parametrize(
    ("column", "value"), [(T, -9.9), (P, 99.9), (P, 250.0), ("relative_humidity [%]", 99)]
)
def test_an_unusual_day_is_no_code(tmp_path, column, value):
    table = STATION.copy()
    table.loc[20, column] = value
    assert read_table(tmp_path, table).warnings == []


@given(st.integers(0, 2**32), st.sampled_from([(0, 5, 0), (10, 12, 1), (-20, 15, 1)]))
def test_ordinary_series_have_no_codes(seed, shape):
    random, (mean, spread, is_normal) = np.random.default_rng(seed), shape
    values = random.normal(mean, spread, 3000) if is_normal else random.gamma(0.3, 4 * spread, 3000)
    variable = QUANTITIES["air_temperature" if is_normal else "precipitation"]
    assert missing_codes(values.round(1), variable) == []


def test_units_that_the_header_and_the_config_give_differently_are_reported(tmp_path):
    read = read_table(tmp_path, STATION.assign(**{T: STATION[T] + 273.15}), units={"air_temperature": "K"})
    assert read.warnings == [
        "the file gives air_temperature in degC and the config in K. The config's are taken"
    ]
    assert_allclose(read["air_temperature"], STATION[T] + 273.15)
    assert (
        read_table(tmp_path, STATION, units={"air_temperature": "°C", "precipitation": "mm/day"}).warnings
        == []
    )


def test_a_run_far_from_its_weather(tmp_path):
    def at(latitude, longitude, **forcing):
        text = "Station at latitude 49.01 N, longitude 8.40 E, elevation 115 m\n" + STATION.to_csv(
            index=False
        )
        return read_table(
            tmp_path, text, {"points": {"latitude": latitude, "longitude": longitude}}, **forcing
        )

    assert (at(49, 8.4).warnings, at(49, 8.4).point.elevation) == ([], 115)
    assert "0.99° away" in at(50, 8.4).warnings[0]
    with pytest.raises(
        InputError, match=r"latitude 49\.01, longitude 8\.4.*latitude 8\.4, longitude 49.*swapped"
    ):
        at(8.4, 49)
    with pytest.raises(InputError, match=r"longitude -8\.4"):
        at(49, -8.4)
    assert at(49, -8.4, max_distance=20).warnings == []


def test_one_message_lists_all_that_is_lacking_with_a_config_that_mends_it(tmp_path):
    table = STATION.set_axis(["Tag", "air_temperature", "Regen", "Licht", "Feuchte"], axis=1)
    with pytest.raises(InputError) as raised:
        read_table(tmp_path, table, None)
    message, _, fragment = str(raised.value).partition("in capitals:\n")
    for words in (
        "no column of dates",
        "no position",
        "no precipitation",
        "no shortwave",
        "air_temperature: it has no units",
    ):
        assert words in message
    assert "Tag, air_temperature, Regen, Licht, Feuchte" in message
    for blank, value in (
        *(("time_column: NAME", "time_column: Tag"), ("LATITUDE", "49"), ("LONGITUDE", "8")),
        *(("NAME_OF_PRECIPITATION", "Regen"), ("NAME_OF_SHORTWAVE", "Licht"), ("UNITS  # such as", "")),
        *(("precipitation: NAME", "precipitation: Regen"), ("shortwave: NAME", "shortwave: Licht")),
    ):
        fragment = fragment.replace(blank, value)
    config = yaml.safe_load(fragment)
    assert_allclose(
        read_table(tmp_path, table, config["grid"], **config["forcing"])["shortwave"], STATION[SW]
    )


@pytest.mark.parametrize("column", ["wind_speed", "wind_sped [m/s]"])
def test_a_column_that_looks_like_an_input_and_cannot_be_used_is_warned_of(tmp_path, column):
    read = read_table(tmp_path, STATION.assign(**{column: 3}))
    assert [column.split()[0] in warning for warning in read.warnings] == [True]
    assert "wind: the default" in read.notes


def test_dates_without_leap_days_and_hours_that_run_to_24(tmp_path):
    leap = STATION.assign(date=[f"2004{day:-%m-%d}" for day in DATES])
    read = read_table(tmp_path, leap)
    assert (read.warnings, read["shortwave"].size) == ([], 366)
    halves = STATION.loc[STATION.index.repeat(2)]
    halves = halves.assign(date=halves["date"].dt.strftime("%Y-%m-%d") + np.tile([" 12:00", " 24:00"], 365))
    assert_allclose(read_table(tmp_path, halves)["precipitation"] * DAY, 2 * STATION[P])
