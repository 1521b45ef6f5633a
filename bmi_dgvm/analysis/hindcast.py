"""A run that started from an inventory, against a later census of the same plots."""

from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from bmi_dgvm.analysis.results import Results
from bmi_dgvm.config.schema import Initial
from bmi_dgvm.core.errors import InputError
from bmi_dgvm.core.notes import Notes
from bmi_dgvm.core.units import quantity
from bmi_dgvm.files import netcdf
from bmi_dgvm.files.in_memory import DataFile
from bmi_dgvm.readers.inventory.remeasurement import Remeasurement, read_remeasurement
from dgvm_engine.numerics.arrays import Flags, Floats

SIDES = ("observed", "modelled")
NEEDED = ("basalArea", "stemDensity", "diameterGrowth", "mortality")
REMEDY = "Run it with output: {diameter_classes: [10, 20, 30, 50]}, and its usual variables and initial"


class Hindcast(NamedTuple):
    """What some plots did between two censuses and in a run, in the classes that both have."""

    plots: pd.DataFrame
    """By plot: its `years`, its first basal `area` [m2 ha-1], and each side's change [m2 ha-1 yr-1]."""
    sums: pd.DataFrame
    """By lower edge of diameter [cm] and for each side: sums over stems, which several hindcasts can add."""

    def rates(self) -> pd.DataFrame:
        """By class: the `trees` followed, and each side's `growth` [mm yr-1] and `mortality` [% yr-1]."""
        rates = {("trees", ""): self.sums["observed", "trees"]}
        for side in SIDES:
            sums = self.sums[side]
            rates["growth", side] = sums["growth"] / sums["growing"]
            rates["mortality", side] = 100 * sums["deaths"] / sums["at_risk"]
        return pd.DataFrame(rates)

    def skill(self) -> dict[str, float]:
        """The mean change in basal area, and the RMSE by plot of the run and of two plain forecasts."""
        observed, modelled = (self.plots[side].to_numpy() for side in SIDES)
        errors = {"": modelled, " of no change": 0.0, " of the plots' mean change": observed.mean()}
        means = {"plots": observed.size, "observed mean": observed.mean(), "modelled mean": modelled.mean()}
        return means | {
            f"RMSE{name}": np.sqrt(np.mean((own - observed) ** 2)) for name, own in errors.items()
        }


def later_census(given: str | Path) -> str | Path:
    """A file, if it looks like one, or else the name of a census in the inventory's own table."""
    is_file = isinstance(given, Path) or Path(given).is_file() or Path(given).suffix[1:].isalpha()
    return Path(given).absolute() if is_file else given


def hindcast(output: DataFile, census: str | Path, notes: Notes) -> Hindcast:
    """Set a run against a later `census`. Each plot is compared over its own interval."""
    with netcdf.reading(output) as file:
        results = Results(file)
        initial = Initial.model_validate(results.config["initial"])
        if initial.state != "inventory":
            raise InputError("did not start from an inventory, so it has no later census")
        if (
            not all(f"{name}_by_diameter" in results for name in NEEDED)
            or "basalArea_by_diameter_initial" not in results
        ):
            raise InputError(f"lacks the survey that a census is compared with. {REMEDY}")
        plots = read_remeasurement(initial, census, results.pft_set, notes)
        edges, stands = results.last("diameter"), plots.years.index.to_numpy()
        stated = initial.inventory and initial.inventory.measured_from
        least = quantity(stated, "cm", 1.0) if stated else plots.first["diameter"].quantile(0.005)
        is_measured = (edges >= 0.95 * least) | (least < 3.0)
        if not is_measured.any():
            raise InputError(
                f"has no class of diameter from the least that was measured, {least:g} cm. {REMEDY}"
            )
        if not is_measured.all():
            notes.say(
                "census",
                f"stems from {edges[is_measured][0]:g} cm are compared, since none under {least:.3g} cm were "
                "measured. See initial.inventory.measured_from",
            )
        times = np.append(0.0, results.bounds()[:, 1] - results.bounds()[0, 0])
        years = _intervals(plots.years, times[-1], notes)
        _warn_of_fire(results, notes)
        change, modelled = _modelled(results, times, years, is_measured)
        names = (initial.inventory and initial.inventory.plot) or [Path(initial.path or "").name]
    first, last = (
        _basal_area(stems, edges[is_measured][0]).reindex(stands, fill_value=0.0) for stems in plots[:2]
    )
    table = pd.DataFrame(
        {"years": years, "area": first, "observed": (last - first) / years, "modelled": change}
    )
    observed = _observed(plots._replace(years=years), edges[is_measured])
    sums = pd.concat([observed, modelled.set_index(observed.index)], axis=1, keys=SIDES)
    return Hindcast(table.set_axis([names[stand] for stand in stands]), sums)


