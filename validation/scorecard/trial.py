"""What is scored, how thoroughly, and the form of a score."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np

from bmi_dgvm.schemes import adapter_for

YEAR = 365.25 * 86400
ABOVE_GROUND = 0.75
"""The share of carbon that is above ground where no output gives it, as in the demographic benchmark."""
CONIFERS = ("net", "ndt", "tene", "bone", "bons", "evergreen-needleleaf")
FOREST_COVER, SAVANNA_COVER, BARREN_COVER = 0.6, 0.1, 0.1
"""The IGBP's limits: the tree cover of a forest and of a savanna, and the plant cover of barren land."""


class Form(NamedTuple):
    """How much is run."""

    name: str
    years: int
    """From bare ground, at the towers, at ForC's plots and on the globe."""
    cells: int
    """Of the globe."""
    plots: int
    """Of ForC, for each zone and quantity."""
    replicates: int
    """SEIB's plots at each single site that is not a tower."""
    cases: int
    """Of the remeasured plots of each region."""
    stands: int
    """SEIB's plots for each of those."""
    offset: float = 0.5
    """Where the even steps of a sample start. Another offset gives other cells."""


FULL, QUICK = Form("full", 200, 400, 10, 4, 300, 3), Form("quick", 100, 100, 3, 1, 50, 1)


@dataclass(frozen=True)
class Trial:
    """One scheme with one set of parameters, and the folder of reference data."""

    data: Path
    scheme: str
    parameter_set: str
    form: Form = FULL
    parameters: dict = field(default_factory=dict)
    """Changes to the set."""

    def config(self, replicates=1, **sections):
        """A config of this scheme and set, on one thread."""
        plot = {"plot": {"replicates": replicates}} if self.scheme == "seib" else {}
        own = {"scheme": self.scheme, "parameter_set": self.parameter_set, "parameters": self.parameters}
        if "pfts" in sections:
            groups = adapter_for(self.scheme).groups
            absent = {*groups, *groups.values()} - {*sections["pfts"], *map(groups.get, sections["pfts"])}
            own["parameters"] = {
                word: values for word, values in self.parameters.items() if word not in absent
            }
        return own | {"threads": 1} | plot | sections

    def trees(self, result):
        """The names of a result's PFTs that are trees."""
        groups = adapter_for(self.scheme).groups
        return [name for name in result.pft.values if groups[name] == "tree"]


class Score(NamedTuple):
    """One figure, with the range in which it meets its target. With no range it has no target."""

    test: str
    quantity: str
    value: float
    observed: float = np.nan
    low: float = np.nan
    high: float = np.nan


def within(test, quantity, value, observed, share):
    """A score whose target is a relative distance from the observed value."""
    return Score(test, quantity, value, observed, observed * (1 - share), observed * (1 + share))


def within_factor(test, quantity, value, observed, factor):
    """A score whose target is a ratio to the observed value."""
    return Score(test, quantity, value, observed, observed / factor, observed * factor)


def above_ground(result):
    """The carbon above ground [kg m-2]."""
    return result["cVegAbove"] if "cVegAbove" in result else ABOVE_GROUND * result["cVeg"]


def even_steps(weights, count, offset):
    """The indices of a systematic sample, in which each item's chance is in proportion to its weight."""
    total = np.cumsum(np.asarray(weights))
    return np.searchsorted(total, (np.arange(count) + offset) * total[-1] / count)


def structure(tree_cover):
    """Forest, savanna or open land, by tree cover."""
    return np.select([tree_cover >= FOREST_COVER, tree_cover >= SAVANNA_COVER], ["forest", "savanna"], "open")
