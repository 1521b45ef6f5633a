"""Forcing files in the forms that JULES, UKESM and CMIP models write them."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from bmi_dgvm import InputError
from bmi_dgvm.readers.gridded import stream
from tests.support import (
    CANOPY,
    CARBON,
    DAY,
    LAI,
    LOCAL,
    NPP,
    PFTS,
    UKESM,
    YEAR,
    by_pft,
    get,
    jules,
    name,
    put,
    random_fluxes,
    write_netcdf,
)

NPP_IN, LITTER_IN = random_fluxes()
TILED = ("time", "pft", "y", "x")


@pytest.fixture
def drive(start, tmp_path):
    """Starts a model from a file of the given variables."""

    def started(variables, /, time=None, grid=None, pfts=None, **forcing):
        write_netcdf(tmp_path / "f.nc", variables)
        forcing = {"path": "f.nc", "pft_order": "jules-9"} | forcing
        return start(forcing=forcing, time=time, grid=grid, pfts=pfts)

    return started


def monthly(model, quantity=NPP, months=24):
    """The input that held in each month, per 360 days."""
    seen = []
    for _ in range(months):
        model.update()
        seen.append(by_pft(model, quantity) * YEAR)
    return np.array(seen)


def test_a_file_gives_the_run_its_dates_cells_and_inputs(drive, start):
    model = drive(jules(NPP_IN, LITTER_IN))
    assert (model.get_end_time(), model.get_time_step(), model.get_grid_face_count(0)) == (720, 30, 3)
    host = start(grid={"latitudes": [10, 11, 12], "longitudes": [20]})
    for npp, litter in zip(NPP_IN, LITTER_IN, strict=True):
        put(host, NPP, npp / YEAR)
        put(host, LOCAL, litter / YEAR)
        host.update()
    model.update_until(720)
    assert_allclose(by_pft(model, CARBON), by_pft(host, CARBON), rtol=1e-12)


@pytest.mark.parametrize("step", ["1 day", "7 days", "45 days", "1 year"])
@pytest.mark.parametrize("chunk_bytes", [1, 5 * 8 * 27, 2**20])
def test_forcing_is_conserved_at_any_step_and_chunk_size(drive, monkeypatch, step, chunk_bytes):
    monkeypatch.setattr(stream, "CHUNK_BYTES", chunk_bytes)
    model = drive(jules(NPP_IN, LITTER_IN), time={"step": step, "years": 4}, basis="cell", cycle=True)
    taken = 0
    while (before := model.get_current_time()) < model.get_end_time():
        model.update()
        taken += get(model, NPP) * (model.get_current_time() - before) * DAY
    assert_allclose(taken, 2 * NPP_IN.sum(axis=(0, 1)) / 12, rtol=1e-12)


def test_a_cycle_keeps_its_seasons_in_other_years_and_calendars(drive):
    time = {"start": "1851-03-01", "years": 30, "calendar": "standard"}
    model = drive(jules(NPP_IN, LITTER_IN), time=time, cycle=True)
    assert_allclose(monthly(model, months=120), NPP_IN[(14 + np.arange(120)) % 24])


def test_npp_after_nitrogen_and_the_parts_of_litter_are_picked(drive):
    variables = jules(NPP_IN * 3)
    variables["npp_n"] = (TILED, NPP_IN[:, :, None], {"units": "kg m-2 per 360days"})
    variables["lit_c"] = (TILED, NPP_IN[:, :, None], {"units": "kg m-2 per 360days"})
    for part, share in (("leaf", 0.5), ("root", 0.3), ("wood", 0.2)):
        variables[f"{part}_litC"] = (TILED, share * LITTER_IN[:, :, None], {"units": "kg/m2/360 DAYS"})
    assert_allclose(monthly(drive(variables)), NPP_IN)
    assert_allclose(monthly(drive(variables), LOCAL), LITTER_IN)
    named = {"npp": "npp", "local_litter": ["leaf_litC", "root_litC"]}
    assert_allclose(monthly(drive(variables, variables=named)), 3 * NPP_IN)
    assert_allclose(monthly(drive(variables, variables=named), LOCAL), 0.8 * LITTER_IN)


def test_without_local_litter_a_share_must_be_stated(drive):
    variables = jules(NPP_IN) | {"lit_c": (TILED, LITTER_IN[:, :, None], {"units": "kg m-2 per 360days"})}
    with pytest.raises(InputError, match=r"lit_c is not.*forcing\.litter_share"):
        drive(variables)
    with pytest.raises(InputError, match="state one for c3, c4, esh, dsh"):
        drive(variables, litter_share={"tree": 0.5})
    litter = monthly(drive(variables, litter_share={"all": 0.7, "tree": 0.5}), LOCAL)
    assert_allclose(litter, NPP_IN * np.array([0.5] * 5 + [0.7] * 4)[:, None])


def test_the_ukesm_order_by_name_by_level_and_by_label(drive):
    npp, litter = random_fluxes(tiles=13)
    expected = npp[:, [UKESM.index(pft) for pft in PFTS]]
    variables = jules(npp, litter)
    with pytest.raises(InputError, match=r"13 tiles and no names.*forcing\.pft_order"):
        drive(variables, pft_order=None)
    with pytest.raises(InputError, match=r"13 tiles, but forcing\.pft_order names 9"):
        drive(variables)
    assert_allclose(monthly(drive(variables, pft_order="jules-es-13")), expected)
    for labels in ([101, 102, 103, 201, 202, 3, 301, 302, 4, 401, 402, 501, 502], UKESM):
        assert_allclose(monthly(drive(variables | {"pft": (("pft",), labels, {})}, pft_order=None)), expected)


def test_an_order_that_contradicts_the_files_labels_is_refused(drive):
    with pytest.raises(InputError, match=r"labels a tile dsh that forcing\.pft_order calls bet-tr"):
        drive(jules(NPP_IN, LITTER_IN) | {"pft": (("pft",), PFTS[::-1], {})})


def test_a_constant_replaces_the_files_litter_for_one_pft(drive):
    seen = monthly(drive(jules(NPP_IN, LITTER_IN), constant={"local_litter": {"c3": 0}}), LOCAL)
    assert_allclose(seen, LITTER_IN * (np.arange(9) != 5)[:, None])


def test_frac_in_another_file_is_matched_by_position(start, tmp_path):
    npp = np.array([1.0, 3.0])[None, :, None] * np.ones((2, 2, 2))
    write_netcdf(tmp_path / "a.nc", jules(npp, 0 * npp))
    backwards = jules(npp, frac=np.eye(2), latitudes=[11, 10])
    del backwards["npp"]
    write_netcdf(tmp_path / "b.nc", backwards)
    model = start(pfts=["c3"], forcing={"path": "?.nc", "pft_order": ["c3", "c3"]})
    assert_allclose(monthly(model, months=1).ravel(), [3, 1])


def test_five_pfts_go_by_latitude(drive):
    npp, litter = random_fluxes(tiles=5)
    seen = monthly(drive(jules(npp, litter, latitudes=[-5, 30, 60]), pft_order="jules-5"))
    fed = {"bet-tr": (0, [0]), "bet-te": (0, [1]), "bdt": (0, [2]), "esh": (4, [0, 1]), "dsh": (4, [2])}
    fed |= {"net": (1, [0, 1, 2]), "c3": (2, [0, 1, 2]), "c4": (3, [0, 1, 2])}
    expected = np.zeros_like(seen)
    for pft, (tile, cells) in fed.items():
        expected[:, PFTS.index(pft), cells] = npp[:, tile, cells]
    assert_allclose(seen, expected)


def test_tiles_of_one_pft_are_averaged_by_cover_or_summed_over_the_cell(drive):
    npp, litter = random_fluxes(tiles=3)
    frac = np.array([0.1, 0.3, 0.5, 0, 0, 0.1, 0])[:, None] * np.ones(3)
    setup = {"pft_order": ["c3", "c3", None], "pfts": ["c3"]}
    assert_allclose(
        monthly(drive(jules(npp, litter, frac), **setup))[:, 0], 0.25 * npp[:, 0] + 0.75 * npp[:, 1]
    )
    assert_allclose(monthly(drive(jules(npp, litter), **setup))[:, 0], npp[:, :2].mean(axis=1))
    assert_allclose(monthly(drive(jules(npp, litter), basis="cell", **setup))[:, 0], npp[:, :2].sum(axis=1))


def test_a_renamed_pft_takes_the_tile_of_its_model(drive):
    model = drive(jules(NPP_IN, LITTER_IN), pfts=[{"name": "oak", "like": "bdt"}, "c3"])
    assert_allclose(monthly(model), NPP_IN[:, [2, 5]])


def test_many_files_in_any_order(start, tmp_path):
    for file, first in (("b.nc", 0), ("c.nc", 8), ("a.nc", 16)):
        write_netcdf(
            tmp_path / file, jules(NPP_IN[first : first + 8], LITTER_IN[first : first + 8], first_month=first)
        )
    assert_allclose(monthly(start(forcing={"path": "?.nc", "pft_order": "jules-9"})), NPP_IN)
    with pytest.raises(InputError, match=r"b\.nc: a record ends at 1990-09-01 .*a\.nc, starts at 1991-05-01"):
        start(forcing={"path": ["a.nc", "b.nc"], "pft_order": "jules-9"})


@pytest.mark.parametrize("has_bounds", [True, False])
def test_single_precision_end_stamps_after_160_years(drive, has_bounds):
    variables = jules(NPP_IN, LITTER_IN, first_month=12 * 1160 + 1)
    assert (variables["time"][1] % DAY).any()
    if not has_bounds:
        del variables["time_bounds"]
    model = drive(variables, time={"start": "3150-02-01"})
    assert (model.get_time_step(), model.get_end_time()) == (30, 720)
    assert_allclose(monthly(model), NPP_IN)


def test_one_record_holds_for_ever(drive):
    model = drive(jules(NPP_IN[:1], LITTER_IN[:1]), time={"years": 3})
    assert_allclose(monthly(model), np.tile(NPP_IN[0], (24, 1, 1)))


def test_a_climatology_cycles_unasked(drive):
    variables = jules(NPP_IN[:12], LITTER_IN[:12])
    del variables["time"], variables["time_bounds"]
    assert_allclose(
        monthly(drive(variables, time={"start": "1999-12-01"})), NPP_IN[(11 + np.arange(24)) % 12]
    )


def test_numbered_months_may_start_in_december_but_must_be_months(drive):
    variables = jules(NPP_IN[:12], LITTER_IN[:12])
    del variables["time_bounds"]
    december_first = variables | {"time": (("time",), np.roll(np.arange(1, 13), 1), {})}
    assert_allclose(monthly(drive(december_first), months=11), NPP_IN[1:12])
    with pytest.raises(InputError, match="neither dates nor the months"):
        drive(variables | {"time": (("time",), 1990.5 + np.arange(12), {"units": "decimal year"})})


@pytest.mark.parametrize("days", [29, 30 + 3600], ids=["inclusive", "ymonmean"])
def test_bounds_that_do_not_meet(drive, days):
    variables, starts = jules(NPP_IN[:12], LITTER_IN[:12]), 30.0 * np.arange(12)
    variables["time_bounds"] = (("time", "nt"), np.c_[starts, starts + days] * DAY, {})
    assert_allclose(monthly(drive(variables), months=12), NPP_IN[:12])


def test_records_of_28_days_are_not_months(drive):
    variables = gridded(GRIDDED_NPP)
    variables["time"] = (("time",), 28.0 * np.arange(24), {"units": "days since 2001-01-01"})
    model = drive(variables, litter_share=0, time_stamp="start")
    assert (model.get_time_step(), model.get_end_time()) == (28, 24 * 28)


def test_a_file_for_each_month_with_a_scalar_time(start, tmp_path):
    for month in range(3):
        variables = gridded(GRIDDED_NPP)
        _, values, attributes = variables.pop("npp")
        variables["m01s03i262"] = (("lat", "lon"), values[month], attributes)
        variables["time"] = ((), 15.0 + 30 * month, variables["time"][2] | {"bounds": "time_bnds"})
        variables["time_bnds"] = (("bnds",), 30.0 * np.array([month, month + 1]), {})
        write_netcdf(tmp_path / f"{9 - month}.nc", variables)
    coast = {"points": [{"latitude": 20, "longitude": 356}]}
    model = start(forcing={"path": "?.nc", "litter_share": 0}, grid=coast)
    assert_allclose(monthly(model, months=3)[:, 0, 0], GRIDDED_NPP[:3, 0, 2] * YEAR)


def gridded(values, fill=1e20, declared=True):
    """A CMIP file on a 2 × 3 grid whose latitude descends, with one cell of sea."""
    values = values.copy()
    values[..., 0, 1] = fill
    attributes = {"units": "kg m-2 s-1"} | ({"_FillValue": fill} if declared else {})
    return {
        "time": (
            ("time",),
            345.0 + 30 * np.arange(24),
            {"units": "days since 1859-01-01", "calendar": "360_day"},
        ),
        "lat": (("lat",), [20.0, 10.0], {}),
        "lon": (("lon",), [350.0, 355.0, 0.0], {}),
        "npp": (("time", "lat", "lon"), values, attributes),
    }


GRIDDED_NPP = np.random.default_rng(1).uniform(0, 4e-8, (24, 2, 3))


@pytest.mark.parametrize("fill", [1e20, -1e20, 2e20, -1073741824, np.nan])
@pytest.mark.parametrize("declared", [True, False])
def test_a_cmip_land_mean_is_taken_in_whole_and_the_sea_is_masked(drive, fill, declared):
    model = drive(gridded(GRIDDED_NPP, fill, declared), litter_share=0.5, time={"start": "1859-12-01"})
    assert_array_equal(model.get_grid_x(0, np.empty(4)), [347.5, 352.5, 357.5, 362.5])
    is_land = get(model, "land_surface~modelled__area_fraction")
    assert_array_equal(is_land, [1, 1, 1, 1, 0, 1])
    total = model.get_value_ptr(name(NPP))
    for month in GRIDDED_NPP:
        model.update()
        assert_allclose(total, month[::-1].ravel() * is_land, rtol=1e-13)
    assert_allclose(get(model, CANOPY) + get(model, "land_surface~bare__area_fraction"), 1)
    put(model, NPP, [0, 0, 0, 0, np.nan, 0], "c3")


def test_cmip_npp_by_group_in_files_of_their_own(start, tmp_path):
    for variable, scale in (("nppTree", 1), ("nppGrass", 0.5), ("npp", 0.1)):
        variables = gridded(GRIDDED_NPP * scale)
        variables[variable] = variables.pop("npp")
        write_netcdf(tmp_path / f"{variable}_Lmon.nc", variables)
    model = start(
        pfts=["bet-tr", "c4"],
        grid={"points": [{"latitude": 11, "longitude": -9}]},
        forcing={"path": "*_Lmon.nc", "litter_share": 0},
    )
    assert_allclose(monthly(model)[:, :, 0], GRIDDED_NPP[:, 1, :1] * [1, 0.5] * YEAR)


def test_a_jules_file_on_a_grid_with_its_axes_in_another_order(drive):
    npp, litter = random_fluxes(count=6)
    variables = jules(npp, litter)
    latitude, longitude = np.meshgrid([10.0, 20.0], [0.0, 5.0, 10.0], indexing="ij")
    variables |= {"latitude": (("y", "x"), latitude, {}), "longitude": (("y", "x"), longitude, {})}
    for key in ("npp", "litterC"):
        _, values, attributes = variables[key]
        variables[key] = (
            ("pft", "x", "time", "y"),
            values.reshape(24, 9, 2, 3).transpose(1, 3, 0, 2),
            attributes,
        )
    model = drive(variables)
    assert model.get_grid_type(0) == "rectilinear"
    assert_allclose(monthly(model), npp)


def test_stamps_that_could_be_either_end_must_be_explained(drive):
    variables = gridded(GRIDDED_NPP)
    variables["time"] = (("time",), 30.0 * np.arange(1, 25), variables["time"][2])
    with pytest.raises(InputError, match=r"1859-02-01 could be the start or the end.*time_stamp"):
        drive(variables, litter_share=0)
    for stamp, days in (("start", 720), ("end", 690)):
        assert (
            drive(variables, litter_share=0, time_stamp=stamp, time={"start": "1859-02-01"}).get_end_time()
            == days
        )


def test_a_host_overrides_the_file_where_it_sets_a_value(drive):
    model = drive(jules(NPP_IN, LITTER_IN), constant={"npp": {"c3": "0.25 kg m-2 yr-1"}})
    pointer = model.get_value_ptr(name(NPP, "by-pft"))
    model.set_value_at_indices(name(NPP, "net"), np.array([1]), np.array([2 / YEAR]))
    pointer[0] = 3 / YEAR
    expected = NPP_IN.copy()
    expected[:, 5], expected[:, 3, 1], expected[:, 0, 0] = 0.25, 2, 3
    for month in expected:
        canopy = by_pft(model, CANOPY)
        model.update()
        assert_allclose(pointer * YEAR, month.ravel())
        assert_allclose(get(model, NPP) * YEAR, (month * canopy).sum(axis=0))


def test_other_inputs_come_from_the_files_when_named(drive):
    variables = jules(NPP_IN, LITTER_IN) | {"phen": (TILED, np.full((24, 9, 1, 3), 50.0), {"units": "%"})}
    variables["tas"] = (("time", "y", "x"), np.full((24, 1, 3), 20.0), {"units": "degC"})
    full, half = drive(variables), drive(variables, variables={"phenology": "phen", "air_temperature": "tas"})
    assert_allclose(get(half, LAI), get(full, LAI) / 2)
    assert_allclose(get(half, "atmosphere_bottom_air__temperature"), 293.15)


def test_disturbance_events_kill_where_and_when_they_say(start):
    event = {
        "rate": "1.2 yr-1",
        "start": "2000-02-01",
        "end": "2000-02-16",
        "pfts": "tree",
        "region": {"west": 170, "east": -170},
    }
    model = start(
        pfts=["bet-tr", "c4"],
        grid={"latitudes": [0], "longitudes": [160, 175, 185]},
        forcing={"basis": "cell", "constant": {"npp": "0.5 kg m-2 yr-1"}, "disturbances": [event]},
        initial={"state": "equilibrium", "cover": {"bet-tr": 0.5, "c4": 0.3}},
    )
    before = by_pft(model, CARBON)
    model.update_until(60)
    assert_allclose(by_pft(model, CARBON) / before, [[1, 0.95, 0.95], [1, 1, 1]])


def test_a_fault_late_in_the_files_leaves_the_model_as_it_was(drive, monkeypatch):
    monkeypatch.setattr(stream, "CHUNK_BYTES", 1)
    npp = NPP_IN.copy()
    npp[20, 3, 2] = np.nan
    model = drive(jules(npp, LITTER_IN))
    with pytest.raises(
        InputError, match=r"npp from 1991-09-01 is missing at latitude 12, longitude 20 on tile 4"
    ):
        model.update_until(720)
    assert model.get_current_time() == 0
    assert_allclose(monthly(drive(jules(npp, LITTER_IN), missing="zero")), np.nan_to_num(npp))


def test_wrong_units_are_refused_and_can_be_restated(drive):
    variables = jules(NPP_IN * YEAR, LITTER_IN)
    with pytest.raises(InputError, match=r"outside the valid.*forcing\.units\.npp"):
        drive(variables)
    assert_allclose(monthly(drive(variables, units={"npp": "kg m-2 yr-1"})), NPP_IN)


@pytest.mark.parametrize(
    ("setup", "message"),
    [
        ({"time": {"years": 3}}, r"covers 1990-01-01 to 1992-01-01.*forcing\.cycle"),
        ({"time": {"start": "1980-01-01"}}, "the run is from 1980-01-01"),
        ({"grid": {"points": [{"latitude": 50, "longitude": 20}]}}, "no land at latitude 50"),
        ({"variables": {"npp": "nnp"}}, "Did you mean 'npp'"),
        ({"pft_order": ["bdt"] * 8 + ["oak"]}, "unknown PFT 'oak'"),
        ({"path": "."}, "is a folder"),
        ({"path": "**.nc"}, r"\*\*\.nc: "),
        ({"variables": {"npp": {}}}, "at least 1 item"),
        ({"pft_order": "jules9"}, "Did you mean 'jules-9'"),
    ],
)
def test_a_config_that_does_not_fit_the_file(drive, setup, message):
    with pytest.raises(InputError, match=message):
        drive(jules(NPP_IN, LITTER_IN), **setup)


@pytest.mark.parametrize("form", ["NETCDF3_CLASSIC", "NETCDF4"])
def test_a_truncated_file(start, tmp_path, form):
    path = write_netcdf(tmp_path / "f.nc", jules(NPP_IN, LITTER_IN), format=form)
    path.write_bytes(path.read_bytes()[:-3000])
    with pytest.raises(InputError, match=r"f\.nc: (is truncated|cannot be read)"):
        start(forcing={"path": "f.nc", "pft_order": "jules-9"})
