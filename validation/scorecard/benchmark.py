"""The three sites of the demographic benchmark (Eckes-Shephard et al. 2025), under their weather."""

import pandas as pd

import bmi_dgvm
from validation.scorecard.trial import Score, above_ground, within, within_factor

DRIVER, TEST = "weather", "Benchmark sites"
YEARS, MATURE = 420, 270
SITES = {"BCI": (9.25, -79.75, 120), "BIA": (52.75, 23.75, 165), "FIN": (62.25, 23.25, 143)}
NAMES = {"BCI": "Barro Colorado", "BIA": "Białowieża", "FIN": "Finland"}
COLUMNS = {
    "air_temperature": ("tair_C", "degC"),
    "precipitation": ("precip_mm_day", "mm d-1"),
    "shortwave": ("swdown_W_m2", "W m-2"),
    "relative_humidity": ("rh_percent", "percent"),
    "wind": ("wind_m_s", "m s-1"),
}
DIAMETERS = (10, 50)


def jobs(trial, diameters=DIAMETERS):
    return [(grow, trial, site, diameters) for site in SITES]


def weather(data, site):
    """A site's forcing. Its years have 365 days, so a leap year repeats its last."""
    table = pd.read_csv(data / "forests" / f"forcing_{site}_daily.csv.gz")
    dates = pd.to_datetime(1000 * table["year"] + table["doy"], format="%Y%j")
    days = pd.date_range(dates.iloc[0], f"{dates.iloc[-1].year}-12-31", name="date")
    table = table.drop(columns=["year", "doy"]).set_index(dates).reindex(days).ffill()
    return {
        "data": table.reset_index(),
        "variables": {key: column for key, (column, _) in COLUMNS.items()},
        "units": dict(COLUMNS.values()),
        "constant": {"co2": "412 ppm"},
        "cycle": True,
    }


def grow(trial, site, diameters):
    """A site's carbon by age, from bare ground with all PFTs free, and its stems from some `diameters`."""
    point = dict(zip(("latitude", "longitude", "elevation"), SITES[site], strict=True))
    sections = {"grid": {"points": [point]}, "time": {"years": YEARS}, "forcing": weather(trial.data, site)}
    sections["output"] = {"diameter_classes": diameters or None}
    result = bmi_dgvm.run(trial.config(trial.form.replicates, driver="weather", **sections)).squeeze(
        drop=True
    )
    columns = {"carbon": above_ground(result)}
    for least in diameters:
        stems = result["stemDensity_by_diameter"].sel(diameter=slice(least, None))
        columns[least] = 1e4 * stems.sum(["pft", "diameter"])
    return pd.DataFrame({key: values.to_numpy() for key, values in columns.items()}, range(1, YEARS + 1))


def scores(trial, results):
    regrowth, biomass, sizes = (
        pd.read_csv(trial.data / "forests" / f"{name}.csv", index_col="site")
        for name in ("regrowth", "mature_biomass", "size_structure")
    )
    for site, stand in zip(SITES, results, strict=True):
        name, mature, ages = NAMES[site], stand.loc[MATURE:].mean(), regrowth.loc[site]
        grown = stand["carbon"][ages["age_mid_yr"]].to_numpy()
        inside = (ages["agcwood_p10_kgC_m2"] <= grown) & (grown <= ages["agcwood_p90_kgC_m2"])
        yield Score(
            TEST, f"Ages inside the range of regrowth, {name} [%]", 100 * inside.mean(), low=100, high=100
        )
        observed = biomass.loc[site, "agb_kgC_m2"].mean()
        yield within(TEST, f"Mature carbon, {name} [kg m⁻²]", mature["carbon"], observed, 0.25)
        for diameter in mature.index.drop("carbon"):
            counted = sizes.loc[site].query("dbh_from_cm >= @diameter")["stems_ha"].sum()
            yield within_factor(
                TEST, f"Stems over {diameter} cm, {name} [ha⁻¹]", mature[diameter], counted, 2
            )
