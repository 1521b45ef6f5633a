"""Rewrite the tables in the docs that come from the code, and the figures. Run it with `make docs`."""

import inspect
import math
import re
import sys
import tempfile
from functools import cache
from pathlib import Path

import bmi_dgvm
from bmi_dgvm.analysis.figure_set import Figures
from bmi_dgvm.bmi.names import Names
from bmi_dgvm.config.reading import SHIPPED, read_yaml
from bmi_dgvm.config.schema import Config
from bmi_dgvm.core.variables import CLASS_AXES, SITE_PROPERTIES, VARIABLES
from bmi_dgvm.core.variables.surface import LAYER_UPTAKE, LAYER_UPTAKE_VOLUME, RELAYED, SYNONYMS
from bmi_dgvm.output.columns import columns
from bmi_dgvm.schemes import SCHEMES, adapter_for
from bmi_dgvm.schemes.parameters import GLOBAL
from bmi_dgvm.schemes.shared_canopy import CANOPY_SETS, PLANT_SETS
from bmi_dgvm.simulation.assembly import assemble

DOCS = Path(__file__).parent
FIGURES = {
    "red-global": ("demo", ["sizes"]),
    "red-succession": ("succession", ["time"]),
    "seib-temperate": ("temperate", ["time", "stand", "sizes"]),
    "ed-tropical": ("regrowth", ["time", "patches"]),
    "ed-land-use": ("history", ["land_use"]),
}
LAND_USE = {"red": {"follow": "host"}, "ed": {}}


@cache
def prescribed():
    return assemble(Config(scheme="prescribed"))


def only(found, otherwise="prescribed"):
    """The schemes, and the driver, in which something is found, unless that is all of them."""
    if not any(found.values()):
        return otherwise
    drivers = {}
    for scheme, driver in filter(found.get, found):
        drivers[scheme] = "" if scheme in drivers else driver
    if len(drivers) == len(SCHEMES) and len(set(drivers.values())) == 1:
        return drivers[SCHEMES[0]]
    return ", ".join(f"{scheme} {driver}".strip() for scheme, driver in drivers.items())


def inputs(cases):
    yield "Input", "Key", "Only", "Units", "Valid", "Default", "Meaning"
    for key, v in VARIABLES.items():
        found = {mode: key in case.scheme.input_names for mode, case in cases.items()}
        if any(found.values()) or key in prescribed().scheme.input_names:
            default = "derived" if math.isnan(v.default) else f"{v.default:g}"
            shown, valid = f"`{key}`" * (v.level != "by_size"), "{:g} to {:g}".format(*v.valid)
            yield f"`{v.bmi_name}`", shown, only(found), v.units, valid, default, v.description


def outputs(cases):
    yield "Output", "Only", "Units", "Meaning"
    offered = {
        mode: {e.variable.key for e in Names(case).values() if not e.is_input} for mode, case in cases.items()
    }
    for key, v in (VARIABLES | {v.key: v for v in (LAYER_UPTAKE, LAYER_UPTAKE_VOLUME)}).items():
        found = {mode: key in keys for mode, keys in offered.items()}
        if any(found.values()) or key in prescribed().scheme.outputs.total:
            yield f"`{v.bmi_name}`", only(found), v.units, v.description


def unlisted_inputs(_):
    yield "Input", "Units", "When", "Meaning"
    for variables, when in ((RELAYED, "any step"), (SITE_PROPERTIES, "before the first step")):
        for v in variables.values():
            yield f"`{v.bmi_name}`", v.units, when, v.description


def synonyms(_):
    yield "In the registry", "Ours"
    for synonym, name in SYNONYMS.items():
        yield f"`{synonym}`", f"`{name}`"


def file_names(cases):
    yield "Total", "By PFT", "Also by", "Only", "Units", "In time", "Meaning"
    written = (
        columns(prescribed())
        | columns(cases["red", "host"])
        | columns(cases["ed", "weather"])
        | columns(cases["seib", "weather"])
    )
    for v in VARIABLES.values():
        if v.file_name in written and v.axis == "size":
            by_pft = f"`{v.file_name_by_pft}`" * (v.file_name_by_pft in written)
            found = only({mode: v.file_name in columns(case) for mode, case in cases.items()})
            when = "mean" if written[v.file_name].is_mean else "end"
            yield (
                f"`{v.file_name}`",
                by_pft,
                ", ".join(f"`_{axis}`" for axis in CLASS_AXES.values() if f"{v.file_name}_{axis}" in written),
                found,
                "%" if v.percent_in_file else v.units,
                when,
                v.description,
            )


def listed(values):
    """Numbers, or one number if they are all the same."""
    texts = [f"{value:g}" for value in values]
    return ", ".join(texts[: 1 if len(set(texts)) == 1 else None])


