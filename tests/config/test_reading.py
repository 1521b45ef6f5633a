"""Reading the YAML config."""

import re
from functools import reduce
from typing import get_args

import pytest

from bmi_dgvm import BmiDgvm, InputError
from bmi_dgvm.config.reading import load_config, read_config
from bmi_dgvm.config.schema import Config
from bmi_dgvm.config.section import Section

TEXT = """# Hyytiälä
time: {start: 0850-02-30, years: 1e2, calendar: 360_day}
forcing:
grid:\N{NO-BREAK SPACE}{}
parameters: {net: {baseline_mortality: 3e-2}}
output: {path: out/a.nc}
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_numbers_dates_and_paths_as_people_write_them(tmp_path, encoding):
    (tmp_path / "c.yaml").write_text(TEXT, encoding, newline="\r\n")
    config = read_config(tmp_path / "c.yaml")
    assert (config.time.start, config.time.years) == ("0850-02-30", 100)
    assert config.parameters["net"]["baseline_mortality"] == 0.03
    assert config.output.path == tmp_path / "out" / "a.nc"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("- red", "expected keys"),
        ("time: [1", "line 1: not valid YAML"),
        ("time:\n\tyears: 1\n  step: 1 day", "line 2: .*not both"),
        ("time: {start: 03/04/05}", "not a date like"),
        ("seed: 1\nseed: 2", "line 2: 'seed' is repeated"),
        ("seed: !!python/name:os.getcwd", "not valid YAML"),
        ("shceme: red", "Did you mean 'scheme'"),
        ("scheme: rde", "Did you mean 'red'"),
        ("version: 2\nnovelty: 1", "Upgrade bmi-dgvm"),
        ("time: {yaers: 1}", "time: unknown key 'yaers'. Did you mean 'years'"),
        ("time: {years: -1}", "time.years: .*greater than 0"),
        ("time: {years: 1, end: 2001}", "not both"),
        ("time: {start: 2001-02-30}", "time.start: 2001-02-30 is not a date in the standard calendar"),
        ("time: {start: 2001, end: 2000}", "no later than its start"),
        ("time: {calendar: 360day}", "Did you mean '360_day'"),
        ("time: {step: 5}", "time.step: "),
        ("grid: {points: [{latitude: 100, longitude: 0}]}", r"grid.points.0.latitude"),
        ("grid: {latitudes: [2, 1], longitudes: [0]}", "must ascend"),
        ("forcing: {constant: {npp: {c3: 1.2}}}", "forcing.constant.npp: c3: 1.2 needs its units"),
        ("forcing: {constant: {npp: 1.2 kg m-2 s-1}}", "outside the valid range"),
        ("forcing: {constant: {nnp: 0}}", "Did you mean 'npp'"),
        ("forcing: {constant: {co2: {c3: 400 ppm}}}", "one value for the cell"),
        ("forcing: {litter_share: 70}", "forcing.litter_share"),
        ("forcing: {disturbances: [{rate: 1 yr-1, pfts: grass, classes: 7}]}", "no class 7"),
        ("forcing: {disturbances: [{rate: 1 yr-1, region: {south: 10}}]}", "no cell"),
        ("output: {path: ~nobody-here/o.nc}", "no home folder"),
        ("initial: {state: restart}", "needs the path"),
        ("initial: {path: state.nc}", "goes with state: restart"),
    ],
)
def test_a_bad_config_names_the_file_and_the_cause(tmp_path, text, message):
    (tmp_path / "c.yaml").write_text(text)
    with pytest.raises(InputError, match=rf"c\.yaml: .*{message}"):
        BmiDgvm().initialize(str(tmp_path / "c.yaml"))


def test_words_that_yaml_would_take_for_truth_values(tmp_path):
    (tmp_path / "c.yaml").write_text(
        "forcing: {cycle: yes}\n"
        "initial: {state: inventory, path: s.csv, inventory: {species: {No: bdt, ON: null}, alive: [Yes, y]}}"
    )
    config = read_config(tmp_path / "c.yaml")
    assert config.forcing.cycle is True
    assert config.initial.inventory.species == {"No": "bdt", "ON": None}
    assert config.initial.inventory.alive == ["Yes", "y"]


def keys_of(section):
    for name, field in section.model_fields.items():
        yield (name,)
        for inner in (field.annotation, *get_args(field.annotation)):
            if isinstance(inner, type) and issubclass(inner, Section):
                yield from ((name, *keys) for keys in keys_of(inner))


@pytest.mark.parametrize("value", ["red_oak", -1e9, 0.5, True, [], [[1]], {"a": {}}])
def test_no_message_shows_a_pattern_or_the_wording_of_pydantic(value):
    messages = []
    for keys in keys_of(Config):
        with pytest.raises(InputError) as raised:
            load_config(reduce(lambda inner, key: {key: inner}, reversed(keys), value) | {"version": 0})
        messages.append(str(raised.value))
    assert not re.search(
        r"should|Input |valid |pattern|\[a-z|cannot be used here|function-|Field", str(messages)
    )
    with pytest.raises(InputError, match="as in 'red-oak'"):
        load_config({"pfts": [{"name": "red_oak", "like": "bdt"}]})
