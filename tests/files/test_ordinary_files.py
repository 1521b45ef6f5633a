"""The same made-up data, saved in the ways that people and their programs save them."""

import re
import unicodedata

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from bmi_dgvm.config.reading import read_config
from tests.modes import differences, snapshot
from tests.stands import climate, ed, out, run
from tests.support import write_netcdf

DAYS = pd.date_range("2001-01-01", "2001-12-31")
WEATHER = (
    "date,air_temperature [degC],precipitation [mm],shortwave [W m-2],relative_humidity [%]\n"
    + "".join(
        f"{day:%Y-%m-%d},{'NA' if k == 40 else 20.5 + k % 7},{k % 5}.25,{150.5 + k % 30},70\n"
        for k, day in enumerate(DAYS)
    )
)
DRY = {"latitude": 0, "temperature": 26, "rain": [60] * 5 + [220] * 7}
STAND = {"area": "900 m2", "species": {"chêne": "late-tropical"}}
TABLES = {
    "weather": (WEATHER, ed(time={"calendar": "standard"}) | {"forcing": {"path": "t.csv"}}),
    "co2": (
        "year,co2 [ppm]\n1999,350.5\n2000,NA\n2001,410.25\n",
        ed() | {"forcing": ed()["forcing"] | {"constant": {}, "co2": "t.csv"}},
    ),
    "land use": (
        "year,until,from,to,fraction [%]\n2000,NA,natural,crop,12.5\n2000,2003,natural,pasture,2.25\n",
        ed(land_use={"path": "t.csv"}),
    ),
    "stems": (
        "species,dbh [cm],status\nchêne,50.5,A\nchêne,NA,A\nchêne,30.5,D\nchêne,8.25,A\n",
        ed(initial={"state": "inventory", "path": "t.csv", "inventory": STAND}),
    ),
    "burned area": (
        "year,burned_area [%]\n1999,1.5\n2000,NA\n2001,2.25\n",
        ed(**DRY, fire={"burned_area": "t.csv"}),
    ),
}


def units_beneath(text):
    header, rows = text.split("\n", 1)
    names, units = zip(*(name.rstrip("]").partition(" [")[::2] for name in header.split(",")), strict=True)
    return f"{','.join(names)}\n{','.join(units)}\n{rows}"


def dated(pattern):
    return lambda text: re.sub(r"\d{4}-\d\d-\d\d", lambda found: f"{pd.Timestamp(found[0]):{pattern}}", text)


FORMS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "Windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "decimal commas": lambda text: text.replace(",", ";").replace(".", ","),
    "tabs": lambda text: text.replace(",", "\t"),
    "capitals": str.upper,
    "accents apart": lambda text: unicodedata.normalize("NFD", text),
    "spaces": lambda text: text.replace(",", " , ").replace("\n", " \n "),
    "empty rows": lambda text: "\n" + text.replace("\n", "\n\n,,\n"),
    "title": lambda text: "Field station, exported 2020\n\n" + text,
    "units row": units_beneath,
    "day first": dated("%d.%m.%Y"),
    "month first": dated("%m/%d/%Y 00:00"),
    "month names": dated("%d %b %Y"),
    "dates as numbers": dated("%Y%m%d.0"),
    "blank": lambda text: text.replace("NA", ""),
    "−9999": lambda text: text.replace("NA", "-9999"),
}


@pytest.mark.parametrize("kind", TABLES)
def test_a_table_gives_the_same_run_in_every_form(start, tmp_path, kind):
    text, settings = TABLES[kind]

    def result(saved):
        (tmp_path / "t.csv").write_bytes(saved if isinstance(saved, bytes) else saved.encode())
        return snapshot(run(start(**settings), 1))

    plain = result(text)
    assert differences(plain, result(text.replace(".25", ".75")))
    changed = {form: saved for form, change in FORMS.items() if (saved := change(text)) != text}
    assert [form for form, saved in changed.items() if differences(plain, result(saved))] == []


