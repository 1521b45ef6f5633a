"""ED as a `Scheme`."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from dgvm_engine.arrays import Floats, ratio
from dgvm_engine.ed import saving, start, state, step, suppression
from dgvm_engine.ed.disturbance import MOST_NEW_PATCHES
from dgvm_engine.ed.leaf import LEVELS, Tables
from dgvm_engine.ed.parameters import Decay, Fire, Leaves, Management, Pft, Rules, Shedding
from dgvm_engine.ed.patches import PROFILE
from dgvm_engine.ed.report import report
from dgvm_engine.land.parameters import Site, Surface, site_records
from dgvm_engine.land.uses import FLOWS, USES
from dgvm_engine.land.weather import DAY_SECONDS, Input
from dgvm_engine.parameters import as_records
from dgvm_engine.records import dtype_of
from dgvm_engine.schedule import DAILY, MONTHLY, YEARLY, Schedule
from dgvm_engine.scheme import Field, Series
from dgvm_engine.sizes import CLASS_DIAMETERS, SIZES
from dgvm_engine.threads import over_cells

WORK_PER_THREAD = 30
"""The fewest cell-days that repay waking a thread."""
MOST_SCALING = 2.0
"""Of the slow pool at once. While it grows, its mean loss understates the loss that it has reached."""
PATCH_ROOM = 10.0
"""Over the tolerance, the most patches of one land use."""


class Sections(NamedTuple):
    """The parameters that belong to no PFT."""

    leaf: Leaves
    stand: Rules
    decay: Decay
    fire: Fire
    management: Management
    land: Surface


class Ed:
    """Cohorts on patches, driven by weather and a history of land use."""

    processes = DAILY | MONTHLY | YEARLY
    input_names: tuple[str, ...] = (*Input.__members__, *FLOWS, *step.Inputs._fields[2:])
    sizes = SIZES

    def __init__(
        self,
        pfts: Sequence[Pft],
        sections: Sections,
        sites: Sequence[Site],
        resolution: state.Resolution,
        nitrogen_limits: bool,
        year_seconds: float,
        weights: Floats,
        threads: int = 1,
    ) -> None:
        """`weights` are the cells' shares of the domain, by which its burned area is reckoned."""
        self.pfts, self._weights, self._threads = tuple(pfts), weights, threads
        self.size_counts = tuple(SIZES if pft.group == "tree" else 1 for pft in pfts)
        kinds = as_records(
            pfts,
            is_tree=[pft.group == "tree" for pft in pfts],
            is_c4=[pft.is_c4 for pft in pfts],
            shedding=[Shedding[pft.shedding] for pft in pfts],
            log_mature_diameter=[math.log(pft.mature_diameter) for pft in pfts],
            mature_height=[
                round(pft.height_scale * pft.mature_diameter**pft.height_exponent, 2) for pft in pfts
            ],
        )
        seedlings = np.zeros(len(pfts), dtype_of(state.COHORT))
        leaves, rules, decay, fire, management, land = (as_records([section]) for section in sections)
        most_patches = math.ceil(PATCH_ROOM / resolution.patch_tolerance)
        self.setup = state.Setup(
            kinds, seedlings, leaves, rules, decay, fire, management, land,
            resolution, most_patches, nitrogen_limits, year_seconds / DAY_SECONDS,
        )  # fmt: skip
        start.make_seedlings(self.setup)
        self.stands = start.stands(self.setup, site_records(sites))
        self.outputs = report(self.setup, self.stands, 0.0).copy()

    def start_from(self, areas: Floats | None, inventory: start.Inventory | None = None) -> None:
        """Start anew with these `areas` (use, cell): bare, but for an inventory on natural land."""
        self.stands = start.stands(self.setup, self.stands.sites, areas, inventory)

    def start_over(self) -> None:
        """Forget the part of a year that has been gathered, because a new run starts from this state."""
        self._clear_year()
        self.stands.cells["month"] = -1

    def advance(self, schedule: Schedule, inputs: Mapping[str, Series], averaged: bool) -> None:
        given = step.Inputs(
            tuple(inputs[name] for name in Input.__members__),
            tuple(inputs[name] for name in FLOWS),
            *(inputs[name] for name in step.Inputs._fields[2:]),
        )
        self._clear_tallies()
        seconds, first = float(schedule.seconds.sum()), 0
        year_ends = (np.flatnonzero(schedule.due & YEARLY) + 1).tolist()
        for stop in dict.fromkeys([*year_ends, len(schedule.due)]) if seconds else ():
            self._run(schedule, given, (first, stop))
            if stop in year_ends:
                self._suppress_fire()
                self._end_year()
            first = stop
        self.outputs.take(report(self.setup, self.stands, seconds))

    def _run(self, schedule: Schedule, inputs: step.Inputs, segments: tuple[int, int]) -> None:
        self._over_cells(
            lambda *cells: step.advance(
                self.setup, self.stands, schedule, inputs, self._workspace(), segments, *cells
            ),
            days=segments[1] - segments[0],
        )

    def _clear_tallies(self) -> None:
        for tallies in self.stands[-4:]:
            tallies.view(np.float64)[:] = 0.0

    def _end_year(self) -> None:
        self.stands = start.with_room(self.stands, int(self.stands.cells["patches"].max()) + MOST_NEW_PATCHES)
        self._over_cells(
            lambda *cells: step.end_year(self.setup, self.stands, self._workspace(), *cells), days=10
        )
        self._clear_year()

    def _clear_year(self) -> None:
        for name in state.YEAR_SUMS:
            self.stands.cells[name] = 0

    def _over_cells(self, work: Callable[[int, int], None], days: int) -> None:
        cells = len(self.stands.cells)
        over_cells(work, cells, 1, min(self._threads, cells * days // WORK_PER_THREAD))

    def _suppress_fire(self) -> None:
        """Take the given factor or, in the cells that have a burned area to match, solve for theirs."""
        cells = self.stands.cells
        cells["suppression"] = cells["suppression_seconds"] / cells["year_seconds"]
        if not (chosen := np.flatnonzero(cells["target_seconds"])).size:
            return
        weights = self._weights[chosen] / self._weights[chosen].sum()
        own = cells[chosen]
        target = weights @ (own["target"] * own["year_seconds"] / own["target_seconds"])
        areas = weights[:, None] * self._areas_by_use()[chosen]
        cells["suppression"][chosen], short = suppression.solve(
            areas, own["fire_risk"], self.setup.fire["most_rate"][0], target
        )
        self.stands.cell_tallies["unburned_area"][chosen] += short

    def _areas_by_use(self) -> Floats:
        patches = self.stands.patches
        areas = patches["area"] * (np.arange(patches.shape[1]) < self.stands.cells["patches"][:, None])
        # In the order of the patches, so that the room for more changes no bit.
        return (areas[..., None] * (patches["use"][..., None] == np.arange(USES))).cumsum(axis=1)[:, -1]

    def _workspace(self) -> step.Workspace:
        pfts = len(self.pfts)
        return step.Workspace(
            Tables(*np.empty((3, pfts, LEVELS)), *np.empty((2, pfts))),
            np.empty(pfts),
            np.empty((USES, pfts)),
            np.empty(state.AGES),
            np.empty((self.stands.patches.shape[1], 2 + pfts * len(PROFILE))),
        )

    def get_state(self) -> dict[str, Field]:
        return saving.fields(self.stands)

    def set_state(self, saved: Mapping[str, Floats]) -> None:
        self.stands = saving.restored(self.setup, self.stands, saved)

    def settle_soil(self) -> None:
        """Scale the slow pool of every patch. That makes nitrogen, so it is not done where that limits."""
        cells = self.stands.cells
        if not self.setup.nitrogen_limits:
            gained, lost = cells["humus_sum"], cells["slow_decay_sum"]
            self.stands.patches["slow"] *= np.where(
                lost > 0, np.minimum(ratio(gained, lost), MOST_SCALING), 1
            )[:, None]
        cells["humus_sum"] = cells["slow_decay_sum"] = 0.0

    def fixed_fields(self) -> dict[str, Field]:
        ages = np.arange(float(state.AGE_CLASSES)) * state.AGE_STEP
        return {
            "class_diameter": CLASS_DIAMETERS,
            "patch_age": Field(("patch_age",), ages, "yr", "Lowest age of each class of patches"),
        }
