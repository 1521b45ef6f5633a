"""Ten years from the censuses of SCBI and Bartlett, each under the climate of its half-degree cell."""

import numpy as np
import pandas as pd

from bmi_dgvm.config.reading import load_config
from bmi_dgvm.config.schema import Inventory
from bmi_dgvm.simulation.model import Model
from validation.scorecard import climates
from validation.scorecard.trial import YEAR, Score, within

DRIVER, TEST = "weather", "Censuses"
YEARS = 10
PLACES = {"SCBI": (38.89, -78.15), "Bartlett": (44.06, -71.29)}
PFTS = {"red": ("bdt", "net"), "seib": ("tebs", "bone"), "ed": ("cold-deciduous", "evergreen-needleleaf")}
EDGES = (1, 5, 10, 20, 30, 50, np.inf)
"""Of the classes of diameter [cm]."""
BARTLETT_CONIFERS = ("4",)


def jobs(trial):
    return [(grow, trial, site) for site in PLACES]


def initial(trial, site):
    broadleaf, conifer = PFTS[trial.scheme]
    if site == "SCBI":
        name, inventory = "scbi.stem3.csv.gz", {"area": "25.6 ha", "diameter_units": "mm"}
        species = {"pist": conifer}
    else:
        name, inventory, species = (
            "bartlett.lat44.5lon-71.5.css",
            {},
            dict.fromkeys(BARTLETT_CONIFERS, conifer),
        )
    inventory["species"] = species | {"other": broadleaf}
    return {"state": "inventory", "path": trial.data / "inventories" / name, "inventory": inventory}


def basal_area(model):
    """In m2 ha-1. RED's is that of the allometry by which its stems were loaded."""
    scheme, usual = model.case.scheme, Inventory()
    if "basal_area" in scheme.outputs.total:
        return 1e4 * float(scheme.outputs.total["basal_area"][0])
    diameters = (scheme.fixed_fields()["class_mass"].values / usual.carbon_scale) ** (
        1 / usual.carbon_exponent
    )
    is_tree = np.array(model.case.pfts.groups) == "tree"
    return float((np.pi / 4 * diameters**2 * scheme.outputs.by_size["stems"][..., 0])[is_tree].sum())


def trees_of(model):
    """SEIB's trees [cm], indexed by what stays the same: their plot, place and year of birth."""
    state = {
        name: field.values[0]
        for name, field in model.case.scheme.get_state().items()
        if field.axes[:2] == ("cell", "replicate")
    }
    plot, number = np.nonzero(np.arange(state["tree_x"].shape[1]) < state["plot_trees"][:, None])
    born = state["plot_years"][plot] - state["tree_age"][plot, number]
    index = [plot, state["tree_x"][plot, number], state["tree_y"][plot, number], born]
    return pd.Series(100 * state["tree_diameter"][plot, number], index)


def rates_of_trees(first, last):
    """Growth [mm yr-1] and mortality [yr-1] by the diameter at the start, as a second census finds them."""
    grown = (10 * (last.reindex(first.index) - first) / YEARS).groupby(
        pd.cut(first, EDGES, right=False), observed=False
    )
    return pd.DataFrame({"growth": grown.mean(), "mortality": -np.log(grown.count() / grown.size()) / YEARS})


def rates_of_cohorts(model):
    """The same from ED's cohorts, by their last year's carbon balance and their rate of death."""
    ed = model.case.scheme.demography
    patches, stand = ed.stands.patches[0, : ed.stands.cells["patches"][0]], ed.setup.stand_parameters[0]
    place, number = np.nonzero(np.arange(ed.stands.cohorts.shape[2]) < patches["cohorts"][:, None])
    cohorts = ed.stands.cohorts[0, place, number]
    pfts, weights = ed.setup.pfts[cohorts["pft"]], patches["area"][place] * cohorts["density"]
    spare = np.maximum(cohorts["balance"].sum(axis=1), 0) * 12 / 11  # the coming month's is cleared
    wood = spare * (1 - pfts["seed_share"]) / (1 + cohorts["active_per_wood"])
    power = np.where(
        cohorts["diameter"] > pfts["mature_diameter"], pfts["mature_wood_exponent"], pfts["wood_exponent"]
    )
    felled = 1 - pfts["treefall_survival"] * (cohorts["height"] < stand["treefall_height"])
    rates = {
        "growth": 10 * cohorts["diameter"] * wood / (power * cohorts["structural"]),
        "mortality": cohorts["mortality"] + stand["temperate_treefall"] * felled,
        "stems": 1.0,
    }
    sums = (
        pd.DataFrame(rates)
        .mul(weights, axis=0)
        .groupby(pd.cut(cohorts["diameter"], EDGES, right=False), observed=False)
        .sum()
    )
    return sums[["growth", "mortality"]].div(sums["stems"], axis=0)


def grow(trial, site):
    """The basal area at the start and the end, and the rates by size if the scheme has diameters."""
    rows = climates.nearest_cells(trial.data, *np.transpose([PLACES[site]]))
    sections = climates.sections(trial.data, rows) | {
        "initial": initial(trial, site),
        "time": {"years": YEARS + 1},
    }
    model = Model(*load_config(trial.config(12 * trial.form.replicates, **sections)))
    areas, first, rates = [basal_area(model)], trial.scheme == "seib" and trees_of(model), []
    for year in range(1, YEARS + 1):
        model.advance(year * YEAR + 86400)
        rates += [rates_of_cohorts(model)] if trial.scheme == "ed" else []
    if trial.scheme == "seib":
        rates = [rates_of_trees(first, trees_of(model))]
    return (*areas, basal_area(model)), pd.concat(rates).groupby(
        level=0, observed=False
    ).mean() if rates else None


def observed_rates(data):
    """SCBI's, as the mean of its two intervals."""
    table = pd.read_csv(data / "forests" / "scbi_rates_by_size.csv")
    rates = table[["growth_mm_yr", "mortality_per_yr"]].set_axis(["growth", "mortality"], axis=1)
    classes = pd.cut(table["dbh_from_cm"], EDGES, right=False)
    sums = rates.assign(stems=1).mul(table["stems"], axis=0).groupby(classes, observed=False).sum()
    return sums[["growth", "mortality"]].div(sums["stems"], axis=0)


def scores(trial, results):
    for site, ((first, last), _) in zip(PLACES, results, strict=True):
        yield within(
            TEST, f"Basal area after ten years, {site} [% of the first]", 100 * last / first, 100, 0.1
        )
    if (rates := results[0][1]) is None:
        return
    observed = observed_rates(trial.data)
    for key, units, factor in (("growth", "mm yr⁻¹", 1), ("mortality", "% yr⁻¹", 100)):
        agreement = np.corrcoef(rates[key], observed[key])[0, 1]
        yield Score(TEST, f"r of {key} over SCBI's six classes of size", agreement, low=0.8, high=1)
        for row, label in ((0, "under 5 cm"), (-1, "over 50 cm")):
            values = (factor * table[key].iloc[row] for table in (rates, observed))
            yield Score(TEST, f"{key.capitalize()} {label} [{units}]", *values)
