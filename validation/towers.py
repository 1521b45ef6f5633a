"""A scheme at flux towers: what they measured, what the model gives, and how the two compare."""

import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import yaml

from bmi_dgvm import BmiDgvm
from bmi_dgvm.notes import quietly
from bmi_dgvm.schemes import kit_for
from bmi_dgvm.tables import Table
from bmi_dgvm.variables import VARIABLES

YEARS = 200
CO2 = "385 ppm"
LATENT_HEAT = 2.45e6  # J kg-1


class Site(NamedTuple):
    name: str
    latitude: float
    longitude: float
    elevation: float
    pft: str
    """That of SEIB which should dominate; "" where there is no forest."""
    ed_pft: str
    """That of ED; "" where it has none for the site, or several."""
    red_pft: str
    gpp_column: str = "GPP_NT_VUT_REF"
    faulty_years: tuple[int, ...] = ()
    """Those in which the file has next to no latent heat."""


SITES = (
    Site("GF-Guy", 5.279, -52.925, 40, "trbe", "", "bet-tr", "GPP_DT_VUT_REF"),
    Site("DE-Hai", 51.079, 10.452, 439, "tebs", "cold-deciduous", "bdt", faulty_years=(2010, 2011, 2012)),
    Site("FR-Pue", 43.741, 3.596, 270, "tebe", "", "bet-te"),
    Site("FI-Hyy", 61.847, 24.295, 181, "bone", "evergreen-needleleaf", "net"),
    Site("US-Var", 38.413, -120.951, 129, "", "c3-grass", "c3"),
)


class Result(NamedTuple):
    site: Site
    months: pd.DataFrame
    """gpp [gC m-2 d-1] and et [mm d-1], and the same with the suffix _observed."""
    shares: dict
    """Each PFT's share of NPP."""
    carbon_shares: dict
    stand: dict
    diameters: np.ndarray
    """Stems per hectare in classes of 5 cm."""

    def annual(self, key):
        """The means of the model and of the tower, over the months that the tower has."""
        both = self.months[[key, f"{key}_observed"]].dropna()
        return tuple(both.groupby(both.index.month).mean().mean() * 365.25)

    def error(self, key):
        modelled, measured = self.annual(key)
        return modelled / measured - 1

    def correlation(self, key):
        return self.months[key].corr(self.months[f"{key}_observed"])

    def trusted(self):
        """The same without the site's faulty years."""
        return self._replace(months=self.months[~self.months.index.year.isin(self.site.faulty_years)])

    @property
    def dominant(self):
        return max(self.shares, key=self.shares.get)


def files(site, folder):
    """The daily file of weather, and the file of fluxes, which may be the same."""
    daily, monthly = (sorted(Path(folder).glob(f"*_{site.name}_*_{step}_*.csv")) for step in ("DD", "MM"))
    return (daily[0], (monthly or daily)[0]) if daily else None


def observed(site, folder):
    table = Table(files(site, folder)[1], ["TIMESTAMP"])
    months = pd.to_datetime(table.text("TIMESTAMP").str[:6], format="%Y%m").dt.to_period("M")
    fluxes = {"gpp": table.numbers(site.gpp_column), "et": table.numbers("LE_F_MDS") * 86400 / LATENT_HEAT}
    return pd.DataFrame(fluxes).groupby(months).agg(lambda days: days.mean(skipna=False)).dropna(how="all")


def started(config):
    with tempfile.TemporaryDirectory() as folder, quietly():
        Path(folder, "config.yaml").write_text(yaml.safe_dump({"scheme": "seib", "threads": 1} | config))
        model = BmiDgvm()
        model.initialize(Path(folder, "config.yaml"))
    return model


def value(model, key, of=""):
    return model.get_value_ptr(VARIABLES[key].spelled(of)).copy()


def simulate(site, folder, years=YEARS, **config):
    """So many years from bare ground, of which the last are those of the tower, with every PFT free."""
    measured = observed(site, folder)
    weather = files(site, folder)[0]
    table = Table(weather, ["TIMESTAMP"])
    with_weather = table.text("TIMESTAMP")[
        np.isfinite(table.numbers("TA_F" if "TA_F" in table else "TA_ERA"))
    ]
    first, last = measured.index[0].year, min(measured.index[-1].year, int(with_weather.iloc[-1][:4]))
    point = {key: getattr(site, key) for key in ("latitude", "longitude", "elevation")}
    model = started(
        {
            "time": {"step": "1 month"},
            "grid": {"points": [point]},
            "forcing": {"path": str(weather.absolute()), "years": [first, last], "constant": {"co2": CO2}},
            "initial": {"spin_up": years - (last + 1 - first)},
        }
        | config
    )
    rows, npp = {}, 0.0
    for month in pd.period_range(f"{first}-01", f"{last}-12", freq="M"):
        model.update()
        rows[month] = {
            "gpp": value(model, "gpp").item() * 86400e3,
            "et": value(model, "evapotranspiration").item() * 86400,
            "lai": value(model, "lai").item(),
        }
        npp = npp + value(model, "npp", "~by-pft")
    months = pd.DataFrame(rows).T
    names = kit_for(config.get("scheme", "seib")).groups
    stand = {
        "lai": months["lai"].groupby(months.index.year).max().mean(),
        "basal_area": value(model, "basal_area").item() * 1e4 if config.get("scheme") != "red" else np.nan,
        "carbon": value(model, "carbon").item(),
    }
    diameters = value(model, "stems", "~by-pft-and-size").reshape(len(npp), -1).sum(axis=0) * 1e4
    shares = (
        dict(zip(config.get("pfts", names), own / own.sum(), strict=True))
        for own in (npp, value(model, "carbon", "~by-pft"))
    )
    return Result(site, months.join(measured.add_suffix("_observed")), *shares, stand, diameters)
