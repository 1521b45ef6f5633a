"""The parameters of the land surface, and of one place's soil."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dgvm_engine.arrays import Records
from dgvm_engine.parameters import abouts, parameter

CARBON_FRACTION = 0.475
"""Of dry matter. The factor 0.090936 of eq. 17 implies it."""

_LATER = "SEIB-DGVM 2.81"


@dataclass(frozen=True)
class Surface:
    """Of radiation and water. They are the same everywhere."""

    forest_albedo: float = parameter("1", 0, 1, "Albedo of the leaves of a forest", "A22, swapped")
    open_albedo: float = parameter("1", 0, 1, "Albedo of other leaves", "A22, swapped")
    snow_albedo: float = parameter("1", 0, 1, "Albedo of deep snow", "A23")
    lowest_sun: float = parameter("1", 0.01, 1, "Floor of the sine in eq. 14", _LATER)
    storm_interception: float = parameter("mm", 0, 20, "Water that a closed canopy holds in a storm", "eq. 5")
    calm_conductance: float = parameter("m s-1", 1e-4, 1, "Aerodynamic conductance with no wind", _LATER)
    wind_response: float = parameter("s m-1", 0, 10, "Its relative rise with wind", _LATER)
    soil_conductance: float = parameter("m s-1", 0, 0.1, "Conductance of wet soil", _LATER)
    infiltration_exponent: float = parameter("1", 0.1, 100, "Exponent of A39", "A39")
    free_drainage: float = parameter(
        "d-1", 0, 1, "Least share of water above field capacity to drain", "ours"
    )
    soil_warming_days: float = parameter("d", 1, 365, "Lag of a derived soil temperature", "ours")


@dataclass(frozen=True)
class Land(Surface):
    """With those of `soil_carbon`."""

    litter_respired: float = parameter("1", 0, 1, "Share of decomposed litter that becomes CO2", "eq. 41")
    slow_share: float = parameter("1", 0, 1, "Share of the rest that enters the slow pool", "eq. 41")
    fast_soil_years: float = parameter(
        "yr", 1, 1e4, "Turnover time of the faster soil pool at 20 °C", "eq. 42"
    )
    slow_soil_years: float = parameter("yr", 1, 1e5, "That of the slow pool", "eq. 42")
    decay_reference: float = parameter(
        "K", 50, 80, "66.02 gives those times at 20 °C, 56.02 at 10 °C", "eq. 43"
    )


@dataclass(frozen=True)
class Soil:
    """Water contents are by volume."""

    saturation: float = parameter("1", 0.01, 1, "Wsat", "ours")
    field_capacity: float = parameter("1", 0.01, 1, "Wfi", "ours")
    matrix_point: float = parameter("1", 0, 1, "Wmat, below which nothing percolates", "ours")
    wilting_point: float = parameter("1", 0, 1, "Wwilt", "ours")
    albedo: float = parameter("1", 0, 1, "Albedo without snow", "ours")


class Site(NamedTuple):
    """One cell."""

    latitude: float
    longitude: float
    elevation: float
    soil: Soil


def site_records(sites: Sequence[Site]) -> Records:
    """The sites as kernels read them, each with its index and room for the key of a random stream."""
    names = ["latitude", "elevation", *abouts(Soil)]
    records = np.zeros(len(sites), [*((name, "f8") for name in names), ("cell", "i8"), ("key", "u8")])
    for name in names:
        records[name] = [getattr(site if name in Site._fields else site.soil, name) for site in sites]
    records["cell"] = np.arange(len(sites))
    return records
