"""Whether a run's start fits it: the host's carbon, a saved state's soil and season, and the climate."""

import json
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from bmi_dgvm.core.errors import InputError
from bmi_dgvm.core.notes import Notes, quietly
from bmi_dgvm.files.in_memory import DataFile
from bmi_dgvm.output.state_file import saved_config, saved_moment
from bmi_dgvm.readers.case import Case
from bmi_dgvm.readers.host.vegetation import carbon_in_forcing
from bmi_dgvm.schemes.parameters import GLOBAL
from dgvm_engine.numerics.arrays import Floats
from dgvm_engine.soil.water import DEPTHS

FAR = 0.2
"""The mean difference by cell, over the mean carbon, that counts as far."""
SLIGHT_CARBON = 0.05
"""A mean difference [kg m-2] that is never far."""


def warn_of_far_start(case: Case, of_host: Floats | None = None) -> None:
    """Warn if the carbon is far from that `of_host` (cell), or else from any in the forcing's files."""
    theirs, remedy = of_host, "The notes on cover say what is left out"
    if theirs is None:
        remedy = "To start from the host's, set initial.state: host" if case.config.driver == "host" else ""
        with (
            suppress(InputError),
            quietly(),
        ):  # the run has not asked for this map, so it need not be readable
            theirs = carbon_in_forcing(replace(case, maps=replace(case.maps, notes=Notes())))
    if theirs is None or np.isnan(theirs).all():
        return
    ours = case.scheme.outputs.total["carbon"]
    theirs, shares = np.where(np.isnan(theirs), ours, theirs), case.grid.area_shares()
    gaps = np.abs(ours - theirs)
    if gaps @ shares > max(FAR * float(theirs @ shares), SLIGHT_CARBON):
        cell = int(gaps.argmax())
        farthest = f" The farthest is {ours[cell]:.3g} for {theirs[cell]:.3g} at {case.grid.place(cell)}."
        case.notes.warn(
            "carbon",
            f"the run starts with {in_all(case, ours)}, where the host has {in_all(case, theirs)}."
            f"{farthest * (ours.size > 1)} {remedy}".strip(),
        )


def warn_of_global_under_files(case: Case, as_published: Floats | None) -> None:
    """Warn that the global set does not suit a model's NPP. `as_published` is that set's start."""
    ours = case.scheme.outputs.total["carbon"]
    figures = (
        "its vegetation may come to hold several times less carbon than that model's"
        if as_published is None
        else f"it starts with {in_all(case, ours)}, where published has {in_all(case, as_published)}"
    )
    case.notes.warn(
        "parameter set",
        f"{GLOBAL} is fitted to measured forests, and not to an Earth system model's NPP. Under that, "
        f"{figures}. RED holds a host's own carbon with initial.state: host",
    )


def in_all(case: Case, carbon: Floats) -> str:
    """Some `carbon` (cell) as its mean and, if that is large, as its total over the land."""
    mean = f"{carbon @ case.grid.area_shares():.3g} kg m-2"
    total = carbon @ case.grid.areas() / 1e12 if case.grid.has_areas else 0.0
    return f"{total:,.0f} PgC ({mean})" if total >= 10 else mean


def fit_saved_state(case: Case, path: DataFile) -> None:
    """Let a new run's soil hold no more of a saved state's water than it can, and say what else differs."""
    if not (columns := case.scheme.soil_columns()):
        return
    water = (columns.places[:, None] if columns.patches is None else columns.patches)["water"]
    most = np.multiply.outer(columns.sites["saturation"], DEPTHS)[:, None]
    if (excess := (water - most).max()) > 1e-6:
        np.minimum(water, most, out=water)
        case.notes.warn("soil", f"the state had up to {excess:,.0f} mm more in a layer than this soil holds")
    saved, now = saved_config(path), case.config.model_dump(mode="json", exclude_none=True)
    if saved and _soils(saved) != _soils(now):
        case.notes.warn("soil", "the state was made on another, so its water and plants will drift")
    months = case.clock.calendar.in_months(np.array([case.clock.start]))[0]
    calendar, moment = saved_moment(path)
    gap = abs((months - calendar.in_months(np.array([moment]))[0] + 6) % 12 - 6)
    if not case.clock.now and gap > 1.01:
        case.notes.warn(
            "start",
            f"the state is of {calendar.format(moment)}, {gap:.0f} months from the season of this start. Its "
            "leaves, snow and soil water are out of season, so do not use the first year",
        )


def _soils(config: Mapping[str, Any]) -> list[Any]:
    """What a config says of the soil, with each file by its name alone."""
    stated = [config.get("soil"), *(point.get("soil") for point in config.get("grid", {}).get("points", ()))]
    return [re.sub(r'"[^"]*/', '"', json.dumps(own, sort_keys=True)) for own in stated if own]


def warn_of_barred_trees(case: Case, suitability: Floats) -> None:
    """Warn of a measured PFT whose seedlings the climate does not allow, by `suitability` (pft, cell)."""
    is_barred = (case.scheme.outputs.by_pft["carbon"] > SLIGHT_CARBON) & (suitability == 0)
    for name, group, cells in zip(case.pfts.names, case.pfts.groups, is_barred, strict=True):
        if group != "grass" and cells.any():
            case.notes.warn(
                "inventory",
                f"the climate at {case.grid.place(int(cells.argmax()))} is outside the limits of {name}, "
                "whose trees will leave no seedlings and may die of frost. Map their species to another PFT",
            )
