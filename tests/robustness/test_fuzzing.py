"""Whatever the text, our parsers give a finite value or an InputError. `make fuzz` tries for longer."""

import math
from contextlib import suppress

import numpy as np
from hypothesis import example, given
from hypothesis import strategies as st

from bmi_dgvm import InputError
from bmi_dgvm.config.reading import load_config, read_config
from bmi_dgvm.core.dates import Calendar, Duration
from bmi_dgvm.core.notes import Notes, quietly
from bmi_dgvm.core.units import area, quantity
from bmi_dgvm.files.tables import Table
from bmi_dgvm.readers.weather.opening import open_weather

NUMBERS = "0 1 -1 2 13 31 360 0.1 1,5 1e3 1e308 1e999 1e-999 99999999999999999999 nan inf ٣ ² -9999"


def texts(words, most=8):
    pieces = st.sampled_from([*f"{NUMBERS} {words}".split(), " ", " ", " "]) | st.text(max_size=2)
    return st.lists(pieces, max_size=most).map("".join)


def led(text):
    return st.tuples(st.sampled_from(NUMBERS.split()), text).map(" ".join)


UNITS = led(texts("kg g C m ha s d yr days per / ( ) ^ ** . @ since degC K % lg( re unknown no_unit m-2 s-1"))
DATES = texts("2001 0850 0000 1582 10 02 30 - / : . T Z + 24:00 Jan 2001-01-31 03/04/2001 20010131")
CELLS = texts('NA " , ; [ ] # - \t', 2)


@given(UNITS, st.sampled_from(["kg m-2 s-1", "K", "1", "s-1"]))
@example("1e308 13", "1")
@example("1e999 m2", "1")
def test_units(text, target):
    with suppress(InputError):
        assert math.isfinite(quantity(text, target, 3e7))
    with suppress(InputError):
        assert 0 < area(text) < math.inf


@given(led(texts("s second minutes hour day days month years yr", 2)))
def test_durations(text):
    with suppress(InputError):
        duration = Duration.parse(text)
        assert 0 < duration.seconds + duration.months < math.inf
        assert Duration.parse(str(duration)) == duration


@given(DATES, st.sampled_from(["standard", "360_day", "julian"]))
@example("303030", "standard")
@example("180000", "julian")
def test_dates(text, name):
    with suppress(InputError):
        moment = Calendar(name).parse(text)
        assert Calendar(name).parse(Calendar(name).format(moment)) == moment


@given(st.sampled_from(",;\t "), st.lists(st.lists(CELLS, min_size=1, max_size=3), max_size=4))
def test_tables(tmp_path, delimiter, rows):
    text = "\n".join(delimiter.join(row) for row in [["year", "co2"], *rows])
    (tmp_path / "t.csv").write_text(text, "utf-8")
    with suppress(InputError):
        table = Table(tmp_path / "t.csv", ["year"])
        values = table.numbers("co2")
        assert values.shape == (len(table),)
        assert not np.isinf(values).any()


@given(
    st.sampled_from(["date", "year,month,day"]), st.lists(st.lists(DATES, min_size=3, max_size=3), max_size=3)
)
def test_the_dates_of_a_weather_table(tmp_path, header, rows):
    lines = [",".join(row[: header.count(",") + 1]) + ",290,1,0.5" for row in rows]
    header += ",air_temperature [K],precipitation [mm],cloud"
    (tmp_path / "t.csv").write_text("\n".join([header, *lines]), "utf-8")
    with suppress(InputError), quietly():
        config = {
            "grid": {"points": {"latitude": 0, "longitude": 0}},
            "forcing": {"path": tmp_path / "t.csv"},
        }
        assert (open_weather(load_config(config)[0], Notes())[0].records.seconds(3e7) > 0).all()


@given(
    texts(
        "time: years: seed: pfts: initial: cover: forcing: path: { } [ ] , &a *a <<: ? !!int !!set ~ \n", 12
    )
)
def test_configs(tmp_path, text):
    (tmp_path / "c.yaml").write_text(text, "utf-8")
    with suppress(InputError):
        assert read_config(tmp_path / "c.yaml").version == 1