def three_sets(adapter, driver="weather", with_land=False, shown_elsewhere=()):
    sets, use = adapter.parameters[driver], adapter.global_use
    yield (
        "Parameter",
        "Units",
        f"Published ({', '.join(sets.groups())})",
        "Calibrated",
        "Global",
        "Meaning",
        "Source",
    )
    for section, known in {"": sets.about, **sets.sections}.items():
        for key, about in known.items():
            own, name = [section] if section else sets.groups(), f"{section}{'.' * bool(section)}{key}"
            old, fitted, new = (
                listed(sets.values_of(which)[word][key] for word in own)
                for which in ("published", "calibrated", GLOBAL)
            )
            new = new if use.uses(name, "host") else "unused"
            old, fitted = ("unused", "unused") if name in use.added else (old, fitted)
            if fitted != old or ((with_land or section != "land") and key not in shown_elsewhere):
                yield (
                    f"`{name}`",
                    about.units,
                    old,
                    fitted * (fitted != old),
                    new * (new != old),
                    about.meaning,
                    about.source,
                )


def seib_parameters(_):
    return three_sets(adapter_for("seib"), with_land=True)


def ed_parameters(_):
    return three_sets(adapter_for("ed"))


def red_weather_parameters(_):
    hosted = adapter_for("red").parameters["host"]
    shown = [*hosted.about, *(key for known in hosted.sections.values() for key in known)]
    return three_sets(adapter_for("red"), shown_elsewhere=shown)


def traits_by_type(sets):
    yield "Parameter", "Units", *sets.groups(), "Meaning", "Source"
    for key, about in sets.about.items():
        values = (f"{sets.calibrated[name][key]:g}" for name in sets.groups())
        yield f"`{key}`", about.units, *values, about.meaning, about.source


def by_section(sets):
    yield "Parameter", "Units", "Value", "Meaning", "Source"
    for section, known in sets.sections.items():
        for key, about in known.items():
            yield (
                f"`{section}.{key}`",
                about.units,
                f"{sets.calibrated[section][key]:g}",
                about.meaning,
                about.source,
            )


def leaf_traits(_):
    return traits_by_type(CANOPY_SETS)


def canopy_parameters(_):
    return by_section(CANOPY_SETS)


def plant_traits(_):
    return traits_by_type(PLANT_SETS)


def ecology_parameters(_):
    return by_section(PLANT_SETS)


def plant_types(_):
    yield "Type", "Its leaves", "The PFTs of that type, with any traits of their own"
    own = {scheme: read_yaml(SHIPPED / "pfts" / f"{scheme}_global.yaml")["plants"] for scheme in SCHEMES}

    def described(scheme, name):
        traits = ", ".join(f"{key} {value:g}" for key, value in own[scheme].get(name, {}).items())
        return f"`{name}` ({traits})" if traits else f"`{name}`"

    for kind in PLANT_SETS.groups():
        members = [
            described(scheme, name)
            for scheme in SCHEMES
            for name, its in adapter_for(scheme).global_use.plant_types.items()
            if its == kind
        ]
        yield kind, PLANT_SETS.published[kind]["leaves"], "; ".join(members)


def markdown(table):
    head, *rows = table
    return "".join(f"| {' | '.join(row)} |\n" for row in (head, ["---"] * len(head), *rows))


def red_parameters(_):
    return ((*row[:3], *row[4:]) for row in three_sets(adapter_for("red"), "host"))


def functions():
    """The signature and docstring of each public function."""
    for name in ("run", "equilibrium", "check", "plot", "compare", "frac", "calibrate", "example"):
        function = getattr(bmi_dgvm, name)
        signature = inspect.signature(function)
        bare = [parameter.replace(annotation=parameter.empty) for parameter in signature.parameters.values()]
        call = signature.replace(parameters=bare, return_annotation=signature.empty)
        yield f"### `{name}`\n\n`bmi_dgvm.{name}{call}`\n\n{inspect.getdoc(function)}\n\n"


def with_tables(text):
    """A page with each of its marked tables made anew."""
    cases = {
        (s, d): assemble(Config(scheme=s, driver=d, parameter_set=GLOBAL, land_use=LAND_USE.get(s)))
        for s in SCHEMES
        for d in ("host", "weather")
    }

    def table(found):
        return f"<!-- table: {found[1]} -->\n{markdown(globals()[found[1]](cases))}<!-- end -->"

    text = re.sub(
        r"(?s)(<!-- text: functions -->\n).*?(?=<!-- end)", lambda m: m[1] + "".join(functions()), text
    )
    return re.sub(r"<!-- table: (\w+) -->.*?<!-- end -->", table, text, flags=re.DOTALL)


def draw_figures():
    (DOCS / "figures").mkdir(exist_ok=True)
    for example, (prefix, kinds) in FIGURES.items():
        with tempfile.TemporaryDirectory() as folder:
            figures = bmi_dgvm.plot(bmi_dgvm.run(bmi_dgvm.example(example, folder)))
        Figures({name: figures[name] for name in kinds}).save(DOCS / "figures", f"{prefix}_")


if __name__ == "__main__":
    for page in DOCS.glob("*.md"):
        page.write_text(with_tables(page.read_text("utf-8")), "utf-8")
    if "--tables" not in sys.argv:
        draw_figures()
