"""Equilibrium starts from maps of cover and biomass."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from bmi_dgvm import InputError
from tests.support import CARBON, CROWN, by_pft, get, jules, write_netcdf

CONSTANT = {"constant": {"npp": "0.7 kg m-2 yr-1"}}
FRAC = np.array([2, 3, 4, 5, 6, 7, 1, 2, 8, 3, 4, 9, 10, 5, 5, 20, 6])[:, None] / 100 * np.ones(2)


def equilibrium(cover, **more):
    return {"state": "equilibrium", "mixed_cover": "observed", "cover": cover} | more


def on_grid(**fields):
    """Fields on a grid of 2 × 4 cells."""
    axes = {"lat": (("lat",), [10.0, 20.0], {}), "lon": (("lon",), [0.0, 90.0, 180.0, 270.0], {})}
    return axes | {
        key: (("type", "lat", "lon")[-np.ndim(values) :], values, {"units": units})
        for key, (values, units) in fields.items()
    }


@pytest.mark.parametrize(("managed", "grasses"), [("grass", [10, 15]), ("bare", [7, 8])])
def test_the_runs_own_frac(start, tmp_path, managed, grasses):
    write_netcdf(tmp_path / "f.nc", jules(np.ones((12, 13, 2)), np.full((12, 13, 2), 0.3), FRAC))
    forcing = {"path": "f.nc", "pft_order": "jules-es-13", "cycle": True}
    model = start(forcing=forcing, time={"years": 1000}, initial=equilibrium({"managed": managed}))
    for days in (0, 360000):
        model.update_until(days)
        assert_allclose(100 * by_pft(model, CROWN)[:, 0], [3, 4, 2, 6, 5, *grasses, 10, 9], rtol=1e-9)


def test_a_cycle_starts_from_the_frac_of_the_record_it_starts_in(start, tmp_path):
    variables = jules(np.ones((24, 1, 1)), np.zeros((24, 1, 1)), np.ones((5, 1)))
    variables["frac"][1][:] = np.linspace(0.01, 0.24, 24)[:, None, None, None] * np.eye(5)[0, :, None, None]
    write_netcdf(tmp_path / "f.nc", variables)
    forcing = {"path": "f.nc", "pft_order": ["net"], "cycle": True}
    model = start(forcing=forcing, time={"start": "2001-03-01", "years": 1}, initial=equilibrium("frac"))
    assert_allclose(get(model, CROWN, "net"), 0.15)


def test_a_maps_own_levels_outrank_the_forcings_order(start, tmp_path):
    levels = [3, 4, 6, 7, 8, 9, 101, 102, 103, 201, 202, 301, 302, 401, 402, 501, 502]
    write_netcdf(tmp_path / "f.nc", jules(np.ones((1, 13, 1)), np.zeros((1, 13, 1))))
    frac = np.eye(17)[0, :, None, None] * np.full((2, 4), 0.8)
    write_netcdf(tmp_path / "map.nc", on_grid(frac=(frac, "1")) | {"type": (("type",), levels, {})})
    model = start(forcing={"path": "f.nc", "pft_order": "jules-es-13"}, initial=equilibrium("map.nc"))
    assert_allclose(get(model, CROWN, "c3"), 0.8)


def test_the_mean_assimilate_is_that_of_the_years_asked_for(start, tmp_path):
    npp = np.repeat([0.5, 1.1], 12)[:, None, None]
    write_netcdf(tmp_path / "f.nc", jules(npp, 0 * npp))
    for years, mean in ((1, 0.5), (None, 0.8)):
        model = start(
            pfts=["net"],
            forcing={"path": "f.nc", "pft_order": ["net"]},
            initial={"state": "equilibrium", "mean_years": years},
        )
        same = start(
            pfts=["net"],
            forcing={"constant": {"npp": f"{mean} kg m-2 yr-1"}},
            initial={"state": "equilibrium"},
        )
        assert_allclose(get(model, CARBON), get(same, CARBON), rtol=1e-10)


def test_another_file_is_matched_by_position(start, tmp_path, caplog):
    trees = np.array([[0.1, 0.2, 0.3, 0.4], [0.5, 0.6, 2e20, 0.8]])
    write_netcdf(tmp_path / "map.nc", on_grid(field1=([trees, 1 - trees], "")))
    places = [(19, -88), (15, 45), (15, 315), (-70, 0)]
    sections = {
        "pfts": ["net"],
        "grid": {"points": [{"latitude": y, "longitude": x} for y, x in places]},
        "forcing": CONSTANT,
    }
    with pytest.raises(InputError, match=r"initial\.cover\.pft_order"):
        start(**sections, initial=equilibrium("map.nc"))
    model = start(**sections, initial=equilibrium({"path": "map.nc", "pft_order": ["net", None]}))
    assert_allclose(get(model, CROWN), [0.8, 0.35, 0.45, 0.001])
    assert "1 cells have no field1 nearby" in caplog.text


def test_cmip_per_cent_is_of_the_whole_cell(start, tmp_path):
    write_netcdf(tmp_path / "tree.nc", on_grid(treeFrac=(np.full((2, 4), 30.0), "Percent")))
    write_netcdf(tmp_path / "sftlf.nc", on_grid(sftlf=(np.full((2, 4), 50.0), "%")))
    sections = {"grid": {"points": [{"latitude": 10, "longitude": 0}]}, "forcing": CONSTANT}
    with pytest.raises(InputError, match="land_fraction"):
        start(**sections, initial=equilibrium("tree.nc"))
    for land, cover in (("sftlf.nc", 0.6), (1, 0.3)):
        model = start(**sections, initial=equilibrium({"path": "tree.nc", "land_fraction": land}))
        assert_allclose(get(model, CROWN, "bet-tr"), cover)
    as_conifer = {"path": "tree.nc", "land_fraction": 1, "pft_order": ["net"]}
    assert_allclose(get(start(**sections, initial=equilibrium(as_conifer)), CROWN, "net"), 0.3)


def test_per_cent_taken_for_fractions_is_refused(start, tmp_path):
    write_netcdf(tmp_path / "map.nc", on_grid(frac=(np.full((2, 2, 4), 40.0), "1")))
    with pytest.raises(InputError, match="If they are per cent"):
        start(
            grid={"points": [{"latitude": 10, "longitude": 0}]},
            forcing=CONSTANT,
            initial=equilibrium({"path": "map.nc", "pft_order": ["net", "c3"]}),
        )


def test_a_map_of_total_biomass(start, tmp_path):
    write_netcdf(tmp_path / "biomass.nc", on_grid(cVeg=(np.full((2, 4), 9000.0), "gC/m2")))
    model = start(
        grid={"points": [{"latitude": 10, "longitude": 0}]},
        forcing=CONSTANT,
        initial=equilibrium({"net": 0.6, "c3": 0.2}, biomass="biomass.nc"),
    )
    assert_allclose(get(model, CARBON), 9, rtol=1e-9)


def test_an_equilibrium_needs_npp(start):
    with pytest.raises(InputError, match=r"forcing\.constant\.npp"):
        start(initial={"state": "equilibrium"})
