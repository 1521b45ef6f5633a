"""Rewrite the tables in the docs that come from the code, and the figures. Run it with `make docs`."""

import math
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from bmi_dgvm.assembly import assemble
from bmi_dgvm.config.schema import Config
from bmi_dgvm.output_file import columns
from bmi_dgvm.schemes.red.parameters import ABOUT, built_in
from bmi_dgvm.variables import VARIABLES

DOCS = Path(__file__).parent
FIGURES = {"red-global": ("demo", ["maps", "sizes"]), "red-succession": ("succession", ["time"])}


def inputs(case):
    yield "Input", "Key", "Units", "Valid", "Default", "Meaning"
    for key in case.scheme.input_names:
        v = VARIABLES[key]
        default = "derived" if math.isnan(v.default) else f"{v.default:g}"
        key = f"`{key}`" * (v.level != "by_size")
        yield f"`{v.bmi_name}`", key, v.units, "{:g} to {:g}".format(*v.valid), default, v.description


def outputs(case):
    yield "Output", "Units", "Meaning"
    for key, variable in VARIABLES.items():
        if key not in case.scheme.input_names:
            yield f"`{variable.bmi_name}`", variable.units, variable.description


def file_names(case):
    yield "Total", "By PFT", "Units", "In time", "Meaning"
    written = columns(case)
    for v in VARIABLES.values():
        if v.file_name in written:
            by_pft = f"`{v.file_name_by_pft}`" * (v.file_name_by_pft in written)
            when = "mean" if written[v.file_name].is_mean else "end"
            yield f"`{v.file_name}`", by_pft, "%" if v.percent_in_file else v.units, when, v.description


def red_parameters(_):
    yield "Parameter", "Units", f"Default ({', '.join(built_in())})", "Meaning", "Source"
    for key, about in ABOUT.items():
        values = [f"{pft[key]:g}" for pft in built_in().values()]
        yield f"`{key}`", about.units, ", ".join(values[: 1 if len(set(values)) == 1 else None]), *about[3:]


def with_tables(text):
    """A page with each of its marked tables made anew."""
    case = assemble(Config())

    def table(found):
        head, *rows = globals()[found[1]](case)
        lines = [f"| {' | '.join(row)} |\n" for row in (head, ["---"] * len(head), *rows)]
        return f"<!-- table: {found[1]} -->\n{''.join(lines)}<!-- end -->"

    return re.sub(r"<!-- table: (\w+) -->.*?<!-- end -->", table, text, flags=re.DOTALL)


def draw_figures():
    (DOCS / "figures").mkdir(exist_ok=True)
    for example, (prefix, kinds) in FIGURES.items():
        with tempfile.TemporaryDirectory() as folder:
            for words in (["example", example, "."], ["run", "config.yaml"], ["plot", "output.nc"]):
                subprocess.run(
                    [sys.executable, "-m", "bmi_dgvm", *words], cwd=folder, check=True, capture_output=True
                )
            for kind in kinds:
                shutil.copyfile(Path(folder, f"output_{kind}.png"), DOCS / "figures" / f"{prefix}_{kind}.png")


if __name__ == "__main__":
    for page in DOCS.glob("*.md"):
        page.write_text(with_tables(page.read_text("utf-8")), "utf-8")
    draw_figures()
