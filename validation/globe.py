"""SEIB on every tenth row and column of the 0.5° climatology of BIOME4, on a local cluster."""

import argparse
import resource
from pathlib import Path

import numpy as np
import xarray as xr
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

import bmi_dgvm
from bmi_dgvm.analysis.figures.maps import draw_map
from bmi_dgvm.analysis.figures.seib import draw_biomes
from bmi_dgvm.analysis.results import Results
from bmi_dgvm.files.netcdf import reading
from dgvm_engine.seib.biomes import Biome
from docs.generate import DOCS
from validation.page import fill

YEARS, EVERY, SOUTHERN_LIMIT, CORES = 150, 10, -60.0, 1000
CLASSES = {
    "rain forest": (Biome.tropical_forest,),
    "desert": (Biome.desert,),
    "boreal forest": (Biome.boreal_evergreen_forest, Biome.boreal_deciduous_forest),
    "tundra or ice": (Biome.tundra, Biome.polar_desert),
}
REGIONS = (  # south, north, west, east
    ("rain forest", "Amazon", -8, 3, -75, -52),
    ("rain forest", "Congo", -4, 4, 14, 28),
    ("rain forest", "Sunda and New Guinea", -7, 6, 99, 145),
    ("desert", "Sahara", 18, 29, -12, 30),
    ("desert", "Arabia", 18, 29, 42, 55),
    ("desert", "Taklamakan and Gobi", 37, 44, 78, 106),
    ("desert", "Central Australia", -29, -21, 122, 140),
    ("boreal forest", "Canada", 50, 58, -120, -70),
    ("boreal forest", "Fennoscandia and Russia", 60, 66, 15, 60),
    ("boreal forest", "Siberia", 57, 66, 65, 130),
    ("tundra or ice", "Arctic Canada", 67, 83, -120, -62),
    ("tundra or ice", "Greenland", 62, 83, -55, -20),
    ("tundra or ice", "Arctic Siberia", 72, 82, 65, 150),
)


def complete_land(climatology):
    """The cells that have all three variables, without Antarctica."""
    climate = xr.load_dataset(climatology, decode_times=False).drop_encoding()[["temp", "prec", "sun"]]
    is_complete = climate.to_array().notnull().all(["variable", "time"])
    return climate.where(is_complete).sel(lat=climate.lat > SOUTHERN_LIMIT)


def run(climate, folder, workers):
    """Returns the CPU seconds of this process and its workers."""
    config = {
        "scheme": "seib",
        "time": {"years": YEARS},
        "forcing": {
            "units": {"temp": "0.1 degC", "sun": "0.1 percent"},
            "constant": {"co2": "350 ppm"},
        },
        "plot": {"light_interval": "14 days"},
        "output": {"path": folder / "output.nc", "every": "10 years"},
    }
    sample = climate.isel(dict.fromkeys(("lat", "lon"), slice(EVERY // 2 - 1, None, EVERY)))
    config["forcing"]["data"], before = sample, cpu_seconds()
    bmi_dgvm.run(config, workers=workers, overwrite=True)
    return cpu_seconds() - before


def cpu_seconds():
    return sum(sum(resource.getrusage(who)[:2]) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))


def region_rows(results):
    yield "On Earth", "Region", "Cells that agree", "The others", "Carbon [kg m⁻²]"
    (latitude, longitude), biomes = results.grid.positions.T, results.last("biome").astype(int)
    for kind, name, south, north, west, east in REGIONS:
        inside = (latitude > south) & (latitude < north) & (longitude > west) & (longitude < east)
        own = biomes[inside]
        others = zip(*np.unique(own[~np.isin(own, CLASSES[kind])], return_counts=True), strict=True)
        yield (
            kind,
            name,
            f"{np.isin(own, CLASSES[kind]).sum()} of {own.size}",
            ", ".join(f"{count} {Biome(code).name.replace('_', ' ')}" for code, count in others),
            f"{results.last('cVeg')[inside].mean():.1f}",
        )


def cost_rows(results, seconds, land):
    each = seconds / results.grid.land.size
    yield "Cells", "CPU s for a cell and year", f"Estimate for all {land:,} cells on {CORES:,} cores"
    yield str(results.grid.land.size), f"{each / YEARS:.3f}", f"{each * land / CORES / 60:.0f} minutes"


def draw(results):
    figure = Figure(figsize=(10, 7), layout="compressed", dpi=100)
    above, below = figure.subplots(2)
    draw_biomes(results, above)
    draw_map(results, below, "Vegetation carbon [kg m⁻²]", results.last("cVeg"), "YlGn", Normalize(0))
    figure.suptitle(f"SEIB after {YEARS} years of synthetic days, made from a real monthly climate")
    figure.savefig(DOCS / "figures" / "globe.png")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("climatology", type=Path)
    parser.add_argument("folder", type=Path, help="for the output")
    parser.add_argument("--workers", type=int, default=2)
    given = parser.parse_args()
    land = complete_land(given.climatology)
    spent = run(land, given.folder, given.workers)
    with reading(given.folder / "output.nc") as file:
        output = Results(file)
        draw(output)
        fill(
            "globe",
            {"regions": region_rows(output), "cost": cost_rows(output, spent, int(land.temp[0].count()))},
        )
