"""The output file, as xarray reads it."""

import gc

import netCDF4
import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

from bmi_dgvm import BmiDgvm, InputError, __version__
from tests.support import (
    CANOPY,
    CARBON,
    DAY,
    LAI,
    NPP,
    PFTS,
    PHENOLOGY,
    by_pft,
    get,
    jules,
    put,
    random_fluxes,
    write_netcdf,
)

GROWING = {"constant": {"npp": "1.1 kg m-2 yr-1", "local_litter": "0.3 kg m-2 yr-1"}}


def test_fluxes_and_lai_are_means_and_stocks_close_the_budget(start, tmp_path):
    model = start(
        time={"calendar": "standard", "years": 2.5},
        grid={"latitudes": [0, 1], "longitudes": [5, 6, 7]},
        forcing=GROWING,
        output={"path": "out.nc"},
    )
    taken = leaf_days = 0
    for day in range(1, 367):
        put(model, NPP, np.full((9, 6), day * 1e-10) * np.arange(6))
        full_leaf = get(model, LAI) / (0.5 if day > 101 else 1)
        put(model, PHENOLOGY, [0.5 if day > 100 else 1])
        model.update_until(day)
        taken, leaf_days = taken + get(model, NPP), leaf_days + full_leaf * (0.5 if day > 100 else 1)
    carbon, canopy = get(model, CARBON), by_pft(model, CANOPY)
    model.update_until(model.get_end_time())
    model.finalize()

    with xr.open_dataset(tmp_path / "out.nc") as out:
        assert (out.status, out.bmi_dgvm_version, list(out.pft.values)) == ("finished", __version__, PFTS)
        days = out.time_bnds.diff("bnds").squeeze() / np.timedelta64(1, "D")
        assert_array_equal(days, [366, 365, 181])
        assert_allclose(out.npp[0].values.ravel(), taken / 366)
        assert_allclose(out.lai[0].values.ravel(), leaf_days / 366)
        assert_array_equal(out.cVeg[0].values.ravel(), carbon)
        assert_allclose(out.landCoverFrac[0].values.reshape(9, 6), 100 * canopy)
        assert_allclose(out.cVeg_pft.sum("pft"), out.cVeg)
        net = (out.npp - out.fLocalLitter - out.fDemographicLitter - out.fRemoval) * days * DAY
        assert_allclose(net.cumsum("time") + out.cVeg_initial, out.cVeg, rtol=0, atol=1e-10)


def test_the_recorded_config_repeats_the_run(start, tmp_path):
    write_netcdf(tmp_path / "f.nc", jules(*random_fluxes()))
    first = start(
        pfts=["net", {"name": "oak", "like": "bdt"}],
        forcing={
            "path": "f.nc",
            "pft_order": "jules-9",
            "disturbances": [{"rate": "1 yr-1", "classes": [3]}],
        },
        parameters={"net": {"classes": 12, "competition": {"oak": 0.5}}},
        initial={"state": "equilibrium", "cover": {"net": 0.3, "oak": 0.4}, "mixed_cover": "observed"},
        output={"path": "out.nc", "overwrite": True},
    )
    first.update_until(720)
    carbon = by_pft(first, CARBON)
    first.finalize()
    with netCDF4.Dataset(tmp_path / "out.nc") as out:
        (tmp_path / "again.yaml").write_text(out.config)
    again = BmiDgvm()
    again.initialize(tmp_path / "again.yaml")
    again.update_until(again.get_end_time())
    assert_array_equal(by_pft(again, CARBON), carbon)
    again.finalize()


def test_a_run_that_is_dropped_keeps_its_records_and_says_so(write_config, tmp_path):
    model = BmiDgvm()
    model.initialize(write_config(time={"years": 9}, output={"path": "out.nc", "variables": ["cVeg"]}))
    model.update_until(1000)
    del model
    gc.collect()
    with xr.open_dataset(tmp_path / "out.nc") as out:
        assert (out.status, out.sizes["time"], "npp" in out) == ("unfinished", 3, False)


@pytest.mark.parametrize(
    ("output", "message"),
    [
        ({"path": "old.nc"}, "--overwrite"),
        ({"state": "old.nc"}, "--overwrite"),
        ({"path": "f.nc", "overwrite": True}, "another file of this run"),
        ({"path": "new.nc", "state": "new.nc"}, "another file of this run"),
        ({"path": "old.nc/new.nc"}, "not a folder"),
        ({"path": "old.nc", "overwrite": True, "variables": ["cveg"]}, "Did you mean 'cVeg'"),
    ],
)
def test_nothing_is_lost(start, tmp_path, output, message):
    forcing = write_netcdf(tmp_path / "f.nc", jules(*random_fluxes())).read_bytes()
    (tmp_path / "old.nc").write_text("results")
    with pytest.raises(InputError, match=message):
        start(forcing={"path": "f.nc", "pft_order": "jules-9"}, output=output)
    assert ((tmp_path / "old.nc").read_text(), (tmp_path / "f.nc").read_bytes()) == ("results", forcing)


def test_only_our_own_formats_are_taken_for_states(start, tmp_path):
    start().save_state(tmp_path / "state.nc")
    with netCDF4.Dataset(tmp_path / "state.nc", "a") as state:
        state.state_format_version = 99
    write_netcdf(tmp_path / "f.nc", jules(*random_fluxes()))
    for path, message in (("state.nc", "Upgrade bmi-dgvm"), ("f.nc", "not a bmi-dgvm state file")):
        with pytest.raises(InputError, match=message):
            start(initial={"state": "restart", "path": path})
