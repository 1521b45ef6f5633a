"""Weather in the forms that people have it."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from bmi_dgvm import InputError
from tests.stands import out
from tests.support import DAY, reference, write_netcdf

DATES = pd.date_range("2003-01-01", "2004-12-31")
RANDOM = np.random.default_rng(0)
DAILY = pd.DataFrame(
    {
        "TIMESTAMP": DATES.strftime("%Y%m%d"),
        "TA_F": RANDOM.uniform(5, 25, 731).round(2),
        "P_F": RANDOM.uniform(0, 6, 731).round(2),
        "SW_IN_F": RANDOM.uniform(50, 250, 731).round(1),
        "VPD_F": RANDOM.uniform(1, 7, 731).round(2),
    }
)
EXPECTED = np.array([DAILY.TA_F + 273.15, DAILY.P_F / DAY, DAILY.SW_IN_F, DAILY.VPD_F * 100])
KEYS = ("air_temperature", "precipitation", "shortwave", "vapour_deficit")
MAPPED = {
    "variables": dict(zip(KEYS, ("T", "Rain", "Sun", "Dry"), strict=True)),
    "units": {"T": "degC", "Rain": "mm", "Sun": "W/m2", "Dry": "hPa"},
}
PLAIN = DAILY.set_axis(["Date", "T", "Rain", "Sun", "Dry"], axis=1).assign(Date=DATES)


@pytest.fixture
def drive(start, tmp_path):
    def started(text=None, encoding="utf-8", grid=None, time=None, **forcing):
        if text is not None:
            text = text if isinstance(text, str) else text.to_csv(index=False)
            (tmp_path / "w.csv").write_bytes(text.encode(encoding))
        grid = {"points": [{"latitude": 20, "longitude": 0}]} if grid is None else grid
        return start(scheme="seib", pfts=["teh"], grid=grid, time=time, forcing={"path": "w.csv"} | forcing)

    return started


def days(model, count=70, keys=KEYS):
    seen = []
    for _ in range(count):
        model.update()
        seen.append([out(model, key) for key in keys])
    return np.moveaxis(np.array(seen), 0, 1).squeeze()


@pytest.mark.parametrize("suffix", ["_F", "_ERA", "_F_MDS"])
def test_fluxnet_columns(drive, suffix):
    model = drive(DAILY.rename(columns=lambda name: name.replace("_F", suffix).replace("P_F_MDS", "P")))
    assert (model.get_end_time(), model.get_time_step()) == (731, 1)
    assert_allclose(days(model), EXPECTED[:, :70])


SUMMER_IN_JUNE = DAILY.assign(SW_IN_F=150 - 100 * np.cos(2 * np.pi * DATES.day_of_year / 365))


@pytest.mark.parametrize(
    ("latitude", "units", "topics"),
    [
        (50, {}, []),
        (-50, {}, ["shortwave"]),
        (-10, {"P_F": "mm h-1"}, ["precipitation"]),
        (50, {"VPD_F": "Pa"}, ["vapour_deficit"]),
    ],
)
def test_a_record_that_no_place_has_is_a_warning(drive, latitude, units, topics):
    model = drive(SUMMER_IN_JUNE, grid={"points": [{"latitude": latitude, "longitude": 0}]}, units=units)
    assert [note.topic for note in model._run.model.case.notes if note.is_warning] == topics


def test_half_hours_are_averaged_and_their_rain_summed(drive):
    table = DAILY[:70].loc[lambda own: own.index.repeat(48)].drop(columns="TIMESTAMP").reset_index(drop=True)
    table["TIMESTAMP_START"] = pd.date_range("2003-01-01", periods=70 * 48, freq="30min").strftime(
        "%Y%m%d%H%M"
    )
    table["P_F"] /= 48
    table["SW_IN_F"] *= np.tile(np.repeat([0, 2, 2, 0], 12), 70)
    assert_allclose(days(drive(table)), EXPECTED[:, :70])


@pytest.mark.parametrize(
    ("text", "encoding", "forcing"),
    [
        (PLAIN.to_csv(index=False), "utf-8-sig", {}),
        (
            "Hyytiälä\r\n\r\n" + PLAIN.to_csv(index=False, sep=";", decimal=",", date_format="%d.%m.%Y"),
            "cp1252",
            {},
        ),
        (PLAIN[::-1].to_csv(index=False, sep="\t", date_format="%m/%d/%Y").upper(), "utf-16", {}),
        (PLAIN.to_csv(index=False).replace("Dry\n", "Dry\n,°C,mm,W m-2,hPa\n"), "utf-8", {"units": {}}),
        (
            PLAIN.to_csv(index=False).replace(
                "T,Rain,Sun,Dry", "T (degC),Rain [mm/day],Sun [W/m2],Dry [hPa]"
            ),
            "utf-8",
            {"units": {}},
        ),
        (
            PLAIN.assign(Y=DATES.year, M=DATES.month, D=DATES.day)
            .drop(columns="Date")
            .to_csv(index=False, sep=" "),
            "utf-8",
            {"time_column": ["Y", "M", "D"]},
        ),
    ],
    ids=["bom", "european", "american", "units row", "units in header", "split dates"],
)
def test_plain_tables_with_a_column_map(drive, text, encoding, forcing):
    assert_allclose(days(drive(text, encoding, **MAPPED | forcing)), EXPECTED[:, :70])


def test_every_kind_of_humidity_gives_the_same_day(drive):
    saturated = 610.78 * 10 ** (7.5 * DAILY.TA_F / (237.3 + DAILY.TA_F))
    vapour = saturated - DAILY.VPD_F * 100
    kinds = {
        "VPD_F": DAILY.VPD_F,
        "RH": 100 * vapour / saturated,
        "vapour_pressure [kPa]": vapour / 1000,
        "specific_humidity [g/kg]": 622 * vapour / (101325 - 0.378 * vapour),
    }
    results = []
    for name, values in kinds.items():
        model = drive(DAILY.drop(columns="VPD_F").assign(**{name: values}))
        model.update_until(40)  # later, the day-to-day swings of growth would magnify rounding
        results.append(out(model, "transpiration"))
    assert results[0] > 0
    assert_allclose(results, [results[0]] * 4, rtol=1e-9)


def test_short_gaps_are_filled_and_reported(drive, caplog):
    table = DAILY.copy()
    table.loc[10:12, "TA_F"] = -9999
    seen = days(drive(table.drop(index=20)))
    assert_allclose(seen[0, 9:14], np.linspace(*EXPECTED[0, [9, 13]], 5))
    assert seen[1, 20] == pytest.approx(np.delete(EXPECTED[1], 20).mean())
    assert "4 missing values were filled by interpolation, the first at 2003-01-11" in caplog.text


def test_an_empty_year_at_the_end_is_dropped_and_a_long_gap_refused(drive, caplog):
    table = DAILY.copy()
    table.loc[365:, "SW_IN_F"] = -9999
    assert drive(table).get_end_time() == 365
    assert "dropped for want of weather: 2004" in caplog.text
    table.loc[31:58, "P_F"] = np.nan
    with pytest.raises(
        InputError, match=r"w\.csv: precipitation is missing from 2003-02-01 until 2003-03-01"
    ):
        drive(table)
    assert drive(table, longest_gap="1 month").get_end_time() == 365


@pytest.mark.parametrize(
    ("table", "setup", "message"),
    [
        (DAILY.drop(columns="SW_IN_F"), {}, "no shortwave or cloud"),
        (DAILY.assign(TA_F=DAILY.TA_F + 273.15), {}, r"outside the valid.*forcing\.units\.TA_F"),
        (DAILY.assign(P_F="wet"), {}, "line 2: P_F is 'wet'"),
        (pd.concat([DAILY, DAILY[5:6].assign(P_F=77)]), {}, "two rows for 2003-01-06"),
        (DAILY, {"grid": {}}, "has no position"),
        (DAILY, {"years": [1990, 2003]}, "has the years 2003 to 2004"),
        (PLAIN, {"variables": MAPPED["variables"]}, "T: it has no units"),
        (PLAIN[:9].to_csv(index=False, date_format="%d/%m/%Y"), MAPPED, "day or the month first"),
        (DAILY.to_csv(index=False)[:-12], {}, "line 732 has"),
        ("no,table\n1,2", {}, "has no header"),
    ],
)
def test_tables_that_are_refused(drive, table, setup, message):
    with pytest.raises(InputError, match=message):
        drive(table, **setup)


def cf_grid(values, bounds, names, units):
    time = {"units": "days since 2003-01-01", "calendar": "noleap", "bounds": "time_bnds"}
    axes = {"lat": (("lat",), [10.0, 20.0], {}), "lon": (("lon",), [0.0], {})}
    axes |= {
        "time": (("time",), bounds[:-1] + 0.5, time),
        "time_bnds": (("time", "nv"), np.c_[bounds[:-1], bounds[1:]], {}),
    }
    return axes | {
        name: (("time", "lat", "lon"), series[:, None, None] * np.array([[1], [1.01]]), {"units": own})
        for name, series, own in zip(names, values, units, strict=True)
    }


def test_cf_files_on_a_grid(drive, tmp_path):
    variables = cf_grid(
        EXPECTED[:3] * [[1], [DAY], [1]], np.arange(732.0), ("t", "pr", "rsds"), ("K", "mm/day", "W m-2")
    )
    variables["t"][2]["standard_name"] = "air_temperature"
    write_netcdf(tmp_path / "w.nc", variables)
    assert_allclose(days(drive(path="w.nc", grid={}), keys=KEYS[:3]), EXPECTED[:3, :70, None] * [1, 1.01])
    variables["t"][2]["cell_methods"] = "time: maximum"
    write_netcdf(tmp_path / "w.nc", variables)
    with pytest.raises(InputError, match="has no air_temperature"):
        drive(path="w.nc", grid={})


def test_generated_days_keep_each_months_mean_and_differ_by_place_and_year(drive, tmp_path):
    lengths = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
    edges, months = (
        np.append(0.0, lengths.cumsum()),
        np.array([EXPECTED[0, :12], 30 * DAILY.P_F[:12], EXPECTED[2, :12]]),
    )
    write_netcdf(tmp_path / "w.nc", cf_grid(months, edges, ("tas", "pr", "rsds"), ("K", "mm", "W m-2")))
    seen = days(drive(path="w.nc", grid={}, cycle=True, time={"years": 2}), 730, KEYS[:3])
    for year in (seen[:, :365, 0], seen[:, 365:, 0]):
        sums = np.add.reduceat(year, edges[:-1].astype(int), axis=1)
        assert_allclose(sums / [lengths, np.full(12, 1 / DAY), lengths], months)
    wet = seen[1] > 0
    assert 0.2 < wet.mean() < 0.6
    assert (wet[:365, 0] != wet[365:, 0]).any()
    assert (wet[:, 0] != wet[:, 1]).any()
    assert seen[2, wet].mean() < seen[2, ~wet].mean()


def test_co2_from_a_table(drive, tmp_path):
    (tmp_path / "co2.csv").write_text("# made up\nyear,mean,unc\n2000,370,0.1\n2005,380,0.1\n")
    assert_allclose(days(drive(DAILY, co2="co2.csv"), 366, ["co2"])[[0, 364, 365]], [376, 376, 378])


def test_the_real_alma_file_gives_its_own_place(drive):
    model = drive(path=reference("towers/DK-Fou_2005-2005_FLUXNET2015_Met.nc"), grid={})
    assert model.get_end_time() == 365
    assert model.get_grid_y(0, np.empty(4)).mean() == pytest.approx(56.484, abs=1e-3)
    model.update_until(365)
    assert 100 < out(model, "evapotranspiration") * 365 * DAY < 600


def test_the_real_icos_file_loses_its_empty_last_year(drive, caplog):
    model = drive(path=reference("towers") / "FLX_FI-Hyy_*_DD_*.csv")
    assert model.get_end_time() == (pd.Timestamp("2020") - pd.Timestamp("1989")).days
    assert "dropped for want of weather: 2020" in caplog.text


def test_the_real_climatology_needs_its_scale_stated(drive):
    setup = {
        "path": reference("climatology/BIOME4_inputdata.nc"),
        "grid": {"points": [{"latitude": 41, "longitude": -105}]},
    }
    with pytest.raises(InputError, match=r"forcing\.units\.temp"):
        drive(**setup)
    temperature, rain = days(drive(**setup, units={"temp": "0.1 degC", "sun": "0.1 percent"}), 366, KEYS[:2])
    assert temperature[:31].mean() == pytest.approx(273.15 - 3.9, abs=0.01)
    assert rain.sum() * DAY == pytest.approx(370, rel=0.02)
