"""A scheme at flux towers: what they measured, what the model gives, and how the two compare."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

import bmi_dgvm
from bmi_dgvm import BmiDgvm
from bmi_dgvm.analysis.tower import read_tower
from bmi_dgvm.core.notes import quietly
from bmi_dgvm.core.variables import VARIABLES
from bmi_dgvm.files.tables import Table
from bmi_dgvm.schemes import adapter_for

YEARS = 200
DEFAULTS = {"scheme": "seib", "parameter_set": "calibrated", "threads": 1}
CO2 = "385 ppm"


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
    """GPP [gC m-2 d-1] and ET [mm d-1] in every month that the file has whole, measured or filled."""
    months = read_tower(files(site, folder)[1], site.gpp_column, least_coverage=1, least_measured=0).months
    fluxes = pd.DataFrame({"gpp": months["gpp"] * 86400e3, "et": months["evspsbl"] * 86400})
    return fluxes.set_axis(pd.PeriodIndex([f"{k // 12}-{k % 12 + 1:02}" for k in fluxes.index], freq="M"))


def started(config):
    """A model under the BMI, by default SEIB."""
    model = BmiDgvm()
    with quietly():
        model.initialize(DEFAULTS | config)
    return model


def ran(config, *variables):
    """Some variables of a whole run of one cell, with a record for each year."""
    with quietly():
        return bmi_dgvm.run(DEFAULTS | config | {"output": {"variables": variables}}, progress=False).isel(
            cell=0
        )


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
    names = adapter_for(config.get("scheme", "seib")).groups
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
