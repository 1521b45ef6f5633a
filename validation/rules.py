"""Try RED without each rule that stands in for a process, and rewrite that table in docs/validation.md.

python -m validation.rules DATA
"""

import sys
from pathlib import Path

from validation import page
from validation.scorecard.__main__ import score
from validation.scorecard.trial import QUICK, Trial

FORM = QUICK._replace(cells=200, years=120, plots=5)
WITHOUT = {
    "Nothing": {},
    "The crowding of roots": {"all": {"closing_deficit": 1e6}},
    "The drought of seedlings": {"all": {"seedling_drought": 1e6}},
    "The spread of dry trees": {"ecology": {"dry_spread": 0}},
}
SHOWN = {
    "Cells of the right class [%]": "Right class [%]",
    "The same, of savanna cells [%]": "Of savanna [%]",
    "The same, of open cells [%]": "Of open land [%]",
    "Carbon above ground, tropical [kg m⁻²]": "Tropical carbon [kg m⁻²]",
    "Carbon above ground, temperate [kg m⁻²]": "Temperate carbon [kg m⁻²]",
}


def rows(data):
    yield "Left out", *SHOWN.values(), "Conifers' share of temperate broadleaf forest [%]"
    for label, parameters in WITHOUT.items():
        scores, tables = score(Trial(data, "red", "global", FORM, parameters), ["forc", "globe"], 2)
        broadleaf = tables["globe"].query("biome_olson == 4")
        values = (
            *scores.set_index("quantity")["value"][list(SHOWN)],
            100 * broadleaf["conifers"].sum() / broadleaf["trees"].sum(),
        )
        yield label, *(f"{value:.0f}" for value in values)


if __name__ == "__main__":
    page.fill("rules", {"table": rows(Path(sys.argv[1]).resolve())}, "validation.md")
