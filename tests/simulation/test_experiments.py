"""Starting right from a host's files: the years of a spin-up, lakes, farmland, disturbance and maps.

The files are made up, but for the pair from HadCM3.
"""

import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose

import bmi_dgvm
from bmi_dgvm import InputError
from tests.hosts_files import axes, cmip, frac, ukesm
from tests.modes import SMALL
from tests.support import reference, write_netcdf

STEADY = {"state": "equilibrium", "cover": "frac"}
CONSTANT = {"npp": "1.2 kg m-2 yr-1", "local_litter": "0.5 kg m-2 yr-1"}


def warnings(config):
    return " ".join(note.text for note in bmi_dgvm.check(config).warnings)


def cover(result, pft):
    return result.landCoverFrac.sel(pft=pft).squeeze().to_numpy() / 100


def test_a_spin_up_cycles_the_first_thirty_years_or_those_that_are_chosen(tmp_path):
    npp = np.repeat([1.0, 1.5, 2.5], [30, 20, 50])
    forcing = ukesm(tmp_path, frac(100, {"bet-tr": 0.8}), npp)

    def spun_up(forcing, **initial):
        config = {"forcing": forcing, "pfts": ["bet-tr"], "time": {"years": 1, "calendar": "360_day"}}
        return bmi_dgvm.run(config | {"initial": {"spin_up": 205} | initial})

    for period, level in ((None, 1.0), ([1885, 1897], 1.5)):
        steady = {"constant": {"npp": f"{level} kg m-2 yr-1"}, "litter_share": 0.4}
        result = spun_up(forcing, spin_up_period=period)
        assert result.cVeg_initial.item() == pytest.approx(spun_up(steady).cVeg_initial.item(), rel=1e-9)
        assert "cycles {} to {}".format(*period or (1850, 1879)) in result.notes
    with pytest.raises(InputError, match="not all of 1940 to 1950"):
        spun_up(forcing, spin_up_period=[1940, 1950])


@pytest.mark.parametrize(
    "initial", [STEADY, {}, STEADY | {"cover": {"bet-tr": 0.3}}], ids=["map", "bare", "stated"]
)
@pytest.mark.parametrize("which", ["published", "global"])
def test_nothing_grows_on_a_lake(tmp_path, initial, which):
    tiles = {"bet-tr": 0.3, "c4": 0.1, "lake": 0.4, "urban": 0.05, "ice": 0.1}
    forcing = ukesm(tmp_path, frac(300, tiles), np.repeat([1.0, 3.0], [100, 200]))
    result = bmi_dgvm.run({"forcing": forcing, "initial": initial, "parameter_set": which})
    assert 0.4 < result.vegFrac.max() / 100 <= 0.45 + 1e-12
    assert result.lakeFrac.item() == pytest.approx(40)
    if initial and which == "published":
        assert_allclose(cover(result, "bet-tr")[:100], 0.3, rtol=1e-9)


@pytest.mark.parametrize("scheme", ["seib", "ed"])
@pytest.mark.parametrize("initial", [{}, {"cover": "frac"}], ids=["bare", "map"])
def test_a_scheme_that_grows_on_lakes_says_so(tmp_path, scheme, initial):
    forcing = ukesm(tmp_path, frac(2, {"bet-tr": 0.3, "lake": 0.45, "ice": 0.1}))
    assert "55.0% is lake" in warnings({"scheme": scheme, "forcing": forcing, "initial": initial})


def test_the_forest_falls_with_the_hosts_or_else_the_run_warns(tmp_path):
    crop = np.linspace(0.1, 0.7, 61)
    tiles = {"bet-tr": 0.8 * (1 - crop), "c4": 0.1 * (1 - crop), "c4-crop": crop}
    config = {"forcing": ukesm(tmp_path, frac(61, tiles)), "initial": STEADY}
    assert "farmland changes, by 60%" in warnings(config)
    config["land_use"] = {"follow": "host"}
    assert "farmland" not in warnings(config)
    result = bmi_dgvm.run(config)
    assert_allclose(cover(result, "bet-tr"), tiles["bet-tr"], rtol=1e-9)
    assert_allclose(result.landFrac_land_use.sel(land_use="crop").squeeze(), crop)


