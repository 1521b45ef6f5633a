"""ED's demography: the patches and cohorts of every cell, and their saved state."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from dgvm_engine.atmosphere.weather import DAY_SECONDS
from dgvm_engine.core.parameters import as_records
from dgvm_engine.core.records import dtype_of
from dgvm_engine.demography.ed import saving, start, state
from dgvm_engine.demography.ed.census import report
from dgvm_engine.demography.ed.disturbance import MOST_NEW_PATCHES
from dgvm_engine.demography.ed.management import cut_cohorts, take_grass
from dgvm_engine.demography.ed.parameters import (
    Decay,
    Fire,
    GlobalPft,
    Leaves,
    Management,
    Pft,
    StandParameters,
)
from dgvm_engine.demography.ed.patches import PROFILE
from dgvm_engine.demography.protocol import Demography, Felled
from dgvm_engine.demography.sizes import CLASS_DIAMETERS, SIZES
from dgvm_engine.disturbance.land_use import USES
from dgvm_engine.disturbance.management import Cut, Felling
from dgvm_engine.disturbance.products import ProductPools
from dgvm_engine.numerics.arrays import Floats, Ints, Records, ratio, row_sum
from dgvm_engine.numerics.jit import RepeatedKernels
from dgvm_engine.numerics.threads import PerThread, over_cells
from dgvm_engine.scheme import Field, Outputs
from dgvm_engine.soil.parameters import Sites, site_records

WORK_PER_THREAD = 30
"""The fewest cell-days that repay waking a thread."""
PATCH_ROOM = 10.0
"""The most patches of one land use are this over `patch_tolerance`."""
FEWEST_SEEDLINGS = 1e-6
"""The share of its seedlings that a grass keeps where it is to have no carbon."""
MOST_SCALING = 2.0
"""The most by which settling scales the slow pool at once.