def _intervals(years: "pd.Series[float]", length: float, notes: Notes) -> "pd.Series[float]":
    if years.isna().any():
        notes.warn(
            "census", f"it has no dates, so it is taken to be at the run's end, after {length:.3g} years"
        )
    if (late := years > 1.25 * length).any():
        notes.warn(
            "census",
            f"{late.sum():,} plots were remeasured well after the run's {length:.3g} years, whose mean "
            "rates stand for theirs",
        )
    return years.fillna(length)


def _warn_of_fire(results: Results, notes: Notes) -> None:
    burned = results.land_mean("burntArea").mean() if "burntArea" in results else 0.0
    if (yearly := burned * results.calendar.year_seconds) > 0.005:
        notes.warn(
            "census",
            f"{yearly:.1%} of the land burned each year in this run. If the plots were chosen for having had "
            "no fire, run with parameters: {wildfire: {ignitions: 0}}",
        )


def _basal_area(stems: pd.DataFrame, least: float) -> "pd.Series[float]":
    """By stand [m2 ha-1]."""
    areas = np.pi / 4 * stems["diameter"] ** 2 * stems["density"] * (stems["diameter"] >= least)
    return areas.groupby(stems["stand"]).sum()


def _observed(plots: Remeasurement, edges: Floats) -> pd.DataFrame:
    """A stem counts with its first class and density. Mortality is −ln(survivors/stems)/interval."""
    stems = plots.first[plots.first["is_known"] & (plots.first["diameter"] >= edges[0])]
    years, density = stems["stand"].map(plots.years), stems["density"]
    growing = density * stems["later"].notna()
    parts = {"trees": 1.0, "stems": density, "growing": growing, "at_risk": density * years}
    parts["growth"] = (growing * 10 * (stems["later"] - stems["diameter"]) / years).fillna(0.0)
    sums = (
        pd.DataFrame(parts)
        .groupby(edges[np.searchsorted(edges, stems["diameter"], "right") - 1])
        .sum()
        .reindex(edges, fill_value=0.0)
    )
    surviving = (sums["growing"] / sums["stems"]).where(sums["growing"] > 0)
    return (
        sums.assign(deaths=np.log(1 / surviving) * sums["stems"])
        .drop(columns="stems")
        .rename_axis("diameter")
    )


def _modelled(
    results: Results, times: Floats, years: "pd.Series[float]", classes: Flags
) -> tuple[Floats, pd.DataFrame]:
    """Each plot's change in basal area over its `years`, and the sums by class. `times` bound the records."""
    cells = (
        years.index.to_numpy()
        if len(results.config["initial"].get("inventory", {}).get("plot", ())) > 1
        else None
    )

    def by_plot(values: Floats) -> Floats:
        chosen = np.nan_to_num(values[:, classes])
        return chosen.mean(axis=-1, keepdims=True) if cells is None else chosen[..., cells]

    spans, year = np.minimum(years.to_numpy(), times[-1]), results.calendar.year_seconds
    has_single_trees = bool(results.config.get("plot"))
    area, stems = (results.last(f"{name}_by_diameter_initial") for name in NEEDED[:2])
    change, sums = (
        np.zeros(spans.size),
        dict.fromkeys(("growth", "growing", "deaths", "at_risk"), np.zeros(classes.sum())),
    )
    for record, (start, end) in enumerate(pairwise(times)):
        within = np.clip(spans - start, 0.0, end - start)
        new_area, new_stems, growth, mortality = (
            results.record(f"{name}_by_diameter", record) for name in NEEDED
        )
        change += 1e4 * by_plot(new_area - area).sum(axis=(0, 1)) * within / (end - start) / spans
        dying, at_risk = np.nan_to_num(mortality) * year, (stems + new_stems) / 2
        if has_single_trees:  # whose rates are of the stems at the last census
            at_risk = stems * (1.0 - dying * (end - start) / 2)
        amounts = {
            "at_risk": at_risk,
            "growing": at_risk * np.isfinite(growth),
            "growth": at_risk * growth * year * 1e3,
        }
        amounts["deaths"] = dying * (stems if has_single_trees else at_risk)
        sums = {key: sums[key] + by_plot(amounts[key]).sum(axis=0) @ within for key in sums}
        area, stems = new_area, new_stems
    return change, pd.DataFrame(sums)