def test_a_cycle_of_the_hosts_changing_farmland_is_warned_of(tmp_path):
    forcing = ukesm(tmp_path, frac(5, {"bet-tr": 0.3, "c4-crop": np.linspace(0.1, 0.5, 5)})) | {"cycle": True}
    config = {"forcing": forcing, "land_use": {"follow": "host"}}
    assert "farmland too, which changes by 40%" in warnings(config | {"time": {"years": 6}})
    assert "farmland" not in warnings(config | {"time": {"years": 5}, "initial": {"spin_up": 20}})


@pytest.mark.parametrize(
    ("scheme", "land_use"),
    [("red", {"follow": "host"}), ("red", {"initial": {"crop": 0.4}}), ("ed", {"initial": {"crop": 0.4}})],
)
def test_a_new_run_from_a_state_with_other_farmland_is_warned(tmp_path, scheme, land_use):
    config = {"scheme": scheme, "forcing": ukesm(tmp_path, frac(2, {"c4-crop": 0.4}))}
    for crop in (0.1, 0.4):
        state = tmp_path / f"{crop}.nc"
        bmi_dgvm.run(config | {"land_use": {"initial": {"crop": crop}}, "output": {"state": state}})
        restart = {"state": "restart", "path": state, "resume": False}
        found = warnings(config | {"land_use": land_use, "initial": restart})
        assert "by 30% of the land" in found if crop == 0.1 else "farmland" not in found


def test_seib_says_that_it_has_no_land_use():
    config = {"scheme": "seib", "driver": "host", "time": {"years": 1}}
    with pytest.raises(InputError, match="seib has no land use"):
        bmi_dgvm.check(config | {"land_use": {}})
    with pytest.raises(InputError, match="only the schemes red and ed"):
        bmi_dgvm.check(config | {"forcing": {"constant": {"natural_to_crop": "0.01 yr-1"}}})


def test_cmips_farmland_is_of_the_whole_cell_and_takes_the_grass_of_its_latitude(tmp_path):
    config = {
        "forcing": cmip(tmp_path, treeFrac=20, grassFrac=5, cropFrac=10, pastureFrac=5, residualFrac=5),
        "initial": STEADY,
    }
    first = bmi_dgvm.run(config).isel(time=-1, lat=0, lon=0)
    assert [cover(first, pft) for pft in ("bet-tr", "c4", "c3")] == pytest.approx([0.4, 0.4, 0.0009])
    followed = bmi_dgvm.run(config | {"land_use": {"follow": "host"}}).isel(time=-1, lat=0, lon=0)
    assert_allclose(followed.landFrac_land_use, [0.6, 0, 0, 0.2, 0.1])


@pytest.mark.parametrize("conventions", [None, "cmip"])
def test_our_own_output_reads_back_as_the_same_cover(tmp_path, conventions):
    config = {
        "forcing": cmip(tmp_path),
        "output": {"path": tmp_path / "first.nc", "conventions": conventions},
    }
    observed = {"bet-tr": 0.3, "bdt": 0.1, "c4": 0.2}
    bmi_dgvm.run(config | {"initial": {"state": "equilibrium", "cover": observed, "mixed_cover": "observed"}})
    again = bmi_dgvm.run(
        config | {"output": {}, "initial": {"state": "equilibrium", "cover": tmp_path / "first.nc"}}
    )
    for pft, share in observed.items():
        assert_allclose(cover(again, pft), share, rtol=1e-9)


