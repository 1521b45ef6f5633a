"""Files that JULES, the Unified Model and HadGEM2 wrote."""

import shutil

import netCDF4
import numpy as np
import pytest
from numpy.testing import assert_allclose

from bmi_dgvm import InputError
from tests.support import (
    CANOPY,
    CARBON,
    CROWN,
    DAY,
    LOCAL,
    NPP,
    PFTS,
    UKESM,
    YEAR,
    by_pft,
    get,
    net_flux,
    reference,
)


@pytest.mark.parametrize(
    ("file", "variable", "seconds"),
    [("jules_es_6pt_monthly.nc", "npp", 1), ("jules_es_6pt_nitrogen_monthly.nc", "npp_n", YEAR)],
)
@pytest.mark.parametrize("initial", [{}, {"state": "equilibrium", "cover": "frac"}], ids=["bare", "frac"])
def test_six_points(start, file, variable, seconds, initial):
    path, tiles = reference(f"jules/{file}"), [UKESM.index(pft) for pft in PFTS]
    with netCDF4.Dataset(path) as data:
        npp = data[variable][:, tiles, 0].astype(float) / seconds
        litter = data["litterC"][:, tiles, 0].astype(float) / YEAR
    model = start(forcing={"path": path, "pft_order": "jules-es-13"}, initial=initial)
    assert model.get_end_time() == 3600
    assert (get(model, CANOPY).max() > 0.2) == bool(initial)
    for month in range(120):
        canopy, carbon = by_pft(model, CANOPY), get(model, CARBON)
        model.update()
        assert_allclose(get(model, NPP), (canopy * npp[month]).sum(axis=0), rtol=1e-10)
        assert_allclose(get(model, LOCAL), (canopy * litter[month]).sum(axis=0), rtol=1e-10)
        assert_allclose(get(model, CARBON) - carbon, net_flux(model) * 30 * DAY, rtol=0, atol=1e-10)


def test_cover_from_a_dump(start):
    dump = reference("jules/jules_es_6pt_dump.nc")
    model = start(
        forcing={"constant": {"npp": "1 kg m-2 yr-1"}},
        grid={"path": dump},
        initial={
            "state": "equilibrium",
            "mixed_cover": "observed",
            "cover": {"path": dump, "pft_order": "jules-es-13"},
        },
    )
    with netCDF4.Dataset(dump) as data:
        assert_allclose(get(model, CROWN, "net"), np.maximum(data["frac"][4].astype(float), 0.001))


def test_the_cci_map_on_the_real_land_points(start):
    (land,) = reference("jules").glob("JULES-ES*.nc")
    cover = {"path": reference("jules/qrparm.veg.frac_lc_cci_2005_9PFTs.nc"), "pft_order": "jules-5"}
    with pytest.raises(InputError, match=r"no time records.*grid\.path"):
        start(forcing={"path": land})
    model = start(
        grid={"path": land},
        forcing={"constant": {"npp": "0.6 kg m-2 yr-1"}},
        initial={"state": "equilibrium", "cover": cover},
    )
    assert model.get_grid_face_count(0) == 7771
    before = by_pft(model, CROWN)
    y, x = (
        axis(0, np.empty(4 * 7771)).reshape(-1, 4).mean(axis=1)
        for axis in (model.get_grid_y, model.get_grid_x)
    )

    def cover_at(latitude, longitude):
        return dict(
            zip(
                PFTS,
                before[:, np.hypot(y - latitude, (x - longitude + 180) % 360 - 180).argmin()],
                strict=True,
            )
        )

    assert cover_at(-4, -66)["bet-tr"] > 0.7
    assert cover_at(61, 15)["net"] > 0.3
    assert sum(cover_at(24, 12).values()) < 0.05
    model.update_until(3600)
    assert_allclose(by_pft(model, CROWN), before, rtol=0, atol=1e-9)


def test_the_daily_crop_file_asks_for_just_what_it_lacks(start):
    forcing = {"path": reference("jules/mod_truth.daily.nc")}
    order = {"pft_order": ["bdt", "net", "c3", None, "esh", None, None, "c4", None]}
    for given, asked in (
        ({}, {"pft_order", "litter_share"}),
        (order, {"litter_share"}),
        ({"litter_share": 0.5}, {"pft_order"}),
    ):
        with pytest.raises(InputError) as raised:
            start(forcing=forcing | given)
        assert {
            key for key in ("pft_order", "litter_share") if f"forcing.{key}" in str(raised.value)
        } == asked

    with netCDF4.Dataset(forcing["path"]) as data:
        npp = data["npp"][:, 7, 0, 0].astype(float)
    model = start(forcing=forcing | order | {"litter_share": 0.5, "basis": "cell"})
    assert (model.get_time_step(), model.get_end_time()) == (1, 365)
    model.update_until(365)
    assert_allclose([get(model, NPP), get(model, LOCAL)], [[npp.mean()], [npp.mean() / 2]], rtol=1e-10)

    cycled = start(forcing=forcing | order | {"litter_share": 0.5, "cycle": True}, time={"years": 41})
    cycled.update_until(40 * 365.25 + 200)
    assert_allclose(get(cycled, NPP, "c4"), npp[199])


def test_two_hadgem_files_that_start_in_december(start, tmp_path):
    values = []
    for path in sorted(reference("jules").glob("rh_Lmon_*.nc")):
        with netCDF4.Dataset(shutil.copyfile(path, tmp_path / path.name), "a") as data:
            data.renameVariable("rh", "npp")
            values.append(data["npp"][:].astype(float).filled(0))
    model = start(forcing={"path": "rh_*.nc", "litter_share": 0.5}, time={"start": "1959-12-01"})
    assert model.get_end_time() == 552 * 30
    model.update_until(model.get_end_time())
    assert_allclose(get(model, NPP), np.concatenate(values).mean(axis=0).ravel(), rtol=1e-10)
