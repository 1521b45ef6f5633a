"""`check` says what the inputs amount to. The expected figures are worked out from the tables."""

import pytest
from numpy.testing import assert_allclose

import bmi_dgvm
from bmi_dgvm import InputError
from tests.modes import config
from tests.readers.weather_support import HERE, STATION
from tests.stands import out
from tests.support import command, figures, write_netcdf

T, P, SW = STATION.columns[1:4]


def said(settings):
    return {note.topic: note.text for note in bmi_dgvm.check(settings)}


def test_the_weather_after_its_changes_and_its_figure(write_config, tmp_path):
    STATION.to_csv(tmp_path / "w.csv", index=False)
    forcing = {"path": tmp_path / "w.csv", "cycle": True, "co2": {2001: 370, 2003: 380}}
    forcing["changes"] = [
        {"input": "precipitation", "times": 0.5},
        {"input": "air_temperature", "add": "2 K"},
    ]
    grid = {"points": [HERE["points"][0] | {"elevation": 1000}]}
    path = write_config(scheme="red", grid=grid, forcing=forcing, time={"years": 3})
    notes, months = said(path), STATION.groupby(STATION["date"].dt.month)[T].mean() + 2
    assert (
        notes["mean temperature"] == f"12.0 °C; coldest month {months.min():.1f}, warmest {months.max():.1f}"
    )
    assert notes["yearly rain"] == f"{STATION[P].sum() / 2:.0f} mm"
    assert [notes[key] for key in ("mean light", "mean humidity", "mean pressure", "CO₂")] == [
        *("140 W m-2", "70%", "899 hPa, from the elevation", "370 ppm at first, and 380 at last")
    ]
    assert "yearly rain" in command("check", path, "--plot")
    assert figures(tmp_path) == [f"{path.stem}_inputs"]


def test_carbon_stems_and_land(tmp_path):
    (tmp_path / "s.csv").write_text("sp,dbh_cm\n" + "a,20\n" * 50)
    (tmp_path / "use.csv").write_text(
        "year,until,natural_to_crop\n2001,2002,0.1\n2001,2002,0.1\n2009,9999,0.01\n"
    )
    initial = {"state": "inventory", "path": tmp_path / "s.csv"}
    initial["inventory"] = {"area": "0.1 ha", "species": {"a": "cold-deciduous"}}
    settings = config(("ed", "host"), initial=initial, land_use={"path": tmp_path / "use.csv"})
    notes = said(settings | {"time": {"years": 11, "calendar": "noleap"}})
    assert (notes["mean NPP"], notes["mean litter"]) == ("all 1.1 kg m-2 yr-1", "all 0.4 kg m-2 yr-1")
    assert "500 stems and 15.7 m² of basal area" in notes["vegetation"]
    assert notes["land cleared"].startswith("22% of the land")


def test_each_member_of_an_ensemble():
    members = [{}, {"forcing": {"changes": [{"input": "npp", "times": 0.5}]}}]
    notes = said(config(("red", "host"), ensemble=members, time={"years": 1}))
    assert notes["member 0"] == "unchanged"
    assert notes["member 1"] == "{forcing: {changes: [{input: npp, times: 0.5}]}}"


def test_a_result_too_large_for_memory_is_refused_as_by_run():
    grid = {"latitudes": list(range(60)), "longitudes": list(range(60))}
    with pytest.raises(InputError, match=r"GB of memory.*output\.path"):
        bmi_dgvm.check(config(("red", "host"), grid=grid, time={"years": 9000}, output={"every": "1 day"}))


def luh2(path, first, **flows):
    count = len(next(iter(flows.values())))
    variables = {
        "time": (["time"], [float(k) for k in range(count)], {"units": f"years since {first}-01-01"})
    }
    variables |= {axis: ([axis], [-5.0, 5.0], {}) for axis in ("lat", "lon")}
    for name, values in flows.items():
        variables[name] = (["time", "lat", "lon"], [[[float(own)] * 2] * 2 for own in values], {})
    return write_netcdf(path, variables)


def test_luh2s_history_with_a_scenario(tmp_path):
    paths = [luh2(tmp_path / "a.nc", 2000, primf_to_c3ann=[0.01] * 5)]
    paths += [luh2(tmp_path / "b.nc", 2004, primf_to_c3ann=[0.01] + [0.02] * 5)]
    settings = config(("red", "host"), land_use={"path": paths}, time={"years": 10, "calendar": "noleap"})
    assert said(settings)["land cleared"].startswith("15% of the land")
    luh2(paths[1], 2004, primf_to_c3ann=[0.02] * 6)
    with pytest.raises(InputError, match="other values of natural_to_crop in 2004"):
        said(settings)


def test_a_harvest_of_young_forest_spares_the_old(start, tmp_path):
    """Half the land is felled in the first year, and a fifth of it harvested five years later."""

    def after(**harvest):
        first = {"secmf_harv": [0.5, 0, 0, 0, 0, 0]}
        late = {name: [*first.get(name, [0] * 6)[:5], share] for name, share in harvest.items()}
        land_use = {"path": luh2(tmp_path / "t.nc", 2000, **first | late), "initial": {"secondary": 1}}
        no_gaps = {"stand": {"temperate_treefall": 0, "tropical_treefall": 0}}
        model = start(
            **config(("ed", "host"), land_use=land_use, initial={"spin_up": 60}, parameters=no_gaps)
        )
        model.update_until(6 * 360)
        return out(model, "carbon").item()

    whole = after()
    young, old = whole - after(secyf_harv=0.2), whole - after(secmf_harv=0.2)
    assert 0 < young < 0.25 * old
    assert_allclose(whole - after(secyf_harv=0.7), 2.5 * young + old, rtol=0.05)