@pytest.mark.parametrize("source", ["run", "cmip", "equilibrium"])
@pytest.mark.parametrize("land_use", [{}, {"follow": "host"}])
def test_our_own_output_reads_back_with_its_farmland(tmp_path, source, land_use):
    """The fields are not closed, and their grass is not that of the wild land."""
    forcing = cmip(tmp_path, treeFrac=1, cropFrac=15, pastureFrac=5) | {"litter_share": 0.8}
    config = {"forcing": forcing, "land_use": {"follow": "host"}}
    config["initial"] = {"state": "equilibrium", "cover": {"bet-tr": 0.3, "c3": 0.6}}
    first, path = bmi_dgvm.run(config), tmp_path / "first.nc"
    if source == "equilibrium":
        bmi_dgvm.equilibrium(config, output=path)
    else:
        bmi_dgvm.run(config | {"output": {"path": path, "conventions": "cmip" if source == "cmip" else None}})
    again = bmi_dgvm.run(config | {"land_use": land_use, "initial": {"state": "equilibrium", "cover": path}})
    assert_allclose(again.landFrac_land_use[-1, :, 0, 0], [0.6, 0, 0, 0.3, 0.1])
    assert_allclose(cover(again, "bet-tr"), 0.3)
    assert_allclose(cover(again, "c3"), 0.2)
    assert cover(first, "c4").max() < 0.35
    assert_allclose(again.cVeg, first.cVeg)


@pytest.mark.parametrize(("managed", "grass"), [("grass", 0.3), ("bare", 0.1)])
def test_a_maps_farmland_that_the_run_does_not_farm_counts_as_it_would_without_land_use(
    tmp_path, managed, grass
):
    config = {"forcing": ukesm(tmp_path, frac(2, {"bet-tr": 0.4, "c3": 0.1, "c3-crop": 0.3}))}
    config["initial"] = STEADY | {"cover": {"variable": "frac", "managed": managed}}
    config["land_use"] = {"initial": {"crop": 0.1}}
    assert "more farmland than the run starts with, by 20%" in warnings(config)
    assert_allclose(cover(bmi_dgvm.run(config), "c3"), grass)


@pytest.mark.parametrize(
    "fire",
    [
        {"constant": CONSTANT | {"disturbance": {"tree": "0.02 yr-1"}}},
        {"constant": CONSTANT, "disturbances": [{"rate": "0.02 yr-1", "pfts": "tree"}]},
    ],
)
def test_a_known_disturbance_is_taken_off_the_diagnosed_mortality(fire):
    config = {"pfts": ["bet-tr", "c4"], "time": {"years": 200, "calendar": "360_day"}}
    config["initial"] = {"state": "equilibrium", "cover": {"bet-tr": 0.5, "c4": 0.4}}
    calm, burning = (
        bmi_dgvm.equilibrium(config | {"forcing": own}) for own in ({"constant": CONSTANT}, fire)
    )
    assert_allclose((calm.mortality - burning.mortality).squeeze(), [0.02, 0], atol=1e-12)
    config["initial"]["spin_up"] = 50
    assert_allclose(cover(bmi_dgvm.run(config | {"forcing": fire}), "bet-tr"), 0.5, rtol=1e-9)
    settled = bmi_dgvm.run(config | {"forcing": fire, "initial": {"state": "equilibrium"}})
    assert_allclose(settled.cVeg, settled.cVeg_initial.item(), rtol=1e-9)


def test_a_disturbance_that_ends_is_no_part_of_the_steady_state():
    config = {
        "forcing": {"constant": CONSTANT},
        "initial": {"state": "equilibrium", "cover": {"bet-tr": 0.5}},
    }
    calm = bmi_dgvm.equilibrium(config).mortality
    config["forcing"]["disturbances"] = [{"rate": "0.02 yr-1", "end": "2001-01-01"}]
    assert bmi_dgvm.equilibrium(config).mortality.equals(calm)