CONFIG = """# Hyytiälä
scheme: seib
time:
  start: 1990-02-30
  calendar: 360_day
parameters:
  bone: {baseline_mortality: 1e-3}
initial:
  state: bare
"""


@pytest.mark.parametrize(
    "saved",
    [
        *(FORMS[form](CONFIG) for form in ("byte-order mark", "UTF-16", "Windows")),
        CONFIG.replace("  ", "\t").encode(),
        CONFIG.upper().encode(),
        CONFIG.replace(": ", " :   ").replace("\n", "  \n\n").encode(),
    ],
    ids=range(6),
)
def test_a_config_is_the_same_in_every_form(tmp_path, saved):
    (tmp_path / "plain.yaml").write_text(CONFIG, "utf-8")
    (tmp_path / "saved.yaml").write_bytes(saved)
    assert read_config(tmp_path / "saved.yaml") == read_config(tmp_path / "plain.yaml")


RANDOM = np.random.default_rng(0)
FIELDS = {  # whole 64ths, which can be packed without loss
    "tas": ("air_temperature", "K", RANDOM.integers(280 * 64, 300 * 64, (60, 2, 3)) / 64),
    "pr": ("precipitation", "mm d-1", RANDOM.integers(0, 640, (60, 2, 3)) / 64),
    "rsds": ("shortwave", "W m-2", RANDOM.integers(0, 300 * 64, (60, 2, 3)) / 64),
}


def write_weather(
    path, days=slice(None), rows=(0, 1), east=(-10, 0, 10), axes=(0, 1, 2), fill=1e20, bounds=True
):
    """A grid of 2 × 3 with one cell of sea. An integer `fill` packs it."""
    starts, columns, is_packed = np.arange(60.0)[days], np.argsort(east), isinstance(fill, int)
    variables = {
        "time": (("time",), starts + 0.5, {"units": "days since 2001-01-01"}),
        "lat": (("lat",), np.array([10.0, 20.0])[list(rows)], {}),
        "lon": (("lon",), np.array(east, float)[columns], {}),
    }
    if bounds:
        variables["time"][2]["bounds"] = "tb"
        variables["tb"] = (("time", "nv"), np.c_[starts, starts + 1], {})
    for name, (_, units, values) in FIELDS.items():
        stored = ((values - 100) * 64).astype("i2") if is_packed else values.copy()
        stored[:, 0, 1] = fill
        attributes = {"units": units, "_FillValue": fill} | (
            {"scale_factor": 1 / 64, "add_offset": 100.0} if is_packed else {}
        )
        stored = stored[days][:, list(rows)][:, :, columns].transpose(axes)
        variables[name] = (tuple(("time", "lat", "lon")[axis] for axis in axes), stored, attributes)
    return write_netcdf(path, variables)


@pytest.mark.parametrize(
    "files",
    [
        [{}],
        [{"axes": (2, 0, 1)}],
        [{"rows": (1, 0)}],
        [{"east": (350, 0, 10)}],
        [{"fill": -32767}],
        [{"fill": -9999.0}],
        [{"bounds": False}],
        [{"days": slice(*days)} for days in ((45, 60), (0, 20), (20, 45))],
    ],
    ids=str,
)
def test_a_netcdf_file_gives_the_same_weather_in_every_layout(start, tmp_path, files):
    paths = [write_weather(tmp_path / f"{k}.nc", **layout) for k, layout in enumerate(files)]
    grid = {"latitudes": [10, 20], "longitudes": [-10, 0, 10]}
    model = start(**climate(0, 0, 0, pfts=["teh"]) | {"forcing": {"path": paths}, "grid": grid, "time": {}})
    assert model.get_end_time() == 60
    for day in range(60):
        model.update()
        for key, _, values in FIELDS.values():
            expected = values[day].ravel() * [1, 0, 1, 1, 1, 1] / (86400 if key == "precipitation" else 1)
            assert_allclose(out(model, key), expected, rtol=1e-12)
