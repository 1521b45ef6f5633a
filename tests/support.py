"""Short names for BMI variables, and small forcing files written for the tests."""

import os
from pathlib import Path

import netCDF4
import numpy as np
import pytest
from matplotlib.image import imread
from typer.testing import CliRunner

from bmi_dgvm.cli import app
from bmi_dgvm.schemes import adapter_for

RED_PFTS = {
    name: own for name, own in adapter_for("red").parameters["host"].published.items() if "group" in own
}
DAY = 86400.0
YEAR = 360 * DAY
PFTS = ["bet-tr", "bet-te", "bdt", "net", "ndt", "c3", "c4", "esh", "dsh"]
UKESM = "bdt bet-tr bet-te ndt net c3 c3-crop c3-pasture c4 c4-crop c4-pasture dsh esh".split()  # noqa: SIM905

NPP = "_carbon_net-primary-production__mass_flux"
LOCAL = "_carbon_litterfall~local__mass_flux"
DEMOGRAPHIC = "_carbon_litterfall~demographic__mass_flux"
REMOVAL = "_carbon_removal__mass_flux"
DISTURBANCE = "_disturbance__mortality_rate"
CARBON = "_carbon__mass-per-area_density"
CANOPY = "_canopy__area_fraction"
CROWN = "_crown__area_fraction"
STEMS = "_stem__number_density"
LAI = "__leaf-area_index"
HEIGHT = "_canopy__height"
CONDUCTANCE = "_canopy_water~vapor__conductance"
LEAF_CONDUCTANCE = "_leaf_water~vapor__conductance"
PHENOLOGY = "_leaf__phenology_factor"


def name(quantity, of=""):
    return f"land_vegetation{'~' * bool(of)}{of}{quantity}"


def get(model, quantity, of=""):
    full = quantity if quantity[0] != "_" else name(quantity, of)
    return model.get_value(full, np.empty(model.get_var_nbytes(full) // 8))


def by_pft(model, quantity):
    return get(model, quantity, "by-pft").reshape(-1, model.get_grid_face_count(0))


def put(model, quantity, values, of="by-pft"):
    model.set_value(name(quantity, of), np.asarray(values, float).ravel())


def net_flux(model):
    return get(model, NPP) - get(model, LOCAL) - get(model, DEMOGRAPHIC) - get(model, REMOVAL)


def points(count):
    return {"points": [{"latitude": k % 60, "longitude": k} for k in range(count)]}


def per_year(values):
    return {pft: f"{float(value)!r} kg m-2 yr-1" for pft, value in values.items()}


def reference(relative):
    """A file of the reference data, which is not ours to ship."""
    folder = Path(os.environ.get("BMI_DGVM_DATA", Path(__file__).parents[2] / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip("the reference data are absent: set BMI_DGVM_DATA to their folder")
    return folder / relative


def write_netcdf(path, variables, **attributes):
    """`variables` maps a name to (dimensions, values, attributes)."""
    with netCDF4.Dataset(path, "w", format=attributes.pop("format", "NETCDF4")) as file:
        file.setncatts(attributes)
        for key, (dimensions, values, attrs) in variables.items():
            values, attrs = np.asarray(values), dict(attrs)
            for dimension, length in zip(dimensions, values.shape, strict=True):
                if dimension not in file.dimensions:
                    file.createDimension(dimension, length)
            dtype = str if values.dtype.kind == "U" else values.dtype
            variable = file.createVariable(key, dtype, dimensions, fill_value=attrs.pop("_FillValue", None))
            variable.set_auto_maskandscale(False)
            variable.setncatts(attrs)
            variable[...] = values.astype(object) if dtype is str else values
    return path


def jules(npp, litter=None, frac=None, first_month=0, latitudes=None):
    """The variables of a monthly JULES file on land points. Fluxes are (month, tile, point) per 360 days."""
    months, _, count = npp.shape
    edges = ((first_month + np.arange(months + 1)) * 30 * DAY).astype("f4")
    since = {"units": "seconds since 1990-01-01 00:00:00"}
    latitudes = 10.0 + np.arange(count) if latitudes is None else np.array(latitudes, float)
    variables = {
        "time": (("time",), edges[1:], since | {"calendar": "360_day", "bounds": "time_bounds"}),
        "time_bounds": (("time", "nt"), np.c_[edges[:-1], edges[1:]], since),
        "latitude": (("y", "x"), latitudes[None], {"units": "degrees"}),
        "longitude": (("y", "x"), np.full((1, count), 20.0), {"units": "degrees"}),
        "npp": (("time", "pft", "y", "x"), npp[:, :, None] / YEAR, {"units": "kg m-2 s-1"}),
    }
    if litter is not None:
        variables["litterC"] = (("time", "pft", "y", "x"), litter[:, :, None], {"units": "kg/m2/360 days"})
    if frac is not None:
        variables["frac"] = (
            ("time", "type", "y", "x"),
            np.tile(frac[:, None], (months, 1, 1, 1)),
            {"units": "1"},
        )
    return variables


def random_fluxes(months=24, tiles=9, count=3, seed=0):
    random = np.random.default_rng(seed)
    return random.uniform(-0.3, 2, (months, tiles, count)), random.uniform(0, 0.5, (months, tiles, count))


def command(*words, status=0):
    result = CliRunner().invoke(app, [str(word) for word in words], catch_exceptions=False)
    assert status in (result.exit_code, None), result.output
    return result.output


def figures(folder):
    """The names of the figures in a folder that are not blank."""
    return sorted(path.stem for path in folder.glob("*.png") if imread(path).std() > 0.05)