@pytest.mark.parametrize("has_own_land", [True, False])
def test_a_finer_map_of_a_coast_gives_the_cover_of_its_land(tmp_path, has_own_land):
    """The western half of each of the run's cells is sea."""
    is_land = np.tile([False, True], (4, 2))
    fine = axes(-3.4375 + 0.625 * np.arange(4), 298.59375 + 0.9375 * np.arange(4))
    fine["treeFrac"] = (("lat", "lon"), np.where(is_land, 40.0, 1e20), {"units": "%"})
    fine |= {"sftlf": (("lat", "lon"), 100.0 * is_land, {"units": "%"})} if has_own_land else {}
    initial = {"state": "equilibrium", "cover": write_netcdf(tmp_path / "fine.nc", fine)}
    assert_allclose(cover(bmi_dgvm.run({"forcing": cmip(tmp_path), "initial": initial}), "bet-tr"), 0.4)


def test_what_was_made_without_land_use_warns_a_run_that_has_it(tmp_path):
    config = {"forcing": ukesm(tmp_path, frac(2, {"bet-tr": 0.4, "c4-crop": 0.45})), "initial": STEADY}
    bmi_dgvm.run(config | {"output": {"path": tmp_path / "plain.nc", "state": tmp_path / "state.nc"}})
    config["land_use"] = {"follow": "host"}
    restart = {"state": "restart", "path": tmp_path / "state.nc", "resume": False}
    assert "dropped from the 45%" in warnings(config | {"initial": restart})
    assert "made without land use" in warnings(config | {"initial": {"mortality": tmp_path / "plain.nc"}})
    with pytest.raises(InputError, match="Remove c4-crop"):
        bmi_dgvm.check(config | {"pfts": ["bet-tr", "c4", {"name": "c4-crop", "like": "c4"}]})


def status(constant, observed):
    config = {"forcing": {"constant": constant}, "initial": {"state": "equilibrium", "cover": observed}}
    steady = bmi_dgvm.equilibrium(config).squeeze()
    meanings = steady.equilibrium_status.flag_meanings.split()
    return {pft: meanings[int(steady.equilibrium_status.sel(pft=pft))] for pft in observed}, steady


def test_too_much_fire_and_too_little_growth_have_their_own_status():
    assert status(CONSTANT | {"disturbance": "0.5 yr-1"}, {"bet-tr": 0.5})[0] == {"bet-tr": "too_disturbed"}
    found, steady = status({"npp": "1e-8 kg m-2 yr-1"}, {"bet-tr": 0.5})
    assert found == {"bet-tr": "slight_growth"}
    assert np.isnan(steady.mortality.sel(pft="bet-tr"))


@pytest.mark.parametrize(
    ("barely", "observed"), [(1e-6, {"ndt": 0.4, "net": 0.2}), (0.02, {"ndt": 0.301, "net": 0.3})]
)
def test_a_groups_cover_is_not_handed_to_a_tree_that_can_barely_grow(barely, observed):
    found, _ = status({"npp": {"ndt": f"{barely} kg m-2 yr-1", "net": "0.5 kg m-2 yr-1"}}, observed)
    assert found == {"ndt": "at_minimum_cover", "net": "solved"}


def test_a_map_of_mortality_brings_back_its_cover_on_any_grid(tmp_path):
    forcing = cmip(tmp_path, treeFrac=np.array([[10, 20], [30, 40]]), grassFrac=5)
    steady = bmi_dgvm.equilibrium({"forcing": forcing, "initial": STEADY}, output=tmp_path / "equilibrium.nc")
    initial = {"state": "equilibrium", "mortality": tmp_path / "equilibrium.nc"}
    again = bmi_dgvm.run({"forcing": forcing, "initial": initial})
    assert_allclose(cover(again, "bet-tr")[-1], [[0.2, 0.4], [0.6, 0.8]], rtol=1e-6)
    elsewhere = {
        "forcing": {"constant": CONSTANT},
        "time": {"years": 1},
        "initial": initial | {"state": "bare"},
    }
    elsewhere["grid"] = {"points": [{"latitude": -2.2, "longitude": -59.4}, {"latitude": 50, "longitude": 0}]}
    used = bmi_dgvm.run(elsewhere).mortality.sel(pft="bet-tr")
    assert_allclose(used, [steady.mortality.sel(pft="bet-tr")[1, 1], 0.032])
    assert "no value in 1 cells" in warnings(elsewhere)