While the pool grows, its mean loss understates the loss that it has reached.
"""


class Sections(NamedTuple):
    """The parameters that belong to no PFT."""

    leaf: Leaves
    stand: StandParameters
    decay: Decay
    fire: Fire
    management: Management


class Steps(NamedTuple):
    """The entry kernels in which the models of ED differ, whatever drives them."""

    plant_land: Callable[..., None]
    end_year: Callable[..., None]
    count_stocks: Callable[..., None]
    recount_leaves: Callable[..., None]


class Ed(Demography):
    """Cohorts of plants on patches of different age and land use."""

    sizes = SIZES
    products: ProductPools | None = None
    """The wood that land use has taken, if that is followed."""

    def __init__(
        self,
        pfts: Sequence[Pft],
        sections: Sections,
        sites: Sites,
        resolution: state.Resolution,
        year_seconds: float,
        steps: Steps,
        threads: int = 1,
        **derived: Sequence[float],
    ) -> None:
        """`derived` are further numbers or codes of each PFT for the kernels, or replace the usual.

        As usual, grass spreads by tillers, which unlike seed all survive.
        """
        self.pfts, self._steps, self._threads, self._kernels = tuple(pfts), steps, threads, RepeatedKernels()
        self._workspaces: dict[int, PerThread[state.Workspace]] = {}
        """By the room for patches."""
        self._tallies: tuple[state.Stands | None, list[Floats]] = None, []
        """Those of some stands, as plain arrays."""
        self.size_counts = tuple(SIZES if pft.group == "tree" else 1 for pft in pfts)
        blank = "escape_height", "fire_mortality", "top_kill_steepness", "starts_leafless", "recruit_balance"
        usual: dict[str, Sequence[float]] = {key: [0.0] * len(pfts) for key in blank}
        tallest = [round(pft.height_scale * pft.mature_diameter**pft.height_exponent, 2) for pft in pfts]
        usual |= {"is_tree": [pft.group == "tree" for pft in pfts], "mature_height": tallest}
        of_trees = float(sections.stand.seed_survival)
        usual["seed_survival"] = [of_trees if is_tree else 1.0 for is_tree in usual["is_tree"]]
        usual["makes_logs"] = [isinstance(pft, GlobalPft) and pft.group == "tree" for pft in pfts]
        usual["log_mature_diameter"] = [math.log(pft.mature_diameter) for pft in pfts]
        leaves, parameters, decay, _, management = (as_records([section]) for section in sections)
        seedlings = np.zeros(len(pfts), dtype_of(state.COHORT))
        fire = as_records([sections.fire], combustion=[float(sections.fire.combustion)])
        records = as_records(pfts, **usual | derived), seedlings, leaves, parameters, decay, fire, management
        most_patches = math.ceil(PATCH_ROOM / resolution.patch_tolerance)
        self.setup = state.Setup(*records, resolution, most_patches, year_seconds / DAY_SECONDS)
        start.make_seedlings(self.setup)
        uncounted = np.zeros((len(sites), len(pfts), 0), state.COUNTS)
        self.stands = start.empty(self.setup, site_records(sites), uncounted, 0, 0)
        self.start_from(None)

    def start_from(self, areas: Floats | None, inventories: start.Inventories = ()) -> None:
        """Start anew with these `areas` (use, cell): seedlings, but for inventories on natural land."""
        sites, counts = self.stands.sites, self.stands.counts
        self.stands, has_inventory = start.stands(self.setup, sites, counts, areas, inventories)
        self._steps.plant_land(self.setup, self.stands, has_inventory)

    def set_grass(self, carbon: Floats) -> None:
        """Thin or thicken the seedlings of grass on new land to this `carbon` (use, pft, cell) [kg m-2]."""
        cell, patch, cohorts, plants = self.living()
        where = self.stands.patches["use"][cell, patch], cohorts["pft"], cell
        present, is_grass = np.zeros_like(carbon), self.setup.pfts["is_tree"] == 0
        np.add.at(present, where, plants * (cohorts["active"] + cohorts["structural"]))
        factor = np.where(is_grass[:, None], np.maximum(ratio(carbon, present), FEWEST_SEEDLINGS), 1.0)
        self.stands.cohorts["density"][saving.in_use(self.stands)[1]] *= factor[where]
        self.stands.populations["leaf_area"] *= ratio(row_sum(factor * present), row_sum(present)).T

    def cut(self, cut: Cut, owed: Floats) -> Felling:
        (carbon, wood, removed), by_use = np.zeros((3, *owed.shape)), np.zeros((USES, owed.shape[1]))
        cut_cohorts(self.setup, self.stands, cut, owed, Felling(carbon, wood, removed), by_use)
        self._steps.recount_leaves(self.setup, self.stands)
        return Felling(carbon, wood, removed, by_use, row_sum(removed) / self.setup.decay["wood_cn"])

    def above_ground_shares(self) -> Floats:
        return np.full(len(self.pfts), self.setup.stand_parameters["above_ground"][0])

    def put_back_trees(self, saved: Mapping[str, Floats]) -> None:
        grown = self.stands
        self.set_state(saved)
        take_grass(self.setup, self.stands, grown)
        self._steps.recount_leaves(self.setup, self.stands)

    def start_over(self) -> None:
        """Forget the part of a year that has been gathered, because a new run starts from this state."""
        self._clear_year()
        self.stands.cells["month"] = -1

    def run(self, entry: Callable[..., None], days: int, *arguments: Any, inputs: object = None) -> None:
        """Call `entry(setup, stands, *arguments, workspace, first, stop)` on all cells, for so many days.

        The types of the `arguments` may change only with the run's `inputs`, if any are among them.
        """
        (cells, room), shared = self.stands.patches.shape, (self.setup, self.stands, *arguments)
        if room not in self._workspaces:
            self._workspaces = {room: PerThread(self._new_workspace)}
        work = self._workspaces[room]
        call = self._kernels[entry].ready_for(inputs or self, *shared, work.get(), 0, 0)
        threads = min(self._threads, cells * days // WORK_PER_THREAD)
        over_cells(lambda first, stop: call(*shared, work.get(), first, stop), cells, 1, threads)

    def clear_tallies(self) -> None:
        """Start the amounts of every flux from zero."""
        if self._tallies[0] is not self.stands:
            self._tallies = self.stands, [tallies.view(np.float64) for tallies in self.stands[-4:]]
        for tallies in self._tallies[1]:
            tallies.fill(0.0)
        if self.products:
            self.products.clear_tallies()

    def report(self, seconds: float) -> Outputs:
        """Every output, with fluxes as means over the `seconds` since the tallies were cleared."""
        outputs = report(self.setup, self.stands, seconds, self._kernels[self._steps.count_stocks])
        per_second = 1.0 / seconds if seconds else 0.0
        return self.products.joined_to(outputs, per_second) if self.products else outputs

    def end_year(self) -> None:
        """Take the yearly step of fire, treefall and land use, which makes new patches."""
        self.stands = start.with_room(self.stands, int(self.stands.cells["patches"].max()) + MOST_NEW_PATCHES)
        self.stands.cell_tallies["timber"] = 0.0
        self.run(self._steps.end_year, 10)
        if self.products:
            self.products.end_year(self.stands.cell_tallies["timber"])
        self._clear_year()

    def settle_soil(self) -> None:
        """Scale the slow and passive pools of every patch towards their steady state."""
        cells, patches, decay = self.stands.cells, self.stands.patches, self.setup.decay[0]
        gained, lost = cells["humus_sum"], cells["slow_decay_sum"]
        patches["slow"] *= np.where(lost > 0, np.minimum(ratio(gained, lost), MOST_SCALING), 1)[:, None]
        if decay["passive_share"] > 0.0 and decay["passive_rate"] > 0.0:
            passive_per_slow = decay["passive_share"] * decay["slow_rate"] / decay["passive_rate"]
            patches["passive"] = passive_per_slow * patches["slow"]
        cells["humus_sum"] = cells["slow_decay_sum"] = 0.0

    def _clear_year(self) -> None:
        for name in state.YEAR_SUMS:
            self.stands.cells[name] = 0

    def _new_workspace(self) -> state.Workspace:
        pfts = len(self.pfts)
        traits = np.empty((self.stands.patches.shape[1], 2 + pfts * len(PROFILE)))
        return state.Workspace(np.empty(pfts), np.empty((USES, pfts)), np.empty(state.AGES), traits)

    def get_state(self) -> dict[str, Field]:
        return saving.fields(self.stands) | (self.products.state() if self.products else {})

    def set_state(self, saved: Mapping[str, Floats]) -> None:
        stands = saving.restored(self.setup, self.stands, saved)
        if self.products:
            self.products.set_state(saved)
        elif "product_carbon" in saved:
            raise ValueError("it has wood products, and this run has none. Add land_use: {} to the config")
        self.stands = stands

    def fixed_fields(self) -> dict[str, Field]:
        ages = np.arange(float(state.AGE_CLASSES)) * state.AGE_STEP
        patch_age = Field(("patch_age",), ages, "yr", "Lowest age of each class of patches")
        return {"class_diameter": CLASS_DIAMETERS, "patch_age": patch_age}

    def living(self) -> tuple[Ints, Ints, Records, Floats]:
        """Every cohort's cell and patch, a copy of those cohorts, and their plants on a m² of the cell."""
        stands = self.stands
        _, is_cohort = saving.in_use(stands)
        (cell, patch, _), cohorts = is_cohort.nonzero(), stands.cohorts[is_cohort]
        return cell, patch, cohorts, stands.patches["area"][cell, patch] * cohorts["density"]

    def felled(self) -> Felled:
        """What exposure has killed since the tallies were cleared."""
        return Felled(*(self.stands.tallies[key].transpose(1, 2, 0) for key in ("felled", "felled_wood")))