@pytest.mark.parametrize(
    ("scheme", "tropical", "northern"), [("ed", "late-tropical", "cold-deciduous"), ("seib", "trbe", "tebs")]
)
def test_a_land_mean_feeds_the_pfts_of_the_latitude_or_of_a_map(tmp_path, scheme, tropical, northern):
    config = {"scheme": scheme, "driver": "host", **SMALL[scheme], "time": {"years": 20}}
    config["forcing"] = cmip(tmp_path, by_group=False) | {"cycle": True}
    assert "usual latitudes" in warnings(config)
    for initial, grows, starves in (
        ({}, tropical, northern),
        ({"cover": {northern: 0.5}}, northern, tropical),
    ):
        last = bmi_dgvm.run(config | {"initial": initial}).isel(time=-1, lat=0, lon=0)
        assert last.cVeg_pft.sel(pft=grows) > 0.05
        assert last.npp_pft.sel(pft=starves) == 0
        assert last.npp.item() == pytest.approx(3e-8)


def test_fields_outside_the_range_of_every_grass_are_warned_of():
    config = {"scheme": "ed", "forcing": {"constant": CONSTANT}, "time": {"years": 1}, "land_use": {}}
    assert "fields stay bare" in warnings(config | {"initial": {"cover": {"mid-tropical": 1}}})
    assert "fields" not in warnings(config | {"initial": {"cover": {"mid-tropical": 0.9, "c4-grass": 0.1}}})


def test_a_mapped_range_outlives_a_restart(tmp_path):
    config = {"scheme": "ed", **SMALL["ed"], "forcing": {"constant": CONSTANT}, "time": {"years": 2}}
    bmi_dgvm.run(config | {"initial": {"cover": {"c3-grass": 1}}, "output": {"state": tmp_path / "state.nc"}})
    later = bmi_dgvm.run(
        config | {"time": {"years": 4}, "initial": {"state": "restart", "path": tmp_path / "state.nc"}}
    )
    assert list(later.pft[later.npp_pft.sum(["time", "cell"]) > 0]) == ["c3-grass"]


def test_the_real_pair_from_the_unified_model_runs_unedited():
    npp, tiles = (
        reference(f"esm-files/{name}.nc") for name in ("HadCM3BL-C.pj.ym", "qrparm.veg.frac_igbp.pp.hadcm3bl")
    )
    config = {"time": {"years": 3}, "forcing": {"path": npp, "litter_share": 0.6}}
    config["initial"] = {
        "state": "equilibrium",
        "cover": {"path": tiles, "pft_order": "jules-5", "units": "1"},
    }
    with pytest.raises(InputError, match=r"forcing\.units\.NPP_ym_srf"):
        bmi_dgvm.run(config)
    config["forcing"]["units"] = {"NPP_ym_srf": "kg m-2 s-1"}
    result, theirs = bmi_dgvm.run(config), xr.load_dataset(npp, decode_times=False).NPP_ym_srf.squeeze()
    areas = 6.371e6**2 * np.radians(2.5) * np.radians(3.75) * np.cos(np.radians(theirs.latitude))
    assert result.npp_domain[-1].item() == pytest.approx(
        float((theirs.where(theirs < 1) * areas).sum()), rel=0.005
    )
    assert result.cVeg_domain[-1].item() == pytest.approx(result.cVeg_initial_domain.item(), rel=1e-4)
